"""Split a table into cells, and find the lines that could be its header."""

import csv
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from support.errors import InputError, quoted

SEPARATORS = "\t;,|"  # a comma comes late, since with the others it may be a decimal point
TITLE_LINES = 40  # a header may have this many lines above it
_LONGEST_LINE = 100_000  # the csv module refuses a cell that is much longer


class TopLine(NamedTuple):
    """A line near the top of a file, as one separator splits it."""

    number: int  # counted from 1
    separator: str
    cells: list[str]


def possible_headers(lines: Sequence[str], may_have_spaces: bool = False) -> Iterator[TopLine]:
    """Yield each line near the top of a file, split by each possible separator.

    With `may_have_spaces`, a line that has no separator is split at its spaces.
    """
    filled = ((number, line) for number, line in enumerate(lines, 1) if line.strip())
    for number, line in islice(filled, TITLE_LINES):
        has_a_separator = any(mark in line.strip() for mark in SEPARATORS)
        for separator in " " if may_have_spaces and not has_a_separator else SEPARATORS:
            cells = trimmed([cell.strip() for cell in split_line(line, separator)])
            yield TopLine(number, separator, cells)


def filled_rows(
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


def split_line(line: str, separator: str) -> list[str]:
    """The cells of one line. A quote that is not closed ends with the line."""
    if separator == " ":
        line = " ".join(line.split())
    if '"' not in line:
        return line.split(separator)
    line = line[:_LONGEST_LINE].replace("\r", "")
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def trimmed(cells: list[str]) -> list[str]:
    """The cells without the empty columns that a spreadsheet leaves on the right."""
    while cells and not cells[-1].strip():
        cells.pop()
    return cells
