"""Build the Series of data points for one line of [Data], from the cells of its table."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from itertools import accumulate

from support.configuration.ini import Entry
from support.observations import plausibility
from support.observations.columns import Cases, Column, is_hidden
from support.observations.figures import read_figures
from support.observations.keys import DASH, DECIMAL_MARK, GAPS, DataSection, entry_error, sort_of
from support.observations.series import Point, Series
from support.observations.timeline import Timeline
from support.observations.times import Times

_Cell = tuple[Column, int]  # a column, and a row of it


def from_cases(entry: Entry, cases: Cases, times: Times, timeline: Timeline) -> Series:
    """The series that counts the cases in a list. A total includes the cases before From."""
    if sort_of(entry) == "now":
        raise entry_error(
            entry,
            "but a list of cases does not say how many there are on a day; "
            "use a key that starts with New_ or Total_",
        )
    used = set(timeline.rows)
    in_range = [times.numbers[place] for place in cases.places if place in used]
    counts = Counter(bisect_left(timeline.numbers, number) for number in in_range)
    values = [float(counts[place]) for place in range(len(timeline.numbers))]
    earlier = sum(times.numbers[place] < timeline.numbers[0] for place in cases.places)
    if sort_of(entry) == "total":
        values = list(accumulate([earlier + values[0], *values[1:]]))
    series = _series(entry, cases.heading, dict(zip(timeline.numbers, values)), times, timeline)
    return replace(series, has_first_case=not earlier)


def from_columns(
    entry: Entry, columns: list[Column], times: Times, timeline: Timeline, section: DataSection
) -> tuple[Series, list[str]]:
    """The series that adds up these columns, and its notes. A sum needs all of its parts."""
    columns = [column.only(timeline.rows) for column in columns]
    numbers = [times.numbers[row] for row in timeline.rows]
    values = dict.fromkeys(numbers, 0.0)  # by time
    negative: dict[int, _Cell] = {}
    hidden: dict[int, _Cell] = {}
    filled, incomplete = set(), set()
    for column in columns:
        for row, figure in enumerate(read_figures(column, section[DECIMAL_MARK], section[DASH])):
            number = numbers[row]
            if figure is not None and figure >= 0:
                values[number] += figure
                filled.add(number)
                continue
            incomplete.add(number)
            if figure is not None:
                negative.setdefault(number, (column, row))
            elif is_hidden(column.cells[row]):
                hidden.setdefault(number, (column, row))
    values = {number: value for number, value in values.items() if number not in incomplete}
    unreported = incomplete - filled - negative.keys() - hidden.keys()

    heading = " + ".join(dict.fromkeys(column.heading for column in columns))
    notes = [
        *_left_out(negative, "which may correct an earlier figure", "below zero", times),
        *_left_out(hidden, "which hides a small count", "like it", times),
    ]
    idle = plausibility.days_with_no_reports(entry, values, unreported, timeline)
    if section[GAPS] == "summed":
        unreported |= idle
        values = {number: value for number, value in values.items() if number not in idle}
    else:
        unreported = set()
        if not section[GAPS]:
            notes += plausibility.gap_warnings(entry, heading, values, idle, times, timeline)
    if not any(number <= timeline.fit_until for number in values):
        raise entry_error(entry, f"but no row that is used in {columns[0].file} has a figure there")
    lines = dict(zip(numbers, columns[0].lines))
    by_time = replace(columns[0], heading=heading, lines=[lines[number] for number in values])
    notes += plausibility.sort_warnings(entry, by_time, values, times)
    return _series(entry, heading, values, times, timeline, unreported), notes


def _left_out(cells: dict[int, _Cell], reason: str, kin: str, times: Times) -> list[str]:
    """Return one note that these cells are treated as missing. `cells` is keyed by time."""
    if not cells:
        return []
    column, row = cells[min(cells)]
    more = f"; so are {len(cells) - 1} more {kin}" if len(cells) > 1 else ""
    note = (
        f"note: {column.place(row)}: {column.heading} is {column.cells[row]} for "
        f"{times.phrase(min(cells))}, {reason}; it is treated as missing{more}"
    )
    return [note]


def _series(
    entry: Entry,
    heading: str,
    values: dict[int, float],
    times: Times,
    timeline: Timeline,
    unreported: Collection[int] = (),
) -> Series:
    """The series with these values, by time. The next figure covers the `unreported` times too."""

    def time(number: int) -> int:
        return (number - timeline.numbers[0]) * times.steps_each

    fitted, held_back = [], []
    waiting: list[int] = []  # the starts of the times that the next figure covers
    for number, start in zip(timeline.numbers, timeline.starts):
        waiting.append(start)
        if number in values:
            point = Point(time(number), values[number], time(waiting[0]))
            if number <= timeline.fit_until:
                fitted.append(point)
            else:
                held_back.append(point)
        if number not in unreported:
            waiting.clear()
    return Series(entry.key, entry.where, sort_of(entry), heading, tuple(fitted), tuple(held_back))
