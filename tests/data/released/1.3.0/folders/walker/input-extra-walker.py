"""A new kind, with a key of its own. Does it matter how far people walk?

python contagion.py examples/walker.ini --model examples/walker.py --seed 1
"""

import random

import config
import model


class Walker(model.Individual):
    """Walks up, down, left or right each day, and calls on whoever lives there."""

    def __init__(self, region: model.Population, row: int, col: int) -> None:
        super().__init__("Walker", region, row, col)
        self.Stride = config.get_int("Walker", "Stride")

    def social_behavior(self) -> None:
        down, across = random.choice([(-1, 0), (1, 0), (0, -1), (0, 1)])
        steps = random.randint(1, self.Stride)
        row, col = self.row + down * steps, self.col + across * steps
        if 0 <= row < self.region.nrows and 0 <= col < self.region.ncols:
            self.call_on((row, col))

    def hello(self, visitor: model.Individual) -> bool:
        return self.state is not model.Health.symptomatic
