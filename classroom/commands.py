"""Choose between the things that the command line can ask for."""

import lab
from support.students import student_code
from support.terminal.options import Options
from views import files
from worlds.recipe import Recipe


def prepare(options: Options) -> Recipe | None:
    """The recipe for one run. Any other command is carried out here, and then there is none."""
    student_code.set_logging(options.verbose)
    recipe = Recipe.from_options(options)
    if options.wants_many_runs(by_default=recipe.asks_a_question()):
        lab.run(recipe, options)
        return None
    recipe.check()
    files.check(options, recipe)
    return recipe
