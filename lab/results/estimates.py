"""Estimates with 95% intervals."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

TAIL = 0.025  # the chance that the true value is beyond one end of an interval
_FEW = 10


class Estimate(NamedTuple):
    """A value with its interval. A part is NaN if there are too few trials to give it."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan


def chance(hits: int, trials: int) -> Estimate:
    """A chance, with Clopper and Pearson's interval, which holds however rare the event is."""
    if trials == 0:
        return Estimate()
    low = special.betaincinv(hits, trials - hits + 1, TAIL) if hits else 0
    high = special.betaincinv(hits + 1, trials - hits, 1 - TAIL) if hits < trials else 1
    return Estimate(hits / trials, float(low), float(high))


def mean(values: np.ndarray) -> Estimate:
    """The mean of the values that are not NaN, with Student's t interval."""
    values = values[~np.isnan(values)]
    if len(values) < 2:
        return Estimate(*values.tolist())
    # When nearly all values are the same, the few others say too little of how they vary.
    others = len(values) - np.unique(values, return_counts=True)[1].max()
    if others < min(_FEW, len(values) / 2):
        return Estimate(float(values.mean()))
    error = values.std(ddof=1) / math.sqrt(len(values))
    middle = float(values.mean())
    margin = float(special.stdtrit(len(values) - 1, 1 - TAIL) * error)
    return Estimate(middle, middle - margin, middle + margin)


def mean_of_an_outcome(values: np.ndarray) -> Estimate:
    """A mean whose interval stops at 0 if no value is negative, as with a count."""
    found = mean(values)
    return found._replace(low=0.0) if found.low < 0 <= np.nanmin(values) else found


def spread(values: np.ndarray) -> Estimate:
    """The median, and the range that holds about the middle 90% of the values."""
    values = values[~np.isnan(values)]
    if not len(values):
        return Estimate()
    ends = np.percentile(values, [5, 95], method="nearest")
    return Estimate(float(np.median(values)), *ends.tolist())


def mean_and_spread(values: np.ndarray) -> Estimate:
    """The mean, with the range that `spread` gives."""
    return spread(values)._replace(value=mean(values).value)


def count_in_spread(count: int) -> int:
    """How many of this many values `spread` keeps in its range. Of 11 or fewer, it keeps all."""
    _, low, high = spread(np.arange(count))
    return int(high - low) + 1


def correlation(both: int, first_only: int, second_only: int, neither: int) -> float:
    """Return the correlation of an event between two arms, with Newcombe's correction.

    The arguments count the seeds on which it happened in both arms, in only one, or in neither.
    """
    trials = both + first_only + second_only + neither
    agreement = both * neither - first_only * second_only
    if agreement > 0:
        agreement = max(agreement - trials / 2, 0)  # type: ignore[assignment]
    first, second = both + first_only, both + second_only
    scale = math.sqrt(first * (trials - first) * second * (trials - second))
    return agreement / scale if scale else 0


def chance_difference(first: Estimate, second: Estimate, correlation: float) -> Estimate:
    """The second chance minus the first, with Newcombe's interval for paired trials."""

    def margin(a: float, b: float) -> float:
        return math.sqrt(max(a * a + b * b - 2 * correlation * a * b, 0))

    gap = second.value - first.value
    return Estimate(
        gap,
        gap - margin(second.value - second.low, first.high - first.value),
        gap + margin(second.high - second.value, first.value - first.low),
    )
