"""The chance of a world's event, for a program to use."""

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
    """The chance, with its 95% interval. All three are NaN if no trial was kept."""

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
    experiment = Experiment.from_options(recipe, options)
    (arm,) = experiment.arms
    if not arm.study.event:
        raise InputError(f"{recipe.settings.source}: there is no question to answer")
    with closing(Journal(None)) as journal:
        with closing(Runner(experiment, journal, seed, quiet=True)) as runner:
            spans = stopping.run_enough([arm], runner, options.trials)
        found = Findings(arm, journal, spans[arm])
        routes = list(text_tables.explanations([found]))
    text = "\n".join(
        [
            *map(str, [text_tables.summary([found])[0], *routes]),
            *text_tables.advice([found], options.trials),
        ]
    )
    return Answer(*found.chance, len(found.kept), int(found.kept.sum()), int(found.hit.sum()), text)
