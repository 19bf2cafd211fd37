"""Read a Canvas gradebook or a Moodle grading worksheet: its students, and the column to fill."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from classroom.marking.editable_csv import DELIMITERS, EditableCsv, Row
from classroom.marking.owner import CANVAS, MOODLE
from support.errors import InputError, quoted

_ROWS_TO_SEARCH = 20  # for the header, which may have a title above it
_ASSIGNMENT = re.compile(r"(?P<title>.*?) ?\((?P<id>\d+)\)")  # Week 3 (4711)
_CANVAS_COLUMNS = {"student", "id", "sis user id", "sis login id", "integration id", "section"}
_PARTICIPANT = re.compile(r"(?P<word>\D+?) ?(?P<id>\d+)")
_NUMBER = re.compile(r"-?(?:\d+(?:[.,]\d*)?|[.,]\d+)")
_THOUSANDS = re.compile(r"\d{1,3}(?:[., ']\d{3})+(?=[.,]\d\d$)")  # 1,000.00


@dataclass(frozen=True)
class Person:
    """One student's row."""

    row: Row
    id: str
    name: str
    details: tuple[str, ...] = ()  # in Moodle, the cells before the grade; one may name a group


@dataclass(frozen=True)
class Sheet:
    """A gradebook as it was exported."""

    file: EditableCsv
    delimiter: str
    site: str
    header: Row
    column: int
    people: list[Person]
    maximum: str  # the assignment's points, as written; empty if the sheet does not give them

    @property
    def title(self) -> str:
        return self.header.text(self.column)

    @property
    def points(self) -> float | None:
        return as_number(self.maximum)

    @property
    def has_decimal_comma(self) -> bool:
        """The sheet's own numbers say so. If none has decimals, a semicolon between cells does."""
        grades = (text for each in self.people for text in each.row.texts[self.column :])
        for text in (self.maximum, *grades):
            if as_number(text) is not None and (marks := re.findall("[.,]", text)):
                return marks[-1] == ","
        return self.delimiter == ";"


def read(path: Path, column: str | None = None) -> Sheet:
    """Read either sort of sheet. `column` is the header of the one to fill, if the user gave it."""
    file = EditableCsv.read(path)
    for delimiter in DELIMITERS:
        rows = file.rows(delimiter)
        for place, header in enumerate(rows[:_ROWS_TO_SEARCH]):
            below = rows[place + 1 :]
            if _is_canvas_header(header):
                _check_rows(file, header, below)
                return _canvas(file, delimiter, header, below, column)
            if (identifier := _moodle_identifier(header, below)) is not None:
                _check_rows(file, header, below)
                return _moodle(file, delimiter, header, below, column, identifier)
    raise InputError(
        f"--gradebook {path}: expected a Canvas gradebook, with the columns Student and ID, "
        "or a Moodle grading worksheet, with rows such as Participant 1001"
    )


def as_number(text: str) -> float | None:
    """The number in a cell, with either decimal mark. It is None for any other text."""
    if thousands := _THOUSANDS.match(text):
        text = re.sub(r"\D", "", thousands[0]) + text[thousands.end() :]
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def _check_rows(file: EditableCsv, header: Row, rows: Sequence[Row]) -> None:
    for row in [header, *rows]:
        file.check_quotes(row)
        if any(row.texts[len(header.cells) :]):
            raise InputError(
                f"{file.name}, line {row.line}: this row has more cells than the header; "
                "export the file again"
            )


def _plain(text: str) -> str:
    return " ".join(text.replace("_", " ").casefold().split())


def _choose_column(name: str, header: Row, usual: list[int], asked: str | None) -> int:
    """The only usual column, or the one that was asked for by its header, title or number."""
    chosen = usual
    if asked:
        chosen = [n for n, text in enumerate(header.texts) if _plain(text) == _plain(asked)]
        for number, text in enumerate([] if chosen else header.texts):
            parts = _ASSIGNMENT.fullmatch(text)
            if parts and _plain(asked) in (_plain(parts["title"]), parts["id"]):
                chosen.append(number)
    if len(chosen) == 1:
        return chosen[0]
    if not chosen and not asked:
        raise InputError(
            f"--gradebook {name}: no column is for an assignment's points; "
            "add --column with the header of the one to fill in"
        )
    choices = ", ".join(f'"{header.text(n)}"' for n in chosen or usual or range(len(header.cells)))
    if asked and not chosen:
        raise InputError(f"--column {quoted(asked)}: {name} has no such column; it has {choices}")
    raise InputError(
        f"--gradebook {name}: which column is for these marks? Add --column with one of {choices}"
    )


