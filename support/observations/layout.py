"""Find a table's separator and header, and whether its times run down or across."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from support.configuration.ini import Entry
from support.errors import InputError
from support.observations import dates
from support.observations.columns import one_line, plain, split_sum
from support.tables import numbers
from support.tables.rows import SEPARATORS, filled_rows, possible_headers

Row = tuple[int, list[str]]  # a line number, and the cells


@dataclass(frozen=True)
class Table:
    """The lines of a file, and how to read them."""

    name: str
    lines: list[str]
    separator: str
    header_line: int
    header: list[str]
    is_across: bool = False  # the header holds the times

    @property
    def header_place(self) -> str:
        return f"{self.name}, line {self.header_line}"

    def rows(self) -> Iterator[Row]:
        """The rows below the header that hold anything."""
        return filled_rows(self.lines, self.header_line, self.separator, self.name)

    def find(self, heading: str) -> int | None:
        """The place of the column with this heading, if there is one."""
        places = [n for n, each in enumerate(self.header) if plain(each) == plain(heading)]
        if len(places) > 1:
            raise InputError(
                f"{self.header_place}: the header has {one_line(heading)} twice; rename one"
            )
        return places[0] if places else None

    def check_width(self, rows: Sequence[Row], needed: int) -> None:
        """Refuse a row whose cells may be in the wrong columns, or that was cut short."""
        width = len(self.header)
        shortest = min((len(cells) for _, cells in rows[:-1]), default=0)
        usual = max(width, min((len(cells) for _, cells in rows), default=0))
        for line, cells in rows:
            is_cut = line == len(self.lines) and len(cells) < width <= shortest
            has_split_number = (
                len(cells) > usual
                and self.separator == ","
                and re.search(r"\d,\d{3}\b(?![-/.])", self.lines[line - 1])
            )
            if len(cells) < needed or is_cut:
                advice = "is the file cut off?"
            elif "".join(cells[width:]).strip() or has_split_number:
                advice = f"a value that holds {self.separator!r} needs quotes round it"
            else:
                continue
            raise InputError(
                f"{self.name}, line {line}: there are {len(cells)} values "
                f"for {width} columns; {advice}"
            )


def find_table(text: str, name: str, counted: Sequence[Entry], headings: Sequence[str]) -> Table:
    """The table in a file. Its header should have the `counted` columns and the other `headings`.

    If no line has them all, the likeliest header is given, so that a message can name its columns.
    """
    lines = text.split("\n")
    top = list(possible_headers(lines))
    if not top:
        raise InputError(f"{name}: the file is empty, but must hold a table")
    splits = {
        separator: [(each.number, each.cells) for each in top if each.separator == separator]
        for separator in SEPARATORS
    }
    splits = {separator: [row for row in rows if row[1]] for separator, rows in splits.items()}
    by_use = sorted(splits, key=lambda each: -sum(len(row) > 1 for _, row in splits[each]))
    sums = [entry.text for entry in counted if plain(entry.text) != "rows"]
    wanted = [*sums, *headings]
    may_be_across = len(sums) == len(counted)

    def has_wanted(cells: list[str]) -> bool:
        names = set(map(plain, cells))
        has_enough = len(cells) > 1 or not sums
        return bool(wanted) and has_enough and all(split_sum(each, names) for each in wanted)

    for separator in by_use:
        named = [row for row in splits[separator] if has_wanted(row[1])]
        if header := _widest([row for row in named if not any(map(_is_value, row[1]))]):
            return Table(name, lines, separator, *header)
    for separator in by_use:
        rows = splits[separator]
        if may_be_across and (header := _header_of_times(rows)):
            return Table(name, lines, separator, *header, is_across=True)
        # A header may hold a number, such as a year, if no line above it is as wide.
        if (header := _widest(rows)) and has_wanted(header[1]):
            return Table(name, lines, separator, *header)
    if header := _likeliest_header(splits[by_use[0]]):
        return Table(name, lines, by_use[0], *header)
    raise InputError(
        f"{name}, line {top[0][0]}: no table was found; it needs a line with the name of "
        "each column, then rows with commas, semicolons or tabs between their values"
    )


def _is_value(cell: str) -> bool:
    return numbers.is_number(cell) or dates.is_time(cell)


def _widest(rows: list[Row]) -> Row | None:
    return max(rows, key=lambda row: len(row[1]), default=None)


def _header_of_times(rows: list[Row]) -> Row | None:
    """Find a header of times: the first line with several, unless one above names those columns."""
    for count, (number, cells) in enumerate(rows):
        places = [place for place, cell in enumerate(cells) if dates.is_date(cell)]
        if not places and not _is_value(cells[0]):
            places = [place for place, cell in enumerate(cells) if dates.is_time(cell)]
        if len(places) < 2:
            continue
        for _, above in rows[:count]:
            if 2 * sum(place < len(above) and bool(above[place]) for place in places) > len(places):
                return None
        return number, cells
    return None


def _likeliest_header(rows: list[Row]) -> Row | None:
    """The widest line of words that has values below it, and no row of values just above it."""
    has_values = [any(map(_is_value, cells)) for _, cells in rows]
    found = []
    for count, row in enumerate(rows):
        is_after_data = count and has_values[count - 1] and len(rows[count - 1][1]) >= len(row[1])
        if not has_values[count] and not is_after_data and any(has_values[count + 1 :]):
            found.append((count, row))
    if not found:
        return None
    # Of lines that are equally wide, such as a title and the header of one column, take the lowest
    # that is still above the first values.
    width = max(len(row[1]) for _, row in found)
    widest = [(count, row) for count, row in found if len(row[1]) == width]
    first_values = has_values.index(True, widest[0][0])
    return [row for count, row in widest if count < first_values][-1]
