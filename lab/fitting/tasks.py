"""What a worker does for one run of a fit."""

import math
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from lab.fitting.early_stop import EarlyStop
from worlds import observed
from worlds.base import World
from worlds.observed import Tally, Target
from worlds.recipe import Recipe
from worlds.study import Trial

MOST_STEPS = 1000  # a run that never ends is stopped this many steps after the data end


@dataclass(frozen=True)
class Compare:
    """Run the model once, and measure its distance from the data."""

    targets: Sequence[Target]
    threshold: float  # no details are stored for a run that is further than this from the data

    def __call__(self, recipe: Recipe, number: int, seed: int) -> Trial:
        world = recipe.start(seed)
        trial = self._compare(world, number, seed)
        world.end_run()
        return trial

    def _compare(self, world: World, number: int, seed: int) -> Trial:
        tally = Tally(world, self.targets)
        world.add_listener(tally)
        last_row = max(tally.first_day or 0, 0) + tally.span
        early_stop = EarlyStop(tally, self.threshold)
        has_finals = len(tally.series()) < len(self.targets)
        if tally.first_day is not None and not has_finals:  # later steps cannot change the distance
            _run_until(world, last_row, early_stop.is_too_far)
            match = tally.match(observed.is_cut_short(world))
            if match and match.distance > self.threshold:
                return Trial(number, seed, {"distance": match.distance}, {})
        _run_until(world, last_row + MOST_STEPS, early_stop.is_too_far)
        if early_stop.is_too_far():
            return Trial(number, seed, {"distance": None}, {})
        match = tally.match(observed.is_cut_short(world))
        details: dict[str, object] = {}
        if match and match.distance <= self.threshold:
            details = {"first_day": match.first_day, "values": match.values}
            details |= {"infections": tally.infections, "warnings": dict(world.warnings())}
        return Trial(number, seed, {"distance": match.distance if match else None}, details)


@dataclass(frozen=True)
class CarryOn:
    """Run a kept run again to its own end, whatever --days says, and give all its counts."""

    targets: Sequence[Target]
    last_step: int  # the last that the data or --days need

    def __call__(self, recipe: Recipe, number: int, seed: int) -> Trial:
        world = replace(recipe, max_steps=None).start(seed)
        tally = Tally(world, self.targets)
        world.add_listener(tally)
        _run_until(world, self.last_step + MOST_STEPS)
        details: dict[str, object] = {"counts": tally.counts, "reported": tally.reported}
        details |= {"infections": tally.infections, "is_cut_short": observed.is_cut_short(world)}
        world.end_run()
        return Trial(number, seed, {}, details)


def count_r0(recipe: Recipe, number: int, seed: int) -> Trial:
    """Run the model until its first cases are over, and count whom they infected.

    R0 is for a population in which everyone can catch it. So the count is divided by the share
    who still could, on average over those steps.
    """
    world = recipe.start(seed)
    shares = []
    while (caused := world.infections_by_first_cases()) is None:
        if world.finished() or world.now == MOST_STEPS:
            break
        counts = [world.count_in_state(state) for state in world.states]
        shares.append(counts[0] / sum(counts))
        world.step()
    world.end_run()
    if caused is None or math.isnan(caused) or not any(shares):
        return Trial(number, seed, {"R0": None}, {})
    return Trial(number, seed, {"R0": caused / statistics.fmean(shares)}, {})


def _run_until(world: World, step: int, should_stop: Callable[[], bool] | None = None) -> None:
    while world.now < step and not world.is_settled() and not world.recipe.is_over(world):
        if should_stop and should_stop():
            return
        world.step()
