"""Time this checkout against an earlier commit. The two take turns, in the same run.

python -m benchmarks.against_release COMMIT [day] [check] [mark] [start_up] [arrays] [tracing]
    [fit_arrays] [fit_objects]
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from benchmarks import harness, marking
from support.installation import ROOT

_DAYS = ["--headless", "--seed", "1", "--days", "100"]
_TRACING = ["examples/measures.ini", "--set", "Grid.Measures=Tracing"]
_ARRAYS = ["--engine", "arrays", "--trials", "40", "--jobs", "1", "--seed", "1"]
_FIT = ["examples/school.ini", "--fit", "--seed", "1", "--jobs", "2", "--out", "{scratch}/fit"]
# Each command, how often to run it, and a command whose time is taken off, if any.
_COMMANDS = {
    "day": (_DAYS, 15, [*_DAYS[:-1], "0"]),
    "tracing": ([*_TRACING, *_DAYS], 9, [*_TRACING, *_DAYS[:-1], "0"]),
    "check": (["--check"], 7, None),
    "mark": (
        ["--mark", "{scratch}/class.zip", "--out", "{scratch}/marks", "--overwrite", "--jobs", "2"],
        1,
        None,
    ),
    "start_up": (["minimal.ini", "--headless", "--seed", "1"], 41, None),
    "arrays": (_ARRAYS, 7, None),
    "fit_arrays": ([*_FIT, "--engine", "arrays"], 5, None),
    "fit_objects": (_FIT, 1, None),
}


def unpack(commit: str, folder: Path) -> None:
    """Put the files of that commit in the folder."""
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)


def _seconds(folder: Path, arguments: list[str] | None) -> float:
    def run() -> None:
        command = [sys.executable, "contagion.py", *arguments]
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # as it is for a user
        subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)

    return harness.timed(run)[0] if arguments else 0


def compare(name: str, earlier: Path) -> None:
    """Print the median times, and the median and the range of their ratios."""
    arguments, repeats, baseline = _COMMANDS[name]
    arguments = [word.format(scratch=earlier) for word in arguments]
    times: dict[Path, list[float]] = {ROOT: [], earlier: []}
    for folder in times:  # the first run compiles the files
        shutil.rmtree(earlier / "fit", ignore_errors=True)  # or a fit would carry on
        _seconds(folder, ["--check"] if repeats == 1 else arguments)
    for turn in range(repeats):
        for folder in list(times)[:: 1 if turn % 2 else -1]:
            shutil.rmtree(earlier / "fit", ignore_errors=True)
            times[folder].append(_seconds(folder, arguments) - _seconds(folder, baseline))
    ratios = [now / then for now, then in zip(*times.values())]
    now, then = map(statistics.median, times.values())
    print(
        f"{name}: {now:.3f} s now, and {then:.3f} s then. The ratio is "
        f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
    )


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("commit")
    parser.add_argument("names", nargs="*", help=", ".join(_COMMANDS))
    asked = parser.parse_args()
    if set(asked.names) - set(_COMMANDS):
        parser.error(f"the names are {', '.join(_COMMANDS)}")
    with tempfile.TemporaryDirectory() as scratch:
        unpack(asked.commit, Path(scratch))
        with zipfile.ZipFile(Path(scratch, "class.zip"), "w") as download:
            marking.canvas(download)
        for name in asked.names or _COMMANDS:
            compare(name, Path(scratch))


if __name__ == "__main__":
    harness.run(main)
