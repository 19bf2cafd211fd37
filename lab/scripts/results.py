"""An experiment, as a script or a notebook sees it."""

import re
import weakref
from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any

from lab import command
from lab.results import sheets
from lab.scripts.shelter import Shelter
from lab.trials.runner import TrialFailed
from support.errors import InputError
from support.files.writing import Row
from support.terminal.options import Options
from worlds.recipe import Recipe


class Results:
    """The tables of an experiment. Each is a dictionary of columns, and each column a list."""

    def __init__(self, recipe: Recipe, options: Options) -> None:
        self._page: str | None = None
        self._done: command.Done | None
        with ExitStack() as stack:
            try:
                self._done = done = command.carry_out(recipe, options, stack, for_a_script=True)
            except TrialFailed as stop:
                failure = stop.failure
                sort = InputError if failure.is_bad_input else RuntimeError
                which = stop.arm.trial_name(failure.number, failure.seed)
                raise sort(f"{which}: {failure.message}") from None
            self.seed, self.answer = done.seed, done.answer.text
            self._text = "\n\n".join(map(str, done.results))
            self.trials = _columns(sheets.trials(done.findings))
            self.summary = _columns(sheets.summary(done.findings))
            self.comparison = _columns(sheets.comparison(done.findings)) if options.compare else {}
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
            with Shelter():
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
