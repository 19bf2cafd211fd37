"""What experiments, checks, data and scripts make of a student's own project."""

import importlib
import statistics
import sys
from pathlib import Path

import pytest
from final_projects import start_of
from helpers import NINE, read_csv, sets

import contagion

TRIALS = ["--trials", 3, "--jobs", 1]
STEP = "        super().step()\n\n    def extra"  # in the hospital's Population
OWN_RISK = ("        self.age =", "        self.P_Death = 0.001\n        self.age =")
LEAVE = "        for person in ill[:3]:\n            self.cells[person.row][person.col] = None\n"
COME_BACK = "        if self.day == 200:\n            self.cells[0][0].infect()\n"


def answer(cli, *arguments):
    return cli(*arguments, *TRIALS).out.split("\n\n")[0]


@pytest.mark.parametrize(
    "project, edits, sweep, cause",
    [
        ("school", [OWN_RISK], "DEFAULT.P_Death=0,0.2", "The model gives everyone another P_Death"),
        ("school", [], "Hospital.Beds=0,9", "No code read Hospital.Beds."),
        ("hospital", [], "Hospital.Beds=200,300", "Perhaps the model does not use it, or it is a"),
    ],
)
def test_a_sweep_that_did_nothing_says_so_first_with_its_cause(cli, project, edits, sweep, cause):
    said = answer(cli, *start_of(project, edits=edits), "--sweep", sweep)
    assert said.startswith(f"{sweep.partition('=')[0]} made no difference to any trial. {cause}")


def test_values_that_tie_are_named_after_an_answer_that_has_a_difference(cli):
    out = cli(*start_of("hospital"), "--sweep", "Hospital.Beds=0,200,300", *TRIALS).out
    assert "no difference" not in out and out.startswith("On average")
    assert "same results when Hospital.Beds is 200 and when Hospital.Beds is 300." in out


@pytest.mark.parametrize("old, new, is_idle", [("Beds = 5", "Beds = 9", True), ("Contacts = 2", "Contacts = 0", False)])  # fmt: skip
def test_a_comparison_that_did_nothing_says_so_first(cli, write, old, new, is_idle):
    start = start_of("school")
    other = write("other.ini", Path("mine.ini").read_text().replace(old, new))
    said = answer(cli, *start, "--compare", other)
    assert ("made no difference to any trial. No code read Hospital.Beds." in said) == is_idle


def test_a_report_charts_each_own_count_even_one_that_comes_late(cli):
    late = ('        return {"in', '        return {"late": -self.day} if self.day > 9 else {"in')
    cli(*start_of("hospital", edits=[late]), "--sweep", "Hospital.Beds=1,9", *TRIALS, "--out", "a")
    report = Path("a/report.html").read_text(encoding="utf-8")
    assert all(f"Your count: {name}" in report for name in ["in_beds", "share", "late"])


def test_the_line_of_an_own_count_is_the_middle_of_the_trials(cli, monkeypatch):
    from lab.results import time_plots

    lines = {}
    draw = time_plots._draw_column

    def spy(axes, arm, chart, name, *more):
        lines[name] = arm.bands[name][1]
        draw(axes, arm, chart, name, *more)

    monkeypatch.setattr(time_plots, "_draw_column", spy)
    start = [*start_of("hospital"), *sets("Hospital.Beds=50"), "--days", 12]
    cli(*start, *TRIALS, "--out", "a", "--csv", "days.csv")
    rows = read_csv("days.csv")
    by_day = [[int(row["in_beds"]) for row in rows if int(row["day"]) == day] for day in range(13)]
    wanted = list(map(statistics.median, by_day))
    assert list(lines["in_beds"]) == wanted and max(wanted) > 10


@pytest.mark.parametrize("edits, is_said", [([(STEP, LEAVE + STEP)], True), ([], False)])
def test_a_peak_that_leaves_out_a_ward_says_so_beside_the_figure(cli, edits, is_said):
    start = [*start_of("hospital", edits=edits), "--days", 30]
    assert ("not counting those off the grid" in cli(*start).out) == is_said
    out = cli(*start, *TRIALS).out
    assert ("most ill at once (on the grid only)" in out) == is_said
    assert ("People left the grid" in out.split("\n\n")[0]) == is_said


@pytest.mark.parametrize(
    "edits, more, is_said",
    [([(STEP, COME_BACK + STEP)], [], True), ([(STEP, COME_BACK + STEP)], ["Grid.Min_Days=5"], False), ([], [], False)],
)  # fmt: skip
def test_runs_that_may_have_ended_before_a_second_wave_name_min_days(cli, edits, more, is_said):
    start = [*start_of("hospital", edits=edits), *sets(*more)]
    assert ("Min_Days = 365" in cli(*start).err) == is_said
    assert ("Min_Days = 365" in answer(cli, *start)) == is_said


# --check

