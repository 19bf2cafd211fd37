"""Detect that a run will end too far from the data to be kept, so that it can be stopped early.

The rows that a run has passed add their true part of the distance. The later rows add at least
(sqrt(the sum of the data) - sqrt(the sum of the run's figures)) ** 2. The world can put a limit on
the run's sum, since only so many people are left to fall ill.
"""

import math
from itertools import accumulate

from worlds.observed import Tally, Target


class EarlyStop:
    """Watches one run. It stops only a run whose whole distance would be over the threshold."""

    def __init__(self, tally: Tally, threshold: float) -> None:
        self._tally = tally
        self._limit = threshold**2 * (1 + 1e-9)  # with room for rounding
        self._is_off = math.isinf(threshold) or tally.world.most_still_to_come() is None
        # Every first day before this one is known to be too far from the data.
        self._first_day = tally.earliest_first_day() if tally.first_day is None else tally.first_day
        self._too_late: int | None = None  # this first day and all later ones are too far as well
        self._lead = 1 - min(target.points[0].since for target in tally.targets)
        self._sums_from = [  # of the data, from each point to the last
            list(accumulate(point.value for point in reversed(target.compared)))[::-1]
            for target in tally.targets
        ]

    def is_too_far(self) -> bool:
        """Is the run bound to end over the threshold, at every first day that it may have?"""
        if self._is_off:
            return False
        if self._tally.first_day is not None:
            return self._is_ruled_out(self._first_day)
        # From this first day on, every row is still to come, so one test does for them all.
        to_come = self._tally.world.now + self._lead
        if self._too_late is None:
            if not self._is_ruled_out(to_come):
                return False
            self._too_late = to_come
        while self._first_day < self._too_late and self._is_ruled_out(self._first_day):
            self._first_day += 1
        return self._first_day >= self._too_late

    def _is_ruled_out(self, first_day: int) -> bool:
        """Is the squared distance over the limit, even if the rest of the run fits perfectly?"""
        tally, total = self._tally, 0.0
        for target, sums in zip(tally.targets, self._sums_from):
            weight = 1 / len(tally.targets) / len(target.compared)
            for place, (time, seen, since) in enumerate(target.compared):
                ours = tally.value(target, first_day + time, first_day + since)
                is_to_come = target.sort == "final" or first_day + time > tally.world.now
                if is_to_come:
                    low, high = self._possible_sum(target, ours, len(sums) - place)
                    seen, ours = sums[place], min(max(sums[place], low), high)
                total += weight * (math.sqrt(ours) - math.sqrt(seen)) ** 2
                if total > self._limit:
                    return True
                if is_to_come:
                    break
        return False

    def _possible_sum(self, target: Target, so_far: float, points: int) -> tuple[float, float]:
        """Return the lowest and highest possible sum of the run's figures at the remaining points.

        `so_far` is the figure that the first of those points would have if nothing more happened.
        """
        world, share = self._tally.world, self._tally.reported[target.key]
        if not target.never_falls():
            return 0, world.most_steps_still_in(target.source) * share
        most = so_far + (world.most_still_to_come() or 0) * share
        return (so_far, most) if target.sort == "new" else (so_far * points, most * points)
