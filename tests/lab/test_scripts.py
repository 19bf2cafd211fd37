"""simulate, start and experiment: from a script, from pytest and from a notebook."""

import copy
import logging
import os
import pickle
import random
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import (
    COURSE,
    COURSE_MODEL,
    NINE,
    NO_DISPLAY,
    RING,
    ROOT,
    STANDARD,
    TOWN,
    program,
    read_csv,
    sets,
    slow,
)
from PIL import Image

import config
import contagion
import model
from contagion import InputError
from views.drawing.chart import ChartView
from views.drawing.dashboard import Dashboard
from views.drawing.shapes import Box
from views.drawing.timeline import Timeline

SMALL = {"Grid.Rows": 12, "Grid.Cols": 12, "Grid.Initial_Infected": 3}
SMALL_SET = sets(*(f"{key}={value}" for key, value in SMALL.items()))
FROM_HERE = NO_DISPLAY | {"PYTHONPATH": str(ROOT)}


def as_text(columns):
    return [
        {k: "" if v is None else str(v) for k, v in zip(columns, row)}
        for row in zip(*columns.values())
    ]


def script(text, *arguments):
    Path("mine.py").write_text(text)
    return program(*arguments, "mine.py", command=[sys.executable], env=FROM_HERE)


@pytest.mark.parametrize(
    "file, more, options",
    [
        (STANDARD, {"settings": SMALL}, SMALL_SET),
        (STANDARD, {"settings": SMALL, "engine": "arrays"}, [*SMALL_SET, "--engine", "arrays"]),
        (
            COURSE,
            {"model": Path(COURSE_MODEL), "days": 20},
            ["--model", COURSE_MODEL, "--days", 20],
        ),
        (RING, {}, []),
        (TOWN, {"settings": {"Policy.Mask_At": [0, 14]}}, sets("Policy.Mask_At=0,14")),
    ],
)
def test_a_run_gives_the_commands_rows_and_prints_nothing(cli, capsys, file, more, options):
    cli(file, *options, "--csv", "a.csv")
    run = contagion.simulate(file, seed=1, **more)
    assert as_text(run.daily) == read_csv("a.csv") and capsys.readouterr().out == ""
    run.save("b.csv")
    assert read_csv("b.csv") == read_csv("a.csv")


def test_runs_stepped_in_turn_keep_apart_from_each_other_and_from_the_caller():
    calls = [(STANDARD, {"settings": SMALL}), (RING, {}), (COURSE, {"model": COURSE_MODEL})]
    calls += [(STANDARD, {"settings": SMALL | {"DEFAULT.T_Recover": 9}}), calls[0]]
    calls += [
        (ROOT / "examples/births.ini", {"model": ROOT / "examples/births.py", "settings": SMALL})
    ]
    alone = [contagion.simulate(file, seed=2, days=30, **more).daily for file, more in calls]
    config.configure(NINE)
    logging.disable(logging.NOTSET)
    before = random.getstate(), np.random.get_state()[1].tolist(), config.current()
    runs = [contagion.start(file, seed=2, days=30, **more) for file, more in calls]
    while going := [run for run in runs if not run.finished]:
        for run in going:
            run.step()
    contagion.experiment(NINE, trials=2, jobs=1)
    assert [run.daily for run in runs] == alone and alone[0] != alone[3]
    assert (random.getstate(), np.random.get_state()[1].tolist(), config.current()) == before
    assert logging.root.manager.disable == logging.NOTSET


@slow
def test_an_experiment_gives_the_commands_tables(cli, capsys):
    cli(NINE, "--trials", 6, "--sweep", "Grid.Rows=3,5", "--jobs", 1, "--out", "a")
    results = contagion.experiment(
        NINE, trials=6, seed=1, sweep={"Grid.Rows": np.array([3, 5])}, jobs=1
    )
    assert as_text(results.trials) == read_csv("a/trials.csv") and capsys.readouterr().out == ""
    assert results.summary["dead_mean"] == [
        float(row["dead_mean"]) for row in read_csv("a/summary.csv")
    ]
    assert results.summary["Grid.Rows"] == [3, 5] and "<img" in results._repr_html_()
    for trials in (7, 8):  # the command's folder carries on, and is let go of
        more = contagion.experiment(
            NINE, trials=trials, sweep={"Grid.Rows": [3, 5]}, jobs=1, out="a"
        )
    assert more.trials["infected"][:6] == results.trials["infected"][:6]


