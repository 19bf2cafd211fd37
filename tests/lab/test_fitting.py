"""Fitting to data: the known answers, honest ranges, what it says, and carrying on."""

import json
import math
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import COURSE, COURSE_MODEL, DATA, ROOT, TOWN, read_csv, sets, slow, square, words_of
from hypothesis import given
from hypothesis import strategies as st

import contagion
from lab.fitting import sampler, tasks
from lab.fitting.unknowns import Unknown

SCHOOL = ROOT / "examples/school.ini"
P, INCUBATE, RECOVER = "DEFAULT.P_Transmit", "DEFAULT.T_Incubate", "DEFAULT.T_Recover"
QUICK = {"seed": 1, "jobs": 1, "engine": "arrays", "budget": 600}
SMALL = ["--fit", "--engine", "arrays", "--budget", 300, "--jobs", 1]


def ranges(fitted):
    return {row[0]: row[1:] for row in zip(*fitted.ranges.values())}


def school(fit, data="File = school.csv\nsymptomatic = in_bed", more=""):
    """The school with other lines of [Fit] and [Data]."""
    shutil.copy(SCHOOL.with_suffix(".csv"), ".")
    model = SCHOOL.read_text().partition("[DEFAULT]")[2].replace("T_Recover = 5", "T_Recover = 2")
    Path("a.ini").write_text(f"[Data]\n{data}\n[Fit]\n{fit}\n[DEFAULT]{model}{more}")
    return "a.ini"


def table(column, values, every=1):
    rows = "".join(f"{day},{value}\n" for day, value in list(enumerate(values))[::every])
    Path("made.csv").write_text(f"day,seen\n{rows}")
    return f"File = made.csv\nTime = day\n{column} = seen"


def test_the_weights_undo_the_narrowing_of_the_search():
    """Here the kept points should be uniform within the threshold, plus normal noise."""
    rng, sigma = np.random.default_rng(1), 0.05
    search = sampler.Sampler(2, 30_000, seed=1)
    for number in range(sampler.ROUNDS):
        points = search.next_points(number)
        search.add(points, np.abs(points[:, 0] + rng.normal(0, sigma, len(points)) - 0.5))
    places, weights = search.kept()
    effective = 1 / (weights**2).sum()
    squares = (search.points[places] - 0.5) ** 2
    for seen, truth in zip(squares.T, [sigma**2 + search.threshold() ** 2 / 3, 1 / 12]):
        assert abs(seen @ weights - truth) < 4 * truth * math.sqrt(2 / effective)
    assert squares[:, 0].mean() < 0.8 * sigma**2  # so with no weights it would be too narrow


@given(st.integers(-5, 50), st.integers(1, 40), st.floats(0, 1, exclude_max=True), st.booleans())
def test_a_value_is_in_its_range_and_its_text_gives_it_back(low, width, position, is_whole):
    scale = 1 if is_whole else 1 / 1000
    unknown = Unknown("A.b", low * scale, (low + width) * scale, is_whole=is_whole)
    value = unknown.value_at(position)
    assert unknown.low <= value <= unknown.high and (not is_whole or type(value) is int)
    assert float(unknown.text(value)) == pytest.approx(value, abs=1e-12)


@slow
def test_the_school_and_eyam_have_the_known_answers():
    """The ranges are those of a separate program. Each end may be off by a step or so."""
    fitted = contagion.fit(SCHOOL, seed=1, engine="arrays", jobs=1)
    found = ranges(fitted)
    assert found[P][::2] == pytest.approx((0.46, 0.60), abs=0.04) and found[RECOVER] == (2, 2, 2)
    assert found["R0"][::2] == pytest.approx((3.1, 5.2), abs=0.5)
    assert fitted.grade == "good" and "cannot tell T_Incubate" in fitted.answer
    assert min(fitted.kept["infections"]) > 650
    found = ranges(
        contagion.fit(ROOT / "examples/school_immune.ini", seed=1, engine="arrays", jobs=1)
    )
    assert found["Immune_at_the_start.Share"][::2] == pytest.approx((0.27, 0.37), abs=0.03)
    fitted = contagion.fit(ROOT / "examples/eyam.ini", seed=1, engine="arrays", jobs=1)
    found = ranges(fitted)
    assert fitted.grade == "good"
    assert found[P][::2] == pytest.approx((0.05, 0.09), abs=0.01)
    assert found["R0"][::2] == pytest.approx((1.3, 1.8), abs=0.2)


