"""Both engines against the grid's known answers, 500 runs a row. Half an hour or more.

python -m benchmarks.grid_answers [objects|arrays]
"""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks import harness

RUNS = 500
COLUMNS = ["infected", "dead", "peak", "last_day"]
KNOWN = {  # Wanderers: the share that take off, then the mean and deviation in those that do
    0: (0.79, [(7697, 105), (121, 11), (273, 47), (333, 46)]),
    0.01: (0.77, [(7795, 87), (123, 11), (772, 122), (164, 21)]),
    0.05: (0.85, [(8004, 68), (126, 11), (1472, 148), (106, 11)]),
}


def trials(engine: str, wanderers: float) -> list[dict[str, str]]:
    mix = f"Grid.Proportion_Wanderer={wanderers}", f"Grid.Proportion_Typical={0.8 - wanderers}"
    with tempfile.TemporaryDirectory() as folder:
        options = ["--engine", engine, "--trials", str(RUNS), "--seed", "1", "--out", folder]
        command = [sys.executable, "contagion.py", *options, *harness.sets(*mix)]
        subprocess.run(command, check=True, capture_output=True)
        return list(csv.DictReader(Path(folder, "trials.csv").read_text().splitlines()))


def main() -> None:
    for engine in sys.argv[1:] or ["arrays", "objects"]:
        for wanderers, (share, means) in KNOWN.items():
            rows, name = trials(engine, wanderers), f"{engine}, {wanderers} Wanderers"
            took_off = [int(row["infected"]) > 1000 for row in rows]
            harness.agrees(
                f"{name}: takes off", took_off, share, (share * (1 - share) / RUNS) ** 0.5
            )
            for column, (mean, deviation) in zip(COLUMNS, means):
                values = [int(row[column]) for row, hit in zip(rows, took_off) if hit]
                harness.agrees(f"{name}: {column}", values, mean, deviation / (RUNS * share) ** 0.5)


if __name__ == "__main__":
    harness.run(main)
