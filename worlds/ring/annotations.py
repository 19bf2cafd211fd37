"""What is drawn with the ring's picture: the days, where the vaccine was tested, and the circle."""

import math
from bisect import bisect_left
from collections.abc import Sequence

from worlds import colors
from worlds.display import Inset, Mark
from worlds.ring.outbreak import Outbreak

HELD = Mark("diamond", (), "#6A3D9A")
FAILED = Mark("triangle", (), colors.PINK)
_MOST_DOTS = 100  # of a larger city, the circle shows an even sample
_MOST_MARKS = 100  # of each sort; the latest are drawn

_Events = Sequence[tuple[int, int]]  # (day, place), in the order of days


def count_until(events: _Events, day: int) -> int:
    """Count the (day, place) events that had happened by the end of this day."""
    return bisect_left(events, (day + 1, 0))


def _latest(events: _Events, day: int) -> _Events:
    end = count_until(events, day)
    return events[max(end - _MOST_MARKS, 0) : end]


def day_labels(top: int, rows: int) -> list[Mark]:
    """The labels of the days, for a picture whose first row is the day `top`."""
    gap = next(gap for gap in (2, 5, 10, 20, 50) if rows <= 10 * gap)
    return [
        Mark("label", [(day - top, -0.5)], colors.FAINT_INK, text=f"day {day:,}")
        for day in range(top + -top % gap, top + rows, gap)
    ]


def vaccine_marks(outbreak: Outbreak, top: int, day: int, every: int) -> list[Mark]:
    """Where the vaccine held or failed, in a picture with a column for one person in `every`."""
    size = max(len(outbreak.codes) / every / 35, 0.9)
    return [
        mark._replace(
            points=[(when - top, at // every) for when, at in _latest(events, day) if when >= top],
            size=size,
        )
        for mark, events in [(FAILED, outbreak.failed), (HELD, outbreak.held)]
    ]


def circle(outbreak: Outbreak, day: int, palette: Sequence[str]) -> Inset:
    """A drawing of the ring on one day. The two sides of the picture meet at the bottom."""
    people = len(outbreak.codes)
    every = math.ceil(people / _MOST_DOTS)
    size = min(2.6 * every / people, 0.12)

    def point(place: float, radius: float = 0.41) -> tuple[float, float]:
        turn = 2 * math.pi * (place + 0.5) / people
        return 0.5 + radius * math.cos(turn), 0.5 - radius * math.sin(turn)

    marks = [Mark("line", [point(people * part / 60) for part in range(61)], colors.RULE)]
    for place in range(0, people, every):
        marks.append(Mark("dot", [point(place)], palette[outbreak.code_on(day, place)], size))
    for mark, events in [(FAILED, outbreak.failed), (HELD, outbreak.held)]:
        points = [point(place, 0.37 - size / 2) for _, place in _latest(events, day)]
        marks.append(mark._replace(points=points, size=0.07))
    title = f"The ring on day {day:,}"
    if every > 1:
        title += f", one person in {every:,}"
    return Inset(title, marks)
