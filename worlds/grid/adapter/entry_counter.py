"""Count how many times people have entered each state. Only a comparison with data needs it."""

from collections import Counter
from collections.abc import Iterable

from worlds.grid.adapter.model_info import Person


class EntryCounter:
    """Counts how many times people enter each state. Staying in a state is not counted again."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self._last: dict[int, tuple[Person, str]] = {}  # keeping the person stops reuse of the id

    def add(self, sightings: Iterable[tuple[Person, str]]) -> None:
        for person, state in sightings:
            last = self._last.get(id(person))
            if last is None or last[1] != state:
                self._last[id(person)] = person, state
                self.counts[state] += 1
