"""A whole model with only the course's names and habits, and one extra state."""

import enum
import logging
import random

import config
import mvc

logging.basicConfig()
log = logging.getLogger(__name__)
log.setLevel(logging.DEBUG)


class Health(enum.Enum):
    vulnerable = enum.auto()
    asymptomatic = enum.auto()
    symptomatic = enum.auto()
    convalescent = enum.auto()
    recovered = enum.auto()
    dead = enum.auto()

    def __str__(self):
        return self.name


class Individual(mvc.Listenable):
    def __init__(self, kind, region, row, col):
        super().__init__()
        self.kind, self.region, self.row, self.col = kind, region, row, col
        self.state = self.next_state = Health.vulnerable
        self._time_in_state = 0
        for key in ("T_Incubate", "T_Recover", "N_Neighbors", "Visit_Dist"):
            setattr(self, key, config.get_int(kind, key))
        for key in ("P_Transmit", "P_Death", "P_Visit", "P_Greet"):
            setattr(self, key, config.get_float(kind, key))
        self.neighbors = region.neighbors(self.N_Neighbors, row, col, self.Visit_Dist)
        log.debug("chatter about %s, %s", row, col)

    def step(self):
        if self.state == Health.asymptomatic and self._time_in_state > self.T_Incubate:
            self.next_state = Health.symptomatic
        elif self.state == Health.symptomatic:
            if self._time_in_state > self.T_Recover:
                self.next_state = Health.convalescent
            elif random.random() < self.P_Death:
                self.next_state = Health.dead
        elif self.state == Health.convalescent:
            self.next_state = Health.recovered
        self.social_behavior()

    def tick(self):
        self._time_in_state += 1
        if self.state != self.next_state:
            self.state = self.next_state
            self.notify_all("newstate")
            self._time_in_state = 0

    def infect(self):
        if self.state == Health.vulnerable:
            self.next_state = Health.asymptomatic

    def meet(self, other):
        self.maybe_transmit(other)
        other.maybe_transmit(self)

    def maybe_transmit(self, other):
        if self._is_contagious() and random.random() < self.P_Transmit:
            other.infect()

    def _is_contagious(self):
        return self.state in (Health.asymptomatic, Health.symptomatic)

    def social_behavior(self):
        raise NotImplementedError

    def hello(self, visitor):
        raise NotImplementedError


class Typical(Individual):
    def __init__(self, region, row, col):
        super().__init__("Typical", region, row, col)

    def social_behavior(self):
        if random.random() < self.P_Visit:
            host = self.region.visit(random.choice(self.neighbors))
            if host.hello(self):
                host.meet(self)

    def hello(self, visitor):
        return True


class Population(mvc.Listenable):
    def __init__(self, rows, cols):
        super().__init__()
        self.nrows, self.ncols = config.get_int("Grid", "Rows"), config.get_int("Grid", "Cols")
        self.cells = [[Typical(self, r, c) for c in range(self.ncols)] for r in range(self.nrows)]

    def seed(self):
        first = random.choice(random.choice(self.cells))
        first.infect()
        first.tick()

    def step(self):
        for phase in (Individual.step, Individual.tick):
            for row in self.cells:
                for person in row:
                    phase(person)
        self.notify_all("timestep")

    def count_in_state(self, state):
        return sum(person.state == state for row in self.cells for person in row)

    def neighbors(self, num, row, col, dist):
        rows = range(max(0, row - dist), min(self.nrows, row + dist + 1))
        cols = range(max(0, col - dist), min(self.ncols, col + dist + 1))
        return [(random.choice(rows), random.choice(cols)) for _ in range(num)]

    def visit(self, address):
        return self.cells[address[0]][address[1]]
