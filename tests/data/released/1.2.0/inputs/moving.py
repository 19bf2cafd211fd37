"""People who move. Does the disease spread faster when people move house?

python contagion.py examples/moving.ini --model examples/moving.py
"""

import random

import config
import model


class Population(model.Population):
    """At the start of each day, a few people swap homes with someone anywhere on the grid."""

    def step(self) -> None:
        chance = config.get_float("Grid", "P_Move")
        living = [p for row in self.cells for p in row if p.state is not model.Health.dead]
        for person in living:
            if random.random() < chance:
                other = random.choice(living)
                old_home = (person.row, person.col)
                self.move(person, (other.row, other.col))
                self.move(other, old_home)
        super().step()

    def move(self, person: model.Individual, address: model.Address) -> None:
        """The grid and the person must agree on the new address."""
        person.row, person.col = address
        self.cells[person.row][person.col] = person
        person.neighbors = person.choose_neighbors()
