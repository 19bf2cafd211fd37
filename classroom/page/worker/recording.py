"""Record one person's day line by line, so that the page can step through it both ways.

The run is played again from its seed, and only that day is traced. So the run on the screen is not
touched. No code of the model's is called to describe a value, so the replay is not changed either.
"""

import enum
import sys
import traceback
from collections.abc import Callable
from contextlib import closing, redirect_stdout
from itertools import islice
from types import FrameType
from typing import Any, NamedTuple

from classroom.harness.crash_guard import NullOutput
from classroom.harness.verdicts import TimeLimitReached
from classroom.page.worker.loops import LoopLimiter
from classroom.page.worker.workspace import Place, Workspace
from support.errors import InputError
from support.students.mistakes import is_person
from worlds.display import Cell
from worlds.recipe import Recipe

MOST_MOMENTS = 2000
_MOST_IN_ONE_CALL = 150  # lines; a loop over everyone would fill the recording
_MOST_ITEMS = 8  # of a list
_DAY_SECONDS = 3  # a longer day is stopped; each 10,000 people add a second
_BRACKETS: dict[type, str] = {list: "[]", tuple: "()", set: "{}", dict: "{}"}
_PHASES = ("step", "tick")


class Call(NamedTuple):
    """One function that is running, and the line that it has reached."""

    function: str
    place: Place
    owner: str  # whose method it is


class Moment(NamedTuple):
    """The call stack and the variables just before a line runs, or as a function ends."""

    calls: list[Call]  # the outermost first
    event: str  # what has just happened, if it is more than reaching a line
    variables: list[tuple[str, str]]
    attributes: list[tuple[str, str]]  # of `self`
    other: Cell | None  # the other person in this part of the day


class Recording(NamedTuple):
    cell: Cell
    title: str
    moments: list[Moment]
    note: str


