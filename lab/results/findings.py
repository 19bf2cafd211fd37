"""The results of each arm's trials as arrays, and the differences between two arms."""

import math
from array import array
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lab.results import estimates
from lab.results.estimates import Estimate
from lab.trials.experiment import Arm
from lab.trials.journal import Journal
from lab.trials.runner import CURVES_KEPT
from worlds.study import Study, Trial

CURVE_POINTS = 600


class Findings:
    """The outcomes of one arm's trials. Their details and curves stay in the journal."""

    def __init__(
        self, arm: Arm, journal: Journal, numbers: range, study: Study | None = None
    ) -> None:
        self.arm = arm
        self.study = study or arm.study
        self.journal = journal
        self.span = numbers
        names = list(self.study.outcomes)
        flat = array("d")
        self.cut_short = 0  # trials that --days stopped
        self.warned: dict[str, Trial] = {}  # the first trial with each sort of warning
        self.warning_counts: Counter[str] = Counter()  # the trials with each sort
        self.warned_hits: set[str] = set()  # the sorts of warning from trials that had the event
        self.unknown: set[str] = set()  # the figures that some trial could not work out
        self.idle: dict[str, str] = {}  # the settings that had no effect in any trial, and why
        for trial in self.trials():
            idle = trial.details.get("idle", {})
            self.idle = {k: why for k, why in self.idle.items() if k in idle} if flat else idle
            self.unknown.update(trial.details.get("unknown", ()))
            for sort in trial.details.get("warnings", ()):
                self.warned.setdefault(sort, trial)
                self.warning_counts[sort] += 1
                if trial.hit:
                    self.warned_hits.add(sort)
            self.cut_short += "cut_short" in trial.details
            flat.extend([trial.number, trial.kept, trial.hit])
            for name in names:
                value = trial.outcome.get(name, 0 if name in self.study.costs else None)
                flat.append(math.nan if value is None else value)
        table = np.array(flat).reshape(-1, 3 + len(names)).T
        self.numbers = table[0].astype(int)
        self.kept = table[1] > 0  # for each trial: does it count at all?
        self.hit = table[2] > 0  # and did the study's event happen in it?
        self.values = dict(zip(names, table[3:]))
        self.counted = self.hit if self.study.among_hits else self.kept
        self.chance = estimates.chance(int(self.hit.sum()), int(self.kept.sum()))

    def trials(self) -> Iterator[Trial]:
        """Each trial with its details, read from the journal."""
        return self.journal.trials(self.arm.key, self.span)

    def counted_values(self, name: str) -> np.ndarray:
        """The known values of one outcome, in the trials that count."""
        values = self.values[name][self.counted] if name in self.values else np.empty(0)
        return values[~np.isnan(values)]

    def parts(self) -> np.ndarray:
        """The mean of each part of the first outcome; NaN if a stored trial lacks it."""
        rows = [[t.outcome.get(name) for name in self.study.parts] for t in self.trials()]
        return np.array(rows, dtype=float).mean(axis=0)

    def bands(self) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        """The steps, and for each column its 5th, 50th and 95th percentiles at those steps."""
        columns = self.study.curve_columns()
        last = max((len(run) - 1 for run in self._runs(len(columns))), default=-1)
        if last < 0:
            return np.empty(0), {}
        steps = np.unique(np.linspace(0, last, CURVE_POINTS).round().astype(int))
        # A run that has ended stays as it ended.
        runs = [run[np.minimum(steps, len(run) - 1)] for run in self._runs(len(columns))]
        low, high = np.percentile(runs, [5, 95], axis=0, method="nearest")  # as in the tables
        levels = np.array([low, np.median(runs, axis=0), high])
        bands = {name: levels[:, :, place] for place, name in enumerate(columns)}
        return steps, bands | self._own_bands(steps)

    def _own_bands(self, steps: np.ndarray) -> dict[str, np.ndarray]:
        """Return the 5th, 50th and 95th percentiles of each of study.own_curves at these steps.

        A step is NaN if it is blank in every trial.
        """
        runs: dict[str, list[np.ndarray]] = {name: [] for name in self.study.own_curves}
        counted = set(self.with_curves.tolist())
        for trial in self.journal.trials(self.arm.key, self.span[:CURVES_KEPT]) if runs else ():
            for name, values in trial.details.get("curves", {}).items():
                if trial.number in counted:
                    runs[name].append(np.array(values, float)[np.minimum(steps, len(values) - 1)])
        bands = {name: np.full((3, len(steps)), math.nan) for name in runs}
        for name, values in runs.items():
            if values and (known := ~np.isnan(values).all(axis=0)).any():
                table = np.array(values)[:, known]
                low, high = np.nanpercentile(table, [5, 95], axis=0, method="nearest")
                bands[name][:, known] = low, np.nanmedian(table, axis=0), high
        return bands

    def fingerprint(self, left_out: Collection[str] = ()) -> bytes:
        """Return every trial's results, apart from costs, as bytes by which to compare arms."""
        ignored = {*self.study.costs, *left_out}
        results = [values for name, values in self.values.items() if name not in ignored]
        return np.array([self.kept, self.hit, *results]).tobytes()

    def extremes(self, steps: np.ndarray, samples: int) -> dict[str, np.ndarray]:
        """Return each column's lowest and highest values at these steps, and `samples` trials."""
        columns = self.study.curve_columns()
        runs = np.array([r[np.minimum(steps, len(r) - 1)] for r in self._runs(len(columns))])
        rows = np.array([runs.min(axis=0), runs.max(axis=0), *runs[:samples]])
        return {name: rows[:, :, place] for place, name in enumerate(columns)}

    @property
    def with_curves(self) -> np.ndarray:
        """The numbers of the trials that the curves are drawn from."""
        return self.numbers[self.counted & (self.numbers <= CURVES_KEPT)]

    def _runs(self, width: int) -> Iterator[np.ndarray]:
        counted = set(self.with_curves.tolist())
        for number, data in self.journal.curves(self.arm.key, self.span[:CURVES_KEPT]):
            if number in counted:
                yield np.frombuffer(data).reshape(-1, width)


