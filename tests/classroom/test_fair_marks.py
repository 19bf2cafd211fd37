"""Right work is never marked down, and a fault that is not the student's gives no mark."""

import errno
import json
import random
import re
import shutil
import zipfile
from pathlib import Path

import mistakes
import pytest
from additions import ADDITIONS, IN_THE_STARTER, with_additions
from downloads import MODEL, folder_of
from helpers import ROOT, STANDARD, read_csv, recipe, slow
from mistakes import AT_RISK, GREET, KNOWN, TYPICAL, WANDERER

from classroom import checker, method_marks, starter
from classroom.assignment import Assignment

CAUTIOUS = ROOT / "examples/cautious"
SOLUTION, INI = ((CAUTIOUS / name).read_text() for name in ("solution.py", "cautious.ini"))
STOCK = (ROOT / "contagion.ini").read_text()
OWN_ASSIGNMENT = [CAUTIOUS / "cautious.ini", "--rules", CAUTIOUS / "rules.py"]
HEAD = "from classroom.scene import rule\n"


def judged(text, assignment=None):
    """The points of each method that lost some, and the text of each failure."""
    Path("mine.py").write_text(text, encoding="utf-8")
    plan = recipe(STANDARD, "--model", "mine.py")
    findings = checker.check(plan)
    parts = checker.parts(plan, findings, assignment or Assignment())
    lost = {part.name: round(part.earned, 2) for part in parts if part.earned < part.out_of}
    return lost, [finding.text for finding in findings if finding.verdict == "fails"]


@slow
def test_housemates_and_pets_and_a_day_of_rest_fail_nothing():
    names = ["housemates meet daily", "pets", "nobody goes out on Sundays"]
    assert judged(with_additions("ours", names)) == ({}, [])


@slow
@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=slow) for n in range(1, 14))])
def test_a_right_model_with_random_additions_gets_full_marks(seed):
    dice = random.Random(seed)
    base = "course" if seed % 3 == 2 else "ours"
    names = dice.sample(
        [*ADDITIONS, *(IN_THE_STARTER if base == "ours" else [])], dice.randint(1, 4)
    )
    lost, failures = judged(with_additions(base, names))
    assert lost == {}, names
    assert not [text for text in failures for m in method_marks.SHARES if f"See {m}," in text]


@slow
@pytest.mark.parametrize("name", ["housemates meet daily", "shops close on Sundays", "pets"])
def test_an_addition_does_not_hide_a_mistake(name):
    wrong = [(AT_RISK, "if self.prior_visit is None", "if True")]
    assert judged(with_additions("ours", [name], wrong))[0] == {"AtRisk.social_behavior": 0}


@slow
def test_a_second_draw_of_p_visit_in_step_is_still_a_failure():
    twice = "random.random() < self.P_Visit and self.social_behavior()"
    lost, failures = judged(
        mistakes.edited("ours", [("def step", "self.social_behavior()", twice)])
    )
    assert lost == {} and "when it is called by itself" in failures[0]


@slow
def test_a_wanderer_with_a_list_who_welcomes_all_is_right_only_for_the_course():
    edits = [(WANDERER, mistakes.NEW_ADDRESS, "[random.choice(self.neighbors)]"), (WANDERER, GREET, "return True")]  # fmt: skip
    assert judged(mistakes.edited("course", edits)) == ({}, [])
    edits.append((WANDERER, "return []", "return super().choose_neighbors()"))
    assert set(judged(mistakes.edited("ours", edits))[0]) == {"Wanderer.social_behavior", "Wanderer.hello"}  # fmt: skip


@slow
def test_a_hello_may_refuse_by_returning_nothing():
    edits = [(kind, old, f"if {old[7:]}:\n            return True") for kind, old in ((AT_RISK, KNOWN), (WANDERER, GREET))]  # fmt: skip
    assert judged(mistakes.edited("ours", edits)) == ({}, [])


@slow
def test_partial_marks():
    partial = Assignment(is_partial=True)
    no_guard = [(kind, " and self.neighbors", "") for kind in (TYPICAL, AT_RISK)]
    lost, failures = judged(mistakes.edited("ours", [*no_guard, (AT_RISK, KNOWN, "return True")]), partial)  # fmt: skip
    assert lost == {"Typical.social_behavior": 16, "AtRisk.social_behavior": 20.83, "AtRisk.hello": 10}  # fmt: skip
    assert any(text.startswith("An AtRisk had no neighbors") for text in failures)
    blank = starter.text().replace("raise NotImplementedError  #", "pass  #")
    for text in (starter.text(), blank):
        assert judged(text, partial)[0] == dict.fromkeys(method_marks.SHARES, 0)


