"""Run the simulator:  python contagion.py [FILE.ini] [options]   (--help lists them)

This is the controller. It builds a model, attaches the listeners that show it, and steps it a day
at a time. The model, in model.py, knows nothing about them. Start reading at run().

A "world" is a model with a few more methods, such as its figures for the CSV. On the grid, the
world is a thin wrapper around the Population of model.py.

From a script or a notebook, call simulate, start, experiment or fit. See docs/python.md.
"""

from __future__ import annotations

# This comes first. It stops with a clear message if a file such as random.py hides a module.
try:
    import support.startup_checks  # noqa: F401
except ModuleNotFoundError:
    raise ImportError("your support folder or support.py hides ours; move or rename it") from None

from collections.abc import Sequence

from change_listener import ChangeListener
from commands import dispatch, outputs
from commands.options import Options, parse
from grid_view import CellView
from lab.api.functions import experiment, fit, simulate, start
from support.errors import InputError
from support.seeds import new_seed
from support.terminal import console
from views import screen
from views.drawing.dashboard import Dashboard
from views.screen import open_window
from views.text.grid_stats import stats_for
from views.text.watch import Watch
from worlds.base import World
from worlds.recipe import Recipe

__all__ = ["InputError", "experiment", "fit", "main", "simulate", "start"]


def run(recipe: Recipe, seed: int, options: Options, window: screen.Window | None) -> None:
    """One outbreak, from building the model to the last line of results."""
    world = recipe.start(seed)  # builds the Population, and infects patient zero
    population = world.population  # the Population of model.py; other worlds have None here
    console.note(*recipe.opening_notes(seed))

    # To add a listener of your own, write population.add_listener(MyListener()) here.

    # These are sent "timestep" once a day, when the world has counted everyone.
    if options.watch:
        world.add_listener(Watch(population, options.watch, world))
    stats = stats_for(world)  # on the grid, a Stats of contagion_stats.py
    world.add_listener(stats)
    dashboard = Dashboard.listening_to(world)  # the legend and the charts

    monitor = ChangeListener()
    if window:
        connect_window(world, window, dashboard, monitor)
    elif options.needs_a_picture():
        connect_picture(world, dashboard, monitor)

    with outputs.saving(options, dashboard):
        day_loop(world, recipe, window, monitor)

    stats.show_summary()
    outputs.print_table_by_color(dashboard)
    console.note(*recipe.closing_notes(world))


def day_loop(
    world: World, recipe: Recipe, window: screen.Window | None, monitor: ChangeListener
) -> None:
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
        # Before the block, measures such as a lockdown are applied. After it, people are counted.
        with world.bookkeeping() as population:
            population.step()  # in a debugger, stop on this line and step into it
        console.note(*recipe.take_notes())


def connect_picture(world: World, dashboard: Dashboard, monitor: ChangeListener) -> None:
    """Attach the listeners that paint the grid. The window, --png and --gif show their work."""
    painting = dashboard.new_painting()
    grid_view = painting.grid

    # These listen to one Individual each, and are sent "newstate" when that person changes.
    for row, col, person in world.listenable_people():
        person.add_listener(CellView(row, col, grid_view))
        person.add_listener(monitor)

    # No event has been sent yet, so ask each CellView to paint day 0. Then attach the --view file.
    with painting.first_picture() as cell_views:
        for cell_view, person in cell_views:
            cell_view.notify(person, "newstate")
        if world.attach_view:
            world.attach_view(world.population, grid_view)

    painting.painter.add_listener(monitor)  # for changes that no person reports, such as a move
    console.note(*world.settings.take_notes())


def connect_window(
    world: World, window: screen.Window, dashboard: Dashboard, monitor: ChangeListener
) -> None:
    """Have the grid painted, and have the window play the record of each day."""
    connect_picture(world, dashboard, monitor)
    window.show(dashboard)


def main(arguments: Sequence[str] | None = None) -> None:
    """Read the settings, and run the outbreak as often as the user asks."""
    with console.plain_errors():
        options = parse(arguments)
        recipe = dispatch.prepare(options)  # which model to build, on which settings
        if recipe is None:  # it was another command, such as an experiment
            return
        window = None if options.headless else open_window(options.paused)
        seed: int | None = new_seed() if options.seed is None else options.seed
        try:
            while seed is not None:
                with screen.staying_open_if_a_what_if_fails(window):
                    run(recipe, seed, options, window)
                seed = window.wait_for_restart() if window else None
                if window and seed is not None:
                    recipe = window.player.next_recipe()  # the same, or with the user's what-ifs
        finally:
            if window:  # it may have been closed in the middle of a run
                window.player.end_worlds()


if __name__ == "__main__":
    main()
