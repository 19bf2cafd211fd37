"""model.py beside Mesa, its memory, and its cost at ten times the people.

python -m benchmarks.objects
"""

import gc
import statistics
import tracemalloc

from benchmarks import measure
from benchmarks.mesa_grid import Outbreak

DAYS = 100


def beside_mesa() -> None:
    recipe = measure.recipe("contagion.ini")
    ours, mesa = [], []
    for seed in range(1, 16):
        world, peer = recipe.start(seed), Outbreak(recipe.settings, seed)
        gc.collect()
        days = measure.side_by_side([world, peer], DAYS)
        ours.append(days[0])
        mesa.append(days[1])
    day, peers_day = statistics.median(ours), statistics.median(mesa)
    print(f"a day of 10,000 people: {day * 1e3:.2f} ms; in Mesa {peers_day * 1e3:.2f} ms")
    ratios = [theirs / own for own, theirs in zip(ours, mesa)]
    print(f"the ratio in {len(ratios)} runs went from {min(ratios):.2f} to {max(ratios):.2f}")
    measure.target("times Mesa's speed", statistics.median(ratios), least=1.5)


def memory() -> None:
    recipe = measure.recipe("contagion.ini")
    tracemalloc.start()
    world = measure.whole_run(recipe, 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(f"traced over a whole outbreak of {world.outcome()['infected']:,} cases")
    measure.target("peak bytes a person", peak / 10_000, most=1000)


def scaling() -> None:
    worlds = []
    for side in (100, 316):
        cases = f"Grid.Initial_Infected={side * side // 1000}"
        worlds.append(measure.recipe(*measure.square(side), "--set", cases).start(1))
    costs: list[list[float]] = [[], []]
    for _ in range(40):
        for world, found in zip(worlds, costs):
            world.step()  # untimed, so that each is measured with the cache to itself
            found.append(measure.timed(world.step)[0] / (world.nrows * world.ncols))
    small, large = map(statistics.median, costs)
    print(f"a person-day: {small * 1e9:.0f} ns among 10,000, {large * 1e9:.0f} ns among 99,856")
    measure.target("cost at ten times the people, as a ratio", large / small, most=1.15)


def main() -> None:
    beside_mesa()
    memory()
    scaling()


if __name__ == "__main__":
    measure.run(main)
