"""What a teacher's own rules are written with: the `rule` decorator, and the Scene that each gets.

from classroom.scene import rule

@rule("A Cautious stays in while ill", points=5)
def stays_in(scene):
    person = scene.person("Cautious", state="symptomatic")
    assert not scene.visits(person), "A Cautious with symptoms went to visit someone."
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from typing import Any

from classroom.harness import verdicts, whole_day
from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.sample_grid import kind_of
from classroom.harness.verdicts import NotYet, RulesError, rule, with_articles
from classroom.harness.whole_day import PersonsDay
from support.configuration.ini import fold
from support.configuration.settings import Override
from support.errors import did_you_mean
from worlds.grid.adapter.model_info import Person

__all__ = ["PersonsDay", "Scene", "rule"]
TIMES = 1000  # a chance is then known to about 0.07
_STAGES = ["vulnerable", "asymptomatic", "symptomatic"]  # then come the recovered and the dead


class Scene:
    """A small grid of the student's people, on which nobody is ill. Its seed is always the same."""

    def __init__(self, model: ModelUnderTest) -> None:
        self._model = model
        self.last_asked: tuple[Person, str] | None = None
        self.has_stopped = False  # did an error stop the building of the grid, or a whole day?
        self.running = ExitStack()  # whoever made the scene closes this, when the rule is over
        self.use_settings({})

    def use_settings(self, settings: Mapping[str, object]) -> None:
        """Begin again on a new grid, with settings such as {"Cautious.P_Mask": 0.2}."""
        self.running.close()
        asked = [Override.parse(f"{name}={value}", "the rule") for name, value in settings.items()]
        self.last_asked, self.has_stopped = None, True
        self._grid = self._model.grid_with([*self._model.changes(), *asked])
        self.has_stopped = False
        self._world = self._grid.world
        self.running.enter_context(self._world.running())
        self._taken: set[int] = set()
        self.population = self._world.population

    def set_day(self, day: int) -> None:
        """Set the population's day number, without running a day."""
        self.population.day = day

    def look_at(self, thing: Any, method: str) -> None:
        """If the rule fails from now on, show the student the line of this method."""
        self.last_asked = thing, method

    def find(self, name: str) -> Any:
        """The student's class or function of this name."""
        loaded = self._world.info.loaded
        for module in [loaded.main, *loaded.modules.values()]:
            if callable(found := getattr(module, name, None)):
                return found
        raise NotYet(f"Write {'class ' if name[0].isupper() else ''}{name} first.")

    def listener(self, name: str) -> Any:
        """Return the first attached listener of the class with this name."""
        return self.listeners(name)[0]

    def listeners(self, name: str) -> list[Any]:
        """The listeners of this class that the model has attached. With none, the rule fails."""
        wanted = self.find(name)
        found = {}  # by id, since one may listen to many people
        for subject in [self.population, *self.people()]:
            for listener in getattr(subject, "_listeners", ()):
                if isinstance(listener, wanted):
                    found[id(listener)] = listener
        if not found:
            raise AssertionError(f"No {name} is listening. Give one to add_listener.")
        return list(found.values())

    def person(self, kind: str, state: str = "vulnerable", **attributes: Any) -> Person:
        """Return a person of this kind from near the middle, who has not been returned before.

        The person is put in `state`. Each keyword, such as P_Visit=1, sets an attribute.
        """
        found = [p for p in self.people(kind) if id(p) not in self._taken]
        if not found and kind in self._model.broken:
            raise self._model.broken[kind]
        if not found:
            is_written = fold(kind) in self._world.info.kinds
            raise NotYet(
                f"First put some {kind} people on the grid."
                if is_written
                else f"Write class {kind} first."
            )
        middle = self._world.nrows / 2
        person = min(found, key=lambda each: abs(each.row - middle) + abs(each.col - middle))
        self._taken.add(id(person))
        self.set_state(person, state)
        for name, value in attributes.items():
            self._check_attribute(person, name)
            try:
                setattr(person, name, value)
            except AttributeError as error:  # such as a property. It is not the rule's fault.
                raise AttributeError(str(error), name=name, obj=person) from None
        return person

    def _check_attribute(self, person: Person, name: str) -> None:
        """Refuse a name that means nothing to this model, since setting it would do nothing."""
        if hasattr(person, name) or self._world.info.mentions(name):
            return
        keys = {entry.key for entry in self._world.settings.entries()}
        if name in keys:
            raise AssertionError(with_articles(f"A {kind_of(person)} does not have self.{name}."))
        problem = with_articles(f"a {kind_of(person)} has no {name}")
        advice = did_you_mean(name, {*keys, *dir(person)})
        if name[0].isupper() and name not in self._world.info.facts.texts:
            raise RulesError(f"{problem}, and the settings have no such key{advice}")
        raise AttributeError(f"{problem}{advice}", name=name, obj=person)

    def people(self, kind: str = "") -> list[Person]:
        """Everyone, or everyone of this kind."""
        return [p for p in self._world.people() if fold(kind) in ("", fold(kind_of(p)))]

    def set_state(self, person: Person, state: str) -> None:
        """Put someone in the state of this name, as on its first day.

        They tick into it, through any stages of illness that come before it, as in a run.
        """
        states = {each.name: each for each in self._world.states}
        if state not in states:
            raise NotYet(f"First add the state {state}{did_you_mean(state, states) or '.'}")
        order = [*_STAGES, state] if state in ("recovered", "dead") else _STAGES
        way = [state] if person.state.name != state else []
        if person.state.name in order and state in order:
            way = order[order.index(person.state.name) + 1 : order.index(state)] + way
        for name in filter(states.__contains__, way):
            person.next_state = states[name]
            with suppress(Exception):  # a rule that runs whole days will report it
                person.tick()
        person.state = person.next_state = states[state]  # even if tick is not written yet
        person._time_in_state = 0

    def visits(self, person: Person, times: int = TIMES) -> list[Person]:
        """Call the person's social_behavior `times` times. Return the host of each visit made."""
        self.last_asked = person, "social_behavior"
        hosts = []
        for _ in range(times):
            hosts.append(self._grid.recorder.visit_of(person).host())
            self._raise_any_error("social_behavior")  # one in a host's hello is not their fault
        return [host for host in hosts if host is not None and host is not person]

    def welcomes(self, host: Person, visitor: Person, times: int = TIMES) -> int:
        """Call the host's hello `times` times. Return how often the answer was yes."""
        self.last_asked = host, "hello"
        return sum(bool(host.hello(visitor)) for _ in range(times))

    def infections(self, source: Person, target: Person, times: int = TIMES) -> int:
        """Call source.maybe_transmit `times` times. Return how often `target` was infected."""
        self.last_asked = source, "maybe_transmit"
        caught = 0
        for _ in range(times):
            source.maybe_transmit(target)
            caught += target.next_state is not target.state
            target.next_state = target.state
        return caught

    def run(self, days: int, visits: bool = True) -> Counter[str]:
        """Run `days` days. Return how many people are then in each state, by the state's name."""
        self.has_stopped = True
        for _ in range(days):
            if visits:
                self._grid.recorder.turns = []
                self.population.step()
            else:
                whole_day.run(self._grid, [], asks_hello=False)
            self._raise_any_error()
        self.has_stopped = False
        return Counter(person.state.name for person in self.people())

    def visits_in_a_day(self, people: Sequence[Person], errors: bool = True) -> list[PersonsDay]:
        """Run one whole day, in which only these people make visits. Gives what each did.

        With errors=False, an error in social_behavior only sets `has_crashed`, and is not raised.
        """
        days = self._whole_day(people, "social_behavior")
        if not errors:
            self._grid.recorder.errors.clear()
        self._raise_any_error("social_behavior")
        return days

    def welcomes_in_a_day(self, people: Sequence[Person]) -> list[PersonsDay]:
        """Run one whole day, in which only these people make visits. Return what each did.

        Each person's hello is also called early and late in the day. The results are in `answers`.
        """
        days = self._whole_day(people, "hello")
        self._raise_any_error("hello")
        return days

    def _whole_day(self, people: Sequence[Person], method: str) -> list[PersonsDay]:
        self.last_asked, self.has_stopped = (people[0], method), True
        days = whole_day.run(self._grid, people, asks_hello=method == "hello")
        self.has_stopped = False
        return days

    def is_about(self, count: int, chance: float, times: int = TIMES) -> bool:
        """Is `count` a likely number of successes in `times` tries that each have this chance?"""
        return verdicts.is_about(count, times, chance)

    def _raise_any_error(self, method: str = "") -> None:
        """Raise the error that the recorder has kept from this method, or from any."""
        errors, self._grid.recorder.errors = self._grid.recorder.errors, {}
        for (_, name), (_, error) in errors.items():
            if method in ("", name):
                raise error
