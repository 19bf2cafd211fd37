"""An attribute of your own. Who should be vaccinated first?

python contagion.py examples/ages.ini --model examples/ages.py --color-by age
"""

import random

import config
import model


class Typical(model.Typical):
    """Has an age. The young go out the most, and the old are in the most danger."""

    def __init__(self, region: model.Population, row: int, col: int) -> None:
        super().__init__(region, row, col)
        self.age = random.randint(0, 89)
        if self.age < config.get_int("Ages", "Young_Below"):
            self.P_Visit = config.get_float("Ages", "P_Visit_Young")
        if self.age >= config.get_int("Ages", "Old_From"):
            self.P_Death = config.get_float("Ages", "P_Death_Old")
