"""Command lines: helpers for parsing one with argparse, and for printing one.

as_command is for the terminal: it starts with whatever starts this Python and this program from
the current folder. as_shared_command is for pictures, reports and saved files, which go to other
computers.
"""

import argparse
import os
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn, TypeVar

from support import installation
from support.configuration.forms import Form
from support.errors import InputError
from support.terminal import shell

T = TypeVar("T")


class Parser(argparse.ArgumentParser):
    """An argparse parser that reports a mistake in one line, as the rest of the program does."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see --help")


def reader(form: Form[T], option: str) -> Callable[[str], T]:
    """An argparse type that reads a value as the INI reader would."""
    return lambda text: form.read(text, option)


def as_command(words: list[str]) -> str:
    """Our command with these arguments, to paste into the terminal that started this run."""
    return f"{program_here()} {_joined(words)}".strip()


def as_shared_command(words: list[str]) -> str:
    """Our command with these arguments, for a file that may be read on another computer."""
    return f"{shared_program()} {_joined(words)}".strip()


def program_here() -> str:
    """The start of our command, for this computer and the current folder."""
    if installation.is_a_checkout():
        script = shell.from_here(installation.ROOT / "contagion.py")
        return f"{shell.python()} {shell.quoted(str(script))}"
    name = "contagion.exe" if sys.platform == "win32" else "contagion"
    started = Path(sys.argv[0]).absolute()  # pip may have put it in a folder of the user's
    folders = [started.parent] if started.stem == "contagion" else []
    for folder in [*folders, Path(sys.executable).parent]:
        if (folder / name).is_file():
            is_on_path = shell.is_same_file(shutil.which("contagion") or "", folder / name)
            return "contagion" if is_on_path else shell.program(folder / name)
    return f"{shell.python()} -m contagion"


def shared_program() -> str:
    """The start of our command, with no folder that is only on this computer."""
    if not installation.is_a_checkout():
        return "contagion"
    uses_the_readmes_venv = Path(sys.executable).is_relative_to(installation.ROOT / ".venv")
    if uses_the_readmes_venv and Path.cwd() == installation.ROOT:
        return program_here()
    return "python contagion.py"


def _joined(words: list[str]) -> str:
    return " ".join(shell.quoted(_shortest_name(word)) for word in words)


def _shortest_name(word: str) -> str:
    """An argument without the folders that are not needed to find its file."""
    if not Path(word).is_absolute():
        return word
    path = shell.from_here(Path(word))
    if path.parent == installation.ROOT / "examples":  # these are found from any folder
        shipped = path.relative_to(installation.ROOT)
        if not shipped.exists():
            return shipped.as_posix()
    if str(path).startswith(("-", "~")):  # it would be read as an option, or as a home folder
        return os.path.join(os.curdir, path)
    return str(path)
