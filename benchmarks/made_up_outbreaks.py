"""Tables that model.py has made, to fit with the true model or with a plainly wrong one."""

import csv
import random
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import contagion

SCHOOL = "examples/school.ini"
P, INCUBATE, RECOVER = "DEFAULT.P_Transmit", "DEFAULT.T_Incubate", "DEFAULT.T_Recover"
SCHOOL_RANGES = {P: (0.1, 1), INCUBATE: (1, 3), RECOVER: (1, 7)}
# A slow illness among 120 people. Most days have no new case, or one.
VILLAGE = {"Grid.Rows": 10, "Grid.Cols": 12, INCUBATE: 6, RECOVER: 6}
VILLAGE_RANGES = {P: (0.02, 0.15)}
FORMS = ["in bed each day", "with gaps", "weekly sums", "under-reported", "sparse", "sparse list"]
FAULTS = ["no outbreak", "too fast", "too slow", "two waves", "too few deaths", "wrong total"]


@dataclass
class Table:
    """A table, the lines that fit it, and the settings that made it."""

    name: str
    rows: Sequence[Sequence[Any]]
    data: str  # lines of [Data]
    ranges: dict[str, tuple[float, float]]
    truth: dict[str, float] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)  # those that are not the school's

    def write(self, folder: Path) -> str:
        """Write the table and its INI file, and give the name of that."""
        with open(folder / "made_up.csv", "w", newline="") as file:
            csv.writer(file).writerows([("day", "count")[: len(self.rows[0])], *self.rows])
        ranges = "".join(f"{name} = {low} to {high}\n" for name, (low, high) in self.ranges.items())
        start = f"[Data]\nFile = made_up.csv\nTime = day\n{self.data}\n"
        (folder / "made_up.ini").write_text(f"{start}[Fit]\n{ranges}{_model()}")
        return str(folder / "made_up.ini")


def _model() -> str:
    """The school's settings, without its data."""
    return "".join(Path(SCHOOL).read_text().partition("[DEFAULT]")[1:])


def _outbreak(
    dice: random.Random,
    ranges: dict[str, tuple[float, float]],
    settings: dict[str, Any],
    infected: range,
) -> tuple[dict[str, float], dict[str, list[int]]]:
    """Settings from these ranges, and the daily figures of a run that infects about so many."""
    while True:
        truth = {
            name: round(dice.uniform(low, high), 3)
            if name == P
            else dice.randint(int(low), int(high))
            for name, (low, high) in ranges.items()
        }
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "model.ini")
            file.write_text(_model())
            run = contagion.simulate(file, seed=dice.randrange(10**9), settings=settings | truth)
        if run.daily["ever_infected"][-1] in infected:
            return truth, run.daily


def _in_bed(daily: dict[str, list[int]]) -> list[tuple[int, Any]]:
    """The ill on each day, from the first day with three to the last."""
    days = [day for day, ill in enumerate(daily["symptomatic"]) if ill >= 3]
    return [(day - days[0], daily["symptomatic"][day]) for day in range(days[0], days[-1] + 1)]


def _new_each_day(daily: dict[str, list[int]]) -> list[tuple[int, int]]:
    """New symptoms on each day, from the first case until two weeks after the last."""
    so_far = [ever - early for ever, early in zip(daily["ever_infected"], daily["asymptomatic"])]
    new = [after - before for before, after in zip(so_far, so_far[1:])] + [0] * 14
    days = [day for day, cases in enumerate(new) if cases]
    return list(enumerate(new[days[0] : days[-1] + 15]))


