"""The same rules: neighbors are kept as people, dice are whole numbers, and timers count down."""

from enum import Enum
from random import choice, randint, shuffle

from config import get_float, get_int
from mvc import Listenable


class Health(Enum):
    vulnerable = 1
    asymptomatic = 2
    symptomatic = 3
    recovered = 4
    dead = 5

    def __str__(self):
        return self.name


class Individual(Listenable):
    def __init__(self, kind, region, row, col):
        Listenable.__init__(self)
        self.kind, self.region, self.row, self.col = kind, region, row, col
        self.state = self.next_state = Health.vulnerable
        self.days_left = 0
        self.neighbors = []
        for key in ("T_Incubate", "T_Recover", "N_Neighbors", "Visit_Dist"):
            setattr(self, key, get_int(kind, key))
        for key in ("P_Transmit", "P_Death", "P_Visit", "P_Greet"):
            setattr(self, key, get_float(kind, key))

    def move_in(self):
        addresses = self.region.neighbors(self.N_Neighbors, self.row, self.col, self.Visit_Dist)
        self.neighbors = [self.region.visit(address) for address in addresses]

    def roll(self, chance):
        return randint(1, 1000) <= round(1000 * chance)

    def step(self):
        if self.state == Health.dead:
            return
        if self.roll(self.P_Visit):
            self.social_behavior()
        if self._is_contagious():
            self.days_left -= 1
            if self.state == Health.symptomatic and self.roll(self.P_Death):
                self.next_state = Health.dead
            elif self.days_left <= 0:
                self.next_state = Health(self.state.value + 1)

    def tick(self):
        if self.next_state == self.state:
            return
        self.state = self.next_state
        self.days_left = self.T_Incubate if self.state == Health.asymptomatic else self.T_Recover
        self.notify_all("newstate")

    def infect(self):
        if self.state == Health.vulnerable:
            self.next_state = Health.asymptomatic

    def meet(self, other):
        for giver, taker in ((other, self), (self, other)):
            giver.maybe_transmit(taker)

    def maybe_transmit(self, other):
        if self.roll(self.P_Transmit) and self._is_contagious():
            other.infect()

    def _is_contagious(self):
        return self.state.value in (2, 3)


class Typical(Individual):
    def __init__(self, region, row, col):
        Individual.__init__(self, "Typical", region, row, col)

    def social_behavior(self):
        friend = self.neighbors[randint(0, len(self.neighbors) - 1)]
        if friend.hello(self):
            self.meet(friend)

    def hello(self, visitor):
        return True


class AtRisk(Individual):
    def __init__(self, region, row, col):
        Individual.__init__(self, "AtRisk", region, row, col)
        self.plans = []

    def social_behavior(self):
        if not self.plans:
            self.plans = [choice(self.neighbors)] * 2
        friend = self.plans.pop()
        if friend.hello(self):
            self.meet(friend)

    def hello(self, visitor):
        return visitor in self.neighbors


class Wanderer(Individual):
    def __init__(self, region, row, col):
        Individual.__init__(self, "Wanderer", region, row, col)

    def move_in(self):
        pass

    def social_behavior(self):
        reach, cells = self.Visit_Dist, self.region.cells
        stranger = self
        while stranger is self:
            row = randint(max(0, self.row - reach), min(len(cells) - 1, self.row + reach))
            col = randint(max(0, self.col - reach), min(len(cells[0]) - 1, self.col + reach))
            stranger = cells[row][col]
        if stranger.hello(self):
            self.meet(stranger)

    def hello(self, visitor):
        return self.roll(self.P_Greet)


class Population(Listenable):
    def __init__(self, rows, cols):
        Listenable.__init__(self)
        self.nrows, self.ncols = rows, cols
        hat = []
        for kind in (Typical, AtRisk, Wanderer):
            hat += [kind] * round(1000 * get_float("Grid", "Proportion_" + kind.__name__))
        self.cells = [[choice(hat)(self, r, c) for c in range(cols)] for r in range(rows)]
        self.people = sum(self.cells, [])
        for person in self.people:
            person.move_in()

    def seed(self):
        first = choice(self.people)
        first.infect()
        first.tick()

    def step(self):
        for person in self.people:
            person.step()
        for person in reversed(self.people):
            person.tick()
        self.notify_all("timestep")

    def count_in_state(self, state):
        return [person.state for person in self.people].count(state)

    def neighbors(self, num, row, col, dist):
        near = [
            (r, c)
            for r in range(max(0, row - dist), min(self.nrows, row + dist + 1))
            for c in range(max(0, col - dist), min(self.ncols, col + dist + 1))
            if (r, c) != (row, col)
        ]
        shuffle(near)
        return near[:num]

    def visit(self, address):
        return self.cells[address[0]][address[1]]
