"""A view with marks. Who caught it from whom?

python contagion.py examples/sources.ini --view examples/sources.py --seed 1
"""

import model
import mvc
from grid_view import GridView


class LineToSource(mvc.Listener):
    """Listens to everyone, and draws a line from each new case to the person who infected them."""

    def __init__(self, grid: GridView) -> None:
        self.grid = grid

    def notify(self, subject: model.Individual, event: str) -> None:
        if event == "newstate" and subject.state is model.Health.asymptomatic:
            source = subject.infected_by
            if source is not None:
                self.grid.draw_line((subject.row, subject.col), (source.row, source.col), "indigo")


def attach(population: model.Population, grid: GridView) -> None:
    """This is called on day 0, when the first cases are already ill."""
    listener = LineToSource(grid)
    for row in population.cells:
        for person in row:
            if person is not None:
                person.add_listener(listener)
                if person.state is model.Health.asymptomatic:
                    grid.draw_text((person.row, person.col), "first case")
