"""A student's model at each stage of the course's handout. Each stage runs as plain Python."""

STAGES = [
    "state",
    "step and tick",
    "seed",
    "kinds and settings",
    "social_behavior",
    "neighbors",
    "meet",
    "hello",
    "_is_contagious",
]

# Each piece of the file: the stage that adds it, the stage that removes it (if any), and its text.
PIECES = [
    ("state", None, """
import enum
import random

import config
import mvc

class Health(enum.Enum):
    vulnerable = enum.auto()
    asymptomatic = enum.auto()
    symptomatic = enum.auto()
    recovered = enum.auto()
    dead = enum.auto()

    def __str__(self):
        return self.name

class Individual(mvc.Listenable):"""),
    ("state", "kinds and settings", """
    def __init__(self):
        super().__init__()"""),
    ("kinds and settings", None, """
    def __init__(self, kind, region, row, col):
        super().__init__()
        self.kind, self.region, self.row, self.col = kind, region, row, col
        for key in ("T_Incubate", "T_Recover", "N_Neighbors", "Visit_Dist"):
            setattr(self, key, config.get_int(kind, key))
        for key in ("P_Transmit", "P_Death", "P_Visit", "P_Greet"):
            setattr(self, key, config.get_float(kind, key))"""),
    ("neighbors", None, """
        self.neighbors = region.neighbors(self.N_Neighbors, row, col, self.Visit_Dist)"""),
    ("state", None, """
        self.state = Health.vulnerable"""),
    ("step and tick", "kinds and settings", """
        self.T_Incubate, self.T_Recover = 2, 5"""),
    ("step and tick", None, """
        self.next_state = Health.vulnerable
        self._time_in_state = 0

    def tick(self):
        self._time_in_state += 1
        if self.state != self.next_state:
            self.state, self._time_in_state = self.next_state, 0
            self.notify_all("newstate")

    def step(self):
        if self.state == Health.asymptomatic and self._time_in_state > self.T_Incubate:
            self.next_state = Health.symptomatic
        if self.state == Health.symptomatic and self._time_in_state > self.T_Recover:
            self.next_state = Health.recovered"""),
    ("social_behavior", None, """
        self.social_behavior()

    def social_behavior(self):
        raise NotImplementedError("each kind has its own")

    def hello(self, visitor):
        raise NotImplementedError("each kind has its own")"""),
    ("seed", None, """
    def infect(self):
        if self.state == Health.vulnerable:
            self.next_state = Health.asymptomatic"""),
    ("meet", None, """
    def meet(self, other):
        self.maybe_transmit(other)
        other.maybe_transmit(self)

    def maybe_transmit(self, other):"""),
    ("meet", "_is_contagious", """
        if self.state in (Health.asymptomatic, Health.symptomatic):"""),
    ("_is_contagious", None, """
        if self._is_contagious():"""),
    ("meet", None, """
            if random.random() < self.P_Transmit:
                other.infect()"""),
    ("_is_contagious", None, """
    def _is_contagious(self):
        return self.state in (Health.asymptomatic, Health.symptomatic)"""),
    *(
        piece
        for kind in ("Typical", "AtRisk")
        for piece in [
            ("kinds and settings", None, f"""
class {kind}(Individual):
    def __init__(self, region, row, col):
        super().__init__("{kind}", region, row, col)"""),
            ("social_behavior", None, """
    def social_behavior(self):
        if random.random() >= self.P_Visit:
            return"""),
            ("neighbors", None, """
        host = self.region.visit(random.choice(self.neighbors))"""),
            ("meet", "hello", """
        host.meet(self)"""),
            ("hello", None, """
        if host.hello(self):
            host.meet(self)

    def hello(self, visitor):
        return random.random() < self.P_Greet"""),
        ]
    ),
    ("state", None, """
class Population(mvc.Listenable):
    def __init__(self, rows, cols):
        super().__init__()
        self.nrows, self.ncols = rows, cols
        self.cells = [[self._someone(r, c) for c in range(cols)] for r in range(rows)]

    def _someone(self, row, col):"""),
    ("state", "kinds and settings", """
        return Individual()"""),
    ("kinds and settings", None, """
        at_risk = random.random() < config.get_float("Grid", "Proportion_AtRisk")
        return (AtRisk if at_risk else Typical)(self, row, col)"""),
    ("step and tick", None, """
    def step(self):
        for row in self.cells:
            for person in row:
                person.step()
        for row in self.cells:
            for person in row:
                person.tick()
        self.notify_all("timestep")"""),
    ("seed", None, """
    def seed(self):
        first = self.cells[self.nrows // 2][self.ncols // 2]
        first.infect()
        first.tick()

    def count_in_state(self, state):
        return sum(person.state == state for row in self.cells for person in row)"""),
    ("neighbors", None, """
    def neighbors(self, num, row, col, dist):
        near = [
            (r, c)
            for r in range(self.nrows)
            for c in range(self.ncols)
            if 0 < max(abs(r - row), abs(c - col)) <= dist
        ]
        return random.sample(near, min(num, len(near)))

    def visit(self, address):
        return self.cells[address[0]][address[1]]"""),
]  # fmt: skip


def model_at(stage):
    """The text of model.py once this stage is done."""
    done = STAGES[: STAGES.index(stage) + 1]
    return (
        "\n".join(text for start, end, text in PIECES if start in done and end not in done) + "\n"
    )
