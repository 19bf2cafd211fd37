"""Keep the marks that a teacher has edited in marks.csv, and copy them to a gradebook."""

import itertools
import json
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from classroom.assignment import Assignment
from classroom.marking import gradebook, gradebook_sheet, output_folder
from classroom.marking.output_folder import GRADEBOOK, RECORD, UPLOAD
from classroom.marking.submissions import Submission
from support.errors import InputError, quoted
from support.files import decoding, writing
from support.tables.data_table import DataTable
from support.terminal import console

VERSION = 1  # of marking.json
_MEGABYTES = 20
_BY_THE_TEACHER = " (set by your teacher)"


@dataclass(frozen=True)
class Given:
    """One student and their mark. `mark` is None if the teacher has emptied its cell."""

    student: str
    id: str
    site: str
    mark: float | None
    feedback: str  # the name of the student's feedback file


def write_record(out: Path, out_of: float, marks: Sequence[Given]) -> None:
    record = {"version": VERSION, "out_of": out_of, "students": list(map(asdict, marks))}
    writing.write_text(out / RECORD, json.dumps(record, indent=1) + "\n")


def keep_edits(out: Path) -> list[str]:
    """Save a copy of marks.csv if the teacher may have edited its marks. Return any warning."""
    if not (table := out / "marks.csv").is_file():
        return []
    try:
        given = {each.student: each.mark for each in _read_record(out)[1]}
        edited = [each for each in _read_table(out) if each.mark != given.get(each.student, -1)]
        what = "had your own marks for " + "; ".join(each.student for each in edited)
        if not edited:
            return []
    except InputError:
        what = "may have had your own marks"
    copies = (out / f"marks-edited-{number}.csv" for number in itertools.count(1))
    copy = next(path for path in copies if not path.exists())
    with writing.whole_file(copy, binary=True) as file:
        file.write(table.read_bytes())
    return [f"marks.csv {what}. They are not in the new one. The old one is now {copy.name}."]


def fill_gradebook(sheet_file: Path, column: str | None, out: Path, points: float | None) -> None:
    """Fill a gradebook with the marks now in marks.csv. This is --gradebook without --mark."""
    if not (out / "marks.csv").is_file():
        raise InputError(f"--gradebook: {out} has no marks.csv; add --mark with the students' work")
    with output_folder.locked(out):
        _fill_gradebook(sheet_file, column, out, points)


def _fill_gradebook(sheet_file: Path, column: str | None, out: Path, points: float | None) -> None:
    sheet = gradebook_sheet.read(sheet_file, column)
    out_of, given = _read_record(out)
    marks = _read_table(out)
    sheets_points = gradebook.with_points_of(sheet, Assignment(points=points)).out_of
    scale = sheets_points / out_of
    for name in (GRADEBOOK, UPLOAD):
        writing.check_paths({"--out": out / name}, [sheet_file])
    students = [Submission(e.student, id=e.id, site=e.site or _site(e, sheet.site)) for e in marks]
    book = gradebook.match(sheet, students)
    scaled = {each.student: round(each.mark * scale, 2) for each in marks if each.mark is not None}

    first = {each.student: each.mark for each in given}
    feedback = {}
    for each in marks:
        path = out / "feedback" / each.feedback
        if each.mark is not None and path.is_file():
            is_edited = each.mark != first[each.student]
            old = decoding.decode(decoding.read_bytes(path, _MEGABYTES), str(path))
            if (new := _with_mark(old, each.mark, out_of, is_edited)) != old:
                writing.write_text(path, new)
            feedback[each.student] = _with_mark(old, scaled[each.student], sheets_points, is_edited)

    warnings = [*book.warnings, *book.cautions(scaled)]
    warnings += [f"{student}: {doubt}" for student, doubt in book.doubts().items()]
    if scale != 1:
        warnings.append(f"The marks are out of {out_of:g}, and were scaled to {sheets_points:g}.")
    if empty := [each.student for each in marks if each.mark is None]:
        warnings.append(f"These have no mark, so were left as they were: {'; '.join(empty)}.")
    if over := [each.student for each in marks if (each.mark or 0) > out_of]:
        warnings.append(f"These have more than {out_of:g} points: {'; '.join(over)}.")
    console.note(*(f"warning: {warning}" for warning in warnings))
    edits = sum(each.mark != first[each.student] for each in marks)
    print(f"Marks that you have edited: {edits}")
    print(book.write(out / GRADEBOOK, scaled, feedback))


