"""Experiments: their seeds, their numbers, and their folder."""

import html
import json
import shutil
import statistics
from pathlib import Path

import numpy as np
import pytest
from helpers import DATA, NINE, RING, TOWN, finish, program, read_csv, recipe, sets, slow, words_of
from hypothesis import given
from hypothesis import strategies as st

import contagion
from lab.results import estimates, report
from lab.trials import sweeps
from lab.trials.experiment import trial_seed
from support.configuration.settings import Override
from support.errors import InputError

ONE_JOB = ["--jobs", 1]
SWEEP = ["--sweep", "DEFAULT.P_Transmit=0.1,1"]


def test_a_sweep_fills_its_folder_and_any_trial_replays(cli):
    result = cli(
        NINE, "--trials", 12, *SWEEP, "--sweep", "Grid.Rows=4:6:2", "--out", "out", *ONE_JOB
    )
    rows = read_csv("out/trials.csv")
    assert (
        ",".join(rows[0])
        == "trial,seed,DEFAULT.P_Transmit,Grid.Rows,infected,dead,peak,peak_day,last_day"
    )
    assert len(rows) == 48 and len({row["seed"] for row in rows}) == 12
    for row in rows:
        point = sets(*(f"{key}={row[key]}" for key in ("DEFAULT.P_Transmit", "Grid.Rows")))
        outcome = finish(recipe(NINE, *point), int(row["seed"])).outcome()
        assert outcome == {name: int(row[name]) for name in outcome}

    for place, line in enumerate(read_csv("out/summary.csv")):
        infected = [int(row["infected"]) for row in rows[12 * place : 12 * place + 12]]
        took_off = [count for count in infected if count > 0.3 * int(line["Grid.Rows"])]
        assert int(line["hits"]) == len(took_off) > 0
        assert float(line["infected_median"]) == statistics.median(took_off)
        assert f"{len(took_off) / 12:.1%} (" in result.out
    page = Path("out/report.html").read_text(encoding="utf-8")
    pictures = {file.name for file in Path("out").glob("*.png")}
    assert pictures == {"answer.png", "sweep.png", "curves.png", "curves-2.png", "spread.png"}
    assert page.count('src="data:image/png') == page.count("src=") == 5 and "href" not in page


def test_comparing_pairs_the_seeds(cli, write):
    other = write("b.ini", Path(NINE).read_text().replace("P_Death = 0.2", "P_Death = 0.9"))
    result = cli(NINE, "--compare", other, "--trials", 30, "--out", "out", *ONE_JOB)
    rows = read_csv("out/trials.csv")
    first, second = rows[:30], rows[30:]
    assert [row["seed"] for row in first] == [row["seed"] for row in second]
    gaps = [int(b["dead"]) - int(a["dead"]) for a, b in zip(first, second)]
    line = next(row for row in read_csv("out/comparison.csv") if row["quantity"] == "dead")
    reach = 2.04523 * statistics.stdev(gaps) / 30**0.5  # Student's t for 29, from a table
    assert float(line["low"]) == pytest.approx(statistics.fmean(gaps) - reach, abs=1e-4)
    assert float(line["low"]) > 0 and "How b.ini differs from nine.ini" in result.out


def test_the_folder_alone_runs_it_again(cli):
    shutil.copytree(DATA, "mine")
    cli("mine/ring.ini", "--trials", 9, *sets("Ring.Days_Contagious=3"), "--out", "a", *ONE_JOB)
    shutil.rmtree("mine")
    again = words_of(json.loads(Path("a/experiment.json").read_text())["command"])[2:]
    cli(*again, "--out", "b", *ONE_JOB)
    assert read_csv("a/trials.csv") == read_csv("b/trials.csv")
    kept = Path("a/settings.ini").read_text() + "# mine\n"
    Path("a/settings.ini").write_text(kept)
    assert "9 trials were already" in cli(*again, "--out", "a", *ONE_JOB).err
    assert Path("a/settings.ini").read_text() == kept


