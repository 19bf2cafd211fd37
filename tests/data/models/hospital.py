"""An answer to "A hospital"."""

import enum
import random

import config
import model


class MoreHealth(enum.Enum):
    hospitalized = enum.auto()


class Individual(model.Individual):
    def step(self):
        if self.state is MoreHealth.hospitalized:
            if self._time_in_state + 1 >= config.get_int(self.kind, "T_Hospital"):
                self.next_state = model.Health.recovered
            return
        super().step()
        if self.state is self.next_state is model.Health.symptomatic:
            if random.random() < config.get_float(self.kind, "P_Hospital"):
                self.next_state = MoreHealth.hospitalized

    def meet(self, other):
        if MoreHealth.hospitalized not in (self.state, other.state):
            super().meet(other)
