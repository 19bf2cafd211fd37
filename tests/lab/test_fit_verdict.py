"""What a fit says: its verdict both ways, R0, its forecast, and measures with dates."""

import datetime
import math
import re
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, read_csv, recipe, sets, slow
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

import contagion
from lab.fitting import diagnosis, forecast_verdict, r0, tasks, verdict
from lab.fitting.results import FitResults, Forecast, KeptRun, Outlook, Peak, Range
from support.observations import reading
from support.observations.series import Point
from worlds import observed
from worlds.observed import Target

SCHOOL = ROOT / "examples/school.ini"
P = "DEFAULT.P_Transmit"
QUICK = {"seed": 1, "jobs": 1, "engine": "arrays", "budget": 300}
# Each of 100 people meets two a day, for five days of illness. So R0 is 10 times P_Transmit.
CROWD = """[DEFAULT]
Exact_Days = yes
P_Transmit = 0.3
T_Incubate = 2
T_Recover = 3
P_Death = 0
P_Greet = 1
N_Neighbors = 0
[Wanderer]
P_Visit = 1
Visit_Dist = 10
[Grid]
Rows = 10
Cols = 10
Proportion_Wanderer = 1
"""
WAVE = [1, 2, 4, 7, 11, 14, 15, 12, 8, 5, 3, 1, 1, 0]


def crowd(cases, data="", more="", key="New_Symptomatic", fit=f"{P} = 0.05 to 0.6"):
    """The crowd, with these figures from 1 March 2021."""
    first = datetime.date(2021, 3, 1)
    rows = "".join(f"{first + datetime.timedelta(day)},{n}\n" for day, n in enumerate(cases))
    Path("a.csv").write_text("date,n\n" + rows)
    Path("a.ini").write_text(
        f"[Data]\nFile = a.csv\n{key} = n\n{data}\n[Fit]\n{fit}\n{CROWD}{more}"
    )
    return "a.ini"


def judged(seen, rates):
    """The grade and the words for these new cases, if the kept runs have these daily rates."""
    points = tuple(Point(day, value, day - 1) for day, value in enumerate(seen))
    target = Target("New_X", "n", "new", "x", points, True, observed._pooled(points, False))
    figures = np.random.default_rng(1).poisson(np.resize(rates, (100, len(seen))))
    runs = [KeptRun([], 0, 0.01, 0, 0, [row], None, 0) for row in figures.tolist()]
    results = FitResults(recipe(SCHOOL), None, [target], [], 1, 3000, runs, np.empty((100, 0)))
    found = diagnosis.diagnose(results)
    return found.grade.name, " ".join(verdict.sentences(results, found))


def test_each_verdict_gives_its_own_reason():
    sparse = [1, 0, 0] * 20
    cases = [
        (sparse, [1 / 3], "GOOD", "is 20 in the data, and"),
        (WAVE, WAVE, "GOOD", "about as close"),
        (WAVE[:3], WAVE[:3], "GOOD", "too few rows"),
        (sparse, [0.02], "BAD", "but only"),
        (sparse, [1.5], "BAD", "but as much as"),
        (sparse, np.linspace(0.05, 1.8, 100).repeat(60), "ROUGH", "do not agree"),
        ([5 * n for n in WAVE], [30], "BAD", "another shape"),
    ]
    for seen, rates, grade, reason in cases:
        found, words = judged(seen, rates)
        assert found == grade and reason in words, words
        assert sum(other in words for *_, other in cases[2:]) <= 1
        assert ("can follow" in words) == (grade == "GOOD")


def test_a_model_with_no_outbreak_is_a_bad_fit_for_sparse_data():
    fitted = contagion.fit(crowd([1, 0, 0] * 20, fit=f"{P} = 0.001 to 0.005"), **QUICK)
    assert fitted.grade == "bad" and "20 in the data, but only" in fitted.answer