def with_true_model(number: int) -> Table:
    """An outbreak that took off, with ranges that hold its settings."""
    dice, form = random.Random(number), FORMS[number % len(FORMS)]
    if form.startswith("sparse"):
        truth, daily = _outbreak(dice, VILLAGE_RANGES, VILLAGE, range(12, 71))
        new = _new_each_day(daily)
        if form == "sparse":
            return Table(form, new, "New_Symptomatic = count", VILLAGE_RANGES, truth, VILLAGE)
        cases = [(day,) for day, count in new for _ in range(count)]
        return Table(form, cases, "New_Symptomatic = rows", VILLAGE_RANGES, truth, VILLAGE)
    truth, daily = _outbreak(dice, SCHOOL_RANGES, {}, range(151, 764))
    table = Table(form, _in_bed(daily), "symptomatic = count", dict(SCHOOL_RANGES), truth)
    if form == "with gaps":
        table.rows = [(day, "NA" if day and dice.random() < 0.35 else n) for day, n in table.rows]
    elif form == "weekly sums":
        first = next(day for day, ill in enumerate(daily["symptomatic"]) if ill >= 3)
        totals = [0] * 7 + daily["ever_infected"] + daily["ever_infected"][-1:] * 21
        days = range(first, first + max(len(table.rows) + 6, 15), 7)
        table.rows = [(day - first, totals[day + 7] - totals[day]) for day in days]
        table.data = "New_Infections = count"
    elif form == "under-reported":
        truth["Data.Reported"] = share = round(dice.uniform(0.2, 1), 3)
        table.rows = [(day, sum(dice.random() < share for _ in range(n))) for day, n in table.rows]
        table.ranges["Data.Reported"] = (0.2, 1)
    return table


def to_forecast(number: int) -> Table:
    """An outbreak with the true model, of which only the first third or half is fitted."""
    table = with_true_model(number)
    share = random.Random(number).uniform(1 / 3, 1 / 2)
    table.data += f"\nFit_Until = {round(share * table.rows[-1][0])}"
    return table


def to_judge(number: int, is_locked_down: bool, has_tail: bool) -> Table:
    """An outbreak of which the first days are fitted. A tail adds three weeks of zeros.

    If it `is_locked_down`, most visits stop after the last fitted day. The model knows nothing of
    that, so its forecast should be said to have missed.
    """
    dice = random.Random(number)
    truth = {P: round(dice.uniform(0.25, 0.5), 3), INCUBATE: 2, RECOVER: dice.randint(3, 5)}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "model.ini")
        file.write_text(_model())
        while True:
            seed = dice.randrange(10**9)
            daily = contagion.simulate(file, seed=seed, settings=truth).daily
            if daily["ever_infected"][-1] > 400:
                break
        last = next(day for day, cases in enumerate(daily["ever_infected"]) if cases > 150)
        first = next(day for day, ill in enumerate(daily["symptomatic"]) if ill >= 3)
        if is_locked_down:
            file.write_text(f"{_model()}\n[Lockdown]\nStarts = day {last + 1}\nP_Visit = 0.1\n")
            lockdown = truth | {"Grid.Measures": "Lockdown"}
            daily = contagion.simulate(file, seed=seed, settings=lockdown).daily
    ill = [count for _, count in _in_bed(daily)] + [0] * 21 * has_tail
    data = f"symptomatic = count\nFit_Until = {last - first}"
    return Table("in bed each day", list(enumerate(ill)), data, dict(SCHOOL_RANGES), truth)


def with_wrong_model(number: int) -> Table:
    """An outbreak, with a model or ranges that cannot make it."""
    dice, fault = random.Random(number), FAULTS[number % len(FAULTS)]
    if fault in ("no outbreak", "too fast"):
        _, daily = _outbreak(dice, VILLAGE_RANGES, VILLAGE, range(12, 71))
        ranges = {P: (0.001, 0.005) if fault == "no outbreak" else (0.3, 0.9)}
        return Table(fault, _new_each_day(daily), "New_Symptomatic = count", ranges, {}, VILLAGE)
    quick = {P: (0.4, 0.9), INCUBATE: (1, 3), RECOVER: (2, 5)}
    _, daily = _outbreak(dice, quick, {"DEFAULT.P_Death": 0.1}, range(600, 764))
    table = Table(fault, _in_bed(daily), "symptomatic = count", dict(SCHOOL_RANGES))
    if fault == "too slow":
        table.ranges[P] = (0.05, 0.15)
    elif fault == "two waves":
        wave = [(day, ill // 3) for day, ill in table.rows]
        table.rows = wave + [(len(wave) + 3 + day, ill) for day, ill in wave]
    elif fault == "too few deaths":
        table.data += f"\nTotal_Dead = {daily['dead'][-1]}"
        table.ranges["DEFAULT.P_Death"] = (0, 0.01)
    else:  # as if nobody had caught it after the worst day
        table.data += f"\nEver_Infected = {max(ill for _, ill in table.rows)}"
    return table
