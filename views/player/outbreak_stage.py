"""How far an outbreak has come: whether it is growing, and whether it is too late to act."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate

from views.drawing.dashboard import Dashboard

PERIOD = 10  # steps
TREND_STEPS = 5  # a trend compares this many steps with as many before them
_YOUNG = 0.05  # an outbreak is young until this share of its infections have happened
_LITTLE = 0.25  # a what-if needs at least this share of the infections still to come


def new_infections(dashboard: Dashboard) -> list[float]:
    """Return each step's new infections, or the rise in cases if the model cannot count them."""
    if dashboard.record.at(-1)["new_infections"] is not None:
        return dashboard.record.column("new_infections")
    cases = dashboard.charts[0].first_curve()
    return [max(after - before, 0) for before, after in zip([0, *cases], cases)]


def trend(dashboard: Dashboard, step: int) -> int:
    """Return 1 if new infections are rising at this step, -1 if they are falling, and else 0.

    A change that is smaller than the usual size of chance is no trend. Nor is a rise while the
    number who are ill is falling.
    """
    counts = new_infections(dashboard)[1 : step + 1]  # step 0 has only the first cases
    earlier = sum(counts[-2 * TREND_STEPS : -TREND_STEPS])
    later = sum(counts[-TREND_STEPS:])
    if len(counts) < 2 * TREND_STEPS or abs(later - earlier) <= math.sqrt(later + earlier):
        return 0
    if later < earlier:
        return -1
    ill = _ill(dashboard)
    return 1 if ill[step] >= ill[step - TREND_STEPS] else 0


def _ill(dashboard: Dashboard) -> list[float]:
    """Return the counts that the world's peak is taken from, or else the chart's first curve."""
    peak = dashboard.world.gains().get("peak")
    return dashboard.record.column(peak[0]) if peak else dashboard.charts[0].first_curve()


def step_for_a_what_if(dashboard: Dashboard, steps_of_moves: Iterable[int]) -> int:
    """Choose a step of a finished run that is early enough for a what-if to matter.

    The step of an earlier move is preferred, so that a new move replaces it.
    """
    counts = new_infections(dashboard)
    enough = _LITTLE * sum(counts[1:])
    in_time = [at for at in steps_of_moves if at >= 0 and sum(counts[at + 1 :]) >= enough > 0]
    return max(in_time) if in_time else _young_step(counts)


def is_too_late(dashboard: Dashboard, step: int) -> bool:
    """Has the run ended, with infections before this step but none after it?"""
    world, counts = dashboard.world, new_infections(dashboard)
    return world.recipe.is_over(world) and any(counts[1 : step + 1]) and not any(counts[step + 1 :])


def _young_step(counts: Sequence[float]) -> int:
    """Return the last step by which at most 5% of the infections after step 0 had happened."""
    few = _YOUNG * sum(counts[1:])
    return sum(total <= few for total in accumulate(counts[1:])) if few else 0
