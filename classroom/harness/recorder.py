"""Write down each call of step, tick, hello and meet, whatever the model's code looks like."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import mvc
from support.configuration.settings import Settings
from support.students import mistakes
from worlds.grid.adapter.method_hooks import Method, first_argument
from worlds.grid.adapter.model_info import ModelInfo, Person

_WATCHED = ["step", "tick", "social_behavior", "hello", "meet", "maybe_transmit"]
Arguments = tuple[tuple[Any, ...], dict[str, Any]]  # of a call


@dataclass(eq=False, slots=True)
class Turn:
    """One call of somebody's step or tick."""

    phase: str
    person: Person
    before: str  # their state
    after: str = ""
    neighbors: list[tuple[int, int]] = field(default_factory=list)
    knocks: list[tuple[Person, Any]] = field(default_factory=list)  # each host, and their answer
    meetings: list[tuple[Person, Person]] = field(default_factory=list)  # as in a.meet(b)
    changed: list[tuple[Person, str]] = field(default_factory=list)  # others, and their old state
    events: list[str] = field(default_factory=list)  # their state at each "newstate"
    announced: list[Any] = field(default_factory=list)  # what each host's hello was given
    chances: list[tuple[Person, Person]] = field(default_factory=list)  # a.maybe_transmit(b)
    has_called_meet: bool = False
    p_visit: float | None = None  # theirs, as they decided on a visit

    def met(self) -> list[Person]:
        """The other person of each meeting."""
        return [b if a is self.person else a for a, b in self.meetings]

    def host(self) -> Person:
        """Whom they went to see, or None."""
        if self.knocks:
            return self.knocks[0][0]
        return next(iter(self.met()), None)


def p_visit_of(person: Person) -> float | None:
    """Their P_Visit, if they keep it under that name."""
    value = getattr(person, "P_Visit", None)
    return value if isinstance(value, int | float) else None


class Recorder(mvc.Listener):
    """Records the calls of one run.

    An error in one kind's visit or greeting is kept, and the day goes on without that call.
    """

    def __init__(self, model_info: ModelInfo) -> None:
        self.model_info = model_info
        self.turns: list[Turn] = []
        self.timesteps: list[int] = []  # the turns that had been taken before each
        self.errors: dict[tuple[type, str], tuple[Person, Exception]] = {}  # by class and method
        self.stay_home = False  # skip everyone's social_behavior
        self.after_step: Callable[[Person], None] | None = None
        self.first_infect: Arguments | None = None  # what the model itself first gave to infect
        self._turn: Turn | None = None
        self._inside: set[str] = set()

    def notify(self, subject: Any, event: str) -> None:
        if event == "timestep":
            self.timesteps.append(len(self.turns))
        elif event == "newstate" and self._turn and self._turn.person is subject:
            self._turn.events.append(subject.state._name_)

    def build(
        self,
        world_class: Any,
        settings: Settings,
        seed: int,
        prepare: Callable[[], None] | None = None,
    ) -> Any:
        """A world whose people's methods are wrapped. Other runs of the model are not affected."""
        hooks = {name: functools.partial(self._wrap, name) for name in _WATCHED}
        return world_class(settings, seed, prepare, hooks={**hooks, "infect": self._wrap_infect})

    def _wrap_infect(self, method: Method) -> Method:
        def infect(person: Person, *values: Any, **named: Any) -> Any:
            self.first_infect = self.first_infect or (values, named)
            return method(person, *values, **named)

        return infect

    def _wrap(self, name: str, method: Method) -> Method:
        records: dict[str, Method] = {
            "step": self._turn_of,
            "tick": self._turn_of,
            "social_behavior": self._social_behavior,
            "hello": self._hello,
            "meet": self._meet,
            "maybe_transmit": self._maybe_transmit,
        }
        record, inside = records[name], self._inside

        def wrapper(person: Person, *others: Any, **named: Any) -> Any:
            call = functools.partial(method, person, *others, **named)
            if name in inside:  # as through super(), which is not a second call
                return call()
            inside.add(name)
            try:
                other = first_argument(others, named) if others or named else None
                return record(call, name, person, other)
            finally:
                inside.discard(name)

        return wrapper

    def _turn_of(self, call: Any, phase: str, person: Person, _: None) -> None:
        outer, turn = self._turn, Turn(phase, person, person.state._name_)
        if phase == "step" and not self.stay_home:
            turn.neighbors = self.model_info.neighbors_of(person)
        self._turn = turn
        self.turns.append(turn)
        call()
        turn.after, self._turn = person.state._name_, outer
        if phase == "step" and self.after_step:
            self.after_step(person)

    def _social_behavior(self, call: Any, name: str, person: Person, _: None) -> Any:
        if self._turn and self._turn.person is person:
            self._turn.p_visit = p_visit_of(person)
        try:
            return None if self.stay_home else call()
        except Exception as error:
            self.errors.setdefault((type(person), name), (person, error))
            return None

    def _hello(self, call: Any, name: str, host: Person, visitor: Person) -> Any:
        if self._turn is None:  # a meet that asks hello itself must not stop a check's meeting
            return self.stay_home or call()
        try:
            answer = call()
        except Exception as error:
            if hasattr(visitor, "state"):  # otherwise it is the caller who is at fault
                self.errors.setdefault((type(host), name), (host, error))
            elif not mistakes.is_placeholder(type(host).hello):
                raise
            answer = True
        if host is not self._turn.person or visitor is host:
            self._turn.knocks.append((host, answer))
            self._turn.announced.append(visitor)
        return answer

    def _maybe_transmit(self, call: Any, name: str, person: Person, other: Person) -> Any:
        if self._turn:
            self._turn.chances.append((person, other))
        return call() if "meet" in self._inside else self._meet(call, name, person, other)

    def _meet(self, call: Any, name: str, person: Person, other: Person) -> Any:
        if self._turn is None or not hasattr(other, "state"):
            return call()
        self._turn.has_called_meet |= name == "meet"
        knocks = len(self._turn.knocks)
        before = [(each, each.state._name_) for each in (person, other)]
        result = call()
        if all(answer for _, answer in self._turn.knocks[knocks:]):  # meet may ask hello itself
            self._turn.meetings.append((person, other))
        self._turn.changed += [(each, old) for each, old in before if each.state._name_ != old]
        return result
