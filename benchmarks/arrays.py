"""The arrays engine beside Mesa and epiworld, a million people, and two jobs beside one.

python -m benchmarks.arrays
"""

import statistics
import subprocess
import sys
from functools import partial

import contagion
from benchmarks import harness
from benchmarks.mesa_grid import Outbreak

ARRAYS = ["contagion.ini", "--engine", "arrays"]


def outbreaks(side: int, seed: int, count: int) -> list[float]:
    """Seconds for each of the first `count` runs from this seed on that take off."""
    recipe, seconds = harness.recipe(*ARRAYS, *harness.square(side)), []
    while len(seconds) < count:
        took, world = harness.timed(harness.whole_run, recipe, seed)
        seconds += [took] * world.details()["hit"]
        seed += 1
    return seconds


def mesa_outbreak(seed: int) -> Outbreak:
    peer = Outbreak(harness.recipe("contagion.ini").settings, seed)
    while peer.running:
        peer.step()
    return peer


def beside_mesa() -> None:
    ours, mesa, seed = [], [], 0
    outbreaks(100, 0, 1)
    while len(mesa) < 7:
        seed += 1
        took, peer = harness.timed(mesa_outbreak, seed)
        if peer.infected > 1000:
            mesa.append(took)
            ours += outbreaks(100, 100 * seed, 10)
    whole, peers = statistics.median(ours), statistics.median(mesa)
    print(f"a whole outbreak among 10,000: {whole * 1e3:.1f} ms; in Mesa {peers:.2f} s")
    harness.target("times Mesa's speed", peers / whole, least=80)


def beside_epiworld() -> None:
    """The fastest peer that we know of, in C++. Its rules are simpler: no kinds, and one stage."""
    from epiworldpy import epimodels

    def peer(seed: int) -> None:
        model = epimodels.ModelSIR("flu", 0.001, 0.2, 1 / 7)
        model.agents_smallworld(10_000, 6, False, 0.01)
        model.verbose_off()
        model.run(170, seed)

    pairs = [(outbreaks(100, 10 * seed, 1)[0], harness.timed(peer, seed)[0]) for seed in range(30)]
    ours, theirs = map(statistics.median, zip(*pairs))
    print(f"ours {ours * 1e3:.1f} ms; epiworld's SIR {theirs * 1e3:.1f} ms")
    print(f"that is {theirs / ours:.2f} times its speed")


def from_python() -> None:
    plan, ratios = harness.recipe("--engine", "arrays"), []
    for seed in range(1, 42):
        bare, world = harness.timed(harness.whole_run, plan, seed)
        whole, _ = harness.timed(partial(contagion.simulate, seed=seed, engine="arrays"))
        if world.details()["hit"]:
            ratios.append(whole / bare)
    print(f"simulate() takes {statistics.median(ratios):.2f} times as long as the world alone")


def a_million() -> None:
    megabytes, (large,) = harness.in_new_process(outbreaks, 1000, 1, 1)
    small = statistics.median(outbreaks(100, 1, 20))
    print(f"a whole outbreak among 1,000,000: {large:.2f} s")
    harness.target("peak megabytes", megabytes, most=300)
    harness.target("cost a person, as a ratio to 100 x 100", large / 100 / small, most=1)


def two_jobs() -> None:
    def seconds(jobs: int) -> float:
        command = [sys.executable, "contagion.py", "--trials", "24", "--seed", "1", "--jobs"]
        run = subprocess.run
        return harness.timed(lambda: run([*command, str(jobs)], check=True, capture_output=True))[0]

    one, two, two_again, one_again = map(seconds, (1, 2, 2, 1))
    one, two = (one + one_again) / 2, (two + two_again) / 2
    print(f"24 trials on the object engine: {one:.1f} s with one job, {two:.1f} s with two")
    harness.target("two jobs, as a ratio to one", one / two, least=1.7)


def main() -> None:
    beside_mesa()
    beside_epiworld()
    from_python()
    a_million()
    two_jobs()


if __name__ == "__main__":
    harness.run(main)
