"""Someone who meets an ill person is afraid for some days, and stays at home."""

import config
import model


class Typical(model.Typical):
    def __init__(self, region, row, col):
        super().__init__(region, row, col)
        self._calm_from = 0

    @property
    def afraid(self):
        return self.region.day < self._calm_from

    def meet(self, other):
        super().meet(other)
        if other.state is model.Health.symptomatic:
            self._calm_from = self.region.day + config.get_int("Fear", "Days_Afraid")

    def social_behavior(self):
        if not self.afraid:
            super().social_behavior()
