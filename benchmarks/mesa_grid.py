"""The grid's rules as a Mesa user would write them: a peer to measure against.

It gets the same short cuts as model.py. Counts are kept rather than recounted, and
addresses are drawn by arithmetic, as Mesa's own neighborhoods are slow at a radius of 30.
"""

import enum
from collections import Counter

import mesa
from mesa.discrete_space import Cell, FixedAgent, OrthogonalMooreGrid

from support.configuration import grid_keys
from support.configuration.settings import Settings


class State(enum.Enum):
    VULNERABLE = 0
    ASYMPTOMATIC = 1
    SYMPTOMATIC = 2
    RECOVERED = 3
    DEAD = 4


CONTAGIOUS = (State.ASYMPTOMATIC, State.SYMPTOMATIC)
DEAD = State.DEAD


class Person(FixedAgent):
    def __init__(self, model: "Outbreak", cell: Cell, settings: dict[str, float]) -> None:
        super().__init__(model)
        self.cell = cell
        self.state = self.next_state = State.VULNERABLE
        self.days = 0
        self.t_incubate, self.t_recover = settings["T_Incubate"], settings["T_Recover"]
        self.p_transmit, self.p_death = settings["P_Transmit"], settings["P_Death"]
        self.p_visit, self.p_greet = settings["P_Visit"], settings["P_Greet"]
        self.reach = int(settings["Visit_Dist"])
        self.neighbors = model.cells_near(cell, self.reach, int(settings["N_Neighbors"]))

    def step(self) -> None:
        if self.state is DEAD:
            return
        if self.state in CONTAGIOUS:
            self.sicken()
        if self.random.random() < self.p_visit and (cell := self.destination()):
            host = cell.agents[0]
            if host.welcomes(self) and host.state is not self.state:
                self.expose(host)
                host.expose(self)

    def sicken(self) -> None:
        if self.state is State.ASYMPTOMATIC:
            if self.days + 1 >= self.t_incubate:
                self.next_state = State.SYMPTOMATIC
        elif self.random.random() < self.p_death:
            self.next_state = State.DEAD
        elif self.days + 1 >= self.t_recover:
            self.next_state = State.RECOVERED

    def expose(self, other: "Person") -> None:
        if self.state in CONTAGIOUS and other.state is State.VULNERABLE:
            if self.random.random() < self.p_transmit:
                other.next_state = State.ASYMPTOMATIC

    def advance(self) -> None:
        self.days += 1
        if self.next_state is not self.state:
            self.model.counts[self.state] -= 1
            self.model.counts[self.next_state] += 1
            self.model.last_change = self.model.steps
            self.state, self.days = self.next_state, 0

    def destination(self) -> Cell | None:
        return self.random.choice(self.neighbors) if self.neighbors else None

    def welcomes(self, visitor: "Person") -> bool:
        return True


class Careful(Person):
    again: Cell | None = None

    def destination(self) -> Cell | None:
        cell = self.again or super().destination()
        self.again = None if self.again else cell
        return cell

    def welcomes(self, visitor: Person) -> bool:
        return visitor.cell in self.neighbors


class Roaming(Person):
    def destination(self) -> Cell | None:
        return next(iter(self.model.cells_near(self.cell, self.reach, 1)), None)

    def welcomes(self, visitor: Person) -> bool:
        return self.random.random() < self.p_greet


class Outbreak(mesa.Model):
    def __init__(self, settings: Settings, seed: int) -> None:
        super().__init__(seed=seed)
        self.shape = settings[grid_keys.ROWS], settings[grid_keys.COLS]
        self.grid = OrthogonalMooreGrid(self.shape, capacity=1, random=self.random)
        classes = {"Typical": Person, "AtRisk": Careful, "Wanderer": Roaming}
        numbers = {
            kind: {key: settings.value(kind, key, form) for key, form in grid_keys.PERSONAL.items()}
            for kind in classes
        }
        shares = [f"Proportion_{kind}" for kind in classes]
        weights = [settings.value("Grid", key, grid_keys.as_float(key)) for key in shares]
        kinds = self.random.choices(list(classes), weights, k=len(self.grid.all_cells))
        for cell, kind in zip(self.grid.all_cells, kinds):
            classes[kind](self, cell, numbers[kind])
        self.counts = Counter({State.VULNERABLE: len(self.agents)})
        self.last_change = 0
        first = self.random.choice(list(self.agents))
        first.next_state = State.ASYMPTOMATIC
        first.advance()

    def cells_near(self, cell: Cell, reach: int, how_many: int) -> list[Cell]:
        row, col = cell.coordinate
        rows = range(max(row - reach, 0), min(row + reach + 1, self.shape[0]))
        cols = range(max(col - reach, 0), min(col + reach + 1, self.shape[1]))
        home, others = rows.index(row) * len(cols) + cols.index(col), len(rows) * len(cols) - 1
        picks = self.random.sample(range(others), min(how_many, others))
        places = [divmod(pick + (pick >= home), len(cols)) for pick in picks]
        return [self.grid[rows[down], cols[across]] for down, across in places]

    def step(self) -> None:
        self.agents.do("step")
        self.agents.do("advance")
        quiet = self.steps % 10 == 0 and self.last_change <= self.steps - 10
        self.running = not quiet or any(self.counts[state] for state in CONTAGIOUS)

    @property
    def infected(self) -> int:
        return len(self.agents) - self.counts[State.VULNERABLE]
