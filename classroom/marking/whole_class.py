"""--mark: check each student's model, and write the results."""

import os
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from classroom.assignment import Assignment
from classroom.marking import one_student, output_folder, submissions
from classroom.marking.one_student import StudentMark
from classroom.marking.submissions import Submission
from support import installation
from support.configuration.settings import Settings
from support.errors import InputError
from support.files import writing
from support.terminal import console
from worlds.recipe import Recipe


def mark_class(
    source: Path,
    out: Path,
    file: str,
    overwrite: bool,
    jobs: int | None,
    assignment: Assignment | None = None,
    gradebook: Path | None = None,
) -> None:
    """Mark the class in the folder or zip `source`. `file` has the teacher's settings."""
    installation.require("lab", "--mark")
    assignment = assignment or Assignment()
    ini = _class_settings(file)
    _check_source(source, out)
    with tempfile.TemporaryDirectory(prefix="contagion-", ignore_cleanup_errors=True) as scratch:
        found, notes = submissions.find(source, Path(scratch), out)
        students = [submission.student for submission in found]
        results = output_folder.prepare(out, students, [source, ini], overwrite)
        console.note(*(f"note: {note}" for note in notes))
        marked = _mark_all(found, ini, _jobs(jobs), assignment)
    warnings = _warnings(marked, results)
    console.note(*(f"warning: {warning}" for warning in warnings))
    _write(marked, results, source.resolve().name, notes + warnings)


def _class_settings(name: str) -> Path:
    """Check the teacher's INI file, so that a mistake in it costs no student their marks."""
    recipe = Recipe(Settings.read(name))
    if recipe.name != "grid":
        raise InputError(f"--mark does not apply to the {recipe.name} world")
    recipe.settings.check(filter(recipe.settings.has, recipe.known_keys()))
    return installation.find_file(name).absolute()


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
    """Mark `jobs` students at a time. Each thread only waits for a student's process."""
    from tqdm import tqdm

    cancel = threading.Event()
    pool = ThreadPoolExecutor(jobs)
    interval = 0.2 if sys.stderr.isatty() else 10
    try:
        tasks = [
            pool.submit(one_student.mark, submission, ini, cancel, True, assignment)
            for submission in found
        ]
        done = as_completed(tasks)
        for task in tqdm(
            done,
            desc="Marking",
            total=len(tasks),
            leave=False,
            unit=" students",
            mininterval=interval,
            smoothing=0,
        ):
            task.result()
        return [task.result() for task in tasks]
    finally:
        cancel.set()  # after Ctrl-C, this ends the models that are running
        pool.shutdown(cancel_futures=True)


def _warnings(marked: list[StudentMark], results: output_folder.MarkingFolder) -> list[str]:
    warnings = []
    if names := [mark.student for mark in marked if mark.work.extends_ours]:
        warnings.append(
            "These students wrote no class Population. Contagion's own model.py fills in what they "
            f"left out, and earns points for them. Read their files: {', '.join(names)}."
        )
    if old := results.leftovers():
        names = [path.name for path in old]
        warnings.append(f"These feedback files are not from this marking: {', '.join(names)}.")
    return warnings


def _write(
    marked: list[StudentMark], results: output_folder.MarkingFolder, source: str, notes: list[str]
) -> None:
    from classroom.marking import reports  # needs the [lab] extra

    writing.write_csv(results.table, reports.table(marked))
    for mark, path in zip(marked, results.feedback):
        writing.write_text(path, _as_text(reports.feedback(mark)))
    writing.write_text(results.page, _as_text(reports.page(marked, source, notes)))
    full = sum(all(mark.points) for mark in marked)
    print(f"Students marked: {len(marked)}. With full marks: {full}.")
    for name, failing in reports.commonest(marked)[:3]:
        print(f"{len(failing):5} {'fails' if len(failing) == 1 else 'fail'}: {name}")
    print(f"Marks:    {results.table}\nPage:     {results.page}")
    print(f"Feedback: {results.feedback[0].parent}")


def _as_text(text: str) -> str:
    """Replace what UTF-8 cannot hold, which a student's file names and errors may have."""
    return text.encode(errors="replace").decode()
