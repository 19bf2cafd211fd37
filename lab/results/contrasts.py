"""Which arms of an experiment to compare, and whether their differences could be luck."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from lab.results import estimates
from lab.results.estimates import Estimate
from lab.results.findings import Findings, chance_gap
from lab.results.quantities import CHANCE, estimate
from support.configuration import forms
from support.configuration.ini import fold


@dataclass(frozen=True)
class Series:
    """Arms that differ in only one thing: the file of a comparison, or one swept key."""

    column: str  # which of `Arm.columns` differs
    arms: Sequence[Findings]

    @property
    def baseline(self) -> Findings | None:
        """The arm that the others are compared with: the one named `none`, or else the first.

        A sweep that has only numbers has no baseline.
        """
        texts = [fold(each.arm.columns[self.column]) for each in self.arms]
        if "none" in texts:
            return self.arms[texts.index("none")]
        return None if all(map(_is_number, texts)) else self.arms[0]

    @property
    def pairs(self) -> int:
        """The number of pairs of arms that a headline may choose among."""
        return len(self.arms) - 1 if self.baseline else math.comb(len(self.arms), 2)


@dataclass(frozen=True)
class Contrast:
    """How one quantity differs between a reference arm and some other arms of a series."""

    series: Series
    quantity: str
    reference: Findings
    others: Sequence[Findings]  # from the lowest value to the highest
    values: dict[Findings, float]
    significant: Sequence[Findings]  # the others whose difference is too large to be luck

    @property
    def size(self) -> float:
        """The largest relative difference, from 0 to 1. Significant differences are preferred."""
        a = self.values[self.reference]
        values = [self.values[each] for each in self.significant or self.others]
        return max((abs(a - b) / (abs(a) + abs(b)) for b in values if b != a), default=0)

    @property
    def gap(self) -> float:
        """The largest difference from the reference, in the quantity's own units."""
        return max(abs(self.values[each] - self.values[self.reference]) for each in self.others)


def _is_number(text: str) -> bool:
    try:
        forms.to_number(text)
    except ValueError:
        return False
    return True


def all_series(findings: Sequence[Findings]) -> Iterator[Series]:
    """Every series of two or more arms: those of the files first, and then of each swept key."""
    for column in findings[0].arm.columns:
        groups: dict[tuple[str, ...], list[Findings]] = {}
        for each in findings:
            rest = tuple(text for name, text in each.arm.columns.items() if name != column)
            groups.setdefault(rest, []).append(each)
        yield from (Series(column, arms) for arms in groups.values() if len(arms) > 1)


def contrast(series: Series, name: str, tests: int) -> Contrast | None:
    """Compare every arm with the baseline. Without one, compare the lowest with the highest."""
    values = {each: estimate(each, name).value for each in series.arms}
    ranked = sorted(
        (each for each in series.arms if not math.isnan(values[each])), key=values.__getitem__
    )
    if len(ranked) < 2:
        return None
    reference = series.baseline
    if reference is not None and reference in ranked:
        others = [each for each in ranked if each is not reference]
    else:
        reference, *others = sorted([ranked[0], ranked[-1]], key=series.arms.index)
    significant = [
        each
        for each in others
        if values[each] != values[reference] and is_significant(reference, each, name, tests)
    ]
    return Contrast(series, name, reference, others, values, significant)


def is_significant(first: Findings, second: Findings, name: str, tests: int) -> bool:
    """Do two arms differ in quantity `name` by more than luck? More `tests` make this stricter."""
    if name == CHANCE:
        return _chances_differ(first, second, tests)
    return _means_differ(first, second, name, tests)


def _chances_differ(first: Findings, second: Findings, tests: int) -> bool:
    widening = special.ndtri(estimates.TAIL / tests) / special.ndtri(estimates.TAIL)
    return _excludes_zero(chance_gap(first, second), widening)


def _means_differ(first: Findings, second: Findings, name: str, tests: int) -> bool:
    """Do two arms' means differ? Pair the trials by seed, and use a sign test, then a t-test."""
    _, ours, theirs = np.intersect1d(first.numbers, second.numbers, return_indices=True)
    both = first.counted[ours] & second.counted[theirs]
    gaps = (second.values[name][theirs] - first.values[name][ours])[both]
    gaps = gaps[~np.isnan(gaps)]
    tail = estimates.TAIL / tests
    have_one_sign = np.all(gaps > 0) or np.all(gaps < 0)
    if len(gaps) >= 10 and have_one_sign and 0.5 ** len(gaps) < tail:
        return True
    freedom = max(len(gaps) - 1, 1)
    widening = special.stdtrit(freedom, tail) / special.stdtrit(freedom, estimates.TAIL)
    return _excludes_zero(estimates.mean(gaps), widening)


def _excludes_zero(gap: Estimate, widening: float) -> bool:
    """Is 0 outside the interval, once that is made `widening` times as wide?"""
    margin = gap.value - gap.low if gap.value > 0 else gap.high - gap.value
    return bool(abs(gap.value) > margin * widening)
