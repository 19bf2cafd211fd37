"""The real window on a laptop-sized virtual screen, driven by real clicks and keys."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest
from final_projects import start_of
from helpers import (
    COURSE,
    COURSE_MODEL,
    FRIENDS,
    NINE,
    RING,
    ROOT,
    STANDARD,
    TOWN,
    WILDLIFE,
    read_csv,
    recipe,
    sets,
    slow,
    square,
)
from PIL import Image

import contagion
from change_listener import ChangeListener
from views.drawing.dashboard import Dashboard
from views.drawing.layout import share
from views.screen import tk_setup
from worlds import colors

SMALL = [STANDARD, *sets(*square(40), "Grid.Initial_Infected=3"), "--seed", 1]
PATIENCE = 30  # seconds


@pytest.fixture(scope="session")
def screen():
    def unavailable(reason):
        (pytest.fail if os.environ.get("CONTAGION_REQUIRE_WINDOW") else pytest.skip)(reason)

    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        unavailable("the window tests need Xvfb and xdotool")
    # With -terminate, the server ends when this process lets go of it.
    command = "Xvfb -displayfd 1 -screen 0 1366x768x24 -nolisten tcp -terminate"
    server = subprocess.Popen(command.split(), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    os.environ["DISPLAY"] = ":" + server.stdout.readline().decode().strip()
    try:
        tk_setup.graphics()
    except tk_setup.NoDisplay as reason:
        server.terminate()
        unavailable(str(reason))
    return server


class User:
    """Sends input through the X server, and reads what is on the canvas."""

    def __init__(self, window):
        self.window, self.win = window, window.win

    def can_begin(self):
        return self.win.winfo_viewable() and self.win.focus_get() and self.sees("Restart")()

    def send(self, *words):
        subprocess.run(["xdotool", *map(str, words)], check=True)

    def press(self, *keys):
        self.send("key", *keys)

    def move(self, x, y):
        self.send("mousemove", self.win.winfo_rootx() + round(x), self.win.winfo_rooty() + round(y))

    def click(self, x, y):
        self.move(x, y)
        self.send("click", 1)

    def texts(self):
        items = [item for item in self.win.find_all() if self.win.type(item) == "text"]
        return {item: self.win.itemcget(item, "text") for item in items}

    def button(self, label):
        self.click(*next(self.win.coords(i) for i, text in self.texts().items() if text == label))

    def click_unit(self, x, y):
        self.click(x * self.window.scene.scale, y * self.window.scene.scale)

    def click_cell(self, row, col):
        layout = self.window.layout
        x, y = layout.raster.center(row, col)
        self.click_unit(layout.picture.left + x, layout.picture.top + y)

    def drag(self, box, start, end):
        """Along a slider, from one share of its length to another."""
        scale, y = self.window.scene.scale, box.middle[1]
        self.move((box.left + box.width * start) * scale, y * scale)
        self.send("mousedown", 1)
        self.move((box.left + box.width * end) * scale, y * scale)
        self.send("mouseup", 1)

    def lever(self, name):
        scene = self.window.scene
        place = next(box for lever, box in scene.panel.places.items() if lever.name == name)
        return place.moved(*scene.panel_box[:2])

    def rows(self):
        record = self.window.player.dashboard.record
        return [
            {k: "" if v is None else str(v) for k, v in zip(record.columns, row)}
            for row in record.rows
        ]

    def sees(self, *texts):
        return lambda: set(texts) <= set(self.texts().values())

    def sees_part(self, part):
        return lambda: part in " ".join(self.texts().values())

    def pixels(self):
        """The color in each cell, read from the image on the canvas."""
        images = [item for item in self.win.find_all() if self.win.type(item) == "image"]
        image = max(images, key=self.win.coords)  # the first run's is on the left
        name, cells = self.win.itemcget(image, "image"), self.window.layout.pixels
        return [
            [tuple(self.win.tk.call(name, "get", *cells.box(r, c)[:2])) for c in range(cells.ncols)]
            for r in range(cells.nrows)
        ]

    def expected_pixels(self):
        shades = list(map(colors.rgb, self.window.player.dashboard.palette))
        return [[shades[code] for code in row] for row in self.window.player.world.picture()]

    def close(self):
        """What the title bar's close button does."""
        self.win.tk.call(self.win.master.protocol("WM_DELETE_WINDOW"))


