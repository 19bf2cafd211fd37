"""Run the numbered runs of a fit on the lab's pools. Each run has settings of its own."""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import replace

from lab.trials.experiment import Arm
from lab.trials.runner import Runner, TrialFailed
from lab.trials.worker import Batch
from support.configuration.settings import Override
from worlds.recipe import Recipe
from worlds.study import Trial

Task = Callable[[Recipe, int, int], Trial]


class FitRunner(Runner):
    _task: Task
    _settings: Mapping[int, tuple[Override, ...]]

    def results(
        self,
        arm: Arm,
        settings: Mapping[int, tuple[Override, ...]],
        task: Task,
        again: bool = False,
    ) -> list[Trial]:
        """The runs of these numbers, which follow one another. Stored ones are not run again."""
        self._task, self._settings, self.keeps_curves = task, settings, False
        numbers = range(min(settings), max(settings) + 1)
        try:
            if again:
                self.run_these({arm: numbers})
            else:
                self.run([arm], numbers)
        except TrialFailed as stop:  # so that the command which replays it has its settings
            own = Arm(arm.base, policy=settings[stop.failure.number])
            raise TrialFailed(own, stop.failure) from None
        return list(self.trials(arm, numbers))

    def _batch(self, arm: Arm, left: deque[int], workers: int) -> Batch:
        batch = super()._batch(arm, left, workers)
        own = {number: self._settings[number] for number in batch.seeds}
        return replace(batch, own_overrides=own, task=self._task)
