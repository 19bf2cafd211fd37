"""Notice a loop that does not end, in a Python that has no threads and no signals.

sys.monitoring calls us each time that a loop of the user's goes round. That happens outside any
`try` in the loop's body, so even a bare `except:` cannot catch what we raise there. It needs
Python 3.12, and the page has a later one. In an older Python nothing is noticed.
"""

import dis
import os
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import CodeType
from typing import Any

from classroom.harness.verdicts import TimeLimitReached
from classroom.page.worker.workspace import Place, Workspace

_monitoring: Any = getattr(sys, "monitoring", None)
_REPORTER, _LIMITER = 3, 4  # tool numbers that Python does not keep for debuggers and profilers
_REPORT_SECONDS = 0.15


@dataclass
class _Loop:
    place: Place
    nesting: tuple[int, int]  # the call depth and the loop's offset; smaller for an outer loop
    last_turn: float  # the time at which it last went round


class SlowLoopReporter:
    """Reports the loop that a slow call is in, so that the page can point to its line.

    A loop that contains an endless loop stops repeating, and loops inside it go on. So the endless
    loop is the outermost of those that have repeated lately. The `for` loops that came with the
    page are not watched, so our own model runs at full speed.
    """

    def __init__(self, workspace: Workspace, report: Callable[[dict[str, Any]], None]) -> None:
        self._workspace, self._report = workspace, report
        self._folder = str(workspace.folder)
        self._loops: dict[tuple[int, int], _Loop] = {}  # by the id of the code, and the offset
        self._start = self._next_report = 0.0

    @contextmanager
    def reporting(self) -> Iterator[None]:
        self._loops.clear()
        self._start = time.monotonic()
        self._next_report = self._start + _REPORT_SECONDS
        if _monitoring and _monitoring.get_tool(_REPORTER) is None:
            _start(_REPORTER, self._on_jump)
        yield

    def _on_jump(self, code: CodeType, source: int, target: int) -> object:
        if target > source or not code.co_filename.startswith(self._folder):
            return _monitoring.DISABLE
        now = time.monotonic()
        if loop := self._loops.get((id(code), target)):
            loop.last_turn = now
        else:
            line = next(line for start, end, line in code.co_lines() if start <= target < end)
            place = Place(os.path.basename(code.co_filename), line or 1)
            is_for_loop = dis.opname[code.co_code[target]] == "FOR_ITER"
            if is_for_loop and not self._workspace.is_users_line(place):
                return _monitoring.DISABLE
            calls = sum(1 for _ in traceback.walk_stack(sys._getframe()))
            self._loops[id(code), target] = _Loop(place, (calls, target), now)
        if now > self._next_report:
            self._next_report = now + _REPORT_SECONDS
            halfway = (self._start + now) / 2
            turning = [each for each in self._loops.values() if each.last_turn >= halfway]
            self._report(min(turning, key=lambda each: each.nesting).place._asdict())
        return None


class LoopLimiter:
    """Stops a loop in the files of `folder` once a time limit has passed."""

    def __init__(self, folder: str) -> None:
        self._folder = os.path.realpath(folder)
        self._limits: list[tuple[float, float]] = []  # of each open block: its end, and its length
        self._jumps = 0

    @contextmanager
    def time_limit(self, seconds: float) -> Iterator[None]:
        """Raise TimeLimitReached inside the block, if it runs too long."""
        if _monitoring and not self._limits:
            _start(_LIMITER, self._on_jump)
        self._limits.append((time.monotonic() + seconds, seconds))
        try:
            yield
        finally:
            self._limits.pop()

    def close(self) -> None:
        """Stop watching loops, so that they run at full speed again."""
        if _monitoring and _monitoring.get_tool(_LIMITER):
            _monitoring.set_events(_LIMITER, 0)

    def _on_jump(self, code: CodeType, source: int, target: int) -> object:
        if target > source or not code.co_filename.startswith(self._folder):
            return _monitoring.DISABLE
        self._jumps += 1
        if self._jumps % 64 == 0 and self._limits:  # reading the clock takes time
            end, seconds = min(self._limits)
            if time.monotonic() > end:
                self._jumps -= 1  # so that a loop round this one is stopped as well
                raise TimeLimitReached(f"{seconds} seconds")
        return None


def _start(tool: int, on_jump: Callable[[CodeType, int, int], object]) -> None:
    if _monitoring.get_tool(tool) is None:
        _monitoring.use_tool_id(tool, "contagion")
    _monitoring.register_callback(tool, _monitoring.events.JUMP, on_jump)
    _monitoring.set_events(tool, _monitoring.events.JUMP)
