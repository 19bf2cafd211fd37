"""How long a small run takes from the command line, beside release 1.0.0. It needs git.

python -m benchmarks.start_up
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks import harness
from support.installation import ROOT

FIRST_RELEASE = "f6e3ec5"
RUNS = 100


def seconds(project: Path, cache: Path) -> float:
    """The time of one run. Python keeps its compiled files in `cache`, as it would for a user."""
    environment = os.environ | {"PYTHONPYCACHEPREFIX": str(cache), "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, "contagion.py", "minimal.ini", "--headless", "--seed", "1"]

    def run() -> None:
        subprocess.run(command, cwd=project, env=environment, capture_output=True, check=True)

    return harness.timed(run)[0]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive, old = folder / "release.zip", folder / "release"
        subprocess.run(["git", "archive", "-o", archive, FIRST_RELEASE], cwd=ROOT, check=True)
        shutil.unpack_archive(archive, old)
        pairs = [(seconds(ROOT, folder), seconds(old, folder)) for _ in range(RUNS + 1)][1:]
    print(f"a run of minimal.ini: {statistics.median(now for now, _ in pairs) * 1e3:.0f} ms")
    ratio = statistics.median(now / then for now, then in pairs)
    harness.target("its time, as a ratio to release 1.0.0", ratio, most=1)


if __name__ == "__main__":
    harness.run(main)
