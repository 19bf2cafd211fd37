"""People walk to empty cells, and count their steps."""

import random

import config
import model


class Typical(model.Typical):
    steps = 0

    def step(self):
        super().step()
        ((row, col),) = self.region.neighbors(1, self.row, self.col, 1)
        cells = self.region.cells
        if cells[row][col] is None and self.state is not model.Health.dead:
            cells[self.row][self.col], cells[row][col] = None, self
            self.row, self.col, self.steps = row, col, self.steps + 1
            self.neighbors = self.choose_neighbors()


class Population(model.Population):
    def __init__(self, rows, cols):
        super().__init__(rows, cols)
        for person in model.people_in(self.cells):
            if random.random() < config.get_pcnt("Walkers", "Empty"):
                self.cells[person.row][person.col] = None