@pytest.fixture
def drive(screen, command, monkeypatch):
    """Run the program while a script uses it. The script yields each thing it waits for."""
    real_open = contagion.open_window

    def run(script, *arguments, has_a_traceback=False):
        ending = []

        def open_window(paused):
            window = real_open(paused)
            user = User(window)
            steps = script(user)

            def poll(ready, deadline):
                try:
                    if ready():
                        ready, deadline = next(steps), time.monotonic() + PATIENCE
                    assert time.monotonic() < deadline, list(user.texts().values())
                    window.win.after(5, poll, ready, deadline)
                except Exception as error:
                    ending.append(error)
                    user.close()

            window.win.after(5, poll, user.can_begin, time.monotonic() + PATIENCE)
            return window

        monkeypatch.setattr(contagion, "open_window", open_window)
        result = command(*arguments)
        if not isinstance(ending[0], StopIteration):
            raise ending[0]
        assert result.code == 0 and ("Traceback" in result.err) == has_a_traceback, result.err
        return result

    return run


def test_a_whole_run_matches_the_headless_one_and_adds_no_items(drive, cli):
    def script(user):
        items = user.win.find_all()
        user.press("Up", "Up", "space")
        yield user.sees("Finished", "full speed")
        assert user.win.find_all() == items
        assert user.pixels() == user.expected_pixels()
        assert user.sees(f"{user.window.player.world.counts['recovered']:,}", "recovered")()

    assert drive(script, *SMALL, "--paused").out == cli(*SMALL).out


def test_stepping_rewinding_and_replaying(drive, cli):
    def script(user):
        yield user.sees("Contagion: day 0", "Paused")
        user.press(*["Right"] * 6)
        yield user.sees("Contagion: day 6")
        day_six, its_texts = user.pixels(), set(user.texts().values())
        user.press(*["Right"] * 5)
        user.button("One day")
        yield user.sees("Contagion: day 12")
        assert user.pixels() != day_six
        user.drag(user.window.controls.slider, 0.99, 0.5)
        yield user.sees("Contagion: day 6", "Rewound from day 12")
        assert user.pixels() == day_six
        assert its_texts - set(user.texts().values()) == {"Paused"}
        user.button("Back")
        yield user.sees("Contagion: day 5")
        user.press("Home")
        yield user.sees("Contagion: day 0")
        user.button("Faster")
        user.button("Play")
        yield user.sees("Contagion: day 20", "Finished")
        assert user.pixels() == user.expected_pixels()

    assert drive(script, *SMALL, "--paused", "--days", 20).out == cli(*SMALL, "--days", 20).out


def test_restarting(drive, monkeypatch):
    monkeypatch.setattr("views.player.player.new_seed", lambda: 77)

    def script(user):
        start, items = user.pixels(), len(user.win.find_all())
        user.press("Right", "Right", "Right")
        yield user.sees("Contagion: day 3")
        user.press("r")
        yield user.sees("Contagion: day 0", "standard.ini, seed 1")
        assert user.pixels() == start
        user.button("New seed")
        yield user.sees("standard.ini, seed 77")
        assert user.pixels() != start and len(user.win.find_all()) == items

    assert "Seed 77" in drive(script, *SMALL, "--paused").err


def test_clicking_a_person(drive):
    def script(user):
        user.press("Right", "Right")
        yield user.sees("Contagion: day 2", "Typical\n0, 2")
        items = len(user.win.find_all())
        user.click_cell(0, 2)
        yield user.sees("Typical person in row 0, column 2", "asymptomatic since day 2")
        assert user.sees_part("Infected on day 2 by the person in row 0, column 1.")()
        assert (
            user.sees_part("Passes it on at 100% of meetings")() and user.sees_part("P_Transmit")()
        )
        lines = [i for i in user.win.find_all() if user.win.type(i) == "line"]
        marks = [user.win.itemcget(line, "fill") for line in lines]
        dots = [i for i in user.win.find_all() if len(user.win.coords(i)) == 28]
        assert [user.win.itemcget(dot, "fill") for dot in dots] == [colors.INK, colors.PAPER]
        assert len(user.win.coords(lines[marks.index("#6A1B9A")])) == 6
        user.press("Left")
        yield user.sees("vulnerable since day 0")
        assert not user.sees_part("Infected on")()
        user.press("Escape")
        yield lambda: len(user.win.find_all()) == items

    line = ["Grid.Rows=1", "Grid.Cols=3", "Grid.Patient_Zero=0,0", "Grid.Proportion_Typical=1e6"]
    drive(script, NINE, *sets(*line), "--seed", 1, "--paused")


