"""Make a worker process exit when its parent does, even if the parent is killed."""

import os
import signal
import sys
import threading
import time


def exit_with_parent(parent: int) -> None:
    """Make this worker exit when the process with the id `parent` does. Call it first."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
    threading.Thread(target=_end_after, args=(parent,), daemon=True).start()


def _end_after(parent: int) -> None:
    if sys.platform == "win32":  # on Windows, getppid() does not change when the parent exits
        import _winapi

        handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
        _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
    else:
        while os.getppid() == parent:
            time.sleep(0.2)
    os._exit(1)
