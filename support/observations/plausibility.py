"""Warnings about a table that can be read, but perhaps does not mean what [Data] says."""

import datetime
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import pairwise

from support.configuration.ini import Entry
from support.errors import listed, quoted
from support.observations.columns import Column, Selection, one_line, plain
from support.observations.description import number_in_words
from support.observations.keys import ADD_ROWS, WHERE, DataSection, place_of, sort_of
from support.observations.timeline import Timeline
from support.observations.times import Times

_FEWEST_TO_JUDGE = 4  # fewer figures of new cases may well rise every time
_WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
_EXPECTED_CASES = 8  # if this many were expected on a weekday in all, having none is not chance
_FAR_DAYS = 60  # a row that is nearer than this to the others is never questioned
_CODES = (0, -1, -9, -99, 99, 999, 9999)  # which surveys write for "never" or "not known"
_SUM_LABELS = {"total", "totals", "all", "all ages", "both", "both sexes", "overall", "sum"}


def sort_warnings(
    entry: Entry, column: Column, values: dict[int, float], times: Times
) -> Iterator[str]:
    """Warn if a total falls, or new cases never do. `column` has the line of each value."""
    pairs = enumerate(pairwise(values.items()), start=1)
    falls = [(row, before, after) for row, (before, after) in pairs if after[1] < before[1]]
    if sort_of(entry) == "total" and falls:

        def in_words(before: tuple[int, float], after: tuple[int, float]) -> str:
            figures = f"from {number_in_words(before[1])} to {number_in_words(after[1])}"
            return f"{figures} for {times.phrase(after[0])}"

        largest = max(falls, key=lambda fall: fall[1][1] - fall[2][1])
        more = f". It falls {len(falls)} times" if falls[1:] else ""
        if largest != falls[0]:
            more += f", and most {in_words(*largest[1:])}, on line {column.lines[largest[0]]}"
        yield (
            f"warning: {column.place(falls[0][0])}: {column.heading} falls "
            f"{in_words(*falls[0][1:])}, but {entry.key} is a total so far; "
            f"if these are new cases, use a key that starts with New_{more}"
        )
    rises = len(set(values.values())) > 1
    if sort_of(entry) == "new" and rises and not falls and len(values) >= _FEWEST_TO_JUDGE:
        yield (
            f"warning: {place_of(entry)} is for new cases, but {column.heading} never falls; "
            "if it is the total so far, use a key that starts with Total_"
        )


def days_with_no_reports(
    entry: Entry, values: dict[int, float], empty: Collection[int], timeline: Timeline
) -> set[int]:
    """Return the days that fall on a weekday with no reports, though cases were expected on it."""
    if timeline.usual_gap != 1:
        return set()
    cases = dict.fromkeys(empty, 0.0) | values
    if sort_of(entry) == "total":
        cases = {b: max(values[b] - values[a], 0) for a, b in pairwise(values)}
    fitted = {day: count for day, count in cases.items() if day <= timeline.fit_until}

    def expected(day: int) -> float:
        before = sum(fitted.get(day - days, 0) for days in range(1, 7))
        after = sum(fitted.get(day + days, 0) for days in range(1, 7))
        return min(before, after) / 7

    idle = set()
    for weekday in range(7):
        days = [day for day in fitted if day % 7 == weekday]
        if any(fitted[day] for day in days):
            continue
        missed = [count for count in map(expected, days) if count]
        if len(missed) > 1 and sum(missed) >= _EXPECTED_CASES:
            idle |= {day for day, count in cases.items() if day % 7 == weekday and not count}
    return idle


