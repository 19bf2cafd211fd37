"""A wait before the illness. What changes if people are not contagious at first?

python contagion.py examples/seir.ini --model examples/seir.py

SEIR stands for susceptible (our vulnerable), exposed, infectious (our contagious), recovered.
"""

import enum
from typing import Any

import config
import model


class MoreHealth(enum.Enum):
    """In model.py itself you would simply add this line to Health."""

    exposed = enum.auto()


class Typical(model.Typical):
    """Takes the place of the Typical in model.py, because it has the same name."""

    state: Any  # tells type checkers that these may hold either kind of Health
    next_state: Any

    def infect(self) -> None:
        if self.state is model.Health.vulnerable:
            self.next_state = MoreHealth.exposed

    def step(self) -> None:
        if self.state is MoreHealth.exposed:
            days = self._time_in_state + 1  # today counts too
            if days >= config.get_int(self.kind, "T_Exposed"):
                self.next_state = model.Health.asymptomatic
        super().step()
