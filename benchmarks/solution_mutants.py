"""Do the rules of week two, and of examples/cautious, catch every small change to their solutions?

A mutant that keeps full marks is harmless if it gives the very same runs as the solution. Any
other must be explained in SAME_CHANCES, or it counts as missed. See also mutants.py.

    python -m benchmarks.solution_mutants [week2] [cautious]
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import NamedTuple

from benchmarks import harness
from benchmarks.mutations import Mutant, mutants
from classroom import checker
from support.configuration.settings import Override, Settings
from support.installation import ROOT
from support.students.model_code import ModelCode
from worlds.recipe import Recipe

_EXAMPLES = ROOT / "examples"
_WEEK_TWO = (_EXAMPLES / "week2/week2_solution.py").read_text(encoding="utf-8")
# Most students write the test for a day at work twice, so each copy must be caught by itself.
_AT_WORK = "self.region.day % 7 < self.Office_Days and self.state is not model.Health.symptomatic"
_AT_HOME = "self.region.day % 7 >= self.Office_Days or self.state is model.Health.symptomatic"
_WRITTEN_TWICE = _WEEK_TWO.replace("not self.is_at_work()", _AT_HOME).replace(
    "self.is_at_work()", _AT_WORK
)
_SMALL = ["Grid.Rows=24", "Grid.Cols=24", "Grid.Initial_Infected=250"]


class Solution(NamedTuple):
    """A solution, its assignment, and the settings on which a mutant's runs are compared."""

    ini: str
    rules: str
    methods: dict[str, list[str]]  # for each form of its text, those that are changed
    settings: list[list[str]]


SOLUTIONS = {
    "week2": Solution(
        "week2/week2_solution.ini",
        "week2/week2_rules.py",
        {
            _WEEK_TWO: [
                *(f"Commuter.{m}" for m in ("__init__", "is_at_work", "social_behavior", "hello")),
                *("Hospital.__init__", "Hospital.notify"),
                *("Population.__init__", "Population.extra_counts"),
            ],
            _WRITTEN_TWICE: ["Commuter.social_behavior", "Commuter.hello"],
        },
        [[*_SMALL, f"Commuter.Office_Days={days}"] for days in (0, 2, 5, 7)],
    ),
    "cautious": Solution(
        "cautious/cautious.ini",
        "cautious/rules.py",
        {
            (_EXAMPLES / "cautious/solution.py").read_text(encoding="utf-8"): [
                f"Cautious.{name}" for name in ("social_behavior", "hello", "maybe_transmit")
            ]
        },
        [[f"Cautious.P_Mask={chance}"] for chance in (0, 0.3, 1)],
    ),
}
# Survivors that give other runs than the solution, but are right answers too.
_TWICE = "  ->  for _ in range(2):"
SAME_CHANCES = {
    f"Commuter.__init__: super().__init__('Commuter', region, row, col){_TWICE}": (
        "the second call only draws its neighbors again"
    ),
    f"Population.__init__: super().__init__(rows, cols){_TWICE}": (
        "the second call only draws the people again"
    ),
    "Commuter.__init__: self.workplace = region.neighbors(1, row, col, self.Visit_Dist)[0]  ->  "
    "self.workplace = region.neighbors(2, row, col, self.Visit_Dist)[0]": (
        "only the first of the two addresses is used"
    ),
}


def _recipe(solution: Solution, text: str, changes: list[str]) -> Recipe:
    settings = Settings.read(str(_EXAMPLES / solution.ini)).changed(map(Override.parse, changes))
    return Recipe(settings, code=ModelCode.from_text(text, "mine.py"))


def _runs(solution: Solution, text: str) -> list[object]:
    """Everyone's state and every count, on each day of a few runs."""
    days: list[object] = []
    for seed, changes in enumerate(solution.settings):
        try:
            world = _recipe(solution, text, changes).start(seed)
            for _ in range(30):
                world.step()
                days.append((world.picture(), world.row()))
        except Exception as error:
            days.append(repr(error))
    return days


def fate(solution: Solution, mutant: Mutant) -> str:
    assignment = checker.read_assignment([_EXAMPLES / solution.rules])
    recipe = _recipe(solution, mutant.text, [])
    parts = checker.parts(recipe, checker.check(recipe, assignment=assignment), assignment)
    if any(part.earned < part.out_of for part in parts):
        return "caught"
    if _runs(solution, mutant.text) == _runs(solution, next(iter(solution.methods))):
        return "same runs"
    return "same chances" if f"{mutant.method}: {mutant.change}" in SAME_CHANCES else "missed"


def main() -> None:
    for name in sys.argv[1:] or SOLUTIONS:
        solution = SOLUTIONS[name]
        chosen = [m for each in solution.methods.items() for m in mutants(*each, wider=True)]
        fates: Counter[str] = Counter()
        with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
            for mutant, result in zip(chosen, pool.map(partial(fate, solution), chosen)):
                fates[result] += 1
                if result != "caught":
                    print(f"  {result}: {mutant.method}: {mutant.change}", flush=True)
        print(f"{name}: {len(chosen)} mutants, {dict(fates)}")
        harness.target(f"mutants of {name} that are missed", fates["missed"], most=0)


if __name__ == "__main__":
    harness.run(main)
