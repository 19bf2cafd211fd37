"""Make a forecast from the kept runs, to compare with the rows that the fit did not use."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from lab.fitting.results import FitResults, Forecast, Outlook, Peak, is_a_running_total
from lab.fitting.sampler import percentiles
from support.observations.series import Point
from worlds.observed import Target


class _Run(NamedTuple):
    """One kept run, from its first step to its last."""

    first_day: int
    seed: int
    counts: Mapping[str, Sequence[float]]
    reported: Mapping[str, float]
    is_cut_short: bool

    @property
    def last_time(self) -> int:
        return len(next(iter(self.counts.values()))) - 1 - self.first_day

    def figures(self, target: Target, points: Sequence[Point]) -> np.ndarray:
        """Return the run's figures at these points, as if every case were reported."""
        counts, day = self.counts[target.source], self.first_day
        return np.array([target.value(counts, day + p.time, day + p.since) for p in points], float)

    def reported_figures(self, target: Target, points: Sequence[Point]) -> np.ndarray:
        """Return the run's figures, counting only a random share of cases as reported."""
        figures, share = self.figures(target, points), self.reported[target.key]
        if share == 1:
            return figures
        return np.random.default_rng(self.seed).binomial(figures.round().astype(int), share)


def make(
    results: FitResults, targets: Sequence[Target], details: Sequence[Mapping[str, Any]]
) -> Forecast:
    """Build the forecast. `details` has the output of tasks.CarryOn for each kept run."""
    runs = [
        _Run(kept.first_day, kept.seed, each["counts"], each["reported"], each["is_cut_short"])
        for kept, each in zip(results.runs, details)
    ]
    horizon = max((p.time for target in targets for p in target.held_back), default=0)
    horizon = max(horizon, results.recipe.max_steps or 0)
    if horizon <= max(p.time for target in targets for p in target.points):
        horizon = int(results.range_of([run.last_time for run in runs]).high)
    # Nothing is known of a run after it was cut short, so the band ends there.
    horizon = min([horizon, *(run.last_time for run in runs if run.is_cut_short)])
    outlooks = [_outlook(results, target, runs, horizon) for target in targets]
    totals = [each["infections"] for each in details]
    infections = None if None in totals else results.range_of(totals)
    return Forecast(outlooks, infections, any(run.is_cut_short for run in runs))


def _outlook(results: FitResults, target: Target, runs: Sequence[_Run], horizon: int) -> Outlook:
    points, peak = list(target.held_back), None
    if target.sort != "final":
        last = target.all_points()[-1].time
        points = [point for point in points if point.time <= horizon]
        points += _times(last, horizon, target.usual_period())
        peak = _peak(results, target, runs)
    figures = np.array([run.reported_figures(target, points) for run in runs], float)
    band = percentiles(figures, results.weights) if points else np.empty((3, 0))
    seen = [point.value for point in points if not math.isnan(point.value)]
    if target.sort != "new" or not seen:
        return Outlook(target, points, band, peak)
    sums = results.range_of(figures[:, : len(seen)].sum(axis=1))
    return Outlook(target, points, band, peak, (sum(seen), sums))


def _times(after: int, until: int, gap: int) -> list[Point]:
    """Return a point with no value (NaN) every `gap` steps, after `after` and up to `until`."""
    return [Point(time, math.nan, time - gap) for time in range(after + gap, until + 1, gap)]


def _peak(results: FitResults, target: Target, runs: Sequence[_Run]) -> Peak:
    """Find the runs' peak and the data's, at the table's times and later ones at its usual gap."""
    gap, rows = target.usual_period(), list(target.all_points())
    tops = []
    for run in runs:
        points = rows + _times(rows[-1].time, run.last_time + gap, gap)
        figures = run.figures(target, points) * run.reported[target.key]
        own = [point._replace(value=figure) for point, figure in zip(points, figures)]
        tops.append(max(_comparable(target, own, gap), key=lambda point: point.value))
    heights, times = (results.range_of(each) for each in zip(*((p.value, p.time) for p in tops)))
    seen = _comparable(target, rows, gap)
    highest = max(seen, key=lambda point: point.value)
    return Peak(heights, times, highest if highest.value > seen[-1].value else None)


def _comparable(target: Target, points: list[Point], gap: int) -> list[Point]:
    """Turn a running total into changes, and scale each change or new count to `gap` steps."""
    if is_a_running_total(target) and len(points) > 1:
        points = [Point(b.time, abs(b.value - a.value), a.time) for a, b in pairwise(points)]
    elif target.sort != "new":
        return points
    return [p._replace(value=round(p.value * gap / (p.time - p.since))) for p in points]
