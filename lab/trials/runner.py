"""Run trials: send them to a pool in batches, and put their results in the journal."""

import pickle
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any

from lab.trials import pools
from lab.trials.experiment import Arm, Experiment, trial_seed
from lab.trials.journal import Journal
from lab.trials.progress import Progress
from lab.trials.trial_warnings import Notices
from lab.trials.worker import BATCH_SECONDS, Batch, BatchResults, Failure
from support.configuration.ini import Entry
from support.errors import InputError
from support.seeds import MAX_TRIALS
from worlds.study import Trial

CURVES_KEPT = 200  # trials in each arm; more would not change a chart, and would fill the disk
ATTEMPTS = 4  # a trial is given up when its worker has died this many times


class TrialFailed(Exception):
    """A trial of this arm raised an error."""

    def __init__(self, arm: Arm, failure: Failure) -> None:
        super().__init__(failure.message)
        self.arm = arm
        self.failure = failure


class Runner:
    """Runs trials. A trial's result depends only on its arm and its number, not on its worker.

    With `quiet`, workers print no notes while a trial is going on.
    """

    def __init__(
        self,
        experiment: Experiment,
        journal: Journal,
        seed: int,
        quiet: bool = False,
        notices: Notices | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.quiet = quiet
        self.progress = progress or Progress()
        self.notices = notices or Notices()
        self.options = experiment.options
        self.keeps_curves = bool(self.options.out)  # for charts over time
        self.journal = journal
        self.seed = seed
        self.used: set[Entry] = set()
        self.ran = 0
        self.reused = 0  # trials that the journal already had
        self._recipes = [pickle.dumps(side) for side in experiment.sides]
        self._wants_rows = False
        self._pool: pools.Pool | None = None
        self._seconds_each = BATCH_SECONDS
        self._losses: Counter[tuple[str, int]] = Counter()

    def trials(self, arm: Arm, numbers: range) -> Iterator[Trial]:
        return self.journal.trials(arm.key, numbers)

    def close(self) -> None:
        """End the progress display and stop the workers."""
        self.progress.close()
        if self._pool:
            self._pool.close()
            self._pool = None

    def run(self, arms: Iterable[Arm], numbers: range) -> None:
        """Run these trials of each arm, unless the journal has them. The arms take turns."""
        wanted = {}
        for key, arm in {arm.key: arm for arm in arms}.items():
            missing = self.journal.missing(key, numbers)
            if self.options.csv and numbers.start <= MAX_TRIALS:  # not those of a plan's search
                missing = self.journal.missing_rows(key, numbers)
                self._wants_rows = True
            wanted[arm] = missing
            self.reused += len(numbers) - len(missing)
            self.progress.advance(len(numbers) - len(missing))
        self.run_these(wanted)

    def run_these(self, wanted: Mapping[Arm, Sequence[int]]) -> None:
        """Run the trials with these numbers, whether or not the journal has them."""
        waiting = deque((arm, deque(numbers)) for arm, numbers in wanted.items() if numbers)
        running: dict[Future[Any], tuple[Arm, Batch]] = {}
        while waiting or running:
            if self._pool is None:
                self._pool = pools.open_pool(self.options, self.progress)
            pool = self._pool
            while waiting and len(running) < pool.size:
                arm, left = waiting.popleft()
                batch = self._batch(arm, left, workers=pool.size // (len(waiting) + 1))
                running[pool.submit(batch)] = arm, batch
                if left:
                    waiting.append((arm, left))
            # With a timeout, or Windows would not deliver Ctrl-C.
            done = wait(running, 0.5, FIRST_COMPLETED).done
            if not done:
                pool.check()
            for future in done:
                arm, batch = running.pop(future)
                try:
                    results = pool.results(future)
                except pools.WorkerLost:
                    self._count_loss(arm, batch)
                    results = BatchResults()
                self._receive(arm, results)
                if unfinished := list(batch.seeds)[len(results.trials) :]:
                    waiting.appendleft((arm, deque(unfinished)))

    def _batch(self, arm: Arm, left: deque[int], workers: int) -> Batch:
        """Take a batch of trials from `left`: one at first, later as many as fill BATCH_SECONDS."""
        fit_in_time = int(BATCH_SECONDS / self._seconds_each)
        fair_share = len(left) // max(workers, 1)
        numbers = [left.popleft() for _ in range(max(min(fit_in_time, fair_share), 1))]
        seeds = {number: trial_seed(self.seed, number) for number in numbers}
        wants_curves = self.keeps_curves and min(seeds) <= CURVES_KEPT
        columns = arm.study.curve_columns() if wants_curves else []
        wants_rows = self._wants_rows and min(seeds) <= MAX_TRIALS
        may_print = not self.quiet and not self.options.scheduler  # nobody sees a cluster print
        return Batch(
            self._recipes[arm.side],
            arm.overrides,
            seeds,
            columns,
            CURVES_KEPT,
            self.options.verbose,
            may_print=may_print,
            with_rows=frozenset(seeds) if wants_rows else frozenset(),
        )

    def _store(self, arm: Arm, results: BatchResults) -> None:
        self.journal.add(arm.key, results)

    def _receive(self, arm: Arm, results: BatchResults) -> None:
        self._store(arm, results)
        self.notices.add_results(arm.side, results)
        self.used |= results.used
        self.ran += len(results.trials)
        self.progress.advance(len(results.trials))
        if results.failure:
            raise TrialFailed(arm, results.failure)
        if results.seconds:
            self._seconds_each = results.seconds / len(results.trials)

    def _count_loss(self, arm: Arm, batch: Batch) -> None:
        number, seed = next(iter(batch.seeds.items()))
        self._losses[arm.key, number] += 1
        if self._losses[arm.key, number] == ATTEMPTS:
            raise InputError(
                f"workers died {ATTEMPTS} times at or near trial {number} (seed {seed}); "
                "they may be short of memory, so try fewer --jobs or fewer people"
            )
