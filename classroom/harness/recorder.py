"""Write down each call of step, tick, hello and meet, whatever the model's code looks like.

A visit is what happens inside a person's own social_behavior. Meetings that a model arranges in
other places, such as those of housemates in step, are kept apart from it.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import mvc
from support.configuration.settings import Settings
from support.students import mistakes
from worlds.grid.adapter.method_hooks import Method, first_argument
from worlds.grid.adapter.model_info import ModelInfo, Person

Arguments = tuple[tuple[Any, ...], dict[str, Any]]  # of a call
Pair = tuple[Person, Person]


@dataclass(eq=False, slots=True)
class Turn:
    """The record of one call of a person's step or tick.

    Most turns record no events, so the fields are tuples, which can share one empty default.
    """

    phase: str
    person: Person
    before: str  # their state
    after: str = ""
    neighbors: Sequence[tuple[int, int]] = ()
    knocks: tuple[tuple[Person, Any], ...] = ()  # each host, and their answer
    meetings: tuple[Pair, ...] = ()  # as in a.meet(b)
    changed: tuple[tuple[Person, str], ...] = ()  # others, and their old state
    events: tuple[str, ...] = ()  # their state at each "newstate"
    announced: tuple[Any, ...] = ()  # what each host's hello was given
    chances: tuple[Pair, ...] = ()  # a.maybe_transmit(b)
    has_called_meet: bool = False
    p_visit: float | None = None  # the person's P_Visit when social_behavior was called
    decisions: int = 0  # how often their social_behavior was called
    has_crashed: bool = False  # did their social_behavior raise an error?
    elsewhere: "Turn | None" = None  # the knocks and meetings outside social_behavior

    def met(self) -> list[Person]:
        """The other person of each meeting."""
        return [b if a is self.person else a for a, b in self.meetings]

    def host(self) -> Person:
        """Return the person who was visited in this turn, or None."""
        if self.knocks:
            return self.knocks[0][0]
        return self.met()[0] if self.meetings else None

    def take_elsewhere_as_the_visit(self) -> None:
        """Count the knocks and meetings outside social_behavior as this turn's visit.

        This is for a model whose social_behavior only chooses a host, and whose step visits.
        """
        if other := self.elsewhere:
            self.knocks, self.announced = other.knocks, other.announced
            self.meetings, self.chances = other.meetings, other.chances
            self.has_called_meet = other.has_called_meet


def p_visit_of(person: Person) -> float | None:
    """Return the person's P_Visit attribute, or None if it is missing or is not a number."""
    value = getattr(person, "P_Visit", None)
    return value if isinstance(value, (int, float)) else None


