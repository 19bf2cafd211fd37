"""See who meets whom and who infects whom, in a model that keeps no record of it.

Has your debugger brought you here? This file takes notes, and skips the calls that a lockdown or
masks prevent. Step into `method(...)` to get back to your own code.
"""

import functools
import itertools
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from types import FrameType, FunctionType
from typing import Any, NamedTuple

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


class Cause(NamedTuple):
    """Who changed a person's state or next_state, and in which method."""

    person: Person
    source: Person  # None if nobody did
    method: str
    source_state: str
    led_to: str  # the name of the person's new state


class ContactWatcher:
    """The notes of one run. They are taken only inside `with witness:`."""

    def __init__(self, individual: type | None) -> None:
        self.individual = individual or object
        self.sources: dict[int, Cause] = {}  # by the id of the person who was changed
        self.first_states: set[str] = set()  # where infect() has led
        self.illness_states: Collection[str] = ()  # all in which an illness is known to begin
        self.meetings: Meetings | None = None  # kept only if they are wanted
        self.refusals: list[tuple[Person, Person]] = []  # each visitor and host
        self.hears_refusals = False
        self.is_skipped: Callable[[str, Person], bool] | None = None  # asked with a method's name
        self.numbers = itertools.count()
        # The calls that are going on.
        self.meeting: tuple[Person, ...] = ()
        self.contact: tuple[Person, ...] = ()  # as in first.maybe_transmit(second)
        self.visitor: Person = None
        self.unmasked: Person = None  # their masks have already failed to stop this contact
        self._others: list[ContactWatcher | None] = []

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
            key: cause
            for key, cause in self.sources.items()
            if getattr(cause.person, "next_state", cause.person.state) is not cause.person.state
        }

    def note_cause(self, person: Person, source: Person, method: str) -> None:
        """Keep the first cause of a change to this person."""
        if id(person) not in self.sources:
            state = getattr(getattr(source, "state", None), "name", "")
            led_to = getattr(getattr(person, "next_state", person.state), "name", "")
            self.sources[id(person)] = Cause(person, source, method, state, led_to)

    def is_stopped_by_mask(self, source: Person) -> bool:
        """Draw whether a measure stops this person from passing it on, unless that is drawn."""
        if self.is_skipped is None or source is None or source is self.unmasked:
            return False
        return self.is_skipped("maybe_transmit", source)

    def after_contact(
        self, person: Person, before: tuple[Any, Any], other: Person, by: str
    ) -> None:
        """Note a change that a meet or a maybe_transmit made without calling infect."""
        if id(person) in self.sources:
            return
        state, next_state = _plans(person)
        if state is before[0] and getattr(next_state, "name", "") in self.illness_states:
            if self.is_stopped_by_mask(other):
                person.next_state = before[1]
                return
        self.note_cause(person, other, by)


_present: ContactWatcher | None = None


def watch(classes: Iterable[type], doors: bool = False, methods: Iterable[str] = ()) -> None:
    """Wrap these methods of these classes. With no witness present, they act as before.

    With no `methods`, it wraps meet and infect, or hello if `doors` is True.
    """
    names = list(methods) or (["hello"] if doors else ["meet", "infect"])
    for cls, name in itertools.product(classes, names):
        method = vars(cls).get(name)
        if isinstance(method, FunctionType) and not _is_wrapped(method):
            setattr(cls, name, functools.wraps(method)(_WRAPPERS[name](method)))


def _is_wrapped(method: Any) -> bool:
    while getattr(method, "__globals__", None) is not globals():
        if not (method := getattr(method, "__wrapped__", None)):
            return False
    return True


def order_sets(individual: type) -> bool:
    """Give people a hash that replays, unless they have their own. True if that was done.

    Python orders a set of people by their place in memory, which no seed can replay.
    """

    def number(person: Person) -> int:
        try:
            return person._set_order
        except AttributeError:
            person._set_order = next(_present.numbers) if _present else id(person) >> 4
            return person._set_order

    if individual.__hash__ is not object.__hash__ or not individual.__dictoffset__:
        return False
    individual.__hash__ = number  # type: ignore[method-assign, assignment]
    return True


def hash_again(value: object) -> None:
    """Refill a set or a dictionary, since the hash of the people in it has changed."""
    if isinstance(value, set):
        people = list(value)
        value.clear()
        value.update(people)
    elif isinstance(value, dict):
        items = list(value.items())
        value.clear()
        for key, item in items:
            value[key] = item


