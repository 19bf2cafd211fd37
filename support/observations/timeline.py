"""Put the rows from From to To in order of time, and work out what time each one covers."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from support.errors import InputError
from support.observations.columns import Selection
from support.observations.keys import FROM, GAPS, TO, DataSection
from support.observations.times import Times, is_in_order
from support.observations.where import how_to_choose

LONGEST_TIME = 40_000  # days or steps from the first row to the last


@dataclass(frozen=True)
class Timeline:
    """The times that have a figure. They are in the table's own numbers, as in `Times`."""

    rows: list[int]  # the rows that are used, counted from 0, in order of time
    numbers: list[int]
    starts: list[int]  # a count of new cases covers the time after its start
    usual_gap: int
    is_summed: bool = False


def of_counts(selection: Selection, times: Times, section: DataSection) -> Timeline:
    """The timeline of a table with one row for each time."""
    rows = _rows_in_range(selection, times, section)
    _refuse_repeats(selection, times, section, rows)
    if not times.has_years:
        _refuse_disorder(selection, times, rows)
    rows.sort(key=times.numbers.__getitem__)
    numbers = [times.numbers[row] for row in rows]
    earlier = [number for number in times.numbers if number < numbers[0]]
    gaps = [after - before for before, after in pairwise(numbers)]
    if not gaps:
        gaps = [numbers[0] - max(earlier, default=numbers[0] - 1)]
    usual, count = Counter(sorted(gaps)).most_common(1)[0]
    is_regular = 2 * count > len(gaps) and all(gap % usual == 0 for gap in gaps)
    is_summed = section[GAPS] == "summed" if section[GAPS] else not is_regular
    if is_summed:
        starts = [max(earlier, default=numbers[0] - gaps[0]), *numbers[:-1]]
    else:
        starts = [numbers[0] - usual]
        starts += [max(before, after - usual) for before, after in pairwise(numbers)]
    return Timeline(rows, numbers, starts, usual, is_summed)


def of_cases(selection: Selection, times: Times, section: DataSection) -> Timeline:
    """The timeline of a list of cases. It has every day, or every week if the dates are weekly."""
    if section[GAPS]:
        raise section.error(GAPS, "but a list of cases has no gaps; remove this line")
    rows = _rows_in_range(selection, times, section)
    found = sorted({times.numbers[row] for row in rows})
    in_weeks = len(found) > 3 and math.gcd(*(number - found[0] for number in found)) == 7
    gap = 7 if times.has_dates and in_weeks else 1
    numbers = list(range(found[0], found[-1] + 1, gap))
    return Timeline(rows, numbers, [number - gap for number in numbers], gap)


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
    """Refuse times such as weeks 51, 52, 1, 2, which sorting would put in the wrong order."""
    numbers = [times.numbers[row] for row in rows]
    if is_in_order(numbers):
        return
    rises = [after > before for before, after in pairwise(numbers)]
    mostly_rises = 2 * sum(rises) >= len(rises)
    raise selection.time.error(
        rows[rises.index(not mostly_rises) + 1],
        "which is out of order; sort the rows, or if the times start again "
        "in a new month or year, write whole dates such as 2020-03-01",
    )
