"""Sort a class's files by student. Nothing is merged or left out without a note."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from classroom.marking import download_names, hand_in, output_folder, unpacking
from classroom.marking.owner import Owner
from support import installation
from support.errors import InputError, listed

# The limits for the zip of a whole class.
_MOST_MEGABYTES = 1000
_MOST_FILES = 100_000
_WORK = {".py", ".ini", ".zip", *unpacking.OTHER_ARCHIVES}
_NUMBERED_COPY = re.compile(r"(?P<stem>.+?) ?\(\d+\)")  # as in Google Classroom's model(1).py
_NOBODY = "nobody"  # used as the site of a numbered copy, whose name identifies no student


@dataclass(frozen=True)
class Upload:
    """A file or a folder, with the name that the student gave it."""

    path: Path
    name: str
    order: tuple[int, int] = (0, 0)  # higher is later
    is_late: bool = False
    attempt: str = ""  # a time, in a form that sorts
    other_name: str = ""  # another name by which the student's code may open the file


@dataclass
class Submission:
    """All that one student handed in."""

    student: str  # a name that is unique in the class
    uploads: list[Upload] = field(default_factory=list)
    id: str = ""
    site: str = ""  # the site that gave the id, such as Canvas
    notes: list[str] = field(default_factory=list)  # on files that were left out of the download
    doubts: list[str] = field(default_factory=list)  # for the teacher only

    def latest(self) -> list[Upload]:
        """Return the newest upload of each file name in the last attempt, in order of upload."""
        attempt = max((upload.attempt for upload in self.uploads), default="")
        in_order = sorted(self.uploads, key=lambda upload: upload.order)
        in_order = [upload for upload in in_order if upload.attempt == attempt]
        last = {upload.name.lower() or upload.path: upload for upload in in_order}
        return [upload for upload in in_order if upload in last.values()]


def find(source: Path, scratch: Path, out: Path) -> tuple[list[Submission], list[str]]:
    """Return the submissions in order of student name, and notes on what was left out."""
    too_large: dict[Path, str] = {}
    entries, notes = _top_level(source, scratch, out, too_large)
    owners = download_names.owners(entries)
    owners |= _named_by_hand([entry for entry in entries if entry not in owners])
    found: dict[tuple[str, str], Submission] = {}
    for entry in entries:
        if owner := owners.get(entry):
            new = Submission(_readable(owner.name), id=_readable(owner.id), site=owner.site)
            _add(found.setdefault((owner.site, owner.key), new), entry, owner, too_large)
        else:
            notes.append(f"{_readable(entry.name)} was left out. It is not named for a student.")
    for key, submission in list(found.items()):
        if not submission.site and all(_is_ini(upload) for upload in submission.uploads):
            notes.append(f"{submission.student}.ini was left out. No model has that name.")
            del found[key]
    if not found:
        raise InputError(f"--mark {source}: there is no student's work in it")
    everyone = list(found.values())
    _make_names_differ(everyone)
    notes += too_large.values()
    if nameless := [each.student for each in everyone if each.site == _NOBODY]:
        notes.append(
            f"These names identify nobody: {listed(nameless)}. Google Classroom names files like "
            "this. Each file has a row of its own. To get names, rename each file for its student."
        )
    return sorted(everyone, key=lambda each: each.student.casefold()), notes


def _add(submission: Submission, entry: Path, owner: Owner, too_large: dict[Path, str]) -> None:
    upload = Upload(entry, owner.file, owner.order, owner.is_late, owner.attempt, owner.other_name)
    doubts = [owner.doubt]
    for other in submission.uploads:
        # A site numbers or dates a resubmission. Without that, these may be two people's files.
        is_same_version = (other.attempt, other.order[1]) == (upload.attempt, upload.order[1])
        if upload.name and other.name.lower() == upload.name.lower() and is_same_version:
            doubts.append(f"{other.path.name} and {entry.name} were taken as one student's.")
    submission.uploads.append(upload)
    submission.doubts += [
        doubt for doubt in map(_readable, doubts) if doubt and doubt not in submission.doubts
    ]
    for path in [path for path in too_large if path.is_relative_to(entry)]:
        submission.notes.append(too_large.pop(path))


def _is_ini(upload: Upload) -> bool:
    return upload.name.lower().endswith(".ini")


def _make_names_differ(everyone: list[Submission]) -> None:
    """Add the id to a name that two students have, or else a number."""
    times = Counter(submission.student for submission in everyone)
    taken = {name for name, count in times.items() if count == 1}
    for submission in everyone:
        if times[submission.student] > 1:
            name = first_choice = submission.student
            if submission.id:
                name = first_choice = f"{name} ({submission.id})"
            number = 1
            while name in taken:
                number += 1
                name = f"{first_choice} #{number}"
            taken.add(name)
            submission.student = name


def _top_level(
    source: Path, scratch: Path, out: Path, too_large: dict[Path, str]
) -> tuple[list[Path], list[str]]:
    """Return the students' files and folders, and notes. Open any zip or folder around them."""
    notes: list[str] = []
    allowance = unpacking.Allowance(_MOST_MEGABYTES, _MOST_FILES)
    for depth in range(10):
        if source.is_file():
            folder = scratch.resolve() / str(depth) / source.stem
            notes += unpacking.unzip(source, folder, allowance, too_large)
            source = folder
        entries = _entries(source, out)
        for entry in list(filter(output_folder.holds_results, entries)):
            notes.append(f"{_readable(entry.name)} was left out. It holds earlier marks.")
            entries.remove(entry)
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
    for entry in others:
        if entry.is_dir() or unpacking.is_zip(entry) or download_names.has_owner(entry.name):
            return False
        if entry.suffix == ".py" and _NUMBERED_COPY.fullmatch(entry.stem):
            return False
    return sum(entry.suffix == ".py" for entry in others) < 2


def _is_wrapper(entry: Path) -> bool:
    holds_files = entry.is_dir() or unpacking.is_zip(entry)
    has_owner = download_names.has_owner(entry.name, entry.is_dir())
    is_a_student = has_owner or download_names.holds_one_students_versions(entry)
    return holds_files and not entry.is_symlink() and not is_a_student


def _named_by_hand(entries: list[Path]) -> dict[Path, Owner]:
    """Return the owners of entries that no site named, such as jo/, jo.zip and jo_model.py."""
    owners = {entry: Owner("", entry.name, entry.name) for entry in entries if entry.is_dir()}
    for entry in filter(hand_in.is_one, entries):
        owners[entry] = Owner("", entry.name, hand_in.name_in(entry), file=entry.name)
    files = [e for e in entries if e not in owners and e.suffix.lower() in _WORK]
    copied = {_without_number(file) for file in files if _NUMBERED_COPY.fullmatch(file.stem)}
    for file in files:
        if _without_number(file) in copied:
            if file.suffix.lower() != ".ini":
                owners[file] = Owner(_NOBODY, file.name, file.name, file=file.name)
        elif file.stem not in installation.MODULES:
            student = re.sub(r"(?<=.)[_ -](model|contagion)$", "", file.stem)
            owners[file] = Owner("", student, student, file=file.name)
    return owners


def _without_number(file: Path) -> str:
    copy = _NUMBERED_COPY.fullmatch(file.stem)
    return f"{copy['stem'] if copy else file.stem}{file.suffix}".lower()


def _readable(name: str) -> str:
    """Return a file name that is safe to print. Invalid and control characters become "?"."""
    text = unicodedata.normalize("NFC", name.encode(errors="replace").decode())
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", "?", text)
