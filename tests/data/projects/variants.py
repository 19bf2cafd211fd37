"""Two variants. Only someone who has been infected has the attribute."""

import enum
import random

import config
import model


class Variant(enum.Enum):
    A = 1
    B = 2


class Typical(model.Typical):
    def tick(self):
        if self.next_state is model.Health.asymptomatic and not hasattr(self, "variant"):
            self.variant = getattr(self.infected_by, "variant", Variant.A)
            if self.region.day > 2 and random.random() < config.get_float("Variants", "P_Mutate"):
                self.variant = Variant.B
            self.P_Transmit = 1.0 if self.variant is Variant.B else self.P_Transmit
        super().tick()
