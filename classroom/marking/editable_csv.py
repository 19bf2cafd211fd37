"""A CSV file in which some cells can be changed, while every other byte stays as it was.

The csv module is not used, because it forgets quoting and line ends.
"""

import codecs
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from support.errors import InputError
from support.files import decoding

DELIMITERS = ",;\t|"
_MEGABYTES = 20


@dataclass(frozen=True)
class Cell:
    """The text of a cell, and where the cell is in the file."""

    text: str
    start: int
    end: int


@dataclass(frozen=True)
class Row:
    """The cells of one row, and the line of the file on which it starts."""

    line: int
    cells: tuple[Cell, ...]

    def text(self, column: int) -> str:
        """The text in this column. It is empty if the row is too short to have one."""
        return self.cells[column].text if column < len(self.cells) else ""

    @property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells]


@dataclass(frozen=True)
class EditableCsv:
    """The text of a file, with the encoding that turns it back into the same bytes."""

    name: str
    text: str
    encoding: str

    @classmethod
    def read(cls, path: Path) -> "EditableCsv":
        data = decoding.read_bytes(path, _MEGABYTES)
        decoding.decode(data, str(path))  # for its message, if this is a workbook or not text
        encoding = _encoding(data)
        return cls(str(path), data.decode(encoding, "surrogateescape"), encoding)

    def rows(self, delimiter: str) -> list[Row]:
        """The rows that have some text."""
        end = rf"{re.escape(delimiter)}|\r\n|\r|\n|\Z"
        pattern = re.compile(rf'( *"((?:[^"]|"")*+)" *|[^{re.escape(delimiter)}\r\n]*)({end})')
        rows, cells, line = [], [], 1
        for found in pattern.finditer(self.text, len(re.findall("^\ufeff", self.text))):
            text = found[1] if found[2] is None else found[2].replace('""', '"')
            cells.append(Cell(_readable(text), *found.span(1)))
            if found[3] != delimiter:
                if any(cell.text for cell in cells):
                    rows.append(Row(line, tuple(cells)))
                line += len(re.findall(r"\r\n|\r|\n", self.text[cells[0].start : found.end()]))
                cells = []
        return rows

    def check_quotes(self, row: Row) -> None:
        """Raise InputError if a quote is not closed, because then the columns cannot be trusted."""
        for cell in row.cells:
            written = self.text[cell.start : cell.end].strip()
            if written.startswith('"') and written.count('"') % 2:
                raise InputError(
                    f"{self.name}, line {row.line}: a quote is not closed; export the file again"
                )

    def changed(self, delimiter: str, column: int, numbers: Mapping[Row, str]) -> bytes:
        """The file's bytes, with these numbers in one column."""
        pieces, done = [], 0
        for row in sorted(numbers, key=lambda each: each.cells[0].start):
            missing = column + 1 - len(row.cells)
            if missing > 0:
                start = end = row.cells[-1].end
            else:
                start, end = row.cells[column].start, row.cells[column].end
            number = numbers[row]
            if delimiter in number or self.text[start:end].lstrip().startswith('"'):
                number = f'"{number}"'
            pieces += [self.text[done:start], delimiter * max(missing, 0), number]
            done = end
        return "".join([*pieces, self.text[done:]]).encode(self.encoding, "surrogateescape")


def _encoding(data: bytes) -> str:
    """An encoding that keeps any byte order mark as a character."""
    for mark, encoding in [
        (codecs.BOM_UTF32_LE, "utf-32-le"),
        (codecs.BOM_UTF32_BE, "utf-32-be"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF8, "utf-8"),
    ]:
        if data.startswith(mark):
            return encoding
    if 0 in data:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        data.decode()
    except UnicodeError:
        return "cp1252"  # with surrogateescape, it also keeps the bytes of any other code page
    return "utf-8"


def _readable(text: str) -> str:
    """A cell's text on one line, for comparing and for messages."""
    return " ".join(decoding.as_typed(text).encode(errors="replace").decode().split())
