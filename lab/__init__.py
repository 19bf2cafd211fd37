"""Many runs of any world: trials, sweeps, comparisons and plans.

The modules here are imported only when needed, since a single run does without NumPy.
"""

from typing import TYPE_CHECKING

from support import installation
from support.configuration import forms
from support.configuration.settings import Settings
from support.terminal.options import MAX_TRIALS, Options, new_seed
from worlds.recipe import Recipe

if TYPE_CHECKING:
    from lab.scripts.asking import Answer


def run(recipe: Recipe, options: Options) -> None:
    """Carry out the experiment that the options describe."""
    installation.require("lab", "an experiment")
    from lab import command

    command.run(recipe, options)


def ask(
    settings: Settings, trials: int | None = None, seed: int | None = None, jobs: int = 1
) -> "Answer":
    """The chance of the event that these settings ask about. Prints nothing."""
    installation.require("lab", "lab.ask")
    from lab.scripts import asking

    if trials is not None:
        trials = forms.whole(1, MAX_TRIALS).read(str(trials), "trials")
    options = Options(trials=trials, jobs=jobs)
    return asking.ask(Recipe(settings), options, new_seed() if seed is None else seed)
