"""A progress bar on standard error, drawn by tqdm."""

import sys
import time
from typing import Any

from tqdm import tqdm

from lab.trials.progress import Progress

_SECONDS_BETWEEN_LINES = 10  # for output that cannot redraw a line, such as a log file


class ProgressBar(Progress):
    """Shows one bar for each task, and removes it when the task ends."""

    def __init__(self, unit: str = "runs") -> None:
        self._unit = unit
        self._bar: Any = None

    def start(self, task: str, total: int | None) -> None:
        self.close()
        if "idlelib.run" in sys.modules:
            self._bar = _ProgressLines(task, total, self._unit)
            return
        seconds = 0.2 if sys.stderr.isatty() else _SECONDS_BETWEEN_LINES
        unit = f" {self._unit}"
        self._bar = tqdm(
            desc=task, total=total, unit=unit, mininterval=seconds, leave=False, smoothing=0
        )

    def advance(self, trials: int) -> None:
        if self._bar is not None:
            self._bar.update(trials)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None

    def note(self, message: str) -> None:
        tqdm.write(message, file=sys.stderr)  # above the bar, and not through it


class _ProgressLines:
    """Prints a plain line now and then. IDLE cannot redraw a line, and shows a bar as boxes."""

    def __init__(self, task: str, total: int | None, unit: str) -> None:
        self._task = task
        self._ending = unit if total is None else f"of {total:,} {unit}"
        self._done = 0
        self._print()

    def update(self, count: int) -> None:
        self._done += count
        if time.monotonic() - self._printed_at >= _SECONDS_BETWEEN_LINES:
            self._print()

    def close(self) -> None:
        """Do nothing, since printed lines cannot be removed."""

    def _print(self) -> None:
        print(f"{self._task}: {self._done:,} {self._ending}", file=sys.stderr)
        self._printed_at = time.monotonic()
