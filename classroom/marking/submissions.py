"""Sort a class's files by student, from the names that Canvas, Moodle and teachers use."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from classroom.marking import unpacking
from support import installation
from support.errors import InputError

# The limits for the zip of a whole class.
_MOST_MEGABYTES = 1000
_MOST_FILES = 100_000
_CANVAS = re.compile(
    r"(?:(?P<name>.+?)_)??(?P<late>LATE_)?(?P<id>\d+)_"
    r"(?:(?P<upload>\d+)_(?P<file>.+)|(?P<page>(?:text|link)\.html))",
    re.IGNORECASE,
)
_MOODLE = re.compile(r"(?P<name>.+)_(?P<id>\d+)_assignsubmission_[a-z]+_?(?P<file>.*)")
_RESUBMITTED = re.compile(r"(.+?)(?:-(\d{1,2}))?(\.\w+)")


@dataclass(frozen=True)
class Upload:
    """A file or a folder, with the name that the student gave it."""

    path: Path
    name: str
    order: tuple[int, int] = (0, 0)  # higher is later
    is_late: bool = False


@dataclass
class Submission:
    """All that one student handed in."""

    student: str
    uploads: list[Upload] = field(default_factory=list)

    def latest(self) -> list[Upload]:
        """The last upload of each name, the earliest first."""
        in_order = sorted(self.uploads, key=lambda upload: upload.order)
        last = {upload.name.lower() or upload.path: upload for upload in in_order}
        return [upload for upload in in_order if upload in last.values()]


def find(source: Path, scratch: Path, out: Path) -> tuple[list[Submission], list[str]]:
    """Each student's submission in order of name, and notes on what was left out."""
    entries, notes = _top_level(source, scratch, out)
    found: dict[tuple[str, str], Submission] = {}
    for entry in entries:
        if owner := _owner(entry):
            name, number, upload = owner
            key = ("", number) if number else (name, "")
            found.setdefault(key, Submission(_readable(name))).uploads.append(upload)
        else:
            notes.append(f"{_readable(entry.name)} was left out. It is not a student's model.")
    for key, submission in list(found.items()):
        if not key[1] and all(each.name.lower().endswith(".ini") for each in submission.uploads):
            notes.append(f"{submission.student}.ini was left out. No model has that name.")
            del found[key]
    if not found:
        raise InputError(f"--mark {source}: there is no student's work in it")
    times = Counter(submission.student for submission in found.values())
    for (_, number), submission in found.items():
        if times[submission.student] > 1 and number:
            submission.student += f" ({number})"
    return sorted(found.values(), key=lambda each: each.student.casefold()), notes


def _top_level(source: Path, scratch: Path, out: Path) -> tuple[list[Path], list[str]]:
    """The students' files and folders, inside any zips and folders that only wrap them."""
    notes: list[str] = []
    allowance = unpacking.Allowance(_MOST_MEGABYTES, _MOST_FILES)
    for depth in range(10):
        if source.is_file():
            folder = scratch / str(depth) / source.stem
            notes += unpacking.unzip(source, folder, allowance)
            source = folder
        entries = _entries(source, out)
        if any(entry.name == "model.py" for entry in entries) and _is_one_student(entries):
            return [source.resolve()], notes
        if len(entries) != 1 or not _is_wrapper(entries[0]):
            break
        source = entries[0]
    notes += [f"{_readable(e.name)} was left out. It is a link." for e in entries if e.is_symlink()]
    return [entry for entry in entries if not entry.is_symlink()], notes


def _entries(folder: Path, out: Path) -> list[Path]:
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder}: cannot read it: {error.strerror}") from None
    return [e for e in entries if not unpacking.is_clutter(e.name) and e.resolve() != out.resolve()]


def _is_one_student(entries: list[Path]) -> bool:
    """Are these one student's files? A teacher may also keep a model.py beside a class's."""
    others = [e for e in entries if e.stem not in installation.MODULES and e.suffix != ".ini"]
    is_work = (e.is_dir() or unpacking.is_zip(e) or _has_owner_in_name(e) for e in others)
    return not any(is_work) and sum(e.suffix == ".py" for e in others) < 2


def _has_owner_in_name(entry: Path) -> bool:
    return bool(
        _MOODLE.fullmatch(entry.name) or (entry.is_file() and _CANVAS.fullmatch(entry.name))
    )


def _is_wrapper(entry: Path) -> bool:
    holds_files = entry.is_dir() or unpacking.is_zip(entry)
    return holds_files and not entry.is_symlink() and not _has_owner_in_name(entry)


def _owner(entry: Path) -> tuple[str, str, Upload] | None:
    """The student's name, their number if the file's name gives one, and what this is."""
    if moodle := _MOODLE.fullmatch(entry.name):
        return moodle["name"], moodle["id"], Upload(entry, moodle["file"])
    if entry.is_dir():
        return entry.name, "", Upload(entry, "")
    if canvas := _CANVAS.fullmatch(entry.name):
        name = canvas["file"] or canvas["page"]
        version = 0
        if parts := _RESUBMITTED.fullmatch(name):
            name = parts[1] + parts[3]
            version = int(parts[2] or 0)
        upload = Upload(entry, name, (int(canvas["upload"] or 0), version), bool(canvas["late"]))
        return canvas["name"] or canvas["id"], canvas["id"], upload
    if entry.suffix.lower() in (".py", ".ini", ".zip") and entry.stem not in installation.MODULES:
        student = re.sub(r"(?<=.)[_ -](model|contagion)$", "", entry.stem)
        return student, "", Upload(entry, entry.name)
    return None


def _readable(name: str) -> str:
    """A file's name as text. Any bytes in it that are not text become question marks."""
    return unicodedata.normalize("NFC", name.encode(errors="replace").decode())