def test_pictures():
    run = contagion.simulate(NINE, seed=3)
    run.save("a.png")
    run.save("a.gif")
    assert Image.open("a.gif").n_frames == run.day + 1 and Image.open("a.png").width > 1000
    assert run._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="must end in"):
        run.save("a.xlsx")


def test_simulate_draws_nothing_until_it_is_asked(monkeypatch):
    for cls in (Dashboard, ChartView, Timeline):
        monkeypatch.setattr(cls, "__init__", lambda *_: pytest.fail("a view was built"))
    contagion.simulate(NINE, seed=3).save("a.csv")
    assert len(read_csv("a.csv")) > 1


@slow
@pytest.mark.parametrize("file", [NINE, ROOT / "examples/wildlife.ini"])
def test_a_replayed_gif_is_that_of_a_run_that_kept_its_pictures(file):
    contagion.simulate(file, seed=3, days=3).save("replayed.gif")
    contagion.start(file, seed=3, days=3).finish().save("kept.gif")
    assert Path("replayed.gif").read_bytes() == Path("kept.gif").read_bytes()


def test_a_replay_that_gives_another_run_is_refused(monkeypatch):
    run = contagion.simulate(STANDARD, seed=1, settings=SMALL, engine="arrays")
    monkeypatch.setattr(run, "seed", 2)
    with pytest.raises(InputError, match="gave another run"):
        run.save("a.gif")
    assert not Path("a.gif").exists()


def test_a_users_model_and_a_run_changed_by_hand_are_never_replayed(write, capsys):
    code = "import model\nclass Population(model.Population):\n    def seed(self):\n"
    code += "        print('seeded')\n        super().seed()\n"
    own = contagion.simulate(NINE, model=write("a.py", code), seed=3, days=2)
    assert "seeded" in capsys.readouterr().out
    own.save("a.gif")
    assert capsys.readouterr().out == ""
    by_hand = contagion.start(STANDARD, seed=1, settings=SMALL, days=2)
    with by_hand:
        for person in by_hand.population.cells[0]:
            person.infect()
    by_hand.finish().save("b.gif")
    assert by_hand.outcome["infected"] >= 12 and Image.open("b.gif").n_frames == 3


@pytest.mark.parametrize("revises", [False, True])
def test_charts_built_late_are_those_that_listened_all_along(revises):
    run = contagion.start(STANDARD, seed=1, settings=SMALL, engine="arrays", days=30)
    world = run.world
    listening = [ChartView(world, chart) for chart in world.charts()]
    for chart in listening:
        world.add_listener(chart)
    world.readings = lambda real=world.readings: real() | {"R": 50}
    for _ in range(15):
        run.step()
    del world.readings
    if revises:  # this takes the 50s back out, but they have already stretched the axis
        world.revisions += 1
    run.finish()
    assert (50 in run.daily["R"]) != revises
    box = Box(0, 0, 400, 300)
    for late, early in zip(run._dashboard.charts, listening, strict=True):
        assert all(late.shapes(box, day) == early.shapes(box, day) for day in range(run.day + 1))


@pytest.mark.parametrize(
    "more, message",
    [
        ({"seed": -1}, "seed is '-1'"),
        ({"settings": {"Rows": 3}}, "needs a section and a key"),
        ({"settings": {"Grid.Row": 3}}, "did you mean Rows"),
        ({"settings": {"DEFAULT.P_Transmit": 2}}, "from 0 to 1"),
        ({"settings": ["Grid.Rows=3"]}, "must be a dictionary"),
        ({"engine": "fast"}, "objects or arrays"),
        ({"model": 3}, "name of a file"),
    ],
)
def test_bad_input(more, message):
    with pytest.raises(InputError, match=message):
        contagion.simulate(NINE, **more)


