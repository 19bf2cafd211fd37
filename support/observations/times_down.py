"""Take what [Data] asks for from a table that has a row for each time, or for each case."""

import re
from collections.abc import Collection, Iterator

from support.configuration.ini import Entry
from support.errors import InputError, listed, quoted
from support.observations import dates
from support.observations.columns import (
    Column,
    Selection,
    choices,
    is_missing,
    names_in,
    one_line,
    plain,
)
from support.observations.keys import TIME, DataSection, entry_error
from support.observations.layout import Row, Table
from support.observations.times import ALLOWED
from support.observations.where import choose_rows, read_conditions
from support.tables import numbers

_TIME_HEADING = re.compile(
    r"((onset|epi|iso|time) ?)?"
    r"(t|time|date|(day|step|week)s?|d[ií]a|tag|jour|semana|semaine|woche|kw)"
    r"( ?(number|no|of onset))?"
)
_SAMPLE_SIZE = 200


def select(table: Table, section: DataSection, counted: list[Entry]) -> Selection:
    """The column of times, and the columns of each thing that was counted."""
    places = {entry: _places(table, entry) for entry in counted}
    lists = [entry for entry in counted if not places[entry]]
    if lists and len(lists) < len(counted):
        problem = "which counts the rows, so no other line of [Data] can name a column"
        raise entry_error(lists[0], problem)
    used = {place for each in places.values() for place in each}
    rows = choose_rows(table, section)
    time = _time_place(table, section, rows, used)
    rows, notes = _rows_with_times(table, rows, time, used)
    table.check_width(rows, max([time, *used]) + 1)
    lines = [line for line, _ in rows]

    def column(place: int) -> Column:
        return Column(table.name, _heading(table, place), [_cell(r, place) for r in rows], lines)

    def other_columns() -> Iterator[Column]:
        return (column(n) for n, name in enumerate(table.header) if name and n not in {time, *used})

    def times_of_all_rows() -> Iterator[str]:
        return (_cell(row, time) for row in table.rows())

    columns = {entry: list(map(column, each)) for entry, each in places.items()}
    return Selection(column(time), columns, notes, other_columns, times_of_all_rows)


def _cell(row: Row, place: int) -> str:
    return row[1][place] if place < len(row[1]) else ""


def _heading(table: Table, place: int) -> str:
    return one_line(table.header[place]) or f"column {place + 1}"


def _places(table: Table, entry: Entry) -> list[int]:
    """The columns that a line adds up. There are none if it counts the rows."""
    if plain(entry.text) == "rows" and table.find("rows") is None:
        return []
    found = map(table.find, names_in(entry, table.header, table.header_place, "column"))
    return [place for place in found if place is not None]


def _time_place(table: Table, section: DataSection, rows: list[Row], used: Collection[int]) -> int:
    """The column that Time names, or else the only one that could hold the times."""
    if section[TIME]:
        place = table.find(section[TIME])
        if place is None:
            hint = choices(section[TIME], table.header)
            raise section.error(TIME, f"but {table.header_place} has no such column{hint}")
        return place
    fixed = {table.find(condition.heading) for condition in read_conditions(section)}
    free = [place for place in range(len(table.header)) if place not in {*used, *fixed}]
    sample = rows[:: 1 + len(rows) // _SAMPLE_SIZE]
    with_dates, with_numbers = [], []
    for place in free:
        cells = [_cell(row, place) for row in sample if re.search(r"\d", _cell(row, place))]
        if cells and 2 * sum(map(dates.is_date, cells)) >= len(cells):
            with_dates.append(place)
        elif cells and 2 * sum(map(dates.is_time, cells)) >= len(cells):
            with_numbers.append(place)
    # Any column of counts could pass for step numbers, so such a column needs another sign.
    names = [plain(heading) for heading in table.header]
    likely = with_dates
    if not likely and "month" not in names:
        likely = [place for place in with_numbers if _TIME_HEADING.fullmatch(names[place])]
    if not likely and used and free == with_numbers == [0]:
        numbers = [dates.step_number(_cell(row, 0)) for row in rows[:3]]
        likely = [0] if numbers in ([0, 1, 2], [1, 2, 3]) else []
    if len(likely) == 1:
        return likely[0]
    if possible := [_heading(table, place) for place in likely]:
        raise InputError(
            f"{table.header_place}: the times could be in {listed(possible, 'or')}; "
            f"name their column in [Data], as in Time = {possible[0]}"
        )
    headings = listed(_heading(table, place) for place in range(len(table.header)))
    raise InputError(
        f"{table.header_place}: none of the columns ({headings}) clearly holds the times; "
        f"each row needs {ALLOWED}; name their column with Time in [Data]"
    )


def _rows_with_times(
    table: Table, rows: list[Row], time: int, used: Collection[int]
) -> tuple[list[Row], list[str]]:
    """The rows without a line of units, a footer, or cases that have no time; and the notes."""
    is_time = {cell: dates.is_time(cell) for cell in {_cell(row, time) for row in rows}}
    timed = [count for count, row in enumerate(rows) if is_time[_cell(row, time)]]
    if len(timed) > 1 and _says_total(rows[timed[-1]]) and not _says_total(rows[timed[-2]]):
        timed.pop()
    if not timed:
        cells = Column(table.name, _heading(table, time), [_cell(rows[0], time)], [rows[0][0]])
        raise cells.error(0, f"but must be {ALLOWED}")
    kept, undated, skipped = [], [], []
    for count, row in enumerate(rows):
        cell = _cell(row, time)
        has_figure = any(numbers.is_number(_cell(row, place)) for place in used)
        is_mistyped = cell[:1].isdigit() and not is_time[cell]
        is_above = count < timed[0] and not (has_figure or is_mistyped or is_missing(cell))
        is_below = count > timed[-1] and not (is_mistyped and (has_figure or not used))
        if is_above or is_below:
            skipped.append(row)
        elif is_missing(cell) and not has_figure:
            undated.append(row)
        else:
            kept.append(row)  # if its time cannot be read, that gets a message later
    notes = []
    for left_out, reason in ((skipped, "above or below the table"), (undated, "with no time")):
        if left_out:
            line, cells_left = left_out[0]
            amount = "1 row" if len(left_out) == 1 else f"{len(left_out):,} rows"
            text = quoted(table.separator.join(cells_left))
            notes.append(
                f"note: {table.name}, line {line}: left out {amount} {reason}, starting with {text}"
            )
    return kept, notes


def _says_total(row: Row) -> bool:
    return any(plain(cell).strip(":") in ("total", "totals", "sum") for cell in row[1])
