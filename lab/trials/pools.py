"""Where batches run: in this process, on this machine's cores, or on a Dask cluster."""

import logging
import os
import pickle
import shutil
import signal
from concurrent.futures import BrokenExecutor, CancelledError, Future
from importlib.util import find_spec
from typing import Any

from joblib import cpu_count
from joblib.externals.loky import ProcessPoolExecutor, process_executor

from lab.trials.dask_subprocess import run_in_subprocess
from lab.trials.options import ExperimentOptions
from lab.trials.parent_process import exit_with_parent
from lab.trials.progress import Progress
from lab.trials.worker import Batch, BatchResults, run_batch
from support.errors import InputError


class WorkerLost(Exception):
    """Raised when a worker died before it finished a batch. The batch may be sent again."""


class Pool:
    """Runs each batch at once, in this process, where a debugger can see it."""

    size = 1  # how many batches may be submitted and unfinished at one time

    def submit(self, batch: Batch) -> Future[Any]:
        future: Future[BatchResults] = Future()
        future.set_result(run_batch(batch))
        return future

    def results(self, future: Future[Any]) -> BatchResults:
        return future.result()

    def check(self) -> None:
        """Raise InputError if the submitted batches can no longer finish."""

    def close(self) -> None:
        """Stop whatever is still running."""


class Processes(Pool):
    """joblib's process pool, which spawns its workers and notices when one is killed."""

    def __init__(self, jobs: int, progress: Progress | None = None) -> None:
        self.jobs = jobs
        self.size = 2 * jobs
        self._progress = progress or Progress()
        self._sent: list[Future[Any]] = []
        self._may_be_busy = False
        if os.name == "posix" and not shutil.which("pgrep") and not find_spec("psutil"):
            process_executor.kill_process_tree = _kill  # joblib's version needs pgrep or psutil
        self._executor = self._start()

    def _start(self) -> Any:
        threads = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
        return ProcessPoolExecutor(
            self.jobs, initializer=exit_with_parent, initargs=(os.getpid(),), env=threads
        )

    def submit(self, batch: Batch) -> Future[Any]:
        self._sent = [future for future in self._sent if not future.done()]
        self._may_be_busy = True  # Ctrl-C may come before the batch is in the list
        try:
            future = self._executor.submit(run_batch, batch)
        except BrokenExecutor:
            self._progress.note("note: a worker was killed; its trials are being run again")
            self.close()
            self._executor = self._start()
            future = self._executor.submit(run_batch, batch)
        self._sent.append(future)
        self._may_be_busy = False
        return future

    def results(self, future: Future[Any]) -> BatchResults:
        try:
            return future.result()
        except BrokenExecutor:
            raise WorkerLost from None

    def close(self) -> None:
        busy = self._may_be_busy or not all(future.done() for future in self._sent)
        self._executor.shutdown(wait=True, kill_workers=busy)


def _kill(worker: Any) -> None:
    if worker.is_alive():
        os.kill(worker.pid, signal.SIGKILL)
    worker.join()


class Cluster(Pool):
    """An existing Dask cluster. Dask itself moves a dead worker's batches to another."""

    def __init__(self, address: str, progress: Progress | None = None) -> None:
        import distributed

        # Dask logs many pages when a scheduler is lost. We report that in one line.
        for name in ("distributed", "distributed.client", "tornado.application"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        self.address = address
        try:
            self._client = distributed.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"--scheduler {address}: no Dask scheduler answers there ({error})"
            ) from None
        self._executor = self._client.get_executor(pure=False)
        workers = len(self._client.nthreads())
        self.size = 2 * max(workers, 2)
        if not workers:
            (progress or Progress()).note(f"note: {address} has no workers yet; waiting for one")

    def submit(self, batch: Batch) -> Future[Any]:
        # A local function is pickled with its code, so the scheduler needs no copy of this project.
        def trials(pickled: bytes) -> bytes:
            work, argument = pickle.loads(pickled)
            return pickle.dumps(work(argument))

        self.check()
        return self._executor.submit(trials, pickle.dumps((run_in_subprocess, batch)))

    def check(self) -> None:
        # Dask never finishes a batch whose results were on their way when the scheduler went.
        if self._client.status != "running":
            raise self._lost()

    def results(self, future: Future[Any]) -> BatchResults:
        import distributed

        try:
            results = pickle.loads(future.result())
        except distributed.KilledWorker:
            raise WorkerLost from None
        except ImportError as error:
            raise InputError(
                f"--scheduler {self.address}: a worker cannot run trials ({error}); "
                "install this project, with its [cluster] extra, on every worker"
            ) from None
        except (CancelledError, OSError):
            raise self._lost() from None
        if results is None:
            raise WorkerLost
        return results

    def _lost(self) -> InputError:
        return InputError(f"--scheduler {self.address}: the connection to the scheduler was lost")

    def close(self) -> None:
        self._client.close()


def open_pool(options: ExperimentOptions, progress: Progress | None = None) -> Pool:
    """The pool that the options ask for. Its notes are given through `progress`."""
    if options.scheduler:
        return Cluster(options.scheduler, progress)
    jobs = options.jobs or cpu_count()
    return Processes(jobs, progress) if jobs > 1 else Pool()
