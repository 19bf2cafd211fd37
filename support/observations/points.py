"""Make the points of one line of [Data], with notes on figures that look wrong."""

from collections import Counter
from dataclasses import replace
from itertools import accumulate, pairwise

from support.configuration.ini import Entry, fold
from support.observations.columns import Column
from support.observations.description import number_in_words
from support.observations.figures import read_figures
from support.observations.keys import entry_error, place_of
from support.observations.series import Point, Series
from support.observations.timeline import Timeline
from support.observations.times import Times

_FEWEST_TO_JUDGE = 4  # fewer figures of new cases may well rise every time


def sort_of(entry: Entry) -> str:
    """Whether a key counts "new" cases, the "total" so far, or how many there are "now"."""
    key = fold(entry.key)
    if key.startswith("new_"):
        return "new"
    return "total" if key.startswith(("total_", "ever_")) else "now"


def from_cases(entry: Entry, times: Times, timeline: Timeline) -> Series:
    """The series that counts the rows of a list. A total includes the cases before From."""
    if sort_of(entry) == "now":
        raise entry_error(
            entry,
            "but a list of cases does not say how many there are on a day; "
            "use a key that starts with New_ or Total_",
        )
    counts = Counter(times.numbers)
    values = [float(counts[number]) for number in timeline.numbers]
    if sort_of(entry) == "total":
        values[0] += sum(number < timeline.numbers[0] for number in times.numbers)
        values = list(accumulate(values))
    return _series(entry, "rows", dict(enumerate(values)), times, timeline)


def from_columns(
    entry: Entry, columns: list[Column], times: Times, timeline: Timeline, decimal_mark: str
) -> tuple[Series, list[str]]:
    """The series that adds up these columns, and its notes. A sum needs all of its parts."""
    columns = [column.only(timeline.rows) for column in columns]
    heading = " + ".join(column.heading for column in columns)
    values: dict[int, float] = {}
    negative: list[tuple[int, Column]] = []
    for row, cells in enumerate(zip(*(read_figures(each, decimal_mark) for each in columns))):
        parts = [cell for cell in cells if cell is not None]
        if parts and min(parts) < 0:
            negative.append((row, columns[cells.index(min(parts))]))
        elif len(parts) == len(cells):
            values[row] = sum(parts)
    if not values:
        raise entry_error(entry, f"but no row that is used in {columns[0].file} has a figure there")

    return _series(entry, heading, values, times, timeline), [
        *_negative_notes(negative, times, timeline),
        *_warnings(entry, replace(columns[0], heading=heading), values, times, timeline),
    ]


def _negative_notes(
    negative: list[tuple[int, Column]], times: Times, timeline: Timeline
) -> list[str]:
    """One note for all the cells below zero, each given as its row and its column."""
    notes = []
    if negative:
        row, column = negative[0]
        more = f"; so are {len(negative) - 1} more below zero" if len(negative) > 1 else ""
        notes.append(
            f"note: {column.place(row)}: {column.heading} is {column.cells[row]} for "
            f"{times.phrase(timeline.numbers[row])}, which may correct an earlier figure; "
            f"it is treated as missing{more}"
        )
    return notes


def _warnings(
    entry: Entry, column: Column, values: dict[int, float], times: Times, timeline: Timeline
) -> list[str]:
    """Warnings about figures, given by row, that do not look like what the key says they are."""
    notes = []
    heading = column.heading
    falls = [(a, b) for a, b in pairwise(values) if values[b] < values[a]]
    if sort_of(entry) == "total" and falls:
        before, after = falls[0]
        notes.append(
            f"warning: {column.place(after)}: {heading} falls from "
            f"{number_in_words(values[before])} to {number_in_words(values[after])} for "
            f"{times.phrase(timeline.numbers[after])}, but {entry.key} is a total so far; "
            "if these are new cases, use a key that starts with New_"
        )
    rises = len(set(values.values())) > 1
    if sort_of(entry) == "new" and rises and not falls and len(values) >= _FEWEST_TO_JUDGE:
        notes.append(
            f"warning: {place_of(entry)} is for new cases, but {heading} never falls; "
            "if it is the total so far, use a key that starts with Total_"
        )
    rows_apart = [after - before for before, after in pairwise(values)]
    if sort_of(entry) == "new" and len(values) >= _FEWEST_TO_JUDGE and min(rows_apart) > 1:
        notes.append(
            f"warning: {place_of(entry)} has empty cells between all its figures, and each figure "
            "is taken to cover only its own row; if they are sums, remove the empty rows"
        )
    return notes


def _series(
    entry: Entry, heading: str, values: dict[int, float], times: Times, timeline: Timeline
) -> Series:
    def time(number: int) -> int:
        return (number - timeline.numbers[0]) * times.steps_each

    points = tuple(
        Point(time(timeline.numbers[row]), value, time(timeline.starts[row]))
        for row, value in values.items()
    )
    return Series(entry.key, entry.where, sort_of(entry), heading, points)
