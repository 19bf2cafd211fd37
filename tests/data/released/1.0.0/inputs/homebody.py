"""A change whose numbers every release counts in the same way."""

import model


class Wanderer(model.Wanderer):
    def social_behavior(self):
        pass