def _plans(person: Person) -> tuple[Any, Any]:
    return person.state, getattr(person, "next_state", None)


def _is_pair(pair: tuple[Person, ...], one: Person, other: Person) -> bool:
    if not pair:
        return False
    return (pair[0] is one and pair[1] is other) or (pair[0] is other and pair[1] is one)


def _watch_meet(method: _Method) -> _Method:
    def meet(self: Person, *others: Any, **named: Any) -> Any:
        witness, other = _present, others[0] if others else next(iter(named.values()), None)
        if witness is None or not isinstance(other, witness.individual):
            return method(self, *others, **named)
        outer = witness.meeting
        # One meet may call another, as with super(). That is still one meeting.
        if witness.meetings is not None and not _is_pair(outer, self, other):
            witness.meetings.append((self, other))
        witness.meeting, mine, theirs = (self, other), _plans(self), _plans(other)
        result = method(self, *others, **named)
        witness.meeting = outer
        if _plans(self) != mine:
            witness.after_contact(self, mine, other, "meet")
        if _plans(other) != theirs:
            witness.after_contact(other, theirs, self, "meet")
        return result

    return meet


def _watch_maybe_transmit(method: _Method) -> _Method:
    def maybe_transmit(self: Person, *others: Any, **named: Any) -> Any:
        witness, other = _present, others[0] if others else next(iter(named.values()), None)
        if witness is None or not isinstance(other, witness.individual) or other is self:
            return method(self, *others, **named)
        outer, was_unmasked = witness.contact, witness.unmasked
        is_a_new_contact = not _is_pair(witness.meeting, self, other) and not outer
        if witness.meetings is not None and is_a_new_contact:
            witness.meetings.append((self, other))
        if witness.is_skipped and self.state.name != "vulnerable":
            if witness.is_stopped_by_mask(self):
                return None
            witness.unmasked = self
        witness.contact, mine, theirs = (self, other), _plans(self), _plans(other)
        result = method(self, *others, **named)
        if _plans(self) != mine:
            witness.after_contact(self, mine, other, "maybe_transmit")
        if _plans(other) != theirs:
            witness.after_contact(other, theirs, self, "maybe_transmit")
        witness.contact, witness.unmasked = outer, was_unmasked
        return result

    return maybe_transmit


def _watch_infect(method: _Method) -> _Method:
    def infect(self: Person, *others: Any, **named: Any) -> Any:
        witness, before = _present, _plans(self)
        if witness is None:
            return method(self, *others, **named)
        was_unmasked = witness.unmasked
        if witness.is_skipped:
            source = _source(witness, self, sys._getframe(1))
            if witness.is_stopped_by_mask(source):
                return None
            witness.unmasked = source
        result = method(self, *others, **named)
        witness.unmasked = was_unmasked
        if (after := _plans(self)) != before:
            new = after[1] if after[0] is before[0] else after[0]
            witness.first_states.add(getattr(new, "name", ""))
            witness.note_cause(self, _source(witness, self, sys._getframe(1)), "infect")
        return result

    return infect


def _watch_social_behavior(method: _Method) -> _Method:
    def social_behavior(self: Person, *others: Any, **named: Any) -> Any:
        witness = _present
        if witness is None or witness.is_skipped is None or witness.visitor is self:
            return method(self, *others, **named)
        if witness.is_skipped("social_behavior", self):
            return None
        outer, witness.visitor = witness.visitor, self
        result = method(self, *others, **named)
        witness.visitor = outer
        return result

    return social_behavior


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


_WRAPPERS = {
    "meet": _watch_meet,
    "maybe_transmit": _watch_maybe_transmit,
    "infect": _watch_infect,
    "social_behavior": _watch_social_behavior,
    "hello": _watch_hello,
}


def _source(witness: ContactWatcher, patient: Person, frame: FrameType | None) -> Person:
    """Whom the patient is in contact with, or else the other person whose method led here."""
    for pair in (witness.contact, witness.meeting):
        if pair and (pair[0] is patient or pair[1] is patient):
            return pair[1] if pair[0] is patient else pair[0]
    while frame:
        actor = frame.f_locals.get("self", patient)
        if actor is not patient:
            return actor if isinstance(actor, witness.individual) else None
        frame = frame.f_back
    return None
