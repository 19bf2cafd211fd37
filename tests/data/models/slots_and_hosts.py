"""The same rules: __slots__, one way of visiting for all kinds, and hosts who ask themselves."""

import abc
import enum
import random as dice

import config
import mvc


class Health(enum.IntEnum):
    vulnerable = 0
    asymptomatic = 1
    symptomatic = 2
    recovered = 3
    dead = 4

    def __str__(self):
        return self.name


WHOLE = ("T_Incubate", "T_Recover", "N_Neighbors", "Visit_Dist")
CHANCES = ("P_Transmit", "P_Death", "P_Visit", "P_Greet")


class Individual(mvc.Listenable, abc.ABC):
    __slots__ = ("kind", "region", "row", "col", "_state", "next_state", "_age", "neighbors")

    def __init__(self, kind, region, row, col):
        super().__init__()
        self.kind, self.region, self.row, self.col = kind, region, row, col
        self._state = self.next_state = Health.vulnerable
        self._age = 0
        for key in WHOLE + CHANCES:
            setattr(self, key, (config.get_int if key in WHOLE else config.get_float)(kind, key))
        self.neighbors = tuple(region.neighbors(self.N_Neighbors, row, col, self.Visit_Dist))

    @property
    def state(self):
        return self._state

    @state.setter
    def state(self, value):
        self._state, self._age = value, 0

    def step(self):
        self._age += 1
        if self.state == Health.asymptomatic and self._age >= self.T_Incubate:
            self.next_state = Health.symptomatic
        if self.state == Health.symptomatic:
            if self._age >= self.T_Recover:
                self.next_state = Health.recovered
            if dice.random() > 1 - self.P_Death:
                self.next_state = Health.dead
        if self.state != Health.dead:
            self.social_behavior()

    def tick(self):
        if self.state != self.next_state:
            self.state = self.next_state
            self.notify_all("newstate")

    def infect(self):
        self.next_state = max(self.next_state, Health.asymptomatic)

    def social_behavior(self):
        if dice.random() > 1 - self.P_Visit:
            self.region.visit(self.destination()).answer_door(self)

    def answer_door(self, visitor):
        if not type(self).hello(self, visitor):
            return
        Individual.meet(self, visitor)

    @abc.abstractmethod
    def destination(self):
        """Where does today's visit go?"""

    def hello(self, visitor):
        return True

    def meet(self, other):
        Individual.maybe_transmit(self, other)
        Individual.maybe_transmit(other, self)

    def maybe_transmit(self, other):
        if self._is_contagious() and dice.random() > 1 - self.P_Transmit:
            other.infect()

    def _is_contagious(self):
        return Health.vulnerable < self.state < Health.recovered


class Typical(Individual):
    __slots__ = ()

    def __init__(self, region, row, col):
        super().__init__(type(self).__name__, region, row, col)

    def destination(self):
        return dice.choice(self.neighbors)


class AtRisk(Typical):
    __slots__ = ("visits", "friend")

    def __init__(self, region, row, col):
        super().__init__(region, row, col)
        self.visits = 0

    def destination(self):
        if self.visits % 2 == 0:
            self.friend = super().destination()
        self.visits += 1
        return self.friend

    def hello(self, visitor):
        return super().hello(visitor) and [visitor.row, visitor.col] in map(list, self.neighbors)


class Wanderer(Typical):
    __slots__ = ()

    def destination(self):
        return self.region.neighbors(1, self.row, self.col, self.Visit_Dist)[0]

    def hello(self, visitor):
        return dice.random() > 1 - self.P_Greet


class Population(mvc.Listenable):
    __slots__ = ("nrows", "ncols", "cells")

    def __init__(self, rows, cols):
        super().__init__()
        self.nrows, self.ncols = rows, cols
        self.cells = [[self._someone(r, c) for c in range(cols)] for r in range(rows)]

    def _someone(self, row, col):
        kinds = (Wanderer, AtRisk, Typical)
        shares = [config.get_float("Grid", f"Proportion_{kind.__name__}") for kind in kinds]
        left = dice.random() * sum(shares)
        for kind, share in zip(kinds, shares):
            left -= share
            if left < 0:
                return kind(self, row, col)
        return Typical(self, row, col)

    def seed(self):
        first = self.cells[self.nrows // 2][self.ncols // 2]
        first.infect()
        first.tick()

    def step(self):
        people = [person for row in self.cells for person in row]
        dice.shuffle(people)
        for phase in (Individual.step, Individual.tick):
            for person in people:
                phase(person)
        self.notify_all("timestep")

    def count_in_state(self, state):
        return sum(person.state == state for row in self.cells for person in row)

    def neighbors(self, num, row, col, dist):
        top, bottom = max(0, row - dist), min(self.nrows - 1, row + dist)
        left, right = max(0, col - dist), min(self.ncols - 1, col + dist)
        found = []
        while len(found) < min(num, (bottom - top + 1) * (right - left + 1) - 1):
            address = dice.randint(top, bottom), dice.randint(left, right)
            if address != (row, col) and address not in found:
                found.append(address)
        return found

    def visit(self, address):
        return self.cells[address[0]][address[1]]
