"""A right, complete model in the course's shape, with the habits that its handout prescribes.

Kinds are drawn one after another, people may be their own neighbor, the dead still pay visits,
each stage lasts two days longer than its setting, and nobody dies on the last day of symptoms.
"""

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
    recovered = enum.auto()
    dead = enum.auto()

    def __str__(self):
        return self.name


class Individual(mvc.Listenable):
    def __init__(self, kind, region, row, col):
        super().__init__()
        self.kind = kind
        self.region = region
        self.row = row
        self.col = col
        self.state = Health.vulnerable
        self.next_state = Health.vulnerable
        self._time_in_state = 0
        self.T_Incubate = config.get_int(kind, "T_Incubate")
        self.T_Recover = config.get_int(kind, "T_Recover")
        self.P_Transmit = config.get_float(kind, "P_Transmit")
        self.P_Death = config.get_float(kind, "P_Death")
        self.P_Visit = config.get_float(kind, "P_Visit")
        self.P_Greet = config.get_float(kind, "P_Greet")
        self.N_Neighbors = config.get_int(kind, "N_Neighbors")
        self.Visit_Dist = config.get_int(kind, "Visit_Dist")
        self.neighbors = region.neighbors(self.N_Neighbors, row, col, self.Visit_Dist)

    def step(self):
        if self.state == Health.asymptomatic:
            if self._time_in_state > self.T_Incubate:
                self.next_state = Health.symptomatic
        if self.state == Health.symptomatic:
            if self._time_in_state > self.T_Recover:
                self.next_state = Health.recovered
            elif random.random() < self.P_Death:
                self.next_state = Health.dead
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

    def social_behavior(self):
        raise NotImplementedError("each kind has its own")

    def hello(self, visitor):
        raise NotImplementedError("each kind has its own")

    def meet(self, other):
        self.maybe_transmit(other)
        other.maybe_transmit(self)

    def maybe_transmit(self, other):
        if self._is_contagious() and other.state == Health.vulnerable:
            if random.random() < self.P_Transmit:
                other.infect()

    def _is_contagious(self):
        return self.state in (Health.asymptomatic, Health.symptomatic)


class Typical(Individual):
    def __init__(self, region, row, col):
        super().__init__("Typical", region, row, col)

    def social_behavior(self):
        if random.random() < self.P_Visit:
            neighbor = self.region.visit(random.choice(self.neighbors))
            if neighbor.hello(self):
                neighbor.meet(self)

    def hello(self, visitor):
        return True


class AtRisk(Individual):
    def __init__(self, region, row, col):
        super().__init__("AtRisk", region, row, col)
        self.prior_visit = None

    def social_behavior(self):
        if random.random() >= self.P_Visit:
            return
        if self.prior_visit is None:
            neighbor = self.region.visit(random.choice(self.neighbors))
            self.prior_visit = neighbor
        else:
            neighbor = self.prior_visit
            self.prior_visit = None
        if neighbor.hello(self):
            neighbor.meet(self)

    def hello(self, visitor):
        return (visitor.row, visitor.col) in self.neighbors


class Wanderer(Individual):
    def __init__(self, region, row, col):
        super().__init__("Wanderer", region, row, col)

    def social_behavior(self):
        if random.random() < self.P_Visit:
            somewhere = self.region.neighbors(1, self.row, self.col, self.Visit_Dist)
            neighbor = self.region.visit(somewhere[0])
            if neighbor.hello(self):
                neighbor.meet(self)

    def hello(self, visitor):
        return random.random() < self.P_Greet


class Population(mvc.Listenable):
    def __init__(self, rows, cols):
        super().__init__()
        self.nrows = config.get_int("Grid", "Rows")
        self.ncols = config.get_int("Grid", "Cols")
        log.debug("chatter about a grid of %s rows", self.nrows)
        self.cells = []
        for row in range(self.nrows):
            self.cells.append([self._random_individual(row, col) for col in range(self.ncols)])

    def _random_individual(self, row, col):
        shares = [
            (AtRisk, config.get_float("Grid", "Proportion_AtRisk")),
            (Typical, config.get_float("Grid", "Proportion_Typical")),
            (Wanderer, config.get_float("Grid", "Proportion_Wanderer")),
        ]
        while True:
            for kind, share in shares:
                if random.random() < share:
                    return kind(self, row, col)

    def seed(self):
        patient = self.cells[random.randrange(self.nrows)][random.randrange(self.ncols)]
        patient.infect()
        patient.tick()

    def step(self):
        for row in self.cells:
            for person in row:
                person.step()
        for row in self.cells:
            for person in row:
                person.tick()
        self.notify_all("timestep")

    def count_in_state(self, state):
        return sum(person.state == state for row in self.cells for person in row)

    def neighbors(self, num, row, col, dist):
        addresses = []
        for _ in range(1000):
            r = row + random.randint(-dist, dist)
            c = col + random.randint(-dist, dist)
            if 0 <= r < self.nrows and 0 <= c < self.ncols and (r, c) not in addresses:
                addresses.append((r, c))
            if len(addresses) >= num:
                break
        return addresses

    def visit(self, address):
        row, col = address
        return self.cells[row][col]
