"""The mark: the starter gets nothing, a right model everything, and a mistake costs one method."""

import mistakes
import pytest
from helpers import STANDARD, recipe, slow
from mistakes import AT_RISK, MISTAKES, MODELS, TYPICAL, WANDERER

from classroom import checker, method_marks, starter
from classroom.assignment import Assignment
from classroom.harness import crash_guard


def lost(file, findings=None):
    mine = recipe(STANDARD, "--model", file)
    parts = method_marks.parts(mine, checker.check(mine) if findings is None else findings)
    assert [part.out_of for part in parts] == list(method_marks.SHARES.values())
    return {part.name: part.text for part in parts if not part.earned}


def test_the_untouched_starter_gets_nothing(write):
    assert list(lost(write("mine.py", starter.text()))) == list(method_marks.SHARES)


def test_a_file_that_takes_its_methods_from_our_model_gets_nothing_for_them(write):
    code = "import model\nclass Typical(model.Typical):\n    def hello(self, visitor): return True"
    assert set(method_marks.SHARES) - set(lost(write("mine.py", code), [])) == {"Typical.hello"}


@slow
@pytest.mark.parametrize(
    "name", ["course", "people_and_dice", "dataclasses_and_functions", "slots_and_hosts"]
)
def test_each_right_method_passes_alone(name):
    plan = recipe(STANDARD, "--model", MODELS / f"{name}.py")
    for method in method_marks.SHARES:
        others = set(method_marks.SHARES) - {method}
        assert method_marks._best_result(plan, method, others, is_partial=False) == (1, None)


@slow
@pytest.mark.parametrize("base", mistakes.BASE_MODELS)
@pytest.mark.parametrize(
    "name, method",
    [
        ("a person is looked for among addresses", "AtRisk.hello"),
        ("a chance is tested with ==", "Wanderer.social_behavior"),
        ("hello returns on one branch only", "Typical.hello"),
        ("hello forgets to return", "Wanderer.hello"),
        ("AtRisk never forgets", "AtRisk.social_behavior"),
        ("Typical meets its host twice", "Typical.social_behavior"),
    ],
)
def test_a_mistake_costs_only_its_method(name, method, base, write):
    assert list(lost(write("mine.py", MISTAKES[name].text(base)))) == [method]


@slow
@pytest.mark.parametrize(
    "edits, methods",
    [
        ([(TYPICAL, "return True", "while True: pass")], ["Typical.hello"]),
        ([(WANDERER, "if somewhere:", "while somewhere:")], ["Wanderer.social_behavior"]),
        ([(WANDERER, "def hello", "def helo")], ["Wanderer.hello"]),
        ([(TYPICAL, "return True", "exit()")], ["Typical.hello"]),
        (  # with everyone let in, the model itself never shows that the answer is ignored
            [
                (AT_RISK, mistakes.KNOWN, "return True"),
                (WANDERER, mistakes.GREET, "return True"),
                (WANDERER, "call_on(somewhere[0])", "meet(self.region.visit(somewhere[0]))"),
            ],
            ["AtRisk.hello", "Wanderer.social_behavior", "Wanderer.hello"],
        ),
    ],
    ids=["a loop in hello", "a loop of visits", "a misspelled name", "exit", "a hidden mistake"],
)
def test_a_method_that_stops_the_others_costs_only_itself(edits, methods, write, monkeypatch):
    monkeypatch.setattr(crash_guard, "SECONDS", 4)
    assert list(lost(write("mine.py", mistakes.edited("ours", edits)))) == methods


@slow
def test_a_mistake_outside_the_six_methods_fails_a_rule_and_costs_no_points(write):
    file = write("mine.py", MISTAKES["P_Death is doubled"].text("course"))
    findings = checker.check(recipe(STANDARD, "--model", file))
    assert not all(finding.passed for finding in findings)
    assert lost(file, findings) == {}


@slow
def test_a_kind_that_cannot_be_built_costs_only_its_own_methods(write):
    text = mistakes.edited("ours", [(WANDERER, "super().__init__(", "1 / 0; super().__init__(")])
    mine = recipe(STANDARD, "--model", write("mine.py", text))
    parts = checker.parts(mine, checker.check(mine), Assignment())
    unearned = [part.name for part in parts if not part.earned]
    assert unearned == ["Wanderer.social_behavior", "Wanderer.hello"]
