"""Read a Canvas gradebook or a Moodle grading worksheet: its students, and the column to fill."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from classroom.marking.owner import CANVAS, MOODLE
from support.errors import InputError, quoted
from support.tables import numbers
from support.tables.editable_csv import EditableCsv, Row

_ASSIGNMENT = re.compile(r"(?P<title>.*?) ?\((?P<id>\d+)\)")  # Week 3 (4711)
_CANVAS_COLUMNS = {"student", "id", "sis user id", "sis login id", "integration id", "section"}
_NO = {"no", "nein", "non", "nee", "nej", "nei", "ei", "nie", "ne", "não", "нет", "いいえ", "否"}
_PARTICIPANT = re.compile(r"(?P<word>\D+?) ?(?P<id>\d+)")


@dataclass(frozen=True)
class Person:
    """One student's row in a gradebook sheet."""

    row: Row
    id: str
    name: str
    details: tuple[str, ...] = ()  # in Moodle, the cells before the grade; one may name a group
    status: str = ""  # in Moodle
    is_locked: bool = False  # Moodle skips such a row when the sheet is uploaded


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
    has_names: bool = True
    participant: str = ""  # the word before each number, in Moodle
    feedback_column: int | None = None  # in Moodle
    who_columns: tuple[int, ...] = ()  # in Canvas, the columns that identify a student
    points_row: Row | None = None  # in Canvas

    @property
    def title(self) -> str:
        return self.header.text(self.column)

    @property
    def points(self) -> float | None:
        return as_number(self.maximum, self.decimal_mark)

    @cached_property
    def decimal_mark(self) -> str:
        grades = [text for each in self.people for text in each.row.texts[self.column :]]
        return decimal_mark_of([self.maximum, *grades], self.delimiter)


def read(path: Path, column: str | None = None) -> Sheet:
    """Read a Canvas or Moodle sheet. `column` names the column to fill, if the user chose one."""
    file = EditableCsv.read(path)
    for delimiter, header, below in file.tables():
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


def as_number(text: str, decimal_mark: str = "point") -> float | None:
    """Return the number in a cell, or None. `decimal_mark` decides how to read one like 1,000."""
    found = numbers.readings(text)
    return found.get(decimal_mark, next(iter(found.values()), None))


def decimal_mark_of(cells: Iterable[str], delimiter: str) -> str:
    """Return the sheet's decimal mark, "point" or "comma", as the numbers in its cells show it.

    If no number shows it, a semicolon between the cells means "comma".
    """
    proved = [mark for cell in cells for mark in numbers.marks_proved_by([cell])]
    return proved[0] if proved else "comma" if delimiter == ";" else "point"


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
    """Return the column that `asked` names by header, title or id, or else the only `usual` one."""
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
    maximum, points_row = "", None
    for row in rows:
        name = " ".join(filter(None, map(row.text, name_columns)))
        number = re.sub(r"[.,]0+$", "", row.text(id_column))  # a spreadsheet may write 1001.0
        # The row of points has no ID and comes before the students, in any language.
        is_first = not people and not maximum and as_number(row.text(column)) is not None
        if not number and (is_first or _plain(name) == "points possible"):
            maximum, points_row = row.text(column), row
        elif name or number:
            people.append(Person(row, number, name or number))
    if maximum and as_number(maximum) is None:
        raise InputError(
            f'--gradebook {file.name}: "{header.text(column)}" cannot take marks; '
            f"its Points Possible is {quoted(maximum)}"
        )
    who = tuple(n for n, name in enumerate(names) if name in _CANVAS_COLUMNS or n < id_column)
    sheet = Sheet(file, delimiter, CANVAS, header, column, people, maximum)
    return replace(sheet, who_columns=who, points_row=points_row)


def _moodle_identifier(header: Row, rows: Sequence[Row]) -> int | None:
    """Return the index of the column with cells such as "Participant 1001", or None."""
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
    identifiers = {row: _PARTICIPANT.fullmatch(row.text(identifier)) for row in rows}
    students = [row for row in rows if identifiers[row]]
    if not students:
        raise InputError(f"--gradebook {file.name}: no row has a participant's number")
    names = list(map(_plain, header.texts))
    usual = [names.index("grade")] if "grade" in names else _grade_columns(header, students)
    column = _choose_column(file.name, header, usual, asked)
    most = names.index("maximum grade") if "maximum grade" in names else column + 1
    _check_grades(file.name, header, students, column, most)
    name_column = names.index("full name") if "full name" in names else identifier + 1
    # With anonymous marking there are no names, and the next column is the status.
    different = {row.text(name_column) for row in students} - {""}
    has_names = 2 * len(different) > len(students) and not any("@" in text for text in different)
    has_names = has_names and names[name_column : name_column + 1] != ["status"]
    status = names.index("status") if "status" in names else len(names)
    locked = names.index("grade can be changed") if "grade can be changed" in names else most + 1
    people = []
    for row, parts in identifiers.items():
        name = row.text(name_column if has_names else identifier) or row.text(identifier)
        details = tuple(row.texts[name_column + 1 : column])
        is_locked = _plain(row.text(locked)) in _NO
        number = parts["id"] if parts else ""
        people.append(Person(row, number, name or "?", details, row.text(status), is_locked))
    word = next(parts["word"] for parts in identifiers.values() if parts)
    maximum, feedback = students[0].text(most), _feedback_column(names, students, most)
    return Sheet(
        file, delimiter, MOODLE, header, column, people, maximum, has_names, word, feedback
    )


def _feedback_column(names: list[str], rows: Sequence[Row], most: int) -> int | None:
    """Return the column for feedback comments in a Moodle sheet, or None.

    In any language it is the last column, after one that has a date or - in each row.
    """
    if "feedback comments" in names:
        return names.index("feedback comments")

    def holds_dates(column: int) -> bool:
        return all(re.search(r"^-$|\b20\d\d\b", row.text(column)) for row in rows)

    last = len(names) - 1
    return last if last - 1 > most and holds_dates(last - 1) and not holds_dates(last) else None


def _is_a_grade(text: str) -> bool:
    return text in ("", "-") or as_number(text) is not None


def _grade_columns(header: Row, rows: Sequence[Row]) -> list[int]:
    """Return the columns of a Moodle sheet that could hold the grade.

    In any language, the grade is just before the maximum grade, which is the same in each row.
    """
    found = []
    for column in range(len(header.cells) - 1):
        maximums = Counter(as_number(row.text(column + 1)) for row in rows)
        maximum, times = maximums.most_common(1)[0]
        grades = sum(_is_a_grade(row.text(column)) for row in rows)
        if maximum and 2 * min(times, grades) > len(rows):
            found.append(column)
    return found


def _check_grades(name: str, header: Row, rows: Sequence[Row], column: int, most: int) -> None:
    if most == column:
        raise InputError(f"--column {header.text(column)}: that column is not for marks")
    for row in rows:
        where = f"{name}, line {row.line}"
        if not _is_a_grade(row.text(column)):
            raise InputError(
                f'{where}: "{header.text(column)}" is {quoted(row.text(column))}; '
                "expected a number or nothing"
            )
        maximum = as_number(row.text(most))
        if maximum is None or maximum != as_number(rows[0].text(most)):
            raise InputError(
                f'{where}: "{header.text(most)}" is {quoted(row.text(most))}; expected the same '
                "maximum grade in each row, so the assignment must use points, and not a scale"
            )
