"""Run a fit's numbered runs on the worker pools. Each run has settings of its own."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from lab.trials.experiment import Arm
from lab.trials.runner import Runner, TrialFailed
from lab.trials.worker import Batch, BatchResults
from support.configuration.settings import Override
from worlds.recipe import Recipe
from worlds.study import Trial

Task = Callable[[Recipe, int, int], Trial]
RunSettings = Mapping[int, tuple[Override, ...]]  # by the number of the run


class FitRunner(Runner):
    _task: Task
    _settings: RunSettings
    _unstored: dict[int, Trial] | None = None  # collects the runs that `run_again` makes

    def results(self, arm: Arm, settings: RunSettings, task: Task) -> list[Trial]:
        """Return the runs with the consecutive numbers in `settings`. Stored runs are reused."""
        numbers = range(min(settings), max(settings) + 1)
        with self._running(arm, settings, task):
            self.run([arm], numbers)
        return list(self.trials(arm, numbers))

    def run_again(self, arm: Arm, settings: RunSettings, task: Task) -> list[Trial]:
        """Make these runs from their seeds, and leave the journal as it is."""
        self._unstored = {}
        try:
            with self._running(arm, settings, task):
                self.run_these({arm: list(settings)})
            return [self._unstored[number] for number in settings]
        finally:
            self._unstored = None

    @contextmanager
    def _running(self, arm: Arm, settings: RunSettings, task: Task) -> Iterator[None]:
        self._task, self._settings, self.keeps_curves = task, settings, False
        try:
            yield
        except TrialFailed as stop:  # so that the command which replays it has its settings
            own = Arm(arm.base, policy=settings[stop.failure.number])
            raise TrialFailed(own, stop.failure) from None

    def _batch(self, arm: Arm, left: deque[int], workers: int) -> Batch:
        batch = super()._batch(arm, left, workers)
        own = {number: self._settings[number] for number in batch.seeds}
        return replace(batch, own_overrides=own, task=self._task)

    def _store(self, arm: Arm, results: BatchResults) -> None:
        if self._unstored is None:
            super()._store(arm, results)
        else:
            self._unstored |= {trial.number: trial for trial in results.trials}
