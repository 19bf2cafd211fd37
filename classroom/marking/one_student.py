"""Mark one student: run --check on their work, in a temporary folder."""

import json
import os
import re
import shutil
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from classroom import checker, gradescope_json, method_marks, rules_file
from classroom.assignment import Assignment, total
from classroom.harness.sample_settings import BUILT_IN
from classroom.harness.verdicts import FAILS, HOLDS, Cause, Finding, Part, RulesError
from classroom.marking import (
    check_process,
    disk_space,
    file_selection,
    limited_process,
    sample_outbreak,
)
from classroom.marking.file_selection import Work
from classroom.marking.sample_outbreak import Outbreak
from classroom.marking.submissions import Submission
from support import installation
from support.configuration.settings import Settings
from support.errors import InputError
from support.installation import ROOT
from support.terminal import console
from worlds.recipe import Recipe

_LONGEST_TEXT = 4000  # characters, in one finding
_UNREADABLE = (OSError, ValueError, LookupError, TypeError, ArithmeticError)
_OURS = Assignment()
_Checked = tuple[list[Finding], list[Part]]


@dataclass(frozen=True)
class StudentMark:
    """One student's result: the files that were used, and the finding for each rule."""

    student: str
    is_late: bool
    work: Work
    findings: list[Finding]
    outbreak: Outbreak | None = None
    parts: Sequence[Part] = ()  # of the student's own work
    id: str = ""
    doubts: Sequence[str] = ()  # for the teacher only

    @property
    def mark(self) -> float:
        """The points for the student's own work."""
        return total(self.parts)

    @property
    def out_of(self) -> float:
        return total([replace(part, earned=part.out_of) for part in self.parts])

    @property
    def has_full_marks(self) -> bool:
        return self.mark == self.out_of

    @property
    def points(self) -> list[int]:
        return [int(finding.passed) for finding in self.findings]

    @property
    def score(self) -> int:
        return sum(self.points)

    @property
    def was_checked(self) -> bool:
        return self.findings[0].verdict != FAILS  # the first rule is that the model loads

    def lost_parts(self) -> list[Part]:
        return [part for part in self.parts if round(part.earned, 2) < round(part.out_of, 2)]

    def other_failures(self) -> list[Finding]:
        """Return the failed rules that do not explain any of the lost points."""
        lost = self.lost_parts()
        return [
            finding
            for finding in self.found(FAILS)
            if not any(_accounts_for(part, finding) for part in lost)
        ]

    def found(self, verdict: str) -> list[Finding]:
        return [finding for finding in self.findings if finding.verdict == verdict]

    def remarks_on_files(self) -> list[str]:
        """Return sentences that say which files were marked, and anything unusual about them."""
        work = self.work
        settings = f"the settings in {work.ini}" if work.ini else "the teacher's settings"
        remarks = []
        if work.model:
            remarks.append(f"Marked {work.origin}, with {settings}.")
        return remarks + work.notes


def _accounts_for(part: Part, finding: Finding) -> bool:
    """Did this part lose its points for the same reason that this rule failed?"""
    if finding.place and part.name in finding.place.methods():
        return True
    if finding.place and (finding.place, finding.cause) == (part.place, part.cause):
        return True
    is_its_rule = finding.name in [part.name, *method_marks.rules_of(part.name)]
    return is_its_rule and finding.cause != Cause.OTHER_CODE


def class_settings(name: str) -> Path:
    """Check the teacher's INI file and return its path.

    A mistake in it must be found now, or it would cost students their marks.
    """
    recipe = Recipe(Settings.read(name))
    if recipe.name != "grid":
        raise InputError(f"--mark does not apply to the {recipe.name} world")
    recipe.settings.check(filter(recipe.settings.has, recipe.known_keys()))
    return installation.find_file(name).absolute()


def mark(
    submission: Submission,
    ini: Path,
    cancel: threading.Event,
    with_outbreak: bool = True,
    assignment: Assignment = _OURS,
) -> StudentMark:
    """Mark one student. `ini` has the settings for a student who handed in none.

    The model runs in a temporary folder, so no path that it can see holds a student's name.
    """
    with disk_space.temporary_folder() as scratch:
        folder = scratch / "run" / "work"
        folder.mkdir(parents=True)
        teachers = folder.parent / "teacher" / ini.name
        teachers.parent.mkdir()
        shutil.copyfile(ini, teachers)
        wanted = file_selection.Wanted(_classes_named_by(assignment), ini.name)
        work = file_selection.select_files(submission, scratch / "unpacked", folder, wanted)
        findings, parts = _not_run(work.problem, assignment)
        if work.model:
            findings, parts = _check(work, teachers, folder, cancel, assignment)
        causes = {finding.cause for finding in findings}
        disk_space.require_room(scratch, was_full=Cause.DISK_FULL in causes)
        outbreak = None
        if with_outbreak and _is_worth_running(findings):
            outbreak = _outbreak(work, teachers, folder, cancel)
    findings = [replace(each, text=_without_paths(each.text, folder)) for each in findings]
    parts = [replace(each, text=_without_paths(each.text, folder)) for each in parts]
    if work.extends_ours and assignment.method_points:  # another assignment may ask for this
        work.add_doubt(
            f"{work.origin} has no class Population. "
            "What it does not write came from Contagion's model.py."
        )
    if Cause.OUT_OF_MEMORY in causes:
        work.notes.append(f"A model may use {limited_process.MEMORY_MEGABYTES:,} MB of memory.")
    work.notes = [_without_paths(note, folder) for note in work.notes]
    work.doubts = [_without_paths(note, folder) for note in work.doubts]
    is_late = any(upload.is_late for upload in submission.latest())
    return StudentMark(
        submission.student,
        is_late,
        work,
        findings,
        outbreak,
        parts,
        submission.id,
        submission.doubts,
    )