def test_an_empty_run_is_further_from_sparse_data_than_one_of_the_same_kind():
    cases = [1, 0, 0] * 20
    plan = recipe(crowd(cases))
    tally = observed.Tally.for_data(plan.start(1), reading.read(plan.settings))
    tally.first_day, source = 0, tally.targets[0].source
    distances = []
    for daily in ([0] * 60, [0, 1, 0] * 20):
        tally.counts[source] = np.cumsum(daily).tolist()
        distances.append(tally.match(is_cut_short=False).distance)
    assert distances[1] == 0 < distances[0]


@pytest.mark.parametrize("kept", [20, 100])
def test_r0_is_as_precise_with_few_kept_runs_as_with_many(kept):
    """The mean has a standard error of 2%, and an end of this range has about twice that."""
    rng, values = np.random.default_rng(1), np.linspace(0.115, 0.187, kept)[:, None]
    for _ in range(20):
        found = r0.estimate(
            lambda repeats: rng.poisson(10 * values.T, (len(repeats), kept)), values
        )
        assert [found.min(), found.max()] == pytest.approx([1.15, 1.87], rel=3.5 * 0.04)


@slow
def test_r0_agrees_with_the_settings_at_the_smallest_budget():
    fitted = contagion.fit(
        crowd([1, 0, 0, 1, 1, 0, 2, 1, 2, 3, 1, 2, 0, 1, 0, 1] + [0] * 20), **QUICK
    )
    for end in ("low", "high"):
        chance, counted = fitted.ranges[end]
        assert counted == pytest.approx(10 * chance, rel=3.5 * 0.04)


LINES = ["symptomatic", "New_Symptomatic", "New_Infections", "Total_Symptomatic", "vulnerable"]


@hypothesis_settings(max_examples=40)
@given(
    key=st.sampled_from(LINES),
    data=st.sampled_from(
        ["", "First_Day = 3", "First_Day = -2", "Reported = 0.5", "Total_Dead = 4"]
    ),
    engine=st.sampled_from(["arrays", "objects"]),
    changes=st.sampled_from([(), ("DEFAULT.Exact_Days=no",), ("DEFAULT.P_Death=0.1",)]),
    cases=st.sampled_from([WAVE, [1, 0, 0, 1, 1, 0, 2, 1, 0, 0, 1, 0], [0, 0, 3, 20, 40, 20]]),
    seed=st.integers(0, 1000),
)
def test_no_run_that_would_be_kept_is_stopped_early(key, data, engine, changes, cases, seed):
    cases = np.cumsum(cases).tolist() if key.startswith("Total") else cases
    plan = recipe(crowd(cases, data, key=key), "--engine", engine, *sets(*changes))
    targets = observed.targets(plan.start(1), reading.read(plan.settings))
    whole = tasks.Compare(targets, math.inf)(plan, 1, seed)
    assert tasks.Compare(targets, whole.outcome["distance"])(plan, 1, seed) == whole


def test_a_run_that_cannot_be_kept_is_stopped_early():
    plan = recipe(SCHOOL, "--engine", "arrays", *sets(f"{P}=1", "DEFAULT.T_Recover=2"))
    targets, steps = observed.targets(plan.start(1), reading.read(plan.settings)), []
    for threshold in (math.inf, 1.5):
        world = plan.start(1)
        tasks.Compare(targets, threshold)._compare(world, 1, 1)
        steps.append(world.now)
    assert steps[1] < 0.7 * steps[0]


