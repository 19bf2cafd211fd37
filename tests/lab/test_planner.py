"""--plan: the search on made-up scores, and the whole command on small towns."""

import itertools
import statistics

import numpy as np
import pytest
from helpers import TOWN, Z, finish, read_csv, recipe, sets

from lab.planner.search import Search
from worlds.offers import Policies
from worlds.town.world import Town

PLAN = ["--plan", "--jobs", 1, "--trials", 20]


def search(worth, budget, seed):
    """Twelve yes-or-no choices, each worth so much, with noise of deviation 1 on each run."""
    runs = set()

    def score(field, numbers):
        runs.update(itertools.product(field, numbers))
        noise = [[np.random.default_rng([seed, n, *p]).normal() for n in numbers] for p in field]
        return np.dot(field, worth)[:, None] + noise

    fixed = {"nothing": (0,) * 12, "all": (1,) * 12}
    best = Search(
        Policies("score", [(0, 1)] * 12, fixed, tuple, str, budget), score, budget, seed
    ).best()
    assert len(runs) <= budget
    return best


@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_the_best_of_4096_within_its_budget(seed):
    wanted = (1, 0, 0, 1, 1, 0, 1, 0, 0, 0, 1, 1)
    assert search(np.where(wanted, 1.5, -1.5), 1500, seed) == wanted


@pytest.mark.parametrize("budget", [100, 137, 1500])
def test_a_lucky_leader_is_not_chosen(budget):
    assert search(np.full(12, -1.0), budget, 1) == (0,) * 12


def test_the_plan_is_as_good_as_the_best_of_all_policies(cli):
    small = [
        TOWN,
        *sets(
            "Town.Steps=28",
            "Disease.R0=12",
            "Disease.Exposed_Mean=3",
            "Penalty.Vaccine=-25",
            "Penalty.Mask=-25",
            "Town.Beds=0",
            "Town.ICU_Beds=0",
        ),
    ]
    base = recipe(*small)
    policies = Town.policies(base.settings, None)

    def scores(plan, seeds):
        return [finish(plan, seed).totals[-1] for seed in seeds]

    everything = {tuple(policies.as_settings(p)) for p in itertools.product(*policies.choices)}
    assert len(everything) == 76
    best = max(sorted(everything, key=str), key=lambda s: sum(scores(base.changed(s), range(12))))
    out = cli(*small, *PLAN, "--budget", 1200, "--out", "out").out
    fresh = range(100, 160)
    gaps = np.subtract(scores(recipe("out/plan.ini"), fresh), scores(base.changed(best), fresh))
    assert gaps.mean() >= -Z * gaps.std(ddof=1) / len(gaps) ** 0.5
    assert "at step 0; masks in steps 0 to 13." in out.splitlines()[0]

    rows = read_csv("out/trials.csv")
    means = {
        name: statistics.fmean(int(row["score"]) for row in group)
        for name, group in itertools.groupby(rows, lambda row: row["scenario"])
    }
    assert len(means) == 5 and means.pop("the plan") > max(means.values())
    assert scores(recipe("out/plan.ini"), [int(rows[3]["seed"])]) == [int(rows[3]["score"])]


@pytest.mark.parametrize(
    "why",
    [
        ["Penalty.Infectious=0", "Penalty.Bed=0", "Penalty.ICU_Bed=0"],
        [
            "Disease.Mask_Factor=1",
            "Disease.Vaccine_Factor=1",
            "Penalty.Mask=0",
            "Penalty.Vaccine=0",
        ],
    ],
)
def test_the_plan_is_to_do_nothing_when_actions_cannot_pay(cli, why):
    arguments = [TOWN, *sets(*why, "Policy.Mask_At=0"), *PLAN, "--budget", 100, "--days", 20]
    assert cli(*arguments).out.startswith("The plan: do nothing.")
