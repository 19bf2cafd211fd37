"""The counts that a Population gives through its optional method extra_counts."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from numbers import Integral, Number, Real
from typing import Any

from support.configuration.ini import fold
from support.errors import InputError, did_you_mean, nearest
from support.students import random_state
from support.terminal.text_table import Table
from worlds import colors
from worlds.display import Chart
from worlds.grid.adapter.model_info import ModelInfo
from worlds.grid.measures.definition import Measure
from worlds.output import Readings

METHOD = "extra_counts"
MOST_COUNTS = 100
# These begin with colors that the first added states do not get.
_COLORS = ["#6A3D9A", "#99A300", colors.BLUE, "#882255", "#8C6D31", colors.PINK, colors.INK]
_LARGEST = 10**100
_LINE = 48  # letters
_EXAMPLE = '{"believers": 12}'


def has_extra_counts(info: ModelInfo) -> bool:
    """Does the model's Population have an extra_counts method?"""
    return callable(getattr(info.population_class, METHOD, None))


def likely_mistakes(info: ModelInfo) -> Iterator[str]:
    """Yield a warning for each function that looks like a misspelled or misplaced extra_counts."""
    if has_extra_counts(info):
        return
    for function in info.facts.functions:
        if function.name.startswith("ext") and nearest(function.name, [METHOD]):
            yield (
                f"warning: {function.place()} gives no counts. For that, it must be a plain "
                f"method of the Population, which begins def {METHOD}(self):"
            )


