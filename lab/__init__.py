"""Run a simulation many times: trials, sweeps, comparisons, plans and fits.

The modules here are imported only when needed, since a single run does not need NumPy.

A world is one kind of simulation, such as the grid. A Recipe has all that is needed to start one.
An experiment is a list of arms. An arm is a Recipe with some settings changed, and a trial is one
run of an arm. trials/runner.py sends batches of trials to a pool: this process, local processes or
Dask. It puts the results in the journal, an SQLite file. Tables, charts and the planner read only
the journal. A trial depends on its arm and its number alone, so neither the pool nor an
interruption can change a result.

In results/, contrasts.py chooses which arms to compare, and headlines.py puts the result in
sentences, with words from the world's Study. A fit is one arm whose trials each have settings of
their own. worlds/observed.py measures each trial's distance from the real data, as it does for a
chart that shows the data as dots.
"""

import sys
from typing import TYPE_CHECKING

from lab.trials.options import ExperimentOptions
from support import installation, old_names
from support.configuration import forms
from support.configuration.settings import Settings
from support.seeds import MAX_TRIALS, new_seed
from worlds.recipe import Recipe

if TYPE_CHECKING:
    from lab.api.question import Answer


def ask(
    settings: Settings, trials: int | None = None, seed: int | None = None, jobs: int = 1
) -> "Answer":
    """Estimate the chance of the event that these settings ask about. Nothing is printed."""
    installation.require("lab", "lab.ask")
    from lab.api import question

    if trials is not None:
        trials = forms.whole(1, MAX_TRIALS).read(str(trials), "trials")
    options = ExperimentOptions(trials=trials, jobs=jobs)
    return question.ask(Recipe(settings), options, new_seed() if seed is None else seed)


# This file may be the first to import `support`, which is too late for its import hook to act here.
old_names.add_old_names(sys.modules[__name__])
