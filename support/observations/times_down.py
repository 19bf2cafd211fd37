"""Take what [Data] asks for from a table that has a row for each time, or for each case."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

from support.configuration.ini import Entry
from support.errors import InputError, listed, quoted
from support.observations import dates, periods
from support.observations.columns import (
    Cases,
    Column,
    Selection,
    choices,
    is_hidden,
    is_missing,
    names_in,
    one_line,
    plain,
)
from support.observations.keys import FIT_UNTIL, FROM, TIME, TO, WEEKS, DataSection, entry_error
from support.observations.layout import Row, Table
from support.observations.times import ALLOWED
from support.observations.where import choose_rows, fixed_headings
from support.tables import numbers

_TIME_HEADING = re.compile(
    r"((onset|epi|iso|mmwr|time|year) ?)?"
    r"(t|time|date|mmwr|(day|step|week)s?|d[ií]a|tag|jour|semana|semaine|woche|kw)"
    r"( ?(number|no|of onset))?"
)
_YEAR_HEADING = re.compile(r"((epi|iso|mmwr) ?)?(year|yr|a[nñ]o|ann[eé]e|jahr)")
_SAMPLE_SIZE = 200


def select(table: Table, section: DataSection, counted: list[Entry]) -> Selection:
    """The column of times, and the columns of each thing that was counted."""
    places = {entry: _places(table, entry) for entry in counted}
    used = {place for each in places.values() for place in each}
    rows = choose_rows(table, section)
    if not all(places.values()) or any(_holds(dates.is_date, rows, place) for place in used):
        return _select_cases(table, section, rows, places)
    time = _time_place(table, section, rows, used, may_be_unnamed=True)
    rows, notes = _rows_with_times(table, rows, time, used)
    table.check_width(rows, max([time, *used]) + 1)

    def other_columns() -> Iterator[Column]:
        others = (n for n, name in enumerate(table.header) if name and n not in {time, *used})
        return (_column(table, rows, place) for place in others)

    def times_of_all_rows() -> Iterator[str]:
        return (_cell(row, time) for row in table.rows())

    columns = {entry: [_column(table, rows, n) for n in each] for entry, each in places.items()}
    times = _with_years(table, section, rows, time)
    return Selection(times, columns, notes, other_columns, times_of_all_rows)


def _select_cases(
    table: Table, section: DataSection, rows: list[Row], places: dict[Entry, list[int]]
) -> Selection:
    """Select from a table that has a row for each case.

    A line of [Data] counts either every row, at its time in the Time column, or the times in the
    column that the line names.
    """
    used = {place for each in places.values() for place in each}
    columns: dict[Entry, list[Column]] = {}
    notes: list[str] = []
    if by_rows := [entry for entry in places if not places[entry]]:
        time = _time_place(table, section, rows, used, may_be_unnamed=False)
        timed, notes = _rows_with_times(table, rows, time, ())
        table.check_width(timed, time + 1)
        columns = {entry: [_with_years(table, section, timed, time)] for entry in by_rows}
        notes += _counted_twice(by_rows, _heading(table, time))
        used.add(time)
    has_dates = any(_holds(dates.is_date, rows, place) for place in used)
    for entry in (entry for entry in places if places[entry]):
        columns[entry] = [_own_times(table, rows, n, entry, has_dates) for n in places[entry]]

    cells: list[str] = []
    lines: list[int] = []
    cases = {}
    for entry, found in columns.items():
        start = len(cells)
        for column in found:
            cells += column.cells
            lines += column.lines
        heading = " + ".join(column.heading for column in found) if places[entry] else "rows"
        cases[entry] = Cases(heading, range(start, len(cells)))

    def times_of_all_rows() -> Iterator[str]:
        return (_cell(row, place) for row in table.rows() for place in used)

    heading = " or ".join(dict.fromkeys(each[0].heading for each in columns.values()))
    all_times = Column(table.name, heading, cells, lines)
    counted: dict[Entry, list[Column]] = {entry: [] for entry in places}
    return Selection(all_times, counted, notes, times_of_all_rows=times_of_all_rows, cases=cases)


def _own_times(table: Table, rows: list[Row], place: int, entry: Entry, has_dates: bool) -> Column:
    """The cells of a column such as the date of death, without the cases that have none."""
    filled = [row for row in rows if not is_missing(_cell(row, place))]
    table.check_width(filled, place + 1)
    column = _column(table, filled, place)
    wanted = "date" if has_dates else "time"
    if column.cells and set(column.cells) <= {"0", "1"}:
        problem = (
            f"but in a list of cases, that column must hold each case's {wanted}, and not 0 or 1"
        )
        raise entry_error(entry, problem)
    for row, cell in enumerate(column.cells):
        if not (dates.is_date(cell) if has_dates else dates.is_time(cell)):
            raise column.error(row, f"but in a list of cases it must be a {wanted}, or else empty")
    return column


def _counted_twice(by_rows: list[Entry], heading: str) -> list[str]:
    """A warning if rows are counted as two things, such as onsets and deaths, at one time."""
    things = {plain(entry.key).split()[-1]: entry for entry in by_rows}
    if len(things) < 2:
        return []
    first, second, *_ = things.values()
    warning = (
        f"warning: {second.where}: every row is counted for both {first.key} and {second.key}, at "
        f"its {heading}. If {second.key} has a column of its own times, name that in place of rows"
    )
    return [warning]


def _with_years(table: Table, section: DataSection, rows: list[Row], time: int) -> Column:
    """The column of times. Weeks or months get their year from another column, if it matters."""
    column = _column(table, rows, time)
    year = next((n for n, h in enumerate(table.header) if _YEAR_HEADING.fullmatch(plain(h))), time)
    if year == time or not periods.unit_named_in(plain(column.heading)):
        return column
    cells = [f"{_cell(row, year)}-{dates.step_number(_cell(row, time))}" for row in rows]
    found = set(map(periods.read, set(cells)))
    has_several_years = len({period.year for period in found if period}) > 1
    bounds = [section[key] for key in (FROM, TO, FIT_UNTIL) if section[key]]
    names_a_date = section[WEEKS] or any(dates.step_number(bound) is None for bound in bounds)
    if None in found or not (has_several_years or names_a_date):
        return column
    return replace(column, cells=cells, year_heading=table.header[year])


def _column(table: Table, rows: list[Row], place: int) -> Column:
    cells = [_cell(row, place) for row in rows]
    return Column(table.name, _heading(table, place), cells, [line for line, _ in rows])


def _holds(is_wanted: Callable[[str], bool], rows: list[Row], place: int) -> bool:
    """Is `is_wanted` true of at least half of a column's cells that contain a digit?"""
    cells = [cell for row in rows if re.search(r"\d", cell := _cell(row, place))]
    sample = cells[:: 1 + len(cells) // _SAMPLE_SIZE]
    return bool(sample) and 2 * sum(map(is_wanted, sample)) >= len(sample)


def _cell(row: Row, place: int) -> str:
    return row[1][place] if place < len(row[1]) else ""


def _heading(table: Table, place: int) -> str:
    return one_line(table.header[place]) or f"column {place + 1}"


def _places(table: Table, entry: Entry) -> list[int]:
    """Return the indexes of the columns that a line of [Data] adds up, or [] if it counts rows."""
    if plain(entry.text) == "rows" and table.find("rows") is None:
        return []
    found = map(table.find, names_in(entry, table.header, table.header_place, "column"))
    return [place for place in found if place is not None]


def _time_place(
    table: Table, section: DataSection, rows: list[Row], used: Collection[int], may_be_unnamed: bool
) -> int:
    """The column that Time names, or else the only one that could hold the times.

    With `may_be_unnamed`, a first column of 1, 2, 3 will do, whatever its heading is.
    """
    if section[TIME]:
        place = table.find(section[TIME])
        if place is None:
            hint = choices(section[TIME], table.header)
            raise section.error(TIME, f"but {table.header_place} has no such column{hint}")
        return place
    fixed = set(map(table.find, fixed_headings(section)))
    free = [place for place in range(len(table.header)) if place not in {*used, *fixed}]
    sample = rows[:: 1 + len(rows) // _SAMPLE_SIZE]
    likely = [place for place in free if _holds(dates.is_date, sample, place)]
    with_numbers = [place for place in free if _holds(dates.is_time, sample, place)]
    # Any column of counts could pass for step numbers, so such a column needs another sign.
    names = [plain(heading) for heading in table.header]
    if not likely:
        likely = [place for place in with_numbers if _TIME_HEADING.fullmatch(names[place])]
        months = [place for place in with_numbers if periods.unit_named_in(names[place]) == "month"]
        if not likely:
            likely = months
        elif "month" in names:  # a day may be the day of that month
            likely = []
    if not likely and may_be_unnamed and free == with_numbers == [0]:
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
    """Drop a line of units, a footer and cases with no time. Return the other rows, and notes."""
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
        has_figure = any(_is_a_figure(_cell(row, place)) for place in used)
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


def _is_a_figure(cell: str) -> bool:
    return numbers.is_number(cell) or is_hidden(cell)


def _says_total(row: Row) -> bool:
    return any(plain(cell).strip(":") in ("total", "totals", "sum") for cell in row[1])
