"""The interface through which cards and sliders look up facts about people, in either engine."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, Protocol

from worlds.display import Cell
from worlds.grid.measures.definition import Enforcer, Measure
from worlds.grid.measures.schedule import Schedule
from worlds.grid.records import Case, DayCount


class RunSoFar(Protocol):
    """The parts of a Grid that Residents and a person's card need."""

    now: int
    ncols: int
    history: list[DayCount]
    extra_days: int | None
    schedule: Schedule

    @property
    def enforcer(self) -> Enforcer | None: ...


class Residents:
    """Looks up who lives in a cell, what has happened to them, and which settings they use."""

    def __init__(self, grid: RunSoFar) -> None:
        self.grid = grid

    def who(self, cell: Cell, day: int) -> Any:
        """Return that day's resident of this cell: an index or an object, depending on engine."""
        return cell[0] * self.grid.ncols + cell[1]

    def case(self, cell: Cell) -> Case | None:
        """How this person was infected, if they were."""
        raise NotImplementedError

    def infections_by(self, cell: Cell, day: int) -> int:
        """How many infections had that day's resident caused by then?"""
        raise NotImplementedError

    def resident(
        self, cell: Cell, day: int | None = None
    ) -> tuple[str, Mapping[str, float], Sequence[Cell]]:
        """Return the kind, settings and neighbors of that day's resident. No resident gives ""."""
        raise NotImplementedError

    def uses_daily(self, person: Any, key: str) -> bool:
        """Does this person use this setting from day to day? `person` is from `who`."""
        raise NotImplementedError

    def may_change(self, key: str) -> bool:
        """Might the model itself change this personal setting during a run?"""
        return False

    def moved_in(self, cell: Cell, day: int) -> int:
        """Return the day on which that day's resident moved into this cell."""
        return 0

    def cases_behind(self, cell: Cell, day: int) -> list[Case]:
        """Return the chain of infection by that day: this person's case, their source's, etc."""
        case = self.case(cell)
        cases = [case] if case and case.day <= day else []
        while cases and cases[-1].source and (case := self.case(cases[-1].source)):
            cases.append(case)
        return cases

    def users_of(self, key: str) -> dict[str, float]:
        """The kinds that use a personal setting from day to day, each with its value."""
        raise NotImplementedError

    def can_carry_out(self, measure: Measure) -> bool:
        """Does anyone use each setting that this measure changes?"""
        return all(self.users_of(change.key) for change in measure.changes)

    def has_anyone(self, key: str, values: Collection[float]) -> bool:
        """Does anyone have one of these values of a personal setting? True if we cannot tell."""
        return True

    def texts_in_the_model(self) -> Collection[str]:
        """Return the strings in a student's code. A key not among them is probably never read."""
        return ()
