"""Pass what a model prints to the page, up to a limit, and refuse input()."""

import builtins
import io
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import NoReturn

from support.errors import InputError

MOST_LINES = 1000  # of one run
MOST_CHARACTERS = 100_000
CUT_SHORT = "\n(The model printed too much, so the rest of this run's printing is left out.)\n"


class Output(io.TextIOBase):
    """A text stream that calls `send` with each finished line."""

    def __init__(self, send: Callable[[str], None]) -> None:
        self._send = send
        self.start_again()

    def start_again(self) -> None:
        """Begin to count towards the limits again, for a new run."""
        self._waiting = ""
        self._lines = self._characters = 0
        self._is_full = False

    def write(self, text: str) -> int:
        if self._is_full:
            return len(text)
        kept = text[: MOST_CHARACTERS - self._characters]
        self._waiting += kept
        self._characters += len(kept)
        self._lines += kept.count("\n")
        if self._lines >= MOST_LINES or self._characters >= MOST_CHARACTERS:
            self._is_full = True
            self._waiting += CUT_SHORT
        if self._waiting.endswith("\n"):
            self.flush()
        return len(text)

    def flush(self) -> None:
        if self._waiting:
            self._send(self._waiting)
            self._waiting = ""

    @contextmanager
    def capturing(self) -> Iterator[None]:
        """Inside this block, send all printing to this stream, and refuse input()."""
        real = builtins.input, sys.stdin
        builtins.input, sys.stdin = _refuse_input, io.StringIO()
        try:
            with redirect_stdout(self), redirect_stderr(self):  # type: ignore[type-var]
                yield
        finally:
            builtins.input, sys.stdin = real
            self.flush()


class _NoInput(InputError, EOFError):
    """The model called input(). It is an EOFError, so --check treats it as on the desktop."""


def _refuse_input(prompt: object = "") -> NoReturn:
    raise _NoInput("input() cannot ask anyone here. Put the value in the settings, or in the code")
