"""Does --check catch every small change to model.py that changes what happens?

A mutant is model.py with one such change, made by machine. A mutant that --check passes is a
survivor. A survivor is harmless if it gives the very same runs as model.py, on each of several
settings and seeds. Any other must be explained in SAME_CHANCES, or it counts as missed.

    python -m benchmarks.mutants [Class.method ...]
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks import harness
from benchmarks.mutations import Mutant, mutants
from classroom import checker, method_marks
from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.verdicts import HOLDS
from support.configuration.settings import Override, Settings
from support.installation import ROOT
from support.students.model_code import ModelCode
from worlds.recipe import Recipe

MODEL = (ROOT / "model.py").read_text(encoding="utf-8")
ILLNESS = ["step", "tick", "be_ill", "infect", "call_on", "meet", "maybe_transmit"]
ILLNESS = [f"Individual.{name}" for name in [*ILLNESS, "_is_contagious"]]
_SMALL = ["Grid.Rows=16", "Grid.Cols=16", "Grid.Initial_Infected=8", "Grid.Proportion_Wanderer=0.2"]
SETTINGS = [
    _SMALL,
    [*_SMALL, "DEFAULT.Exact_Days=no", "Wanderer.P_Greet=0.4", "Wanderer.Visit_Dist=3"],
    [*_SMALL, "Typical.P_Death=0.2", "DEFAULT.T_Incubate=0", "DEFAULT.P_Greet=0.3"],
    [*_SMALL, "Typical.N_Neighbors=0", "AtRisk.N_Neighbors=0", "Wanderer.Visit_Dist=0"],
    [*_SMALL, "Typical.N_Neighbors=1", "AtRisk.N_Neighbors=1", "Wanderer.Visit_Dist=1"],
]
_TRANSMIT = (
    "Individual.maybe_transmit: if self._is_contagious() and other.state is Health.vulnerable:"
    "  ->  "
)
_THE_DEAD_VISIT = "the dead make visits, but can neither catch it nor pass it on"
# Survivors that draw other random numbers than model.py, but give every event the same chance.
SAME_CHANCES = {
    "Wanderer.social_behavior: "
    "somewhere = self.region.neighbors(1, self.row, self.col, self.Visit_Dist)  ->  "
    "somewhere = self.region.neighbors(2, self.row, self.col, self.Visit_Dist)": (
        "only the first of the two addresses is used"
    ),
    f"{_TRANSMIT}if self._is_contagious():": "infect does nothing to those who are not vulnerable",
    f"{_TRANSMIT}if self._is_contagious() and other.next_state is Health.vulnerable:": (
        "a second infection on one day changes nothing"
    ),
    "Individual.step: if state is DEAD:  ->  if False:": _THE_DEAD_VISIT,
    "Individual.step: return  ->  pass": _THE_DEAD_VISIT,
}


def recipe_of(text: str, changes: list[str] | None = None) -> Recipe:
    settings = Settings.read("contagion.ini").changed(map(Override.parse, changes or []))
    return Recipe(settings, code=ModelCode.from_text(text))


def pictures(text: str) -> list[object]:
    """Everyone's state on every day, of a few runs."""
    days: list[object] = []
    for changes in SETTINGS:
        for seed in range(3):
            try:
                world = recipe_of(text, changes).start(seed)
                for _ in range(30):
                    world.step()
                    days.append(world.picture())
            except Exception as error:
                days.append(repr(error))
    return days


def fate(mutant: Mutant) -> tuple[str, list[str]]:
    """What --check makes of a mutant, and the methods that lose their points."""
    recipe = recipe_of(mutant.text)
    findings = []
    for finding in checker.findings_on(ModelUnderTest(recipe)):
        if not finding.passed and mutant.method not in method_marks.SHARES:
            return "caught", []
        findings.append(finding)
    if not all(finding.passed for finding in findings):
        return "caught", [p.name for p in method_marks.parts(recipe, findings) if not p.earned]
    if pictures(mutant.text) == pictures(MODEL):
        return "same runs", []
    if f"{mutant.method}: {mutant.change}" in SAME_CHANCES:
        return "same chances", []
    return ("missed" if all(each.verdict == HOLDS for each in findings) else "remark"), []


def main() -> None:
    for title, methods in (("six methods", list(method_marks.SHARES)), ("illness code", ILLNESS)):
        chosen = list(mutants(MODEL, [m for m in methods if m in (sys.argv[1:] or methods)]))
        fates: Counter[str] = Counter()
        unfair = 0
        with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
            for mutant, (result, lost) in zip(chosen, pool.map(fate, chosen)):
                fates[result] += 1
                if result != "caught":
                    print(f"  {result}: {mutant.method}: {mutant.change}", flush=True)
                elif mutant.method in method_marks.SHARES and lost != [mutant.method]:
                    print(f"  costs {lost}: {mutant.method}: {mutant.change}", flush=True)
                    unfair += 1
        print(f"The {title}: {len(chosen)} mutants, {dict(fates)}")
        harness.target(f"mutants of the {title} that are missed", fates["missed"], most=0)
        if title == "six methods":
            harness.target("mutants that do not cost just their own method", unfair, most=0)


if __name__ == "__main__":
    harness.run(main)
