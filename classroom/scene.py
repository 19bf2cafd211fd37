"""What a teacher's own rules are written with: the `rule` decorator, and the Scene that each gets.

from classroom.scene import rule

@rule("A Cautious stays in while ill", points=5)
def stays_in(scene):
    person = scene.person("Cautious", state="symptomatic")
    assert not scene.visits(person), "A Cautious with symptoms went to visit someone."
"""

import traceback
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from classroom import assignment
from classroom.assignment import TeachersRule
from classroom.harness import verdicts
from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.sample_grid import SEED, kind_of
from classroom.harness.verdicts import NotYet, Problem
from support.configuration.ini import fold
from support.errors import did_you_mean
from worlds.grid.adapter.method_hooks import Method, first_argument
from worlds.grid.adapter.model_info import Person

__all__ = ["Scene", "rule"]
TIMES = 1000  # a chance is then known to about 0.07


def rule(name: str, points: float = 1) -> Callable[[Any], Any]:
    """Make a function a rule. It is given a new Scene, and fails by an assert with a message."""
    if not isinstance(name, str) or not assignment.is_a_number_of_points(points):
        raise TypeError('write @rule("its name", points=5)')

    def add(function: Any) -> Any:
        rules = function.__globals__.setdefault(assignment.RULES_VARIABLE, [])
        rules.append(TeachersRule(name, points, function))
        return function

    return add


class Scene:
    """A small grid of the student's people, on which nobody is ill. Its seed is always the same."""

    def __init__(self, model: ModelUnderTest) -> None:
        self._model = model
        self._calls: list[tuple[Person, Person]] = []  # of hello and meet: both people
        recipe = model.recipe.changed(model.changes())
        hooks = dict.fromkeys(["hello", "meet"], self._recording)
        world_class: Any = recipe.world_class()
        self._world = world_class(recipe.settings, SEED, hooks=hooks)
        self._taken: set[int] = set()
        self._is_visiting = False
        self._last_asked: tuple[Person, str] | None = None
        self.population = self._world.population

    def person(self, kind: str, state: str = "vulnerable", **attributes: Any) -> Person:
        """Someone new of this kind, from near the middle. Keywords, such as P_Visit=1, are set."""
        found = [p for p in self.people(kind) if id(p) not in self._taken]
        if not found:
            raise NotYet(f"First put some {kind} people on the grid.")
        middle = self._world.nrows / 2
        person = min(found, key=lambda each: abs(each.row - middle) + abs(each.col - middle))
        self._taken.add(id(person))
        self.set_state(person, state)
        for name, value in attributes.items():
            setattr(person, name, value)
        return person

    def people(self, kind: str = "") -> list[Person]:
        """Everyone, or everyone of this kind."""
        return [p for p in self._world.people() if fold(kind) in ("", fold(kind_of(p)))]

    def set_state(self, person: Person, state: str) -> None:
        """Put someone in the state of this name, as on its first day."""
        states = {each.name: each for each in self._world.states}
        if state not in states:
            raise NotYet(f"First add the state {state}{did_you_mean(state, states) or '.'}")
        person.state = person.next_state = states[state]
        person._time_in_state = 0

    def visits(self, person: Person, times: int = TIMES) -> list[Person]:
        """Call social_behavior so many times. Gives whom they went to each time that they did."""
        self._last_asked = person, "social_behavior"
        hosts = []
        self._is_visiting = True
        for _ in range(times):
            self._calls.clear()
            person.social_behavior()
            others = [each for pair in self._calls for each in pair if each is not person]
            hosts += others[:1]
        self._is_visiting = False
        return hosts

    def welcomes(self, host: Person, visitor: Person, times: int = TIMES) -> int:
        """Call the host's hello so many times. Gives how often the answer was yes."""
        self._last_asked = host, "hello"
        return sum(bool(host.hello(visitor)) for _ in range(times))

    def infections(self, source: Person, target: Person, times: int = TIMES) -> int:
        """Call maybe_transmit so many times. Gives how often `target` caught it."""
        self._last_asked = source, "maybe_transmit"
        caught = 0
        for _ in range(times):
            source.maybe_transmit(target)
            caught += target.next_state is not target.state
            target.next_state = target.state
        return caught

    def run(self, days: int) -> Counter[str]:
        """Step everyone for so many days. Gives how many are then in each state, by its name."""
        for _ in range(days):
            self._calls.clear()
            self.population.step()
        return Counter(person.state.name for person in self.people())

    def is_about(self, count: int, chance: float, times: int = TIMES) -> bool:
        """Is this count likely enough, if each of so many tries has this chance?"""
        return verdicts.is_about(count, times, chance)

    def _recording(self, method: Method) -> Method:
        """Wrap hello or meet. An error in one must not cost a rule that is about visits."""

        def wrapper(person: Person, *others: Any, **named: Any) -> Any:
            self._calls.append((person, first_argument(others, named)))
            try:
                return method(person, *others, **named)
            except Exception:
                if not self._is_visiting:
                    raise
                return True

        return wrapper


def problems(teachers_rule: TeachersRule, model: ModelUnderTest) -> Iterator[Problem]:
    """Try one of a teacher's rules, as the built-in rules are tried."""
    with model.guarded():
        scene = Scene(model)
        try:
            with scene._world.running():
                teachers_rule.function(scene)
            return
        except AssertionError as error:
            frame, line = list(traceback.walk_tb(error.__traceback__))[-1]
            if frame.f_code.co_filename in model.files:
                raise  # it is the student's own assert
            plain = (
                f"It does not keep the rule at {Path(frame.f_code.co_filename).name} line {line}."
            )
            seen = str(error) or plain
    yield Problem(seen, model.where(*scene._last_asked) if scene._last_asked else "")
