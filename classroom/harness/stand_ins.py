"""Stand-ins for some of a student's methods, to try the others by themselves.

A stand-in for hello gives the right answers. A stand-in for social_behavior stays at home.
The plain methods do what the starter's given code does, without whatever a student has added.
"""

import inspect
import itertools
import random
from collections.abc import Collection
from typing import Any

import config
from support.configuration.ini import fold
from worlds.grid.adapter.method_hooks import Method, first_argument
from worlds.grid.adapter.model_info import ModelInfo, Person

# The code between the day loop and a kind's own methods. Their stand-ins are the plain methods.
AROUND_A_VISIT = ("Population.step", "Individual.step", "Individual.call_on")


def for_methods(model_info: ModelInfo, methods: Collection[str]) -> dict[tuple[type, str], Method]:
    """A stand-in for each method such as "AtRisk.hello", by its class and name."""
    found: dict[tuple[type, str], Method] = {}
    for method in methods:
        kind, name = method.split(".")
        if method == "Population.step":
            found[model_info.population_class, name] = _plain_day
        elif method == "Individual.step" and model_info.individual:
            found[model_info.individual, name] = _plain_step
        elif method == "Individual.call_on":
            owners = [cls for cls in model_info.person_classes if name in vars(cls)]
            found |= {(cls, name): _plain_call_on for cls in owners}
        elif cls := model_info.kinds.get(fold(kind)):
            found[cls, name] = _stand_in(model_info, cls, kind, name)
    return found


def _stand_in(model_info: ModelInfo, cls: type, kind: str, name: str) -> Method:
    with model_info.loaded.changes:
        theirs = inspect.getattr_static(cls, name, None)

    def stand_in(person: Person, *others: Any, **named: Any) -> Any:
        if type(person) is not cls and theirs is not None:  # another kind has inherited it
            return theirs.__get__(person)(*others, **named)
        if name == "hello":
            return _is_welcome(kind, person, first_argument(others, named))
        return None

    stand_in.__name__ = name
    return stand_in


def for_given_code(model_info: ModelInfo) -> dict[tuple[type, str], Method]:
    """Return stand-ins for the methods that the starter provides, such as call_on and meet."""
    of_people: dict[str, Method] = {
        "call_on": _plain_call_on,
        "meet": _plain_meet,
        "maybe_transmit": _plain_maybe_transmit,
    }
    found = {
        (cls, name): plain
        for name, plain in of_people.items()
        for cls in model_info.person_classes
        if name in vars(cls)
    }
    found[model_info.population_class, "visit"] = _plain_visit
    found[model_info.population_class, "neighbors"] = _plain_neighbors
    return found


def _plain_day(population: Any) -> None:
    population.day += 1
    people = [person for row in population.cells for person in row if person is not None]
    for person in people:
        person.step()
    for person in people:
        person.tick()
    population.notify_all("timestep")


def _plain_step(person: Person) -> None:
    if person.state.name in ("asymptomatic", "symptomatic"):
        person.be_ill()
    if person.state.name != "dead":
        person.social_behavior()


def _plain_call_on(person: Person, address: tuple[int, int]) -> None:
    host = person.region.visit(address)
    if host is not None and host.hello(person):
        person.meet(host)


def _plain_meet(person: Person, other: Person) -> None:
    person.maybe_transmit(other)
    other.maybe_transmit(person)


def _plain_maybe_transmit(person: Person, other: Person) -> None:
    """Do nothing. Nobody needs to fall ill here, and the recorder still notes the call."""


def _plain_visit(population: Any, address: tuple[int, int]) -> Person:
    row, col = address
    return population.cells[row][col]


def _plain_neighbors(population: Any, num: int, row: int, col: int, dist: int) -> list[Any]:
    rows = range(max(row - dist, 0), min(row + dist + 1, population.nrows))
    cols = range(max(col - dist, 0), min(col + dist + 1, population.ncols))
    others = [address for address in itertools.product(rows, cols) if address != (row, col)]
    return random.sample(others, min(num, len(others)))


def _is_welcome(kind: str, host: Person, visitor: Person) -> bool:
    if kind == "AtRisk":
        return ModelInfo.is_a_neighbor(visitor, of=host)
    return kind == "Typical" or random.random() < config.get_float(kind, "P_Greet")
