"""An answer to "Immunity that fades"."""

import config
import model


class Individual(model.Individual):
    def step(self):
        if self.state is model.Health.recovered:
            if self._time_in_state + 1 >= config.get_int(self.kind, "T_Immune"):
                self.next_state = model.Health.vulnerable
        super().step()