def _is_canvas_header(row: Row) -> bool:
    names = list(map(_plain, row.texts))
    has_assignment = any(_ASSIGNMENT.fullmatch(text) for text in row.texts)
    return "id" in names and ("student" in names or has_assignment)


def _canvas(
    file: EditableCsv, delimiter: str, header: Row, rows: list[Row], asked: str | None
) -> Sheet:
    names = list(map(_plain, header.texts))
    id_column = names.index("id")
    usual = [n for n, text in enumerate(header.texts) if _ASSIGNMENT.fullmatch(text)]
    column = _choose_column(file.name, header, usual, asked)
    if names[column] in _CANVAS_COLUMNS:
        raise InputError(f"--column {header.text(column)}: that column is not for marks")
    name_columns = [names.index("student")] if "student" in names else range(id_column)
    people: list[Person] = []
    maximum = ""
    for row in rows:
        name = " ".join(filter(None, map(row.text, name_columns)))
        number = re.sub(r"[.,]0+$", "", row.text(id_column))  # a spreadsheet may write 1001.0
        # The row of points has no ID and comes before the students, in any language.
        is_first = not people and not maximum and as_number(row.text(column)) is not None
        if not number and (is_first or _plain(name) == "points possible"):
            maximum = row.text(column)
        elif name or number:
            people.append(Person(row, number, name or number))
    if maximum and as_number(maximum) is None:
        raise InputError(
            f'--gradebook {file.name}: "{header.text(column)}" cannot take marks; '
            f"its Points Possible is {quoted(maximum)}"
        )
    return Sheet(file, delimiter, CANVAS, header, column, people, maximum)


def _moodle_identifier(header: Row, rows: Sequence[Row]) -> int | None:
    """The column whose cells are one word and a number, such as "Participant 1001", if any is."""
    if sum(map(bool, header.texts)) < 3 or not rows:
        return None
    names = list(map(_plain, header.texts))
    if "identifier" in names:
        return names.index("identifier")
    for column, title in enumerate(header.texts):
        found = [_PARTICIPANT.fullmatch(row.text(column)) for row in rows]
        words = [parts["word"] for parts in found if parts]
        is_one_word = len(set(words)) == 1 and 2 * len(words) > len(rows)
        if title and not _PARTICIPANT.fullmatch(title) and found[0] and is_one_word:
            return column
    return None


def _moodle(
    file: EditableCsv,
    delimiter: str,
    header: Row,
    rows: list[Row],
    asked: str | None,
    identifier: int,
) -> Sheet:
    """The headers can be in any language. The grade is just before the maximum, which is fixed."""
    numbers = {row: _PARTICIPANT.fullmatch(row.text(identifier)) for row in rows}
    students = [row for row in rows if numbers[row]]

    def is_maximum(column: int) -> bool:
        values = {as_number(row.text(column)) for row in students}
        return len(values) == 1 and None not in values

    def is_grade(column: int) -> bool:
        texts = [row.text(column) for row in students]
        return all(text in ("", "-") or as_number(text) is not None for text in texts)

    names = list(map(_plain, header.texts))
    usual = [n for n in range(len(names) - 1) if is_grade(n) and is_maximum(n + 1)]
    if "grade" in names:
        usual = [names.index("grade")]
    column = _choose_column(file.name, header, usual, asked)
    most = names.index("maximum grade") if "maximum grade" in names else column + 1
    if not is_grade(column) or not is_maximum(most) or most == column:
        raise InputError(
            f'--gradebook {file.name}: "{header.text(column)}" cannot take marks; it must hold '
            "only numbers, with the same maximum grade in each row, and not use a scale"
        )
    name_column = names.index("full name") if "full name" in names else identifier + 1
    # With anonymous marking there are no names, and the next column is the status.
    has_names = 2 * len({row.text(name_column) for row in students}) > len(students)
    people = []
    for row, parts in numbers.items():
        name = row.text(name_column if has_names else identifier) or row.text(identifier)
        details = tuple(row.texts[name_column + 1 : column])
        people.append(Person(row, parts["id"] if parts else "", name or "?", details))
    return Sheet(file, delimiter, MOODLE, header, column, people, students[0].text(most))
