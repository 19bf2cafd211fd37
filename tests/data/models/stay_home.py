"""An answer to "Stay home when ill", in its two steps."""

import model


class StaysHome(model.Typical):
    def social_behavior(self):
        if self.state is not model.Health.symptomatic:
            super().social_behavior()


class ShutsDoor(StaysHome):
    def hello(self, visitor):
        return self.state is not model.Health.symptomatic and super().hello(visitor)
