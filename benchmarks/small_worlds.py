"""Friends' trials a second and known answers, and the ring's cost at 100,000 people.

python -m benchmarks.small_worlds
"""

import statistics

import lab
from benchmarks import measure
from support.configuration.settings import Settings
from worlds import ring
from worlds.friends import Diary

PUBLIC_TRIALS_A_SECOND = 400  # reported for covid_network on one such core; not run here


def two_friends(trustworthy: bool) -> Settings:
    diary = Diary(days=50)
    diary.person("first", P_Starts_Infected=1, Trustworthy=trustworthy)
    diary.person("second")
    diary.meeting("flat", Who=["first", "second"], Day="0-49", P_Infect=0.25)
    diary.question(Infected="second")
    return diary.settings()


def friends() -> None:
    trials = 400_000
    for trustworthy, known in [(True, 0.249), (False, 0.646)]:
        seconds, answer = measure.timed(lab.ask, two_friends(trustworthy), trials, 1)
        name = "trustworthy" if trustworthy else "not trustworthy"
        error = (2 * known * (1 - known) / trials + 0.001**2 / 12) ** 0.5
        measure.target(f"{name}: chance", answer.chance, known - 3.5 * error, known + 3.5 * error)
        wanted = 10 * PUBLIC_TRIALS_A_SECOND
        measure.target(f"{name}: trials a second, in the lab", trials / seconds, least=wanted)


def ring_cost(people: int) -> float:
    city = ([("I", 0)] + [("S", 0)] * 99) * (people // 100)
    seconds, (_, days) = measure.timed(ring.run_simulation, city, 2, 0.2)
    return seconds / days / people


def main() -> None:
    friends()
    pairs = [(ring_cost(10_000), ring_cost(100_000)) for _ in range(5)]
    small, large = map(statistics.median, zip(*pairs))
    print(
        f"a ring's person-day: {small * 1e9:.0f} ns among 10,000, {large * 1e9:.0f} among 100,000"
    )
    measure.target("cost at ten times the people, as a ratio", large / small, most=1.15)


if __name__ == "__main__":
    measure.run(main)
