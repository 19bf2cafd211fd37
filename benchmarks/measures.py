"""Measures against their known answers and against theory, and what they cost in time.

python -m benchmarks.measures [speed] [arrays] [objects]      (objects takes a quarter of an hour)
"""

import math
import statistics
import sys

import contagion
from benchmarks import harness

FILE = "examples/measures.ini"
RUNS = {"arrays": 400, "objects": 60}
KNOWN_RUNS = 400
KNOWN = {  # the mean and the deviation of one run: infected, dead, peak
    "none": [(7794, 86), (122.6, 10), (945, 115)],
    "Lockdown": [(5807, 479), (83.1, 12), (263.8, 14)],
    "Masks": [(3174, 588), (42.0, 10), (234.0, 63)],
    "Isolation": [(2384, 1029), (31.2, 15), (136.7, 58)],
    "Tracing": [(3732, 741), (50.0, 12), (183.4, 53)],
    "StayLocal": [(7757, 98), (121.2, 11), (497.7, 83)],
    "Vaccine": [(3449, 509), (24.7, 6), (574, 123)],
    "FullHospitals": [(7779, 95), (292.8, 20), (936, 119)],
}


def known_answers(engine: str) -> None:
    for name, answers in KNOWN.items():
        if engine == "objects" or name != "Tracing":
            more = {"engine": engine, "trials": RUNS[engine], "seed": 1}
            trials = contagion.experiment(FILE, settings={"Grid.Measures": name}, **more).trials
            for column, (mean, deviation) in zip(["infected", "dead", "peak"], answers):
                error = deviation / math.sqrt(KNOWN_RUNS)
                harness.agrees(f"{engine}, {name}: {column}", trials[column], mean, error)


def theory(engine: str) -> None:
    for r0 in (1.5, 2, 3):
        share = 1.0
        for _ in range(500):
            share = 1 - math.exp(-r0 * share)
        settings = {
            "Grid.Measures": "none",
            "Wanderer.P_Visit": r0 / 7,
            "Grid.Initial_Infected": 20,
        }
        runs = {"engine": engine, "trials": RUNS[engine] // 4, "seed": 1}
        infected = contagion.experiment("examples/crowd.ini", settings=settings, **runs).trials[
            "infected"
        ]
        what = f"{engine}: share infected with R0 {r0}, where theory gives {share:.3f}"
        harness.target(what, statistics.fmean(infected) / 10_000, share - 0.01, share + 0.01)


def speed() -> None:
    """The measures are made to change nothing, so that both sides have the same work to do."""
    idle = [
        "Lockdown.P_Visit=x 1",
        "Lockdown.Starts=day 0",
        "Lockdown.Stops=never",
        "Vaccine.P_Protect=0",
    ]
    idle += [f"{name}.P_Transmit=x 1" for name in ("Masks", "Isolation", "Tracing")]
    pairs = ["Lockdown Vaccine", "Masks Isolation", "Masks Tracing"]
    for engine, seeds in (("objects", 5), ("arrays", 60)):
        for pair in pairs if engine == "objects" else pairs[:2]:
            ratios = []
            for seed in range(seeds):
                changes = (harness.sets(*idle, f"Grid.Measures={used}") for used in ("none", pair))
                worlds = [
                    harness.recipe(FILE, "--engine", engine, *sets).start(seed) for sets in changes
                ]
                without, with_two = harness.side_by_side(worlds, 100)
                ratios.append(with_two / without)
            harness.target(
                f"{engine}: a day with {pair}, as a ratio", statistics.median(ratios), most=1.3
            )


def main() -> None:
    for part in sys.argv[1:] or ["speed", "arrays", "objects"]:
        if part == "speed":
            speed()
        else:
            known_answers(part)
            theory(part)


if __name__ == "__main__":
    harness.run(main)
