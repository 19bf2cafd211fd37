"""Ages, and a school that reads its keys each day."""

import random

import config
import model


class Typical(model.Typical):
    def __init__(self, region, row, col):
        super().__init__(region, row, col)
        self.age = random.randint(0, 89)

    @property
    def is_a_pupil(self):
        return self.age < 18


class Population(model.Population):
    def step(self):
        pupils = [person for person in model.people_in(self.cells) if person.is_a_pupil]
        for pupil in pupils if config.get_bool("School", "Open") else []:
            for other in random.sample(pupils, config.get_int("School", "Contacts")):
                pupil.meet(other)
        super().step()
