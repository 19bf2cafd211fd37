"""How far a fit can be trusted: whether it follows the data, and what the data cannot tell."""

import itertools
from typing import NamedTuple

import numpy as np

from lab.fitting import grading
from lab.fitting.grading import Grade, TargetFit
from lab.fitting.results import FitResults

_UNTOLD_FROM = 0.75  # of the width that the range would have with no data at all
_TRADE_FROM = 0.6  # a correlation
_EDGE, _EDGE_WEIGHT = 0.1, 0.35  # it presses on an end if this part of the range has this weight
_MANY_MORE = 1.5  # times as many cases in a whole run as in its rows
FEW_EFFECTIVE_RUNS = 15


class Trade(NamedTuple):
    first: int  # the places of two unknowns
    second: int
    correlation: float


class Diagnosis(NamedTuple):
    fits: list[TargetFit]
    untold: list[int]  # the places of the unknowns that the data cannot tell
    at_an_end: dict[int, bool]  # those that press on an end; is it the high one?
    trades: list[Trade]
    has_more_outside: TargetFit | None  # a count of cases, if the runs have many before or after it

    @property
    def grade(self) -> Grade:
        return max(fit.grade for fit in self.fits)


def diagnose(results: FitResults) -> Diagnosis:
    fits = [grading.grade(results, place) for place in range(len(results.targets))]
    places = range(len(results.unknowns))
    ends = {place: _pressed_end(results, place) for place in places}
    at_an_end = {place: end for place, end in ends.items() if end is not None}
    untold = [place for place in places if place not in at_an_end and _is_untold(results, place)]
    return Diagnosis(fits, untold, at_an_end, _trades(results), _more_outside(results, fits))


def _more_outside(results: FitResults, fits: list[TargetFit]) -> TargetFit | None:
    """Nothing tests the cases that a run has outside the rows. A forecast is meant to have them."""
    infections = results.infections_range()
    counts = [fit for fit in fits if fit.target.counts_every_infection()]
    names = [entry.key.lower() for entry in results.recipe.settings.entries()]
    has_shares = any(name.removeprefix("data.").startswith("reported") for name in names)
    if not infections or not counts or has_shares or results.forecast:
        return None
    largest = max(counts, key=lambda fit: fit.size)
    return largest if infections.high > _MANY_MORE * largest.sizes.high + 3 else None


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
