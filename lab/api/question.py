"""lab.ask: the chance of a world's event, as numbers that a program can use."""

from contextlib import closing
from dataclasses import dataclass

from lab.results import text_tables
from lab.results.findings import Findings
from lab.trials import stopping
from lab.trials.experiment import Experiment
from lab.trials.journal import Journal
from lab.trials.options import ExperimentOptions
from lab.trials.runner import Runner
from support.errors import InputError
from worlds.recipe import Recipe


@dataclass(frozen=True)
class Answer:
    """An event's estimated chance and its 95% interval, which are NaN if no trial was kept."""

    chance: float
    low: float
    high: float
    trials: int
    kept: int
    hits: int
    text: str

    def __str__(self) -> str:
        return self.text


def ask(recipe: Recipe, options: ExperimentOptions, seed: int) -> Answer:
    """Run trials of one recipe, and give the chance of its event. Prints nothing."""
    experiment = Experiment.from_options(recipe, options)
    (arm,) = experiment.arms
    if not arm.study.wording.event:
        raise InputError(f"{recipe.settings.source}: there is no question to answer")
    with closing(Journal(None)) as journal:
        with closing(Runner(experiment, journal, seed, quiet=True)) as runner:
            spans = stopping.run_enough([arm], runner, options.trials)
        found = Findings(arm, journal, spans[arm])
        tables = [text_tables.summary([found])[0], *text_tables.explanations([found])]
    lines = [*map(str, tables), *text_tables.advice([found], options.trials)]
    return Answer(
        *found.chance,
        trials=len(found.kept),
        kept=int(found.kept.sum()),
        hits=int(found.hit.sum()),
        text="\n".join(lines),
    )
