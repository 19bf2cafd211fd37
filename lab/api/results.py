"""The result that contagion.experiment returns to a script or a notebook."""

import re
import weakref
from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any

from lab.api.script_context import isolated
from lab.results import csv_tables
from lab.run_experiment import FinishedExperiment, open_experiment
from lab.trials.options import ExperimentOptions
from lab.trials.progress_bar import ProgressBar
from lab.trials.runner import TrialFailed
from support.errors import InputError
from support.files.writing import Row
from worlds.recipe import Recipe


class Results:
    """The tables of an experiment. Each is a dictionary of columns, and each column a list."""

    def __init__(self, recipe: Recipe, options: ExperimentOptions) -> None:
        self._page: str | None = None
        with ExitStack() as stack:
            try:
                finished = run_for_a_script(recipe, options, stack)
            except TrialFailed as stop:
                raise trial_error(stop) from None
            self._finished: FinishedExperiment | None = finished
            self.seed = finished.seed
            self.answer = finished.answer.text
            self._text = "\n\n".join(map(str, finished.results))
            self.trials = as_columns(csv_tables.trials(finished.findings))
            self.summary = as_columns(csv_tables.summary(finished.findings))
            self.comparison = {}
            if options.compare:
                self.comparison = as_columns(csv_tables.comparison(finished.findings))
            if options.out:  # draw now and close the journal, so that the next call can open it
                self._page = self._repr_html_()
            else:  # the chart is drawn from the journal, and only if it is wanted
                weakref.finalize(self, stack.pop_all().close)

    def __repr__(self) -> str:
        return self._text

    def __getstate__(self) -> dict[str, Any]:
        """Leave the open journal out of a copy, which then has the tables but draws no chart."""
        return {**vars(self), "_finished": None}

    def _repr_html_(self) -> str | None:
        """The HTML that a notebook shows: the answer, its chart and the tables."""
        from lab.results import report  # Matplotlib is slow to import

        if self._page is None and (finished := self._finished):
            with isolated():
                self._page = report.excerpt(finished.findings, finished.answer, finished.results)
        return self._page


def trial_error(stop: TrialFailed) -> Exception:
    """The error that a script gets when a trial fails."""
    failure = stop.failure
    error_class = InputError if failure.is_bad_input else RuntimeError
    return error_class(f"{stop.arm.trial_name(failure.number, failure.seed)}: {failure.message}")


def run_for_a_script(
    recipe: Recipe, options: ExperimentOptions, stack: ExitStack
) -> FinishedExperiment:
    """Carry out an experiment, printing no tables. The journal stays open until `stack` closes."""
    experiment = stack.enter_context(open_experiment(recipe, options, ProgressBar()))
    experiment.runner.keeps_curves = True  # a notebook may ask for a chart
    finished = experiment.run_trials()
    experiment.save(finished)
    experiment.notices.show(finished.warnings)
    return finished


def as_columns(rows: Iterable[Row]) -> dict[str, list[Any]]:
    header, *body = map(list, rows)
    return {str(name): _values([row[place] for row in body]) for place, name in enumerate(header)}


def _values(cells: list[Any]) -> list[Any]:
    """The cells as numbers if every one is a number, and otherwise as they are."""
    try:
        return [_number(cell) if isinstance(cell, str) else cell for cell in cells]
    except ValueError:
        return cells


def _number(text: str) -> float | None:
    if not text:
        return None
    return int(text) if re.fullmatch(r"-?\d+", text) else float(text)