def _site(given: Given, sheets_site: str) -> str:
    """Guess the site, such as Canvas, of a student for whom none was recorded.

    A student who has an id is taken to be from the same site as the gradebook.
    """
    return sheets_site if given.id else ""


def _with_mark(feedback: str, mark: float, out_of: float, is_edited: bool) -> str:
    line = f"Mark: {mark:.10g} of {out_of:.10g}{_BY_THE_TEACHER if is_edited else ''}"
    return re.sub(r"^Mark: .*", line, feedback, count=1, flags=re.MULTILINE)


def _read_record(out: Path) -> tuple[float, list[Given]]:
    """Return the maximum mark, and the marks that --mark gave before the teacher edited any."""
    if not (out / RECORD).exists():
        return _record_from_feedback(out)
    try:
        record = json.loads(decoding.read_bytes(out / RECORD, _MEGABYTES))
        if record["version"] > VERSION:
            raise InputError(f"{out / RECORD} is from a newer version of Contagion; use that one")
        return float(record["out_of"]), [Given(**each) for each in record["students"]]
    except (ValueError, LookupError, TypeError):
        raise InputError(f"{out / RECORD} is damaged; mark the work again") from None


def _record_from_feedback(out: Path) -> tuple[float, list[Given]]:
    """Read the maximum mark and the unedited marks from the students' feedback files.

    This is for a folder with no marking.json, such as one that release 1.2.0 wrote.
    """
    ids = {student: number for _, student, number, _ in _rows(out)[0]}
    found, out_of = [], 0.0
    for path in sorted(out.glob("feedback/*.txt")):
        text = decoding.decode(decoding.read_bytes(path, _MEGABYTES), str(path))
        top = re.match(r"Feedback for (.*)\nMark: ([\d.]+) of ([\d.]+)", text)
        if top and top[1] in ids:
            found.append(Given(top[1], ids[top[1]], "", float(top[2]), path.name))
            out_of = float(top[3])
    if not out_of:
        raise InputError(f"{out} does not say what its marks are out of; mark the work again")
    return out_of, found


def _rows(out: Path) -> tuple[list[tuple[int, str, str, str]], str]:
    """Return (line number, student, id, mark) for each row of marks.csv, and its separator."""
    path = out / "marks.csv"
    text = decoding.decode(decoding.read_bytes(path, _MEGABYTES), str(path))
    table = DataTable(text, str(path), ["student", "id", "mark"])
    rows = [
        (line, re.sub(r"^'(?=[=+@-])", "", student), number, mark)  # remove our formula guard
        for line, (student, number, mark) in table.rows(["student", "id", "mark"])
    ]
    return rows, table.separator


def _read_table(out: Path) -> list[Given]:
    """Read the current marks from marks.csv, including the teacher's edits.

    A spreadsheet may have sorted the rows or damaged the names, so rows match by name or by id.
    """
    given = _read_record(out)[1]
    rows, separator = _rows(out)
    decimal_mark = gradebook_sheet.decimal_mark_of((row[3] for row in rows), separator)
    found: dict[str, Given] = {}
    for line, student, number, text in rows:
        where = f"{out / 'marks.csv'}, line {line}"
        same = [each for each in given if each.student.strip() == student]
        same = same or [each for each in given if number and each.id == number]
        if len(same) != 1 or same[0].student in found:
            problem = "is there twice" if len(same) == 1 else "was not marked"
            raise InputError(f"{where}: the student {quoted(student)} {problem}")
        mark = gradebook_sheet.as_number(text, decimal_mark)
        if text and (mark is None or mark < 0):
            raise InputError(f"{where}: mark is {quoted(text)}, but must be a number, or empty")
        found[same[0].student] = replace(same[0], mark=mark)
    return [found.get(each.student, replace(each, mark=None)) for each in given]
