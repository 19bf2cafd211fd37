"""The same rules: dataclasses, plain functions, a set of named addresses, and a calendar."""

import enum
import itertools
import random
from dataclasses import dataclass, field
from typing import NamedTuple

import config
import mvc

Health = enum.Enum("Health", "vulnerable asymptomatic symptomatic recovered dead")
Health.__str__ = lambda self: self.name


class Address(NamedTuple):
    row: int
    col: int


def happens(chance):
    return random.uniform(0, 100) < 100 * chance


def knock(guest, address):
    host = guest.region.cells[address.row][address.col]
    welcome = host.hello(visitor=guest)
    if welcome is True:
        host.meet(other=guest)


def each_twice(addresses):
    while True:
        address = random.choice(sorted(addresses))
        yield address
        yield address


@dataclass(eq=False, repr=False)
class Individual(mvc.Listenable):
    kind: str
    region: "Population"
    row: int
    col: int
    state: Health = Health.vulnerable
    next_state: Health = Health.vulnerable
    since: int = 0
    neighbors: set = field(default_factory=set)

    def __post_init__(self):
        mvc.Listenable.__init__(self)
        for key in ("T_Incubate", "T_Recover", "N_Neighbors", "Visit_Dist"):
            setattr(self, key, config.get_int(self.kind, key))
        for key in ("P_Transmit", "P_Death", "P_Visit", "P_Greet"):
            setattr(self, key, config.get_float(self.kind, key))
        self.neighbors = set(self.region.neighbors(self.N_Neighbors, *self.home, self.Visit_Dist))

    @property
    def home(self):
        return Address(self.row, self.col)

    def step(self):
        days = self.region.today - self.since
        match self.state:
            case Health.dead:
                return
            case Health.asymptomatic if days >= self.T_Incubate:
                self.next_state = Health.symptomatic
            case Health.symptomatic if happens(self.P_Death):
                self.next_state = Health.dead
            case Health.symptomatic if days >= self.T_Recover:
                self.next_state = Health.recovered
        self.social_behavior()

    def tick(self):
        before, self.state = self.state, self.next_state
        if before is not self.state:
            self.since = self.region.today
            self.notify_all(event="newstate")

    def infect(self):
        if self.state is Health.vulnerable:
            self.next_state = Health.asymptomatic

    def meet(self, other):
        if self._is_contagious():
            self.maybe_transmit(other)
        elif other._is_contagious():
            other.maybe_transmit(self)

    def maybe_transmit(self, other):
        if self._is_contagious() and happens(self.P_Transmit):
            other.infect()

    def _is_contagious(self):
        return self.state.name.endswith("symptomatic")


class Typical(Individual):
    def __init__(self, region, row, col):
        super().__init__(kind="Typical", region=region, row=row, col=col)

    def social_behavior(self):
        if happens(self.P_Visit):
            knock(self, random.choice(sorted(self.neighbors)))

    @staticmethod
    def hello(visitor):
        return True


class AtRisk(Individual):
    def __init__(self, region, row, col):
        super().__init__(kind="AtRisk", region=region, row=row, col=col)
        self.round = each_twice(self.neighbors)

    def social_behavior(self):
        if happens(self.P_Visit):
            knock(self, next(self.round))

    def hello(self, visitor):
        return any(self.region.visit(address) is visitor for address in self.neighbors)


class Wanderer(Individual):
    def __init__(self, region, row, col):
        super().__init__(kind="Wanderer", region=region, row=row, col=col)

    def social_behavior(self):
        if happens(self.P_Visit):
            knock(self, *self.region.neighbors(1, *self.home, dist=self.Visit_Dist))

    def hello(self, visitor):
        return happens(self.P_Greet)


KINDS = {"Typical": Typical, "AtRisk": AtRisk, "Wanderer": Wanderer}


class Population(mvc.Listenable):
    def __init__(self, rows, cols):
        super().__init__()
        self.nrows, self.ncols, self.today = rows, cols, 0
        weights = [config.get_float("Grid", f"Proportion_{name}") for name in KINDS]
        drawn = iter(random.choices(list(KINDS.values()), weights, k=rows * cols))
        self.cells = [[next(drawn)(self, r, c) for c in range(cols)] for r in range(rows)]

    def __iter__(self):
        return itertools.chain.from_iterable(self.cells)

    def seed(self):
        first = random.choice(list(self))
        first.infect()
        first.tick()

    def step(self):
        self.today += 1
        for phase in ("step", "tick"):
            for person in self:
                getattr(person, phase)()
        self.notify_all("timestep")

    def count_in_state(self, state):
        return sum(person.state is state for person in self)

    def neighbors(self, num, row, col, dist):
        rows = range(max(0, row - dist), min(self.nrows, row + dist + 1))
        cols = range(max(0, col - dist), min(self.ncols, col + dist + 1))
        found = set()
        while len(found) < min(num, len(rows) * len(cols) - 1):
            found |= {Address(random.choice(rows), random.choice(cols))} - {(row, col)}
        return sorted(found)

    def visit(self, address):
        row, col = address
        return self.cells[row][col]