@slow
def test_a_forecast_does_not_depend_on_the_later_rows_and_says_how_they_lie():
    truth = contagion.simulate(crowd(WAVE), seed=3, engine="arrays").daily["symptomatic"][3:25]
    found = []
    for later, total in ((truth[8:], 90), ([95] * 14, 5), (truth[8:], 5)):
        data = f"Fit_Until = 8 Mar\nTotal_Infections = {total}"
        found.append(contagion.fit(crowd(truth[:8] + later, data, key="symptomatic"), **QUICK))
    right, wrong, wrong_total = found
    assert (right.kept, right.answer) == (wrong.kept, wrong.answer)
    assert right.data["high"] == wrong.data["high"]
    assert right.data["held_back"] == [0] * 8 + [1] * 15 and right.data["time"][8] == "2021-03-09"
    rows = list(zip(right.data["low"], right.data["data"], right.data["high"]))[8:]
    inside = sum(low <= seen <= high for low, seen, high in rows)
    held, left_out = re.search(r"until 8 Mar. It held: (\d+) of .* leaves out (\d+)", right.forecast).groups()  # fmt: skip
    assert int(held) + int(left_out) == inside and right.forecast_held
    assert "It missed: 0 of the 15 later figures" in wrong.forecast
    assert "14 above it and 1 below it" in wrong.forecast
    assert "It missed" in wrong_total.forecast and "5 at the end, and not" in wrong_total.forecast


@slow
@pytest.mark.parametrize("tail, deaths", [(7, ""), (0, "New_Dead = deaths")])
def test_zeros_do_not_turn_a_forecast_that_missed_into_one_that_held(tail, deaths):
    in_bed = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4] + [0] * tail
    Path("a.csv").write_text("day,n,deaths\n" + "".join(f"{d},{n},0\n" for d, n in enumerate(in_bed)))  # fmt: skip
    rest = "".join(Path(SCHOOL).read_text().partition("[Fit]")[1:])
    Path("a.ini").write_text(f"[Data]\nFile = a.csv\nsymptomatic = n\n{deaths}\nFit_Until = 3\n{rest}")  # fmt: skip
    fitted = contagion.fit("a.ini", **QUICK | {"budget": 900})
    assert fitted.forecast_held is False and "It missed" in fitted.forecast


@pytest.mark.parametrize(
    "later, band, peak, held",
    [
        ([9, 5, 2], (1, 10), (8, 12), True),
        ([9, 5, 2], (1, 10), (20, 30), False),
        ([3, 2, 1], (1, 10), (20, 30), True),  # the peak was among the fitted rows
        ([9, 8, *[0] * 20], (0, 5), (8, 12), False),
        ([0, 0, 0], (0, 50), (8, 12), None),
        ([0, 0, 0], (5, 50), (8, 12), False),
    ],
)
def test_a_forecast_is_judged_by_the_rows_that_test_it_and_by_a_later_peak(later, band, peak, held):
    points = [Point(day, value, day - 1) for day, value in enumerate([1, 4, *later])]
    target = Target("x", "n", "now", "x", tuple(points[:2]), True, (), tuple(points[2:]))
    top = max(points, key=lambda point: point.value)
    peak = Peak(Range(peak[0], peak[0], peak[1]), Range(1, 2, 3), top)
    bands = np.array([[edge] * len(later) for edge in (band[0], band[0], band[1])])
    verdict = forecast_verdict.judge(Forecast([Outlook(target, points[2:], bands, peak)], None, False))  # fmt: skip
    assert verdict.has_held is held


@slow
def test_sparse_later_rows_are_judged_by_their_sum_too():
    file = crowd([1, 0, 1, 1, 2, 1, 3, 4, 4] + [0] * 60, "Fit_Until = 9 Mar")
    assert "add up to 0, and not to" in contagion.fit(file, **QUICK).forecast


@slow
def test_days_carry_the_band_on_and_a_users_data_file_is_kept(cli):
    Path("out").mkdir()
    Path("out/data.csv").write_text("mine")
    arguments = ["--fit", "--budget", 300, "--jobs", 1, "--engine", "arrays", "--out", "out"]
    result = cli(crowd(WAVE[:6]), *arguments, "--days", 30)
    assert "nothing has tested it" in result.out and "The peak of New_Symptomatic" in result.out
    rows = read_csv("out/data-2.csv")
    assert [row["step"] for row in rows] == list(map(str, range(31))) and not rows[6]["data"]
    assert float(rows[6]["high"]) > 0 and Path("out/data.csv").read_text() == "mine"


