"""Release 1.0.0 carried this flag from one trial to the next."""

import model


class Typical(model.Typical):
    lockdown = False

    def social_behavior(self):
        if self.region.count_in_state(model.Health.symptomatic) >= 2:
            Typical.lockdown = True
        if not Typical.lockdown:
            super().social_behavior()
