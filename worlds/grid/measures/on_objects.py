"""Carry out measures on a student's people, by setting their attributes from outside.

To keep this cheap, who is under a measure is a mask, with a byte for each cell. Only the people
whose byte has changed are touched.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, compress, count
from typing import Any

from support.configuration.ini import fold
from support.errors import InputError
from worlds.grid.measures.reading import VACCINATED, Change, Measure
from worlds.grid.measures.schedule import own_luck

Person = Any


class _Reach:
    """Whom one measure can reach."""

    def __init__(self, measure: Measure, seed: int, states: Sequence[str], size: int) -> None:
        self.measure, self.luck = measure, own_luck(seed, measure)
        wanted = measure.states or [name for name in states if name != "dead"]
        self.in_state = bytes(name in wanted for name in states).ljust(256, b"\0")
        self.willing: dict[int, Person] = {}  # by id; the others are in `unwilling`
        self.unwilling: dict[int, Person] = {}
        self.takes_part = bytearray()  # by cell; filled in when the measure first starts
        self.first = bytearray(size)  # by cell: is their kind in First?
        self.unvaccinated = bytearray(size)
        self.dosed_on: dict[int, int] = {}
        self.traced_until: dict[int, int] = {}
        self.traced = bytearray(size)
        self.releases: deque[tuple[int, set[int]]] = deque()  # each day, and who may be free then
        self.mask = 0  # the cells that it applies to today, as one long number


class OnObjects:
    """`grid` is the adapter, which has the census of the cells and the model's shape."""

    def __init__(self, grid: Any, measures: Sequence[Measure]) -> None:
        self._grid, self._census = grid, grid.census
        self._size = len(grid.census.codes)
        self._reaches = [
            _Reach(m, grid.random_seed, grid.census.names, self._size) for m in measures
        ]
        # For each person and attribute that we have set: their own value, and ours.
        self._set: dict[int, dict[str, tuple[float, float]]] = {}
        self._people: list[Person] = []  # by cell
        self._places: dict[int, int] = {}  # by id; kept only for tracing
        self._moved: set[int] = set()
        self._sickened: list[Person] = []  # their symptoms began in the latest step
        self._attributes: dict[tuple[type, str], str] = {}
        longest = max((m.trace_days for m in measures if m.is_for_contacts), default=0)
        self._met: deque[list[Person]] = deque(maxlen=longest)  # by day: two for each meeting
        self._meetings = grid.keep_meetings() if longest else None
        self._has_own_hash = any(k.__hash__ is not object.__hash__ for k in grid.shape.classes)
        keys = {change.key for measure in measures for change in measure.changes}
        self._model_sets_them = grid.shape.sets_later(keys)

    def check(self) -> Iterator[str]:
        """Warnings about settings that cannot act. Refuses one that nobody has."""
        shape = self._grid.shape
        kinds = {(shape.kind_of(p), type(p)): p for p in self._grid.people()}
        for reach in self._reaches:
            measure = reach.measure
            theirs = {
                k: p for k, p in kinds.items() if fold(k[0]) in (measure.kinds or [fold(k[0])])
            }
            for change in measure.changes if theirs else ():
                start = f"{change.entry.where}: [{measure.name}] {change.key}"
                names = {kind: self._name_in(person, change) for kind, person in theirs.items()}
                if not any(names.values()):
                    raise InputError(
                        f"{start} cannot be changed, because these people do not keep it. "
                        f"In their __init__, write self.{change.key} = ..., and then use that"
                    )
                if idle := sorted(
                    k for (k, cls), n in names.items() if n and not shape.uses_daily(cls, n)
                ):
                    yield change.warning_for(measure, idle)

    def hear(self, news: Any) -> None:
        """Take in what the evening's census found."""
        self._moved.update(news.places)
        for person in news.left:
            self._give(person, [])
        if self._meetings is not None:
            self._met.append(self._meetings.people.copy())
            self._sickened = [p for p in news.changed if p.state._name_ == "symptomatic"]

    def act(self, in_force: Sequence[Measure], day: int) -> dict[str, int]:
        """Before the day's step. Gives the number of people that each measure applied to."""
        touched = self._follow_moves()
        applied, changed, names = {}, 0, {measure.name for measure in in_force}
        for reach in self._reaches:
            measure, before = reach.measure, reach.mask
            reach.mask = self._mask(reach, day) if measure.name in names else 0
            if measure.name in names:
                is_vaccine = measure.doses is not None
                applied[measure.name] = (
                    self._vaccinate(reach, day) if is_vaccine else reach.mask.bit_count()
                )
            if measure.changes:
                changed |= before ^ reach.mask | reach.mask * self._model_sets_them
        if changed or touched:
            masks = [
                (r.measure, self._bytes(r.mask))
                for r in self._reaches
                if r.mask and r.measure.changes
            ]
            for place in touched.union(_few_ones(self._bytes(changed))):
                if self._people[place] is not None:
                    self._give(self._people[place], [m for m, mask in masks if mask[place]])
        return applied

    def _follow_moves(self) -> set[int]:
        moved, self._moved = self._moved, set()
        if not self._people:
            self._people, moved = list(chain.from_iterable(self._census.people)), set()
            if self._meetings is not None:
                self._places = {id(person): place for place, person in enumerate(self._people)}
        for place in sorted(moved):
            row, col = divmod(place, self._census.ncols)
            self._people[place] = person = self._census.people[row][col]
            if self._meetings is not None:
                self._places[id(person)] = place
            for reach in self._reaches:
                if reach.takes_part:
                    self._ask(reach, [place])
        return moved

    def _ask(self, reach: _Reach, places: Iterable[int]) -> None:
        """Note whether the people in these cells take part. Each is asked once in their life."""
        measure, kind_of, folded = reach.measure, self._grid.shape.kind_of, cache(fold)
        for place in places:
            person = self._people[place]
            key, kind = id(person), folded(kind_of(person))
            if key not in reach.willing and key not in reach.unwilling:
                agrees = person is not None and reach.luck.random() < measure.share
                (reach.willing if agrees else reach.unwilling)[key] = person
            reach.takes_part[place] = key in reach.willing and (
                not measure.kinds or kind in measure.kinds
            )
            reach.first[place] = kind in measure.first
            reach.unvaccinated[place] = key not in reach.dosed_on
            reach.traced[place] = reach.traced_until.get(key, 0) > self._grid.now

    def _mask(self, reach: _Reach, day: int) -> int:
        if not reach.takes_part:
            reach.takes_part = bytearray(self._size)
            self._ask(reach, range(self._size))
        mask = _number(reach.takes_part) & _number(self._census.codes.translate(reach.in_state))
        return mask & self._contacts(reach, day) if reach.measure.is_for_contacts else mask

    def _contacts(self, reach: _Reach, day: int) -> int:
        measure, until, found = reach.measure, reach.traced_until, set[int]()
        by_id = self._census.has_own_equals or self._has_own_hash  # otherwise this is quicker
        cases = set(map(id, self._sickened) if by_id else self._sickened)
        for people in list(self._met)[-measure.trace_days :] if cases else ():
            keys = map(id, people) if by_id else people
            for place in _few_ones(bytes(map(cases.__contains__, keys))):
                if (other := people[place ^ 1]) is not people[place]:
                    found.add(id(other))
        found &= reach.willing.keys()
        until.update(dict.fromkeys(found, day + measure.quarantine_days))
        reach.releases.append((day + measure.quarantine_days, found))
        changed = set(found)
        while reach.releases[0][0] <= day:
            changed |= reach.releases.popleft()[1]
        for key in changed:
            if id(self._people[place := self._places.get(key, 0)]) == key:
                reach.traced[place] = until[key] > day
        return _number(reach.traced)

    def _vaccinate(self, reach: _Reach, day: int) -> int:
        """Gives the number of doses."""
        names, left = self._census.names, reach.measure.doses or 0
        vulnerable = bytes(name == "vulnerable" for name in names).ljust(256, b"\0")
        waiting = (
            reach.mask
            & _number(reach.unvaccinated)
            & _number(self._census.codes.translate(vulnerable))
        )
        state = next(state for state in self._grid.states if state.name == VACCINATED)
        for group in (waiting & _number(reach.first), waiting & ~_number(reach.first)):
            places = list(self._cells_of(group)) if left else []
            # An earlier vaccine in the list may have reached them this very morning.
            for place in reach.luck.sample(places, min(left + self._given_today, len(places))):
                person = self._people[place]
                if left and person.state.name == "vulnerable":
                    left, reach.unvaccinated[place], reach.dosed_on[id(person)] = (
                        left - 1,
                        False,
                        day,
                    )
                    if reach.luck.random() < reach.measure.p_protect:
                        self._grid.shape.put_in_state(person, state)
        return (reach.measure.doses or 0) - left

    @property
    def _given_today(self) -> int:
        vaccines = [
            reach.measure.doses for reach in self._reaches if reach.measure.doses and reach.mask
        ]
        return sum(vaccines) if len(vaccines) > 1 else 0

    def _give(self, person: Person, measures: Sequence[Measure]) -> None:
        """Set their settings to their own values, as these measures change them."""
        key = id(person)
        settings: dict[str, tuple[float, float]] = {}
        if key in self._set:
            for name, own in self.own_values(person).items():
                setattr(person, name, own)
            del self._set[key]
        for measure in measures:
            for change in measure.changes:
                if name := self._attributes.get((type(person), change.key)) or self._name_in(
                    person, change
                ):
                    value = getattr(person, name)
                    setattr(person, name, ours := change.applied_to(value))
                    settings[name] = settings[name][0] if name in settings else value, ours
        if settings:
            self._set[key] = settings

    def own_values(self, person: Person) -> dict[str, float]:
        """What comes back when no measure applies. A value that the model has set since counts."""
        own = {}
        for name, (theirs, ours) in self._set.get(id(person), {}).items():
            now = getattr(person, name)
            own[name] = theirs if now is ours else now
        return own

    def _name_in(self, person: Person, change: Change) -> str:
        cls, key = type(person), change.key
        if (cls, key) not in self._attributes:
            self._attributes[cls, key] = self._grid.shape.attribute_for(person, key)
        return self._attributes[cls, key]

    def under(self, person: Person) -> list[Measure]:
        """The measures that changed their settings in the latest step."""
        place = next(compress(count(), map(id(person).__eq__, map(id, self._people))), self._size)
        return [r.measure for r in self._reaches if r.mask >> 8 * place & 1 and r.measure.changes]

    def takes_part(self, person: Person) -> list[Measure]:
        kind = fold(self._grid.shape.kind_of(person))
        return [
            r.measure
            for r in self._reaches
            if id(person) in r.willing and kind in (r.measure.kinds or [kind])
        ]

    def dose_days(self, person: Person) -> list[int]:
        return [r.dosed_on[id(person)] for r in self._reaches if id(person) in r.dosed_on]

    def _bytes(self, mask: int) -> bytes:
        return mask.to_bytes(self._size, "little")

    def _cells_of(self, mask: int) -> Iterator[int]:
        return compress(count(), self._bytes(mask)) if mask else iter(())


def _few_ones(flags: bytes) -> Iterator[int]:
    """The place of each 1. When they are few, searching is quicker than a loop over all."""
    place = -1
    while (place := flags.find(1, place + 1)) >= 0:
        yield place


def _number(cells: bytes | bytearray) -> int:
    """Python combines long numbers far faster than it loops over cells."""
    return int.from_bytes(cells, "little")
