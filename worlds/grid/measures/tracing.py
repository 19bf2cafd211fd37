"""Contact tracing: who has lately met someone whose symptoms have just begun."""

from collections import deque
from collections.abc import Iterator, Sequence

from worlds.grid.adapter.cell_tracker import CellTracker
from worlds.grid.adapter.contact_watcher import Meetings
from worlds.grid.adapter.model_info import ModelInfo, Person


class Tracer:
    """Keeps the meetings of the last few days. `today` always holds those of the latest day."""

    def __init__(self, info: ModelInfo, tracker: CellTracker, today: Meetings, days: int) -> None:
        self._tracker, self._today = tracker, today
        self._days: deque[list[Person]] = deque(maxlen=days)  # two people for each meeting
        self._new_cases: list[Person] = []
        self._has_own_hash = any(c.__hash__ is not object.__hash__ for c in info.classes)

    def end_day(self, changed: Sequence[Person]) -> None:
        """Keep the day's meetings, and note who among the `changed` now has symptoms."""
        self._days.append(self._today.people.copy())
        self._new_cases = [person for person in changed if person.state._name_ == "symptomatic"]

    def contacts(self, days: int) -> set[int]:
        """The id of everyone who met a new case in the last `days` days."""
        by_id = self._has_own_hash or self._tracker.has_own_equals  # otherwise this is quicker
        cases = set(map(id, self._new_cases) if by_id else self._new_cases)
        found: set[int] = set()
        if not cases:
            return found
        for people in list(self._days)[-days:]:
            keys = map(id, people) if by_id else people
            for place in places_of_ones(bytes(map(cases.__contains__, keys))):
                other = people[place - 1 if place % 2 else place + 1]
                if other is not people[place]:
                    found.add(id(other))
        return found


def places_of_ones(flags: bytes) -> Iterator[int]:
    """Yield the index of each 1. When they are few, searching is quicker than a loop over all."""
    place = -1
    while (place := flags.find(1, place + 1)) >= 0:
        yield place
