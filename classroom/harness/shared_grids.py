"""The sample grids that several rules look at. ModelUnderTest.once runs each only once."""

import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.sample_grid import SampleGrid
from classroom.harness.sample_settings import OTHER_GRID, SMALLEST_SIDE, Values
from classroom.harness.verdicts import Crash, NotYet
from worlds.grid.adapter.model_info import Person

_ALIVE = ("vulnerable", "asymptomatic", "symptomatic", "recovered")


def new_grid(model: ModelUnderTest) -> SampleGrid:
    """A large grid on day 0, as the Population builds it."""
    return model.sample_grid(side=40)


def healthy_month(model: ModelUnderTest) -> SampleGrid:
    """Run a grid for 30 days with nobody ill, so that no illness changes what people do."""
    grid = model.sample_grid()
    model.needs("step", of=grid.world.population)
    return grid.run_days(30)


def _other_month(model: ModelUnderTest) -> SampleGrid:
    with model.guarded(sample=OTHER_GRID):
        return model.numbered_grid(OTHER_GRID).run_days(24)


def months(model: ModelUnderTest) -> Iterator[SampleGrid]:
    """Yield two grids that have run with nobody ill, each with different settings."""
    yield model.once(healthy_month)
    yield model.once(_other_month)


def every_state(model: ModelUnderTest) -> SampleGrid | None:
    """Return a grid that has run with well, ill and recovered people, or None if it cannot run."""
    with suppress(Crash, NotYet):  # the rules about illness say what is wrong
        return model.once(_infected_by_turns)
    return None


def _infected_by_turns(model: ModelUnderTest) -> SampleGrid:
    grid = model.sample_grid(side=16, P_Transmit=0, P_Death=0)
    if grid.is_isolated:  # nobody steps, so give them their states
        states = [state for state in model.model_info.states if state.name in _ALIVE]
        for person, state in zip(grid.people, itertools.cycle(states)):
            person.state = person.next_state = state
        return grid.run_days(5)
    model.needs("step", "tick", "infect", of=grid.people[0])
    for day in range(15):
        infect(grid, grid.people[day::20])
    return grid


def outbreak(model: ModelUnderTest) -> SampleGrid:
    """Run a grid for twenty days, from the model's own first case and a few extra cases."""
    grid = model.sample_grid(side=SMALLEST_SIDE, P_Death=0.05)
    model.needs("step", of=grid.world.population)
    model.needs("step", "tick", of=grid.people[0])
    grid.world.seed()
    if hasattr(grid.people[0], "infect"):
        with suppress(NotYet), grid.world.running():  # the model's own first case will do
            for person in grid.people[::20]:
                grid.infect(person)
                person.tick()
    return grid.run_days(20)


def grid_without_visits(model: ModelUnderTest, side: int, **values: Values) -> SampleGrid:
    """A grid on which nobody visits. The check decides who is infected, and who meets."""
    grid = model.sample_grid(side, **values)
    model.needs("step", of=grid.world.population)
    model.needs("step", "tick", "infect", of=grid.people[0])
    grid.recorder.stay_home = True
    return grid


def infect(grid: SampleGrid, patients: Iterable[Person]) -> None:
    """Run one day, in which these people are infected as they would be at a visit."""
    chosen = set(map(id, patients))

    def infect_if_chosen(person: Person) -> None:
        if id(person) in chosen:
            grid.infect(person)

    grid.recorder.after_step = infect_if_chosen
    grid.run_days(1)
    grid.recorder.after_step = None


def require(things: Any, reason: str) -> Any:
    """Return `things`, or raise NotYet with this reason if there are none."""
    if not things:
        raise NotYet(reason)
    return things