def test_a_plain_run_is_measured_on_the_fitted_rows_alone(cli):
    def distance(cases, data=""):
        return cli(crowd(cases, data)).out.partition("Distance")[2].splitlines()[0]

    assert distance(WAVE, "Fit_Until = 6 Mar") == distance(WAVE[:6]) != distance(WAVE)


def test_reported_can_be_set_for_one_line_alone():
    file = crowd(WAVE, "New_Dead = n\nReported = 0.3\nReported_New_Dead = 1\nTotal_Dead = 5")
    plan = recipe(file)
    tally = observed.Tally.for_data(plan.start(1), reading.read(plan.settings))
    assert tally.reported == {"New_Symptomatic": 0.3, "New_Dead": 1, "Total_Dead": 1}


STOP = "Measures = Stop\n[Stop]\nP_Visit = 0\nStarts = {}\nStops = {}\n"


@pytest.mark.parametrize("engine", ["arrays", "objects"])
def test_a_date_in_a_measure_is_the_day_that_first_day_makes_it(engine):
    def daily(data, starts, stops):
        file = crowd(WAVE, data, STOP.format(starts, stops))
        return contagion.simulate(file, seed=2, engine=engine).daily

    assert daily("First_Day = 3", "2021-03-04", "on 8 March") == daily("", "day 6", "day 10")
    assert daily("", "2021-02-01", "3 Mar 2021") == daily("", "day 0", "day 2")


def test_a_date_needs_a_table_with_dates(refused, write):
    assert "needs a [Data] table" in refused(
        write("b.ini", CROWD + STOP.format("2021-03-04", "never"))
    )
    assert "one meaning" in refused(crowd(WAVE, more=STOP.format("3/4/2021", "never")))


def test_a_dated_measure_acts_on_its_date_in_every_kept_run():
    cases = [1, 2, 3, 5, 8, 12, 0, 0, 0, 0]  # nobody goes out after 6 March
    file = crowd(cases, more=STOP.format("2021-03-06", "never"), key="New_Infections")
    fitted = contagion.fit(file, **QUICK)
    assert len(set(fitted.kept["first_day"])) > 1 and fitted.ranges["setting"] == [P, "R0"]
    assert fitted.data["high"][6:] == [0] * 4 and fitted.data["middle"][5] > 0
    replay = contagion.simulate(file, seed=fitted.best_seed, settings=fitted.best, engine="arrays")
    assert replay.daily["Stop"].index(100) == fitted.kept["first_day"][0] + 6


LATENT = "Measures = Latent\n[Latent]\nWho = asymptomatic\nP_Transmit = 0\nPart_Of_The_Model = {}\n"


def test_a_part_of_the_model_has_no_cost_and_no_switch(cli):
    worlds = [recipe(crowd(WAVE, more=LATENT.format(word))).start(1) for word in ("no", "yes")]
    for world, is_chosen in zip(worlds, (True, False)):
        while not world.finished():
            world.step()
        assert ("person_days" in world.outcome()) == is_chosen == (len(world.summary()) == 2)
        assert bool(world.study(world.settings).costs) == is_chosen
        assert ("Latent" in [lever.name for lever in world.levers()]) == is_chosen
    assert worlds[0].history == worlds[1].history
    assert "[Latent] is not in use" in cli("a.ini", *sets("Grid.Measures=none")).err


@slow
def test_r0_is_counted_with_a_part_of_the_model():
    """Nobody passes it on for two of the five days, so R0 is 6 times P_Transmit, and not 10."""
    for word, times in (("yes", 6), ("no", 10)):
        fitted = contagion.fit(crowd(WAVE, more=LATENT.format(word)), **QUICK)
        chance, counted = fitted.ranges["middle"]
        assert counted == pytest.approx(times * chance, rel=0.12)
