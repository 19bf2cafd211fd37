"""--plan: the search on made-up scores, and the whole command on small towns."""

import itertools
import random
import statistics
from dataclasses import replace

import numpy as np
import pytest
from helpers import TOWN, Z, finish, read_csv, recipe, sampled, sets, slow

from lab.planner.search import Search
from lab.planner.wide_search import search_for
from support.terminal.text_table import figure
from worlds.study import Policies
from worlds.town.schedule import NEVER, Schedule
from worlds.town.world import Town

PLAN = ["--plan", "--jobs", 1, "--trials", 20]
WIDE = sets("Planner.Search=wide")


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


def test_nudges_reach_any_step_and_ages_at_different_times():
    policies = Town.policies(recipe(TOWN, *sets("Town.Steps=200")).settings, None)
    wanted = np.array([75] * 5 + [19] * 4)

    def score(field, numbers):
        gaps = []
        for policy in field:
            masks, steps, ages = (
                [int(n) for n in each.text.split(", ") if n != "none"]
                for each in policies.as_settings(policy)
            )
            doses = [
                min((step for step, start in zip(steps, ages) if age >= start), default=200)
                for age in range(0, 90, 10)
            ]
            gaps.append(np.abs(doses - wanted).sum() + 20 * len(masks))
        return -np.outer(gaps, np.ones(len(numbers)))

    rough, fine = (
        Search(each, score, 4000, 1).best() for each in (replace(policies, nudge=None), policies)
    )
    assert score([rough], range(1)) < -200 and score([fine], range(1)) > -50
    assert len(fine.rounds()) > 1 and any(step % 14 for step in fine.doses)


def test_every_nudge_is_a_policy_that_runs_as_it_says():
    base, luck = recipe(TOWN), random.Random(1)
    policies = Town.policies(base.settings, None)
    for policy in policies.fixed.values():
        for _ in range(100):
            policy = policies.nudge(policy, luck)
            assert list(policy.doses) == sorted(policy.doses, reverse=True)
            assert all(0 <= step < 42 for step in {*policy.doses, *policy.masks} - {NEVER})
    policy = Schedule((NEVER,) * 3 + (9,) * 3 + (2,) * 3, (3, 10, 33))
    assert [each.text for each in policies.as_settings(policy)] == ["3, 10, 33", "2, 9", "60, 30"]
    assert policies.in_words(policy) == (
        "vaccinate those aged 60 and over at step 2 (day 1), then ages 30 to 59 at step 9 (day 4); "
        "masks in steps 3 to 23 (days 1 to 11) and 33 to 41 (days 16 to 20)"
    )


@slow
def test_the_plan_is_as_good_as_the_best_of_all_weekly_policies(cli):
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
    field = sorted(everything, key=str)
    for seeds, keep in [(range(2), 10), (range(12), 1)]:
        field = sorted(field, key=lambda s: -sum(scores(base.changed(s), seeds)))[:keep]
    out = cli(*small, *PLAN, "--budget", 600, "--out", "out").out
    fresh = range(100, 160)
    gaps = np.subtract(scores(recipe("out/plan.ini"), fresh), scores(base.changed(field[0]), fresh))
    assert gaps.mean() >= -Z * gaps.std(ddof=1) / len(gaps) ** 0.5
    assert "at step 0 (day 0)" in out.splitlines()[0] and "masks in steps" in out.splitlines()[0]

    rows = read_csv("out/trials.csv")
    means = {
        name: statistics.fmean(int(row["score"]) for row in group)
        for name, group in itertools.groupby(rows, lambda row: row["scenario"])
    }
    assert len(means) == 5 and means.pop("the plan") > max(means.values())
    assert scores(recipe("out/plan.ini"), [int(rows[3]["seed"])]) == [int(rows[3]["score"])]

    _, price, parts = (line for line in out.splitlines() if line.startswith("the plan"))
    own = [row for row in rows if row["scenario"] == "the plan"]
    assert price.split()[2] == figure(statistics.fmean(int(row["infections"]) for row in own))
    total = sum(float(part.replace(",", "")) for part in parts.split()[2:])
    assert total == pytest.approx(statistics.fmean(int(row["score"]) for row in own), abs=3)
    assert "-25 for each masked person" in out


