"""Find the attributes that a student has given to people, by looking at the people.

An own attribute is a public attribute or property that our people do not have. Its values are
numbers, text, True or False, members of an enum, or None. Color by, cards and measures ask here.
"""

import inspect
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from enum import Enum
from functools import cached_property, reduce
from itertools import compress, count, repeat
from numbers import Number
from operator import attrgetter, iadd
from types import SimpleNamespace
from typing import Any, Protocol

from support.configuration import grid_keys
from support.errors import InputError, did_you_mean
from support.students import random_state
from support.students.random_state import RandomState
from support.terminal.text_table import Table
from worlds.attributes import NOBODY, Cell, EnumMember, Nobody, Value
from worlds.grid.adapter.cell_tracker import CellTracker
from worlds.grid.adapter.illness_log import IllnessLog
from worlds.grid.adapter.model_context import ModelContext
from worlds.grid.adapter.model_info import ModelInfo, Person

KIND, INFECTED_ON = "kind", "infected_on"  # these are known for every model
_OURS = {KIND, INFECTED_ON, "region", "row", "col", "state", "next_state", "infected_by"}
_OURS |= {"neighbors", "prior_visit", *grid_keys.PERSONAL}
_PLAIN_TYPES = {int, float, bool, str, type(None), Nobody}
_SAMPLE = 40  # people, on whom a property is tried first
_SLOW_SECONDS = 20e-6  # for one person
_NO_ILLNESS: Any = SimpleNamespace(day=None)
_NO_VALUE = object()  # stands for a list, say, or another person


class RunParts(Protocol):
    """The parts of an ObjectGrid that attributes are read from."""

    info: ModelInfo
    tracker: CellTracker
    illness_log: IllnessLog
    context: ModelContext

    def table_by(self, title: str, figures: dict[str, tuple[int, int, int, int]]) -> Table: ...


def possible_names(info: ModelInfo) -> dict[str, str]:
    """Return each attribute name that people might get later, keyed by its lower-case form.

    This only lets a typing mistake be refused at once. It never makes a name an attribute.
    """
    if not info.is_changed:
        return {}
    on_classes = (name for cls in info.person_classes for name in vars(cls))
    names = sorted({*info.facts.names, *info.facts.texts, *on_classes})
    return {name.casefold(): name for name in names if _may_be_own(name)}