def _classes_named_by(assignment: Assignment) -> frozenset[str]:
    """Guess which classes the assignment asks for, from the quoted words in its rules files."""
    texts = [source.text for file in assignment.rule_files for source in file.sources]
    quoted = {word for text in texts for word in re.findall(r"[\"']([A-Z]\w*)[\"'.]", text)}
    if assignment.method_points:
        return frozenset(quoted | set(BUILT_IN))
    return frozenset(quoted - set(BUILT_IN) or quoted)


def _check(
    work: Work, ini: Path, folder: Path, cancel: threading.Event, assignment: Assignment
) -> _Checked:
    results = folder.parent / "results.json"
    words = [_as_argument(work.model), _as_argument(work.ini), str(ini), str(results)]
    for name, source, is_a_rules_file in rules_file.laid_out(assignment.rule_files):
        copy = folder.parent / "rules" / name  # a copy hides the teacher's own paths
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(source.text, encoding="utf-8")
        words += [str(copy)] if is_a_rules_file else []
    words += ["--partial"] if assignment.is_partial else []
    process = limited_process.run_script(Path(check_process.__file__), words, folder, cancel)
    if process.code == check_process.RULES_ERROR:
        error = _without_paths(process.last_line, folder).removeprefix(f"rules{os.sep}")
        raise RulesError(error)
    if process.code == limited_process.DISK_FULL:
        raise disk_space.error()
    if process.limit:  # even if it finished, since that depends on the timing of our polls
        return _not_run(process.limit, assignment)
    with suppress(*_UNREADABLE):
        checked = _read(results, assignment)
        if problem := gradescope_json.read_notes(results)[:_LONGEST_TEXT]:
            work.notes.append(problem)
            work.ini = ""
        return checked
    if process.code == console.BAD_INPUT and process.last_line.startswith("error: "):
        return _not_run(process.last_line.removeprefix("error: ").rstrip(".") + ".", assignment)
    ended = f"The model ended the program before the checks were done (exit code {process.code})."
    return _not_run(f"{ended} {process.last_line}".strip(), assignment)


def _as_argument(name: str) -> str:
    """Return a file name in a form that cannot be mistaken for an option or a home folder."""
    return f"./{name}" if name.startswith(("-", "~")) else name


def _read(results: Path, assignment: Assignment) -> _Checked:
    found = gradescope_json.read(results)
    findings = [found[name] for name in checker.names(assignment)]
    parts = assignment.scaled(gradescope_json.read_parts(results))
    return (
        [replace(each, text=each.text[:_LONGEST_TEXT]) for each in findings],
        [replace(each, text=each.text[:_LONGEST_TEXT]) for each in parts],
    )


def _not_run(problem: str, assignment: Assignment) -> _Checked:
    first, *rest = checker.not_loaded(problem, assignment)
    rest = [replace(each, text=gradescope_json.NOT_TRIED_PREFIX + each.text) for each in rest]
    return [first, *rest], checker.parts(None, [first, *rest], assignment)


def _is_worth_running(findings: list[Finding]) -> bool:
    """Can the model run a sample outbreak? Not if it failed to load or had an endless loop."""
    looped = any(finding.cause == Cause.TOO_SLOW for finding in findings)
    return not looped and any(finding.verdict == HOLDS for finding in findings)


def _outbreak(work: Work, ini: Path, folder: Path, cancel: threading.Event) -> Outbreak | None:
    target = folder.parent / "outbreak.json"
    words = [_as_argument(work.ini or str(ini)), _as_argument(work.model), str(target)]
    limited_process.run_script(Path(sample_outbreak.__file__), words, folder, cancel)
    with suppress(*_UNREADABLE):
        return Outbreak(**json.loads(target.read_bytes()))
    return None


def _without_paths(text: str, folder: Path) -> str:
    """Remove the teacher's folder paths from a text, because they can hold the teacher's name."""
    for prefix in (folder, folder.parent / "teacher", folder.parent, ROOT, Path.home()):
        if prefix != prefix.parent:
            for form in (str(prefix), repr(str(prefix))[1:-1]):
                text = re.sub(rf"{re.escape(form)}(?:{re.escape(os.sep)}+|\b)", "", text)
    return text
