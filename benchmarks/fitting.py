"""Fitting: the known answers, its speed, whether its ranges hold the truth, and pyABC.

python -m benchmarks.fitting [known] [objects] [coverage] [pyabc]
"""

import csv
import logging
import math
import random
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

import contagion
from benchmarks import harness
from lab.fitting import tasks
from support.configuration.settings import Override
from support.observations import reading
from worlds import observed

SCHOOL = "examples/school.ini"
P, INCUBATE, RECOVER = "DEFAULT.P_Transmit", "DEFAULT.T_Incubate", "DEFAULT.T_Recover"
# The 90% ranges that a separate program found, and how far each end of ours may be from theirs.
# Its R0 is from a formula, and ours is counted.
KNOWN = {
    SCHOOL: {P: (0.46, 0.60, 0.04), INCUBATE: (1, 3, 0), RECOVER: (2, 2, 0), "R0": (3.1, 5.2, 0.5)},
    "examples/school_immune.ini": {
        P: (0.68, 0.88, 0.06),
        RECOVER: (3, 3, 0),
        "Immune_at_the_start.Share": (0.27, 0.37, 0.03),
        "R0": (5.7, 9.8, 1.2),
    },
    "examples/eyam.ini": {P: (0.05, 0.09, 0.01), INCUBATE: (8, 14, 1), "R0": (1.3, 1.8, 0.2)},
}
OUTBREAKS = 48
FORMS = ["in bed each day", "with gaps", "weekly sums", "under-reported"]


def ranges(fitted: Any) -> dict[str, tuple[float, float]]:
    return dict(zip(fitted.ranges["setting"], zip(fitted.ranges["low"], fitted.ranges["high"])))


def fit(file: str, **options: Any) -> tuple[float, Any]:
    return harness.timed(lambda: contagion.fit(file, **{"seed": 1, "jobs": 2, **options}))


def compare_with_known(file: str, fitted: Any) -> None:
    for name, (low, high, allowed) in KNOWN[file].items():
        for end, ours, known in zip(("low", "high"), ranges(fitted)[name], (low, high)):
            harness.target(f"{name}, {end} end", ours, known - allowed, known + allowed)


def known() -> None:
    for file in KNOWN:
        with tempfile.TemporaryDirectory() as folder:
            seconds, fitted = fit(file, engine="arrays", out=folder)
        print(f"\n{file}, in {seconds:.1f} s: {fitted.answer}")
        compare_with_known(file, fitted)
        if file == SCHOOL:
            harness.target("seconds for the school with arrays, with its report", seconds, most=30)


def objects() -> None:
    seconds, fitted = fit(SCHOOL)
    compare_with_known(SCHOOL, fitted)
    harness.target("seconds for the school with model.py", seconds, most=300)


def made_up(number: int, folder: Path) -> tuple[dict[str, float], dict[str, Any]]:
    """The true settings of an outbreak that took off, and the options that fit its table.

    The outbreak is made by model.py, and the fit uses arrays.
    """
    dice, form = random.Random(number), FORMS[number % len(FORMS)]
    while True:
        truth = {P: round(dice.uniform(0.1, 1), 3), INCUBATE: dice.randint(1, 3)}
        truth[RECOVER] = dice.randint(1, 7)
        daily = contagion.simulate(SCHOOL, seed=dice.randrange(10**9), settings=truth).daily
        if daily["ever_infected"][-1] > 150:
            break
    first = next(day for day, ill in enumerate(daily["symptomatic"]) if ill >= 3)
    last = max(day for day, ill in enumerate(daily["symptomatic"]) if ill >= 3)
    rows = [(day - first, daily["symptomatic"][day]) for day in range(first, last + 1)]
    lines = "symptomatic = count\n[Fit]\n"
    if form == "with gaps":
        rows = [(day, "NA" if day and dice.random() < 0.35 else ill) for day, ill in rows]
    elif form == "weekly sums":
        totals = [0] * 7 + daily["ever_infected"] + daily["ever_infected"][-1:] * 21
        days = range(first, max(last + 7, first + 15), 7)
        rows = [(day - first, totals[day + 7] - totals[day]) for day in days]
        lines = "New_Infections = count\n[Fit]\n"
    elif form == "under-reported":
        truth["Data.Reported"] = share = round(dice.uniform(0.2, 1), 3)
        rows = [(day, sum(dice.random() < share for _ in range(ill))) for day, ill in rows]
        lines += "Data.Reported = 0.2 to 1\n"
    with open(folder / "made_up.csv", "w", newline="") as file:
        csv.writer(file).writerows([("day", "count"), *rows])
    school = Path(SCHOOL).read_text().partition("[Fit]\n")[2]
    (folder / "made_up.ini").write_text(f"[Data]\nFile = made_up.csv\nTime = day\n{lines}{school}")
    return truth, {"seed": number, "engine": "arrays"}


