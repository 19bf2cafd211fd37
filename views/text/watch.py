"""Print what happens to one person each day, for --watch."""

from typing import Any

import mvc
from support.errors import InputError


class Watch(mvc.Listener):
    """Listens to the world, and after each day prints what it meant for one person.

    `grid` is the world around the population. Without it, only the model's own records are used.
    """

    def __init__(self, population: Any, address: tuple[int, ...], grid: Any = None) -> None:
        row, col = address
        cells = population.cells
        if row >= len(cells) or col >= len(cells[0]):
            raise InputError(
                f"--watch {row},{col}: rows run from 0 to {len(cells) - 1} "
                f"and columns from 0 to {len(cells[0]) - 1}"
            )
        self.person = cells[row][col]
        if self.person is None:
            raise InputError(f"--watch {row},{col}: nobody lives there; choose another cell")
        self.grid = grid
        self.state = self.person.state
        self.cell: tuple[int, int] | None = row, col
        self.day = 0
        self._under: list[str] = []  # the measures that apply to them
        self.meetings: Any = grid.keep_meetings() if grid else []
        self._refusals = grid.keep_refusals() if grid else []
        if not grid:
            population.meetings = self.meetings
        # Only model.py's own record says which of the two is the visitor.
        self._knows_visitor = not grid or grid.info.records_meetings()

        known = grid.info.neighbors_of(self.person) if grid else self.person.neighbors
        print(
            f"Watching {self._name(self.person)}; neighbors: {', '.join(map(str, known)) or 'none'}"
        )
        is_ill = id(self.person) in grid.illness_log.ill if grid else self.person._is_contagious()
        if is_ill:
            self._say(f"is {self.state.name}, patient zero")
        else:
            self._say(f"is {self.state.name}")

    def notify(self, subject: Any, event: str) -> None:
        if event != "timestep":
            return
        self.day += 1
        if self.grid and self.grid.enforcer:
            self._print_measures(self.grid.enforcer)
        self._print_meetings()
        for patient, source in self._infections():
            if source is self.person:
                self._say(f"infects {self._name(patient)}")
            elif patient is self.person and source is not None:
                self._say(f"is infected by {self._name(source)}")
        if self.person.state is not self.state:
            self.state = self.person.state
            self._say(f"is now {self.state.name}")
        if self.grid:
            self._print_move()
        else:
            self.meetings.clear()

    def _print_measures(self, enforcer: Any) -> None:
        before, self._under = self._under, [m.name for m in enforcer.under(self.person)]
        for name in dict.fromkeys(before + self._under):
            if (name in before) != (name in self._under):
                self._say(f"is {'no longer' if name in before else 'now'} under {name}")
        if self.day - 1 in enforcer.dose_days(self.person):
            self._say("gets a dose of vaccine")

    def _print_meetings(self) -> None:
        for visitor, host in self.meetings:
            if visitor is self.person or host is self.person:
                other = host if visitor is self.person else visitor
                verb = "visits" if visitor is self.person else "is visited by"
                if not _was_dead(visitor) and not _was_dead(host):
                    self._say(f"{verb if self._knows_visitor else 'meets'} {self._name(other)}")
        for visitor, host in self._refusals:
            if not _was_dead(visitor) and not _was_dead(host):
                if host is self.person:
                    self._say(f"turns away {self._name(visitor)}")
                elif visitor is self.person:
                    self._say(f"is turned away by {self._name(host)}")

    def _infections(self) -> list[tuple[Any, Any]]:
        """Return (person, infector) for each of today's infections."""
        if self.grid:
            return [(i.person, i.source and i.source.person) for i in self.grid.illness_log.begun]
        met = dict.fromkeys(person for pair in self.meetings for person in pair)
        return [(person, person.infected_by) for person in met if person.infected_on == self.day]

    def _print_move(self) -> None:
        people = self.grid.tracker.people
        if self.cell and people[self.cell[0]][self.cell[1]] is self.person:
            return
        row, col = self.grid.tracker.where([self.person], self.day)[0]
        cell = (row, col) if people[row][col] is self.person else None
        if cell != self.cell:
            self._say(f"moves to {cell}" if cell else "is no longer on the grid")
        self.cell = cell

    def _name(self, person: Any) -> str:
        if not self.grid:
            return f"{person.kind} ({person.row}, {person.col})"
        (cell,) = self.grid.tracker.where([person], max(self.day - 1, 0))
        return f"{self.grid.info.kind_of(person)} {cell or ''}".strip()

    def _say(self, news: str) -> None:
        print(f"  day {self.day}: {news}")


def _was_dead(person: Any) -> bool:
    """Had this person died before today's visits?"""
    return person.state.name == "dead" and getattr(person, "_time_in_state", 1) > 0
