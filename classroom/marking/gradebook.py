"""--gradebook: match the students of a download with the rows of a sheet, and fill in marks."""

import html
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from classroom.assignment import Assignment
from classroom.marking.gradebook_sheet import Person, Sheet, as_number
from classroom.marking.output_folder import UPLOAD
from classroom.marking.owner import ANONYMOUS_CANVAS, MOODLE
from classroom.marking.submissions import Submission
from support.errors import InputError
from support.files import writing
from support.tables.editable_csv import Row


@dataclass(frozen=True)
class Gradebook:
    """A gradebook sheet whose rows are matched with the students of a download."""

    sheet: Sheet
    students: dict[Person, str]  # the name that each has in the download
    warnings: list[str]

    def late_students(self) -> set[str]:
        """Return the students whom Moodle's Status column calls late, if it is in English."""
        return {name for each, name in self.students.items() if re.search(r"\blate\b", each.status)}

    def doubts(self) -> dict[str, str]:
        """Return a warning for each student whose work Moodle calls a draft."""
        drafts = [name for each, name in self.students.items() if "draft" in each.status.lower()]
        return dict.fromkeys(drafts, "Moodle says that this is a draft, which was not submitted.")

    def _rows_to_fill(self, marks: Mapping[str, float]) -> dict[Person, float]:
        return {
            person: marks[student]
            for person, student in self.students.items()
            if student in marks and not person.is_locked and not _is_excused(person, self.sheet)
        }

    def cautions(self, marks: Mapping[str, float]) -> list[str]:
        """Return warnings about marks that will be replaced, and zeros that Moodle would skip."""
        changes, zeros = [], []
        for person, mark in self._rows_to_fill(marks).items():
            old = person.row.text(self.sheet.column)
            if old not in ("", "-") and as_number(old, self.sheet.decimal_mark) != mark:
                changes.append(f"{person.name} had {old}")
            if mark == 0 and self.sheet.site == MOODLE:
                zeros.append(person.name)
        lists = {
            "The gradebook's copy replaces these marks": changes,
            "Recent versions of Moodle skip an uploaded 0, so enter these there yourself": zeros,
        }
        return list(_lists(lists))

    def write(self, path: Path, marks: Mapping[str, float], feedback: Mapping[str, str]) -> str:
        """Write a filled copy of the sheet, and a file to upload that has only the new marks.

        Return the lines to print.
        """
        sheet = self.sheet
        point = "," if sheet.decimal_mark == "comma" else "."
        changes: dict[Row, dict[int, str]] = {}
        for person, mark in self._rows_to_fill(marks).items():
            changes[person.row] = {sheet.column: f"{mark:.10g}".replace(".", point)}
            if sheet.feedback_column is not None and self.students[person] in feedback:
                old = sheet.file.exact_text(person.row, sheet.feedback_column)
                comment = _comment(old, feedback[self.students[person]])
                changes[person.row][sheet.feedback_column] = comment
        with writing.whole_file(path, binary=True) as file:
            file.write(sheet.file.changed(sheet.delimiter, changes))
        said = f'Gradebook: {path} (Rows filled in "{sheet.title}": {len(changes)})'
        changes |= {row: {} for row in (sheet.header, sheet.points_row) if row}
        columns = [*sheet.who_columns, sheet.column]
        if sheet.site == MOODLE:  # it wants every column, but any of the rows
            columns = list(range(len(sheet.header.cells)))
        with writing.whole_file(upload := path.with_name(UPLOAD), binary=True) as file:
            file.write(sheet.file.extract(sheet.delimiter, columns, changes))
        advice = f"Upload {upload} to {sheet.site}. The whole sheet would undo any newer marks."
        return f"{said}\n{advice}"


def _is_excused(person: Person, sheet: Sheet) -> bool:
    return person.row.text(sheet.column).upper() == "EX"


def _comment(old: str, feedback: str) -> str:
    """Return the HTML for a Moodle feedback cell: any comment by the teacher, then `feedback`."""
    own = re.sub(r"(<br>|\s)*Mark: [\d.]+ of [\d.]+.*", "", old, flags=re.DOTALL)
    lines = [line.strip() for line in feedback.splitlines()[1:] if line.strip("- ")]
    return "<br>".join(filter(None, [own, *(html.escape(line, quote=False) for line in lines)]))


