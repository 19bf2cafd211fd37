"""Unpack a zip or copy a folder, within size limits, and write nothing outside the target."""

import itertools
import lzma
import os
import re
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from classroom.marking import download_names, zip_names
from support.errors import InputError, listed, quoted
from support.files.decoding import MEGABYTE
from support.files.writing import is_full_disk

STUDENT_MEGABYTES = 50
STUDENT_FILES = 2000
OTHER_ARCHIVES = {".7z", ".rar", ".tar", ".gz", ".tgz"}
_CLUTTER = {"__macosx", "__pycache__", "venv", "site-packages", "thumbs.db", "desktop.ini"}
_NEEDED = {".py", ".ini", ".zip", ".txt", ".csv", ".json"}  # of other files, we keep only the name
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError)


@dataclass
class Allowance:
    """How much may be unpacked, and how much has been."""

    megabytes: int
    files: int
    _bytes_used: int = 0
    _files_used: int = 0

    def spend(self, size: int, source: str) -> None:
        """Count one file of this size, or raise InputError if that would pass a limit."""
        if self._bytes_used + size > self.megabytes * MEGABYTE:
            raise InputError(f"{source} is over the limit of {self.megabytes:,} MB, when unpacked")
        if self._files_used >= self.files:
            raise InputError(f"{source} is over the limit of {self.files:,} files")
        self._bytes_used += size
        self._files_used += 1


@dataclass(frozen=True)
class _Member:
    """A file or a folder in a zip. A folder's last part is empty."""

    info: zipfile.ZipInfo
    parts: list[str]

    @property
    def size(self) -> int:
        """The size when unpacked, in bytes. zipfile never gives more than file_size says."""
        return self.info.file_size if _is_needed(Path(*self.parts)) else 0

    @property
    def leads_out(self) -> bool:
        return not self.parts or not self.parts[0] or ".." in self.parts


def is_clutter(name: str) -> bool:
    """Was this file or folder made by a tool, and not by a student?"""
    if name.startswith("."):  # but a group can be named ".NET"
        return name.startswith("._") or not download_names.has_owner(name)
    return name.lower() in _CLUTTER


def is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and path.is_file()


def files_in(folder: Path) -> Iterator[Path]:
    """Yield a folder's files, except tool-made files and links.

    A link could lead to someone else's files.
    """
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not is_clutter(name))
        for path in (Path(parent, name) for name in sorted(names) if not is_clutter(name)):
            if path.is_file() and not path.is_symlink():
                yield path


def copy(file: Path, target: Path, allowance: Allowance) -> None:
    """Copy a file within the allowance. One of a type that no model needs is left empty."""
    size = file.stat().st_size if _is_needed(target) else 0
    allowance.spend(size, "What was handed in")
    _write(lambda: file.open("rb"), target)


def too_much(names: Sequence[str]) -> str:
    """Return the note that lists a student's files that were left out for being over the limit."""
    return (
        f"Left out: {listed(names)}. The limit for one student is {STUDENT_MEGABYTES} MB "
        f"and {STUDENT_FILES:,} files."
    )


def unzip(
    file: Path, folder: Path, allowance: Allowance, too_large: dict[Path, str] | None = None
) -> list[str]:
    """Unpack the zip. Gives a note for each file that was left out.

    Give `too_large` for the zip of a class. Then what is over one student's limits is left out,
    and a note on it is put there, under the path of that student's file or folder.
    """
    advice = "unpack it with another program, and mark the files that were in it"
    try:
        with zipfile.ZipFile(file) as archive:
            members, notes = _members(archive, file.name)
            left_out: dict[tuple[str, ...], list[str]] = {}
            if too_large is not None:
                members, left_out = _within_student_limits(members)
                too_large |= {folder.joinpath(*k): too_much(v) for k, v in left_out.items()}
            for member in members:
                allowance.spend(member.size, file.name)
            folder.mkdir(parents=True, exist_ok=True)
            notes += filter(None, [_extract(archive, member, folder) for member in members])
            for path in (folder.joinpath(*parts) for parts in left_out):
                if not path.exists():  # an empty file keeps the student in the class
                    path.parent.mkdir(parents=True, exist_ok=True)
                    path.touch()
    except RuntimeError:
        raise InputError(
            f"{file.name} has a password, or is a sort of zip that Python cannot unpack; {advice}"
        ) from None
    except _DAMAGE as error:
        if is_full_disk(error):
            raise
        raise InputError(
            f"{file.name} is not a zip file, or it is damaged; try to {advice}"
        ) from None
    return notes