def record(recipe: Recipe, seed: int, cell: Cell, day: int, workspace: Workspace) -> Recording:
    """Record each line that this cell's person runs in their step and tick on that day."""
    if recipe.name != "grid":
        raise InputError(f"the {recipe.name} world has no model of people to step through")
    limiter = LoopLimiter(str(workspace.folder))
    with redirect_stdout(NullOutput()), closing(limiter):  # type: ignore[type-var]
        world: Any = recipe.start(seed)

        def step() -> None:
            with limiter.time_limit(_DAY_SECONDS + world.nrows * world.ncols // 10_000):
                world.step()

        if not (0 <= cell[0] < world.nrows and 0 <= cell[1] < world.ncols):
            raise InputError(
                f"rows go from 0 to {world.nrows - 1}, and columns to {world.ncols - 1}"
            )
        while world.now < day - 1 and not recipe.is_over(world):
            try:
                step()
            except TimeLimitReached:
                raise InputError("an earlier day does not end; step through that one") from None
        if day < 1 or recipe.is_over(world):
            raise InputError(
                f"this run has no day {day}; its days begin at 1, and it may have ended"
            )
        person = world.population.cells[cell[0]][cell[1]]
        if person is None:
            raise InputError(f"nobody lives in row {cell[0]}, column {cell[1]} on day {day}")
        title = f"{describe(person)}, on day {day}"
        tracer = _Tracer(person, workspace.name_of)
        note = tracer.trace(step)
    if not tracer.moments and tracer.failed_cell not in (None, cell):
        other = record(recipe, seed, tracer.failed_cell or cell, day, workspace)
        return other._replace(note=f"The model stopped before it got to {cell}. {other.note}")
    return Recording(cell, title, tracer.moments, note)


class _Tracer:
    """Keeps a Moment for each line that runs inside one person's step and tick."""

    def __init__(self, person: object, name_of: Callable[[str], str | None]) -> None:
        self.moments: list[Moment] = []
        self.failed_cell: Cell | None = None  # of the person whose turn ended in an error
        self._person, self._name_of = person, name_of
        self._frames: list[FrameType] = []  # the model's frames, from step or tick inwards
        self._lines: list[int] = []  # how many lines each frame has run
        self._is_failing = False

    def trace(self, step: Callable[[], None]) -> str:
        """Call `step` under the trace. Gives a note if the recording is not the whole day."""
        outer = sys.gettrace()
        sys.settrace(self._on_call)
        try:
            step()
        except _TooLong:
            return f"Only the first {MOST_MOMENTS:,} lines were kept."
        except (Exception, TimeLimitReached) as error:
            selves = (_self_of(frame) for frame, _ in traceback.walk_tb(error.__traceback__))
            self.failed_cell = _cell_of(next(filter(is_person, selves), None))
            whose = "This person's day" if self._is_failing else "Someone else's turn"
            if isinstance(error, TimeLimitReached):
                where = f", at {self.failed_cell}," if self.failed_cell else ""
                return f"{whose}{where} has a loop that was still running after {error}."
            return f"{whose} ends in an error: {type(error).__name__}."
        finally:
            sys.settrace(outer)
        return "" if self.moments else "This person's step and tick were not called that day."

    def _on_call(self, frame: FrameType, event: str, _: Any) -> Any:
        code = frame.f_code
        if not self._frames:
            if code.co_name not in _PHASES or _self_of(frame) is not self._person:
                return None
        if code.co_name.startswith("<") or not self._name_of(code.co_filename):
            return None  # such as a generator expression, or the inside of the random module
        self._frames.append(frame)
        self._lines.append(0)
        return self._on_line

    def _on_line(self, frame: FrameType, event: str, value: Any) -> Any:
        if event == "line":
            self._is_failing = False
            self._lines[-1] += 1
            if self._lines[-1] < _MOST_IN_ONE_CALL:
                self._keep("")
            elif self._lines[-1] == _MOST_IN_ONE_CALL:
                self._keep("This function runs many more lines, which are skipped.")
            elif self._lines[-1] > 1_000_000:
                raise _TooLong
        elif event == "exception" and not self._is_failing:
            self._is_failing = True
            self._keep(f"This line raised {value[0].__name__}.")
        elif event == "return":
            if not self._is_failing:
                result = "has finished" if value is None else f"returns {describe(value)}"
                self._keep(f"{frame.f_code.co_name} {result}.")
            self._frames.pop()
            self._lines.pop()
        return self._on_line

    def _keep(self, event: str) -> None:
        if len(self.moments) == MOST_MOMENTS:
            raise _TooLong
        frame = self._frames[-1]
        variables = [(name, describe(value)) for name, value in frame.f_locals.items()]
        attributes = [(name, describe(value)) for name, value in _shown_attributes(frame)]
        calls = [self._call(each) for each in self._frames]
        self.moments.append(Moment(calls, event, variables, attributes, self._other_person()))

    def _call(self, frame: FrameType) -> Call:
        place = Place(self._name_of(frame.f_code.co_filename) or "", frame.f_lineno)
        owner = _self_of(frame)
        return Call(frame.f_code.co_qualname, place, describe(owner) if is_person(owner) else "")

    def _other_person(self) -> Cell | None:
        for frame in reversed(self._frames):
            for value in frame.f_locals.values():
                if value is not self._person and is_person(value):
                    return _cell_of(value)
        return None


class _TooLong(BaseException):
    """The recording is full, so the rest of the day is not needed."""


def _self_of(frame: FrameType) -> object:
    """The first argument of a function, whatever the model calls it."""
    code = frame.f_code
    return frame.f_locals.get(code.co_varnames[0]) if code.co_argcount else None


def _attributes(thing: object) -> dict[str, Any]:
    return getattr(thing, "__dict__", {})


def _shown_attributes(frame: FrameType) -> list[tuple[str, Any]]:
    """The attributes of `self`. Those that the running function names come first."""
    hidden = ("_listeners", "_addresses", "_counted", "cells")
    shown = [item for item in _attributes(_self_of(frame)).items() if item[0] not in hidden]
    return sorted(shown, key=lambda item: item[0] not in frame.f_code.co_names)


def _cell_of(person: object) -> Cell | None:
    row, col = (_attributes(person).get(name) for name in ("row", "col"))
    return (row, col) if isinstance(row, int) and isinstance(col, int) else None


def describe(value: Any, depth: int = 0) -> str:
    """A short text for a value. It never calls a __repr__ of the model's."""
    if isinstance(value, enum.Enum):
        return f"{type(value).__name__}.{value._name_}"
    if type(value) is float:
        return f"{value:.6g}" if value % 1 else repr(value)
    if type(value) is int and value.bit_length() > 200:
        return "<a very large int>"
    if type(value) in (int, bool, str, range, type(None)):
        text = repr(value)
        return text if len(text) <= 80 else text[:79] + "\u2026"
    if is_person(value):
        kind = _attributes(value).get("kind")
        name = kind[:40] if type(kind) is str else type(value).__name__
        return f"{name} at {_cell_of(value)}" if _cell_of(value) else name
    brackets = _BRACKETS.get(type(value))
    if not brackets or depth > 1:
        return f"<{type(value).__name__}>"
    parts = [describe(item, depth + 1) for item in islice(value, _MOST_ITEMS)]
    if type(value) is dict:
        parts = [f"{key}: {describe(item, depth + 1)}" for key, item in zip(parts, value.values())]
    if len(value) > _MOST_ITEMS:
        parts.append(f"and {len(value) - _MOST_ITEMS:,} more")
    return brackets[0] + ", ".join(parts) + brackets[1]