def test_closing_in_the_middle_keeps_the_days_so_far(drive):
    def script(user):
        yield lambda: user.window.player.world.now >= 5

    result = drive(script, *SMALL, "--csv", "run.csv")
    assert "Peak" in result.out and "stopped early" in result.err
    assert 5 < len(read_csv("run.csv")) < 60


@pytest.mark.parametrize(
    "arguments",
    [
        [COURSE],
        [COURSE, "--model", COURSE_MODEL],
        [STANDARD, *sets(*square(300))],
        [STANDARD, *sets("Grid.Rows=1", "Grid.Cols=400")],
        [ROOT / "examples/vaccine.ini", "--model", ROOT / "examples/vaccine.py"],
        [STANDARD, "--engine", "arrays"],
        [RING],
        [FRIENDS],
        [TOWN],
        [WILDLIFE],
    ],
    ids=lambda arguments: os.path.basename(arguments[-1]),
)
@slow
def test_it_fits_the_screen_and_shows_the_world(drive, arguments):
    def script(user):
        user.press(*["Up"] * 6, "space")
        yield user.sees("Finished")
        assert user.win.winfo_rootx() + user.win.winfo_width() <= 1366
        assert user.win.winfo_rooty() + user.win.winfo_height() <= 768 - 60
        assert user.pixels() == user.expected_pixels()
        assert user.sees(
            *(
                user.window.player.world.state_names.get(s.name, s.name)
                for s in user.window.player.world.states
            )
        )()
        user.click_cell(0, 0)
        if user.sees_part("Click on anyone")():
            yield user.sees("Esc closes")

    drive(script, *arguments, "--seed", 1, "--days", 12, "--paused")


def test_a_grid_view_can_have_a_window_of_its_own(screen):
    from grid_view import STATE_COLORS, CellView, GridView
    from model import Health

    view = GridView(90, 90, 3, 3)
    CellView(1, 2, view).notify(type("Person", (), {"state": Health.dead}), "newstate")
    view.update()
    assert view.color_at(1, 2) == STATE_COLORS[Health.dead] != view.color_at(0, 0)
    view.win.close()


def test_a_day_loop_written_for_release_1_1_can_still_make_a_what_if(screen):
    from classroom.commands import next_recipe

    def connect(plan):
        world = plan.start(1)
        contagion.connect_window(world, window, Dashboard.listening_to(world), ChangeListener())
        return world

    window = contagion.open_window(paused=True)
    first = connect(recipe(*SMALL))
    window.speed, window.playing = 0, True
    while window.wait_for_next_day() and first.now < 5:
        first.step()
    window.go_to(3)
    window.move(window.wishes.levers[0], 0.5)
    assert (window.shown, window.latest, window.wishes.parting()) == (3, 3, 3)
    window.act("play")
    assert not window.wait_for_next_day() and window.wait_for_restart() == 1
    second = connect(next_recipe(window))
    while window.wait_for_next_day() and second.now < 9:
        second.step()
    assert window.world is second and window.first_run.first.world is first and first.now == 9
    window.act("quit")


GRID = [STANDARD, *sets(*square(30), "Grid.Initial_Infected=5")]


