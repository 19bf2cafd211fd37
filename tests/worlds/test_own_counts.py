"""A model's own counts are columns like ours, and its listeners hear of a run's start and end."""

import re
import sys
from pathlib import Path

import pytest
from helpers import COURSE, COURSE_MODEL, ROOT, finish, read_csv, recipe, sets, square
from test_changed_models import SMALL, mine

import contagion
from views.drawing.dashboard import Dashboard
from views.drawing.layout import Layout
from views.drawing.shapes import Box, Text, text_width

sys.path.append(str(ROOT / "tests" / "views"))
from timer_page import Page  # noqa: E402


def counting(expression, *changes):
    """A small run of a model whose extra_counts returns this. The `return` is on line 6."""
    text = f"""class Population(model.Population):
    def extra_counts(self):
        ill = sum(p.state is Health.symptomatic for row in self.cells for p in row)
        return {expression}
"""
    return mine(text, *changes)


def test_a_count_is_a_column_and_a_missing_day_is_blank(cli):
    late = '{"twice": 2 * ill, **({"odd": self.day / 2} if self.day % 2 else {})}'
    out = cli(*counting(late), "--days", 12, "--csv", "a.csv").out
    rows = read_csv("a.csv")
    assert [int(row["twice"]) for row in rows] == [2 * int(row["symptomatic"]) for row in rows]
    assert [row["odd"] for row in rows[:4]] == ["", "0.5", "", "1.5"]
    peak = max(int(row["twice"]) for row in rows)
    assert peak and f"twice {peak}" in " ".join(out.split())


def test_asking_does_not_change_the_run(cli):
    cli(*SMALL, "--csv", "plain.csv")
    cli(*counting('{"noise": random.random()}'), "--csv", "asked.csv")
    asked = read_csv("asked.csv")
    assert all(0 < float(row.pop("noise")) < 1 for row in asked)
    assert asked == read_csv("plain.csv")


@pytest.mark.parametrize(
    "expression, words",
    [
        ('{"dead": 1}', "there is a column dead already"),
        ('{"New_Infections": 1}', "there is a column new_infections already"),
        ('{"beds": "many"}', "gave 'many' for \"beds\" on day 0, but a count must be a number"),
        ('{"beds": [1, 2]}', "To count its items, use len"),
        ('{"beds": float("nan")}', "a count must be a number"),
        ('{"beds": None if self.day == 3 else 1}', "on day 3"),
        ("ill", "must return a dictionary"),
        ("{1: 2}", "a name must be text"),
    ],
)
def test_a_bad_count_stops_the_run_and_names_the_line(refused, expression, words):
    error = refused(*counting(expression))
    assert words in error and "mine.py" in error
    assert "line 6" in error or "line 4" in error


def test_a_misspelt_method_gets_a_warning(cli):
    text = "class Population(model.Population):\n    def extra_count(self): return {'a': 1}\n"
    assert "def extra_counts(self):" in cli(*mine(text), "--days", 1).err
    assert "extra_counts" not in cli(*counting("{}"), "--days", 1).err


def test_a_model_written_for_the_course_has_counts_too(cli, write):
    added = "\nPopulation.extra_counts = lambda self: {'cells': sum(map(len, self.cells))}\n"
    file = write("theirs.py", Path(COURSE_MODEL).read_text() + added)
    cli(COURSE, "--model", file, *sets(*square(5)), "--days", 2, "--csv", "a.csv")
    assert [row["cells"] for row in read_csv("a.csv")] == ["25"] * 3


def test_trials_have_the_peak_and_the_last_value(cli):
    arguments = counting('{"twice": 2 * ill, "age": self.day}')
    cli(*arguments, "--trials", 3, "--jobs", 1, "--days", 15, "--out", "out")
    for row in read_csv("out/trials.csv"):
        assert int(row["twice_peak"]) == 2 * int(row["peak"]) > 0
        assert row["age_final"] == row["age_peak"] == "15"
    assert "highest twice" in Path("out/report.html").read_text(encoding="utf-8")


def test_a_measure_starts_and_stops_on_a_count(cli, refused):
    arguments = counting('{"age": self.day % 7}')
    text = Path(arguments[0]).read_text().replace("[Grid]", "[Grid]\nMeasures = M")
    arguments[0] = "m.ini"
    Path("m.ini").write_text(text + "[M]\nStarts = age > 3\nStops = age < 1\nP_Visit = 0\n")
    cli(*arguments, "--days", 8, "--csv", "a.csv")
    assert [row["day"] for row in read_csv("a.csv") if int(row["M"])] == ["5", "6", "7"]
    assert "did you mean age?" in refused(*arguments, *sets("M.Starts=agee > 3"))


