"""A count of your own. A rumor spreads beside the disease, and its believers keep their distance.

python contagion.py examples/rumor.ini --model examples/rumor.py
"""

import random

import config
import model


class Gossip(model.Typical):
    """Acts as a Typical does, but may hear the rumor at a meeting."""

    def __init__(self, region: model.Population, row: int, col: int) -> None:
        super().__init__(region, row, col)
        self.P_Believe = config.get_float("Gossip", "P_Believe")
        self.P_Stay_In = config.get_float("Gossip", "P_Stay_In")
        self.believes = row == 0  # the rumor starts at the top of the grid

    def meet(self, other: model.Individual) -> None:
        super().meet(other)
        if isinstance(other, Gossip) and self.believes != other.believes:
            if random.random() < self.P_Believe:
                self.believes = other.believes = True

    def call_on(self, address: model.Address) -> None:
        stays_in = self.believes and random.random() < self.P_Stay_In
        if not stays_in:
            super().call_on(address)


class Population(model.Population):
    def extra_counts(self) -> dict[str, float]:
        """Each name becomes a line on a chart, and a column of the CSV."""
        gossips = [person for row in self.cells for person in row if isinstance(person, Gossip)]
        return {"believers": sum(person.believes for person in gossips)}
