"""Every option on every world, every example, and what every world promises the views."""

import re
import shlex
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from helpers import (
    FRIENDS,
    NINE,
    NO_DISPLAY,
    RING,
    ROOT,
    TOWN,
    WILDLIFE,
    assert_mean,
    program,
    read_csv,
    recipe,
    sampled,
    slow,
)
from hypothesis import given, settings
from hypothesis import strategies as st

import contagion
from commands import options
from support.configuration import forms
from support.configuration.settings import Override
from support.errors import InputError
from worlds import recipe as recipes

WORLDS = {
    "grid": ([NINE], "Grid.Rows"),
    "arrays": ([NINE, "--engine", "arrays"], "Grid.Rows"),
    "ring": ([RING], "Ring.Days_Contagious"),
    "friends": ([FRIENDS], "Disease.Warn_Days"),
    "town": ([TOWN], "Disease.R0"),
    "wildlife": ([WILDLIFE], "Wildlife.K"),
}
ALL, MANY = " ".join(WORLDS), "--trials 2 --jobs 1"
# What is typed, the worlds that take it, and the file or the words that show that it worked.
OPTIONS = [
    ("--trials 1 --csv a.csv --verbose --set {key}=4", ALL, "a.csv"),
    ("--png a.png", ALL, "a.png"),
    ("--gif a.gif", ALL, "a.gif"),
    ("--save-population a.csv", "town wildlife", "a.csv"),
    ("--cells-csv a.csv", "wildlife", "a.csv"),
    ("--model {model}", "grid", "Peak"),
    ("--view {view} --png a.png", "grid", "a.png"),
    ("--color-by infected_on", "grid", "infected_on"),
    ("--watch 1,1", "grid", "Watching"),
    ("--engine objects", "grid arrays", "Peak"),
    (f"{MANY} --sweep {{key}}=3,4 --out a --overwrite", ALL, "a/sweep.png"),
    (f"{MANY} --compare {{file}}", ALL, "difference (95% interval)"),
    (f"{MANY} --plan --budget 100", "town", "The plan"),
]
EXAMPLES = sorted(file.name for file in (ROOT / "examples").glob("*.*"))


@sampled
@pytest.mark.parametrize("world", WORLDS)
@pytest.mark.parametrize("typed, worlds, proof", OPTIONS, ids=[case[0] for case in OPTIONS])
def test_an_option_works_or_says_that_it_does_not_apply(cli, refused, world, typed, worlds, proof):
    start, key = WORLDS[world]
    names = {"key": key, "file": start[0], "model": ROOT / "examples/hermit.py"}
    names["view"] = ROOT / "examples/sources.py"
    arguments = [*start, "--days", 4, *(word.format(**names) for word in typed.split())]
    if world in worlds.split():
        assert proof in cli(*arguments).out or Path(proof).stat().st_size
    else:
        assert "does not apply" in refused(*arguments)


def test_that_table_has_every_option():
    """But for those that the tests of the window, the cluster, fits and the classroom have."""
    elsewhere = {"--file", "--headless", "--seed", "--days", "--paused", "--scheduler"}
    elsewhere |= {"--check", "--json", "--mark", "--starter", "--handout", "--rules", "--points"}
    elsewhere |= {"--gradebook", "--column", "--sample-grid", "--web", "--lesson", "--fit"}
    elsewhere |= {"--brief", "--partial"}
    typed = {word for case in OPTIONS for word in case[0].split() if word.startswith("--")}
    assert {"--" + name.replace("_", "-") for name in vars(options.Options())} == typed | elsewhere


@pytest.mark.parametrize("world", WORLDS)
def test_a_world_keeps_its_shape_and_replays(world):
    def history():
        made = recipe(*WORLDS[world][0]).start(3)
        while not made.finished():
            yield made.row(), made.picture()
            assert max(b"".join(made.picture())) < len([*made.states, *made.shades])
            made.step()

    steps = list(history())
    assert len(steps) > 3 and steps == list(history())
    assert len({(tuple(row), len(picture), *map(len, picture)) for row, picture in steps}) == 1


