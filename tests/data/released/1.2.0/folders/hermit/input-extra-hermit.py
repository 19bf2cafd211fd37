"""A new kind. Do people who keep to themselves protect anyone else?

python contagion.py examples/hermit.ini --model examples/hermit.py
"""

import random

import model


class Hermit(model.Individual):
    """Goes out only while well, and seldom opens the door."""

    def social_behavior(self) -> None:
        feels_ill = self.state is model.Health.symptomatic
        if not feels_ill and self.neighbors and random.random() < self.P_Visit:
            self.call_on(random.choice(self.neighbors))

    def hello(self, visitor: model.Individual) -> bool:
        return random.random() < self.P_Greet
