"""--check on models written without a look at the checks: right ones pass, and mistakes fail.

A whole check takes seconds, so the tests marked `slow` run only when SLOW_TESTS is set.
"""

import json
import re
import shlex
import signal
from pathlib import Path

import handout
import mistakes
import pytest
from helpers import COURSE, ROOT, STANDARD, program, recipe, sampled, slow
from mistakes import BASE_MODELS, HARMLESS, MISTAKES, MODELS, SEEN, SUBTLE, Change

from classroom import checker, gradescope_json
from classroom.harness import crash_guard
from classroom.harness.verdicts import Finding

STYLES = ["people_and_dice", "dataclasses_and_functions", "slots_and_hosts"]
EXAMPLES = ROOT / "examples"
either_base = pytest.mark.parametrize("base", BASE_MODELS)
FIRST_FOR_CHECK = {mistake.check: name for name, mistake in reversed(MISTAKES.items())}


def mistake_cases():
    """The real and the subtle ones always run, and one for each check in the course's model."""
    for name in MISTAKES:
        for base in BASE_MODELS:
            first = base == "course" and name in FIRST_FOR_CHECK.values()
            always = first or name in SEEN or name in SUBTLE
            yield pytest.param(name, base, marks=[] if always else slow)


def check(file, ini=STANDARD, only=None):
    findings = checker.check(recipe(ini, "--model", file), only=only)
    return {finding.name: finding for finding in findings}


def having(findings, *verdicts):
    return {name: found.text for name, found in findings.items() if found.verdict in verdicts}


def assert_passes(findings):
    assert list(findings) == checker.names()
    assert having(findings, "fails", "not tried") == {}


def with_kinds(*kinds, keys=()):
    """An INI file in which these kinds of the student's own have a share."""
    shares = "".join(f"Proportion_{kind} = 0.2\n" for kind in kinds)
    text = Path(STANDARD).read_text().replace("[Grid]\n", "[Grid]\n" + shares)
    text = text.replace("[DEFAULT]", "\n".join(["[DEFAULT]", *keys]))
    for kind in kinds:
        text += f"\n[{kind}]\nP_Death = 0.01\nP_Visit = 0.5\nVisit_Dist = 2\n"
    Path("own.ini").write_text(text)
    return "own.ini"


def line_of(words, text):
    return text[: text.index(words)].count("\n") + 1


# Right models


@slow
def test_every_rule_holds_for_our_model():
    assert list(having(check(BASE_MODELS["ours"]), "holds")) == checker.names()


@slow
@pytest.mark.parametrize("ini", [STANDARD, COURSE], ids=["our settings", "the course's"])
def test_the_handouts_habits_are_only_remarks(ini):
    findings = check(BASE_MODELS["course"], ini=ini)
    assert_passes(findings)
    assert {mistakes.SHARES, mistakes.NEIGHBORS} <= having(findings, "remark").keys()


@slow
@pytest.mark.parametrize("style", STYLES)
def test_the_same_rules_pass_in_another_style(style):
    assert_passes(check(MODELS / f"{style}.py"))


@slow
@either_base
@pytest.mark.parametrize("name", HARMLESS)
def test_another_way_to_write_a_rule_fails_nothing(name, base, write):
    assert_passes(check(write("student.py", HARMLESS[name].text(base))))


@slow
@pytest.mark.parametrize("name", ["hermit", "first_death", "vaccine", "seir", "moving", "births"])
def test_an_example_fails_nothing(name):
    ini = STANDARD if name == "first_death" else EXAMPLES / f"{name}.ini"
    assert_passes(check(EXAMPLES / f"{name}.py", ini=ini))


@slow
def test_a_kind_made_of_settings_fails_nothing():
    findings = checker.check(recipe(EXAMPLES / "nurse.ini"))
    assert_passes({finding.name: finding for finding in findings})


@slow
def test_the_readmes_kind_fails_nothing(write):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    kind = re.search(r"```python\n(class Cautious.*?)```", readme, re.DOTALL)[1]
    file = write("student.py", mistakes.edited("ours", []) + "\n\n" + kind)
    assert_passes(check(file, ini=with_kinds("Cautious")))


