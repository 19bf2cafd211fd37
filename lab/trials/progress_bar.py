"""A progress bar on standard error, drawn by tqdm."""

import sys
from typing import Any

from tqdm import tqdm

from lab.trials.progress import Progress


class ProgressBar(Progress):
    """Shows one bar for each task, and removes it when the task ends."""

    def __init__(self) -> None:
        self._bar: Any = None

    def start(self, task: str, total: int | None) -> None:
        self.close()
        seconds = 0.2 if sys.stderr.isatty() else 10  # a log file keeps every update
        self._bar = tqdm(
            desc=task, total=total, unit=" runs", mininterval=seconds, leave=False, smoothing=0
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
