"""What listeners paint is the picture: ours, an edited CellView, and a view of a student's own."""

import random
import re
import shutil
import sys
from collections import Counter
from pathlib import Path

import pytest
from changes import REPLAYABLE, as_course_model, as_model_file
from helpers import (
    COURSE,
    COURSE_MODEL,
    NINE,
    RING,
    ROOT,
    STANDARD,
    copy_project,
    program,
    read_csv,
    recipe,
    sampled,
    sets,
    slow,
    square,
)
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from timer_page import GRID, Page

import contagion
import grid_view
from support.errors import InputError
from views import cell_table
from views.drawing import cell_follower, color_codes
from views.drawing.dashboard import Dashboard
from views.drawing.timeline import CodeHistory
from worlds import colors

MAGENTA = (255, 0, 255)
SOURCES = ROOT / "examples/sources.py"
TOP = "import random\nimport model\nimport mvc\n"
# Each day, this calls the function `paint` of the same file.
DAILY = """
class Daily(mvc.Listener):
    def __init__(self, grid):
        self.grid = grid

    def notify(self, subject, event):
        paint(subject, self.grid)

def attach(population, grid):
    population.add_listener(Daily(grid))
"""
# This paints each person who gets symptoms, in the cell where they are then.
PER_PERSON = """
class Red(mvc.Listener):
    def __init__(self, grid):
        self.grid = grid

    def notify(self, subject, event):
        if subject.state.name == "symptomatic":
            self.grid.fill_cell(subject.row, subject.col, "red", name="coughing")

def attach(population, grid):
    for row in population.cells:
        for person in filter(None, row):
            person.add_listener(Red(grid))
"""


def view(code):
    Path("view.py").write_text(TOP + code)
    return ["--view", "view.py"]


def daily(*lines):
    return view(DAILY + "\ndef paint(population, grid):\n" + "".join(f"    {x}\n" for x in lines))


def on_day_0(*lines):
    return view("def attach(population, grid):\n" + "".join(f"    {line}\n" for line in lines))


def cell_colors(run):
    return [[run.palette[code] for code in row] for row in run.picture]


def colors_in(file, frame=0):
    with Image.open(file) as image:
        image.seek(frame % getattr(image, "n_frames", 1))
        return {color: count for count, color in image.convert("RGB").getcolors(1 << 22)}


def legend(run):
    return {entry.name: (entry.symbol, entry.people) for entry in run.legend}