def test_points_by_method(write, command):
    rules = HEAD + "@rule('A', points=1)\ndef a(scene): pass\nBUILT_IN_POINTS = "
    assignment = checker.read_assignment([write("a.py", rules + "{'AtRisk.hello': 3}")], points=8)
    parts = checker.parts(None, checker.not_loaded("no", assignment), assignment)
    assert [(part.name, part.out_of) for part in parts] == [("AtRisk.hello", 6), ("A", 2)]
    result = command("--check", "--rules", write("b.py", rules + "{'AtRisk.helo': 3}"))
    assert result.code == 2 and "did you mean AtRisk.hello?" in result.err


def marks_of(command, files, *options):
    folder_of(files)
    result = command(*options, "--mark", "class", "--out", "out")
    assert result.code == 0, result.err
    return {row["student"]: float(row["mark"]) for row in read_csv("out/marks.csv")}, result.out


@slow
def test_no_mark_depends_on_the_words_of_an_error(command):
    words = [
        "no",
        "keeps this rule when it is called by itself",
        "The rule stopped at, was still running after, MemoryError, First make the model load.",
        "See Typical.hello, model.py line 1. No space left on device",
    ]
    gap = re.compile(r"### BEGIN SOLUTION.*?### END SOLUTION", re.DOTALL)
    files = {f"s{n}/mine.py": gap.sub(f"raise ValueError({text!r})", SOLUTION) for n, text in enumerate(words)}  # fmt: skip
    marks, out = marks_of(command, {**files, "right/mine.py": SOLUTION}, *OWN_ASSIGNMENT)
    assert marks == {"right": 100, "s0": 0, "s1": 0, "s2": 0, "s3": 0} and "Needing" not in out
    assert "MB of memory" not in Path("out/feedback/s2.txt").read_text()


def test_a_finding_has_its_cause_method_and_place(write):
    mine = write("mine.py", SOLUTION.replace(">= self.P_Mask", ">= self.P_Msk"))
    assignment = checker.read_assignment([CAUTIOUS / "rules.py"])
    plan = recipe(CAUTIOUS / "cautious.ini", "--model", mine)
    (found,) = checker.check(plan, only=[assignment.rules[-1].name], assignment=assignment)
    line = SOLUTION[: SOLUTION.index(">= self.P_Mask")].count("\n") + 1
    assert (found.cause, found.method) == ("error", "Cautious.maybe_transmit")
    assert (found.place.file, found.place.line) == ("mine.py", line)


@slow
def test_what_an_ini_file_holds_costs_nothing(command):
    inis = {
        "stock": {"contagion.ini": STOCK},
        "control": {"cautious.ini": INI.replace("Cautious = 0.4", "Cautious = 0")},
        "no key": {"cautious.ini": INI.replace("P_Mask", "P_Msk")},
        "bad value": {"cautious.ini": INI.replace("P_Mask = 0.5", "P_Mask = 50")},
        "other kind": {"cautious.ini": INI.replace("[Grid]", "[Grid]\nProportion_Elf = 1")},
        "both": {"cautious.ini": INI, "contagion.ini": STOCK, "model.py": MODEL},
    }
    files = {f"{who}/{name}": text for who, own in inis.items() for name, text in {**own, "cautious.py": SOLUTION}.items()}  # fmt: skip
    marks, out = marks_of(command, files, *OWN_ASSIGNMENT)
    assert marks == dict.fromkeys(inis, 100) and "Needing a look" not in out


@slow
def test_the_whole_handout_can_be_handed_in(command):
    assert command("--handout", "a.zip").code == 0
    zipfile.ZipFile("a.zip").extractall("class/ann")
    folder = Path("class/ann/assignment")
    week_two = (ROOT / "examples/week2/week2_solution.py").read_text()
    (folder / "model.py").write_text(starter.text() + week_two[week_two.index("class ") :].replace("model.", ""))  # fmt: skip
    shutil.copy(folder / "examples/walker.py", folder / "mine.py")
    folder_of({"experiment.json": "{}", "input-model.py": MODEL + "x = 1"}, folder / "results")
    marks, out = marks_of(command, {"bob/model.py": MODEL + "x = 1"}, "--rules", "week2_rules.py")
    assert marks == {"ann": 100, "bob": 0} and "Needing a look" not in out
    assert "the settings in contagion.ini" in Path("out/feedback/ann.txt").read_text()