def coverage() -> None:
    held: dict[str, list[bool]] = {}
    widths, grades = [], []
    for number in range(OUTBREAKS):
        with tempfile.TemporaryDirectory() as folder:
            truth, options = made_up(number, Path(folder))
            _, fitted = fit(f"{folder}/made_up.ini", **options)
        found = ranges(fitted)
        for name, value in truth.items():
            for group in (name, FORMS[number % len(FORMS)]):
                held.setdefault(group, []).append(found[name][0] <= value <= found[name][1])
        widths.append(found[P][1] - found[P][0])
        grades.append(fitted.grade)
    for group, results in held.items():
        harness.target(
            f"{group}: share of {len(results)} ranges with the truth",
            statistics.fmean(results),
            least=0.85,
        )
    print(f"The middle width of the range of P_Transmit is {statistics.median(widths):.2f}.")
    print("The fits were called", {grade: grades.count(grade) for grade in sorted(set(grades))})


def pyabc() -> None:
    """The same model, distance and number of runs, on two processes each."""
    import pyabc as peer

    logging.getLogger("ABC").setLevel(logging.ERROR)
    recipe = harness.recipe(SCHOOL, "--engine", "arrays")
    compare = tasks.Compare(observed.targets(recipe.start(1), reading.read(recipe.settings)), 0)

    def model(values: dict[str, float]) -> dict[str, float]:
        texts = f"{values['p']:.4f}", math.floor(values["incubate"]), math.floor(values["recover"])
        changes = [Override.parse(f"{k}={v}") for k, v in zip((P, INCUBATE, RECOVER), texts)]
        trial = compare(recipe.changed(changes), 1, random.SystemRandom().randrange(2**31))
        return {"distance": trial.outcome["distance"]}

    prior = peer.Distribution(
        p=peer.RV("uniform", 0.1, 0.9),
        incubate=peer.RV("uniform", 1, 3),
        recover=peer.RV("uniform", 1, 7),
    )
    closeness, speed = [], []
    for seed in range(1, 6):
        sampler = peer.sampler.MulticoreEvalParallelSampler(2)
        run = peer.ABCSMC(model, prior, lambda ours, _: ours["distance"], 100, sampler=sampler)
        with tempfile.TemporaryDirectory() as folder:
            run.new(f"sqlite:///{folder}/abc.db", {"distance": 0})
            seconds, history = harness.timed(lambda run=run: run.run(max_total_nr_simulations=3000))
            theirs = history.get_weighted_distances()["distance"].median()
            runs = int(history.total_nr_simulations)  # it finishes its last round
        our_seconds, fitted = fit(SCHOOL, engine="arrays", seed=seed, budget=runs)
        ours = statistics.median(fitted.kept["distance"])
        print(
            f"{runs} runs: {ours:.3f} in {our_seconds:.1f} s; pyABC {theirs:.3f} in {seconds:.1f} s"
        )
        closeness.append(ours / theirs)
        speed.append(our_seconds / seconds)
    harness.target(
        "our kept runs' middle distance, against pyABC's", statistics.median(closeness), most=1
    )
    harness.target("our time, against pyABC's", statistics.median(speed), most=1)


def main() -> None:
    parts = {part.__name__: part for part in (known, objects, coverage, pyabc)}
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    harness.run(main)