class OwnAttributes:
    """Finds and reads people's attributes, in a grid whose people are Python objects."""

    def __init__(self, grid: RunParts) -> None:
        self._grid, self._info, self._tracker = grid, grid.info, grid.tracker
        self._found: set[str] = set()
        self._slow: dict[str, bool] = {}  # for each name that has been tried
        self._changing: set[str] = set()  # the properties that change their person when read

    # Names.

    def own_names(self) -> list[str]:
        """The own attributes that anyone has now, or has been seen to have."""
        if self._info.is_changed:  # a shortcut: our people have none
            people = list(self._tracker.everyone())
            for name in self._names_among(people) - self._found:
                if self._has_values(name, people):
                    self._found.add(name)
        return sorted(self._found, key=str.casefold)

    def _names_among(self, people: list[Person]) -> set[str]:
        """Return the attribute names that these people have, and that model.py's people do not.

        Reading someone's __dict__ makes Python a third slower with them from then on. So we read
        only a few, and ask the others for each name that the model is known to assign.
        """
        one_of_each_class = dict(zip(map(type, people), people)).values()
        names = _names_of([*one_of_each_class, *people[:: len(people) // _SAMPLE + 1]])
        for name in filter(_may_be_own, self._info.facts.attributes_set - names):
            if any(map(hasattr, people, repeat(name))):
                names.add(name)
        return names

    def _has_values(self, name: str, people: list[Person]) -> bool:
        values = self._read(name, people[:_SAMPLE] if self.is_slow(name) else people, NOBODY)
        return _NO_VALUE not in values and any(value is not NOBODY for value in values)

    def choices(self) -> list[str]:
        self.own_names()
        return self.known_choices()

    def known_choices(self) -> list[str]:
        return [KIND, INFECTED_ON, *sorted(self._found, key=str.casefold)]

    def spelled(self, name: str) -> str:
        known = self.choices()
        if name in known:
            return name
        by_letters = self._possible | {each.casefold(): each for each in known}
        spelled = by_letters.get(name.casefold(), "")
        people = list(self._tracker.everyone())
        if not spelled and _may_be_own(name) and self._has_values(name, people):
            return name  # a name that the model has put together, for setattr
        is_something_else = spelled not in known and spelled in self._names_among(people)
        if not spelled or is_something_else:
            problem = "is not a number, a text or the like" if spelled else "is not an attribute"
            raise InputError(
                f"{name} {problem} of these people. They have {', '.join(known)}"
                + did_you_mean(name, known)
            )
        return spelled

    @cached_property
    def _possible(self) -> dict[str, str]:
        return possible_names(self._info)

    def own_names_at(self, cell: Cell, day: int) -> list[str]:
        person, _ = self._tracker.occupant(cell, day)
        if person is None or not self._info.is_changed:
            return []
        theirs = {name for name in _names_of([person]) if self._has_values(name, [person])}
        return sorted(theirs | self._found, key=str.casefold)

    def is_slow(self, name: str) -> bool:
        """Is this attribute slow to read? The first call also tests if reading changes a person."""
        if name not in self._slow:
            self._slow[name] = False
            if any(_is_computed(cls, name) for cls in self._info.person_classes):
                self._try_property(name)
        return self._slow[name]

    def _try_property(self, name: str) -> None:
        everyone = list(self._tracker.everyone())
        seconds = []
        with self._looking():
            for person in everyone[:: len(everyone) // _SAMPLE + 1]:
                before, numbers = dict(getattr(person, "__dict__", {})), RandomState.now()
                start = time.perf_counter()
                _attribute(person, name, None)
                seconds.append(time.perf_counter() - start)
                if _put_back(person, before) or numbers.of_python != RandomState.now().of_python:
                    self._changing.add(name)
        self._slow[name] = sorted(seconds or [0])[len(seconds) // 2] > _SLOW_SECONDS

    # Values.

    def values(self, name: str) -> list[Value]:
        people: list[Person] = reduce(iadd, self._tracker.people, [])  # far quicker than chain
        if not self._tracker.counts[-1]:
            return self.values_of(name, people)
        found = iter(self.values_of(name, [person for person in people if person is not None]))
        return [NOBODY if person is None else next(found) for person in people]

    def values_of(self, name: str, people: Sequence[Person]) -> list[Value]:
        """The value of each of these people. It is None for someone who lacks one."""
        if name == KIND:
            try:
                return list(map(str, map(attrgetter(KIND), people)))
            except AttributeError:
                return list(map(self._info.kind_of, people))
        if name == INFECTED_ON:
            illnesses = map(self._grid.illness_log.latest.get, map(id, people), repeat(_NO_ILLNESS))
            return list(map(attrgetter("day"), illnesses))
        values = self._read(name, people, None, if_unusable=None)
        if name not in self._found and any(value is not None for value in values):
            self._found.add(name)
        return values

    def latest_value(self, name: str, cell: Cell, day: int) -> Value:
        return self.values_of(name, [self._tracker.occupant(cell, day)[0]])[0]

    def last_values(self, name: str) -> list[Value]:
        return self.values_of(name, self._everyone_so_far())

    def _read(
        self, name: str, people: Sequence[Person], missing: Any, if_unusable: Any = _NO_VALUE
    ) -> list[Any]:
        self.is_slow(name)
        with self._looking():
            if name in self._changing:
                values = [_without_changing(person, name, missing) for person in people]
            else:
                try:
                    values = list(map(attrgetter(name), people))
                except Exception:  # someone lacks it
                    values = [_attribute(person, name, missing) for person in people]
        if _PLAIN_TYPES.issuperset(map(type, values)):
            return values
        objects = dict(zip(map(id, values), values))
        plain = {key: _as_value(value, if_unusable) for key, value in objects.items()}
        return list(map(plain.__getitem__, map(id, values)))

    @contextmanager
    def _looking(self) -> Iterator[None]:
        """Read properties in this block: it uses the run's settings, and undoes random draws."""
        context = self._grid.context
        with context, context.running(), random_state.preserved():
            yield

    # The figures.

    def ill_places(self) -> list[int]:
        ill = self._grid.illness_log.ill
        states = {illness.person.state._name_ for illness in ill.values()}
        is_such_a_state = bytes(name in states for name in self._tracker.names).ljust(256, b"\0")
        places = compress(count(), self._tracker.codes.translate(is_such_a_state))
        people, ncols = self._tracker.people, self._tracker.ncols
        return [place for place in places if id(people[place // ncols][place % ncols]) in ill]

    def table(self, name: str, group_of: Callable[[Value], str], groups: Sequence[str]) -> Table:
        people = self._everyone_so_far()
        by_id = dict(zip(map(id, people), map(group_of, self.values_of(name, people))))

        def group_of_person(person: Person) -> str:
            return by_id.get(id(person)) or group_of(None)

        figures = self._grid.illness_log.figures_by(group_of_person, people)
        order = [*groups, *figures]
        return self._grid.table_by(name, {each: figures[each] for each in order if each in figures})

    def _everyone_so_far(self) -> list[Person]:
        return self._grid.illness_log.with_those_who_left(self._tracker.everyone())


def _may_be_own(name: str) -> bool:
    return name.isidentifier() and not name.startswith("_") and name not in _OURS


def _names_of(people: Iterable[Person]) -> set[str]:
    """The public names that these people or their classes have, and that ours do not."""
    names: set[str] = set()
    classes = set()
    for person in people:
        names.update(getattr(person, "__dict__", ()))
        classes.add(type(person))
    for cls in classes:
        names.update(name for name in dir(cls) if not _is_a_method(cls, name))
    return set(filter(_may_be_own, names))


def _is_a_method(cls: type, name: str) -> bool:
    found = inspect.getattr_static(cls, name, None)
    return callable(found) or isinstance(found, classmethod)


def _is_computed(cls: type, name: str) -> bool:
    """Does reading this name run the model's code, as a property does?"""
    found = inspect.getattr_static(cls, name, None)
    return hasattr(type(found), "__get__") and not inspect.ismemberdescriptor(found)


def _attribute(person: Person, name: str, missing: Any) -> Any:
    with suppress(Exception):  # a property may fail on a day when the model does not use it
        return getattr(person, name)
    return missing


def _without_changing(person: Person, name: str, missing: Any) -> Any:
    before = dict(getattr(person, "__dict__", {}))
    value = _attribute(person, name, missing)
    _put_back(person, before)
    return value


def _put_back(person: Person, before: dict[str, Any]) -> bool:
    """Restore a person's attributes to `before`. Return True if they had changed."""
    now = getattr(person, "__dict__", {})
    if now.keys() == before.keys() and all(now[name] is before[name] for name in now):
        return False
    now.clear()
    now.update(before)
    return True


def _as_value(value: Any, if_unusable: Any) -> Any:
    """Convert an object to a Value of worlds/attributes.py, or return `if_unusable`."""
    if isinstance(value, Enum):
        names = list(type(value).__members__)
        name = value._name_ or str(value)
        return EnumMember(names.index(name) if name in names else len(names), name)
    if type(value) in _PLAIN_TYPES:
        return value
    if getattr(value, "shape", None) == () and hasattr(value, "item"):  # one of NumPy's
        return _as_value(value.item(), if_unusable)
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Number) and not isinstance(value, complex):
        return float(value)  # type: ignore[arg-type]
    return if_unusable
