"""Friends' trials a second and known answers, and a ring of a million people.

python -m benchmarks.small_worlds
"""

import contextlib
import io
import statistics
import tempfile
from pathlib import Path

import contagion
import lab
from benchmarks import harness
from support.configuration.settings import Settings
from worlds import ring
from worlds.friends import Diary
from worlds.ring.cities import MAX_PEOPLE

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
        seconds, answer = harness.timed(lab.ask, two_friends(trustworthy), trials, 1)
        name = "trustworthy" if trustworthy else "not trustworthy"
        error = (2 * known * (1 - known) / trials + 0.001**2 / 12) ** 0.5
        harness.target(f"{name}: chance", answer.chance, known - 3.5 * error, known + 3.5 * error)
        wanted = 10 * PUBLIC_TRIALS_A_SECOND
        harness.target(f"{name}: trials a second, in the lab", trials / seconds, least=wanted)


def ring_cost(people: int) -> float:
    """Seconds for each person, with one case and no vaccine."""
    city = [("I", 0)] + [("S", 0)] * (people - 1)
    return harness.timed(ring.run_simulation, city, 2, 0.2)[0] / people


def _whole_command(city: Path) -> tuple[float, str]:
    """The seconds that contagion.py takes on this city, and what it prints."""
    arguments = ["examples/ring.ini", "--headless", "--seed", "1"]
    arguments += harness.sets(f"Ring.City_File={city}")
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        seconds, _ = harness.timed(contagion.main, arguments)
    return seconds, printed.getvalue()


def _largest_ring() -> None:
    with tempfile.TemporaryDirectory() as folder:
        city = Path(folder, "city.txt")
        city.write_text("I 0\n" + "S 0\n" * (MAX_PEOPLE - 1))
        megabytes, (seconds, printed) = harness.in_new_process(_whole_command, city)
    lines = printed.splitlines()
    assert lines[-2:] == ["Days simulated: 500000", "Ever infected: 1,000,000 of 1,000,000"]
    harness.target("a ring of a million, the whole command: seconds", seconds, most=60)
    harness.target("its peak megabytes", megabytes, most=500)
    harness.target("its printed lines", len(lines), most=200)


def _rings() -> None:
    pairs = [(ring_cost(10_000), ring_cost(100_000)) for _ in range(5)]
    small, large = map(statistics.median, zip(*pairs))
    print(f"a person in a ring: {small * 1e9:.0f} ns among 10,000, {large * 1e9:.0f} among 100,000")
    harness.target("cost at ten times the people, as a ratio", large / small, most=1.15)
    _largest_ring()


def main() -> None:
    friends()
    _rings()


if __name__ == "__main__":
    harness.run(main)
