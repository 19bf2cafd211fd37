"""A CSV file in which some cells can be changed, while every other byte stays as it was.

The csv module is not used, because it forgets quoting and line ends.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from support.errors import InputError
from support.files import decoding
from support.tables.rows import possible_headers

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
        encoding = decoding.encoding_of(data, str(path))
        return cls(str(path), data.decode(encoding), encoding)

    def tables(self) -> Iterator[tuple[str, Row, list[Row]]]:
        """Yield each way to read the file as a table: the delimiter, the header and the rows."""
        rows = cache(self.rows)
        for top in possible_headers(re.split(r"\r\n|\r|\n", self.text)):
            below = [row for row in rows(top.separator) if row.line >= top.number]
            if len(top.cells) > 1 and below and below[0].line == top.number:
                yield top.separator, below[0], below[1:]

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

    def changed(self, delimiter: str, changes: Mapping[Row, Mapping[int, str]]) -> bytes:
        """Return the file's bytes with some cells changed. `changes` is keyed by row and column."""
        pieces, done = [], 0
        for row in sorted(changes, key=lambda each: each.line):
            cells = self._written_cells(row, delimiter, changes[row])
            pieces += [self.text[done : row.cells[0].start], delimiter.join(cells)]
            done = row.cells[-1].end
        return self._encoded("".join([*pieces, self.text[done:]]))

    def extract(
        self, delimiter: str, columns: Sequence[int], changes: Mapping[Row, Mapping[int, str]]
    ) -> bytes:
        """The bytes of a file that has only these columns, of the rows in `changes`."""
        lines = ["\ufeff" if self.text.startswith("\ufeff") else ""]
        for row in sorted(changes, key=lambda each: each.line):
            cells = self._written_cells(row, delimiter, changes[row]) + [""] * max(columns)
            lines.append(delimiter.join(cells[column] for column in columns) + "\r\n")
        return self._encoded("".join(lines))

    def exact_text(self, row: Row, column: int) -> str:
        """A cell's text, with its own spaces and line breaks."""
        if column >= len(row.cells):
            return ""
        written = self.text[row.cells[column].start : row.cells[column].end].strip()
        return written[1:-1].replace('""', '"') if written.startswith('"') else written

    def _written_cells(self, row: Row, delimiter: str, new: Mapping[int, str]) -> list[str]:
        """A row's cells as they stand in the file. A new one is quoted if the old one was."""
        cells = [self.text[cell.start : cell.end] for cell in row.cells]
        for column, text in new.items():
            cells += [""] * (column + 1 - len(cells))
            needs_quotes = any(sign in text for sign in f'{delimiter}"\r\n')
            if needs_quotes or cells[column].lstrip().startswith('"'):
                text = '"' + text.replace('"', '""') + '"'
            cells[column] = text
        return cells

    def _encoded(self, text: str) -> bytes:
        return text.encode(self.encoding, "xmlcharrefreplace")


def _readable(text: str) -> str:
    """A cell's text on one line, for comparing and for messages."""
    return " ".join(decoding.as_typed(text).split())
