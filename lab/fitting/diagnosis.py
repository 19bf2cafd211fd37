"""How far a fit can be trusted: whether it follows the data, and what the data cannot tell."""

import itertools
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from lab.fitting.results import FitResults
from worlds.observed import Target

# A misfit is the distance of the band's middle from the data, as a share of a flat line's distance.
_ROUGH_FROM, _BAD_FROM = 0.36, 0.5
_COUNTING_NOISE = 0.25  # the variance of the square root of any count that is left to chance
_NEAR_A_FINAL = 0.15  # a figure for the end may be missed by this share
_UNTOLD_FROM = 0.75  # of the width that the range would have with no data at all
_TRADE_FROM = 0.6  # a correlation
_EDGE, _EDGE_WEIGHT = 0.1, 0.35  # it presses on an end if this part of the range has this weight
FEW_EFFECTIVE_RUNS = 15


class Grade(IntEnum):
    GOOD = 0
    ROUGH = 1
    BAD = 2


class TargetFit(NamedTuple):
    """How well the kept runs follow one line of [Data]."""

    target: Target
    grade: Grade
    people_off: float  # the root mean square difference of the band's middle from the data
    miss: tuple[int, int, bool] | None  # the worst rows outside the band; are the data above it?


class Trade(NamedTuple):
    first: int  # the places of two unknowns
    second: int
    correlation: float


class Diagnosis(NamedTuple):
    fits: list[TargetFit]
    untold: list[int]  # the places of the unknowns that the data cannot tell
    at_an_end: dict[int, bool]  # those that press on an end; is it the high one?
    trades: list[Trade]

    @property
    def grade(self) -> Grade:
        return max(fit.grade for fit in self.fits)


def diagnose(results: FitResults) -> Diagnosis:
    fits = [_fit_of(target, results.band(place)) for place, target in enumerate(results.targets)]
    places = range(len(results.unknowns))
    ends = {place: _pressed_end(results, place) for place in places}
    at_an_end = {place: end for place, end in ends.items() if end is not None}
    untold = [place for place in places if place not in at_an_end and _is_untold(results, place)]
    return Diagnosis(fits, untold, at_an_end, _trades(results))


def _fit_of(target: Target, band: np.ndarray) -> TargetFit:
    seen = np.array([point.value for point in target.points])
    low, middle, high = band
    people_off = float(np.sqrt(np.mean((middle - seen) ** 2)))
    if len(seen) < 4:  # too few to have a shape
        allowed = _NEAR_A_FINAL * seen + 2 * np.sqrt(seen) + 1
        worst = (np.abs(middle - seen) / allowed).max()
        grade = Grade.GOOD if worst <= 1 else Grade.ROUGH if worst <= 1.5 else Grade.BAD
    else:
        misfit = _misfit(seen, middle)
        if _is_a_running_total(target, seen):  # any two rising lines look alike
            times = np.diff([point.time for point in target.points])
            rises = (np.abs(np.diff(each)) * np.median(times) / times for each in (seen, middle))
            misfit = max(misfit, _misfit(*rises))
        grade = Grade(int(misfit > _ROUGH_FROM) + int(misfit > _BAD_FROM))
    return TargetFit(target, grade, people_off, _worst_miss(seen, low, high))


def _is_a_running_total(target: Target, seen: np.ndarray) -> bool:
    changes = np.diff(seen)
    never_turns = bool((changes >= 0).all() or (changes <= 0).all())
    return target.sort == "total" or (target.sort == "now" and never_turns)


def _misfit(seen: np.ndarray, middle: np.ndarray) -> float:
    """The distance beyond what chance explains, as a share of the data's own spread.

    Data that are nearly flat have no spread, so a part of their level stands in for it.
    """
    roots = np.sqrt(seen)
    excess = max(np.mean((np.sqrt(middle) - roots) ** 2) - 2 * _COUNTING_NOISE, 0)
    return float(np.sqrt(excess) / max(roots.std(), roots.mean() / 2, 1))


def _worst_miss(
    seen: np.ndarray, low: np.ndarray, high: np.ndarray
) -> tuple[int, int, bool] | None:
    """The first and last of the rows, one after another, that lie furthest outside the band."""
    outside = np.sqrt(seen) - np.sqrt(np.clip(seen, low, high))
    worst, found = 2.0, None  # a smaller miss than this may be chance
    for side, group in itertools.groupby(range(len(seen)), lambda row: np.sign(outside[row])):
        rows = list(group)
        if (size := np.abs(outside[rows]).sum()) > worst:
            worst, found = size, (rows[0], rows[-1], bool(side > 0))
    return found


def _is_untold(results: FitResults, place: int) -> bool:
    unknown, likely = results.unknowns[place], results.setting_range(place)
    if unknown.is_whole and (likely.low, likely.high) == (unknown.low, unknown.high):
        return True
    positions = results.range_of(results.positions[:, place])
    return positions.high - positions.low >= _UNTOLD_FROM * 0.9


def _pressed_end(results: FitResults, place: int) -> bool | None:
    """True for the high end and False for the low one, if the kept runs crowd there."""
    unknown, positions = results.unknowns[place], results.positions[:, place]
    edge, needed = _EDGE, _EDGE_WEIGHT
    if unknown.is_whole:
        edge = max(1 / (unknown.high - unknown.low + 1), _EDGE)
        needed = min(_EDGE_WEIGHT * edge / _EDGE, (1 + edge) / 2 + 0.1)
    elif (likely := results.range_of(positions)).high - likely.low < 3 * _EDGE:
        edge = (likely.high - likely.low) / 3  # a narrow peak may be near an end, and clear of it
    for is_high, near in ((False, positions < edge), (True, positions > 1 - edge)):
        if results.weights[near].sum() > needed:
            return is_high
    return None


def _trades(results: FitResults) -> list[Trade]:
    values = np.array([run.values for run in results.runs], float)
    found = []
    for first, second in itertools.combinations(range(values.shape[1]), 2):
        if np.ptp(values[:, first]) and np.ptp(values[:, second]):
            (a, both), (_, b) = np.cov(values[:, [first, second]].T, aweights=results.weights)
            if abs(correlation := both / np.sqrt(a * b)) >= _TRADE_FROM:
                found.append(Trade(first, second, float(correlation)))
    return found
