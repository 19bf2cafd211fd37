"""Tables as spreadsheets save them: any usual separator, a title above, empty rows anywhere."""

import csv
import re
from array import array
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from support.configuration import forms
from support.configuration.forms import Form
from support.errors import InputError, quoted
from support.files.decoding import as_typed

SEPARATORS = "\t;,|"  # a comma comes late, since with the others it may be a decimal point
TITLE_LINES = 30
_DECIMAL_POINT = re.compile(r"\.(\d\d?|\d{4,})\b|\b0\.\d")  # one that cannot mark thousands


class DataTable:
    """A table with a header. It is the first line that holds every one of `columns`."""

    def __init__(
        self, text: str, name: str, columns: Sequence[str], aliases: Mapping[str, str] | None = None
    ) -> None:
        self.name = name
        self._lines = text.split("\n")
        self.line_numbers = array("q")  # of the rows read
        nearest = list(columns)
        for place, line in enumerate(self._lines[:TITLE_LINES]):
            for separator in SEPARATORS:
                cells = [
                    re.sub(r"[\s_]+", "_", as_typed(c).strip().strip('"').lower())
                    for c in line.split(separator)
                ]
                self.header = _trimmed([(aliases or {}).get(cell, cell) for cell in cells])
                missing = [column for column in columns if column not in self.header]
                if not missing:
                    self._separator, self._start = separator, place + 1
                    self.title = " ".join(self._lines[:place])
                    return
                nearest = min(nearest, missing, key=len)
        raise InputError(
            f"{name}: it needs a header with the columns {', '.join(columns)}"
            + f"; there is no {nearest[0]}" * (len(nearest) < len(columns))
        )

    def read(self, wanted: Mapping[str, Form[Any]], most_rows: int) -> "dict[str, array[float]]":
        """The checked values of these columns, as numbers. A row may stop after the last one."""
        for column in wanted:
            if (count := self.header.count(column)) != 1:
                problem = f"has {column} twice" if count else f"has no {column}"
                raise InputError(f"{self.name}, line {self._start}: the header {problem}")
        found = {column: array("d") for column in wanted}
        readers = [(self.header.index(c), form, found[c].append) for c, form in wanted.items()]
        width, needed = len(self.header), max(place for place, _, _ in readers) + 1
        all_full = True  # so far; if so, a short line that the file ends in was cut
        for number, cells in _rows(self._lines, self._start, self._separator, self.name):
            where = f"{self.name}, line {number}"
            is_cut = all_full and number == len(self._lines) and bool(self.line_numbers)
            all_full &= len(cells) >= width
            if len(cells) < (width if is_cut else needed) or any(map(str.strip, cells[width:])):
                raise InputError(
                    f"{where}: there are {len(cells)} values for {width} columns"
                    + "; is the file cut off?" * (len(cells) < width)
                )
            if len(self.line_numbers) == most_rows:
                raise InputError(f"{self.name}: it is over the limit of {most_rows:,} rows")
            self.line_numbers.append(number)
            for place, form, keep in readers:
                try:
                    keep(form.parse(cells[place].strip()))
                except ValueError:  # again, for the message, which is too slow to prepare each time
                    form.read(cells[place], f"{where}: {self.header[place]}")
        return found

    def error(self, row: int, problem: str) -> InputError:
        """An error about a row that has been read, counted from 0."""
        return InputError(f"{self.name}, line {self.line_numbers[row]}: {problem}")


def read_map(text: str, name: str, nrows: int, ncols: int, form: Form[float]) -> "array[float]":
    """A table of numbers with no header, in reading order. Words above it are passed over."""
    lines = text.split("\n")
    sample = [line for line in lines if line.strip()][-min(nrows, 20) :]
    choices = SEPARATORS if ncols > 1 else SEPARATORS.replace(",", "")
    common = (s for s in choices if 2 * sum(s in line for line in sample) >= len(sample))
    separator = next(common, " " if ncols > 1 else "\t")
    decimal_commas = separator == ";" or (separator != "," and re.search(r"\d,\d", text))
    if decimal_commas and not _DECIMAL_POINT.search(text):
        form = _wary_of_points(form)
    values, rows = array("d"), 0
    for number, cells in _rows(lines, 0, separator, name):
        cells = _trimmed(cells)
        if not rows and not any(forms.NUMBER.fullmatch(cell.strip()) for cell in cells):
            continue
        where, rows = f"{name}, line {number}", rows + 1
        if len(cells) != ncols:
            raise InputError(f"{where}: there are {len(cells)} values, but Cols is {ncols}")
        if rows > nrows:
            raise InputError(f"{where}: there are more rows than Rows, which is {nrows}")
        values.extend(form.read(cell, f"{where}: value {n}") for n, cell in enumerate(cells, 1))
    if rows < nrows:
        raise InputError(f"{name}: there are {rows} rows, but Rows is {nrows}; is it cut off?")
    return values


def _wary_of_points(form: Form[float]) -> Form[float]:
    """Those who write 2,5 for two and a half may write 1.200 for twelve hundred."""

    def parse(text: str) -> float:
        if "." in text:
            forms.to_number(text, grouping_marks=".,")
        return form.parse(text)

    return Form(form.allowed, parse)


def _rows(
    lines: list[str], start: int, separator: str, name: str
) -> Iterator[tuple[int, list[str]]]:
    """The rows that hold anything, each with the number of its last line."""
    rest = (line.strip(" ") + "\n" for line in lines[start:])
    reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
    done = start
    try:
        for cells in reader:
            done = start + reader.line_num
            if "".join(cells).strip():
                yield done, cells
    except csv.Error:
        found = quoted(lines[done])
        raise InputError(f"{name}, line {done + 1}: the quotes in {found} are not closed") from None


def _trimmed(cells: list[str]) -> list[str]:
    """Without the empty columns that a spreadsheet leaves on the right."""
    while cells and not cells[-1].strip():
        cells.pop()
    return cells
