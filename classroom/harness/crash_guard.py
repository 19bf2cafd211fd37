"""Run a student's code so that its errors, its printing and its endless loops harm nothing."""

import gc
import io
import logging
import re
import sys
import traceback
from collections.abc import Callable, Collection, Iterator
from contextlib import (
    AbstractContextManager,
    contextmanager,
    nullcontext,
    redirect_stderr,
    redirect_stdout,
)
from dataclasses import replace
from pathlib import Path

from classroom.harness.verdicts import (
    Cause,
    Crash,
    NotYet,
    Place,
    Problem,
    RulesError,
    TimeLimitReached,
)
from support.errors import BadValue, InputError
from support.files import writing
from support.students import mistakes

SECONDS = 8  # for one sample grid; a right model needs well under one
_LONGEST_LINE = 200  # characters, on average
_TAKE_AN_ADDRESS = ("call_on", "visit", "neighbors")  # an error in these is usually their caller's

# Takes a number of seconds, and gives a context manager that raises TimeLimitReached inside a
# block which runs too long. One such block can be opened inside another.
TimeLimit = Callable[[float], AbstractContextManager[object]]


class TooSlow(Crash):
    """The model was stopped, because it reached the time limit."""


class NullOutput(io.TextIOBase):
    """A text stream that discards what is written to it."""

    def write(self, text: str) -> int:
        return len(text)


class FirstLines(io.TextIOBase):
    """A text stream that keeps only the start of what is written to it."""

    def __init__(self, most_lines: int) -> None:
        self._most_lines = most_lines
        self._text = ""

    def write(self, text: str) -> int:
        if len(self._text) < self._most_lines * _LONGEST_LINE:
            self._text += text[: self._most_lines * _LONGEST_LINE]
        return len(text)

    def lines(self) -> list[str]:
        return self._text.splitlines()[: self._most_lines]


_printing: io.TextIOBase = NullOutput()  # where a model's printing goes, inside `guarded`


@contextmanager
def printing_to(stream: io.TextIOBase) -> Iterator[None]:
    """Inside this block, what a guarded model prints goes to the stream, and is not discarded."""
    global _printing
    before, _printing = _printing, stream
    try:
        yield
    finally:
        _printing = before


@contextmanager
def guarded(
    files: Collection[str], command: str, timed: bool = True, time_limit: TimeLimit | None = None
) -> Iterator[None]:
    """Turn whatever goes wrong in the block into a Crash. `files` are the student's."""
    limit = (time_limit or _default_time_limit)(SECONDS) if timed else nullcontext()
    try:
        with _silenced(), less_garbage_collection(), limit:
            yield
    except (Crash, NotYet, RulesError):
        raise
    except TimeLimitReached as error:
        seen = f"The model was still running after {error}."
        hint = "Is there a loop that never ends?"
        problem = Problem(seen, _where(error, files), hint, command, cause=Cause.TOO_SLOW)
        raise TooSlow(problem) from None
    except (Exception, SystemExit) as error:
        raise as_crash(error, files, command) from None


def _default_time_limit(seconds: float) -> AbstractContextManager[None]:
    from classroom.harness import timer_thread  # only now, because a browser has no threads

    return timer_thread.time_limit(seconds)


@contextmanager
def _silenced() -> Iterator[None]:
    """Discard all printing and logging, and give input() nothing to read."""
    logging_level = logging.root.manager.disable
    stdin = sys.stdin
    logging.disable()
    sys.stdin = io.StringIO()
    try:
        with redirect_stdout(_printing), redirect_stderr(NullOutput()):  # type: ignore[type-var]
            yield
    finally:
        sys.stdin = stdin
        logging.disable(logging_level)


@contextmanager
def less_garbage_collection() -> Iterator[None]:
    """Collect garbage less often in this block. A sample grid's large record holds no garbage."""
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def as_crash(error: BaseException, files: Collection[str], command: str) -> Crash | NotYet:
    """Describe the error and the student's line. An unwritten method gives a NotYet."""
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    building = (f.f_locals.get("self") for f in frames if f.f_code.co_name == "__init__")
    person = next((thing for thing in building if mistakes.is_person(thing)), None)
    if isinstance(error, NotImplementedError):
        code, owner = frames[-1].f_code, frames[-1].f_locals.get("self")
        name = code.co_qualname if owner is None else f"{type(owner).__name__}.{code.co_name}"
        if person is not None:  # a Crash in __init__ leaves only this kind off the grids
            unwritten = Problem(f"Write {name} first.", _where(error, files), cause=Cause.NOT_READY)
            return Crash(unwritten, person)
        return NotYet(f"Write {name} first.")
    if isinstance(error, SystemExit):
        seen = "The model ended the program, with exit() or quit()."
    elif isinstance(error, MemoryError):
        seen = "The model ran out of memory."
    elif isinstance(error, InputError):
        seen = str(error) if str(error).endswith((".", "?")) else f"{error}."
    else:
        name, message = type(error).__name__, str(error)[:300].rstrip(".")
        seen = f"The model crashed with {name}{': ' if message else ''}{message}."
    hint = mistakes.explain(error) or ""
    if isinstance(error, EOFError):
        hint = "A model must not call input()"
    if hint:
        hint = hint + "." if "_" in hint.split()[0] else f"{hint[0].upper()}{hint[1:]}."
    cause = Cause.DISK_FULL if writing.is_full_disk(error) else Cause.ERROR
    if isinstance(error, MemoryError):
        cause, hint = Cause.OUT_OF_MEMORY, "Does a list keep growing, in a loop that never ends?"
    key = error.key if isinstance(error, BadValue) else ""
    problem = Problem(seen, _where(error, files), hint, command, cause=cause, refused_key=key)
    return Crash(problem, person)


def _where(error: BaseException, files: Collection[str]) -> Place | str:
    """Return the student's last line in the error's traceback, and the line that led to it."""
    places = []
    for frame, line in traceback.walk_tb(error.__traceback__):
        code = frame.f_code
        if code.co_filename in files:
            name = re.sub(r"\.<locals>\.<\w+>", "", code.co_qualname)  # such as a comprehension
            places.append((code.co_name, Place(name, Path(code.co_filename).name, line)))
    if not places:
        return ""
    last = places[-1][1]
    visits = [place for name, place in places[:-1] if name == "social_behavior"]
    if visits and places[-1][0] in _TAKE_AN_ADDRESS:
        return replace(visits[-1], link="which led to the error in", other=last)
    if visits:
        return replace(last, link="reached from", other=visits[-1])
    return replace(last, link="called from", other=places[-2][1]) if places[1:] else last