def test_only_the_same_experiment_carries_on(cli, command, refused, write):
    model = write("mine.py", "import model\n")
    start = [NINE, "--model", model, "--out", "out", *ONE_JOB]
    cli(*start, "--trials", 3, *SWEEP)
    write("out/notes.txt", "mine")
    carried_on = command(*start, "--trials", 5, *SWEEP)
    assert "Seed 1 " in carried_on.err and "6 trials were already" in carried_on.err
    before = read_csv("out/trials.csv")
    assert "results from --seed 1" in refused(*start, "--trials", 5, *SWEEP, "--seed", 2)
    assert "other settings" in refused(*start, "--trials", 5, *SWEEP, "--days", 3)
    assert "other settings" in refused(*start, "--trials", 5, *SWEEP, *sets("Grid.Rows=4"))
    write("mine.py", "import model  # changed\n")
    assert "10 trials were already" in cli(*start, "--trials", 5, *SWEEP).err
    write("mine.py", "import model\nLIMIT = 1\n")
    assert "the --model file has changed" in refused(*start, "--trials", 5, *SWEEP)
    assert read_csv("out/trials.csv") == before
    cli(*start, "--trials", 2, "--overwrite")
    assert len(read_csv("out/trials.csv")) == 2
    assert not Path("out/sweep.png").exists() and Path("out/notes.txt").exists()


@pytest.mark.parametrize(
    "name, content, message",
    [
        ("report.html", "mine", "holds report.html, from something else"),
        ("experiment.json", "[1", "holds experiment.json, from something else"),
        ("experiment.json", '{"format": 2}', "a later version"),
        ("journal.sqlite", "not a database" * 20, "delete it to start again"),
    ],
)
def test_other_peoples_files_are_left_alone(refused, write, name, content, message):
    write(name, content)
    assert message in refused(NINE, "--trials", 2, "--out", ".")
    assert Path(name).read_text() == content


def test_users_text_stays_text(cli, write):
    other = write("=1+1 $x$ &lt;.ini", Path(RING).read_text() + "[<script>]\n")
    shutil.copy(DATA / "city.txt", ".")
    cli(RING, "--compare", other, "--trials", 2, "--out", "out", *ONE_JOB)
    assert read_csv("out/trials.csv")[-1]["scenario"] == "'" + other
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "<script>" not in page and "&amp;lt;.ini" in page


def test_no_outbreak_gets_a_bound_and_advice(cli):
    out = cli(NINE, "--trials", 10, *sets("Grid.Initial_Infected=0"), *ONE_JOB).out
    assert "it never happened in 10 trials, so the chance is below 30.8%; try" in out


def test_what_could_mislead_is_said(cli):
    out = cli(NINE, "--trials", 5, *SWEEP, "--sweep", "Chart.Max=4,5", "--days", 3, *ONE_JOB).out
    assert "--days stopped 20 of the trials" in out and "only as far as day 3" in out
    assert "Chart.Max made no difference" in out and "P_Transmit made no" not in out
    alone = cli(NINE, "--trials", 5, *sets("DEFAULT.P_Transmit=0"), *ONE_JOB).out
    assert "it never happened in 5 trials" in alone and "--days stopped" not in alone


def test_a_key_that_no_trial_reads_is_named(cli, write):
    file = write("a.ini", Path(NINE).read_text().replace("[Grid]", "[Grid]\nColz = 3"))
    assert "Colz was never read" in cli(file, "--trials", 2, *ONE_JOB).err


