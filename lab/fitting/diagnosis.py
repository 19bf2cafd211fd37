"""Check a fit: whether it follows the data, and which settings the data leave undecided."""

import itertools
from typing import NamedTuple

import numpy as np

from lab.fitting import grading
from lab.fitting.grading import Grade, TargetFit
from lab.fitting.results import FitResults

_UNTOLD_FROM = 0.75  # a setting is undecided if the data leave this share of its range, or more
_TRADE_FROM = 0.6  # two settings are reported as linked if their correlation is at least this
# A setting is at an end of its range if the runs within _EDGE of that end have over _EDGE_WEIGHT.
_EDGE, _EDGE_WEIGHT = 0.1, 0.35
_MANY_MORE = 1.5  # warn if whole runs have this many times the cases that the data's dates cover
FEW_EFFECTIVE_RUNS = 15


class Trade(NamedTuple):
    first: int  # the indexes of two unknowns whose values are correlated
    second: int
    correlation: float


class Diagnosis(NamedTuple):
    fits: list[TargetFit]
    untold: list[int]  # the indexes of the unknowns that the data leave undecided
    at_an_end: dict[int, bool]  # unknowns that are near an end of their range; True if the high end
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
    """Return the largest count of cases, if the runs have many more cases outside its rows.

    No data test those cases. A forecast is meant to have them, so with one this returns None.
    """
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
    """Return True if the kept runs gather at the range's high end, False if the low, else None."""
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
