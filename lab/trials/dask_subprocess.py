"""On a Dask worker, pass each batch on to a process of its own.

Models draw from the random module, and so do the worker's other threads. Run beside them, a
trial would not get the numbers that its seed stands for. A worker may be a daemon, which
rules out multiprocessing, so this is a plain child process that ends when its pipe closes.
"""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress

from lab.trials.parent_process import exit_with_parent
from lab.trials.worker import Batch, BatchResults, run_batch
from support.installation import ROOT

_this_thread = threading.local()


def run_in_subprocess(batch: Batch) -> BatchResults | None:
    """Run a batch in this thread's child process. Gives None if the child died."""
    if not hasattr(_this_thread, "child"):
        start = f"import sys; sys.path.insert(0, {str(ROOT)!r}); import {__name__} as r; r.serve()"
        command = [sys.executable, "-c", start, str(os.getpid())]
        _this_thread.child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
    child = _this_thread.child
    try:
        pickle.dump(batch, child.stdin)
        child.stdin.flush()
        return pickle.load(child.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        child.kill()
        child.wait()
        del _this_thread.child
        return None


def serve() -> None:
    """Run in the child: read batches and write results. A model's prints go to standard error."""
    exit_with_parent(int(sys.argv.pop()) if sys.argv[1:] else os.getppid())
    with suppress(EOFError, OSError), os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)
        while True:
            pickle.dump(run_batch(pickle.load(sys.stdin.buffer)), answers)
            answers.flush()
