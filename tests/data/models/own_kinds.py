"""Kinds of a student's own, each of which departs from a built-in rule on purpose."""

import random

import model


class Recluse(model.Individual):
    def social_behavior(self):
        pass

    def hello(self, visitor):
        return False


class Masked(model.Typical):
    def maybe_transmit(self, other):
        if random.random() < 0.3:
            super().maybe_transmit(other)


class Sturdy(model.Typical):
    def be_ill(self):
        self.next_state = model.Health.recovered


class Trusting(model.AtRisk):
    def hello(self, visitor):
        return True
