"""People on a grid, the visits they make, and the disease that goes with them.

A day has two phases. In step() everyone looks at today's states and decides on a
next_state. Only then, in tick(), does anyone's state change. So nobody can catch the
disease and pass it on in the same day, and it does not matter who steps first.

To add a kind of person, write a subclass of Individual (or of Typical) in this file, and
give it a section and a Proportion_ line in the INI file. See docs/tutorial.md.
"""

from __future__ import annotations

import enum
import random

import config
import mvc
from support.students import kinds

Address = tuple[int, int]  # (row, col), counted from 0 at the top left


class Health(enum.Enum):
    """Each person is in exactly one of these states."""

    vulnerable = enum.auto()
    asymptomatic = enum.auto()
    symptomatic = enum.auto()
    recovered = enum.auto()
    dead = enum.auto()

    def __str__(self) -> str:
        return self.name


CONTAGIOUS = (Health.asymptomatic, Health.symptomatic)
DEAD = Health.dead  # a plain name is quicker, and step() checks it for everyone, every day


class Individual(mvc.Listenable):
    """What all people share. A subclass says whom they visit and whom they let in."""

    def __init__(self, kind: str, region: Population, row: int, col: int) -> None:
        super().__init__()
        self.kind = kind
        self.region = region
        self.row = row
        self.col = col

        self.state = Health.vulnerable
        self.next_state = Health.vulnerable
        self._time_in_state = 0  # days before today
        self.infected_by: Individual | None = None
        self.infected_on: int | None = None

        config.inherit(kind, type(self))  # a key not in [kind] comes from a parent's section
        self.T_Incubate = config.get_int(kind, "T_Incubate")
        self.T_Recover = config.get_int(kind, "T_Recover")
        self.P_Transmit = config.get_float(kind, "P_Transmit")
        self.P_Death = config.get_float(kind, "P_Death")
        self.P_Visit = config.get_float(kind, "P_Visit")
        self.P_Greet = config.get_float(kind, "P_Greet")
        self.N_Neighbors = config.get_int(kind, "N_Neighbors")
        self.Visit_Dist = config.get_int(kind, "Visit_Dist")

        self.neighbors = self.choose_neighbors()

    def __repr__(self) -> str:
        return f"<{self.kind} at ({self.row}, {self.col}): {self.state.name}>"

    def choose_neighbors(self) -> list[Address]:
        """The addresses this person knows, for the whole run."""
        return self.region.neighbors(self.N_Neighbors, self.row, self.col, self.Visit_Dist)

    def step(self) -> None:
        """Phase one: live through today, and decide on next_state."""
        state = self.state
        if state is DEAD:
            return
        if state in CONTAGIOUS:
            self.be_ill()
        self.social_behavior()

    def tick(self) -> None:
        """Phase two: tomorrow comes, and next_state becomes state."""
        if self.next_state is self.state:
            self._time_in_state += 1
        else:
            self.region.count_change(self.state, self.next_state)
            self.state = self.next_state
            self._time_in_state = 0
            self.notify_all("newstate")

    def be_ill(self) -> None:
        """One day of illness, which may be the last of its stage."""
        days = self._time_in_state + 1  # today counts too
        if self.state is Health.asymptomatic:
            if days >= self.T_Incubate + self.region.extra_days:
                self.next_state = Health.symptomatic
        elif self.state is Health.symptomatic:
            if random.random() < self.P_Death:
                self.next_state = Health.dead
            elif days >= self.T_Recover + self.region.extra_days:
                self.next_state = Health.recovered

    def infect(self) -> None:
        """Catch the disease, if vulnerable. It shows at the next tick."""
        if self.state is Health.vulnerable:
            self.next_state = Health.asymptomatic
            self.infected_on = self.region.day

    def social_behavior(self) -> None:
        """Make today's visit, if any. Each kind of person has its own way."""
        raise NotImplementedError(f"{type(self).__name__} needs a social_behavior method")

    def hello(self, visitor: Individual) -> bool:
        """Is this visitor welcome? Each kind of person has its own answer."""
        raise NotImplementedError(f"{type(self).__name__} needs a hello method")

    def call_on(self, address: Address) -> None:
        """Knock at an address, and meet whoever lives there if they let us in."""
        host = self.region.visit(address)
        if host is not None and host.hello(self):
            self.meet(host)

    def meet(self, other: Individual) -> None:
        """Spend time together. The disease can pass either way."""
        if self.region.meetings is not None:
            self.region.meetings.append((self, other))
        self.maybe_transmit(other)
        other.maybe_transmit(self)

    def maybe_transmit(self, other: Individual) -> None:
        """Pass the disease to `other`, if we have it and they are unlucky."""
        if self._is_contagious() and other.state is Health.vulnerable:
            if random.random() < self.P_Transmit:
                before = other.next_state
                other.infect()
                if other.next_state is not before:  # False if they already caught it today
                    other.infected_by = self

    def _is_contagious(self) -> bool:
        return self.state in CONTAGIOUS


class Typical(Individual):
    """Visits a few regular neighbors, and welcomes everyone."""

    def __init__(self, region: Population, row: int, col: int, kind: str = "") -> None:
        # Using the class's name lets a subclass read its own section with no __init__ at all.
        super().__init__(kind or type(self).__name__, region, row, col)

    def social_behavior(self) -> None:
        if random.random() < self.P_Visit and self.neighbors:
            address = random.choice(self.neighbors)
            self.call_on(address)

    def hello(self, visitor: Individual) -> bool:
        return True