KIND = f"""
import enum, contagion, model
LIMIT = 5
class MoreHealth(enum.Enum):
    resting = enum.auto()
class Typical(model.Typical):
    alarms = []
    def step(self):
        if self.state is model.Health.symptomatic:
            self.alarms.append(self)
        if len(self.alarms) > LIMIT and self.state is model.Health.vulnerable:
            self.next_state = MoreHealth.resting
        else:
            super().step()
def both(**more):
    found = [contagion.experiment({STANDARD!r}, trials=4, seed=1, settings={SMALL}, jobs=n, **more).trials for n in (1, 2)]
    alone = [contagion.simulate({STANDARD!r}, seed=seed, settings={SMALL}) for seed in found[0]["seed"]]
    assert found[0] == found[1] and found[0]["infected"] == [run.outcome["infected"] for run in alone]
    assert alone[0].daily["resting"][-1] and not Typical.alarms
    return sum(found[0]["infected"])
few = both(out="a")
LIMIT = 150
print(few < both())
both(out="a")
"""


@slow
def test_a_kind_in_a_script_counts_in_workers_and_is_never_mixed_with_its_next_version():
    result = script(KIND)
    assert result.stdout == "True\n" and "the script's code has changed" in result.stderr, (
        result.stderr
    )


@pytest.mark.parametrize("file", ["support/__init__.py", "support.py"])
def test_a_users_own_support_gets_a_sentence(write, file):
    Path(file).parent.mkdir(exist_ok=True)
    write(file, "")
    error = script("import contagion").stderr
    assert error.endswith("hides ours; move or rename it\n") and "ModuleNotFound" not in error


def test_a_file_in_the_users_folder_that_hides_ours_is_named(write):
    write("config.py", "answer = 42\n")
    assert f"{Path('config.py').resolve()} hides" in script("import contagion").stderr


@slow
def test_the_page_runs():
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    runs, test = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert script(runs).returncode == 0 and Path("run.csv").exists()
    friends = contagion.simulate("examples/friends.ini", seed=3684)
    assert friends.outcome["Gran_infected_on"] == 34
    assert friends.world.details()["causes"]["Gran"] == "visit"
    assert "1 passed" in script(test, "-m", "pytest").stdout


@slow
def test_the_tour_in_a_real_kernel(monkeypatch):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    tour = nbformat.read(ROOT / "examples/tour.ipynb", 4)
    proof = "assert shut_door.outcome['infected'] < stay_home.outcome['infected'] < run.outcome['infected']\n"
    proof += (
        "assert sum(results.trials['infected'][40:]) < sum(results.trials['infected'][:20]) / 2"
    )
    tour.cells.append(nbformat.v4.new_code_cell(proof))
    nbclient.NotebookClient(tour, timeout=120).execute()
    shown = [
        sort
        for cell in tour.cells
        for out in cell.get("outputs", ())
        for sort in out.get("data", ())
    ]
    assert shown.count("image/png") == 2 and shown.count("text/html") == 1


def test_a_finished_run_and_results_can_be_copied_and_pickled():
    run = contagion.simulate(COURSE, model=COURSE_MODEL, seed=1, days=12)
    results = contagion.experiment(NINE, trials=3, seed=1, jobs=1)
    for clone in (copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing))):
        twin, same = clone(clone(run)), clone(results)
        assert (twin.daily, twin.outcome, twin.day, twin.seed) == (run.daily, run.outcome, 12, 1)
        assert repr(twin) == repr(run) and twin.finish().finished
        assert (same.trials, same.summary, repr(same)) == (results.trials, results.summary, repr(results))  # fmt: skip
    twin.save("a.csv")
    assert read_csv("a.csv") == as_text(run.daily) and "<img" in results._repr_html_()
    with pytest.raises(AttributeError, match="simulate with seed=1"):
        twin.population  # noqa: B018
    with pytest.raises(TypeError, match=r"Call finish\(\) first"):
        copy.deepcopy(contagion.start(NINE))


