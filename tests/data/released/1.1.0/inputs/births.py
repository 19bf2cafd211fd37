"""New people. Can births keep a disease alive?

python contagion.py examples/births.ini --model examples/births.py --days 500
"""

import random

import config
import model


class Typical(model.Typical):
    """Can also die of old age. Lives are very short here, so that you need not wait for years."""

    def step(self) -> None:
        super().step()
        if random.random() < config.get_float(self.kind, "P_Old_Age"):
            self.next_state = model.Health.dead

    def infect(self) -> None:
        if self.next_state is not model.Health.dead:  # or a visit could undo today's death
            super().infect()


class Population(model.Population):
    """At the end of each day, a baby takes the place of each person who has died."""

    def step(self) -> None:
        super().step()
        for row in self.cells:
            for person in row:
                if person.state is model.Health.dead:
                    row[person.col] = Typical(self, person.row, person.col)
