"""See who meets whom and who infects whom, in a model that keeps no record of it.

Has your debugger brought you here? This file only takes notes. Step into `method(...)` to get
back to your own code.
"""

import functools
import itertools
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from types import FrameType, FunctionType
from typing import Any

Person = Any
_Method = Callable[..., Any]


class Meetings(Sequence[tuple[Person, Person]]):
    """A day's meetings, as pairs. One flat list keeps Python's garbage collector from waking."""

    def __init__(self) -> None:
        self.people: list[Person] = []  # two for each meeting
        self.append, self.clear = self.people.extend, self.people.clear

    def __len__(self) -> int:
        return len(self.people) // 2

    def __iter__(self) -> Iterator[tuple[Person, Person]]:
        return zip(self.people[::2], self.people[1::2])

    def __getitem__(self, place: Any) -> Any:
        return list(self)[place]


class Witness:
    """The notes of one run. They are taken only inside `with witness:`."""

    def __init__(self, individual: type | None) -> None:
        self.individual = individual or object
        self.sources: dict[int, tuple[Person, Person]] = {}  # by id: who, and who changed them
        self.first_states: set[str] = set()  # where infect() has led
        self.meetings: Meetings | None = None  # kept only if they are wanted
        self.refusals: list[tuple[Person, Person]] = []  # each visitor and host
        self.meeting: tuple[Person, ...] = ()  # the one that is going on
        self.hears_refusals = False
        self.numbers = itertools.count()
        self._others: list[Witness | None] = []

    def __enter__(self) -> None:
        global _present
        self._others.append(_present)
        _present = self

    def __exit__(self, *_: object) -> None:
        global _present
        _present = self._others.pop()

    def forget_the_unchanged(self) -> None:
        """Keep only the notes on people who are still waiting for their tick."""
        self.sources = {
            key: (person, source)
            for key, (person, source) in self.sources.items()
            if getattr(person, "next_state", person.state) is not person.state
        }


_present: Witness | None = None


def watch(classes: Iterable[type], doors: bool = False) -> None:
    """Wrap each meet and infect of these classes. With no witness present, they act as before."""
    wraps = {"hello": _watch_hello} if doors else {"meet": _watch_meet, "infect": _watch_infect}
    for cls in classes:
        for name, wrap in wraps.items():
            method = vars(cls).get(name)
            if isinstance(method, FunctionType) and method.__globals__ is not globals():
                setattr(cls, name, functools.wraps(method)(wrap(method)))


def order_sets(individual: type) -> None:
    """Python orders a set of people by their place in memory, which no seed can replay."""

    def number(person: Person) -> int:
        try:
            return person._set_order
        except AttributeError:
            person._set_order = next(_present.numbers) if _present else id(person) >> 4
            return person._set_order

    if individual.__hash__ is object.__hash__ and individual.__dictoffset__:
        individual.__hash__ = number  # type: ignore[method-assign, assignment]


def _plans(person: Person) -> tuple[object, object]:
    return person.state, getattr(person, "next_state", None)


def _watch_meet(method: _Method) -> _Method:
    def meet(self: Person, *others: Any, **named: Any) -> Any:
        witness, other = _present, others[0] if others else next(iter(named.values()), None)
        if witness is None or not isinstance(other, witness.individual):
            return method(self, *others, **named)
        outer = witness.meeting
        # One meet may call another, as with super(). That is still one meeting.
        if witness.meetings is not None and not (self in outer and other in outer):
            witness.meetings.append((self, other))
        witness.meeting, mine, theirs = (self, other), _plans(self), _plans(other)
        result = method(self, *others, **named)
        witness.meeting = outer
        if _plans(self) != mine:
            witness.sources.setdefault(id(self), (self, other))
        if _plans(other) != theirs:
            witness.sources.setdefault(id(other), (other, self))
        return result

    return meet


def _watch_infect(method: _Method) -> _Method:
    def infect(self: Person, *others: Any, **named: Any) -> Any:
        witness, before = _present, _plans(self)
        result = method(self, *others, **named)
        if witness and (after := _plans(self)) != before:
            new = after[after[0] is before[0]]
            witness.first_states.add(getattr(new, "name", ""))
            if not any(person is self for person in witness.meeting):
                source = _caller(sys._getframe(1), self, witness.individual)
                witness.sources.setdefault(id(self), (self, source))
        return result

    return infect


def _watch_hello(method: _Method) -> _Method:
    def hello(self: Person, *others: Any, **named: Any) -> Any:
        answer = method(self, *others, **named)
        visitor = others[0] if others else next(iter(named.values()), None)
        is_outermost = getattr(type(self), "hello", None) is hello  # not called through super()
        if _present and _present.hears_refusals and is_outermost and not answer:
            if isinstance(visitor, _present.individual):
                _present.refusals.append((visitor, self))
        return answer

    return hello


def _caller(frame: FrameType | None, patient: Person, individual: type) -> Person:
    """The other person whose method led to this call, if there is one."""
    while frame:
        actor = frame.f_locals.get("self", patient)
        if actor is not patient:
            return actor if isinstance(actor, individual) else None
        frame = frame.f_back
    return None
