"""A new health state. Can a slow vaccination campaign outrun the disease?

python contagion.py examples/vaccine.ini --model examples/vaccine.py
"""

import enum
import random
from typing import Any

import config
import model


class MoreHealth(enum.Enum):
    """In model.py itself you would simply add this line to Health."""

    vaccinated = enum.auto()


class Willing(model.Typical):
    """A Typical who takes the vaccine when their turn comes."""

    next_state: Any  # tells type checkers that it may hold either kind of Health

    def __init__(self, region: model.Population, row: int, col: int) -> None:
        super().__init__(region, row, col)
        self.P_Vaccine = config.get_float(self.kind, "P_Vaccine")

    def tick(self) -> None:
        # Decided once all of today's visits are over, so that who stepped first cannot matter.
        if self.next_state is model.Health.vulnerable:
            if random.random() < self.P_Vaccine:
                self.next_state = MoreHealth.vaccinated
        super().tick()