def gap_warnings(
    entry: Entry,
    heading: str,
    values: dict[int, float],
    idle: Collection[int],
    times: Times,
    timeline: Timeline,
) -> Iterator[str]:
    """Warn if figures may also cover the days before them. `idle` is from days_with_no_reports."""
    rows = [row for row, number in enumerate(timeline.numbers) if number in values]
    is_spaced = len(rows) >= _FEWEST_TO_JUDGE and min(b - a for a, b in pairwise(rows)) > 1
    if sort_of(entry) == "new" and is_spaced:
        yield (
            f"warning: {place_of(entry)} has empty cells between all its figures, and each figure "
            "is taken to cover only its own row; if they are sums, add Gaps = summed to [Data]"
        )
    elif idle and (sort_of(entry) == "new" or any(day in values for day in idle)):
        if times.has_years:
            weekdays = sorted({datetime.date.fromordinal(day).weekday() for day in idle})
            when = f"on any {listed((_WEEKDAYS[day] for day in weekdays), 'or')}"
        else:
            when = f"at {times.phrase(min(idle))}, or at any time that is whole weeks later"
        what = "never rises" if sort_of(entry) == "total" else "has no cases"
        yield (
            f"warning: {place_of(entry)}: {heading} {what} {when}. If nothing was reported on "
            "those days, add Gaps = summed to [Data], so that the next figure covers them"
        )


def time_warnings(
    selection: Selection, times: Times, timeline: Timeline, section: DataSection
) -> Iterator[str]:
    """Warn about a time that is far from the others, or that may be a code for "never"."""
    column = selection.time
    rows = sorted(timeline.rows, key=times.numbers.__getitem__)
    numbers = [times.numbers[row] for row in rows]
    counts = Counter(numbers)

    def without(row: int) -> str:
        """Return a Where line that leaves out the cases with this row's time."""
        condition = f"{one_line(column.heading)} is not {column.cells[row]}"
        return "Where = " + " and ".join(filter(None, [section[WHERE], condition]))

    has_one_column = " or " not in column.heading
    for row in (rows[0], rows[-1]):
        number = times.numbers[row]
        others = [count for each, count in counts.items() if each != number]
        is_crowded = counts[number] >= 5 and counts[number] > 2 * max(others, default=len(rows))
        if selection.cases and is_crowded and not times.has_dates and number in _CODES:
            advice = f"write {without(row)}" if has_one_column else "make those cells empty"
            yield (
                f"warning: {column.file}: {counts[number]:,} rows have {column.heading} "
                f"{column.cells[row]}, and each is counted as a case at that time. "
                f"If {column.cells[row]} means never, or not known, {advice}"
            )
            return
    for ordered, side, key in ((rows, "before", "From"), (rows[::-1], "after", "To")):
        if found := _far_rows([times.numbers[row] * times.steps_each for row in ordered]):
            count, gap = found
            row, unit = ordered[count - 1], "days" if times.has_dates else "steps"
            yield (
                f"warning: {column.place(row)}: {column.heading} is {quoted(column.cells[row])}, "
                f"which is {gap:,} {unit} {side} most of the rows. If it is mistyped, correct it, "
                f"or leave it out with {key} = {column.cells[ordered[count]]}"
            )


def _far_rows(days: list[int]) -> tuple[int, int] | None:
    """If the first few rows are far from the rest, return how many they are and the gap."""
    most = max(len(days) // 10, days.count(days[0]))
    for count in range(min(most, len(days) - 3), 0, -1):
        gap, rest = abs(days[count] - days[count - 1]), abs(days[-1] - days[count])
        if gap > max(rest, _FAR_DAYS):
            return count, gap
    return None


def added_rows_warnings(
    selection: Selection, times: Times, timeline: Timeline, section: DataSection
) -> Iterator[str]:
    """Warn if the rows that Add_Rows adds up may hold their own sum, or lack a part."""
    if not section[ADD_ROWS] or selection.is_across:
        return
    for column in selection.other_columns():
        labels = {plain(column.cells[row]): row for row in timeline.rows}
        for label in sorted(_SUM_LABELS & labels.keys()) if len(labels) > 1 else ():
            row = labels[label]
            yield (
                f"warning: {column.place(row)}: {column.heading} is {quoted(column.cells[row])}, "
                "so Add_Rows may count cases twice. To use such rows alone, write "
                f"Where = {column.heading} is {column.cells[row]}"
            )
    counts = Counter(times.numbers[row] for row in timeline.rows)
    fewest, most = min(counts, key=counts.__getitem__), max(counts.values())
    if counts[fewest] < most:
        yield (
            f"note: {selection.time.file}: Add_Rows adds up as many as {most} rows, but only "
            f"{counts[fewest]} for {times.phrase(fewest)}; a row that is not there counts as 0"
        )
