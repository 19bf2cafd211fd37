"""Track who lives in each cell, and in which state, by reading population.cells after each day."""

from array import array
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum
from itertools import chain, compress, count
from operator import is_not, ne
from typing import Any

from support.errors import InputError

Person = Any
_NOBODY = object()  # the state of an empty cell


@dataclass
class CellChanges:
    """The people and cells that have changed since the last CellTracker.update."""

    changed: list[Person] = field(default_factory=list)  # in another state, wherever they live
    arrived: list[Person] = field(default_factory=list)  # were in no cell
    left: list[Person] = field(default_factory=list)  # are in no cell
    places: list[int] = field(default_factory=list)  # the cells that hold someone else now


class CellTracker:
    """Finds what has changed in the cells. People may move or change without sending an event."""

    def __init__(self, cells: Any, states: Iterable[Enum], file: str) -> None:
        if not isinstance(cells, Sequence) and not hasattr(cells, "shape") or not len(cells):
            raise InputError(
                f"{file}: the Population has no cells yet. In its __init__, make self.cells a "
                "list of rows, each a list of people"
            )
        if not hasattr(cells[0], "__len__") or not len(cells[0]):
            raise InputError(f"{file}: each row of the Population's cells must be a list of people")
        self.file, self.nrows, self.ncols = file, len(cells), len(cells[0])
        self.names = [state.name for state in states]
        self.empty = len(self.names)  # the code of an empty cell
        self._code_of = {name: code for code, name in enumerate(self.names)}
        self._code_by_id = {id(state): code for code, state in enumerate(states)}  # quicker
        self.codes = bytearray([self.empty]) * (self.nrows * self.ncols)
        self.counts = [0] * self.empty + [len(self.codes)]
        self.people: list[list[Person]] = [[None] * self.ncols for _ in cells]
        self._states: list[list[Any]] = [[_NOBODY] * self.ncols for _ in cells]
        # For each cell that has had a new occupant: the days on which it did, and who left it.
        self._moves: dict[tuple[int, int], tuple[array[int], list[Person]]] = {}
        self._cells_held: Counter[int] | None = None  # by id; kept once anyone has moved
        self._ids: set[int] | None = None  # of everyone; kept only once `has` is asked
        self.has_own_equals = False  # does the model's == call two different people equal?

    def update(self, cells: Any, day: int) -> CellChanges:
        """Compare the cells with those of the last update, and return what has changed."""
        changes = CellChanges()
        replaced: dict[int, tuple[Person, Any]] = {}  # by id: who has lost a cell, and their state
        came: dict[int, Person] = {}  # by id: who has gained a cell
        is_plain = type(cells) is list and type(cells[0]) is list and not self.has_own_equals
        if not is_plain or cells != self.people:
            changes.places = list(self._find_moves(cells, day, replaced, came))
        changes.changed = self._find_new_states()
        if came or replaced:
            self._ids = None
            changes.changed = [person for person in changes.changed if id(person) not in came]
            self._sort_movers(changes, replaced, came)
        return changes

    def _find_new_states(self) -> list[Person]:
        """Update the codes and counts, and return the people whose state has changed."""
        try:
            states = [[person.state for person in people] for people in self.people]
        except AttributeError:
            states = list(map(self._states_with_gaps, self.people))
        changed, codes, counts, known = [], self.codes, self.counts, self._code_by_id
        for row in compress(count(), map(ne, self._states, states)):
            people, new, start = self.people[row], states[row], row * self.ncols
            for col in _differences(self._states[row], new):
                person = people[col]
                code = known.get(id(new[col])) or self._code(person)
                counts[codes[start + col]] -= 1
                counts[code] += 1
                codes[start + col] = code
                if person is not None:
                    changed.append(person)
        self._states = states
        return changed

    def _sort_movers(
        self, changes: CellChanges, replaced: dict[int, tuple[Person, Any]], came: dict[int, Person]
    ) -> None:
        """Tell apart those who have moved, those who have arrived and those who have left."""
        held = self._cells_held
        gained: Counter[int] = Counter()  # cells, by the id of the person
        if held is not None:
            gained.update(id(self.people[p // self.ncols][p % self.ncols]) for p in changes.places)
        for key, person in came.items():
            if key in replaced:
                if replaced.pop(key)[1] is not person.state:
                    changes.changed.append(person)
            elif held is not None and held[key] > gained[key]:  # they have another cell too
                changes.changed.append(person)
            else:
                changes.arrived.append(person)
                self.has_own_equals |= type(person).__eq__ is not object.__eq__
        for key, (person, _) in replaced.items():
            if not held or not held[key]:
                changes.left.append(person)

    def _find_moves(
        self, cells: Any, day: int, before: dict[int, tuple[Person, Any]], came: dict[int, Person]
    ) -> Iterator[int]:
        if list(map(len, cells)) != [self.ncols] * self.nrows:
            raise InputError(
                f"{self.file}: the Population's cells must stay {self.nrows} rows of {self.ncols}. "
                "For an empty cell, put None in it"
            )
        is_built = self.counts[-1] < len(self.codes)
        for row, (known, people) in enumerate(zip(self.people, cells)):
            for col in list(_differences(known, people)):
                if is_built:
                    self._count_cells(known[col], people[col])
                if known[col] is not None:
                    before[id(known[col])] = known[col], self._states[row][col]
                if people[col] is not None:
                    came[id(people[col])] = people[col]
                if day:
                    days, occupants = self._moves.setdefault((row, col), (array("i"), []))
                    days.append(day)
                    occupants.append(known[col])
                known[col] = people[col]
                yield row * self.ncols + col

    def _count_cells(self, old: Person, new: Person) -> None:
        """Count each person's cells, since a mistake in a model can put someone in several."""
        if self._cells_held is None:
            self._cells_held = Counter(map(id, chain.from_iterable(self.people)))
        self._cells_held[id(old)] -= 1
        self._cells_held[id(new)] += 1

    def _states_with_gaps(self, people: Sequence[Person]) -> list[Any]:
        for person in people:
            if person is not None and not hasattr(person, "state"):
                if any(cls.__name__ == "Individual" for cls in type(person).__mro__[1:]):
                    person.state  # noqa: B018  # this error has an explanation of its own
                raise InputError(
                    f"{self.file}: a cell holds a {type(person).__name__} with no state. Each "
                    "cell needs a person whose __init__ sets self.state = Health.vulnerable"
                )
        return [_NOBODY if person is None else person.state for person in people]

    def _code(self, person: Person) -> int:
        return self.empty if person is None else self._code_of[self.name_of(person, person.state)]

    def name_of(self, person: Person, state: Any) -> str:
        """The name of a state that this person is in, if it is one of the model's."""
        name = getattr(state, "_name_", None)
        if name not in self._code_of:
            raise InputError(
                f"class {type(person).__name__} has the state {state!r}, "
                "but a state must be a member of Health, or of an enum whose name ends in Health"
            )
        return name

    def states(self) -> list[list[Any]]:
        """A copy of each cell's state at the last update."""
        return [row[:] for row in self._states]

    def everyone(self) -> Iterator[Person]:
        """Yield the people who were on the grid at the last update, row by row."""
        return (person for row in self.people for person in row if person is not None)

    def has(self, person: Person) -> bool:
        """Was this person on the grid at the last update?"""
        if self._ids is None:
            self._ids = set(map(id, self.everyone()))
        return id(person) in self._ids

    def occupant(self, cell: tuple[int, int], day: int) -> tuple[Person, int]:
        """Return the person who lived in a cell on that day, and the day on which they came."""
        days, occupants = self._moves.get(cell, ((), []))
        place = bisect_right(days, day)
        person = occupants[place] if place < len(days) else self.people[cell[0]][cell[1]]
        return person, days[place - 1] if place else 0

    def occupants(self, day: int) -> list[list[Person]]:
        """Who lived in each cell on that day."""
        people = [list(row) for row in self.people]
        for row, col in self._moves:
            people[row][col] = self.occupant((row, col), day)[0]
        return people

    def follow(self, cell: tuple[int, int], since: int, day: int) -> tuple[int, int] | None:
        """Find where this cell's resident of day `since` lives on `day`, or None if they left.

        If the cell was empty on day `since`, return the cell itself.
        """
        person, _ = self.occupant(cell, since)
        if person is None or self.occupant(cell, day)[0] is person:
            return cell
        (found,) = self.where([person], day)
        return found if found and self.occupant(found, day)[0] is person else None

    def where(self, wanted: Sequence[Person], day: int) -> list[tuple[int, int] | None]:
        """Return each person's cell on that day, or their last cell if they had left the grid."""
        cells: dict[int, tuple[int, int] | None] = dict.fromkeys(map(id, wanted))
        last: dict[int, int] = {}
        for cell, (days, occupants) in self._moves.items():
            for left_on, person in zip(days, occupants):
                if id(person) in cells and last.get(id(person), 0) < left_on <= day:
                    cells[id(person)], last[id(person)] = cell, left_on
        for row, people in enumerate(self.occupants(day) if self._moves else self.people):
            for col in compress(count(), map(cells.__contains__, map(id, people))):
                cells[id(people[col])] = row, col
        return [cells[id(person)] for person in wanted]


def _differences(old: Sequence[Any], new: Sequence[Any]) -> Iterator[int]:
    return compress(count(), map(is_not, old, new))
