"""Try a handout as a student would: unpack it in an empty folder, and run its commands."""

import io
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path

from support.errors import InputError

SECONDS = 120  # for each command


def rehearse(archive: bytes, folder: str, run: Sequence[str], check: Sequence[str]) -> None:
    """Raise InputError unless both commands work, or say that something is still to be written."""
    with tempfile.TemporaryDirectory(prefix="contagion-", ignore_cleanup_errors=True) as scratch:
        zipfile.ZipFile(io.BytesIO(archive)).extractall(scratch)
        unpacked = Path(scratch) / folder
        result = _run([*run, "--headless", "--days", "3"], unpacked)
        if result.returncode and "is not written yet" not in _last_line(result.stderr):
            raise _error(run, _last_line(result.stderr))
        result = _run(check, unpacked)
        first_verdict, _, rest = result.stdout.partition("\n")
        if result.returncode not in (0, 1) or not first_verdict:
            raise _error(check, _last_line(result.stderr))
        if first_verdict.startswith("FAILS"):  # it is on whether the model loads
            raise _error(check, rest.partition("\n")[0].strip())


def _run(arguments: Sequence[str], folder: Path) -> "subprocess.CompletedProcess[str]":
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    try:
        return subprocess.run(
            [sys.executable, "contagion.py", *arguments],
            cwd=folder,
            env={**environment, "PYTHONIOENCODING": "utf-8"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise _error(arguments, f"it was still running after {SECONDS} seconds") from None


def _last_line(text: str) -> str:
    return text.strip().rpartition("\n")[2].removeprefix("error: ")


def _error(arguments: Sequence[str], problem: str) -> InputError:
    command = " ".join(["python contagion.py", *arguments])
    return InputError(
        f'--handout wrote nothing, because "{command}" fails for a student: {problem}'
    )
