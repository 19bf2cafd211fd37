"""Take what [Data] asks for from a table that has its times across the top."""

from support.configuration.ini import Entry
from support.errors import InputError, quoted
from support.observations import dates
from support.observations.columns import Column, Selection, names_in, one_line, plain
from support.observations.keys import ADD_ROWS, TIME, DataSection
from support.observations.layout import Row, Table
from support.observations.where import choose_rows, how_to_choose, read_conditions
from support.tables import numbers

_ABOUT_A_PLACE = ("lat", "lon", "population")  # columns of numbers that need no note


def select(table: Table, section: DataSection, counted: list[Entry]) -> Selection:
    """The times in the header, and the rows of each thing that was counted."""
    start, end = _time_places(table.header)
    if section[TIME] and plain(section[TIME]) not in map(plain, table.header[:start]):
        raise section.error(TIME, f"but the times are across {table.header_place}; remove Time")
    rows = choose_rows(table, section)

    def outside_times(cells: list[str]) -> list[str]:
        return cells[:start] + cells[end:]

    labels = [cell for _, cells in rows for cell in outside_times(cells)]

    def as_columns(found: list[Row], heading: str) -> list[Column]:
        if len(found) > 1 and not section[ADD_ROWS]:
            (first, cells), (second, others) = found[:2]
            advice = how_to_choose(zip(*map(outside_times, (table.header, cells, others))), section)
            raise InputError(
                f"{table.name}, lines {first} and {second}: both rows could hold the figures; "
                f"{advice or 'keep only one of them'}"
            )
        table.check_width(found, end)
        return [
            Column(table.name, heading, cells[start:end], [line] * (end - start))
            for line, cells in found
        ]

    columns: dict[Entry, list[Column]] = {}
    for entry in counted:
        if plain(entry.text) == "cells" and "cells" not in map(plain, labels):
            with_figures = [row for row in rows if any(map(numbers.is_number, row[1][start:end]))]
            heading = ", ".join(condition.value for condition in read_conditions(section))
            columns[entry] = as_columns(with_figures or rows, heading or "the row")
            continue
        columns[entry] = []
        for name in names_in(entry, labels, table.name, "row"):
            heading = next(label for label in labels if plain(label) == name)
            found = [row for row in rows if name in map(plain, outside_times(row[1]))]
            columns[entry] += as_columns(found, one_line(heading))
    # A column of numbers next to the times may be a time whose heading could not be read.
    first_row = rows[0][1][: len(table.header)]
    beside = [place for place in (start - 1, end) if 0 <= place < len(first_row)]
    with_numbers = [place for place in beside if numbers.is_number(first_row[place])]
    notes = [
        f"note: {table.header_place}: left out the column {quoted(name)}, which is not a time"
        for name in (table.header[place] for place in with_numbers)
        if not plain(name).startswith(_ABOUT_A_PLACE)
    ]
    # The heading before the times may name them, as "week" does.
    heading = one_line(table.header[start - 1]) if start and start - 1 not in with_numbers else ""
    lines = [table.header_line] * (end - start)
    time = Column(table.name, heading or "a heading", table.header[start:end], lines)
    return Selection(time, columns, notes, is_across=True)


def _time_places(header: list[str]) -> tuple[int, int]:
    """The slice of the header that holds the times. A mistyped one at either end is kept in it."""
    places = [place for place, cell in enumerate(header) if dates.is_time(cell)]
    start, end = places[0], places[-1] + 1
    while start > 1 and header[start - 1][:1].isdigit():
        start -= 1
    while end < len(header) and header[end][:1].isdigit():
        end += 1
    return start, end