CHILDREN = "    def seed(self):\n        self.ages = [p.age for p in model.people_in(self.cells)]\n"
NEEDS_AGES = ("    def step(self):", f"{CHILDREN}        super().seed()\n\n    def step(self):")
LAKE = ("        for person in model.people_in(self.cells):", "        self.cells[19][19] = None\n        for person in model.people_in(self.cells):")  # fmt: skip


def test_a_project_is_checked_with_its_own_kinds(command):
    result = command(*start_of("school", edits=[NEEDS_AGES]), "--check")
    assert result.code == 0 and "no AtRisk or Wanderer people" in " ".join(result.out.split())
    assert "An AtRisk lets in" not in result.out and "holds  Only the contagious" in result.out


def test_a_project_that_needs_room_gets_it(command):
    start = [*start_of("walkers", edits=[LAKE]), *sets("Grid.Rows=30", "Grid.Cols=30")]
    result = command(*start, "--check")
    assert result.code == 0 and "fewer than 24 rows" in " ".join(result.out.split())


def test_a_mistake_in_a_project_still_fails_and_its_command_runs(command, cli):
    quiet = ("    @property", "    def notify_all(self, event):\n        pass\n\n    @property")
    start = start_of("school", edits=[NEEDS_AGES, quiet])
    result = command(*start, "--check")
    assert result.code == 1 and 'FAILS  "newstate" is sent' in result.out
    assert "--sample-grid 5" in result.out and "AtRisk" not in cli(*start, "--sample-grid", 5).out


def test_work_that_gets_marks_is_never_taken_for_a_project(command):
    result = command(*start_of("school", edits=[NEEDS_AGES]), "--check", "--points", 10)
    assert result.code == 1 and "project of your own" not in result.out


def test_a_wrong_kind_of_the_assignment_fails_even_if_the_settings_lack_it(command, write):
    code = "import model\nclass Wanderer(model.Wanderer):\n    def hello(self, visitor):\n"
    model = write("mine.py", code + "        return False\n")
    assert "FAILS  A Wanderer lets anyone in" in command(NINE, "--model", model, "--check").out


# Own counts, and scripts.


def test_data_may_name_a_count_that_comes_late(cli, write):
    late = ('        return {"in', '        return {"late": self.day} if self.day > 4 else {"in')
    write("late.csv", "day,n\n6,6\n7,7\n8,8\n9,9\n")
    start = start_of("hospital", "[Data]\nFile = late.csv\nFirst_Day = 6\nlate = n\n", [late])
    assert "data: 0.00" in cli(*start).out.replace("data is", "data:")
    assert "before the model gave that count" not in cli(*start).err


def test_a_count_that_is_too_large_gets_a_clear_error(refused):
    huge = ('"in_beds": in_beds', '"in_beds": 10**400')
    assert "too large to chart" in refused(*start_of("hospital", edits=[huge]), "--png", "a.png")


@pytest.fixture
def imported(monkeypatch):
    start_of("school")
    monkeypatch.syspath_prepend(".")
    yield importlib.import_module("mine")
    del sys.modules["mine"]


def test_a_run_has_people_of_the_classes_that_a_test_has_imported(imported):
    run = contagion.simulate("mine.ini", model="mine.py", seed=1, days=5)
    assert isinstance(run.population, imported.Population)
    assert isinstance(run.population.cells[0][0], imported.Typical)
    del sys.modules["mine"]
    plain = contagion.simulate("mine.ini", model="mine.py", seed=1, days=5)
    sys.modules["mine"] = imported
    assert not isinstance(plain.population, imported.Population) and plain.daily == run.daily


def test_a_file_that_was_edited_after_its_import_is_run_as_it_is_now(imported, capsys):
    start_of("school", edits=[("randint(0, 89)", "randint(5, 5)")])
    run = contagion.simulate("mine.ini", model="mine.py", seed=1, days=1)
    assert run.population.cells[0][0].age == 5
    assert "mine.py is run afresh" in capsys.readouterr().err


def test_a_sweep_that_changes_only_an_own_count_says_that_first(cli):
    edit = ("len(people)}", 'config.get_int("Hospital", "Beds")}')
    said = answer(cli, *start_of("hospital", edits=[edit]), "--sweep", "Hospital.Beds=200,300")
    assert said.startswith("Hospital.Beds made no difference to the outbreak in any trial.")


def test_a_headline_on_an_own_count_is_followed_by_one_on_the_outbreak(cli):
    said = answer(cli, *start_of("hospital"), "--sweep", "Hospital.Beds=0,200")
    own, outbreak = " ".join(said.split()).split("too large to be luck.")
    assert "highest " in own and "people" in outbreak and "could be luck" in outbreak


def test_a_run_whose_second_wave_has_come_is_not_said_to_have_ended_too_soon(cli):
    wave = "        if self.day == 1:\n            self.cells[0][0].infect()\n"
    assert "Min_Days" not in cli(*start_of("hospital", edits=[(STEP, wave + STEP)])).err