def edit(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert text.count(old) == 1
    file.write_text(text.replace(old, new), encoding="utf-8")


# CellView decides the picture.


@pytest.fixture
def magenta(monkeypatch):
    def notify(self, subject, event):
        is_ill = subject.state.name == "symptomatic"
        self.view.fill_cell(self.row, self.col, "magenta" if is_ill else "white")

    monkeypatch.setattr(grid_view.CellView, "notify", notify)


def test_an_edit_of_cell_view_reaches_every_saved_picture(magenta, cli):
    cli(*GRID, "--days", 6, "--png", "a.png", "--gif", "a.gif")
    run = contagion.simulate(NINE, seed=3, days=2)
    run.save("b.png")
    run.save("b.gif")
    for file in ("a.png", "a.gif", "b.png", "b.gif"):
        assert colors_in(file, -1)[MAGENTA] > 500, file
    assert MAGENTA not in colors_in("a.gif") | colors_in("b.gif")


def test_an_edit_of_cell_view_rewinds_and_is_in_both_grids(magenta):
    page = Page(*GRID)
    page.play_to_the_end()
    page.ask(page.player.seek, 4)
    page.move()
    page.play_to_the_end()
    for day in (12, 3, 20, 0):
        seen = page.ask(page.player.seek, day)
        for run in (seen.run, seen.first_run):
            ill = legend(run)["symptomatic"][1]
            cells = Counter(color for row in cell_colors(run) for color in row)
            assert cells == +Counter({"#FF00FF": ill, "#FFFFFF": 256 - ill})
            assert (legend(run)["symptomatic"][0] == "") == (ill > 0)
    assert seen.run.picture == seen.first_run.picture


def test_the_manuals_experiment_on_the_real_files(tmp_path):
    page = (ROOT / "docs/views.md").read_text(encoding="utf-8")
    changed_line, removed_line = re.findall(r"```text\n(.*)\n```", page)[:2]
    command = copy_project(tmp_path)
    moving = [ROOT / "examples/moving.ini", "--model", ROOT / "examples/moving.py"]
    words = [*moving, *sets(*square(12), "Grid.Initial_Infected=9"), "--days", 12, "--seed", 1]
    words += ["--headless", "--png", "a.png"]
    edit(tmp_path / "grid_view.py", "color = STATE_COLORS[subject.state]", changed_line)
    first = program(*words, command=command)
    assert colors_in("a.png")[MAGENTA] > 50_000 and colors.rgb(colors.IMMUNE) not in colors_in("a.png")  # fmt: skip
    edit(tmp_path / "contagion.py", removed_line, "")
    assert program(*words, command=command).stdout == first.stdout != ""
    assert not {MAGENTA, colors.rgb(colors.INCUBATING)} & set(colors_in("a.png"))


def test_a_state_color_may_be_a_name_and_a_wrong_one_names_its_line(tmp_path):
    command = copy_project(tmp_path)
    words = [NINE, "--seed", 3, "--headless", "--days", 0, "--png", "a.png"]
    edit(tmp_path / "grid_view.py", "colors.INCUBATING", '"Magenta"')
    assert program(*words, command=command).returncode == 0 and MAGENTA in colors_in("a.png")
    edit(tmp_path / "grid_view.py", "colors.IMMUNE", '"blu"')
    lines = (tmp_path / "grid_view.py").read_text().splitlines()
    line = next(n for n, text in enumerate(lines, 1) if "blu" in text)
    said = program(*words, command=command).stderr.splitlines()[-1]
    assert said.startswith(f"error: grid_view.py, line {line}: 'blu' is not") and "blue?" in said


def test_a_run_with_no_picture_attaches_nothing_that_paints(cli, monkeypatch):
    for cls in (grid_view.CellView, grid_view.GridView):
        monkeypatch.setattr(cls, "__init__", lambda *_, **__: pytest.fail("it paints"))
    cli(NINE, "--csv", "a.csv")
    cli(NINE, "--trials", 2, "--jobs", 1)
    assert contagion.simulate(NINE).finished and cell_follower.is_plain()


def assert_the_picture_is_a_recount(*arguments, days=15):
    world = recipe(*arguments).start(1)
    record = Dashboard.listening_to(world).pictures
    for day in range(days + 1):
        people = [person for row in world.population.cells for person in row]
        wanted = [colors.PAPER if p is None else grid_view.STATE_COLORS[p.state] for p in people]
        codes, palette, _ = record.cells_at(day)
        assert [palette[code] for code in codes] == wanted, day
        assert all(record.state_colors_at(day))
        world.step()
    return world.settings.take_notes()


@sampled
@pytest.mark.parametrize("number", range(24))
def test_our_views_paint_any_changed_model_as_it_is(write, number):
    names = random.Random(number).sample(REPLAYABLE, 4)
    names = [name for name in REPLAYABLE if name in names]
    if number % 2:
        start = [COURSE, "--model", write("a.py", as_course_model(names))]
    else:
        start = [*GRID, "--model", write("a.py", as_model_file(names))]
    assert_the_picture_is_a_recount(*start, *sets(*square(10), "DEFAULT.P_Transmit=0.9"))


@pytest.mark.parametrize(
    "step, is_silent",
    [
        ("one.state = one.next_state = model.Health.dead", True),
        ("one.tick(); one.state = model.Health.dead; one.notify_all('newstate'); one.state = one.next_state", True),
        ("one.__init__(self, one.row, one.col)", True),
        ("self.cells[one.row][one.col] = model.Typical(self, one.row, one.col)", False),
        ("new = self.cells[two.row][two.col] = copy.copy(one); new.row, new.col = two.row, two.col", False),
        ("self.cells[one.row][one.col], self.cells[two.row][two.col] = two, one", False),
        ("self.cells[0] = self.cells[0][::-1]", False),
        ("self.cells[two.row][two.col] = one", False),
    ],
)  # fmt: skip
@pytest.mark.parametrize("when", ["{}\n        super().step()", "super().step()\n        {}"])
def test_a_cell_is_redrawn_when_no_event_would_do_it(write, step, is_silent, when):
    code = TOP + "import copy\nclass Population(model.Population):\n    def step(self):\n"
    code += "        one, two = random.sample([p for row in self.cells for p in row], 2)\n"
    code += f"        {when.format(step)}\n"
    busy = sets(*square(5), "Grid.Initial_Infected=12")
    notes = assert_the_picture_is_a_recount(
        STANDARD, *busy, "--model", write("a.py", code), days=30
    )
    assert sum("did not send" in note for note in notes) == is_silent


def test_a_model_that_cannot_send_events_is_drawn(write):
    text = Path(COURSE_MODEL).read_text().replace("(mvc.Listenable)", "")
    text = re.sub(r"self\.notify_all\(.*\)", "pass", text)
    notes = assert_the_picture_is_a_recount(COURSE, "--model", write("a.py", text))
    assert sum("did not send" in note for note in notes) == 1


# A view of one's own.


def test_a_view_paints_after_ours_even_where_people_move():
    moving = [ROOT / "examples/moving.ini", "--model", ROOT / "examples/moving.py"]
    busy = sets(*square(12), "Grid.Initial_Infected=20", "Grid.P_Move=0.3")
    page, new_cases = Page(*moving, *busy, *view(PER_PERSON)), 0
    for _ in range(12):
        shown = cell_colors(page.press("forward").run)
        for person in page.player.world.people():
            if person.state.name != "symptomatic":
                assert shown[person.row][person.col] == grid_view.STATE_COLORS[person.state]
            elif person._time_in_state == 0:
                assert shown[person.row][person.col] == "#FF0000"
                new_cases += 1
    assert new_cases > 20
    page = Page(*moving, *busy, *daily("for n in range(12): grid.fill_cell(n, n, 'red')"))
    assert [cell_colors(page.press("forward").run)[n][n] for n in range(12)] == ["#FF0000"] * 12


def test_the_legend_is_true_on_every_day_and_the_card_ignores_the_view():
    page = Page(*GRID, *view(PER_PERSON))
    page.play_to_the_end()
    for day in (9, 0, 20, 2):
        run = page.ask(page.player.seek, day).run
        cells = Counter(color for row in cell_colors(run) for color in row)
        lines = legend(run)
        assert lines["coughing"] == ("#FF0000", cells["#FF0000"])
        assert lines["symptomatic"] == ("" if day else colors.SICK, cells["#FF0000"])
        assert lines["recovered"] == (colors.IMMUNE, cells[colors.IMMUNE])
    row, col = next((r, line.index("#FF0000")) for r, line in enumerate(cell_colors(run)) if "#FF0000" in line)  # fmt: skip
    person = page.ask(page.player.select, (row, col)).person
    assert (person.state, person.color) == ("symptomatic since day 2", "#FF0000")


def test_many_names_share_a_line_and_one_name_may_have_many_colors():
    paint = "for n in range(16): grid.fill_cell(0, n, f'#0000{n:02}', name=n if n > 3 else 'low')"
    lines = list(legend(Page(*GRID, *on_day_0(paint)).view.run).items())[5:]
    assert lines[:2] == [("low", ("", 4)), ("4", ("#000004", 1))]
    assert lines[7:] == [("6 more names", ("", 6))]


def test_marks_rewind_and_are_in_both_grids_and_in_pictures(cli):
    page = Page(*GRID, "--view", SOURCES)
    page.play_to_the_end()
    page.ask(page.player.seek, 5)
    page.move()
    page.play_to_the_end()
    for day in (20, 5, 11, 0):
        seen = page.ask(page.player.seek, day)
        for run in (seen.run, seen.first_run):
            infected = 256 - legend(run)["vulnerable"][1]
            assert Counter(m.sort for m in run.marks) == +Counter(sign=5, line=infected - 5)
    cli(*GRID, "--view", SOURCES, "--days", 9, "--png", "a.png", "--gif", "a.gif")
    indigo = (75, 0, 130)
    assert indigo in colors_in("a.png") and indigo in colors_in("a.gif", -1)
    assert indigo not in colors_in("a.gif")
    assert re.search(r"--view \S*sources.py", Image.open("a.png").info["Comment"])


def test_marks_can_be_cleared_and_have_a_limit(monkeypatch):
    page = Page(*GRID, *daily("grid.clear_marks()", "grid.draw_text((1, 2), population.day)"))
    page.play_to_the_end()
    assert [m.text for m in page.ask(page.player.seek, 7).run.marks] == ["7"]
    monkeypatch.setattr(cell_table, "MOST_MARKS", 3)
    page = Page(*GRID, *daily("grid.draw_text((1, 2), population.day)"), days=3)
    assert len(page.play_to_the_end().run.marks) == 3 and not page.recipe.take_notes()
    page = Page(*GRID, *daily("grid.draw_text((1, 2), population.day)"), days=5)
    assert [m.text for m in page.play_to_the_end().run.marks] == ["3", "4", "5"]
    assert "clear_marks" in page.recipe.take_notes()[0]


def test_what_is_painted_as_a_run_starts_and_ends_is_recorded():
    methods = "    def run_started(self, population):\n        self.grid.draw_dot((0, 0))\n"
    methods += "    def run_ended(self, population):\n        self.grid.fill_cell(0, 0, 'red')\n"
    page = Page(*GRID, *view(DAILY.replace("    def notify", methods + "    def notify") + "def paint(*_): pass"))  # fmt: skip
    assert len(page.view.run.marks) == 1
    assert cell_colors(page.play_to_the_end().run)[0][0] == "#FF0000"
    assert cell_colors(page.press("back").run)[0][0] != "#FF0000"
    assert cell_colors(page.press("last").run)[0][0] == "#FF0000"


def test_each_of_256_colors_is_exact_and_more_are_near(cli):
    paint = "for n in range(900): grid.fill_cell(n // 30, n % 30, shade(n, population.day))"
    shade = "def shade(n, day):\n    n = n % 256 if day < 3 else n\n    return f'#{n % 256:02X}{n // 256 * 40:02X}{day:02X}'\n"  # fmt: skip
    arguments = [STANDARD, *sets(*square(30)), *daily(paint)]
    Path("view.py").write_text(Path("view.py").read_text() + shade)
    page = Page(*arguments, days=4)
    page.play_to_the_end()
    for day in (1, 4, 2):
        shown = [colors.rgb(c) for row in cell_colors(page.ask(page.player.seek, day).run) for c in row]  # fmt: skip
        for n, (red, green, blue) in enumerate(shown):
            if day < 3:
                assert (red, green, blue) == (n % 256, 0, day)
            else:
                assert abs(red - n % 256) < 4 and (green, blue) == (n // 256 * 40, day)
    cli(*arguments, "--days", 4, "--png", "a.png", "--gif", "a.gif")
    assert (0, 120, 4) in colors_in("a.png")


@given(st.lists(st.tuples(st.booleans(), st.lists(st.integers(0, 300), min_size=4, max_size=4)), min_size=1), st.randoms())  # fmt: skip
def test_a_history_gives_back_what_was_last_recorded_for_each_step(records, order):
    history, wanted, codes = CodeHistory(bytearray(4)), [[0] * 4], bytearray(4)
    for is_new_step, numbers in records:
        if max(numbers) > 255:
            codes = color_codes.widened(codes)
        for place, number in enumerate(numbers):
            codes[place] = number
        wanted[len(wanted) - (not is_new_step) :] = [numbers]
        history.record(len(wanted) - 1, codes)
        step = order.randrange(len(wanted))
        assert list(history.at(step)) == wanted[step]


def test_no_figure_depends_on_random_numbers_that_views_draw(cli, monkeypatch):
    def rows(*more):
        cli(*GRID, "--days", 15, "--csv", "a.csv", *more)
        return read_csv("a.csv")

    expected = rows()
    draws = PER_PERSON.replace("        if subject", "        subject.choose_neighbors()\n        if subject")  # fmt: skip
    assert rows(*view("random.random()\n" + draws + "    random.seed(5)\n")) == expected
    assert rows(*daily("random.random()")) == expected
    monkeypatch.setattr(grid_view.CellView, "notify", lambda *_: random.random())
    assert rows("--png", "a.png") == expected


def test_attach_is_called_once_for_each_run_that_is_shown_with_a_fresh_file(capsys):
    page = Page(*GRID, *view("calls = []\ndef attach(population, grid):\n    calls.append(1)\n    print(calls, population.day, population.count_in_state(model.Health.asymptomatic), type(grid).__name__)"))  # fmt: skip
    page.press("restart")
    assert capsys.readouterr().out == "[1] 0 5 GridView\n" * 2


@pytest.mark.parametrize(
    "more", [["--trials", 3], ["--check"], ["--fit"], ["--engine", "arrays"], ["--sweep", "Grid.Rows=3,4"]]
)  # fmt: skip
def test_a_view_is_only_for_one_run_of_objects(command, more):
    assert "error: --view does not apply" in command(NINE, "--view", SOURCES, *more).err


def test_a_view_from_python(write):
    run = contagion.simulate(NINE, seed=3, view=write("a.py", TOP + PER_PERSON), days=2)
    run.save("a.png")
    assert (255, 0, 0) in colors_in("a.png")
    assert run.daily == contagion.simulate(NINE, seed=3, days=2).daily
    shutil.copy("a.py", "a.csv")
    with pytest.raises(InputError, match="is an input"):
        contagion.simulate(NINE, view="a.csv").save("a.csv")
    with pytest.raises(InputError, match="does not apply"):
        contagion.start(RING, view="a.py")


def test_a_view_gets_the_classes_of_the_model_that_is_running(cli, write):
    check = "assert isinstance(population.cells[0][0], {}.Typical) and helper.ONE == 1"
    write("helper.py", "ONE = 1")
    cli(COURSE, "--model", COURSE_MODEL, *on_day_0("import helper", check.format("model")))
    write("mine.py", "import model\nclass Typical(model.Typical):\n    pass\n")
    only_typical = sets("Grid.Proportion_Typical=1e9")
    cli(NINE, *only_typical, "--model", "mine.py", *on_day_0("import helper, mine", check.format("mine")))  # fmt: skip
    assert "helper" not in sys.modules
    write("both.py", Path("mine.py").read_text() + "def attach(population, grid):\n    print(type(population.cells[0][0]) is Typical)")  # fmt: skip
    assert cli(NINE, *only_typical, "--model", "both.py", "--view", "both.py").out.startswith(
        "True"
    )


@pytest.mark.parametrize(
    "line, words",
    [
        ("grid.fill_cell(0, 0, 'purpel')", "did you mean purple?"),
        ("grid.fill_cell(0, 0, (255, 0, 0))", "(255, 0, 0) is not a color"),
        ("grid.fill_cell(0, 0, [255, 0, 0])", "[255, 0, 0] is not a color"),
        ("grid.fill_cell(0, 0, '#12c0000')", "whole numbers up to 255"),
        ("grid.fill_cell(-1, 0, 'red')", "(-1, 0) is not on the grid"),
        ("grid.fill_cell(0, 3, 'red')", "columns from 0 to 2"),
        ("grid.fill_cell(3 / 2, 0, 'red')", "whole numbers, and not 1.5"),
        ("grid.fill_cell('0', 0, 'red')", "is not a row and a column"),
        ("grid.draw_dot(population.cells[0][0], 'red')", "such as (person.row, person.col)"),
        ("grid.draw_line((0, 0), None, 'red')", "None is not a row and a column"),
        ("grid.draw_text((float('nan'), 0), 'a')", "is not on the grid"),
        ("grid.win", "use marks"),
        ("from grid_view import STATE_COLORS as C; C['bitten'] = 3; C.checked('bitten')", "3 is not a color"),
    ],
)  # fmt: skip
def test_a_mistake_in_a_view_names_its_line(refused, line, words):
    try:
        error = refused(NINE, *on_day_0(line))
    finally:
        grid_view.STATE_COLORS.pop("bitten", None)
    assert error.startswith("error: view.py, line 5: ") and words in error


@pytest.mark.parametrize(
    "code, words",
    [
        ("def atach(population, grid): pass", "misspelt as atach"),
        ("class Shy(model.Typical): pass", "give it to --model"),
        ("def attach(self, population, grid): pass", "line 4: attach is given two things"),
        ("def attach(population, grid)", "view.py, line 4: SyntaxError"),
        (DAILY.replace("Daily(grid)", "Daily"), "Give it Daily(...)"),
    ],
)
def test_a_file_that_is_no_view_is_explained(refused, code, words):
    assert words in refused(NINE, *view(code))


def test_a_view_that_is_given_to_model_is_pointed_to_view(cli):
    assert "give it to --view" in cli(NINE, "--model", SOURCES).err


def test_a_crash_in_a_view_keeps_its_traceback():
    said = program(NINE, "--headless", *daily("1 / 0")).stderr
    assert re.search(r'view.py", line \d+, in paint\n    1 / 0', said)


@pytest.mark.parametrize("code, place", [(PER_PERSON, "view.py:10"), (DAILY + "def paint(*_): pass", "view.py:10"), (PER_PERSON, "CellView")])  # fmt: skip
def test_only_top_level_files_are_above_a_views_notify(code, place):
    arguments = [NINE, "--seed", 3, "--headless", *view(code)]
    typed = (
        f"b {Path.cwd() / place}"
        if ":" in place
        else "import grid_view\nb grid_view.CellView.notify"
    )
    pdb = [sys.executable, "-m", "pdb", ROOT / "contagion.py"]
    out = program(*arguments, command=pdb, input=f"{typed}\nc\nw\nq\n").stdout
    frames = re.findall(r"^[> ] (\S.*\.py)\(\d+\)(\S+)\(\)", out[out.rindex("main()\n-> ") :], re.M)  # fmt: skip
    assert frames[-1][1] == "notify" and len(frames) >= 3
    assert {Path(file).parent for file, _ in frames} <= {ROOT, Path.cwd()}


# Windows of one's own, where there can be none. test_window.py has the real ones.

WINDOW_MODEL = """
from graphics import *

class Counter(mvc.Listener):
    def __init__(self):
        self.text = Text(Point(130, 30), "day 0").draw(GraphWin("Mine", 260, 60))

    def notify(self, subject, event):
        self.text.setText(self.text.getAnchor().getX() + subject.day)

class Population(model.Population):
    def __init__(self, rows, cols):
        super().__init__(rows, cols)
        self.add_listener(Counter())
"""


@pytest.mark.parametrize("more", [["--headless"], pytest.param(["--check"], marks=slow), pytest.param(["--trials", 4, "--jobs", 2], marks=slow), ["--trials", 2, "--jobs", 1]])  # fmt: skip
def test_a_model_that_opens_a_window_is_pointed_to_view(write, more):
    seed = [] if "--check" in more else ["--seed", 1]
    ran = program(NINE, "--model", write("mine.py", TOP + WINDOW_MODEL), *seed, *more)
    assert ran.returncode == 0 and ran.stderr.count("name it with --view") == 1, ran.stderr
    assert "mine.py, line 9" in ran.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="only X11 can be without a display")
def test_with_no_display_a_views_window_gets_a_sentence_and_color_rgb_works():
    lines = ["from graphics import GraphWin, color_rgb", "GraphWin().setBackground('red')"]
    lines += ["grid.fill_cell(0, 0, color_rgb(255, 0, 255))"]
    ran = program(NINE, *on_day_0(*lines), "--days", 0, "--png", "a.png")
    assert "view.py, line 6: this window is left out" in ran.stderr and MAGENTA in colors_in(
        "a.png"
    )


def test_the_run_that_ends_last_is_the_what_if(capsys):
    methods = "    def run_ended(self, population):\n        print(population.count_in_state(model.Health.vulnerable))\n"  # fmt: skip
    page = Page(*GRID, *view(DAILY.replace("    def notify", methods + "    def notify") + "def paint(*_): pass"), days=200)  # fmt: skip
    page.press("forward")
    page.move()  # no visits, so the what-if is over long before the first run
    page.play_to_the_end()
    first, what_if = page.player.what_ifs.first.world, page.player.world
    assert what_if.now < first.now
    page.player.end_worlds()
    assert capsys.readouterr().out.split() == [
        str(w.counts["vulnerable"]) for w in (first, what_if)
    ]


# Files beside a model.


def test_a_config_or_grid_view_beside_a_model_is_said_to_be_unused(cli, refused, write):
    write("mine.py", "import config, model\nclass Shy(model.Typical):\n    pass\n")
    shutil.copy(ROOT / "config.py", ".")
    assert "uses its own" not in cli(NINE, "--model", "mine.py").err
    write("config.py", "def get_text(): pass")
    write("grid_view.py", "")
    said = cli(NINE, "--model", "mine.py", "--view", SOURCES).err
    assert said.count("uses its own config.py and grid_view.py") == 1 and "beside mine.py" in said
    for line in ("import config; config.get_text()", "from config import get_text"):
        error = refused(NINE, "--model", write("mine.py", line))
        assert "mine.py, line 1: this program uses its own" in error and "is not used" in error


# Notes for the author of a view.

SMALL = [STANDARD, *sets(*square(10), "Grid.Initial_Infected=5"), "--days", 8, "--png", "a.png"]


@pytest.mark.parametrize("event, is_noted", [("newstate", False), ("new_state", True)])
def test_a_view_that_never_paints_is_told_so(cli, event, is_noted):
    code = PER_PERSON.replace("if subject.state", f'if event == "{event}" and subject.state')
    assert ("view.py changed nothing in the picture" in cli(*SMALL, *view(code)).err) == is_noted


def test_a_color_for_a_misspelt_state_gets_a_warning(cli):
    code = 'from grid_view import STATE_COLORS\nSTATE_COLORS["Recovered"] = "purple"\n'
    said = cli(*SMALL, *view(code + "def attach(population, grid): pass")).err
    grid_view.STATE_COLORS.undo_changes_of_views()
    assert "no such state; did you mean recovered?" in said and "changed nothing" not in said


@pytest.mark.parametrize("model, is_late", [("births", True), ("walker", False)])
def test_a_daily_view_is_told_if_the_model_changes_cells_after_its_event(cli, model, is_late):
    start = [ROOT / f"examples/{model}.ini", "--model", ROOT / f"examples/{model}.py"]
    said = cli(*start, "--days", 4, "--png", "a.png", *daily("grid.draw_dot((1, 1))")).err
    assert ("a day late" in said) == is_late


@pytest.mark.parametrize(
    "line, words",
    [
        ("grid.draw_dot(2, 3)", "parentheses of its own"),
        ("grid.draw_dot(graphics.Point(2, 3))", "a Point is not a row and a column"),
        ("graphics.Point(2, 3).draw(grid)", "use marks"),
        ("graphics.color_rgb(255 / 2, 0, 0)", "takes whole numbers"),
    ],
)
def test_a_habit_from_graphics_py_gets_a_message_with_its_line(refused, line, words):
    said = refused(*SMALL, *on_day_0("import graphics", line))
    assert "view.py, line 6" in said and words in said


def test_a_restart_says_that_an_edit_is_not_in_use():
    files = recipe(NINE).with_view(on_day_0("pass")[1])
    assert not any("edited" in note for note in files.opening_notes(1))
    on_day_0("grid.draw_dot((1, 1))")
    assert "view.py has been edited" in files.opening_notes(1)[0]


def test_a_color_that_one_view_has_set_is_gone_from_the_next_project():
    code = 'from grid_view import STATE_COLORS\nSTATE_COLORS["dead"] = "purple"\n'
    contagion.simulate(NINE, view=view(code + "def attach(population, grid): pass")[1])
    assert grid_view.STATE_COLORS["dead"] == "purple"
    contagion.simulate(NINE)
    assert grid_view.STATE_COLORS["dead"] == colors.DEAD
