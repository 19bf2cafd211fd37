"""Wildlife's known answers at full size, and its speed beside SamPy.

python -m benchmarks.wildlife
"""

import statistics
import tempfile
from pathlib import Path

import numpy as np

from benchmarks import harness
from support.files import writing

GROWTH = {10: 1750, 30: 25_000, 50: 79_000, 80: 113_700}  # animals at the start of each year
RUNS = 10


def near(what: str, values: list[float], known: float, known_from: int) -> None:
    """Within sampling error or 5%, whichever is wider."""
    error = statistics.stdev(values) * (1 / len(values) + 1 / known_from) ** 0.5
    reach = max(3.5 * error, 0.05 * known)
    harness.target(what, statistics.fmean(values), known - reach, known + reach)


def known_answers(saved: Path) -> None:
    histories = []
    for seed in range(RUNS):
        world, sizes = harness.recipe("wildlife_growth.ini").start(seed), [40]
        while not world.finished():
            world.step()
            sizes.append(len(world.animals))
        histories.append(sizes)
    for year, known in GROWTH.items():
        near(f"animals at year {year}", [sizes[52 * year] for sizes in histories], known, 1)
    near("before the births", [min(sizes[-52:]) for sizes in histories], 85_000, 1)
    near("after the births", [max(sizes[-52:]) for sizes in histories], 280_000, 1)

    writing.write_csv(saved, world.population_rows())
    recipe = harness.recipe("wildlife.ini", "--set", f"Wildlife.Population_File={saved}")
    ends = [harness.whole_run(recipe, seed).outcome() for seed in range(3 * RUNS)]
    near("infections in five years", [end["infections"] for end in ends], 61_800, 10)
    near("animals left", [end["population"] for end in ends], 89_500, 10)


def beside_sampy(saved: Path) -> None:
    from benchmarks.sampy_wildlife import SampyWildlife

    recipe = harness.recipe("wildlife.ini")
    animals = recipe.start(0).animals
    harness.side_by_side([SampyWildlife(animals, 0, save_to=saved)], 60)  # so that it compiles
    loaded = harness.recipe("wildlife.ini", "--set", f"Wildlife.Population_File={saved}").start(0)
    same = np.array_equal(loaded.animals.home, animals.home)
    harness.target("a file that SamPy saved loads whole", same, least=1)
    pairs = []
    for seed in range(1, 4):
        world = recipe.start(seed)
        peer = SampyWildlife(world.animals, seed)
        pairs.append(harness.side_by_side([world, peer], 260))
        print(f"infections: {world.infections:,}; in SamPy {peer.infections:,}")
    ours, sampy = (260 * statistics.median(weeks) for weeks in zip(*pairs))
    print(f"five years: {ours:.2f} s; in SamPy {sampy:.2f} s")
    harness.target("times SamPy's speed", sampy / ours, least=4)


def five_years() -> None:
    harness.whole_run(harness.recipe("wildlife.ini"), 1)


def scaling() -> None:
    short = ["wildlife.ini", "--set", "Wildlife.Settle_Years=1"]
    worlds = [harness.recipe(*short, *harness.square(n, "Wildlife")).start(1) for n in (100, 316)]
    seconds, animal_weeks = np.zeros(2), np.zeros(2)
    for _ in range(26):
        seconds += harness.side_by_side(worlds, 10)
        animal_weeks += [len(world.animals) for world in worlds]
    small, large = seconds / animal_weeks
    print(f"an animal-week: {small * 1e9:.1f} ns on 100 x 100, {large * 1e9:.1f} ns on 316 x 316")
    harness.target("cost on ten times the map, as a ratio", large / small, most=1.15)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        beside_sampy(Path(folder, "sampy.csv"))
        harness.target("peak megabytes", harness.in_new_process(five_years)[0], most=300)
        scaling()
        known_answers(Path(folder, "grown.csv"))


if __name__ == "__main__":
    harness.run(main)
