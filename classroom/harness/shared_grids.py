"""The situations that several checks look at. Each is played once."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from classroom.harness.model_under_test import ModelUnderTest, Values
from classroom.harness.sample_grid import SampleGrid
from classroom.harness.verdicts import NotYet
from worlds.grid.adapter.model_info import Person


def new_grid(bench: ModelUnderTest) -> SampleGrid:
    """As the Population builds it."""
    return bench.situation(side=40)


def healthy_month(bench: ModelUnderTest) -> SampleGrid:
    """Thirty days of visits with nobody ill, so that no illness changes what people do."""
    grid = bench.situation()
    bench.needs("step", of=grid.world.population)
    return grid.live(30)


def outbreak(bench: ModelUnderTest) -> SampleGrid:
    """Twenty days that start with the model's own first case, and a few more of ours."""
    grid = bench.situation(side=14, P_Death=0.05)
    bench.needs("step", of=grid.world.population)
    bench.needs("step", "tick", of=grid.people[0])
    grid.world.seed()
    if hasattr(grid.people[0], "infect"):
        with suppress(NotYet), grid.world.running():  # the model's own first case will do
            for person in grid.people[::20]:
                grid.infect(person)
                person.tick()
    return grid.live(20)


def ward(bench: ModelUnderTest, side: int, **values: Values) -> SampleGrid:
    """A grid on which nobody visits. The check decides who is infected, and who meets."""
    grid = bench.situation(side, **values)
    bench.needs("step", of=grid.world.population)
    bench.needs("step", "tick", "infect", of=grid.people[0])
    grid.recorder.stay_home = True
    return grid


def infect(grid: SampleGrid, patients: Iterable[Person]) -> None:
    """Live one day, in which these people are infected as they would be at a visit."""
    chosen = set(map(id, patients))
    grid.recorder.after_step = lambda person: grid.infect(person) if id(person) in chosen else None
    grid.live(1)
    grid.recorder.after_step = None


def some(things: Any, reason: str) -> Any:
    """The things themselves. If there are none, the check cannot be tried."""
    if not things:
        raise NotYet(reason)
    return things