@slow
@pytest.mark.parametrize(
    "name, kinds, keys",
    [
        ("stay_home", ["StaysHome", "ShutsDoor"], []),
        ("count_contacts", [], []),
        ("fading_immunity", [], ["T_Immune = 3"]),
        ("hospital", [], ["P_Hospital = 0.2", "T_Hospital = 4"]),
    ],
)
def test_an_answer_to_an_exercise_fails_nothing(name, kinds, keys):
    assert_passes(check(MODELS / f"{name}.py", ini=with_kinds(*kinds, keys=keys)))


@slow
def test_a_students_own_kinds_get_remarks():
    ini = with_kinds("Recluse", "Masked", "Sturdy", "Trusting")
    findings = check(MODELS / "own_kinds.py", ini=ini)
    assert_passes(findings)
    remarks = having(findings, "remark")
    assert "Recluse" in remarks[mistakes.VISITS]
    assert "Masked" in remarks[mistakes.TRANSMIT]


# Wrong models


@sampled
@pytest.mark.parametrize("name, base", list(mistake_cases()))
def test_a_mistake_fails_the_check_that_names_it(name, base, write):
    mistake = MISTAKES[name]
    text = mistake.text(base)
    compile(text, name, "exec")
    found = check(write("student.py", text), only=[mistake.check])[mistake.check]
    is_allowed = base == "course" and name in mistakes.RIGHT_FOR_THE_COURSE
    assert found.verdict == ("remark" if is_allowed else "fails"), found.text
    # A crash would fail any check, and so would show nothing about this one.
    assert mistake.check == mistakes.LOADS or not re.search(r"[a-z]Error\b", found.text)


def test_every_check_has_a_mistake():
    assert {mistake.check for mistake in MISTAKES.values()} == set(checker.names())


@slow
@either_base
def test_a_crash_gives_the_students_line_and_the_other_checks_still_run(base, write):
    text = Change(both=[(mistakes.AT_RISK, "visitor.col", "visitor.column")]).text(base)
    findings = check(write("student.py", text))
    said = having(findings, "fails")[mistakes.LETS_IN]
    assert "column" in said and "student.py" in said
    assert f"line {line_of('visitor.column', text)}" in said
    assert list(findings) == checker.names()
    assert {mistakes.LOADS, mistakes.SEED} <= having(findings, "holds").keys()


@either_base
@pytest.mark.parametrize("slip", ["import random random", "import randum"])
def test_a_syntax_error_or_a_bad_import_fails_only_the_loading(slip, base, write, command):
    text = Change(both=[("", "import random", slip)]).text(base)
    result = command(STANDARD, "--model", write("student.py", text), "--check")
    assert result.code == 1
    assert re.findall(r"^FAILS +(.*)", result.out, re.MULTILINE) == [mistakes.LOADS]
    assert f"line {line_of(slip, text)}" in result.out
    assert "Traceback" not in result.out + result.err


@slow
@pytest.mark.parametrize("stage", handout.STAGES[:-2])
def test_what_the_handout_has_not_reached_is_not_tried(stage, write):
    findings = check(write("student.py", handout.model_at(stage)))
    assert findings[mistakes.LOADS].verdict == "holds"
    assert {mistakes.WELCOMES, mistakes.LETS_IN} <= having(findings, "not tried").keys()
    for found in findings.values():
        assert not re.search(r"Traceback|[a-z]Error\b", found.text), found


# The command


@slow
def test_json_and_exit_code_of_a_model_with_remarks(command):
    result = command(
        STANDARD, "--model", BASE_MODELS["course"], "--check", "--json", "results.json"
    )
    results = json.loads(Path("results.json").read_text())
    assert result.code == 0 and "remark" in result.out
    assert [test["name"] for test in results["tests"]] == checker.names()
    for test in results["tests"]:
        assert test["status"] == "passed" and test["score"] == test["max_score"] > 0
    assert results["score"] == sum(test["max_score"] for test in results["tests"])


