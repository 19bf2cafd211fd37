"""The planner, against an exhaustive search of a small town, and in a town of 100,000.

python -m benchmarks.planner
"""

import itertools
import time
from collections.abc import Sequence

import numpy as np

from benchmarks import harness
from lab.planner.wide_search import search_for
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
SEARCHES = ("basic", "wide")
SEARCH_SEEDS = range(1, 11)


def scores(recipe: Recipe, field: Sequence[Policy], seeds: range) -> np.ndarray:
    """A row for each policy."""
    as_settings = _policies(recipe).as_settings
    recipes = (recipe.changed(as_settings(policy)) for policy in field)
    return np.array([[harness.whole_run(r, n).outcome()["score"] for n in seeds] for r in recipes])


def plan(recipe: Recipe, budget: int, seed: int) -> Policy:
    def score(field: Sequence[Policy], numbers: range) -> np.ndarray:
        shift = 10_000 * seed
        return scores(recipe, field, range(numbers.start + shift, numbers.stop + shift))

    return search_for(_policies(recipe), score, budget, seed).best()


def _policies(recipe: Recipe) -> Policies:
    return recipe.world_class().policies(recipe.settings, None)


def _town(search: str, *changes: str) -> Recipe:
    return harness.recipe("town.ini", *harness.sets(*changes, f"Planner.Search={search}"))


def _every_schedule() -> list[Policy]:
    """Any step for each of the two ages with up to two calls for masks, or any calls alone."""
    doses = itertools.product([*range(STEPS), NEVER], repeat=2)
    masks = [c for count in range(STEPS + 1) for c in itertools.combinations(range(STEPS), count)]
    return [
        Schedule((young,) * 8 + (old,), calls)
        for old, young in doses
        for calls in masks
        if len(calls) <= 2 or old == young == NEVER
    ]


def _judged(recipe: Recipe, name: str, policy: Policy) -> float:
    """Print a policy of the small town with its mean score on new seeds, and give that score."""
    mean = float(scores(recipe, [policy], range(1000, 1300)).mean())
    policies = _policies(recipe)
    calls = policies.as_settings(policy)[0].text
    print(f"{mean:,.0f}  {name}: {policies.in_words(policy)} (Mask_At = {calls})")
    return mean


def small_town() -> None:
    recipe = _town("basic", *SMALL)
    field, runs = _every_schedule(), 0
    print(f"{len(field):,} schedules")
    for seeds, keep in [(range(8), 160), (range(8, 58), 16), (range(58, 258), 1)]:
        means = scores(recipe, field, seeds).mean(axis=1)
        runs += len(field) * len(seeds)
        field = [field[place] for place in np.argsort(-means)[:keep]]
    best = _judged(recipe, f"best of all, in {runs:,} runs", field[0])
    for policy in _policies(recipe).fixed.values():
        _judged(recipe, "fixed", policy)
    costs = {}
    for search in SEARCHES:
        recipe = _town(search, *SMALL)
        plans = {seed: plan(recipe, SMALL_BUDGET, seed) for seed in SEARCH_SEEDS}
        judged = [_judged(recipe, f"{search}, seed {seed}", each) for seed, each in plans.items()]
        costs[search] = np.array(judged) / best
    for search, each in costs.items():
        print(
            f"{search} search, {SMALL_BUDGET:,} runs: the plans cost {each.mean():.3f} times "
            f"the best on average, and {each.max():.3f} at worst"
        )
    harness.target("cost of the wide search's plans over the best", costs["wide"].mean(), most=1.05)


def large_town(search: str) -> None:
    recipe = _town(search, *LARGE, "Disease.P_Isolate=0.3")
    policies, start = _policies(recipe), time.process_time()
    found = plan(recipe, LARGE_BUDGET, 1)
    seconds = time.process_time() - start
    print(f"100,000 people, {search} search, {LARGE_BUDGET} runs: {seconds:.0f} s of CPU time")
    judged = [found, *policies.fixed.values()]
    means = scores(recipe, judged, range(3)).mean(axis=1)
    for name, mean in zip([policies.in_words(found), *policies.fixed], means):
        print(f"{mean / 1e6:,.1f} million  {name}")
    harness.target(
        "cost of the plan over the best fixed policy", means[0] / means[1:].max(), most=1
    )


def main() -> None:
    small_town()
    for search in SEARCHES:
        large_town(search)


if __name__ == "__main__":
    harness.run(main)
