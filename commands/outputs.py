"""The files that the options of one run ask for, such as --csv and --png."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO

import mvc
from commands.options import Options
from support import installation
from support.files import writing
from support.terminal import console
from views.drawing.dashboard import Dashboard
from worlds.attributes import HEALTH
from worlds.base import World
from worlds.recipe import Recipe


def check(options: Options, recipe: Recipe) -> None:
    """Check before the run that its output files can be written, so that no run is wasted."""
    for option in {"--png", "--gif"}.intersection(options.given()):
        installation.require("lab", option)
    writing.check_paths(options.output_files(), recipe.input_files())


class CellsWriter(mvc.Listener):
    """Writes the rows of --cells-csv after each step, since there may be too many to keep."""

    def __init__(self, world: World, file: IO[str]) -> None:
        self._write = writing.row_writer(file)
        self._write(world.cell_rows())

    def notify(self, subject: World, event: str) -> None:
        if event == "timestep":
            self._write(subject.cell_rows())


@contextmanager
def saving(options: Options, dashboard: Dashboard) -> Iterator[None]:
    """Record the run inside the `with` block, and write its files unless an error ends it."""
    world = dashboard.world
    if options.png or options.gif:
        from views.drawing import pictures  # needs Pillow, which a plain run does without

    if options.gif:
        animation = pictures.Animation(dashboard)
        world.add_listener(animation)
    with ExitStack() as stack:
        if options.cells_csv:
            file = stack.enter_context(writing.csv_file(options.cells_csv))
            world.add_listener(CellsWriter(world, file))
        try:
            yield
        except BaseException:  # such as Ctrl-C between two steps
            world.end_run()
            raise
    if (distance := dashboard.distance()) is not None:
        print(f"Distance from the data: {distance:.2f}")
    if options.csv:
        dashboard.record.save(options.csv)
    if options.save_population:
        writing.write_csv(options.save_population, world.population_rows())
    if options.png:
        pictures.save_png(dashboard, options.png)
    if options.gif:
        animation.save(options.gif)


def print_table_by_color(dashboard: Dashboard) -> None:
    """If people are colored by an attribute, as with --color-by, print each group's figures."""
    coloring, attributes = dashboard.coloring, dashboard.world.attributes
    if not coloring or not attributes or coloring.name == "kind":  # that table has been printed
        return
    print(f"\n{coloring.table()}")
    if coloring.name not in attributes.choices():
        known = ", ".join([HEALTH, *attributes.choices()])
        console.note(f"warning: nobody had an attribute {coloring.name}. Choose from {known}")