def test_what_is_not_tried_scores_nothing(command, write):
    file = write("student.py", handout.model_at("state"))
    result = command(STANDARD, "--model", file, "--check", "--json", "results.json")
    tests = {test["name"]: test for test in json.loads(Path("results.json").read_text())["tests"]}
    assert result.code == int("FAILS" in result.out)
    assert (tests[mistakes.DAY]["status"], tests[mistakes.DAY]["score"]) == ("failed", 0)


@slow
def test_a_failure_exits_with_1_and_reads_the_same_twice(write):
    text = MISTAKES["a person is looked for among addresses"].text("course")
    words = [STANDARD, "--model", write("student.py", text), "--check", "--json"]
    first, second = program(*words, "first.json"), program(*words, "second.json")
    assert (first.returncode, second.returncode) == (1, 1)
    assert first.stdout == second.stdout and "AtRisk.hello" in first.stdout
    assert "chatter" not in first.stdout + first.stderr
    assert Path("first.json").read_text() == Path("second.json").read_text()

    results = json.loads(Path("first.json").read_text())
    for test in results["tests"]:
        assert test.keys() >= {"name", "status", "score", "max_score", "output"}
    (failed,) = [test for test in results["tests"] if test["status"] != "passed"]
    assert (failed["name"], failed["status"], failed["score"]) == (mistakes.LETS_IN, "failed", 0)
    assert "student.py" in failed["output"]
    assert results["score"] == sum(test["score"] for test in results["tests"])


def test_a_loop_is_stopped_even_in_the_background_where_ctrl_c_is_ignored(monkeypatch):
    monkeypatch.setattr(crash_guard, "SECONDS", 0.05)
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        with pytest.raises(crash_guard.TooSlow), crash_guard.guarded([], ""):
            for _ in range(100_000_000):
                pass
        assert signal.getsignal(signal.SIGINT) is signal.SIG_IGN
    finally:
        signal.signal(signal.SIGINT, before)


RIGHT_EXTENSIONS = {
    "a lockdown of its own": """
class Typical(model.Typical):
    def step(self):
        if self.region.day == 8:
            self.P_Visit /= 4
        super().step()
""",
    "an infect that takes a dose": """
class Individual(model.Individual):
    def infect(self, dose):
        self.dose = dose
        super().infect()

    def maybe_transmit(self, other):
        if self._is_contagious() and random.random() < self.P_Transmit:
            other.infect(self.dose + 1)

class Population(model.Population):
    def seed(self):
        self.cells[2][2].infect(dose=1)
        self.cells[2][2].tick()
""",
    "edges that wrap round": """
class Population(model.Population):
    def neighbors(self, num, row, col, dist):
        found = set()
        while len(found) < num:
            down, across = random.randint(-dist, dist), random.randint(-dist, dist)
            if down or across:
                found.add(((row + down) % self.nrows, (col + across) % self.ncols))
        return sorted(found)
""",
}


@slow
@pytest.mark.parametrize("name", RIGHT_EXTENSIONS)
def test_a_right_extension_fails_nothing(name, write):
    assert_passes(check(write("mine.py", "import random, model\n" + RIGHT_EXTENSIONS[name])))


@slow
def test_visits_that_ignore_a_changed_p_visit_and_an_infect_that_cannot_be_called(write):
    code = "import random, model\n" + RIGHT_EXTENSIONS["a lockdown of its own"]
    code += "    def social_behavior(self):\n        if random.random() < 0.5:\n"
    code += "            self.call_on(random.choice(self.neighbors))\n"
    rule = "A Typical visits its neighbors, at P_Visit"
    assert check(write("a.py", code), only=[rule])[rule].verdict == "fails"

    code = "import random, model\n" + RIGHT_EXTENSIONS["an infect that takes a dose"]
    code = code.replace(".infect(dose=1)", ".dose = 1; self.cells[2][2].next_state = model.Health.asymptomatic")  # fmt: skip
    findings = check(write("b.py", code))
    assert not having(findings, "fails")
    assert "infect needs more than self" in having(findings, "not tried")["P_Death is honored"]


