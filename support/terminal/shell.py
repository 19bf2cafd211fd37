"""Write a command so that it works when it is pasted into the shell that started us."""

import os
import re
import shlex
import shutil
import sys
from contextlib import suppress
from pathlib import Path

POSIX, CMD, POWERSHELL = "posix", "cmd", "powershell"


def shell_in_use() -> str:
    """Return POSIX, CMD or POWERSHELL. On Windows, Git Bash sets MSYSTEM and cmd sets PROMPT."""
    if sys.platform != "win32" or "MSYSTEM" in os.environ:
        return POSIX
    return CMD if "PROMPT" in os.environ else POWERSHELL


def quoted(word: str) -> str:
    """Quote one argument if needed. Double quotes are preferred, since every shell reads them."""
    shell = shell_in_use()
    if shell == POSIX:
        if re.fullmatch(r"[\w.,:=/%+@-]+", word):
            return word
        return shlex.quote(word) if re.search(r'[$`\\!"]', word) else f'"{word}"'
    if re.fullmatch(r"[\w.:=/\\%+-]+", word):  # PowerShell reads a comma as part of a list
        return word
    if shell == POWERSHELL and re.search(r'[$`"]', word):
        return "'" + word.replace("'", "''") + "'"
    # Windows reads a backslash as an escape only where it comes before a quote.
    escaped = re.sub(r'(\\*)"', r'\1\1\\"', word)
    return '"' + re.sub(r"(\\+)$", r"\1\1", escaped) + '"'


def from_here(path: Path) -> Path:
    """The path from the current folder, if the file is inside that folder."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def program(path: Path) -> str:
    """The start of a command that runs the program at this path."""
    text = str(from_here(path))
    if text == path.name:  # a shell would look for it on the PATH
        text = os.path.join(os.curdir, text)
    if shell_in_use() != POSIX and quoted(text) != text:
        with suppress(ValueError):  # it is on another drive
            text = os.path.relpath(path)  # this often leaves out the folder with the space
    if shell_in_use() == POWERSHELL and quoted(text) != text:
        return f"& {quoted(text)}"  # without the &, PowerShell would take it for a string
    return quoted(text)


def python() -> str:
    """The shortest command that starts this Python, with the packages that it has now."""
    ours = Path(sys.executable)
    for name in ("python", "python3"):
        found = shutil.which(name)
        # A virtual environment's Python is a link to another, so the folder must match too.
        if found and is_same_file(found, ours) and is_same_file(Path(found).parent, ours.parent):
            return name
    return program(ours)


def is_same_file(first: str | Path, second: str | Path) -> bool:
    """Do both paths exist, and lead to one file or folder?"""
    try:
        return os.path.samefile(first, second)
    except OSError:
        return False