def with_points_of(sheet: Sheet, assignment: Assignment) -> Assignment:
    """Return the assignment with the sheet's maximum points. Refuse a different --points."""
    where = f'"{sheet.title}" in {sheet.file.name}'
    if not sheet.points or sheet.points < 0:
        if not assignment.points:
            raise InputError(f"--gradebook: {where} does not have its points; add --points N")
        return assignment
    if assignment.points and abs(assignment.points - sheet.points) > 0.005:
        raise InputError(
            f"--points is {assignment.points:g}, but {where} is out of {sheet.points:g}; "
            f"leave out --points, or change the points in {sheet.site} and export again"
        )
    return replace(assignment, points=sheet.points)


def match(sheet: Sheet, submissions: Sequence[Submission]) -> Gradebook:
    """Match submissions to rows by id or group. A doubtful match gets a warning and no mark."""
    from_site = [each for each in submissions if each.site == sheet.site]
    times = Counter(each.id for each in from_site)
    by_id = {each.id: each.student for each in from_site if each.id and times[each.id] == 1}
    students = {person: by_id[person.id] for person in sheet.people if person.id in by_id}
    if sheet.site == MOODLE:  # Canvas shortens names, and gives a group's name with a member's id
        if sheet.has_names:
            students = {p: name for p, name in students.items() if _could_be(p, name, sheet)}
            students = students or _by_group(sheet, from_site)
        else:
            students = _by_group(sheet, from_site) or students
    if not students:
        raise InputError(f"--gradebook {sheet.file.name}: {_why_nobody(sheet, submissions)}")
    filled = set(students.values())
    twice = [e.student for e in from_site if e.id and times[e.id] > 1 and e.student not in filled]
    lists = {
        "In the gradebook but not in the download, so left as they were": [
            person.name for person in sheet.people if person not in students
        ],
        "In the download but not in the gradebook, so their marks are only in marks.csv": [
            each.student for each in submissions if each.student not in filled.union(twice)
        ],
        "These students share an id, so their marks are only in marks.csv": twice,
        "Excused with EX, so left as they were": [
            p.name for p in students if _is_excused(p, sheet)
        ],
        "Moodle does not let these grades be changed, so they are only in marks.csv": [
            person.name for person in students if person.is_locked
        ],
    }
    return Gradebook(sheet, students, list(_lists(lists)))


def _by_group(sheet: Sheet, submissions: Sequence[Submission]) -> dict[Person, str]:
    """Match each row of a Moodle sheet to the submission that is named for the student's group.

    The number in the name of a group's folder is not a participant's id, so it cannot be used.
    """
    groups = {_letters(each.student): each.student for each in submissions}
    times = Counter(_letters(each.student) for each in submissions)
    return {
        person: groups[name]
        for person in sheet.people
        for name in map(_letters, person.details)
        if name and times[name] == 1
    }


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFC", name).casefold())


def _letters(name: str) -> str:
    """Return a name without spaces and punctuation, which Moodle changes in folder names."""
    return "".join(_words(name))


def _could_be(person: Person, student: str, sheet: Sheet) -> bool:
    """Could this row's name be this student's? A group can have the same id as a participant."""
    is_unreadable = sheet.file.encoding in ("cp1252", "latin-1") and not person.name.isascii()
    is_anonymous = _letters(student).rstrip("0123456789") == _letters(sheet.participant)
    if is_unreadable or is_anonymous or not _words(person.name):
        return True
    has_common_word = any(word in _words(student) for word in _words(person.name) if word.isalpha())
    return has_common_word or _letters(person.name) == _letters(student)


def _why_nobody(sheet: Sheet, submissions: Sequence[Submission]) -> str:
    sites = {each.site for each in submissions}
    if ANONYMOUS_CANVAS in sites:
        return "the download is anonymous, so its names cannot be matched; leave out --gradebook"
    if sheet.site not in sites:
        return f"this sheet is from {sheet.site}, but the files do not have {sheet.site}'s names"
    return "nobody in it is in the download; are both from the same assignment?"


def _lists(lists: Mapping[str, Iterable[str]]) -> Iterator[str]:
    """Yield "heading: names." for each list that is not empty. Semicolons separate the names."""
    for heading, names in lists.items():
        if joined := "; ".join(names):
            yield f"{heading}: {joined}."