def test_the_command_of_a_failure_is_short_and_shows_the_fault(write):
    text = Change(both=[(mistakes.AT_RISK, "visitor.col", "visitor.column")]).text("ours")
    plan = recipe("--model", write("student.py", text), "--set", "Grid.Rows=5")
    (found,) = checker.check(plan, only=[mistakes.LETS_IN])
    typed = found.text.partition("To see it: python contagion.py ")[2]
    assert typed == "--model student.py --sample-grid 1 --headless --set Grid.Rows=5"
    assert "no attribute 'column'" in program(*shlex.split(typed)).stderr


def failure(write, rule, after, old, new, base="ours"):
    text = mistakes.edited(base, [(after, old, new)])
    found = check(write("student.py", text), only=[rule])[rule]
    assert found.verdict == "fails"
    return found.text, text


@slow
@pytest.mark.parametrize("kind", [mistakes.TYPICAL, mistakes.AT_RISK])
def test_a_crash_with_no_neighbors_fails_and_its_command_shows_it(kind, write):
    rule = mistakes.TWICE if kind == mistakes.AT_RISK else mistakes.TYPICAL_VISITS
    said, _ = failure(write, rule, kind, " and self.neighbors", "")
    assert "had no neighbors" in said
    assert "IndexError" in program(*shlex.split(said.partition("contagion.py ")[2])).stderr


def test_visiting_every_neighbor_is_called_that(write):
    visit_all = "for address in self.neighbors:\n                self.call_on(address)"
    old = f"address = {mistakes.ANY_NEIGHBOR}\n            self.call_on(address)"
    said, _ = failure(write, mistakes.TYPICAL_VISITS, mistakes.TYPICAL, old, visit_all)
    assert said.startswith("A Typical made 3 visits in one day.")


def test_a_list_given_to_call_on_names_the_line_that_gave_it(write):
    new = "call_on(somewhere)"
    said, text = failure(write, mistakes.WANDERERS, "class Wanderer", "call_on(somewhere[0])", new)
    assert f"See Wanderer.social_behavior, student.py line {line_of(new, text)}," in said
    assert "needs one address, such as (3, 4), but it was given the list [(" in said


def test_a_mistyped_key_is_traced_to_the_students_own_settings(write):
    key = "Proportion_Wanderer"
    said, _ = failure(write, mistakes.LOADS, mistakes.POPULATION, key, key[:-1], base="course")
    line = line_of(key, Path(STANDARD).read_text())
    assert re.search(rf"is {key} a typing mistake\? see .*\.ini, line {line}\)", said)


def test_a_key_that_only_the_sample_grids_have_fails_the_loading(write):
    ini = write("mine.ini", Path(STANDARD).read_text().replace("P_Visit = 0.25", "P_Vist = 0.25"))
    found = check(BASE_MODELS["ours"], ini=ini, only=[mistakes.LOADS])[mistakes.LOADS]
    assert found.verdict == "fails" and "is P_Vist a typing mistake?" in found.text


def test_running_out_of_memory_is_said_in_words(write):
    said, _ = failure(
        write, mistakes.WELCOMES, mistakes.TYPICAL, "return True", "raise MemoryError"
    )
    assert said.startswith("The model ran out of memory. See Typical.hello")


@slow
@pytest.mark.parametrize("clause", ["except", "except BaseException"])
def test_a_loop_that_catches_everything_is_stopped(clause, write, monkeypatch):
    monkeypatch.setattr(crash_guard, "SECONDS", 1)
    loop = f"while True:\n            try:\n                sum(range(10**5))\n            {clause}:\n                pass"
    said, text = failure(write, mistakes.WELCOMES, mistakes.TYPICAL, "return True", loop)
    assert "still running" in said and "Typical.hello, student.py line" in said


def test_findings_that_are_read_back_are_written_the_same():
    findings = [Finding("a", "One", "remark", "Odd."), Finding("b", "Two", "not tried", "Wait.")]
    gradescope_json.write(Path("check.json"), findings)
    read = list(gradescope_json.read(Path("check.json")).values())
    gradescope_json.write(Path("marked.json"), read, ["Marked a.py."])
    results = json.loads(Path("check.json").read_text())
    assert (
        results["score"] == 1 and results["tests"][1]["output"] == "This could not be tried. Wait."
    )
    assert json.loads(Path("marked.json").read_text()) == results | {"output": "Marked a.py."}
