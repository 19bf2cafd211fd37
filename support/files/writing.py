"""Write output files through a temporary file, so that none is left half written."""

import codecs
import errno
import itertools
import os
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from support.errors import InputError

Row = Iterable[object]

_ON_WINDOWS = sys.platform == "win32"
_PAUSES = (0.05, 0.1, 0.25, 0.6)  # seconds; a virus scanner holds a file only briefly
_LOCKED = "it is locked, or open in another program such as Excel"


def check_paths(outputs: dict[str, Path], inputs: Iterable[Path]) -> None:
    """Before the run, make sure that each option's file can be written and harms nothing."""
    taken = {path.resolve(): "an input of this run" for path in inputs}
    for option, path in outputs.items():
        with _as_input_error(path):
            for other, role in taken.items():
                both_exist = path.exists() and other.exists()
                if path.resolve() == other or (both_exist and path.samefile(other)):
                    raise InputError(f"{option} {path}: that file is {role}; choose another name")
            taken[path.resolve()] = f"also the output of {option}"
            if path.is_dir():
                raise InputError(f"{option} {path}: that is a folder; give a file name")
            if not path.parent.is_dir():
                raise InputError(f"{option} {path}: there is no folder {path.parent}")
            if not _is_stream(path):
                probe = _draft_name(path)
                probe.touch()
                probe.unlink()
        check_not_locked(option, path)


def check_not_locked(option: str, path: Path) -> None:
    """Raise InputError if another program has the file open, so that it cannot be replaced."""
    with _as_input_error(path):
        if path.is_file() and not _is_stream(path) and os.access(path, os.R_OK | os.W_OK):
            if not _retry_while_locked(lambda: path.open("r+b").close()):
                raise InputError(f"{option} {path}: {_LOCKED}; close it and try again")


def is_closed_pipe(error: BaseException) -> bool:
    """Does this error mean that our output pipe was closed? Windows reports that as EINVAL."""
    if _ON_WINDOWS and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None and not (sys.stdout.isatty() and sys.stderr.isatty())
    return isinstance(error, BrokenPipeError)


def is_full_disk(error: BaseException | None) -> bool:
    """Did a full disk cause this error, or one that led to it?"""
    while error:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
            return True
        error = error.__context__
    return False


@contextmanager
def whole_file(path: Path, binary: bool = False) -> Iterator[IO[Any]]:
    """Open a temporary file, which takes the place of `path` only if the block has no error."""
    with _drafting(path) as output, _open(output.draft, binary) as file:
        yield file


@contextmanager
def csv_file(path: Path) -> Iterator[IO[str]]:
    """Like whole_file, for a CSV file that Excel reads rightly even if it has accents."""
    with _drafting(path) as output:
        with _open(output.draft) as file:
            yield file
        if output.draft != path and not _is_ascii(output.draft):
            _add_byte_order_mark(output.draft)


def write_text(path: Path, text: str) -> Path:
    """Write the text, and return where it went: to another file if `path` is locked."""
    with _drafting(path) as output, _open(output.draft) as file:
        file.write(text)
    return output.path


def row_writer(file: IO[str]) -> Callable[[Iterable[Row]], None]:
    """A function that adds rows to a CSV file."""
    import csv  # here, like shutil, so that a run which writes nothing starts sooner

    writer = csv.writer(file, lineterminator="\n")
    return lambda rows: writer.writerows(map(_as_cell, row) for row in rows)


def write_csv(path: Path, rows: Iterable[Row]) -> None:
    with csv_file(path) as file:
        row_writer(file)(rows)


@dataclass
class _Output:
    draft: Path
    path: Path


@contextmanager
def _drafting(path: Path) -> Iterator[_Output]:
    output = _Output(path if _is_stream(path) else _draft_name(path), path)
    try:
        with _as_input_error(path):
            yield output
            if output.draft != path:
                output.path = _put_in_place(output.draft, path)
    finally:
        if output.draft != path:
            with suppress(OSError):
                output.draft.unlink()


def _open(path: Path, binary: bool = False) -> IO[Any]:
    return path.open("wb") if binary else path.open("w", encoding="utf-8", newline="")


def _put_in_place(draft: Path, path: Path) -> Path:
    """Rename the draft to `path`, or to an unused name if `path` stays locked."""
    if _retry_while_locked(lambda: os.replace(draft, path.resolve())):
        return path
    import shutil

    names = (path.with_stem(f"{path.stem}-new{n if n > 1 else ''}") for n in itertools.count(1))
    spare = next(name for name in names if not os.path.lexists(name))
    shutil.move(draft, spare)
    print(
        f"warning: {path} was not replaced: {_LOCKED}. "
        f"The new results are in {spare}. Close {path.name} before the next run.",
        file=sys.stderr,
    )
    return spare


def _retry_while_locked(action: Callable[[], object]) -> bool:
    """Try the action for about a second. Return False if the file was locked all that time."""
    for pause in (*_PAUSES, 0):
        with suppress(PermissionError):
            action()
            return True
        time.sleep(pause)
    return False


def _is_ascii(path: Path) -> bool:
    with path.open("rb") as file:
        return all(block.isascii() for block in iter(lambda: file.read(1 << 20), b""))


def _add_byte_order_mark(path: Path) -> None:
    """Put a byte order mark first, without which Excel does not read the file as UTF-8."""
    import shutil

    with whole_file(path, binary=True) as marked, path.open("rb") as plain:
        marked.write(codecs.BOM_UTF8)
        shutil.copyfileobj(plain, marked)


def _as_cell(value: object) -> object:
    """Keep a spreadsheet from running a user's text as a formula."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        if not re.fullmatch(r"[+-][\d.]+([eE][+-]?\d+)?%?", value):
            return "'" + value
    return value


def _is_stream(path: Path) -> bool:
    """Is this a device or a pipe, such as /dev/stdout? Those are written to, not replaced."""
    return (path.exists() and not path.is_file()) or path.as_posix() == "/dev/stdout"


def _draft_name(path: Path) -> Path:
    return path.resolve().with_name(f".{path.name[:100]}.{os.urandom(4).hex()}.part")


@contextmanager
def _as_input_error(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if is_closed_pipe(error):
            raise
        raise InputError(f"{path}: cannot write it: {error.strerror or error}") from None
