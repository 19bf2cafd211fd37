"""What is drawn over the timeline: meetings, symptoms, warnings, and who infected whom."""

from collections.abc import Iterator

from worlds import colors
from worlds.display import Mark
from worlds.friends.reading import Scenario
from worlds.friends.rules import Friend, FriendGroup

_PURPLE = "#6A3D9A"
_MEETING = Mark("dot", (), "#7B8694", 0.4)
_PASSED_ON = Mark("arrow", (), _PURPLE)
_FROM_OUTSIDE = Mark("dot", (), _PURPLE, 0.9)
_REPORTED = Mark("diamond", (), colors.BLUE, 1.1)
_NOT_REPORTED = Mark("ring", (), colors.BLUE, 0.75)
_WARNED = Mark("triangle", (), colors.BLUE, 1.1)

_MOST_CELLS = 4000  # in a larger picture, the meetings would hide the colors
_MOST_NAMED_ROWS = 10
_LETTERS_ACROSS = 90  # about this many fit in the width of the picture


def names(scenario: Scenario) -> dict[str, Mark]:
    """Return each sort of mark by its name in the legend."""
    meetings = {"at a meeting or event": _MEETING} if _shows_meetings(scenario) else {}
    return meetings | {
        "who infected whom": _PASSED_ON,
        "caught from outside": _FROM_OUTSIDE,
        "symptoms, reported": _REPORTED,
        "symptoms, not reported": _NOT_REPORTED,
        "gets a warning": _WARNED,
    }


def marks(scenario: Scenario, group: FriendGroup, today: int) -> list[Mark]:
    """The marks for all that has happened by the evening of `today`."""
    rows = {person: row for row, person in enumerate(group.people)}
    held = list(_held(group, rows, today)) if _shows_meetings(scenario) else []
    found = [mark for _, x, present in held for mark in _meeting(x, present)]
    places = {(name, round(x)): x for name, x, _ in held}
    for person, row in rows.items():
        if person.source and person.infected_on <= today:
            x = places.get((person.cause or "", int(person.infected_on)), person.infected_on)
            found.append(_PASSED_ON._replace(points=[(rows[person.source], x), (row, x)]))
    # Columns get thinner as the days get more, but these marks must stay large enough to see.
    scale = max(scenario.days / 50 / max(len(rows) / 12, 1), 1)
    found += [
        mark._replace(points=[(row + shift, day)], size=mark.size * scale)
        for person, row in rows.items()
        for mark, shift, day in _moments(person)
        if day <= today
    ]
    if len(rows) <= _MOST_NAMED_ROWS:
        found += _labels(held, scenario.days)
    return found


def _shows_meetings(scenario: Scenario) -> bool:
    return scenario.days <= 200 and scenario.days * len(scenario.people) <= _MOST_CELLS


# A meeting or event that took place: its name, its place along the days, and its people's rows.
_Held = tuple[str, float, list[int]]


def _held(group: FriendGroup, rows: dict[Friend, int], today: int) -> Iterator[_Held]:
    """The meetings and events that took place. Those of one day stand side by side."""
    for day in range(today + 1):
        held = []
        for occasion, invited in group.calendar.get(day, ()):
            present = [rows[person] for person in invited if day < person.away_from]
            if len(present) >= (2 if occasion.is_meeting else 1):
                held.append((occasion.name, present))
        for place, (name, present) in enumerate(held):
            yield name, day - 0.5 + (place + 0.5) / len(held), present


def _meeting(x: float, present: list[int]) -> Iterator[Mark]:
    """A dot for each person, and a thin line that joins them."""
    top, bottom = min(present), max(present)
    left, right = x - 0.02, x + 0.02
    if top < bottom:
        yield Mark(
            "area", [(top, left), (top, right), (bottom, right), (bottom, left)], _MEETING.color
        )
    yield _MEETING._replace(points=[(row, x) for row in present])


def _moments(person: Friend) -> Iterator[tuple[Mark, float, float]]:
    """Yield (mark, offset down the row, day) for a person's infection, symptoms and warning."""
    if not person.source:
        yield _FROM_OUTSIDE, 0, person.infected_on
    if person.has_symptoms and not person.trustworthy:  # a ring is hard to see on a color
        yield Mark("dot", (), colors.PAPER, 1.0), 0.3, person.onset
    if person.has_symptoms:
        yield _REPORTED if person.trustworthy else _NOT_REPORTED, 0.3, person.onset
    if person.warned_on < person.reports_on:
        yield _WARNED, 0.14, person.warned_on


def _labels(held: list[_Held], days: int) -> Iterator[Mark]:
    """A label for each meeting or event, on the first of its days that has room for one."""
    named: set[str] = set()
    free_from: dict[int, float] = {}
    for name, x, present in held:
        text = name[:20]
        row = min(present)
        half = (len(text) + 1) / 2 * days / _LETTERS_ACROSS
        x = min(max(x, half - 0.5), days - 0.5 - half)
        if name not in named and x - half >= free_from.get(row, -1):
            named.add(name)
            free_from[row] = x + half
            yield Mark("sign", [(row - 0.25, x)], colors.INK, text=text)
