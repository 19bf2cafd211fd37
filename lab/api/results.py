"""An experiment, as a script or a notebook sees it."""

import re
import weakref
from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any

from lab import run_experiment
from lab.api.isolation import isolated
from lab.results import csv_tables
from lab.trials.options import ExperimentOptions
from lab.trials.runner import TrialFailed
from support.errors import InputError
from support.files.writing import Row
from worlds.recipe import Recipe


class Results:
    """The tables of an experiment. Each is a dictionary of columns, and each column a list."""

    def __init__(self, recipe: Recipe, options: ExperimentOptions) -> None:
        self._page: str | None = None
        self._done: run_experiment.Done | None
        with ExitStack() as stack:
            try:
                self._done = done = run_experiment.carry_out(
                    recipe, options, stack, for_a_script=True
                )
            except TrialFailed as stop:
                failure = stop.failure
                sort = InputError if failure.is_bad_input else RuntimeError
                which = stop.arm.trial_name(failure.number, failure.seed)
                raise sort(f"{which}: {failure.message}") from None
            self.seed, self.answer = done.seed, done.answer.text
            self._text = "\n\n".join(map(str, done.results))
            self.trials = _columns(csv_tables.trials(done.findings))
            self.summary = _columns(csv_tables.summary(done.findings))
            self.comparison = (
                _columns(csv_tables.comparison(done.findings)) if options.compare else {}
            )
            if options.out:  # let go of the folder, so that the same call can carry on
                self._page = self._repr_html_()
            else:  # the chart is drawn from the journal, and only if it is wanted
                weakref.finalize(self, stack.pop_all().close)

    def __repr__(self) -> str:
        return self._text

    def __getstate__(self) -> dict[str, Any]:
        """A copy has the tables, but not the open journal that a chart is drawn from."""
        return {**vars(self), "_done": None}

    def _repr_html_(self) -> str | None:
        """What a notebook shows."""
        from lab.results import report  # Matplotlib is slow to import

        if self._page is None and self._done:
            with isolated():
                self._page = report.excerpt(
                    self._done.findings, self._done.answer, self._done.results
                )
        return self._page


def _columns(rows: Iterable[Row]) -> dict[str, list[Any]]:
    header, *body = map(list, rows)
    return {str(name): _values([row[place] for row in body]) for place, name in enumerate(header)}


def _values(cells: list[Any]) -> list[Any]:
    """As numbers, if all of them are."""
    try:
        return [_number(cell) if isinstance(cell, str) else cell for cell in cells]
    except ValueError:
        return cells


def _number(text: str) -> float | None:
    return None if not text else int(text) if re.fullmatch(r"-?\d+", text) else float(text)