@slow
@pytest.mark.parametrize(
    "arguments",
    [
        GRID,
        [COURSE, "--model", COURSE_MODEL, *sets(*square(30))],
        [*GRID, "--engine", "arrays"],
        [TOWN],
    ],
    ids=["model.py", "course", "arrays", "town"],
)
def test_a_what_if_is_saved_and_replays(drive, cli, write, arguments):
    seen, is_town = {}, arguments == [TOWN]

    def script(user):
        user.press(*["Up"] * 6, "space")
        yield user.sees("Finished")
        seen["first"] = user.rows()
        user.button("What if?")
        yield user.sees_part("when the outbreak was young")
        user.drag(user.window.controls.slider, 0.99, 1 / 3)
        yield user.sees_part(" 10?")
        if is_town:
            user.button("Call for masks")
        else:
            user.drag(user.lever("Fewer visits"), 0, 0.6)
        yield user.sees_part("Press Play to see the other future.")
        user.press("Right")
        yield user.sees("First run", "What if")
        user.press(*["Right"] * 3)
        yield user.sees_part(" 14?")
        tabs = ["Tab"] * len(user.window.first_run.first.world.levers())  # to the vaccine
        user.press(*tabs, *(["Return"] if is_town else ["Right", "Right"]))
        yield user.sees_part("Press Play to see the other future.")
        user.button("Play")
        yield user.sees("Finished")
        assert user.sees_part("One run can be luck")() and user.pixels() == user.expected_pixels()
        seen["last"], seen["line"] = user.rows(), " ".join(user.texts().values())
        user.button("Save (S)")
        user.press("c")
        yield user.sees_part(".png")

    mine = write(f"{Path(arguments[0]).stem}-what-if.ini", "mine")
    err = drive(script, *arguments, "--seed", 1, "--days", 30, "--paused").err
    first, last = seen["first"], seen["last"]
    assert (
        all(a.items() <= b.items() for a, b in zip(first[:11], last))
        and Path(mine).read_text() == "mine"
    )
    assert int(last[14].get("vaccinated", 0)) == 0 < int(last[-1]["vaccinated"])
    gap = sum(int(b["new_infections"]) - int(a["new_infections"]) for a, b in zip(first, last))
    assert gap < 0 and f"{-gap:,} fewer infections" in seen["line"]
    replay, compare = re.findall(r"(?:replay it|many seeds): .*?contagion.py\"? (.*)", err)
    for command in (
        replay,
        Image.open(next(Path().glob("*.png"))).info["Comment"].split(" ", 2)[2],
    ):
        cli(*shlex.split(command), "--csv", "again.csv")
        assert read_csv("again.csv") == last
    assert "95%" in cli(*shlex.split(compare), "--trials", 2, "--jobs", 1).out


DIVIDE = '        1 / config.get_int("Hospital", "Beds")\n'
AT_THE_START = f"    def seed(self):\n{DIVIDE}        super().seed()\n\n    def step(self):\n"


@pytest.mark.parametrize("new", [AT_THE_START, f"    def step(self):\n{DIVIDE}"], ids=["seed", "step"])  # fmt: skip
def test_a_what_if_that_crashes_leaves_the_window_open_and_can_be_undone(drive, cli, new):
    start = [
        *start_of("hospital", edits=[("    def step(self):\n", new)]),
        "--seed",
        1,
        "--days",
        4,
    ]

    def script(user):
        user.press("Right", "Right", "w")
        yield user.sees("Yours")
        user.button("Yours")
        yield user.sees("Hospital.Beds")
        user.drag(user.lever("Hospital.Beds"), 0.5, -0.02)
        yield user.sees_part("Press Play to see the other future.")
        user.button("Play")
        yield user.sees_part("The what-if stopped with an error")
        assert user.sees("Contagion: day 0", "Paused")()
        user.press("u", "space")
        yield user.sees("Contagion: day 4", "Finished")

    result = drive(script, *start, "--paused", has_a_traceback=True)
    assert "ZeroDivisionError" in result.err and "what-if with Hospital.Beds = 0" in result.err
    assert result.out.endswith(cli(*start).out)


def test_own_counts_keep_a_readable_chart_beside_a_histogram_and_the_panel(drive):
    counts = "    def extra_counts(self):\n        return {'one': 1}\n\n    def step(self):"
    start = start_of("school", "[Mine]\nP_Visit = 0\n", [("    def step(self):", counts)])

    def script(user):
        user.press("w")
        yield user.sees("Yours", "Your own counts")
        assert min(box.height for box in share(user.window.layout.chart)) > 160

    drive(script, *start, *sets(*square(30), "Grid.Measures=Mine"), "--color-by", "age", "--paused")


def test_a_crash_in_a_first_run_still_ends_the_program(screen, command, monkeypatch):
    window = contagion.open_window(paused=False)
    monkeypatch.setattr(contagion, "open_window", lambda paused: window)
    start = start_of(
        "hospital", edits=[("    def step(self):\n", f"    def step(self):\n{DIVIDE}")]
    )
    with pytest.raises(ZeroDivisionError):
        command(*start, *sets("Hospital.Beds=0"))
    window.act("quit")