def test_real_data_can_be_compared_with_a_count(cli, write):
    write("seen.csv", "day,seen\n1,1\n2,4\n3,9\n4,16\n")
    text = Path(SMALL[0]).read_text() + "[Data]\nFile = seen.csv\nsquare = seen\n"
    for expression, distance in (("self.day ** 2", "0.00"), ("16", "1.87")):
        arguments = [write("d.ini", text), *counting(f'{{"square": {expression}}}')[1:]]
        assert f"Distance from the data: {distance}" in cli(*arguments, "--days", 6).out


def test_a_script_gets_the_counts():
    file = str(ROOT / "examples" / "rumor.py")
    settings = {"Grid.Rows": 8, "Grid.Cols": 8}
    run = contagion.simulate("rumor.ini", model=file, seed=1, days=9, settings=settings)
    believers = sum(person.believes for row in run.population.cells for person in row)
    assert run.daily["believers"][0] == 8 < believers == run.daily["believers"][-1]
    assert run.outcome["believers_final"] == believers


def test_the_picture_has_a_chart_of_the_counts():
    plan = recipe(*counting('{"first": ill, **({"second": -1.5} if self.day > 2 else {})}'))
    world = plan.start(1)
    dashboard = Dashboard.listening_to(world)
    for _ in range(6):
        world.step()
    shapes = dashboard.chart_shapes(Layout(dashboard, 1100, 800), 6)
    texts = {shape.text for shape in shapes if isinstance(shape, Text)}
    assert {"Your own counts", "first", "second"} <= texts
    assert "second: -1.5" in dashboard.facts(6)[-1] and "second: -" in dashboard.facts(1)[-1]


@pytest.mark.parametrize("width", [210, 260, 330, 500])
def test_the_key_of_the_first_run_is_never_written_over_a_title(width):
    dashboard = Dashboard.listening_to(recipe(*counting('{"twice": 2 * ill}')).start(1))
    with_a_key = [each for each in dashboard.charts if any(each.chart.series.values())]
    assert len(with_a_key) == 2
    for chart in with_a_key:
        texts = [s for s in chart.shapes(Box(0, 0, width, 300), 0, chart) if isinstance(s, Text)]
        title, key = texts[0], next(each for each in texts if "first run" in each.text)
        assert key.y >= title.y + 15 or key.x - 20 >= text_width(title.text, title.size)


def test_rewinding_and_a_what_if_keep_the_counts():
    page = Page(*counting('{"twice": 2 * ill}'), days=16)
    page.play_to_the_end()
    before = list(page.player.dashboard.record.column("twice"))
    page.press("what if")
    page.ask(page.player.go_to, 2)
    page.move()
    page.play_to_the_end()
    record = page.player.dashboard.record
    after = list(record.column("twice"))
    assert after[:3] == before[:3] and after != before
    assert after == [2 * ill for ill in record.column("symptomatic")]


LISTENER = """import mvc
class Diary(mvc.Listener):
    def run_started(self, population):
        print("started", population.day, population.count_in_state(Health.asymptomatic))
    def notify(self, subject, event):
        assert event == "timestep"
    def run_ended(self, population):
        print("ended", population.day)
class Population(model.Population):
    def __init__(self, rows, cols):
        super().__init__(rows, cols)
        self.add_listener(Diary())
"""


def diary(out):
    return [line for line in out.splitlines() if re.match(r"(started|ended) \d", line)]


@pytest.mark.parametrize("days", [0, 3, None])
def test_a_listener_hears_once_of_the_start_and_of_the_end(cli, days):
    out = cli(
        *mine(LISTENER), *(["--days", days] if days is not None else []), "--csv", "a.csv"
    ).out
    assert diary(out) == ["started 0 4", f"ended {read_csv('a.csv')[-1]['day']}"]


def test_a_run_that_crashes_has_ended_too(capsys):
    crash = "    def step(self):\n        super().step()\n        assert self.day < 2, 'mine'\n"
    with pytest.raises(AssertionError, match="mine"):
        finish(recipe(*mine(LISTENER + crash)), 1)
    assert diary(capsys.readouterr().out) == ["started 0 4", "ended 2"]


def test_each_trial_starts_and_ends(cli):
    lines = diary(cli(*mine(LISTENER), "--trials", 3, "--jobs", 1).out)
    assert [line.split()[0] for line in lines] == ["started", "ended"] * 3


def test_a_restart_ends_the_run_before_it(capsys):
    page = Page(*mine(LISTENER))
    page.press("forward", "forward", "restart")
    assert diary(capsys.readouterr().out) == ["started 0 4", "ended 2", "started 0 4"]
