"""Grade how well a fit follows one line of [Data], by the line's size and by its shape.

The size is one figure, such as the total number of cases. It is compared with that figure in the
kept runs, which are the runs closest to the data. For the shape, the data's distance from the
median of the kept runs is compared with each run's distance from that median.
"""

import itertools
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from lab.fitting.results import FitResults, Range, is_a_running_total
from lab.fitting.sampler import percentiles
from worlds.observed import Target

# In each pair of limits, a fit is graded ROUGH above the first number, and BAD above the second.
_SHAPE_LIMITS = 0.36, 0.5  # for the misfit of the shape, which _misfit defines
_SIZE_LIMITS = 0.1, 0.25  # for the relative gap between the data's size and the runs' range
_WIDEST = 2.5  # a fit is at best ROUGH if the runs' high size is over this many times their low
_FEW_PEOPLE = 1  # a size may always be wrong by this many people
_FEWEST_FOR_A_SHAPE = 4  # with fewer data points, the shape is not graded
_COUNTING_NOISE = 0.25  # the variance of the square root of any count that is left to chance


class Grade(IntEnum):
    GOOD = 0
    ROUGH = 1
    BAD = 2


class TargetFit(NamedTuple):
    """How well the kept runs (those closest to the data) follow one line of [Data]."""

    target: Target
    size: float  # in the data: the sum of new cases, the last of a running total, or else the peak
    sizes: Range  # the likely range of `size` in the kept runs
    size_grade: Grade
    shape_grade: Grade
    times_as_far: float | None  # the data's distance from the runs' median, divided by a run's
    miss: tuple[int, int, bool] | None  # the rows furthest from the runs; see _worst_miss

    @property
    def grade(self) -> Grade:
        return max(self.size_grade, self.shape_grade)


def grade(results: FitResults, place: int) -> TargetFit:
    """Grade the fit to one line of [Data]. `place` is its index in results.targets."""
    target, figures = results.targets[place], results.figures(place)
    seen = np.array([point.value for point in target.points])
    size, sizes = float(_size(target, seen)), results.range_of(_size(target, figures))
    misfit, times_as_far = 0.0, None
    if len(seen) >= _FEWEST_FOR_A_SHAPE:
        misfit, times_as_far = _shape(results, target, seen, figures)
    low, _, high = results.band(place)
    shape_grade = _grade(misfit, _SHAPE_LIMITS)
    miss = _worst_miss(seen, low, high)
    return TargetFit(target, size, sizes, _size_grade(size, sizes), shape_grade, times_as_far, miss)


def _grade(value: float, limits: tuple[float, float]) -> Grade:
    return Grade(sum(value > limit for limit in limits))


def _size(target: Target, figures: np.ndarray) -> np.ndarray:
    """Return one figure for each row of `figures`: its sum, its last value or its peak.

    The sum is for new cases, the last value for a running total, and the peak for the rest.
    """
    if target.sort == "new":
        return figures.sum(axis=-1)
    return figures[..., -1] if is_a_running_total(target) else figures.max(axis=-1)


def _size_grade(size: float, sizes: Range) -> Grade:
    nearest = min(max(size, sizes.low), sizes.high)
    outside = max(abs(size - nearest) - _FEW_PEOPLE, 0) / max(size, nearest, 1)
    found = _grade(outside, _SIZE_LIMITS)
    # Small counts vary a lot by chance, so narrow the range by that much before judging its width.
    low, high = sizes.low + np.sqrt(sizes.low) + 1, sizes.high - np.sqrt(sizes.high)
    return max(found, Grade.ROUGH) if high > _WIDEST * low else found


def _shape(
    results: FitResults, target: Target, seen: np.ndarray, figures: np.ndarray
) -> tuple[float, float]:
    """Compare the shape of the data, `seen`, with that of the kept runs, `figures`.

    Return the misfit (see `_misfit`), and how many times as far the data are from the runs' median
    as a run usually is. A running total is also compared by its rises, and the worse result counts.
    """
    times = np.array([point.time for point in target.points])
    group_starts = np.searchsorted(times, [group.time for group in target.compared[:-1]]) + 1
    forms = [[np.add.reduceat(x, [0, *group_starts], axis=-1) for x in (seen, figures)]]
    if is_a_running_total(target):  # any two rising lines look alike, so compare their rises too
        gaps = np.diff(times)
        forms.append([np.abs(np.diff(x)) * np.median(gaps) / gaps for x in (seen, figures)])
    return max(_misfit(np.sqrt(data), np.sqrt(runs), results.weights) for data, runs in forms)


def _misfit(data: np.ndarray, runs: np.ndarray, weights: np.ndarray) -> tuple[float, float]:
    """Measure how far the data are from the median of the runs, in two ways.

    `data` and `runs` are square roots of counts. The first result, the misfit, is the part of the
    distance that chance does not explain. Chance explains up to the 95th percentile of the runs'
    own distances. The misfit is a share of the data's standard deviation, or of half their mean if
    that is larger, as it is for flat data.

    The second result is the data's distance divided by the usual distance of a run.
    """
    middle = percentiles(runs, weights)[1]
    of_the_data = np.mean((data - middle) ** 2)
    of_the_runs = np.mean((runs - middle) ** 2, axis=1)
    usual = max(of_the_runs @ weights, _COUNTING_NOISE)
    by_luck = max(percentiles(of_the_runs, weights)[2], usual)
    misfit = np.sqrt(max(of_the_data - by_luck, 0)) / max(data.std(), data.mean() / 2, 1)
    return float(misfit), float(np.sqrt(of_the_data / usual))


def _worst_miss(
    seen: np.ndarray, low: np.ndarray, high: np.ndarray
) -> tuple[int, int, bool] | None:
    """Find the consecutive rows of data that lie furthest outside the band from `low` to `high`.

    Return the first row, the last row and whether they are above the band. Return None if no rows
    are further outside than chance explains.
    """
    outside = np.sqrt(seen) - np.sqrt(np.clip(seen, low, high))
    worst, found = 2.0, None  # a smaller miss than this may be chance
    for side, group in itertools.groupby(range(len(seen)), lambda row: np.sign(outside[row])):
        rows = list(group)
        if (size := np.abs(outside[rows]).sum()) > worst:
            worst, found = size, (rows[0], rows[-1], bool(side > 0))
    return found