@pytest.mark.parametrize(
    "body, words",
    [
        ("scene.infection(1, 2)", "line 4: AttributeError: 'Scene' object has no attribute 'infection'; did you mean infections?"),
        ("scene.person('Typical', P_Vsit=0.6)", "line 4: a Typical has no P_Vsit, and the settings have no such key; did you mean P_Visit?"),
        ("scene.visits('Typical')", "line 4: AttributeError"),
        ("scene.people()\n    return False", 'line 5: the rule "A" returns False'),
        ("import sys; sys.exit(0)", "line 4: a rules file must not end the program"),
        ("pass\nimport sys; sys.exit(0)", "line 5: a rules file must not end the program"),
        ("assert (False, 'no')", "line 4: this assert can never fail"),
        ("assert tuple(missing)", "line 4: NameError"),
    ],
)  # fmt: skip
@pytest.mark.filterwarnings("ignore::SyntaxWarning")
def test_a_fault_in_the_rules_gives_no_verdict(command, write, body, words):
    rules = write("rules.py", f"{HEAD}@rule('A')\ndef a(scene):\n    {body}\n")
    result = command(STANDARD, "--check", "--rules", rules)
    assert result.code == 2 and f"rules.py, {words}" in result.err and not result.out


def test_a_fault_in_the_rules_stops_the_marking(command, write):
    folder_of({"ann/model.py": MODEL + "x = 1", "bob/model.py": MODEL + "x = 2"})
    rules = write("rules.py", f"{HEAD}@rule('A')\ndef a(scene):\n    scene.infection()\n")
    result = command("--mark", "class", "--rules", rules, "--out", "out")
    assert result.code == 2 and "error: rules.py, line 4: AttributeError" in result.err
    assert not Path("out/marks.csv").exists()


@slow
@pytest.mark.parametrize("someone_has_it", [False, True])
def test_a_name_that_nobody_has_may_be_the_teachers_slip(command, write, someone_has_it):
    rules = write(
        "rules.py", f"{HEAD}@rule('A')\ndef a(scene):\n    assert scene.population.size\n"
    )
    files = {"ann/model.py": MODEL + "x = 1", "bob/model.py": MODEL + f"Population.siz{'e' * someone_has_it} = 1"}  # fmt: skip
    marks, out = marks_of(command, files, "--rules", rules)
    assert marks == {"ann": 0, "bob": 100 * someone_has_it}
    assert ("Needing a look: ann; bob" in out) != someone_has_it


@slow
@pytest.mark.parametrize("expected", [1, 2], ids=["a right rule", "a wrong rule"])
def test_a_rule_that_nobody_keeps_needs_a_look(command, write, expected):
    body = f"found = scene.find('size')()\n    assert found == {expected}, found"
    rules = write("rules.py", f"{HEAD}@rule('A')\ndef a(scene):\n    {body}\n")
    files = {f"s{size}/model.py": f"{MODEL}def size(): return {size}" for size in (0, 1)}
    out = marks_of(command, files, "--rules", rules)[1]
    assert ("Needing a look: s0; s1" in out) == ("Needing" in out) == (expected == 2)


@slow
def test_a_property_that_a_rule_cannot_set_stops_nothing_and_needs_a_look(command, write):
    rules = write("rules.py", f"{HEAD}@rule('A')\ndef a(scene):\n    scene.person('Typical', age=3)\n")  # fmt: skip
    files = {
        "ann/model.py": MODEL + "Typical.age = property(lambda self: 1)",
        "bob/model.py": MODEL + "Typical.age = 1",
    }
    marks, out = marks_of(command, files, "--rules", rules)
    assert marks == {"ann": 0, "bob": 100} and "Needing a look: ann." in out


