"""Choose between the things that the command line can ask for."""

from typing import TYPE_CHECKING

import lab
from support.students import student_code
from support.terminal.options import Options
from views import files
from worlds.recipe import Recipe

if TYPE_CHECKING:
    from views.screen.window import Window


def prepare(options: Options) -> Recipe | None:
    """The recipe for one run. Any other command is carried out here, and then there is none."""
    student_code.set_logging(options.verbose)
    # Each command is imported only when it is asked for, so that a plain run starts quickly.
    if options.starter:
        from classroom import starter

        starter.write(options.starter)
        return None
    if options.check:
        from classroom.checks import checker

        raise SystemExit(checker.run(options))
    if options.mark:
        from classroom.marking import marker

        marker.run(options)
        return None
    recipe = Recipe.from_options(options)
    if options.wants_many_runs(by_default=recipe.asks_a_question()):
        lab.run(recipe, options)
        return None
    recipe.check()
    files.check(options, recipe)
    return recipe


def next_recipe(window: "Window") -> Recipe:
    """The recipe for the run that the user has asked for in the window."""
    from lab.scripts import futures

    return futures.next_recipe(window)
