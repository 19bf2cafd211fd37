"""The smallest world: a cold goes along a row of desks. Copy it to begin a world of your own.

python -m examples.row_of_desks

worlds/__init__.py says where to name a new world, so that an INI file can ask for it.
"""

import random
from collections.abc import Sequence
from enum import Enum
from typing import Any

from support.configuration import forms
from support.configuration.settings import Key, Settings
from worlds.base import World
from worlds.display import Picture, as_picture
from worlds.output import Readings
from worlds.study import Study

DESKS = Key("Row", "Desks", forms.whole(1, 1000), 30)
P_PASS = Key("Row", "P_Pass", forms.CHANCE, 0.9)


class Health(Enum):
    vulnerable = 0  # a picture's codes count the states from 0
    symptomatic = 1
    recovered = 2


class RowOfDesks(World):
    """Each pupil is ill for one day, and may pass the cold to the next."""

    title = "A row of desks"
    states = Health

    @classmethod
    def keys(cls, settings: Settings) -> Sequence[Key[Any]]:
        return [DESKS, P_PASS]

    @classmethod
    def check(cls, settings: Settings) -> None:
        settings.check([DESKS, P_PASS])

    def seed(self) -> None:
        self.rng = random.Random(self.random_seed)
        self.pupils = [Health.vulnerable] * self.settings[DESKS]
        self.pupils[0] = Health.symptomatic
        self.new_infections = 1

    def step(self) -> None:
        ill = self.pupils.index(Health.symptomatic)
        self.pupils[ill] = Health.recovered
        self.new_infections = 0
        if ill + 1 < len(self.pupils) and self.rng.random() < self.settings[P_PASS]:
            self.pupils[ill + 1] = Health.symptomatic
            self.new_infections = 1
        self.now += 1
        self.notify_all("timestep")

    def finished(self) -> bool:
        return Health.symptomatic not in self.pupils

    def count_in_state(self, state: Health) -> int:
        return self.pupils.count(state)

    def picture(self) -> Picture:
        return as_picture(bytes(pupil.value for pupil in self.pupils), len(self.pupils))

    def outcome(self) -> Readings:
        return {"infected": len(self.pupils) - self.count_in_state(Health.vulnerable)}

    @classmethod
    def study(cls, settings: Settings) -> Study:
        return Study({"infected": "pupils infected"})


if __name__ == "__main__":
    world = RowOfDesks(Settings.from_text(""), seed=1)
    world.seed()
    while not world.finished():
        print("".join(".XO"[pupil.value] for pupil in world.pupils))
        world.step()
