"""The --out folder of --mark: name its files, and check that they can be written."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from support.errors import InputError
from support.files import locking, writing

GRADEBOOK, UPLOAD = "gradebook.csv", "upload.csv"
RECORD = "marking.json"  # the marks that --mark gave, for detecting a teacher's edits
_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)  # Windows keeps these names


@dataclass(frozen=True)
class MarkingFolder:
    """The paths of the files that --mark writes."""

    table: Path
    page: Path
    feedback: list[Path]  # in the order of the students
    gradebook: Path | None = None

    def leftovers(self) -> list[Path]:
        """Return the feedback files in the folder that belong to no student of this marking."""
        return sorted(set(self.feedback[0].parent.glob("*.txt")) - set(self.feedback))


def holds_results(folder: Path) -> bool:
    """Did --mark write this folder?"""
    return all(os.path.exists(folder / name) for name in ("marks.csv", "marks.html", "feedback"))


@contextmanager
def locked(out: Path) -> Iterator[None]:
    """Make the folder, and refuse any other marking there until the block ends."""
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"--out {out}: cannot make the folder: {error.strerror}") from None
    with locking.locked_folder(out, "marking"):
        yield


def prepare(
    out: Path,
    students: Iterable[str],
    inputs: list[Path],
    overwrite: bool,
    with_gradebook: bool = False,
) -> MarkingFolder:
    """Before the marking starts, make sure that every file can be written."""
    feedback = [out / "feedback" / f"{name}.txt" for name in _file_names(students)]
    gradebook = out / GRADEBOOK if with_gradebook else None
    folder = MarkingFolder(out / "marks.csv", out / "marks.html", feedback, gradebook)
    paths = [folder.table, folder.page, *feedback, out / RECORD]
    paths += [gradebook, out / UPLOAD] if gradebook else []
    try:
        for path in paths:
            if path.exists() and not overwrite:
                raise InputError(
                    f"{path} exists already; add --overwrite to replace it, or choose another --out"
                )
        feedback[0].parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"--out {out}: cannot make the folder: {error.strerror}") from None
    for path in paths:
        writing.check_paths({"--out": path}, inputs)
    return folder


def _file_names(students: Iterable[str]) -> list[str]:
    """Return a unique file name for each student, valid even on a system that ignores case."""
    taken: dict[str, str] = {}
    for student in students:
        name = stem = re.sub(r"[^\w-]+", "_", student).strip("_-")[:50] or "student"
        number = 1
        while name.casefold() in taken or _DEVICE.fullmatch(name):
            number += 1
            name = f"{stem}_{number}"
        taken[name.casefold()] = name
    return list(taken.values())
