"""The whole pattern by hand: a model, its views, and the controller that joins them.

python -m examples.by_hand
"""

import random

import config
import model
from change_listener import ChangeListener
from contagion_stats import Stats
from grid_view import CellView, GridView

config.configure("contagion.ini")
rows, cols = config.get_int("Grid", "Rows"), config.get_int("Grid", "Cols")
random.seed(1)  # take this out to get another run each time

# The model knows nothing about the views.
population = model.Population(rows, cols)

# The views listen to the model.
grid_view = GridView(600, 600, rows, cols, title="Contagion, by hand")
monitor = ChangeListener()
for row in range(rows):
    for col in range(cols):
        population.cells[row][col].add_listener(CellView(row, col, grid_view))
        population.cells[row][col].add_listener(monitor)
stats = Stats(population)
population.add_listener(stats)

# The controller steps the model, until nobody has changed for ten days.
population.seed()
while monitor.check() and grid_view.win.isOpen():
    monitor.set(False)
    for _ in range(10):
        population.step()
        grid_view.update(rate=30)  # at most 30 days a second
stats.show_summary()

while grid_view.win.isOpen():  # until you close it
    grid_view.update(rate=30)
