"""See who meets whom and who infects whom, in a model that keeps no record of it.

Has your debugger brought you here? This file takes notes, and skips the calls that a lockdown or
masks prevent. Step into `method(...)` to get back to your own code.
"""

import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from types import FrameType
from typing import Any, NamedTuple

from worlds.grid.adapter.method_hooks import Hook, Method, first_argument

Person = Any


class Meetings(Sequence[tuple[Person, Person]]):
    """A day's meetings, as pairs. They are kept in one flat list, which is quicker than tuples."""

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
    caller: object = None  # with no source: whose method called infect, such as a mosquito


class ContactWatcher:
    """The contacts of one run, as seen by wrappers around the methods of its people."""

    def __init__(self, individual: type | None) -> None:
        self.individual = individual or object
        self.sources: dict[int, Cause] = {}  # by the id of the person who was changed
        self.first_states: set[str] = set()  # where infect() has led
        self.illness_states: Collection[str] = ()  # all in which an illness is known to begin
        self.meetings: Meetings | None = None  # kept only if they are wanted
        self.refusals: list[tuple[Person, Person]] = []  # each visitor and host
        self.is_skipped: Callable[[str, Person], bool] | None = None  # asked with a method's name
        self.hooks: dict[str, Hook] = {
            "meet": self._wrap_meet,
            "maybe_transmit": self._wrap_maybe_transmit,
            "infect": self._wrap_infect,
            "social_behavior": self._wrap_social_behavior,
            "hello": self._wrap_hello,
        }
        # The calls that are going on.
        self._meeting: tuple[Person, ...] = ()
        self._contact: tuple[Person, ...] = ()  # as in first.maybe_transmit(second)
        self._visitor: Person = None
        self._unmasked: Person = None  # the source whose mask has already failed in this contact

    def forget_the_unchanged(self) -> None:
        """Forget who caused each change, unless the person's tick has yet to make that change."""
        self.sources = {
            key: cause
            for key, cause in self.sources.items()
            if getattr(cause.person, "next_state", cause.person.state) is not cause.person.state
        }

    def _wrap_meet(self, method: Method) -> Method:
        def meet(person: Person, /, *others: Any, **named: Any) -> Any:
            other = first_argument(others, named)
            if not isinstance(other, self.individual):
                return method(person, *others, **named)
            outer = self._meeting
            # One meet may call another, as with super(). That is still one meeting.
            if self.meetings is not None and not _is_pair(outer, person, other):
                self.meetings.append((person, other))
            self._meeting = person, other
            before = _states_of(person, other)
            result = method(person, *others, **named)
            self._meeting = outer
            if _states_of(person, other) != before:
                self._after_contact(person, other, before, "meet")
            return result

        return meet

    def _wrap_maybe_transmit(self, method: Method) -> Method:
        def maybe_transmit(person: Person, /, *others: Any, **named: Any) -> Any:
            other = first_argument(others, named)
            if not isinstance(other, self.individual) or other is person:
                return method(person, *others, **named)
            outer, was_unmasked = self._contact, self._unmasked
            if self.meetings is not None and not outer:
                if not _is_pair(self._meeting, person, other):
                    self.meetings.append((person, other))
            if self.is_skipped and person.state.name != "vulnerable":
                if self._is_stopped_by_mask(person):
                    return None
                self._unmasked = person
            self._contact = person, other
            before = _states_of(person, other)
            result = method(person, *others, **named)
            if _states_of(person, other) != before:
                self._after_contact(person, other, before, "maybe_transmit")
            self._contact, self._unmasked = outer, was_unmasked
            return result

        return maybe_transmit

    def _wrap_infect(self, method: Method) -> Method:
        def infect(person: Person, /, *others: Any, **named: Any) -> Any:
            state, next_state = person.state, getattr(person, "next_state", None)
            was_unmasked = self._unmasked
            if self.is_skipped:
                source = self._source_for(person, sys._getframe(1))
                if self._is_stopped_by_mask(source):
                    return None
                self._unmasked = source
            result = method(person, *others, **named)
            self._unmasked = was_unmasked
            if person.state is not state:
                new = person.state
            elif getattr(person, "next_state", None) is not next_state:
                new = person.next_state
            else:
                return result
            self.first_states.add(getattr(new, "name", ""))
            source = self._source_for(person, sys._getframe(1))
            caller = self._caller(person, sys._getframe(1)) if source is None else None
            self._keep_cause(person, source, "infect", caller)
            return result

        return infect

    def _wrap_social_behavior(self, method: Method) -> Method:
        def social_behavior(person: Person, /, *others: Any, **named: Any) -> Any:
            if self.is_skipped is None or self._visitor is person:
                return method(person, *others, **named)
            if self.is_skipped("social_behavior", person):
                return None
            outer = self._visitor
            self._visitor = person
            result = method(person, *others, **named)
            self._visitor = outer
            return result

        return social_behavior

    def _wrap_hello(self, method: Method) -> Method:
        def hello(host: Person, /, *others: Any, **named: Any) -> Any:
            answer = method(host, *others, **named)
            visitor = first_argument(others, named)
            is_outermost = getattr(type(host), "hello", None) is hello  # not called by super()
            if is_outermost and not answer and isinstance(visitor, self.individual):
                self.refusals.append((visitor, host))
            return answer

        return hello

    def _after_contact(self, one: Person, other: Person, before: tuple[Any, ...], by: str) -> None:
        """Find the changes that a meet or a maybe_transmit has made without calling infect."""
        for person, source, (state, next_state) in [
            (one, other, before[:2]),
            (other, one, before[2:]),
        ]:
            planned = getattr(person, "next_state", None)
            if id(person) in self.sources or (person.state is state and planned is next_state):
                continue
            is_infected = (
                person.state is state and getattr(planned, "name", "") in self.illness_states
            )
            if is_infected and self._is_stopped_by_mask(source):
                person.next_state = next_state
            else:
                self._keep_cause(person, source, by)

    def _keep_cause(
        self, person: Person, source: Person, method: str, caller: object = None
    ) -> None:
        """Record who changed this person's state, unless a cause is already recorded."""
        if id(person) not in self.sources:
            state = getattr(getattr(source, "state", None), "name", "")
            led_to = getattr(getattr(person, "next_state", person.state), "name", "")
            self.sources[id(person)] = Cause(person, source, method, state, led_to, caller)

    def _is_stopped_by_mask(self, source: Person) -> bool:
        """Decide by chance whether a mask stops this contact. Nested calls do not draw again."""
        if self.is_skipped is None or source is None or source is self._unmasked:
            return False
        return self.is_skipped("maybe_transmit", source)

    def _source_for(self, patient: Person, frame: FrameType | None) -> Person:
        """Return the person who is infecting the patient, or None if that is not known.

        That is the other person in the current meeting, or else the person whose method is running.
        """
        for pair in (self._contact, self._meeting):
            if pair and pair[0] is patient:
                return pair[1]
            if pair and pair[1] is patient:
                return pair[0]
        caller = self._caller(patient, frame)
        return caller if isinstance(caller, self.individual) else None

    def _caller(self, patient: Person, frame: FrameType | None) -> object:
        """Return the nearest `self` on the call stack that is not the patient or this watcher."""
        while frame:
            actor = frame.f_locals.get("self", patient)
            if actor is not patient and actor is not self:
                return actor
            frame = frame.f_back
        return None


def _states_of(one: Person, other: Person) -> tuple[Any, Any, Any, Any]:
    """The state and next_state of two people."""
    return (
        one.state,
        getattr(one, "next_state", None),
        other.state,
        getattr(other, "next_state", None),
    )


def _is_pair(pair: tuple[Person, ...], one: Person, other: Person) -> bool:
    if not pair:
        return False
    return (pair[0] is one and pair[1] is other) or (pair[0] is other and pair[1] is one)
