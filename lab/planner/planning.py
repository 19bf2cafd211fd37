"""Carry out --plan: search for the best policy, called the plan, and test it on new seeds."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lab.planner.search import SEARCH_TRIALS
from lab.planner.wide_search import search_for
from lab.results import estimates
from lab.results.findings import Findings, by_point
from lab.results.text_tables import with_range
from lab.storage import input_copies
from lab.storage.folder import ExperimentFolder
from lab.trials.experiment import Arm, Experiment
from lab.trials.runner import Runner
from support.terminal.text_table import Table, figure
from worlds.study import Policies, Policy

PLAN = "the plan"
_NO_PARTS = "Some stored trials have only the total. To see its parts, use a new --out folder."


def search(experiment: Experiment, runner: Runner) -> list[Arm]:
    """Find the plan at each point of the sweep, and return arms for it and the fixed policies."""
    arms = []
    for arm in experiment.arms:
        policies = _policies(arm)
        budget = experiment.options.budget or policies.budget
        runner.progress.start(f"Searching, {arm.label}" if arm.label else "Searching", budget)
        plan = _best(arm, policies, runner, budget)
        for name, policy in {PLAN: plan, **policies.fixed}.items():
            settings = policies.as_settings(policy)
            words = policies.in_words(policy)
            arms.append(replace(arm, scenario=name, policy=settings, words=words))
    return arms


def verdicts(findings: Sequence[Findings]) -> list[Table | str]:
    """Each plan in words, with tables that compare it with the fixed policies."""
    results: list[Table | str] = []
    for plan, *fixed in by_point(findings):
        score = _policies(plan.arm).score
        rows = [[PLAN, with_range(estimates.mean(plan.values[score])), ""]]
        for each in fixed:
            gain = estimates.mean(plan.values[score] - each.values[score])
            own = estimates.mean(each.values[score])
            rows.append([each.arm.scenario, with_range(own), with_range(gain)])
        results.append(plan.arm.policy_sentence)
        results.append(
            Table(
                f"Judged on {len(plan.numbers):,} seeds that the search never saw",
                ["Policy", f"average {score} (95% interval)", "the plan's gain (95% interval)"],
                rows,
                "The gain is how much better the plan is. The interval allows for luck.",
            )
        )
        results += [_other_outcomes([plan, *fixed], score), *_parts([plan, *fixed], score)]
    return results


def _other_outcomes(group: Sequence[Findings], score: str) -> Table:
    """A table of the outcomes besides the score, in which the plan may well do worse."""
    labels = {name: label for name, label in group[0].study.outcomes.items() if name != score}
    rows = [
        [each.arm.scenario, *(figure(each.values[name].mean()) for name in labels)]
        for each in group
    ]
    footnote = f"The planner looks only at the {score}. Another policy may do better in this table."
    return Table(
        "What happens with each policy, on average", ["Policy", *labels.values()], rows, footnote
    )


def _parts(group: Sequence[Findings], score: str) -> list[Table | str]:
    study = group[0].study
    if not study.parts:
        return []
    rows = [[each.arm.scenario, *map(figure, each.parts())] for each in group]
    names = [name for name, _ in study.parts.values()]
    title = f"Where the {score} comes from"
    if any(np.isnan(each.parts()).any() for each in group):
        return [study.wording.parts_are, _NO_PARTS]
    return [Table(title, ["Policy", *names], rows, study.wording.parts_are)]


def save_plans(findings: Sequence[Findings], folder: ExperimentFolder) -> None:
    """Write the plan's settings as plan.ini, or with a sweep, as plan-1.ini, plan-2.ini..."""
    groups = by_point(findings)
    for place, (plan, *_) in enumerate(groups, start=1):
        plan.arm.recipe.check()  # which finds the data files to copy
        name = f"plan-{place}.ini" if len(groups) > 1 else "plan.ini"
        input_copies.copy_settings(plan.arm.recipe.settings, folder, name, plan.arm.policy_sentence)


def _policies(arm: Arm) -> Policies:
    return arm.recipe.world_class().policies(arm.recipe.settings, arm.recipe.max_steps)


def _best(arm: Arm, policies: Policies, runner: Runner, budget: int) -> Policy:
    def score(candidates: Sequence[Policy], numbers: range) -> np.ndarray:
        arms = [replace(arm, policy=policies.as_settings(policy)) for policy in candidates]
        runner.run(arms, numbers)
        rows = [[t.outcome[policies.score] for t in runner.trials(a, numbers)] for a in arms]
        return np.array(rows, dtype=float)

    if _began_without_nudges(arm, policies, runner):
        policies = replace(policies, nudge=None)
    return search_for(policies, score, budget, runner.seed).best()


def _began_without_nudges(arm: Arm, policies: Policies, runner: Runner) -> bool:
    """Did release 1.0.0 store this search? Its trials lack the parts of the score.

    That release did not try nudges (small changes to a policy), so its search goes on without them.
    """
    first = replace(arm, policy=policies.as_settings(next(iter(policies.fixed.values()))))
    stored = runner.trials(first, range(SEARCH_TRIALS, SEARCH_TRIALS + 1))
    return any(arm.study.parts.keys() - trial.outcome.keys() for trial in list(stored))
