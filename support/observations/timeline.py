"""Sort the rows between [Data] From and To by time, and work out the period that each covers."""

import datetime
import math
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from support.errors import InputError
from support.observations import periods
from support.observations.columns import Selection
from support.observations.keys import ADD_ROWS, FIT_UNTIL, FROM, GAPS, TO, DataSection
from support.observations.times import Times, is_in_order
from support.observations.where import how_to_choose

LONGEST_TIME = 40_000  # days or steps from the first row to the last


@dataclass(frozen=True)
class Timeline:
    """The times that have a figure. They are in the table's own numbers, as in `Times`."""

    rows: list[int]  # the rows that are used, counted from 0, in order of time
    numbers: list[int]  # each time once
    starts: list[int]  # a count of new cases covers the time after its start
    usual_gap: int
    is_summed: bool = False
    fit_until: float = math.inf  # later times are held back, so they decide nothing here

    def fitted_numbers(self) -> list[int]:
        return [number for number in self.numbers if number <= self.fit_until]


def of_counts(selection: Selection, times: Times, section: DataSection) -> Timeline:
    """The timeline of a table with figures for each time."""
    rows = _rows_in_range(selection, times, section)
    if selection.is_across or not section[ADD_ROWS]:
        _refuse_repeats(selection, times, section, rows)
    if not times.has_years:
        _refuse_disorder(selection, times, rows)
    rows.sort(key=times.numbers.__getitem__)
    numbers = sorted({times.numbers[row] for row in rows})
    fit_until = _fit_until(times, section, numbers[0])
    earlier = [number for number in times.numbers if number < numbers[0]]
    gaps = [after - before for before, after in pairwise(numbers) if after <= fit_until]
    if not gaps:
        gaps = [numbers[0] - max(earlier, default=numbers[0] - 1)]
    usual, count = Counter(sorted(gaps)).most_common(1)[0]
    is_regular = 2 * count > len(gaps) and all(gap % usual == 0 for gap in gaps)
    if times.numbering == periods.MONTHS:
        usual, is_regular = 31, True  # no row covers more than its own month
    is_summed = section[GAPS] == "summed" if section[GAPS] else not is_regular
    if is_summed:
        starts = [max(earlier, default=numbers[0] - gaps[0]), *numbers[:-1]]
    else:
        starts = [numbers[0] - usual]
        starts += [max(before, after - usual) for before, after in pairwise(numbers)]
    return Timeline(rows, numbers, starts, usual, is_summed, fit_until)


def of_cases(selection: Selection, times: Times, section: DataSection) -> Timeline:
    """The timeline of a list of cases. It has every day, week or month from From to To."""
    for key in (GAPS, ADD_ROWS):
        if section.entry(key):
            raise section.error(key, "but a list of cases does not need it; remove this line")
    rows = _rows_in_range(selection, times, section)
    found = sorted({times.numbers[row] for row in rows})
    fit_until = _fit_until(times, section, found[0])
    fitted = [number for number in found if number <= fit_until]
    in_weeks = len(fitted) > 3 and math.gcd(*(number - found[0] for number in fitted)) == 7
    gap = 7 if times.has_dates and (in_weeks or times.numbering) else 1
    first, last = found[0], found[-1] + gap - 1
    for key in (FROM, TO, FIT_UNTIL):  # no row on a day up to there means that it had no case
        if (bound := times.bound(section, key)) is not None:
            first, last = min(first, bound), max(last, bound)
            if (last - first) * times.steps_each > LONGEST_TIME + gap:
                raise section.error(key, f"but must be within {LONGEST_TIME:,} days of the cases")
    if times.numbering == periods.MONTHS:
        numbers = [n for n in range(first, last + 1) if datetime.date.fromordinal(n + 1).day == 1]
        return Timeline(rows, numbers, [numbers[0] - 31, *numbers[:-1]], 31, fit_until=fit_until)
    numbers = list(range(first + (found[0] - first) % gap, last + 1, gap))
    return Timeline(rows, numbers, [number - gap for number in numbers], gap, fit_until=fit_until)


def _fit_until(times: Times, section: DataSection, first: int) -> float:
    until = times.bound(section, FIT_UNTIL)
    if until is None:
        return math.inf
    if until < first:
        problem = f"which leaves nothing to fit; the data begin at {times.phrase(first)}"
        raise section.error(FIT_UNTIL, problem)
    return until


def _rows_in_range(selection: Selection, times: Times, section: DataSection) -> list[int]:
    low, high = times.bound(section, FROM), times.bound(section, TO)
    if low is not None and high is not None and high < low:
        raise section.error(TO, f"but must not be before From, which is {times.phrase(low)}")
    rows = [
        row
        for row, number in enumerate(times.numbers)
        if (low is None or number >= low) and (high is None or number <= high)
    ]
    if not rows:
        first, last = min(times.numbers), max(times.numbers)
        raise section.error(
            TO if low is None or low < first else FROM,
            f"which leaves no rows; {selection.time.file} goes "
            f"from {times.phrase(first)} to {times.phrase(last)}",
        )
    first_row = min(rows, key=times.numbers.__getitem__)
    last_row = max(rows, key=times.numbers.__getitem__)
    if (times.numbers[last_row] - times.numbers[first_row]) * times.steps_each > LONGEST_TIME:
        raise selection.time.error(
            last_row,
            f"but must be at most {LONGEST_TIME:,} days or steps after the first time, which is "
            f"{times.phrase(times.numbers[first_row])} on line {selection.time.lines[first_row]}",
        )
    return rows


def _refuse_repeats(
    selection: Selection, times: Times, section: DataSection, rows: list[int]
) -> None:
    time = selection.time
    first_rows: dict[int, int] = {}
    for row in rows:
        first = first_rows.setdefault(times.numbers[row], row)
        if first == row:
            continue
        when = times.phrase(times.numbers[row])
        if selection.is_across:
            raise InputError(f"{time.place(row)}: two columns are for {when}; keep only one")
        others = selection.other_columns()
        advice = how_to_choose(((c.heading, c.cells[first], c.cells[row]) for c in others), section)
        if advice is None:
            advice = "keep only one, or if each row is one case, write rows in place of the column"
        raise InputError(
            f"{time.file}, lines {time.lines[first]} and {time.lines[row]}: "
            f"two rows are for {when}; {advice}"
        )


def _refuse_disorder(selection: Selection, times: Times, rows: list[int]) -> None:
    """Refuse times such as days 30, 31, 1, 2, which sorting would put in the wrong order."""
    first_rows: dict[int, int] = {}
    for row in rows:
        first_rows.setdefault(times.numbers[row], row)
    numbers = list(first_rows)
    if is_in_order(numbers):
        return
    rises = [after > before for before, after in pairwise(numbers)]
    mostly_rises = 2 * sum(rises) >= len(rises)
    raise selection.time.error(
        first_rows[numbers[rises.index(not mostly_rises) + 1]],
        "which is out of order; if the times start again in a new month or year, write whole "
        "dates such as 2020-03-01, and if not, sort the rows",
    )
