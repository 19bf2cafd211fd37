"""Call `hello` on the people of one kind with many visitors, and describe a wrong answer."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.sample_grid import SampleGrid, kind_of
from classroom.harness.shared_grids import every_state, months, require
from classroom.harness.verdicts import Problem
from worlds.grid.adapter.model_info import Person


class Greeting(NamedTuple):
    """One test call of host.hello(visitor), and its answer."""

    host: Person
    visitor: Person
    is_neighbor: bool  # is the visitor one of the host's neighbors?
    answer: object


def ask_hello(grid: SampleGrid, host: Person) -> list[tuple[Person, Any]]:
    """Call the host's hello with everyone who lives nearby, and with one person of each kind.

    Return a list of (visitor, answer).
    """
    row, col = grid.homes[-1][id(host)]
    near = (grid.at((row + down, col + across)) for down in range(-2, 3) for across in range(-2, 3))
    callers = [*near, *grid.one_of_each]
    return [(c, host.hello(c)) for c in callers if c is not None and c is not host]


def on_grid(model: ModelUnderTest, grid: SampleGrid, kind: str) -> list[Greeting]:
    """Return the answers that each vulnerable person of this kind gives to living visitors."""
    hosts = model.people(grid, kind)
    model.needs("hello", of=hosts[0])
    greetings = []
    with model.guarded(sample=grid.sample), grid.world.running():
        for host in hosts:
            if host.state.name == "vulnerable":
                neighbors = model.neighbors(grid, host)
                for visitor, answer in ask_hello(grid, host):
                    if visitor.state.name != "dead":
                        greetings.append(Greeting(host, visitor, id(visitor) in neighbors, answer))
    return greetings


def on_each_grid(model: ModelUnderTest, kind: str) -> Iterator[tuple[SampleGrid, list[Greeting]]]:
    """Yield each sample grid with the answers that this kind's hello gives on it.

    Nobody is ill on the first two grids. On the third, if it can be built, some visitors are.
    """
    for grid in months(model):
        reason = f"No {kind} stayed well for long enough to be asked."
        yield grid, require(on_grid(model, grid, kind), reason)
    if mixed := every_state(model):
        yield mixed, on_grid(model, mixed, kind)


def problem(
    model: ModelUnderTest, grid: SampleGrid, wrong: list[Greeting], seen: str, hint: str
) -> Problem:
    """Return a Problem that describes the `wrong` answers of hello.

    Its command watches a host who gave such an answer during the run, if there is one.
    """
    host, visitor, _, wrong_answer = wrong[0]
    if all(each.visitor.state.name != "vulnerable" for each in wrong):
        seen += f" That was when the visitor was {visitor.state.name}."
        return model.problem(host, "hello", seen, hint, remark=model.is_extended(grid))
    kind = kind_of(host)
    for turn, _ in grid.turns("step"):
        for other, answer in turn.knocks:
            if kind_of(other) == kind and bool(answer) == bool(wrong_answer):
                right_answer = kind != "AtRisk" or id(turn.person) in model.neighbors(grid, other)
                if right_answer != bool(answer):
                    host = other
    return model.problem(host, "hello", seen, hint, show=model.watch_command(grid, host))
