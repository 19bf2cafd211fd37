"""--mark: check each student's model, and write the results."""

import os
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace
from pathlib import Path

from classroom.assignment import Assignment
from classroom.marking import (
    disk_space,
    edited_marks,
    gradebook,
    gradebook_sheet,
    one_student,
    output_folder,
    review_list,
    submissions,
)
from classroom.marking.one_student import StudentMark
from classroom.marking.submissions import Submission
from support import installation
from support.errors import InputError
from support.files import writing
from support.terminal import console


def mark_class(
    source: Path,
    out: Path,
    file: str,
    overwrite: bool,
    jobs: int | None,
    assignment: Assignment | None = None,
    sheet_file: Path | None = None,
    column: str | None = None,
) -> None:
    """Mark the class in the folder or zip `source`. `file` has the teacher's settings.

    `sheet_file` is a gradebook to fill in. All input is checked before any model is run.
    """
    installation.require("lab", "--mark")
    assignment = assignment or Assignment()
    ini = one_student.class_settings(file)
    _check_source(source, out)
    sheet = gradebook_sheet.read(sheet_file, column) if sheet_file else None
    if sheet:
        assignment = gradebook.with_points_of(sheet, assignment)
    inputs = [source, ini, *assignment.files, *filter(None, [sheet_file])]
    with disk_space.temporary_folder() as scratch:
        found, notes = submissions.find(source, scratch, out)
        disk_space.require_room(scratch)
        book = gradebook.match(sheet, found) if sheet else None
        with output_folder.locked(out):
            students = [submission.student for submission in found]
            results = output_folder.prepare(out, students, inputs, overwrite, bool(book))
            console.note(*(f"note: {note}" for note in notes))
            if book:
                console.note(*(f"warning: {warning}" for warning in book.warnings))
                notes += book.warnings
            with warnings.catch_warnings():
                # Compiling a student's file can warn. That is not for the teacher's terminal.
                warnings.simplefilter("ignore", SyntaxWarning)
                marked = _mark_all(found, ini, _jobs(jobs), assignment)
            _save(marked, found, book, results, source.resolve().name, notes)


def _save(
    marked: list[StudentMark],
    found: list[Submission],
    book: gradebook.Gradebook | None,
    results: output_folder.MarkingFolder,
    source: str,
    notes: list[str],
) -> None:
    """Write every result, and print the summary. A teacher's edits to older marks are kept."""
    out = results.table.parent
    if book:
        marked = [_with_status(mark, book) for mark in marked]
    by_student = {mark.student: mark.mark for mark in marked}
    cautions = _old_files(results) + edited_marks.keep_edits(out)
    cautions += book.cautions(by_student) if book else []
    console.note(*(f"warning: {caution}" for caution in cautions))
    feedback = _write(marked, results, source, notes + cautions)
    given = [
        edited_marks.Given(mark.student, mark.id, submission.site, mark.mark, path.name)
        for mark, submission, path in zip(marked, found, results.feedback)
    ]
    edited_marks.write_record(out, marked[0].out_of, given)
    _print_summary(marked, results)
    if book and results.gradebook:
        print(book.write(results.gradebook, by_student, feedback))


def _with_status(mark: StudentMark, book: gradebook.Gradebook) -> StudentMark:
    """Return the mark, updated with what the gradebook says about late work and drafts."""
    doubts = [*mark.doubts, *filter(None, [book.doubts().get(mark.student)])]
    return replace(
        mark, is_late=mark.is_late or mark.student in book.late_students(), doubts=doubts
    )


def _check_source(source: Path, out: Path) -> None:
    if not os.path.exists(source):
        raise InputError(f"--mark {source}: no such folder or zip file")
    if source.suffix == ".py" and source.is_file():
        raise InputError(f"--mark takes a folder or a zip; try --model {source} --check")
    if source.resolve() in (out.resolve(), (out / "feedback").resolve()):
        raise InputError(f"--out {out}: the students' work is there; choose another folder")


def _jobs(asked: int | None) -> int:
    import joblib

    cores = joblib.cpu_count()
    if asked and asked > cores:
        console.note(
            f"warning: --jobs {asked} is more than the {cores} cores of this computer, "
            "so a slow model may reach its time limit"
        )
    return asked or cores


def _mark_all(
    found: list[Submission], ini: Path, jobs: int, assignment: Assignment
) -> list[StudentMark]:
    """Mark `jobs` students at a time.

    Each thread chooses a student's files, and then waits for the process that checks them.
    """
    from lab.trials.progress_bar import ProgressBar  # only now: it needs the [lab] extra

    cancel = threading.Event()
    pool = ThreadPoolExecutor(jobs)
    progress = ProgressBar("students")
    try:
        tasks = [
            pool.submit(one_student.mark, submission, ini, cancel, True, assignment)
            for submission in found
        ]
        progress.start("Marking", len(tasks))
        for task in as_completed(tasks):
            task.result()
            progress.advance(1)
        return [task.result() for task in tasks]
    finally:
        progress.close()
        cancel.set()  # after Ctrl-C, this ends the models that are running
        pool.shutdown(cancel_futures=True)


def _old_files(results: output_folder.MarkingFolder) -> list[str]:
    """Warnings about files in --out that an earlier marking left."""
    cautions = []
    for name in () if results.gradebook else (output_folder.GRADEBOOK, output_folder.UPLOAD):
        if results.table.with_name(name).exists():
            cautions.append(f"{name} is not from this marking.")
    if old := results.leftovers():
        names = [path.name for path in old]
        cautions.append(f"These feedback files are not from this marking: {', '.join(names)}.")
    return cautions


def _write(
    marked: list[StudentMark], results: output_folder.MarkingFolder, source: str, notes: list[str]
) -> dict[str, str]:
    """Write the table, the page and the feedback. Gives each student's feedback."""
    from classroom.marking import reports  # needs the [lab] extra

    feedback = {mark.student: _as_text(reports.feedback(mark)) for mark in marked}
    writing.write_csv(results.table, reports.table(marked))
    for mark, path in zip(marked, results.feedback):
        writing.write_text(path, feedback[mark.student])
    writing.write_text(results.page, _as_text(reports.page(marked, source, notes)))
    return feedback


def _print_summary(marked: list[StudentMark], results: output_folder.MarkingFolder) -> None:
    from classroom.marking import reports

    full = sum(mark.has_full_marks for mark in marked)
    out_of = marked[0].out_of
    print(f"Students marked: {len(marked)}, out of {out_of} points. With full marks: {full}.")
    for name, failing in reports.commonest(marked)[:3]:
        print(f"{len(failing):5} {'fails' if len(failing) == 1 else 'fail'}: {name}")
    if names := [mark.student for mark, _ in review_list.needing_a_look(marked)]:
        print(f"Needing a look: {'; '.join(names)}. The page says why.")
    print(f"Marks:     {results.table}\nPage:      {results.page}")
    print(f"Feedback:  {results.feedback[0].parent}")


def _as_text(text: str) -> str:
    """Replace characters that UTF-8 cannot encode. File names and errors may have some."""
    return text.encode(errors="replace").decode()
