"""The planner, against an exhaustive search of a small town, and in a town of 100,000.

python -m benchmarks.planner
"""

import itertools
import statistics
import time
from collections.abc import Sequence

import numpy as np

from benchmarks import harness
from lab.planner.search import Search
from worlds.recipe import Recipe
from worlds.study import Policies, Policy
from worlds.town.schedule import NEVER, Schedule

# Eight steps, in which both masks and vaccines can pay. Everyone is in their 20s or over 80.
STEPS = 8
SMALL = [
    "Town.People=300", "Town.Initial_Infectious=10", f"Town.Steps={STEPS}",
    "Town.Age_Weights=0, 0, 1, 0, 0, 0, 0, 0, 1", "Town.Beds=4", "Town.ICU_Beds=2",
    "Disease.R0=6", "Disease.Exposed_Mean=1", "Disease.Exposed_SD=0",
    "Disease.Mild_Mean=6", "Disease.Mild_SD=1", "Disease.Mask_Steps=4",
    "Penalty.Mask=-10", "Penalty.Vaccine=-30",
]  # fmt: skip
LARGE = ["Town.People=100000", "Town.Initial_Infectious=2000"]
LARGE += ["Town.Beds=2000", "Town.ICU_Beds=1000"]
SMALL_BUDGET, LARGE_BUDGET = 1000, 200


def scores(recipe: Recipe, field: Sequence[Policy], seeds: range) -> np.ndarray:
    """A row for each policy."""
    as_settings = _policies(recipe).as_settings
    recipes = (recipe.changed(as_settings(policy)) for policy in field)
    return np.array([[harness.whole_run(r, n).outcome()["score"] for n in seeds] for r in recipes])


def plan(recipe: Recipe, budget: int, seed: int) -> Policy:
    def score(field: Sequence[Policy], numbers: range) -> np.ndarray:
        shift = 10_000 * seed
        return scores(recipe, field, range(numbers.start + shift, numbers.stop + shift))

    return Search(_policies(recipe), score, budget, seed).best()


def _policies(recipe: Recipe) -> Policies:
    return recipe.world_class().policies(recipe.settings, None)


def _every_schedule() -> list[Policy]:
    """Any step for the old, that or a later one for the young, and up to two calls for masks."""
    doses = itertools.combinations_with_replacement([*range(STEPS), NEVER], 2)
    masks = [c for count in range(3) for c in itertools.combinations(range(STEPS), count)]
    return [Schedule((young,) * 8 + (old,), calls) for old, young in doses for calls in masks]


def small_town() -> None:
    recipe = harness.recipe("town.ini", *harness.sets(*SMALL))
    policies, field, runs = _policies(recipe), _every_schedule(), 0
    print(f"{len(field):,} schedules")
    for seeds, keep in [(range(8), 80), (range(8, 58), 8), (range(58, 258), 1)]:
        means = scores(recipe, field, seeds).mean(axis=1)
        runs += len(field) * len(seeds)
        field = [field[place] for place in np.argsort(-means)[:keep]]
    plans = [plan(recipe, SMALL_BUDGET, seed) for seed in (1, 2, 3)]
    judged = [*field, *plans, *policies.fixed.values()]
    means = scores(recipe, judged, range(1000, 1300)).mean(axis=1)
    names = [f"best of all, in {runs:,} runs", *[f"plan, in {SMALL_BUDGET:,} runs"] * 3]
    for name, policy, mean in zip([*names, *["fixed"] * 4], judged, means):
        print(f"{mean:,.0f}  {name}: {policies.in_words(policy)}")
    harness.target(
        "cost of the plans over the best", statistics.fmean(means[1:4]) / means[0], most=1.05
    )


def large_town() -> None:
    recipe = harness.recipe("town.ini", *harness.sets(*LARGE, "Disease.P_Isolate=0.3"))
    policies, start = _policies(recipe), time.process_time()
    found = plan(recipe, LARGE_BUDGET, 1)
    print(f"100,000 people, {LARGE_BUDGET} runs: {time.process_time() - start:.0f} s of CPU time")
    judged = [found, *policies.fixed.values()]
    means = scores(recipe, judged, range(3)).mean(axis=1)
    for name, mean in zip([policies.in_words(found), *policies.fixed], means):
        print(f"{mean / 1e6:,.1f} million  {name}")
    harness.target(
        "cost of the plan over the best fixed policy", means[0] / means[1:].max(), most=1
    )


def main() -> None:
    small_town()
    large_town()


if __name__ == "__main__":
    harness.run(main)
