"""A view with a window of its own, in plain graphics.py. How many people are ill today?

python contagion.py examples/sources.ini --view examples/own_window.py --seed 1
"""

from graphics import GraphWin, Point, Rectangle, Text

import model
import mvc
from grid_view import GridView

WIDTH = 400  # pixels; a bar of this length means everyone


class IllBar(mvc.Listener):
    """Listens to the Population, and shows the people with symptoms as a bar and as a number."""

    def __init__(self, everyone: int) -> None:
        self.everyone = everyone
        self.window = GraphWin("Ill today", WIDTH, 90)
        self.text = Text(Point(WIDTH / 2, 20), "Nobody is ill yet").draw(self.window)
        self.bar = Rectangle(Point(0, 40), Point(0, 80))

    def notify(self, subject: model.Population, event: str) -> None:
        if event == "timestep":
            ill = subject.count_in_state(model.Health.symptomatic)
            self.text.setText(f"{ill} of {self.everyone} are ill")
            self.bar.undraw()
            self.bar = Rectangle(Point(0, 40), Point(WIDTH * ill / self.everyone, 80))
            self.bar.setFill("orange")
            self.bar.draw(self.window)


def attach(population: model.Population, grid: GridView) -> None:
    population.add_listener(IllBar(population.nrows * population.ncols))
