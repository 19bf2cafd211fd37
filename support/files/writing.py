"""Output files that appear whole or not at all."""

import csv
import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from support.errors import InputError

Row = Iterable[object]


def check_paths(outputs: dict[str, Path], inputs: Iterable[Path]) -> None:
    """Before the run, make sure that each option's file can be written and harms nothing."""
    taken = {path.resolve(): "an input of this run" for path in inputs}
    for option, path in outputs.items():
        with _reporting(path):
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


@contextmanager
def whole_file(path: Path, binary: bool = False) -> Iterator[IO[Any]]:
    """A draft beside `path`, which takes its place only if the block ends well."""
    draft = path if _is_stream(path) else _draft_name(path)
    try:
        with _reporting(path):
            text: dict[str, Any] = {} if binary else {"encoding": "utf-8", "newline": ""}
            with draft.open("wb" if binary else "w", **text) as file:
                yield file
            if draft != path:
                os.replace(draft, path.resolve())
    finally:
        if draft != path:
            with suppress(OSError):
                draft.unlink()


def write_text(path: Path, text: str) -> None:
    with whole_file(path) as file:
        file.write(text)


def row_writer(file: IO[str]) -> Callable[[Iterable[Row]], None]:
    """A function that adds rows to a CSV file."""
    writer = csv.writer(file, lineterminator="\n")
    return lambda rows: writer.writerows(map(_as_cell, row) for row in rows)


def write_csv(path: Path, rows: Iterable[Row]) -> None:
    with whole_file(path) as file:
        row_writer(file)(rows)


def _as_cell(value: object) -> object:
    """Keep a spreadsheet from running a user's text as a formula."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        if not re.fullmatch(r"[+-][\d.]+([eE][+-]?\d+)?%?", value):
            return "'" + value
    return value


def _is_stream(path: Path) -> bool:
    """A device or pipe, such as /dev/stdout, is written to and never replaced."""
    return (path.exists() and not path.is_file()) or path.as_posix() == "/dev/stdout"


def _draft_name(path: Path) -> Path:
    return path.resolve().with_name(f".{path.name[:100]}.{os.urandom(4).hex()}.part")


@contextmanager
def _reporting(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror or error}") from None