class AtRisk(Individual):
    """Careful: sees the same neighbor twice in a row, and lets no stranger in."""

    def __init__(self, region: Population, row: int, col: int, kind: str = "") -> None:
        super().__init__(kind or type(self).__name__, region, row, col)
        self.prior_visit: Address | None = None

    def social_behavior(self) -> None:
        if random.random() < self.P_Visit and self.neighbors:
            if self.prior_visit is None:
                address = random.choice(self.neighbors)
                self.prior_visit = address
            else:
                address = self.prior_visit
                self.prior_visit = None
            self.call_on(address)

    def hello(self, visitor: Individual) -> bool:
        return (visitor.row, visitor.col) in self.neighbors


class Wanderer(Individual):
    """Goes somewhere new every time, and so carries the disease a long way."""

    def __init__(self, region: Population, row: int, col: int, kind: str = "") -> None:
        super().__init__(kind or type(self).__name__, region, row, col)

    def choose_neighbors(self) -> list[Address]:
        return []

    def social_behavior(self) -> None:
        if random.random() < self.P_Visit:
            somewhere = self.region.neighbors(1, self.row, self.col, self.Visit_Dist)
            if somewhere:
                self.call_on(somewhere[0])

    def hello(self, visitor: Individual) -> bool:
        return random.random() < self.P_Greet


class Population(mvc.Listenable):
    """A grid with one person in each cell. To leave a cell empty, put None in it."""

    def __init__(self, rows: int, cols: int) -> None:
        super().__init__()
        self.nrows = rows
        self.ncols = cols
        self.day = 0
        self.extra_days = config.extra_days()  # added to each stage: 0 with Exact_Days = yes
        # A listener that wants to hear who met whom, as --watch does, puts a list here.
        self.meetings: list[tuple[Individual, Individual]] | None = None
        # The answers that count_in_state has given today. Between days it is None.
        self._counted: dict[Health, int] | None = None
        # Each address is made once and shared, which saves memory, and with it time.
        self._addresses = [[(row, col) for col in range(cols)] for row in range(rows)]

        # Every subclass of Individual is a kind; the Proportion_ lines say how many of each.
        mix = kinds.Mix(Individual, config.current())
        self.cells: list[list[Individual]] = []
        for row in range(rows):
            self.cells.append([mix.random_person(self, row, col) for col in range(cols)])

    def __repr__(self) -> str:
        counts = ", ".join(f"{self.count_in_state(state)} {state.name}" for state in Health)
        return f"<Population {self.nrows} x {self.ncols} on day {self.day}: {counts}>"

    def seed(self) -> None:
        """Start the outbreak: patient zero is asymptomatic on day 0."""
        how_many, address = config.first_cases(self.nrows, self.ncols)
        if address is not None:
            patients = [self.visit(address)]
        else:
            everyone = people_in(self.cells)
            vulnerable = [person for person in everyone if person.state is Health.vulnerable]
            patients = random.sample(vulnerable, min(how_many, len(vulnerable)))
        for patient in patients:
            patient.infect()
            patient.tick()

    def step(self) -> None:
        """One day: everyone decides, and only then does everyone change."""
        self.day += 1
        self._counted = {}
        for person in people_in(self.cells):
            person.step()
        for person in people_in(self.cells):
            person.tick()
        self._counted = None
        self.notify_all("timestep")

    def count_in_state(self, state: Health) -> int:
        """How many people are in this state now?"""
        if self._counted is not None and state in self._counted:
            return self._counted[state]
        if not isinstance(state, enum.Enum):
            raise TypeError(f"expected one state, such as Health.symptomatic, but got {state!r}")
        count = sum(person.state is state for person in people_in(self.cells))
        if self._counted is not None:  # everyone may ask today, so keep the answer
            self._counted[state] = count
        return count

    def count_change(self, old: Health, new: Health) -> None:
        """Someone is changing state, so correct the answers that we have kept."""
        if self._counted and old in self._counted:
            self._counted[old] -= 1
        if self._counted and new in self._counted:
            self._counted[new] += 1

    def neighbors(self, num: int, row: int, col: int, dist: int) -> list[Address]:
        """Up to `num` different addresses within `dist` rows and columns, never home itself."""
        top = max(row - dist, 0)
        left = max(col - dist, 0)
        height = min(row + dist + 1, self.nrows) - top
        width = min(col + dist + 1, self.ncols) - left
        # Number the places in that square in reading order, and draw numbers. Unlike
        # guessing addresses until enough are good, this ends even in a tight corner.
        home = (row - top) * width + (col - left)
        others = height * width - 1
        addresses = []
        for place in random.sample(range(others), min(num, others)):
            if place >= home:
                place += 1
            addresses.append(self._addresses[top + place // width][left + place % width])
        return addresses

    def visit(self, address: Address) -> Individual:
        """Who lives at this address? For an empty cell, the answer is None."""
        row, col = address
        return self.cells[row][col]


def people_in(cells: list[list[Individual]]) -> list[Individual]:
    """Everyone, in reading order. The list is new, so it stays right while people move."""
    people: list[Individual] = []
    for row in cells:
        people += row
    if all(people):  # no cell is empty; this shortcut saves time
        return people
    return [person for person in people if person is not None]


if __name__ == "__main__":  # Pressing Run in this file starts the simulator, with this model.
    import sys

    import contagion

    contagion.main([*sys.argv[1:], "--model", __file__])
