"""Take files out of a zip or a folder: only inside the target, and only up to a limit."""

import lzma
import os
import re
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from support.errors import InputError, quoted
from support.files.decoding import MEGABYTE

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
        """Count one file of this size, and raise InputError if that passes a limit."""
        self._bytes_used += size
        self._files_used += 1
        if self._bytes_used > self.megabytes * MEGABYTE:
            raise InputError(f"{source} is over the limit of {self.megabytes:,} MB, when unpacked")
        if self._files_used > self.files:
            raise InputError(f"{source} is over the limit of {self.files:,} files")


def is_clutter(name: str) -> bool:
    """Was this file or folder made by a tool, and not by a student?"""
    return name.startswith(".") or name.lower() in _CLUTTER


def is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and path.is_file()


def files_in(folder: Path) -> Iterator[Path]:
    """Every file but clutter and links, which could lead to someone else's files."""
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


def unzip(file: Path, folder: Path, allowance: Allowance) -> list[str]:
    """Unpack the zip. Gives a note for each file that was left out."""
    try:
        with zipfile.ZipFile(file) as archive:
            entries = [(entry, _parts(entry)) for entry in archive.infolist()]
            entries = [(e, parts) for e, parts in entries if not _is_inside_clutter(parts)]
            for entry, _ in entries:  # zipfile never gives more bytes than file_size says
                size = entry.file_size if _is_needed(Path(entry.filename)) else 0
                allowance.spend(size, file.name)
            folder.mkdir(parents=True, exist_ok=True)
            notes = [_extract(archive, entry, parts, folder) for entry, parts in entries]
    except RuntimeError:
        raise InputError(f"{file.name} has a password, or is an unusual sort of zip") from None
    except _DAMAGE:
        raise InputError(f"{file.name} is not a zip file, or it is damaged") from None
    return list(filter(None, notes))


def _parts(entry: zipfile.ZipInfo) -> list[str]:
    name = entry.filename
    if not entry.flag_bits & 0x800:  # macOS writes UTF-8 and does not say so
        try:
            name = name.encode("cp437").decode()
        except UnicodeError:
            name = entry.filename
    if os.name == "nt":
        name = re.sub(r'[<>:"|?*]', "_", name)
    return [part for part in re.split(r"[/\\]", name) if part != "."]


def _is_inside_clutter(parts: list[str]) -> bool:
    return any(is_clutter(part) for part in parts if part != "..")


def _extract(
    archive: zipfile.ZipFile, entry: zipfile.ZipInfo, parts: list[str], folder: Path
) -> str:
    if not parts or not parts[0] or ".." in parts:
        return f"{quoted(entry.filename)} was left out, because its path leads out of the zip."
    try:
        if parts[-1]:
            _write(partial(archive.open, entry), folder.joinpath(*parts))
        else:
            folder.joinpath(*parts).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        return f"{quoted(parts[-1])} could not be unpacked: {error.strerror or error}."
    return ""


def _is_needed(path: Path) -> bool:
    return path.suffix.lower() in _NEEDED


def _write(source: Callable[[], IO[bytes]], target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with target.open("wb") as writer:
        if _is_needed(target):
            with source() as reader:
                shutil.copyfileobj(reader, writer)
