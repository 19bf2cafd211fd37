"""Judge a forecast by the held-back rows, which are the rows of data that the fit did not use.

A forecast has held only if it was right about each series: its rows, their sum, and any peak after
the fitted rows. A row that any forecast would get right, such as a 0 after the end, is not counted.
"""

import math
from itertools import pairwise
from typing import NamedTuple

from lab.fitting.results import Forecast, Outlook, Range, is_a_running_total
from worlds.observed import Target

_ENOUGH_INSIDE = 0.75  # of the rows that count; they are not independent, so 0.9 is too strict
_QUIET = 0.05  # a series is quiet while it is at most this share of its peak


class Rows(NamedTuple):
    """How many held-back rows of one series are inside, above and below the forecast's band."""

    key: str
    inside: int
    above: int
    below: int
    too_easy: int  # rows inside the band that any forecast would get right; not counted

    @property
    def counted(self) -> int:
        return self.inside + self.above + self.below

    @property
    def has_missed(self) -> bool:
        return self.inside < _ENOUGH_INSIDE * self.counted


class Figure(NamedTuple):
    """A figure of the held-back data, with the range that the forecast gave for it."""

    sort: str  # "end", "sum", "peak" or "time of peak"
    target: Target
    seen: float
    likely: Range


class Verdict(NamedTuple):
    rows: list[Rows]
    misses: list[Figure]  # those that are outside their likely range

    @property
    def has_held(self) -> bool | None:
        """Was the forecast right? The answer is None if no data have tested it."""
        if self.misses or any(each.has_missed for each in self.rows):
            return False
        return True if any(each.counted for each in self.rows) else None


def judge(forecast: Forecast) -> Verdict:
    figures = [figure for outlook in forecast.outlooks for figure in _figures(outlook)]
    misses = [each for each in figures if not each.likely.low <= each.seen <= each.likely.high]
    return Verdict(list(map(_rows, forecast.outlooks)), misses)


def _rows(outlook: Outlook) -> Rows:
    sides = outlook.sides()
    times = [point.time for point in outlook.points if not math.isnan(point.value)]
    first, last = _active_times(outlook.target)
    too_easy = sum(not side and not first <= time <= last for side, time in zip(sides, times))
    inside = sides.count(0) - too_easy
    return Rows(outlook.target.key, inside, sides.count(1), sides.count(-1), too_easy)


def _active_times(target: Target) -> tuple[float, float]:
    """Return the first and last time at which the data, or a total's changes, are not near 0."""
    if target.sort == "final":
        return -math.inf, math.inf
    points = target.all_points()
    levels = {point.time: point.value for point in points}
    if is_a_running_total(target):
        levels = {after.time: abs(after.value - before.value) for before, after in pairwise(points)}
    quiet_level = _QUIET * max(levels.values(), default=0)
    active = [time for time, level in levels.items() if level > quiet_level]
    return min(active, default=math.inf), max(active, default=-math.inf)


def _figures(outlook: Outlook) -> list[Figure]:
    """Return the end value, the sum and the peak of a series, where the data have them."""
    target, peak = outlook.target, outlook.peak
    figures = []
    if target.sort == "final":
        figures.append(Figure("end", target, outlook.points[0].value, Range(*outlook.band[:, 0])))
    if outlook.later_sum:
        figures.append(Figure("sum", target, *outlook.later_sum))
    if peak and peak.seen and peak.seen.time > target.points[-1].time:
        figures.append(Figure("peak", target, peak.seen.value, peak.height))
        figures.append(Figure("time of peak", target, peak.seen.time, peak.time))
    return figures