@sampled
@pytest.mark.parametrize("world", WORLDS)
@settings(max_examples=60)
@given(st.data())
def test_any_values_run_or_get_a_clear_error(world, data):
    plan = recipe(*WORLDS[world][0])
    keys = st.sampled_from([(key.section, key.name) for key in plan.known_keys()])
    texts = st.sampled_from(["0", "1", "2", "0.5", "-1", "1e15", "0, 0", "1, 0", "", "none", "nan"])
    changes = data.draw(st.dictionaries(keys, texts, min_size=1, max_size=2))
    plan = plan.changed([Override(*key, text) for key, text in changes.items()])
    try:
        plan.check()
        made = plan.start(1)
    except InputError as error:
        assert "\n" not in str(error)
        return
    while made.now < 25 and not made.finished():
        made.step()
    assert made.picture() and all(count >= 0 for count in map(made.count_in_state, made.states))


@sampled
@pytest.mark.parametrize(
    "name",
    [
        pytest.param(
            name, marks=[slow] if name.startswith(("eyam", "school_", "threshold")) else []
        )
        for name in EXAMPLES
        if name.endswith((".ini", ".py")) and name != "by_hand.py"  # test_window.py runs that
    ],
)
def test_every_example_runs_as_its_first_lines_say(cli, name):
    text = (ROOT / "examples" / name).read_text(encoding="utf-8")
    words = shlex.split(re.search(r"^(?:# )?python (.*)", text, re.MULTILINE)[1])
    if words[0] == "-m":
        result = program(
            *words, command=[sys.executable], env=NO_DISPLAY | {"PYTHONPATH": str(ROOT)}
        )
        assert result.returncode == 0 and result.stdout and "warning" not in result.stderr
        return
    quick = ["--trials", 2, "--jobs", 1] if "--trials" in words or "[Question]" in text else []
    short = ["--budget", 300, "--jobs", 1] if "--fit" in words else ["--days", 10]
    result = cli(*words[1:], *short, *quick)
    assert result.out and "warning" not in result.err


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name.endswith(".txt")])
def test_every_sample_city_runs(cli, name):
    assert "Days simulated" in cli(RING, "--set", f"Ring.City_File={ROOT / 'examples' / name}").out


@sampled
@pytest.mark.parametrize("world", WORLDS)
def test_an_experiment_can_write_every_step_of_every_trial(cli, world):
    start, key = WORLDS[world]
    many = [*start, "--days", 5, "--sweep", f"{key}=3,4", "--jobs", 1]
    if world == "ring":  # trials that were stored without their rows are run again
        cli(*many, "--trials", 1, "--out", "out")
        many += ["--out", "out"]
    cli(*many, "--trials", 2, "--csv", "all.csv")
    rows = read_csv("all.csv")
    assert {(row["trial"], row[key]) for row in rows} == {
        (n, value) for n in "12" for value in "34"
    }
    last = [row for row in rows if (row["trial"], row[key]) == ("2", "4")]
    cli(*start, "--days", 5, "--set", f"{key}=4", "--seed", last[0]["seed"], "--csv", "one.csv")
    assert [{name: row[name] for name in list(row)[3:]} for row in last] == read_csv("one.csv")


@pytest.mark.parametrize(
    "file, calm, vaccine, length",
    [
        (
            RING,
            {"Ring.Eagerness": 0, "Ring.Infection_Probability": 1},
            {"Ring.Eagerness": 1},
            "days",
        ),
        (
            WILDLIFE,
            {"Disease.Contact_Rate": 0},
            {"Vaccination.Week": [12, 18], "Vaccination.Coverage": 0.5},
            "last_week",
        ),
    ],
)
def test_a_vaccine_that_stops_nothing_does_not_lengthen_the_outbreak(file, calm, vaccine, length):
    without, with_it = (
        contagion.simulate(file, seed=1, days=25, settings=calm | more) for more in ({}, vaccine)
    )
    assert with_it.outcome[length] == without.outcome[length] > 0
    assert with_it.daily != without.daily


def test_a_world_with_only_the_needed_members_runs_draws_and_has_trials(cli, write, monkeypatch):
    """The nth pupil after the first catches it with a chance of 0.5 ** n."""
    monkeypatch.setitem(recipes.WORLDS, "desks", "examples.row_of_desks.RowOfDesks")
    monkeypatch.setattr(recipes, "NAME", replace(recipes.NAME, form=forms.one_of("desks")))
    file = write("a.ini", "[World]\nName = desks\n[Row]\nP_Pass = 0.5\n")
    cli(file, "--csv", "run.csv", "--png", "run.png")
    assert read_csv("run.csv")[-1]["symptomatic"] == "0" and Path("run.png").exists()
    cli(file, "--trials", 400, "--jobs", 1, "--out", "out")
    assert_mean([int(row["infected"]) for row in read_csv("out/trials.csv")], 2)
