"""A second assignment: people who take care while they are ill.

Write the last three methods of Cautious. The docstring of each says what it must do.
"""

import random

import config
import model


class Cautious(model.Typical):
    """Like a Typical while well, and careful while they have symptoms."""

    def __init__(self, region: model.Population, row: int, col: int, kind: str = "") -> None:
        super().__init__(region, row, col, kind)
        self.P_Mask = config.get_float(self.kind, "P_Mask")

    def social_behavior(self) -> None:
        """Stay in while symptomatic. Otherwise do what a Typical does."""
        ### BEGIN SOLUTION
        if self.state is not model.Health.symptomatic:
            super().social_behavior()
        ### END SOLUTION

    def hello(self, visitor: model.Individual) -> bool:
        """Let nobody in who is symptomatic, and nobody at all while symptomatic."""
        ### BEGIN SOLUTION
        return model.Health.symptomatic not in (self.state, visitor.state)
        ### END SOLUTION

    def maybe_transmit(self, other: model.Individual) -> None:
        """With chance self.P_Mask, a mask stops the disease. Otherwise do what a Typical does."""
        ### BEGIN SOLUTION
        if random.random() >= self.P_Mask:
            super().maybe_transmit(other)
        ### END SOLUTION
