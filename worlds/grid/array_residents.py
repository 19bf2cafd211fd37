"""Look up facts about people in the arrays engine, for a person's card and for the sliders."""

from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np

from support.configuration.settings import Settings
from support.students import kinds
from worlds.display import Cell
from worlds.grid import array_kinds
from worlds.grid.measures.definition import VACCINATED, Measure
from worlds.grid.records import Case
from worlds.grid.residents import Residents, RunSoFar


class ArrayRun(RunSoFar, Protocol):
    """The parts of an ArrayGrid that cards, sliders and measures use. A person is an index."""

    settings: Settings
    random_seed: int
    measures: list[Measure]
    counts: dict[str, int]  # by the name of the state, in the order of their codes
    mix: list[kinds.Kind]
    kind: np.ndarray  # each person's place in `mix`
    state: np.ndarray
    infected_on: np.ndarray
    infected_by: np.ndarray
    neighbors: np.ndarray
    degree: np.ndarray  # each person's number of neighbors

    @property
    def residents(self) -> Residents: ...

    def draw_courses_again(self) -> None: ...

    def wake_all_wanderers(self) -> None: ...


class ArrayResidents(Residents):
    """Looks up facts about people in a grid whose people are array indexes."""

    grid: ArrayRun

    def users_of(self, key: str) -> dict[str, float]:
        users = [kind for kind in self.grid.mix if array_kinds.uses_daily(kind, key)]
        return {kind.name: array_kinds.settings_of(kind, self.grid.settings)[key] for kind in users}

    def uses_daily(self, person: int, key: str) -> bool:
        return array_kinds.uses_daily(self.grid.mix[self.grid.kind[person]], key)

    def can_carry_out(self, measure: Measure) -> bool:
        return not measure.is_for_contacts and super().can_carry_out(measure)

    def infections_by(self, cell: Cell, day: int) -> int:
        theirs = self.grid.infected_by == cell[0] * self.grid.ncols + cell[1]
        return int(np.count_nonzero(self.grid.infected_on[theirs] <= day))

    def case(self, cell: Cell) -> Case | None:
        person = cell[0] * self.grid.ncols + cell[1]
        if list(self.grid.counts)[self.grid.state[person]] in ("vulnerable", VACCINATED):
            return None
        source = int(self.grid.infected_by[person])
        source_cell = divmod(source, self.grid.ncols) if source >= 0 else None
        return Case(int(self.grid.infected_on[person]), source_cell)

    def resident(
        self, cell: Cell, day: int | None = None
    ) -> tuple[str, Mapping[str, float], Sequence[Cell]]:
        person = cell[0] * self.grid.ncols + cell[1]
        kind = self.grid.mix[self.grid.kind[person]]
        known = self.grid.neighbors[person, : self.grid.degree[person]].tolist()
        return (
            kind.name,
            array_kinds.settings_of(kind, self.grid.settings),
            [divmod(other, self.grid.ncols) for other in known],
        )