def leave_out_unknown(findings: Sequence[Findings]) -> None:
    """Blank a figure in every arm if any trial lacks it, since the rest are not a fair sample."""
    unknown = set().union(*(each.unknown for each in findings))
    for each in findings:
        for name in unknown.intersection(each.values):
            each.values[name][:] = math.nan
        if "hit" in unknown:
            no_event = replace(each.study.wording, event="")
            each.study = replace(each.study, wording=no_event, among_hits=False)
            each.counted = each.kept


@dataclass(frozen=True)
class Difference:
    """One quantity on two sides of a comparison."""

    name: str
    trials: int
    first: float
    second: float
    gap: Estimate  # second - first
    is_chance: bool = False
    words: str = ""  # the label in a printed table; `name` is for comparison.csv


def chance_gap(first: Findings, second: Findings) -> Estimate:
    """The chance of the event in the second arm, minus that in the first."""
    _, ours, theirs = np.intersect1d(first.numbers, second.numbers, return_indices=True)
    a, b = first.hit[ours], second.hit[theirs]
    counts = (int(each.sum()) for each in (a & b, a & ~b, ~a & b, ~a & ~b))
    correlation = estimates.correlation(*counts) if first.kept.all() and second.kept.all() else 0
    return estimates.chance_difference(first.chance, second.chance, correlation)


def differences(first: Findings, second: Findings) -> list[Difference]:
    """Compare each quantity seed by seed, which cancels the randomness that both sides share."""
    study = first.study
    _, ours, theirs = np.intersect1d(first.numbers, second.numbers, return_indices=True)
    found = []
    if study.wording.event:
        gap = chance_gap(first, second)
        values = first.chance.value, second.chance.value
        words = f"chance that {study.wording.subject} {study.wording.event}"
        found.append(
            Difference(study.wording.event, len(ours), *values, gap, is_chance=True, words=words)
        )
    groups = {"": first.kept[ours] & second.kept[theirs]}
    if study.among_hits and not (first.hit.all() and second.hit.all()):
        groups[f", if each {study.wording.event}"] = first.hit[ours] & second.hit[theirs]
    for suffix, both in groups.items():
        for name in study.outcomes:
            if name in second.values:
                pair = np.array([first.values[name][ours], second.values[name][theirs]])[:, both]
                a, b = pair[:, ~np.isnan(pair).any(axis=0)]
                means = estimates.mean(a).value, estimates.mean(b).value
                words = study.outcomes[name] + suffix
                label = study.wording.csv_names.get(name, study.outcomes[name]) + suffix
                found.append(Difference(label, len(a), *means, estimates.mean(b - a), words=words))
    return found


def idle_keys(findings: Sequence[Findings]) -> Iterator[str]:
    """The swept keys whose value changed nothing in any trial."""
    for place, swept in enumerate(findings[0].arm.point):
        outcomes: dict[object, set[int]] = {}
        for each in findings:
            rest = each.arm.scenario, each.arm.point[:place], each.arm.point[place + 1 :]
            outcomes.setdefault(rest, set()).add(hash(each.fingerprint()))
        if len(findings) > len(outcomes) == sum(map(len, outcomes.values())):
            yield swept.name


def trial_warnings(findings: Sequence[Findings]) -> list[str]:
    """One warning of each sort, in the words of the first trial that gave it."""
    found: dict[str, str] = {}
    for each in findings:
        for sort, trial in each.warned.items():
            if sort in found:
                continue
            text = trial.details["warnings"][sort].rstrip(".")
            if sort in each.study.counted_warnings:
                text = _with_share(text, sort, findings)
            found[sort] = f"{text}. First seen in {each.arm.trial_name(trial.number, trial.seed)}"
    return list(found.values())


def _with_share(warning: str, sort: str, findings: Sequence[Findings]) -> str:
    """A warning, with the share of trials that gave it among those that could have."""
    arms = [each for each in findings if sort in each.study.counted_warnings]
    count = sum(each.warning_counts[sort] for each in arms)
    total = sum(len(each.numbers) for each in arms)
    share = share_of_trials(count, total)
    if len(arms) < len(findings):
        share += " that use it" if total > 1 else " that uses it"
    level, _, rest = warning.partition(": ")
    text = f"{level}: in {share}, {rest}"
    if count == total:
        return text
    study = arms[0].study
    if (
        study.wording.non_event
        and study.wording.event
        and not any(sort in each.warned_hits for each in arms)
    ):
        those = "that trial" if count == 1 else "those trials"
        text += f". In {those}, {study.wording.subject} {study.wording.non_event}"
    if always := [e.arm.label for e in arms if 0 < e.warning_counts[sort] == len(e.numbers)]:
        text += f". It was so in every trial of {always[0]}"
        if len(always) > 1:
            text += f", and of {len(always) - 1} more"
    return text


def share_of_trials(count: int, total: int) -> str:
    """Describe `count` out of `total` trials in words, such as "3 of 20 trials"."""
    if total == 1:
        return "the one trial" if count else "no trial"
    if count == total:
        return f"all {total:,} trials"
    return f"{count:,} of {total:,} trials" if count else f"none of the {total:,} trials"


def by_point(findings: Sequence[Findings]) -> list[list[Findings]]:
    """Group the arms by their point of the sweep."""
    groups: dict[object, list[Findings]] = {}
    for each in findings:
        groups.setdefault(each.arm.point, []).append(each)
    return list(groups.values())
