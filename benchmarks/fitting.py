"""Fitting: the known answers, its speed, whether its ranges and verdicts are true, and pyABC.

python -m benchmarks.fitting [known] [objects] [coverage] [wrong] [forecast] [verdicts] [pyabc]
"""

import io
import logging
import math
import random
import statistics
import sys
import tempfile
from contextlib import redirect_stderr
from itertools import chain, product
from pathlib import Path
from typing import Any

import contagion
from benchmarks import harness, made_up_outbreaks
from benchmarks.made_up_outbreaks import INCUBATE, RECOVER, SCHOOL, P
from lab.fitting import tasks
from support.configuration.settings import Override
from support.observations import reading
from worlds import observed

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
OUTBREAKS, WRONG_MODELS, FORECASTS = 48, 24, 42
VERDICTS, VERDICT_BUDGET = 20, 900
FIRST_SEED = 600  # the limits of the grades were chosen on lower seeds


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


def fit_table(table: made_up_outbreaks.Table, seed: int, **options: Any) -> Any:
    """The table is from model.py, and the fit uses arrays."""
    with tempfile.TemporaryDirectory() as folder, redirect_stderr(io.StringIO()):
        file = table.write(Path(folder))
        return fit(file, seed=seed, engine="arrays", settings=table.settings, **options)[1]


def print_shares(what: str, results: dict[str, list[bool]]) -> None:
    print(f"{what}:", ", ".join(f"{name} {sum(r)} of {len(r)}" for name, r in results.items()))


def coverage() -> None:
    """With the true model: do the ranges hold the truth, and is the fit called good?"""
    by_setting: dict[str, list[bool]] = {}
    by_form: dict[str, list[bool]] = {}
    is_good: dict[str, list[bool]] = {}
    for number in range(FIRST_SEED, FIRST_SEED + OUTBREAKS):
        table = made_up_outbreaks.with_true_model(number)
        fitted = fit_table(table, number)
        for name, value in table.truth.items():
            low, high = ranges(fitted)[name]
            by_setting.setdefault(name, []).append(low <= value <= high)
            by_form.setdefault(table.name, []).append(low <= value <= high)
        is_good.setdefault(table.name, []).append(fitted.grade == "good")
    print_shares("Ranges with the truth", by_form)
    for name, held in by_setting.items():
        what = f"{name}: share of {len(held)} ranges with the truth"
        harness.target(what, statistics.fmean(held), least=0.85)
    print_shares("Called good", is_good)
    share = statistics.fmean(chain(*is_good.values()))
    harness.target(f"share of {OUTBREAKS} true models called good", share, least=0.85)


def wrong() -> None:
    """With a plainly wrong model: is the fit ever called good?"""
    grades: dict[str, list[str]] = {}
    for number in range(FIRST_SEED, FIRST_SEED + WRONG_MODELS):
        table = made_up_outbreaks.with_wrong_model(number)
        grades.setdefault(table.name, []).append(fit_table(table, number).grade)
    print_shares("Called bad", {name: [g == "bad" for g in each] for name, each in grades.items()})
    share = statistics.fmean(grade == "good" for grade in chain(*grades.values()))
    harness.target(f"share of {WRONG_MODELS} wrong models called good", share, most=0.1)


def forecast() -> None:
    """With the true model: does the band hold the later rows? Each outbreak counts the same."""
    shares: dict[str, list[float]] = {}
    for number in range(FIRST_SEED, FIRST_SEED + FORECASTS):
        table = made_up_outbreaks.to_forecast(number)
        data = fit_table(table, number).data
        rows = zip(data["held_back"], data["low"], data["data"], data["high"])
        held = [low <= seen <= high for is_later, low, seen, high in rows if is_later]
        shares.setdefault(table.name, []).append(statistics.fmean(held))
    print(", ".join(f"{name} {statistics.fmean(each):.0%}" for name, each in shares.items()))
    share = statistics.fmean(chain(*shares.values()))
    harness.target(f"share of later rows in the band, in {FORECASTS} forecasts", share, least=0.85)


def verdicts() -> None:
    """How often is a forecast's verdict wrong, in each direction, with and without zeros?"""
    for is_locked_down, has_tail in product([False, True], repeat=2):
        wrong_verdicts = []
        for number in range(FIRST_SEED, FIRST_SEED + VERDICTS):
            table = made_up_outbreaks.to_judge(number, is_locked_down, has_tail)
            has_held = fit_table(table, number, budget=VERDICT_BUDGET).forecast_held
            wrong_verdicts.append(has_held == is_locked_down)
        what = "lockdowns called held" if is_locked_down else "true models called missed"
        what += ", with zeros after the end" if has_tail else ""
        harness.target(f"share of {VERDICTS} {what}", statistics.fmean(wrong_verdicts), most=0.25)


def pyabc() -> None:
    """The same model, distance and number of runs, on two processes each."""
    import pyabc as peer

    logging.getLogger("ABC").setLevel(logging.ERROR)
    recipe = harness.recipe(SCHOOL, "--engine", "arrays")
    compare = tasks.Compare(
        observed.targets(recipe.start(1), reading.read(recipe.settings)), math.inf
    )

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
    parts = {
        part.__name__: part for part in (known, objects, coverage, wrong, forecast, verdicts, pyabc)
    }
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    harness.run(main)
