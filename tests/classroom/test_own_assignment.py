"""A teacher's own assignment: its starter, its rules, its points, and the handout."""

import json
import re
import sys
import zipfile
from pathlib import Path

import pytest
from helpers import ROOT, STANDARD, program, slow

from classroom import checker

FOLDER = ROOT / "examples/cautious"
INI, SOLUTION, RULES = (FOLDER / name for name in ("cautious.ini", "solution.py", "rules.py"))
HEAD = "from classroom.scene import rule\n"


@pytest.fixture
def points(command, write):
    """Check a model out of 10 points. Gives the points of each part, and what was printed."""

    def check(text, *rule_files):
        rules = [word for file in rule_files or [RULES] for word in ("--rules", file)]
        model = write("mine.py", text)
        result = command(
            INI, "--model", model, "--check", *rules, "--points", 10, "--json", "r.json"
        )
        found = json.loads(Path("r.json").read_text())
        assert found["score"] == pytest.approx(
            sum(test["score"] for test in found["tests"]), abs=0.01
        )
        assert sum(test["max_score"] for test in found["tests"]) == pytest.approx(10, abs=0.01)
        return [round(part["earned"], 2) for part in found["extra_data"]["parts"]], result.out

    return check


def test_the_solution_gets_everything_and_its_starter_nothing(command, points):
    assert points(SOLUTION.read_text())[0] == [2, 2, 3, 3]
    assert command("--starter", "start.py", "--model", SOLUTION).code == 0
    text = Path("start.py").read_text()
    assert (
        "SOLUTION" not in text and "super().maybe_transmit" not in text and text.count("TODO") == 3
    )
    earned, out = points(text)
    assert earned == [0, 0, 0, 0] and "Next: Write Cautious.social_behavior first." in out
    assert points("x = (")[0] == [0, 0, 0, 0]


@pytest.mark.parametrize(
    "old, new, earned, said",
    [
        ("is not model.Health.symptomatic", "is model.Health.vulnerable", [0, 0, 3, 3], "still stayed in. See Cautious.social_behavior, mine.py line"),
        ("(self.state, visitor.state)", "(self.state,)", [2, 2, 0, 3], "let in 50 of 50"),
        ("(self.state, visitor.state)", "(self.stat,)", [2, 2, 0, 3], "AttributeError"),
        (">= self.P_Mask", ">= 0.5", [2, 2, 3, 0], "With P_Mask 0.2"),
        (">= self.P_Mask", ">= self.P_Msk", [2, 2, 3, 0], "AttributeError"),
    ],
)  # fmt: skip
def test_one_mistake_costs_only_its_own_rules_and_is_a_failure(points, old, new, earned, said):
    found, out = points(SOLUTION.read_text().replace(old, new))
    assert found == earned and said in " ".join(out.split()) and "remark" not in out


def test_a_second_file_adds_rules_and_can_add_the_built_in_ones(points, write):
    more = (
        HEAD
        + "@rule('Quiet', points=100)\ndef quiet(scene):\n    assert scene.run(3)['dead'] == 1\n"
    )
    earned, out = points(SOLUTION.read_text(), RULES, write("kept.py", more))
    assert earned == [1, 1, 1.5, 1.5, 0] and "rule at kept.py line 4" in out
    assignment = checker.read_assignment([write("all.py", more + "BUILT_IN_RULES = True\n")])
    assert checker.names(assignment) == [*checker.names(), "Quiet"]


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "has no rule"),
        (HEAD + "@rule\ndef a(scene): pass\n", 'line 2: TypeError: write @rule("its name"'),
        (HEAD + "@rule('A', points=0)\ndef a(scene): pass\n", "nothing to earn"),
        (HEAD + "@rule('A')\ndef a(scene): pass\n" * 2, 'two rules named "A"'),
        (HEAD + "@rule('The model loads')\ndef a(scene): pass\n", "name of a built-in rule"),
        ("def a(:\n", "line 1: SyntaxError"),
    ],
)
def test_a_mistake_in_the_rules_is_the_teachers_error(command, write, text, message):
    result = command(STANDARD, "--check", "--rules", write("rules.py", text))
    assert result.code == 2 and message in result.err


@pytest.mark.parametrize(
    "text, message",
    [
        ("x = 1\n", "nothing to take out"),
        ("### BEGIN SOLUTION\nx = 1\n", "line 1: this has no ### END SOLUTION"),
        ("x = 1\n### END SOLUTION\n", "line 2: expected ### BEGIN SOLUTION"),
        ("x = [\n### BEGIN SOLUTION\n1,\n### END SOLUTION\n]\n", "round whole statements"),
    ],
)
def test_markers_that_do_not_pair_are_refused(command, write, text, message):
    result = command("--starter", "start.py", "--model", write("a.py", text))
    assert result.code == 2 and message in result.err and not Path("start.py").exists()


def test_a_solution_outside_a_function_leaves_a_file_that_loads(command, write):
    text = "def f():\n    return 1\n### BEGIN SOLUTION\nSECRET = 2\n### END SOLUTION\n"
    command("--starter", "start.py", "--model", write("a.py", text))
    exec(Path("start.py").read_text(), variables := {})
    assert variables["f"]() == 1 and "SECRET" not in variables


def test_a_page_is_not_built_on_a_solution(command, monkeypatch):
    monkeypatch.setattr("support.installation.has", lambda extra: True)
    assert "has its solutions in it" in command(INI, "--model", SOLUTION, "--web", "a.html").err


def unpacked(command, *arguments):
    assert command(*arguments, "--handout", "out.zip").code == 0
    zipfile.ZipFile("out.zip").extractall()
    files = [file for file in Path("assignment").rglob("*") if file.is_file()]
    return "\n".join(file.read_text("utf-8", "replace") for file in files)


@slow
@pytest.mark.parametrize(
    "arguments", [[], [INI, "--model", SOLUTION, "--rules", RULES]], ids=["ours", "own"]
)
def test_a_handout_runs_as_its_readme_says(command, arguments):
    assert "model.Health.symptomatic not in" not in unpacked(command, *arguments)
    check = re.search(r"python (.* --check.*)", Path("assignment/README.md").read_text())[1]
    result = program(*check.split(), command=[sys.executable], cwd="assignment")
    assert re.search(r"Next: .*social_behavior", result.stdout), result