def test_runs_come_back_from_other_processes():
    ran = script(
        "import multiprocessing, contagion\n"
        f"def one(seed):\n    return contagion.simulate({NINE!r}, seed=seed)\n"
        "if __name__ == '__main__':\n"
        "    with multiprocessing.get_context('spawn').Pool(1) as pool:\n"
        "        print([r.daily for r in pool.map(one, [1, 2])] == [one(1).daily, one(2).daily])\n"
    )
    assert ran.stdout == "True\n", ran.stderr


def test_a_loop_of_runs_gives_each_note_once(capsys, write):
    step = "def step(self):\n        super().step()\n        if self.day == 900: self.seed()\n"
    model = write("a.py", f"import model\nclass Population(model.Population):\n    {step}")
    for seed in range(4):
        contagion.simulate(NINE, seed=seed, engine="arrays")
        contagion.simulate(NINE, seed=seed, model=model, days=100 + seed)
    said = capsys.readouterr().err
    assert said.count("own copy of the rules") == said.count("Min_Days") == 1


def test_an_array_with_no_dimensions_is_one_value():
    plain, array = (
        contagion.simulate(NINE, seed=1, settings={"DEFAULT.P_Transmit": value}).daily
        for value in (0.3, np.array(0.3))
    )
    assert plain == array
    with pytest.raises(InputError, match="needs a list of values"):
        contagion.experiment(NINE, sweep={"Grid.Rows": np.array(3)})


def test_a_run_leaves_the_classes_of_model_py_as_they_were(write):
    code = "import model\nclass Population(model.Population):\n    def seed(self):\n"
    code += "        self.first = set(self.cells[0])\n        self.cells[0][0].infect()\n"
    before = dict(vars(model.Individual))
    run = contagion.simulate(NINE, model=write("a.py", code), seed=1)
    assert dict(vars(model.Individual)) == before and model.Individual.__hash__ is object.__hash__
    assert all(person in run.population.first for person in run.population.cells[0])


@slow
def test_a_scripts_kind_is_put_under_a_measure_in_the_same_way_on_any_number_of_jobs():
    Path("a.ini").write_text(Path(NINE).read_text() + "[M]\nP_Visit = x 0.5\n")
    ran = script(
        "import contagion, linecache, random, model\n"
        "cell = '''class Typical(model.Typical):\n    def social_behavior(self):\n"
        "        if random.random() < self.P_Visit:\n            self.call_on(self.neighbors[0])\n'''\n"
        "linecache.cache['cell-1'] = (0, None, cell.splitlines(True), 'cell-1')\n"
        "exec(compile(cell, 'cell-1', 'exec'))\n"
        "more = dict(seed=1, trials=6, settings={'Grid.Measures': 'M', 'Grid.Rows': 9})\n"
        "one, two = (contagion.experiment('a.ini', jobs=n, **more).trials for n in (1, 2))\n"
        "print(one == two)\n"
    )
    assert ran.stdout == "True\n", ran.stderr


def test_a_notebook_shows_a_wrong_file_name_in_one_line():
    pytest.importorskip("IPython")
    cell = "import contagion; contagion.simulate('minimul.ini')"
    ran = program(
        "-m",
        "IPython",
        "-c",
        cell,
        command=[sys.executable],
        env=NO_DISPLAY | {"PYTHONPATH": str(ROOT)},
    )
    (line,) = (ran.stdout + ran.stderr).strip().splitlines()
    assert "InputError" in line and "minimul.ini" in line


def test_progress_is_in_plain_lines_in_idle(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "idlelib.run", sys)
    monkeypatch.setattr("lab.trials.progress_bar._SECONDS_BETWEEN_LINES", 0)
    contagion.experiment(NINE, trials=3, seed=1, jobs=1)
    shown = capsys.readouterr().err
    assert ": 3 of 3 runs\n" in shown and "\r" not in shown and shown.isascii()
