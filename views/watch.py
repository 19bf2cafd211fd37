"""One person's story, for --watch."""

from typing import Any

import mvc
from support.errors import InputError


class Watch(mvc.Listener):
    """Listens to the world, and after each day prints what it meant for one person."""

    def __init__(self, population: Any, address: tuple[int, ...]) -> None:
        row, col = address
        cells = population.cells
        if row >= len(cells) or col >= len(cells[0]):
            raise InputError(
                f"--watch {row},{col}: rows run from 0 to {len(cells) - 1} "
                f"and columns from 0 to {len(cells[0]) - 1}"
            )
        self.person = cells[row][col]
        self.state = self.person.state
        self.day = 0
        self.meetings: list[tuple[Any, Any]] = []
        # A model written for the course tells nobody of its meetings, so those are left out.
        if hasattr(population, "meetings"):
            population.meetings = self.meetings
        self._dead = {p for people in cells for p in people if p.state.name == "dead"}
        for people in cells:
            for person in people:
                person.add_listener(self)
        self._died_today: list[Any] = []

        neighbors = ", ".join(map(str, getattr(self.person, "neighbors", []))) or "none"
        print(f"Watching {_name(self.person)}; neighbors: {neighbors}")
        self._say(f"is {self.state.name}" + (", patient zero" * self.person._is_contagious()))

    def notify(self, subject: Any, event: str) -> None:
        if event == "newstate" and subject.state.name == "dead":
            self._died_today.append(subject)
        elif event == "timestep":
            self.day += 1
            self._tell_meetings()
            self._dead.update(self._died_today)
            self._died_today.clear()
            if self.person.state is not self.state:
                self.state = self.person.state
                self._say(f"is now {self.state.name}")

    def _tell_meetings(self) -> None:
        me, met = self.person, {}
        for visitor, host in self.meetings:
            if me in (visitor, host) and host not in self._dead:
                other = host if visitor is me else visitor
                met[other] = True
                self._say(f"{'visits' if visitor is me else 'is visited by'} {_name(other)}")
        self.meetings.clear()
        for other in met:
            if self._infected_today(other, by=me):
                self._say(f"infects {_name(other)}")
            if self._infected_today(me, by=other):
                self._say(f"is infected by {_name(other)}")

    def _infected_today(self, person: Any, by: Any) -> bool:
        return person.infected_on == self.day and person.infected_by is by

    def _say(self, news: str) -> None:
        print(f"  day {self.day}: {news}")


def _name(person: Any) -> str:
    return f"{person.kind} ({person.row}, {person.col})"
