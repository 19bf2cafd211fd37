"""Run a student's code in a process of its own, with limits. They stop accidents, not attacks."""

import os
import runpy
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from support.files.decoding import MEGABYTE
from support.files.writing import is_full_disk
from support.installation import ROOT

SECONDS = 120  # for the checks, and then for each method alone
MEMORY_MEGABYTES = 1000
OUTPUT_MEGABYTES = 20  # what it prints and the files that it writes, together
_OUT_OF_MEMORY, DISK_FULL = 86, 88  # exit codes
_PAUSE = 0.05  # seconds between looks at the process
_UNWANTED = {"DISPLAY", "WAYLAND_DISPLAY", "PYTHONINSPECT"}
_BYTECODE_LOCK = threading.Lock()


@dataclass(frozen=True)
class Ending:
    """How a process ended. `limit` is a sentence about the limit that it exceeded, or ""."""

    code: int
    last_line: str
    limit: str


def run_script(script: Path, arguments: list[str], folder: Path, cancel: threading.Event) -> Ending:
    """Run the script in `folder`, whose parent must be for this student alone."""
    if cancel.is_set():
        return Ending(1, "", "The marking was stopped.")
    start = f"import sys; sys.path.insert(0, {str(ROOT)!r}); import {__name__} as m; m._main()"
    printed = folder.parent / "printed.txt"
    with printed.open("wb") as output:
        most_bytes = _size(folder.parent) + OUTPUT_MEGABYTES * MEGABYTE
        process = subprocess.Popen(
            [sys.executable, "-c", start, str(script), *arguments],
            cwd=folder,
            env=_environment(folder),
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
        try:
            limit = _wait(process, folder.parent, most_bytes, cancel)
        finally:
            _kill(process)
    if process.returncode == _OUT_OF_MEMORY:
        limit = f"The model used more than {MEMORY_MEGABYTES:,} MB of memory."
    return Ending(process.returncode, _last_line(printed), limit)


def _environment(folder: Path) -> dict[str, str]:
    kept = {name: value for name, value in os.environ.items() if name not in _UNWANTED}
    if kept.pop("PYTHONDONTWRITEBYTECODE", ""):  # or each process would compile all our code again
        with _BYTECODE_LOCK:  # or two threads could each make a folder
            kept["PYTHONPYCACHEPREFIX"] = _bytecode_folder().name
    # With PYTHONSAFEPATH, a student's random.py does not hide Python's.
    switches = ["PYTHONSAFEPATH", "PYTHONUTF8", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"]
    return (
        kept | dict.fromkeys(switches, "1") | dict.fromkeys(["TMPDIR", "TEMP", "TMP"], str(folder))
    )


@cache
def _bytecode_folder() -> "tempfile.TemporaryDirectory[str]":
    """Return the bytecode cache that the students' processes share. It is removed at exit."""
    return tempfile.TemporaryDirectory(prefix="contagion-", ignore_cleanup_errors=True)


def _wait(
    process: "subprocess.Popen[bytes]", folder: Path, most_bytes: int, cancel: threading.Event
) -> str:
    """Wait until the process ends or passes a limit. Return a sentence on the limit, if any."""
    deadline = time.monotonic() + SECONDS
    while not cancel.wait(_PAUSE):
        has_ended = process.poll() is not None
        if _size(folder) > most_bytes:
            return f"The model printed or wrote more than {OUTPUT_MEGABYTES} MB."
        if has_ended:
            return ""
        if time.monotonic() > deadline:
            return f"The model was stopped after {SECONDS} seconds. Does a loop never end?"
    return "The marking was stopped."


def _size(folder: Path) -> int:
    total = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            with suppress(OSError):  # the model may have deleted it
                total += os.lstat(os.path.join(parent, name)).st_size
    return total


def _kill(process: "subprocess.Popen[bytes]") -> None:
    """End the process, and any that it started."""
    with suppress(OSError):
        if sys.platform != "win32":
            os.killpg(process.pid, signal.SIGKILL)
        elif process.poll() is None:
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
    process.kill()
    process.wait()


def _last_line(path: Path) -> str:
    with suppress(OSError), path.open("rb") as file:
        file.seek(max(path.stat().st_size - 1000, 0))
        return file.read(1000).decode(errors="replace").strip().rpartition("\n")[2]
    return ""


# The rest runs in the new process.


def _main() -> None:
    if sys.platform != "win32":
        _set_resource_limits()
    if sys.platform != "linux":  # only Linux enforces the resource limit on memory
        threading.Thread(target=_watch_memory, daemon=True).start()
    del sys.argv[0]
    try:
        runpy.run_path(sys.argv[0], run_name="__main__")
    except BaseException as error:  # the script may have turned an error into a SystemExit
        if isinstance(error, MemoryError) or isinstance(error.__context__, MemoryError):
            os._exit(_OUT_OF_MEMORY)
        if is_full_disk(error):
            os._exit(DISK_FULL)
        raise


def _set_resource_limits() -> None:
    """Set limits that also hold for child processes, and even if the marker is killed."""
    assert sys.platform != "win32"
    import resource

    for what, most in [
        (resource.RLIMIT_DATA, MEMORY_MEGABYTES * MEGABYTE),
        (resource.RLIMIT_FSIZE, 2 * OUTPUT_MEGABYTES * MEGABYTE),
        (resource.RLIMIT_CPU, 2 * SECONDS),
        (resource.RLIMIT_CORE, 0),
    ]:
        with suppress(ValueError, OSError):  # the system may have a lower limit already
            resource.setrlimit(what, (most, most))


def _watch_memory() -> None:
    while _peak_bytes() <= MEMORY_MEGABYTES * MEGABYTE:
        time.sleep(_PAUSE)
    os._exit(_OUT_OF_MEMORY)


def _peak_bytes() -> int:
    if sys.platform == "win32":
        import ctypes

        class Counters(ctypes.Structure):  # PROCESS_MEMORY_COUNTERS; the peak is the first size
            _fields_ = [("header", ctypes.c_uint32 * 2), ("sizes", ctypes.c_size_t * 8)]

        counters, this_process = Counters(), ctypes.c_void_p(-1)
        ask = ctypes.windll.kernel32.K32GetProcessMemoryInfo
        ask(this_process, ctypes.byref(counters), ctypes.sizeof(counters))
        return counters.sizes[0]
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024
