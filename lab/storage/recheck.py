"""Run stored trials again, to see whether today's program gives the same numbers."""

import json
import math
from array import array
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace

from lab.trials.experiment import Arm, Experiment
from lab.trials.journal import Journal
from lab.trials.progress import Progress
from lab.trials.runner import Runner, TrialFailed
from lab.trials.trial_warnings import Notices
from lab.trials.worker import BatchResults
from support.configuration.settings import Override
from support.terminal import console
from worlds.study import Trial

SAMPLE = 20  # trials


class _Differs(Exception):
    """A trial did not give its stored numbers."""


def first_difference(
    experiment: Experiment,
    journal: Journal,
    seed: int,
    notices: Notices,
    every_trial: bool,
    arms: Collection[str] | None = None,
    progress: Progress | None = None,
) -> str:
    """Describe the first stored trial that now gives other numbers, or give "" if none does.

    Only a sample is run, unless `every_trial` is set. `arms` limits the check to those keys.
    """
    keys = journal.arms() if arms is None else arms
    stored = {arm: journal.numbers(key) for key in keys if (arm := _arm_of(key, experiment))}
    if not keys:
        return ""
    if not stored:
        return "its trials are for other values of --sweep"
    chosen = stored if every_trial else _sample(stored)
    total = sum(map(len, chosen.values()))
    announce(total)
    with closing(_Checker(experiment, journal, seed, notices, progress)) as checker:
        checker.progress.start("Checking", total)
        try:
            checker.run_these(chosen)
        except _Differs as difference:
            return str(difference)
        except TrialFailed as stop:
            failure = stop.failure
            error = failure.message.strip().splitlines()[-1]
            return f"{stop.arm.trial_name(failure.number, failure.seed)} now fails ({error})"
    for (key, _), trial in checker.warned.items():
        journal.set_details(key, trial)
    return ""


def announce(total: int) -> None:
    """Tell the user why this many stored trials are about to be run."""
    console.note(
        f"note: running {total:,} of the stored trials again, to check that they give the same "
        "numbers. This is done only once"
    )


def corrected_arms(experiment: Experiment, journal: Journal, rules_version: int) -> list[str]:
    """The keys of the stored arms whose numbers a later version of the rules may have changed."""
    keys = []
    for key in journal.arms():
        if arm := _arm_of(key, experiment):
            if arm.recipe.world_class().last_correction(arm.recipe.settings) > rules_version:
                keys.append(key)
    return keys


class _Checker(Runner):
    """A runner that compares each trial with the stored one, and stores nothing."""

    def __init__(
        self,
        experiment: Experiment,
        journal: Journal,
        seed: int,
        notices: Notices,
        progress: Progress | None,
    ) -> None:
        super().__init__(experiment, journal, seed, notices=notices, progress=progress)
        # The first trial of each arm with each sort of warning, which the stored one may lack.
        self.warned: dict[tuple[str, str], Trial] = {}

    def _store(self, arm: Arm, results: BatchResults) -> None:
        for new in results.trials:
            alone = range(new.number, new.number + 1)
            (old,) = self.trials(arm, alone)
            changes = [*value_changes(old, new)]
            for number, curves in self.journal.curves(arm.key, alone):
                changes += _curve_change(curves, results.curves.get(number, curves), arm)
            if changes:
                raise _Differs(f"in {arm.trial_name(old.number, old.seed)}, {changes[0]}")
            for sort in (warnings := new.details.get("warnings", {})):
                if new.number <= self.warned.get((arm.key, sort), new).number:
                    details = {**old.details, "warnings": warnings}
                    self.warned[arm.key, sort] = replace(old, details=details)


def _arm_of(key: str, experiment: Experiment) -> Arm | None:
    """The arm with this key in the journal. A plan has one for each policy that it tried."""
    side, *texts = json.loads(key)
    swept = len(experiment.options.sweep)
    if texts[swept:] and not experiment.options.plan:
        return None
    start = json.dumps([side, *texts[:swept]])
    arm = next((arm for arm in experiment.arms if arm.key == start), None)
    if arm is None:
        return None
    return replace(arm, policy=[Override.parse(text, "--plan") for text in texts[swept:]])


def _sample(stored: Mapping[Arm, Sequence[int]]) -> Mapping[Arm, Sequence[int]]:
    """A few trials, spread over the arms and over the seeds."""
    if sum(map(len, stored.values())) <= SAMPLE:
        return stored
    arms = list(stored)
    chosen: dict[Arm, set[int]] = {}
    for turn in range(SAMPLE):
        arm = arms[turn * max(len(arms), SAMPLE) // SAMPLE % len(arms)]
        chosen.setdefault(arm, set()).add(stored[arm][turn * len(stored[arm]) // SAMPLE])
    return {arm: sorted(numbers) for arm, numbers in chosen.items()}


def value_changes(old: Trial, new: Trial) -> Iterator[str]:
    """A phrase for each outcome that differs. One that only the new trial has is left out."""
    before, after = (
        {"seed": t.seed, **t.outcome, "kept": t.kept, "hit": t.hit} for t in (old, new)
    )
    for name, was in before.items():
        if not _is_same(was, now := after.get(name)):
            yield f"{name} was {_shown(was)} and is now {_shown(now)}"


def _curve_change(old: bytes, new: bytes, arm: Arm) -> list[str]:
    if old == new:
        return []
    columns = arm.study.curve_columns()
    unit = arm.recipe.world_class().unit
    before, after = array("d", old), array("d", new)
    for place, (was, now) in enumerate(zip(before, after)):
        if not _is_same(was, now):
            step, column = divmod(place, len(columns))
            return [f"{columns[column]} on {unit} {step} was {was:.12g} and is now {now:.12g}"]
    was, now = (len(values) // len(columns) - 1 for values in (before, after))
    if was == now:
        return []
    return [f"the last {unit} was {was} and is now {now}"]


def _is_same(was: float | None, now: float | None) -> bool:
    """Compare two values, allowing for a machine that rounds the last digit in another way."""
    if was is None or now is None:
        return was is now
    both_nan = math.isnan(was) and math.isnan(now)
    return both_nan or math.isclose(was, now, rel_tol=1e-11, abs_tol=1e-11)


def _shown(value: float | None) -> str:
    return "empty" if value is None else str(value)
