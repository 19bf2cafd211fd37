"""The situations that several checks look at. Each is played once."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from classroom.checking.bench import Bench, Values
from classroom.checking.findings import NotYet
from classroom.checking.situation import Situation
from worlds.grid.adapter.shape import Person


def new_grid(bench: Bench) -> Situation:
    """As the Population builds it."""
    return bench.situation(side=40)


def healthy_month(bench: Bench) -> Situation:
    """Thirty days of visits with nobody ill, so that no illness changes what people do."""
    grid = bench.situation()
    bench.needs("step", of=grid.world.population)
    return grid.live(30)


def outbreak(bench: Bench) -> Situation:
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


def ward(bench: Bench, side: int, **values: Values) -> Situation:
    """A grid on which nobody visits. The check decides who is infected, and who meets."""
    grid = bench.situation(side, **values)
    bench.needs("step", of=grid.world.population)
    bench.needs("step", "tick", "infect", of=grid.people[0])
    grid.recorder.stay_home = True
    return grid


def infect(grid: Situation, patients: Iterable[Person]) -> None:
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
