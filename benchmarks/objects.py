"""model.py beside Mesa, the cost of the audit, its memory, and its cost at ten times the people.

python -m benchmarks.objects
"""

import gc
import io
import statistics
import time
import tracemalloc
from contextlib import redirect_stderr, redirect_stdout

import contagion
from benchmarks import harness
from benchmarks.mesa_grid import Outbreak
from worlds.grid.adapter.audit import Audit
from worlds.grid.adapter.object_grid import ObjectGrid

DAYS = 100


def command(*arguments: str) -> None:
    """The real command, with every listener that a user's run has."""
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        contagion.main(["contagion.ini", "--headless", *arguments])


def days_beside_mesa(seed: int, *arguments: str) -> tuple[float, float]:
    """Seconds a day for the command and for Mesa, which takes a turn every ten days."""
    peer = Outbreak(harness.recipe("contagion.ini").settings, seed)
    begin_day = ObjectGrid.begin_day
    started, peers = [], []

    def take_turns(world: ObjectGrid) -> None:
        if world.now == 0:
            gc.collect()
            started.append(time.perf_counter())
        if world.now % 10 == 0:
            peers.append(harness.timed(lambda: [peer.step() for _ in range(10)])[0])
        begin_day(world)

    ObjectGrid.begin_day = take_turns
    try:
        command(
            "--seed", str(seed), "--days", str(DAYS), "--set", f"Grid.Min_Days={DAYS}", *arguments
        )
    finally:
        ObjectGrid.begin_day = begin_day
    return (time.perf_counter() - started[0] - sum(peers)) / DAYS, sum(peers) / DAYS


def beside_mesa() -> None:
    ours, mesa = zip(*map(days_beside_mesa, range(1, 16)))
    day, peers_day = statistics.median(ours), statistics.median(mesa)
    print(f"a day of 10,000 people: {day * 1e3:.2f} ms; in Mesa {peers_day * 1e3:.2f} ms")
    ratios = [theirs / own for own, theirs in zip(ours, mesa)]
    print(f"the ratio in {len(ratios)} runs went from {min(ratios):.2f} to {max(ratios):.2f}")
    harness.target("times Mesa's speed", statistics.median(ratios), least=1.5)


def audit() -> None:
    """The share of each day that goes on checking the sums, with and without added states."""
    check_day, spent = Audit.check_day, []

    def timed_check(self: Audit) -> bool:
        seconds, result = harness.timed(check_day, self)
        spent.append(seconds)
        return result

    runs = {
        "model.py": ["contagion.ini"],
        "three measures": ["examples/measures.ini", "--set", "Grid.Measures=Masks Tracing Vaccine"],
        "an added state": [
            "examples/seir.ini",
            "--model",
            "examples/seir.py",
            *harness.square(100),
        ],
    }
    Audit.check_day = timed_check
    try:
        for name, arguments in runs.items():
            spent.clear()
            (day,) = harness.side_by_side([harness.recipe(*arguments).start(1)], DAYS)
            harness.target(
                f"the audit's share of a day, {name}", sum(spent) / DAYS / day, most=0.03
            )
    finally:
        Audit.check_day = check_day


def memory() -> None:
    tracemalloc.start()
    command("--seed", "1")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    harness.target("peak bytes a person", peak / 10_000, most=1000)


def scaling() -> None:
    worlds = []
    for side in (100, 316):
        cases = f"Grid.Initial_Infected={side * side // 1000}"
        worlds.append(harness.recipe(*harness.square(side), "--set", cases).start(1))
    costs: list[list[float]] = [[], []]
    for _ in range(40):
        for world, found in zip(worlds, costs):
            world.step()  # untimed, so that each is measured with the cache to itself
            found.append(harness.timed(world.step)[0] / (world.nrows * world.ncols))
    small, large = map(statistics.median, costs)
    print(f"a person-day: {small * 1e9:.0f} ns among 10,000, {large * 1e9:.0f} ns among 99,856")
    harness.target("cost at ten times the people, as a ratio", large / small, most=1.15)


def main() -> None:
    beside_mesa()
    audit()
    memory()
    scaling()


if __name__ == "__main__":
    harness.run(main)