def _members(archive: zipfile.ZipFile, zip_name: str) -> tuple[list[_Member], list[str]]:
    """Return the zip's members that should be unpacked, and notes on problems with their names."""
    names, guessed = zip_names.decode(archive.infolist())
    members, notes = [], []
    if guessed:
        notes.append(
            f"{zip_name} does not say how its names are encoded. They were read as {guessed}. "
            "If a name looks wrong, unpack the zip with another program."
        )
    for info, name in zip(archive.infolist(), names):
        member = _Member(info, _parts(name))
        if any(is_clutter(part) for part in member.parts if part != ".."):
            continue
        if member.leads_out:
            notes.append(f"{quoted(name)} was left out, because its path leads out of the zip.")
        else:
            members.append(member)
    return members, notes


def _parts(name: str) -> list[str]:
    if os.name == "nt":
        name = re.sub(r'[<>:"|?*]', "_", name)
    return [part for part in re.split(r"[/\\]", name) if part != "."]


def _within_student_limits(
    members: list[_Member],
) -> tuple[list[_Member], dict[tuple[str, ...], list[str]]]:
    """Return the members within each student's limits, and the names of the rest by student.

    The students are at the first level that has more than one name.
    """
    files = [member for member in members if member.parts[-1]]
    if len(files) < 2:  # perhaps the class's own zip, inside another
        return members, {}
    depth = download_names.shared_length([member.parts[:-1] for member in files]) + 1
    allowances: dict[tuple[str, ...], Allowance] = {}
    left_out: dict[tuple[str, ...], list[str]] = {}
    kept = [member for member in members if not member.parts[-1] and len(member.parts) <= depth + 1]
    for member in sorted(files, key=lambda each: (len(each.parts), each.size)):
        owner = tuple(member.parts[:depth])
        allowance = allowances.setdefault(owner, Allowance(STUDENT_MEGABYTES, STUDENT_FILES))
        try:
            allowance.spend(member.size, "")
        except InputError:
            if owner not in left_out and len(member.parts) > depth:
                kept.append(_Member(zipfile.ZipInfo(), [*owner, ""]))  # the student's folder
            left_out.setdefault(owner, []).append(member.parts[-1])
        else:
            kept.append(member)
    return kept, left_out


def _extract(archive: zipfile.ZipFile, member: _Member, folder: Path) -> str:
    """Unpack one member. Gives a note if that fails."""
    path = folder.joinpath(*member.parts)
    try:
        if member.parts[-1]:
            _write(partial(archive.open, member.info), _unused(path))
        else:
            path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        if is_full_disk(error):
            raise
        return f"{quoted('/'.join(member.parts))} could not be unpacked: {error.strerror or error}."
    return ""


def _unused(path: Path) -> Path:
    """Return the path, with a number added if it exists. A zip can hold one name twice."""
    numbered = (path.with_name(f"{path.stem} ({n}){path.suffix}") for n in itertools.count(1))
    return next(each for each in itertools.chain([path], numbered) if not each.exists())


def _is_needed(path: Path) -> bool:
    return path.suffix.lower() in _NEEDED


def _write(source: Callable[[], IO[bytes]], target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with target.open("wb") as writer:
        if _is_needed(target):
            with source() as reader:
                shutil.copyfileobj(reader, writer)