def test_a_crash_in_a_teachers_rule_offers_no_command_that_would_not_show_it(command, write):
    rules = write("rules.py", f"{HEAD}@rule('A')\ndef a(scene):\n    scene.find('size')()\n")
    model = write("mine.py", "import model\ndef size(): return missing")
    out = command(STANDARD, "--model", model, "--check", "--rules", rules).out
    assert "NameError" in out and "To see it" not in out


@pytest.mark.parametrize(
    "line, verdict",
    [
        ("Patient_Zero = 50, 50", "holds"),
        ("Initial_Infected = 900", "holds"),
        ("Patient_Zero = 500, 50", "fails"),
        ("Initial_Infected = 90000", "fails"),
    ],
)
def test_first_cases_are_judged_on_the_students_own_grid(write, line, verdict):
    ini = write("a.ini", STOCK.replace("[Grid]", f"[Grid]\n{line}"))
    (loading,) = checker.check(recipe(ini), only=[mistakes.LOADS])
    assert loading.verdict == verdict, loading.text


def test_a_full_disk_gives_no_marks(command, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    folder_of({"ann/model.py": MODEL, "bob/model.py": MODEL})
    monkeypatch.setattr(shutil, "copyfileobj", full)
    result = command("--mark", "class", "--out", "out")
    assert result.code == 2 and "disk for temporary files is full" in result.err
    assert not Path("out/marks.csv").exists()


@pytest.mark.parametrize("value", ["40", "0.4x"])
def test_a_bad_value_in_the_ini_file_is_quoted_as_it_was_typed(write, value):
    ini = write("a.ini", STOCK.replace("P_Transmit = 0.5", f"P_Transmit = {value}"))
    loading, shares = checker.check(recipe(ini), only=[mistakes.LOADS, mistakes.SHARES])
    assert loading.verdict == "fails" and f"P_Transmit is '{value}'" in loading.text
    assert shares.verdict == "holds"


@slow
def test_a_handout_with_helpers_data_and_two_rules_files_of_one_name(command):
    secret = "def size():\n    ### BEGIN SOLUTION\n    return 'SECRET'\n    ### END SOLUTION\n"
    rule = (
        HEAD + "import tools\n@rule(tools.NAME)\ndef a(scene):\n    assert scene.find('size')()\n"
    )
    files = {
        "week/mine.py": "import model\nfrom sizes import size\n",
        "week/sizes.py": secret,
        "week/week.ini": STOCK + "[Data]\nFile = ../seen.csv\nsymptomatic = ill\n",
        "week/near.ini": STOCK + "[Data]\nFile = data/seen.csv\nsymptomatic = ill\n",
        **dict.fromkeys(["seen.csv", "week/data/seen.csv"], "day,ill\n1,1\n2,2\n3,4\n"),
        **{f"{name}/rules.py": rule for name in "ab"},
        **{f"{name}/tools.py": f"NAME = 'Rule {name}'" for name in "ab"},
    }
    folder_of(files, ".")
    given = ["--model", "week/mine.py", "--rules", "a/rules.py", "--rules", "b/rules.py"]
    for ini, data in (("week.ini", "data/1/seen.csv"), ("near.ini", "data/seen.csv")):
        result = command(f"week/{ini}", *given, "--handout", "a.zip")
        assert result.code == 0, result.err
        handout = zipfile.ZipFile("a.zip")
        assert f"File = {data}" in handout.read(f"assignment/{ini}").decode()
        assert f"assignment/{data}" in handout.namelist()
    assert not [name for name in handout.namelist() if b"SECRET" in handout.read(name)]
    readme = handout.read("assignment/README.md").decode()
    assert "--rules rules.py --rules rules-2/rules.py" in readme and "TODO in `sizes.py`" in readme
    command("week/week.ini", *given, "--check", "--json", "r.json")
    tests = json.loads(Path("r.json").read_text())["tests"]
    assert [(t["name"], t["status"]) for t in tests[1:]] == [(f"Rule {n}", "passed") for n in "ab"]


def test_a_page_is_not_built_on_a_helper_with_solutions(command, write, monkeypatch):
    monkeypatch.setattr("support.installation.has", lambda extra: True)
    write("sizes.py", "### BEGIN SOLUTION\nSIZE = 1\n### END SOLUTION\n")
    result = command(
        "minimal.ini", "--model", write("a.py", "import model, sizes"), "--web", "a.html"
    )
    assert result.code == 2 and "sizes.py has its solutions in it" in result.err
