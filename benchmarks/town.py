"""The town at three sizes, beside a plain loop, and its known answers.

python -m benchmarks.town
"""

import statistics

from benchmarks import harness
from benchmarks.plain_town import PlainTown

ALWAYS = "Policy.Mask_At=" + ",".join(map(str, range(0, 200, 14)))
KNOWN = [  # millions, from 12 runs each of a separate implementation, rounded
    ("do nothing", [], -3.5),
    ("masks", [ALWAYS], -2.6),
    ("vaccinate at 0", ["Policy.Vaccinate_At=0"], -1.7),
    ("vaccinate at 42", ["Policy.Vaccinate_At=42"], -1.6),
    ("both", [ALWAYS, "Policy.Vaccinate_At=0"], -3.1),
    ("do nothing, isolating 0.7", ["Disease.P_Isolate=0.7"], -0.25),
]


def speed() -> None:
    cost = {}
    for people in (1000, 10_000, 100_000):
        size = f"Town.People={people}", f"Town.Initial_Infectious={people // 50}"
        recipe, ours, plain = harness.recipe("town.ini", *harness.sets(*size)), [], []
        for seed in range(7 if people < 100_000 else 1):
            steps = harness.side_by_side(
                [recipe.start(seed), PlainTown(recipe.settings, seed)], 200
            )
            ours.append(steps[0])
            plain.append(steps[1])
        step, loop = cost[people] = statistics.median(ours), statistics.median(plain)
        print(f"{people:,} people: {step * 1e3:.3f} ms a step; plain loop {loop * 1e3:.2f} ms")
    harness.target("times the plain loop at 10,000", cost[10_000][1] / cost[10_000][0], least=10)
    ratio = cost[100_000][0] / cost[10_000][0] / 10
    harness.target("cost a person at 100,000, as a ratio to 10,000", ratio, most=1.15)


def known_answers() -> None:
    for name, changes, known in KNOWN:
        recipe = harness.recipe("town.ini", *harness.sets(*changes))
        scores = [harness.whole_run(recipe, seed).outcome()["score"] / 1e6 for seed in range(100)]
        rounding = 0.1**2 / 12
        error = (statistics.variance(scores) / 12 + rounding) ** 0.5
        harness.agrees(f"{name}, in millions", scores, known, error)


def main() -> None:
    speed()
    known_answers()


if __name__ == "__main__":
    harness.run(main)