@slow
def test_the_folder_and_the_closest_run_replays_with_its_distance(cli):
    result = cli(SCHOOL, *SMALL, "--out", "out")
    assert result.err.index("14 rows") < result.err.index("Seed 1")
    assert [row["setting"] for row in read_csv("out/fit.csv")] == [P, INCUBATE, RECOVER, "R0"]
    kept = read_csv("out/kept.csv")
    assert sum(float(row["weight"]) for row in kept) == pytest.approx(1) and len(kept) == 20
    assert json.loads(Path("out/fit.json").read_text())["format"] == 1
    page = Path("out/report.html").read_text()
    assert result.out.splitlines()[0] in page and kept[0]["seed"] in page
    replay = words_of(re.search(r"closest run: .*?contagion.py\"? (.*)", result.err)[1])
    again = cli(*replay, "--png", "best.png")
    assert f"Distance from the data: {float(kept[0]['distance']):.2f}\n" in again.out
    assert "warning" not in again.err
    copy = words_of(re.search(r"<pre>python contagion.py (.*?)</pre>", page)[1])
    assert cli(*copy, "--jobs", 1).out == result.out


@slow
def test_ctrl_c_and_other_jobs_give_the_same_fit(cli, command, monkeypatch):
    whole = cli(SCHOOL, *SMALL)
    real, calls = tasks.Compare.__call__, []

    def interrupted(*arguments):
        calls.append(1)
        if len(calls) == 170:
            raise KeyboardInterrupt
        return real(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(tasks.Compare, "__call__", interrupted)
        assert command(SCHOOL, *SMALL, "--seed", 1, "--out", "out").code == 130
    rest = command(SCHOOL, *SMALL[:-1], 2, "--out", "out")
    assert rest.out == whole.out and re.search(r"1[56]\d runs were already", rest.err)


def test_a_folder_of_format_1_carries_on_and_no_other_fit_replaces_it(cli, refused, write):
    shutil.copytree(DATA / "released" / "fit-1", "out")
    before = Path("out/kept.csv").read_text()
    arguments = ["out/settings.ini", *SMALL, "--out", "out"]
    assert "420 runs were already" in cli(*arguments).err
    assert Path("out/kept.csv").read_text() == before
    assert "a fit from --budget 300" in refused(*arguments, "--budget", 400)
    assert "from --seed 1" in refused(*arguments, "--seed", 2)
    assert "was 1 to 7 and is now 1 to 3" in refused(*arguments, *sets(f"Fit.{RECOVER}=1 to 3"))
    data = Path("out/input-settings-file.csv")
    data.write_text(data.read_text().replace("298", "299"))
    assert "the file of Data.File has changed" in refused(*arguments)
    assert "holds a fit" in refused(SCHOOL, "--trials", 2, "--out", "out")
    assert Path("out/kept.csv").read_text() == before


@slow
def test_it_says_when_a_setting_does_nothing(capsys):
    file = school(f"{P} = 0.1 to 1\nDEFAULT.N_Neighbors = 0 to 9\nDEFAULT.P_Visit = 0 to 1")
    fitted = contagion.fit(file, **QUICK | {"budget": 1500})
    assert fitted.answer.endswith("The data cannot tell N_Neighbors or P_Visit.")
    assert "a section's own value comes first" in capsys.readouterr().err


@slow
def test_it_says_when_a_range_leaves_out_the_truth():
    fitted = contagion.fit(school(f"{P} = 0.1 to 0.4"), **QUICK)
    assert (
        "The true value may be higher" in fitted.cautions[0] and "Most likely" not in fitted.answer
    )


@slow
def test_two_waves_are_a_bad_fit_even_as_a_running_total():
    waves = [
        round(25 * math.exp(-(((d - 8) / 4) ** 2)) + 20 * math.exp(-(((d - 34) / 4) ** 2)))
        for d in range(44)
    ]
    lines = f"{P} = 0.1 to 1\n{RECOVER} = 1 to 7"
    for column, values in [("New_Symptomatic", waves), ("Total_Symptomatic", np.cumsum(waves))]:
        fitted = contagion.fit(school(lines, table(column, values)), **QUICK)
        assert fitted.answer.startswith("This is a bad fit") and "P_Transmit" not in fitted.answer


@slow
def test_a_students_own_key_is_fitted_and_stays_whole(write):
    code = "import config, model\nclass Wanderer(model.Wanderer):\n    def social_behavior(self):\n        for _ in range(config.get_int('Wanderer', 'Visits')):\n            super().social_behavior()\n"
    file = school("Wanderer.Visits = 1 to 5", "", "Visits = 1\n")
    options = {
        "model": write("a.py", code),
        "settings": {"Grid.Cols": 20, "Grid.Initial_Infected": 3},
    }
    truth = options | {"settings": options["settings"] | {"Wanderer.Visits": 3}}
    ill = contagion.simulate(file, seed=5, **truth).daily["symptomatic"][:12]
    school("Wanderer.Visits = 1 to 5", table("symptomatic", ill), "Visits = 1\n")
    low, middle, high = ranges(contagion.fit(file, **options, seed=1, jobs=1, budget=300))[
        "Wanderer.Visits"
    ]
    assert low <= 3 <= high and high - low < 4 and type(middle) is int


@slow
def test_a_course_model_and_the_town_are_fitted():
    changes = dict(each.split("=") for each in square(10))
    ill = contagion.simulate(COURSE, model=COURSE_MODEL, seed=2, settings=changes).daily[
        "symptomatic"
    ]
    Path("c.ini").write_text(
        f"{Path(COURSE).read_text()}\n[Data]\n{table('symptomatic', ill[:25])}"
    )
    options = {"seed": 1, "jobs": 1, "budget": 300}
    found = ranges(
        contagion.fit(
            "c.ini", model=COURSE_MODEL, settings=changes, ranges={P: (0.05, 1)}, **options
        )
    )
    assert found[P][0] <= 0.35 <= found[P][2] < 0.9 and found["R0"][1] > 1

    truth = {"Disease.R0": 5, "Town.Steps": 60}
    beds = contagion.simulate(TOWN, seed=3, settings=truth).daily["infectious"]
    Path("t.ini").write_text(
        f"{Path(TOWN).read_text()}\n[Data]\nFirst_Day = 0\n{table('infectious', beds, 4)}"
    )
    found = ranges(
        contagion.fit(
            "t.ini", settings={"Town.Steps": 60}, ranges={"Disease.R0": (1, 12)}, **options
        )
    )
    low, _, high = found["Disease.R0"]
    assert 2 < low <= 5 <= high < 9 and found["R0"] == (None, None, None)


@pytest.mark.parametrize(
    "line, message",
    [
        ("", "needs a [Fit] section"),
        ("P_Transmit = 0 to 1", "needs a section and a key"),
        ("DEFAULT.P_Transmitt = 0 to 1", "did you mean P_Transmit"),
        (f"{P} = 0.5", "must be a range"),
        (f"{P} = 1 to 0.1", "first number must be the smaller"),
        (f"{P} = 10 to 50%", "% at only one end"),
        (f"{P} = 0.1 to 2", "must be a probability"),
        (f"{RECOVER} = 1.5 to 4", "must be a whole number"),
        ("Data.File = 1 to 2", "cannot be fitted"),
    ],
)
def test_a_mistake_in_fit_is_named_with_its_line(refused, line, message):
    error = refused(school(line), *SMALL)
    assert message in error and (not line or "a.ini, line 5" in error)


def test_other_mistakes(refused):
    assert "needs a [Data] section" in refused(DATA / "nine.ini", "--fit")
    assert "--trials does not apply with --fit" in refused(SCHOOL, "--fit", "--trials", 5)
    assert "also given by --set" in refused(SCHOOL, *SMALL, *sets(f"{P}=0.5"))
    assert "raise --days" in refused(SCHOOL, *SMALL, "--days", 5)
    assert "has 298 people, but the model has only 70" in refused(
        SCHOOL, *SMALL, *sets("Grid.Cols=10")
    )