NOISY = """
import random, config, model
class Typical(model.Typical):
    def social_behavior(self):
        config.get_int("Grid", "Mine")
        config.current().note("note: made in a trial")
        random.seed(5)
"""


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_single_runs_warnings_are_given_once_even_from_the_journal(cli, write, monkeypatch, jobs):
    monkeypatch.setattr(report, "charts", lambda findings, shown: [])
    text = Path(NINE).read_text().replace("[Grid]", "[Grid]\nColz = 3\nMine = 1")
    write("statistics.py", "")
    start = [write("a.ini", text), "--model", write("a.py", NOISY + "import statistics\n")]
    lines = cli(*start).err.splitlines()
    warnings = [line for line in lines if line.startswith(("warning", "note: made"))]
    for words in ("is not used", "made in a trial", "random.seed", "Colz was never read"):
        assert any(words in warning for warning in warnings)
    for _ in ("run", "from the journal"):
        said = cli(*start, "--trials", 3, *SWEEP, "--jobs", jobs, "--out", "out").err
        page = html.unescape(Path("out/report.html").read_text(encoding="utf-8"))
        for place in (said, page):
            assert [place.count(warning) for warning in warnings] == [1] * len(warnings)
            assert "First seen in trial 1 (seed 1, P_Transmit 0.1)" in place
            assert "Mine was never read" not in place
    assert "6 trials were already" in said


ENDLESS = """
import sys, model
class Population(model.Population):
    days = 0
    def step(self):
        super().step()
        self.days += 1
        if self.days < 4000:
            self.cells[0][0].state = model.Health[["symptomatic", "vulnerable"][self.days % 2]]
            self.cells[0][0].next_state = self.cells[0][0].state
        if self.days == 3999:
            print("still running", file=sys.stderr)
"""


def test_a_trial_that_may_never_end_says_so_while_it_runs(write):
    start = [NINE, "--model", write("a.py", ENDLESS), *sets("Grid.Initial_Infected=0")]
    said = program(*start, "--trials", 2, *ONE_JOB).stderr
    assert said.count("may never end") == 1
    assert said.index("may never end") < said.index("still running")


def test_a_changed_helper_module_is_named(cli, refused, write, monkeypatch):
    monkeypatch.setattr(report, "charts", lambda findings, shown: [])
    write("limits.py", "MOST = 1\n")
    start = [NINE, "--model", write("a.py", "import model, limits\n"), "--trials", 2, *ONE_JOB]
    cli(*start, "--out", "out")
    write("limits.py", "MOST = 2\n")
    assert "the module limits has changed" in refused(*start, "--out", "out")


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["--sweep", "Grid.Row=1,2"], "there is no such setting; did you mean Rows?"),
        (["--sweep", "Grid.Rows=2,0"], "--sweep: [Grid] Rows is '0', but must be"),
        (["--sweep", "Grid.Rows="], "a value is empty"),
        (["--sweep", "Grid.Rows=1:5"], "needs three parts"),
        (["--sweep", "Grid.Rows=5:1:1"], "cannot get from start to stop"),
        (["--sweep", "Grid.Rows=1:5:0"], "cannot get from start to stop"),
        (["--sweep", "Grid.Rows=1:1e12:1"], "over the limit of 200 values"),
        (["--sweep", "Typical.P_Visit=0,5,0,7"], "0 is there twice; write decimals with a point"),
        (["--sweep", "Grid.Rows=1:20:1", "--sweep", "Grid.Cols=1:20:1"], "400 combinations"),
        (["--sweep", "Grid.Rows=1,2", "--set", "grid.rows=3"], "set or swept twice"),
        (["--sweep", "Grid.Rows=1,2", "--trials", 1_000_000], "2,000,000 trials in all"),
        (["--trials", 0], "from 1 to 1,000,000"),
        (["--trials", 2, "--png", "a.png"], "--png does not apply to an experiment"),
        (["--out", "out"], "--out does not apply to a single run"),
        (["--trials", 2, "--out", NINE], "cannot use that folder"),
        (["--compare", TOWN], "is a town world"),
    ],
)
def test_mistakes(refused, arguments, message):
    assert message in refused(NINE, *arguments)


@pytest.mark.parametrize(
    "text, values",
    [
        ("0:0.3:0.1", ["0", "0.1", "0.2", "0.3"]),
        ("0, 10:30:15", ["0", "10", "25"]),
        ("300:100:-100", ["300", "200", "100"]),
        ('"0, 14", none', ["0, 14", "none"]),
        ("5%:10%:5%", ["0.05", "0.1"]),
    ],
)
def test_sweep_values(text, values):
    assert sweeps.values(Override.parse(f"A.b={text}", "--sweep")) == values