@sampled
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
@pytest.mark.parametrize("method", [[], WIDE])
def test_the_plan_is_to_do_nothing_when_actions_cannot_pay(cli, why, method):
    arguments = [TOWN, *sets(*why, "Policy.Mask_At=0"), *PLAN, "--budget", 100, "--days", 20]
    arguments += method
    assert cli(*arguments).out.startswith("The plan: do nothing.")


def test_every_wide_nudge_vaccinates_each_age_at_its_own_step():
    everyone = sets("Disease.P_Vaccine=1 1 1 1 1 1 1 1 1", "Town.Steps=8")
    base = recipe(TOWN, *WIDE, *everyone, *sets("Policy.Vaccinate_To_Age=19"))
    policies, rng, orders = Town.policies(base.settings, None), random.Random(1), set()
    for policy in policies.fixed.values():
        for _ in range(25):
            policy = policies.nudge(policy, rng)
            assert sorted(policy.doses) in (list(policy.doses), list(policy.doses[::-1]))
            orders.add(policy.is_old_first())
            world = base.changed(policies.as_settings(policy)).start(1)
            due = np.array(policy.doses)[world.people.age]
            for step in range(8):
                world.step()
                assert (world.epidemic.vaccinated == (due <= step)).all()
    assert orders == {True, False}


def test_the_young_first_in_settings_and_in_words():
    policies = Town.policies(recipe(TOWN, *WIDE).settings, None)
    policy = Schedule((2,) * 3 + (9,) * 3 + (12,) * 3, ())
    texts = [each.text for each in policies.as_settings(policy)]
    assert texts == ["none", "2, 9, 12", "none", "29, 59, any"]
    assert policies.in_words(policy) == (
        "vaccinate ages 0 to 29 at step 2 (day 1), then ages 30 to 59 at step 9 (day 4), "
        "then those aged 60 and over at step 12 (day 6); no masks"
    )
    old_first = policies.as_settings(policy.with_ages_reversed())
    assert [each.text for each in old_first] == ["none", "2, 9, 12", "60, 30, 0"]


def wide_search(worth, budget, seed):
    """The settings that the wide search chooses in a town of 8 steps, given made-up scores."""
    base = recipe(TOWN, *WIDE, *sets("Town.Steps=8", "Disease.Mask_Steps=4"))
    policies, runs = Town.policies(base.settings, None), set()

    def texts(policy):
        return tuple(each.text for each in policies.as_settings(policy))

    def score(field, numbers):
        runs.update(itertools.product(map(texts, field), numbers))
        return np.outer([worth(*texts(policy)) for policy in field], np.ones(len(numbers)))

    best = search_for(policies, score, budget, seed).best()
    assert len(runs) <= budget
    return texts(best)


def masks_pay_after_two_changes(masks, steps, *ages):
    if steps != "none":
        return 5 if masks == "none" else 0
    return {"0": 3, "0, 4": 2, "0, 1": 6, "0, 1, 4": 4, "0, 1, 2": 7}.get(masks, 1)


@pytest.mark.parametrize("seed", range(3))
def test_the_wide_search_improves_a_kind_of_policy_that_starts_behind(seed):
    masks, steps, _ = wide_search(masks_pay_after_two_changes, 1000, seed)
    assert masks in ("0, 1", "0, 1, 2") and steps == "none"


@pytest.mark.parametrize("budget", [100, 137, 5000])
def test_the_wide_search_keeps_to_its_budget_and_does_not_act_for_no_gain(budget):
    assert wide_search(lambda *texts: 0, budget, 1) == ("none",) * 3


@slow
def test_the_young_go_first_when_they_are_at_risk_and_plan_ini_repeats_the_plan(cli):
    changes = sets(
        "Town.Steps=16",
        "Disease.R0=6",
        "Disease.Exposed_Mean=2",
        "Disease.P_Severe=.5 .5 .5 0 0 0 0 0 0",
        "Disease.P_Critical=0 0 0 0 0 0 0 0 0",
        "Disease.P_Vaccine=1 1 1 1 1 1 1 1 1",
        "Penalty.Vaccine=-30",
        "Penalty.Mask=-200",
    )
    out = cli(TOWN, *WIDE, *changes, *PLAN, "--budget", 400, "--out", "out").out
    assert out.startswith("The plan: vaccinate ages 0 to 29 at step ")
    row = read_csv("out/trials.csv")[3]
    assert finish(recipe("out/plan.ini"), int(row["seed"])).totals[-1] == int(row["score"])
