"""Run the simulator:  python contagion.py [FILE.ini] [options]   (--help lists them)

This is the controller. It builds a model, attaches the listeners that show it, and steps it
a day at a time. The model, in model.py, knows nothing about any of them.

A "world" is a model with a few extras for the views, such as a picture of itself. On the
grid, the world is a thin wrapper, and world.population is the Population of model.py.
"""

import os
import runpy

# First of all, say so if a file such as random.py would be imported in place of the real one.
runpy.run_path(os.path.join(os.path.dirname(__file__), "support", "hidden_files.py"))

from collections.abc import Sequence

import lab
from change_listener import ChangeListener
from contagion_stats import Stats
from grid_view import CellView
from support import console, student_code
from support.display import NoDisplay
from support.options import Options, new_seed, parse
from views import files
from views.chart import ChartView
from views.counts import Counts
from views.dashboard import Dashboard
from views.record import Record
from views.watch import Watch
from views.window import PictureView, Window
from worlds.base import World
from worlds.grid.common import Grid
from worlds.grid.objects import ObjectGrid
from worlds.recipe import Recipe


def main(arguments: Sequence[str] | None = None) -> None:
    """Do what the command line says."""
    with console.plain_errors():
        options = parse(arguments)
        student_code.set_logging(options.verbose)
        recipe = Recipe.from_options(options)
        if options.wants_many_runs(by_default=recipe.asks_a_question()):
            lab.run(recipe, options)
            return
        recipe.check()
        files.check(options, recipe)
        window = None if options.headless else open_window(options.paused)
        seed: int | None = new_seed() if options.seed is None else options.seed
        while seed is not None:
            run(recipe, seed, options, window)
            seed = window.wait_for_restart() if window else None


def open_window(paused: bool) -> Window | None:
    """The window, or None if this machine cannot show one."""
    try:
        return Window(paused)
    except NoDisplay as reason:
        console.note(f"note: running as text, because {reason}")
        return None


def run(recipe: Recipe, seed: int, options: Options, window: Window | None) -> None:
    """One outbreak, from building the model to the last line of results."""
    world = recipe.start(seed)
    console.note(*recipe.take_notes(), f"Seed {seed} (--seed {seed} replays this run)")

    # These listen to the whole population, and hear "timestep" once a day.
    if options.watch and isinstance(world, ObjectGrid):
        world.add_listener(Watch(world.population, options.watch, world))
    stats = Stats(world) if isinstance(world, Grid) else Counts(world)
    record = Record(world)
    charts = [ChartView(world, chart) for chart in world.charts()]
    for listener in [stats, record, *charts]:
        world.add_listener(listener)

    dashboard = Dashboard(world, record, charts)
    monitor = ChangeListener()
    if window:
        connect_window(world, window, dashboard, monitor)

    with files.saving(options, dashboard):
        day_loop(world, recipe, window, monitor)

    stats.show_summary()
    if not recipe.is_over(world):
        console.note(f"note: stopped early, so these results end at {world.unit} {world.now}")
    console.note(*world.advice(), *recipe.unread_warnings())


def connect_window(
    world: World, window: Window, dashboard: Dashboard, monitor: ChangeListener
) -> None:
    """Attach the listeners that keep the picture in step with the model."""
    grid_view = window.show(dashboard)
    if isinstance(world, ObjectGrid):
        # These listen to one Individual each, and hear "newstate" when that person changes.
        for row, col, person in world.listenable_people():
            person.add_listener(CellView(row, col, grid_view))
            person.add_listener(monitor)
    else:
        world.add_listener(monitor)
    # This paints what no event tells: a move, a birth, or a world that has no Individuals.
    world.add_listener(PictureView(grid_view, dashboard.palette))


def day_loop(world: World, recipe: Recipe, window: Window | None, monitor: ChangeListener) -> None:
    """Step the model until the run is over, or the user stops it.

    The loop drives the window and not the other way round, so a breakpoint in the model has
    only plain function calls above it.
    """
    monitor.set(True)
    while not recipe.is_over(world):
        # There is no need to dwell on a day when nothing changed.
        if window and not window.wait_for_next_day(hurry=not monitor.check()):
            return
        monitor.set(False)
        world.step()
        console.note(*recipe.take_notes())


if __name__ == "__main__":
    main()