@given(st.text('0123456789.,:-e%" \n\r', max_size=14))
def test_any_sweep_gives_distinct_values_or_a_clear_error(text):
    try:
        values = sweeps.values(Override("A", "b", text))
    except InputError as error:
        assert "--sweep A.b" in str(error)
    else:
        assert 0 < len(values) == len(set(values)) <= 200


def test_nearby_seeds_share_no_trials():
    seeds = [trial_seed(seed, number) for seed in range(20) for number in range(1, 5001)]
    assert len(set(seeds)) == len(seeds)


def test_intervals_match_published_values():
    assert estimates.chance(5, 20) == pytest.approx((0.25, 0.08657, 0.49105), abs=1e-5)
    assert estimates.chance(0, 100) == pytest.approx((0, 0, 1 - 0.025**0.01))
    assert estimates.mean(np.array([1.0, 2, 3])) == pytest.approx((2, -0.48414, 4.48414), abs=1e-5)


@slow
def test_the_folder_keeps_swept_files_and_helper_modules(cli, write):
    Path("mine/rules").mkdir(parents=True)
    write(
        "mine/a.py",
        "import model\nfrom door import SHUT\nclass Typical(model.Typical):\n    def hello(self, visitor):\n        return not SHUT\n",
    )
    write("mine/door.py", "from rules.inner import SHUT\n")
    write("mine/rules/inner.py", "SHUT = True\n")
    write("mine/1.txt", "S 0\nI 0\nS 0\n")
    write("mine/2.txt", "S 0\nI 0\nS 0\nS 0\nS 0\nS 0\n")
    cli(NINE, "--model", "mine/a.py", "--trials", 4, "--out", "a", *ONE_JOB)
    cli(
        RING,
        "--sweep",
        "Ring.City_File=mine/1.txt,mine/2.txt",
        "--trials",
        2,
        "--out",
        "b",
        *ONE_JOB,
    )
    shutil.rmtree("mine")
    for out in "ab":
        again = words_of(json.loads(Path(out, "experiment.json").read_text())["command"])[2:]
        assert program(*again, "--out", out + "2", *ONE_JOB).returncode == 0
        first, second = (
            [row["infected"] for row in read_csv(f"{f}/trials.csv")] for f in (out, out + "2")
        )
        assert first == second


def test_a_report_opens_with_the_answer_and_a_comparison_says_what_differs(cli, write):
    other = write("b.ini", Path(NINE).read_text().replace("P_Death = 0.2", "P_Death = 0.9"))
    answer, differences, *_ = cli(
        NINE, "--compare", other, "--trials", 30, "--out", "out", *ONE_JOB
    ).out.split("\n\n")
    means = [f"{float(row['dead_mean']):.3g}" for row in read_csv("out/summary.csv")]
    assert (
        f"{means[0]} people die with nine.ini, and {means[1]} with b.ini. That difference is too large"
        in answer
    )
    assert (
        differences.splitlines()[2].split() == ["DEFAULT.P_Death", "0.2", "0.9"]
        and len(differences.splitlines()) == 3
    )
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert page.index("too large to be luck") < page.index("<img") < page.index("<table")


def test_luck_alone_is_seldom_called_a_difference(write):
    """Grids of 3 by 4 and of 4 by 3 have the same odds. At 5%, three in twelve would be rare."""
    files = [
        write(
            f"{r}.ini",
            Path(NINE)
            .read_text()
            .replace("Rows = 3", f"Rows = {r}")
            .replace("Cols = 3", f"Cols = {7 - r}"),
        )
        for r in (3, 4)
    ]
    found = [
        contagion.experiment(files[0], compare=files[1], trials=12, seed=seed, jobs=1).answer
        for seed in range(12)
    ]
    assert (
        sum("too large to be luck" in answer for answer in found)
        <= 2
        < sum("could be luck" in answer for answer in found)
    )
