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

from classroom import checker
from classroom.harness.verdicts import FAILS, HOLDS, NOT_TRIED, REMARK, Finding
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
    student: str
    is_late: bool
    work: Work
    findings: list[Finding]
    outbreak: Outbreak | None = None

    @property
    def points(self) -> list[int]:
        return [int(finding.verdict in (HOLDS, REMARK)) for finding in self.findings]

    @property
    def score(self) -> int:
        return sum(self.points)

    def found(self, verdict: str) -> list[Finding]:
        return [finding for finding in self.findings if finding.verdict == verdict]

    def remarks_on_files(self) -> list[str]:
        """Which files were used, and anything odd about them."""
        work = self.work
        settings = f"the settings in {work.ini}" if work.ini else "the teacher's settings"
        used = [f"Marked {work.origin}, with {settings}."] * bool(work.model)
        ours = "It has no class Population. What it does not write came from Contagion's model.py."
        return [*used, *[ours] * work.extends_ours, *work.notes]


def mark(
    submission: Submission, ini: Path, cancel: threading.Event, with_outbreak: bool = True
) -> StudentMark:
    """`ini` is for a student who has none. No path that the model can see holds a name."""
    with tempfile.TemporaryDirectory(prefix="contagion-", ignore_cleanup_errors=True) as name:
        scratch = Path(name).resolve()
        desk = scratch / "run" / "work"
        desk.mkdir(parents=True)
        work = file_selection.lay_out(submission, scratch / "store", desk)
        findings = _check(work, ini, desk, cancel) if work.model else _not_run(work.problem)
        shown = with_outbreak and _is_worth_running(findings)
        picture = _outbreak(work, ini, desk, cancel) if shown else None
    findings = [replace(each, text=_without_paths(each.text, desk)) for each in findings]
    work.notes = [_without_paths(note, desk) for note in work.notes]
    is_late = any(upload.is_late for upload in submission.latest())
    return StudentMark(submission.student, is_late, work, findings, picture)


def _check(work: Work, ini: Path, desk: Path, cancel: threading.Event) -> list[Finding]:
    results = desk.parent / "results.json"
    if not work.ini:
        shutil.copyfile(ini, desk / ini.name)
    words = [_word(work.ini or ini.name), "--model", _word(work.model), "--check"]
    ending = limited_process.run(
        ROOT / "contagion.py", [*words, "--json", str(results)], desk, cancel
    )
    if ending.limit:  # even if it got to the end, which depends on when we last looked
        return _not_run(ending.limit)
    with suppress(*_UNREADABLE):
        return _read(results)
    if ending.code == console.BAD_INPUT and ending.last_line.startswith("error: "):
        problem = ending.last_line.removeprefix("error: ").rstrip(".") + "."
        if not work.ini:
            return _not_run(problem)
        work.notes.append(f"{work.ini} could not be used. {problem}")
        work.ini = ""
        return _check(work, ini, desk, cancel)
    ended = f"The model ended the program before the checks were done (exit code {ending.code})."
    return _not_run(f"{ended} {ending.last_line}".strip())


def _word(name: str) -> str:
    """A file's name, which must not be taken for an option or a home folder."""
    return f"./{name}" if name.startswith(("-", "~")) else name


def _read(results: Path) -> list[Finding]:
    tests = {test["name"]: test for test in json.loads(results.read_bytes())["tests"]}
    findings = []
    for name in checker.names():
        extra, text = tests[name]["extra_data"], str(tests[name]["output"])[:_LONGEST_TEXT]
        findings.append(Finding(name, str(extra["group"]), str(extra["verdict"]), text))
    return findings


def _not_run(problem: str) -> list[Finding]:
    first, *rest = checker.names()
    text = "This could not be tried. First make the model load."
    return [Finding(first, "", FAILS, problem), *(Finding(n, "", NOT_TRIED, text) for n in rest)]


def _is_worth_running(findings: list[Finding]) -> bool:
    """A model that did not load, or that looped, would only do so again."""
    looped = any("was still running after" in finding.text for finding in findings)
    return not looped and any(finding.verdict == HOLDS for finding in findings)


def _outbreak(work: Work, ini: Path, desk: Path, cancel: threading.Event) -> Outbreak | None:
    target = desk.parent / "outbreak.json"
    words = [_word(work.ini or ini.name), _word(work.model), str(target)]
    limited_process.run(Path(sample_outbreak.__file__), words, desk, cancel)
    with suppress(*_UNREADABLE):
        return Outbreak(**json.loads(target.read_bytes()))
    return None


def _without_paths(text: str, desk: Path) -> str:
    """Feedback shows no folder of the teacher's computer. Such a path can hold their name."""
    for folder in (desk, desk.parent, ROOT, Path.home()):
        if folder != folder.parent:
            for form in (str(folder), repr(str(folder))[1:-1]):
                text = re.sub(rf"{re.escape(form)}(?:{re.escape(os.sep)}+|\b)", "", text)
    return text
