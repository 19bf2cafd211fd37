"""One student's mark: run --check on their work, in a scratch folder."""

import json
import os
import re
import shutil
import tempfile
import threading
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from classroom import checker, gradescope_json
from classroom.harness.verdicts import FAILS, HOLDS, NOT_TRIED, Finding
from classroom.marking import file_selection, limited_process, sample_outbreak
from classroom.marking.file_selection import Work
from classroom.marking.sample_outbreak import Outbreak
from classroom.marking.submissions import Submission
from support.installation import ROOT
from support.terminal import console

_LONGEST_TEXT = 4000  # characters, in one finding
_UNREADABLE = (OSError, ValueError, LookupError, TypeError)


@dataclass(frozen=True)
class StudentMark:
    """One student's result: the files that were used, and the finding for each rule."""

    student: str
    is_late: bool
    work: Work
    findings: list[Finding]
    outbreak: Outbreak | None = None

    @property
    def points(self) -> list[int]:
        return [int(finding.passed) for finding in self.findings]

    @property
    def score(self) -> int:
        return sum(self.points)

    def found(self, verdict: str) -> list[Finding]:
        return [finding for finding in self.findings if finding.verdict == verdict]

    def remarks_on_files(self) -> list[str]:
        """Which files were used, and anything odd about them."""
        work = self.work
        settings = f"the settings in {work.ini}" if work.ini else "the teacher's settings"
        remarks = []
        if work.model:
            remarks.append(f"Marked {work.origin}, with {settings}.")
        if work.extends_ours:
            remarks.append(
                "It has no class Population. What it does not write came from Contagion's model.py."
            )
        return remarks + work.notes


def mark(
    submission: Submission, ini: Path, cancel: threading.Event, with_outbreak: bool = True
) -> StudentMark:
    """Mark one student. `ini` has the settings for a student who handed in none.

    The model runs in a temporary folder, so no path that it can see holds a student's name.
    """
    with tempfile.TemporaryDirectory(prefix="contagion-", ignore_cleanup_errors=True) as name:
        scratch = Path(name).resolve()
        folder = scratch / "run" / "work"
        folder.mkdir(parents=True)
        work = file_selection.select_files(submission, scratch / "unpacked", folder)
        findings = _check(work, ini, folder, cancel) if work.model else _not_run(work.problem)
        outbreak = None
        if with_outbreak and _is_worth_running(findings):
            outbreak = _outbreak(work, ini, folder, cancel)
    findings = [replace(each, text=_without_paths(each.text, folder)) for each in findings]
    work.notes = [_without_paths(note, folder) for note in work.notes]
    is_late = any(upload.is_late for upload in submission.latest())
    return StudentMark(submission.student, is_late, work, findings, outbreak)


def _check(work: Work, ini: Path, folder: Path, cancel: threading.Event) -> list[Finding]:
    results = folder.parent / "results.json"
    if not work.ini:
        shutil.copyfile(ini, folder / ini.name)
    words = [_as_argument(work.ini or ini.name), "--model", _as_argument(work.model), "--check"]
    process = limited_process.run_script(
        ROOT / "contagion.py", [*words, "--json", str(results)], folder, cancel
    )
    if process.limit:  # even if it got to the end, which depends on when we last looked
        return _not_run(process.limit)
    with suppress(*_UNREADABLE):
        return _read(results)
    if process.code == console.BAD_INPUT and process.last_line.startswith("error: "):
        problem = process.last_line.removeprefix("error: ").rstrip(".") + "."
        if not work.ini:
            return _not_run(problem)
        work.notes.append(f"{work.ini} could not be used. {problem}")
        work.ini = ""
        return _check(work, ini, folder, cancel)
    ended = f"The model ended the program before the checks were done (exit code {process.code})."
    return _not_run(f"{ended} {process.last_line}".strip())


def _as_argument(name: str) -> str:
    """A file's name in a form that cannot be taken for an option or a home folder."""
    return f"./{name}" if name.startswith(("-", "~")) else name


def _read(results: Path) -> list[Finding]:
    found = gradescope_json.read(results)
    return [replace(found[name], text=found[name].text[:_LONGEST_TEXT]) for name in checker.names()]


def _not_run(problem: str) -> list[Finding]:
    first, *rest = checker.names()
    text = gradescope_json.NOT_TRIED_PREFIX + "First make the model load."
    return [Finding(first, "", FAILS, problem), *(Finding(n, "", NOT_TRIED, text) for n in rest)]


def _is_worth_running(findings: list[Finding]) -> bool:
    """Can the model give a picture? Not if it failed to load, or had an endless loop."""
    looped = any("was still running after" in finding.text for finding in findings)
    return not looped and any(finding.verdict == HOLDS for finding in findings)


def _outbreak(work: Work, ini: Path, folder: Path, cancel: threading.Event) -> Outbreak | None:
    target = folder.parent / "outbreak.json"
    words = [_as_argument(work.ini or ini.name), _as_argument(work.model), str(target)]
    limited_process.run_script(Path(sample_outbreak.__file__), words, folder, cancel)
    with suppress(*_UNREADABLE):
        return Outbreak(**json.loads(target.read_bytes()))
    return None


def _without_paths(text: str, folder: Path) -> str:
    """Take the folders of the teacher's computer out of a text. They can hold their name."""
    for prefix in (folder, folder.parent, ROOT, Path.home()):
        if prefix != prefix.parent:
            for form in (str(prefix), repr(str(prefix))[1:-1]):
                text = re.sub(rf"{re.escape(form)}(?:{re.escape(os.sep)}+|\b)", "", text)
    return text