@slow
def test_a_newcomer_gets_a_true_what_if_and_no_control_moves(drive):
    def script(user):
        def places():
            scene = user.window.scene
            return user.win.master.geometry(), scene.scale, scene.controls.buttons, scene.panel_box

        user.press(*["Up"] * 6, "space")
        yield user.sees("Finished")
        last, timeline = user.window.player.latest, user.window.controls.slider
        user.drag(timeline, 1 + 4 / timeline.width, 0.5)  # by the right half of its handle
        yield user.sees(f"Rewound from day {last}")
        user.press("End")
        user.button("What if?")
        yield user.sees_part("when the outbreak was young")
        before = places()
        user.click_unit(*user.lever("Wearing masks").middle)
        yield user.sees_part("wearing masks 50% from day")
        user.button("Play")
        yield user.sees_part("In the end, the what-if has")
        assert user.sees_part("fewer infections")() and places() == before
        counts = user.window.player.world.counts, user.window.first_run.first.world.counts
        assert user.sees(*(f"{each['recovered']:,}" for each in counts))()

        user.button("All states")
        yield user.sees("Who is in each state")
        user.button("Disease")
        yield user.sees("How contagious", "What if, from day 0?")
        user.drag(user.lever("How contagious"), 0.5, 0)
        yield user.sees("Contagion: day 0")
        user.button("Play")
        yield user.sees("Finished", "ended on day 20")
        assert user.window.player.world.infected == 5 and places() == before
        user.click_unit(*user.window.layout.first_picture.middle)
        yield user.sees_part("recovered since day")  # in the what-if, this person is still well

    drive(script, *GRID, "--seed", 1, "--paused")


def test_the_first_run_goes_on_beside_a_what_if_and_undo_brings_it_back(drive, cli):
    example = [
        ROOT / "examples/measures.ini",
        *sets(*square(20), "Lockdown.Starts=day 4", "Lockdown.Stops=never"),
        "--days",
        20,
    ]
    cli(*example, "--csv", "plain.csv")

    def script(user):
        user.press(*["Right"] * 6, "w")
        yield user.sees("What if, from day 6?")
        user.click_unit(*user.lever("Lockdown").middle)
        user.press(*["Up"] * 6, "space")
        yield user.sees("Finished")
        assert [row["Lockdown"] != "0" for row in user.rows()] == [False] * 5 + [True] * 2 + [
            False
        ] * 14
        assert user.window.player.what_ifs.first.record.column("symptomatic") == [
            int(r["symptomatic"]) for r in read_csv("plain.csv")
        ]
        user.press("u")
        yield user.sees("Contagion: day 6")
        user.press("space")
        yield user.sees("Finished")
        assert user.rows() == read_csv("plain.csv") and not user.sees("First run")()

    drive(script, *example, "--seed", 1, "--paused")


def test_a_model_that_does_not_replay_gets_no_comparison(drive, write):
    code = "import model, os\nclass Typical(model.Typical):\n    def hello(self, visitor):\n        return os.urandom(1) < b'a'\n"

    def script(user):
        user.press(*["Right"] * 15, "Tab", "Right", "space")
        yield user.sees_part("does not replay")
        assert not user.sees_part("the what-if has")() and not user.sees("First run")()

    assert (
        "does not replay"
        in drive(
            script,
            *GRID,
            *sets("Grid.Initial_Infected=60"),
            "--model",
            write("a.py", code),
            "--seed",
            1,
            "--paused",
        ).err
    )


@pytest.mark.parametrize("width, height", [(780, 520), (1366, 740)])
def test_it_can_be_resized_and_used_without_a_mouse(drive, monkeypatch, width, height):
    monkeypatch.setattr("support.installation.has", lambda extra: False)

    def script(user):
        scale = user.window.scene.scale
        user.move(50, 50)  # with no window manager, keys follow the mouse
        user.win.master.geometry(f"{width}x{height}+0+0")  # as a window manager would
        yield lambda: user.window.scene.size == (width, height)
        assert (user.window.scene.scale > scale) == (width > 1000)
        user.press("Right", "shift+Left", "shift+Up")
        yield user.sees_part("in row 14, column 15")
        user.press("Tab", "Right", "Escape", "Right")
        yield user.sees("First run")
        left, top, right, bottom = user.win.bbox(*(i for i, text in user.texts().items() if text))
        assert left >= 0 and top >= 0 and right <= width and bottom <= height
        assert user.pixels() == user.expected_pixels()
        user.press("c")
        yield user.sees("Saved standard-day-2.svg")

    drive(script, *GRID, "--seed", 1, "--paused")
    assert "--set Grid.Rows=30" in " ".join(
        ElementTree.parse("standard-day-2.svg").getroot().itertext()
    )


def own_windows(user):
    """The windows on the screen, other than ours, by title."""
    tops = user.win.master.master.winfo_children()
    shown = [top for top in tops if top is not user.win.master and top.state() == "normal"]
    assert len({top.title() for top in shown}) == len(shown)
    return {top.title(): top for top in shown}