class Recorder(mvc.Listener):
    """Records the calls of one run.

    An error in one kind's visit or greeting is kept, and the day goes on without that call.
    """

    def __init__(self, model_info: ModelInfo) -> None:
        self.model_info = model_info
        self.turns: list[Turn] = []
        self.timesteps: list[int] = []  # how many turns had been taken at each "timestep" event
        self.errors: dict[tuple[type, str], tuple[Person, Exception]] = {}  # by class and method
        self.stay_home = False  # nobody visits or meets anyone during a day
        self.only_visitors: set[int] | None = None  # by id; then nobody else makes a visit
        self.answer: Callable[[Person], bool] | None = None  # takes the place of a host's hello
        self.ignores_errors_in_meetings = False
        self.after_step: Callable[[Person], None] | None = None
        self.first_infect: Arguments | None = None  # what the model itself first gave to infect
        self._turn: Turn | None = None
        self._visit: Turn | None = None  # the same turn, during that person's social_behavior
        self._inside: set[str] = set()  # a call from inside one of these is not a second call
        self._neighbors: dict[int, list[tuple[int, int]]] = {}  # by the id of a person

    def notify(self, subject: Any, event: str) -> None:
        if event == "timestep":
            self.timesteps.append(len(self.turns))
        elif event == "newstate" and self._turn and self._turn.person is subject:
            self._turn.events += (subject.state._name_,)

    def build(
        self,
        world_class: Any,
        settings: Settings,
        seed: int,
        stand_ins: Mapping[tuple[type, str], Method] | None = None,
    ) -> Any:
        """A world whose people's methods are wrapped. Other runs of the model are not affected."""
        hooks = {
            "step": partial(self._wrap_turn, "step"),
            "tick": partial(self._wrap_turn, "tick"),
            "social_behavior": self._wrap_social_behavior,
            "hello": partial(self._wrap_contact, "hello", self._hello),
            "meet": partial(self._wrap_contact, "meet", self._meet),
            "maybe_transmit": partial(self._wrap_contact, "maybe_transmit", self._maybe_transmit),
            "infect": self._wrap_infect,
        }
        return world_class(settings, seed, hooks=hooks, stand_ins=stand_ins)

    def visit_of(self, person: Person) -> Turn:
        """Call this person's social_behavior, with no step around it. Gives what they did."""
        turn = self._turn = Turn("step", person, person.state._name_, person.state._name_)
        self.ignores_errors_in_meetings = True  # they are not the fault of social_behavior
        try:
            person.social_behavior()
        finally:
            self._turn, self.ignores_errors_in_meetings = None, False
        return turn

    def _wrap_infect(self, method: Method) -> Method:
        def infect(person: Person, *values: Any, **named: Any) -> Any:
            self.first_infect = self.first_infect or (values, named)
            return method(person, *values, **named)

        return infect

    def _wrap_turn(self, phase: str, method: Method) -> Method:
        def take_turn(person: Person, *values: Any, **named: Any) -> Any:
            outer = self._turn
            if outer and outer.phase == phase:  # a nested call, such as super().step()
                return method(person, *values, **named)
            turn = self._turn = Turn(phase, person, person.state._name_)
            self.turns.append(turn)
            try:
                result = method(person, *values, **named) if values or named else method(person)
            finally:
                self._turn = outer
            turn.after = person.state._name_
            if self.after_step and phase == "step":
                self.after_step(person)
            return result

        return take_turn

    def _wrap_social_behavior(self, method: Method) -> Method:
        def social_behavior(person: Person, *values: Any, **named: Any) -> Any:
            if self.stay_home:
                return None
            if self._visit:
                return method(person, *values, **named)
            if self.only_visitors is not None and id(person) not in self.only_visitors:
                return None
            turn = self._turn
            if turn and turn.person is person:
                self._visit = turn
                turn.decisions += 1
                turn.p_visit, turn.neighbors = p_visit_of(person), self._neighbors_of(person)
            try:
                return method(person, *values, **named)
            except Exception as error:
                self.errors.setdefault((type(person), "social_behavior"), (person, error))
                if self._visit:
                    self._visit.has_crashed = True
                return None
            finally:
                self._visit = None

        return social_behavior

    def _neighbors_of(self, person: Person) -> list[tuple[int, int]]:
        """Return the neighbors' addresses for a person, reusing the last list if it is the same."""
        known = self._neighbors.get(id(person))
        now = getattr(person, "neighbors", None)
        if known is None or type(now) is not list or known != now:
            known = self._neighbors[id(person)] = self.model_info.neighbors_of(person)
        return known

    def _wrap_contact(self, name: str, record: Method, method: Method) -> Method:
        """Wrap a method that takes another person. `record` makes the call."""
        inside = self._inside

        def contact(person: Person, *others: Any, **named: Any) -> Any:
            if name in inside:
                return method(person, *others, **named)
            inside.add(name)
            try:
                call = partial(method, person, *others, **named)
                return record(call, person, first_argument(others, named))
            finally:
                inside.discard(name)

        return contact

    def _place_for_contacts(self, turn: Turn) -> Turn:
        if self._visit:
            return self._visit
        turn.elsewhere = turn.elsewhere or Turn(turn.phase, turn.person, turn.before)
        return turn.elsewhere

    def _hello(self, call: Method, host: Person, visitor: Person) -> Any:
        if self._turn is None:  # a meet that asks hello itself must not stop a check's meeting
            return self.stay_home or call()
        try:
            answer = self.answer(host) if self.answer and host is not self._turn.person else call()
        except Exception as error:
            if hasattr(visitor, "state"):  # otherwise it is the caller who is at fault
                self.errors.setdefault((type(host), "hello"), (host, error))
            elif not mistakes.is_placeholder(type(host).hello):
                raise
            answer = True
        if host is not self._turn.person or visitor is host:
            place = self._place_for_contacts(self._turn)
            place.knocks += ((host, answer),)
            place.announced += (visitor,)
        return answer

    def _maybe_transmit(self, call: Method, person: Person, other: Person) -> Any:
        if self._turn:
            self._place_for_contacts(self._turn).chances += ((person, other),)
        return call() if "meet" in self._inside else self._meet(call, person, other)

    def _meet(self, call: Method, person: Person, other: Person) -> Any:
        if self._turn is None or not hasattr(other, "state"):
            return call()
        if self.stay_home:
            return None
        place = self._place_for_contacts(self._turn)
        place.has_called_meet |= "meet" in self._inside
        knocks, first, second = len(place.knocks), person.state, other.state
        try:
            result = call()
        except Exception:
            if not self.ignores_errors_in_meetings:
                raise
            result = None
        if all(answer for _, answer in place.knocks[knocks:]):  # meet may ask hello itself
            place.meetings += ((person, other),)
        for each, old in ((person, first), (other, second)):
            if each.state is not old:
                self._turn.changed += ((each, old._name_),)
        return result
