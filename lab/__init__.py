"""Many runs of any world: trials, sweeps, comparisons and plans.

The modules here are imported only when needed, since a single run does without NumPy.
"""

from typing import TYPE_CHECKING

from support import forms, installation
from support.options import MAX_TRIALS, Options, new_seed
from support.settings import Settings
from worlds.recipe import Recipe

if TYPE_CHECKING:
    from lab.asking import Answer


def run(recipe: Recipe, options: Options) -> None:
    """Carry out the experiment that the options describe."""
    installation.require("lab", "an experiment")
    if options.scheduler:
        installation.require("cluster", "--scheduler")
    from lab import command

    command.run(recipe, options)


def ask(
    settings: Settings, trials: int | None = None, seed: int | None = None, jobs: int = 1
) -> "Answer":
    """The chance of the event that these settings ask about. Prints nothing."""
    installation.require("lab", "lab.ask")
    from lab import asking

    if trials is not None:
        trials = forms.whole(1, MAX_TRIALS).read(str(trials), "trials")
    options = Options(trials=trials, jobs=jobs)
    return asking.ask(Recipe(settings), options, new_seed() if seed is None else seed)