def lines_on(user):
    items = [item for item in user.win.find_all() if user.win.type(item) == "line"]
    return [user.win.coords(i) for i in items if user.win.itemcget(i, "fill") == "#4B0082"]


def test_the_window_shows_what_cell_views_paint_and_marks_keep_their_cells(drive, monkeypatch):
    def notify(self, subject, event):
        self.view.fill_cell(self.row, self.col, "white" if subject.infected_on is None else "red")

    monkeypatch.setattr("grid_view.CellView.notify", notify)

    def script(user):
        def red():
            return sum(row.count((255, 0, 0)) for row in user.pixels())

        def infected(dashboard, day):
            return dashboard.record.column("ever_infected")[day]

        player = user.window.player
        user.press(*["Right"] * 12, *["Left"] * 4)
        yield user.sees("Contagion: day 8", "Rewound from day 12")
        assert red() == infected(player.dashboard, 8) == len(lines_on(user)) + 5 > 5
        user.press("Tab", *["Right"] * 5, "Escape", *["Right"] * 3)
        yield user.sees("Contagion: day 11", "First run")
        assert red() == infected(player.dashboard, 11)
        layout, scale = user.window.layout, user.window.scene.scale
        for box, run in (
            (layout.picture, player.dashboard),
            (layout.first_picture, player.what_ifs.first),
        ):
            inside = [
                each for each in lines_on(user) if box.contains(each[0] / scale, each[1] / scale)
            ]
            assert len(inside) == infected(run, 11) - 5

    drive(script, *GRID, "--view", ROOT / "examples/sources.py", "--seed", 1, "--paused")


@pytest.mark.parametrize("is_in_the_model", [False, True])
def test_own_windows_do_not_pile_up_and_closing_one_does_no_harm(drive, write, is_in_the_model):
    example = ROOT / "examples/own_window.py"
    code = example.read_text() + "class Population(model.Population):\n    def seed(self):\n"
    code += "        super().seed()\n        attach(self, None)\n"
    own = ["--model", write("a.py", code)] if is_in_the_model else ["--view", example]

    def script(user):
        user.move(600, 400)  # with no window manager, keys follow the mouse
        assert list(own_windows(user)) == ["Ill today"]
        for day in (3, 6):
            user.press(*["Right"] * (4 - day // 3), "Tab", "Right", "Escape", "Right")
            yield user.sees(f"Contagion: day {day + 1}", "First run")
            assert set(own_windows(user)) == {"Ill today (first run)", "Ill today (what if)"}
        top = own_windows(user)["Ill today (what if)"]
        top.tk.call(top.protocol("WM_DELETE_WINDOW"))
        user.press("Right", "Right")
        yield user.sees("Contagion: day 9")
        assert list(own_windows(user)) == ["Ill today (first run)"]
        user.press("r")
        yield user.sees("Contagion: day 0")
        assert list(own_windows(user)) == ["Ill today"]
        roots.append(user.win.master.master)

    roots = []
    drive(script, *GRID, *own, "--seed", 1, "--paused")
    assert not roots[0].winfo_children()


def test_wiring_that_was_written_for_release_1_3_still_works(screen):
    from grid_view import CellView

    window, world, monitor = (
        contagion.open_window(paused=True),
        recipe(NINE).start(3),
        ChangeListener(),
    )
    grid = window.show(Dashboard.listening_to(world))
    for row, col, person in world.listenable_people():
        person.add_listener(CellView(row, col, grid))
    window.picture_view.add_listener(monitor)
    window.draw()
    grid.label_cell(0, 0, "mine", 12)
    world.step()
    window.player.show_new_step()
    window.draw()
    user = User(window)
    assert grid.win is window.win and user.sees("mine")()
    assert user.pixels() == user.expected_pixels()
    window.act("quit")


@slow
def test_the_pattern_by_hand_prints_what_the_program_does(screen, cli, monkeypatch, capsys):
    graphics, frames = tk_setup.graphics(), []

    def update(rate=None):
        (window,) = graphics._root.winfo_children()[-1].winfo_children()
        frames.append(window.tk.call(window.itemcget(1, "image"), "get", 300, 300))
        if "Peak" in "".join(printed := [*printed_so_far, capsys.readouterr().out]):
            window.close()
        printed_so_far[:] = printed

    printed_so_far = []
    monkeypatch.setattr(graphics, "update", update)
    runpy.run_path(str(ROOT / "examples/by_hand.py"))
    assert cli().out.startswith("".join(printed_so_far)) and len(set(frames)) == 4