class ExtraCounts:
    """Calls the model's extra_counts after each day, and keeps each count's value and peak."""

    def __init__(self, info: ModelInfo, our_columns: Collection[str]) -> None:
        self._info = info
        self.is_offered = has_extra_counts(info)
        self._taken = {fold(name): name for name in our_columns}
        self.today: dict[str, float | None] = {}  # every name so far, with None for a missing one
        self._peaks: dict[str, tuple[float, int]] = {}  # the highest value, and its first day
        self.curves: dict[str, list[float | None]] = {}  # by day, for the names that are charted
        self._fractional: dict[str, bool] = {}  # each name that has been a float: always 0 to 1?
        self._on_the_right: list[str] = []

    def ask(self, population: Any, day: int) -> bool:
        """Get this day's counts from the model. Return True if their chart must change."""
        if not self.is_offered:
            return False
        with random_state.preserved():
            answer = getattr(population, METHOD)()
        if not isinstance(answer, Mapping):
            raise self._error(f"must return a dictionary such as {_EXAMPLE}, not {answer!r:.40}")
        known = len(self.today)
        self.today = dict.fromkeys(self.today)
        for name, value in answer.items():
            if name not in self.today:
                self._check_name(name)
            self.today[name] = number = self._number(name, value, day)
            if name not in self._peaks or number > self._peaks[name][0]:
                self._peaks[name] = number, day
            if isinstance(number, float) or name in self._fractional:
                self._fractional[name] = self._fractional.get(name, True) and 0 <= number <= 1
        for name in list(self.today)[: len(_COLORS)]:
            self.curves.setdefault(name, [None] * day)[day:] = [self.today[name]]
        before, self._on_the_right = self._on_the_right, self._names_for_a_second_axis()
        return len(self.today) > known or before != self._on_the_right

    def _names_for_a_second_axis(self) -> list[str]:
        """Choose the counts for the chart's right axis, which would look flat on the left one.

        They are the shares from 0 to 1 or, if there are none, other fractions such as averages.
        """
        if not self._fractional:
            return []
        shares = [name for name in self.curves if self._fractional.get(name)]
        others = [name for name in self.curves if name in self._fractional]
        names = shares or [n for n in others if all((v or 0) >= 0 for v in self.curves[n])]
        return names if len(names) < len(self.curves) else []

    def _check_name(self, name: object) -> None:
        if not isinstance(name, str) or not name.strip() or not name.isprintable():
            raise self._error(f"has the name {name!r:.40}, but a name must be text")
        if column := self._taken.get(fold(name)):
            raise self._error(
                f'has the name "{name}", but there is a column {column} already. Choose another '
                f'name, such as "my_{name}"',
                name,
            )
        if len(self.today) == MOST_COUNTS:
            raise self._error(f"has given over {MOST_COUNTS} names, which is the limit", name)
        self._taken[fold(name)] = name

    def _number(self, name: str, value: Any, day: int) -> float:
        if getattr(value, "shape", None) == ():  # one of NumPy's numbers
            value = value.item()
        if isinstance(value, Real) and _LARGEST < abs(value) < math.inf:  # type: ignore[operator]
            problem = f'gave a number with over 100 digits for "{name}" on day {day}'
            raise self._error(f"{problem}, which is too large to chart", name)
        if isinstance(value, Integral):
            return int(value)
        if isinstance(value, Number) and not isinstance(value, complex):
            number = float(value)  # type: ignore[arg-type]
            if math.isfinite(number):
                return number
        advice = "To leave a day blank, leave the name out"
        if isinstance(value, Collection) and not isinstance(value, str):
            advice = "To count its items, use len"
        problem = f'gave {value!r:.40} for "{name}" on day {day}, but a count must be a number'
        raise self._error(f"{problem}. {advice}", name)

    def _error(self, problem: str, name: str = "") -> InputError:
        return InputError(f"{self._info.facts.place_of_text(METHOD, name)}: it {problem}")

    def check_conditions(self, measures: Iterable[Measure], states: Collection[str]) -> None:
        """Refuse a Starts or Stops that names a count which the model seems not to have."""
        known = [*states, *self.today]
        names = set(map(fold, [*known, *self._info.facts.texts]))
        for measure in measures:
            for key, condition in {"Starts": measure.starts, "Stops": measure.stops}.items():
                if condition.state and fold(condition.state) not in names:
                    advice = f"; if {METHOD} gives it later, give it on day 0 too, as 0"
                    raise InputError(
                        f"[{measure.name}] {key} names {condition.state}, but the counts are "
                        f"{', '.join(known)}{did_you_mean(condition.state, known) or advice}"
                    )

    def outcome(self) -> dict[str, float | None]:
        """Return each count's peak and final value, as columns for trials.csv."""
        columns: dict[str, float | None] = {}
        for name, final in self.today.items():
            columns |= {f"{name}_peak": self._peaks[name][0], f"{name}_final": final}
        return columns

    def chart(self, span: int) -> Chart:
        """A chart with a line for each of the first few counts."""
        names = list(self.today)[: len(_COLORS)]
        title = "Your own counts"
        if len(names) < len(self.today):
            title = f"The first {len(names)} of your {len(self.today)} counts"
        right = self._on_the_right
        series = {name: name for name in names}
        color_of = dict(zip(names, _COLORS))
        return Chart(title, series, "", span=span, top=0, colors=color_of, on_the_right=right)

    def in_one_line(self, row: Readings) -> str:
        """Format as many of one day's counts as fit in a line of the legend."""
        line = ""
        for name in self.today:
            longer = f"{line}{name}: {as_text(row.get(name))}     "
            if line and len(longer.rstrip().replace("  ", " ")) > _LINE:  # spaces are narrow
                return line + "\u2026"
            line = longer
        return line.rstrip()

    def table(self) -> Table:
        """The peak and the last value of each count, to print."""
        rows = []
        for name, final in self.today.items():
            peak, day = self._peaks[name]
            rows.append([name, as_text(peak), str(day), as_text(final)])
        return Table("", ["Your count", "peak", "on day", "at the end"], rows)


def as_text(count: float | None) -> str:
    """Format a count for a table or a legend."""
    if count is None:
        return "-"
    return f"{count:,.0f}" if count == int(count) or abs(count) >= 1000 else f"{count:.4g}"
