"""Read a world's data file: a table with named columns, or a map of numbers."""

import re
from array import array
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from support.configuration import forms
from support.configuration.forms import Form
from support.errors import InputError
from support.files.decoding import as_typed
from support.tables import numbers
from support.tables.rows import SEPARATORS, filled_rows, possible_headers, split_line, trimmed


def _plain_name(heading: str) -> str:
    """A heading in small letters, with _ between its words."""
    return re.sub(r"[\s_]+", "_", as_typed(heading).strip().strip('"').lower())


class DataTable:
    """A table with a header, which is the first line that holds every one of `columns`.

    `column_name` turns a heading into the name of its column, and `aliases` may then replace that.
    A table that `is_hand_typed` may have spaces between its values. Each of its rows is one line,
    so a stray quote does no harm.
    """

    def __init__(
        self,
        text: str,
        name: str,
        columns: Sequence[str],
        aliases: Mapping[str, str] | None = None,
        column_name: Callable[[str], str] = _plain_name,
        is_hand_typed: bool = False,
    ) -> None:
        self.name = name
        self.line_numbers = array("q")  # of the rows that `read` has read
        self._lines = text.split("\n")
        self._is_hand_typed = is_hand_typed
        fewest_missing = list(columns)
        for number, separator, cells in possible_headers(self._lines, is_hand_typed):
            names = map(column_name, cells)
            self.header = trimmed([(aliases or {}).get(each, each) for each in names])
            missing = [column for column in columns if column not in self.header]
            if not missing:
                self.separator = separator
                self.header_line = number
                self.title = " ".join(self._lines[: number - 1])
                return
            fewest_missing = min(fewest_missing, missing, key=len)
        message = f"{name}: it needs a header with the columns {', '.join(columns)}"
        if len(fewest_missing) < len(columns):
            message += f"; there is no {fewest_missing[0]}"
        raise InputError(message)

    def rows(self, columns: Sequence[str]) -> Iterator[tuple[int, list[str]]]:
        """The line number of each row, and its text in these columns. A row may end after them."""
        places = [self._place(column) for column in columns]
        width = len(self.header)
        needed = max(places) + 1
        all_full = True  # while every row is full, a short last line means the file was cut off
        for count, (number, cells) in enumerate(self._all_cells()):
            if len(cells) != width:
                is_last = count > 0 and number == len(self._lines)
                is_cut = is_last and all_full and not self._is_hand_typed
                if len(cells) < (width if is_cut else needed) or "".join(cells[width:]).strip():
                    raise self._wrong_width(number, len(cells))
                all_full &= len(cells) > width
            yield number, [cells[place].strip() for place in places]

    def _place(self, column: str) -> int:
        count = self.header.count(column)
        if count != 1:
            problem = f"has {column} twice" if count else f"has no {column}"
            raise InputError(f"{self.name}, line {self.header_line}: the header {problem}")
        return self.header.index(column)

    def _all_cells(self) -> Iterator[tuple[int, list[str]]]:
        if not self._is_hand_typed:
            return filled_rows(self._lines, self.header_line, self.separator, self.name)
        below = enumerate(self._lines[self.header_line :], self.header_line + 1)
        return (
            (number, split_line(line, self.separator)) for number, line in below if line.strip()
        )

    def _wrong_width(self, number: int, count: int) -> InputError:
        problem = f"there are {count} values for {len(self.header)} columns"
        if count < len(self.header):
            problem += "; is the file cut off?"
        return InputError(f"{self.name}, line {number}: {problem}")

    def read(self, wanted: Mapping[str, Form[Any]], most_rows: int) -> "dict[str, array[float]]":
        """The checked values of these columns, as numbers."""
        found = {column: array("d") for column in wanted}
        readers = [(column, form, found[column].append) for column, form in wanted.items()]
        for number, cells in self.rows(list(wanted)):
            if len(self.line_numbers) == most_rows:
                raise InputError(f"{self.name}: it is over the limit of {most_rows:,} rows")
            self.line_numbers.append(number)
            for (column, form, keep), cell in zip(readers, cells):
                try:
                    keep(form.parse(cell))
                except ValueError:  # read it again, since preparing each cell's message is slow
                    keep(form.read(cell, f"{self.name}, line {number}: {column}"))
        return found

    def error(self, row: int, problem: str) -> InputError:
        """An error about a row that has been read, counted from 0."""
        return InputError(f"{self.name}, line {self.line_numbers[row]}: {problem}")


def read_map(text: str, name: str, nrows: int, ncols: int, form: Form[float]) -> "array[float]":
    """Read a table of numbers with no header, row by row. A title above it is skipped."""
    lines = text.split("\n")
    separator = _map_separator(lines, nrows, ncols)
    decimal_commas = separator == ";" or (separator != "," and re.search(r"\d,\d", text))
    if decimal_commas and "point" not in numbers.marks_proved_by(re.split(r"[^\d.]+", text)):
        form = _refusing_thousands_points(form)
    values = array("d")
    rows = 0
    for number, cells in filled_rows(lines, 0, separator, name):
        cells = trimmed(cells)
        if not rows and not any(forms.NUMBER.fullmatch(cell.strip()) for cell in cells):
            continue
        rows += 1
        where = f"{name}, line {number}"
        if len(cells) != ncols:
            raise InputError(f"{where}: there are {len(cells)} values, but Cols is {ncols}")
        if rows > nrows:
            raise InputError(f"{where}: there are more rows than Rows, which is {nrows}")
        values.extend(form.read(cell, f"{where}: value {n}") for n, cell in enumerate(cells, 1))
    if rows < nrows:
        raise InputError(f"{name}: there are {rows} rows, but Rows is {nrows}; is it cut off?")
    return values


def _map_separator(lines: list[str], nrows: int, ncols: int) -> str:
    """The first separator that is in at least half of the map's last rows."""
    sample = [line for line in lines if line.strip()][-min(nrows, 20) :]
    choices = SEPARATORS if ncols > 1 else SEPARATORS.replace(",", "")
    for separator in choices:
        if 2 * sum(separator in line for line in sample) >= len(sample):
            return separator
    return " " if ncols > 1 else "\t"


def _refusing_thousands_points(form: Form[float]) -> Form[float]:
    """Return `form`, changed to refuse 1.200, which may mean 1200 in a file that also has 2,5."""

    def parse(text: str) -> float:
        if "." in text:
            forms.to_number(text, grouping_marks=".,")
        return form.parse(text)

    return Form(form.allowed, parse)
