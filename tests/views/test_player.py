"""The player with no display, driven by a Session and a clock that the tests turn."""

import json
import pickle
import random
import re
import sys
from dataclasses import asdict
from pathlib import Path

import pytest
from helpers import (
    FRIENDS,
    NINE,
    RING,
    ROOT,
    STANDARD,
    TOWN,
    WILDLIFE,
    program,
    read_csv,
    recipe,
    sampled,
    sets,
    square,
    words_of,
)
from timer_page import GRID, WITH_LEVERS, Page, plain_run

import mvc
from support.errors import InputError
from support.students import model_code
from views.drawing.dashboard import Dashboard
from views.drawing.snapshot import Snapshot
from views.player import messages
from views.player.player import Next, Player


def imported_by(code):
    script = f"import sys; sys.path.insert(0, {str(ROOT)!r}); {code}; print(*sys.modules, file=sys.stderr)"
    result = program("-c", script, command=[sys.executable])
    assert result.returncode == 0, result.stderr
    return set(result.stderr.split())


def test_the_player_imports_no_toolkit_and_reads_no_clock():
    modules = imported_by("import views.player.session, views.player.view_data")
    assert "views.player.player" in modules
    assert not modules & {"tkinter", "_tkinter", "graphics", "views.screen", "PIL", "numpy"}
    for file in ROOT.glob("views/player/*.py"):
        pattern = r"(import|from) (time|datetime|threading|asyncio|grid_view)\b"
        assert not re.search(pattern, file.read_text()), file


def test_a_headless_run_imports_neither_the_player_nor_the_window():
    modules = imported_by(f"import contagion; contagion.main([{NINE!r}, '--headless'])")
    assert "views.drawing.dashboard" in modules
    assert not [name for name in modules if name.startswith(("views.player", "views.screen."))]


@pytest.mark.parametrize(
    "file", [STANDARD, RING, FRIENDS, TOWN, WILDLIFE], ids=lambda f: Path(f).stem
)
def test_playing_gives_the_plain_run_as_plain_data(file):
    page = Page(file, days=5)
    assert (page.view.status, page.view.shown) == ("Paused", 0)
    assert page.view.message.startswith(("Each ", "People ")) and "pass" in page.view.message
    page.ask(page.player.select, (0, 0))
    view = page.play_to_the_end()
    dashboard, pictures = plain_run(page.recipe)
    assert (view.status, view.shown, view.playing) == ("Finished", len(pictures) - 1, False)
    assert page.rows() == dashboard.record.rows and view.run.picture == pictures[-1]
    assert max(map(max, view.run.picture)) < len(view.run.palette)
    assert pickle.loads(pickle.dumps(view)) == view
    json.dumps(view, default=lambda part: list(part) if isinstance(part, bytes) else asdict(part))


def test_rewinding_shows_the_past_and_plays_it_again_without_stepping():
    page = Page(*GRID)
    day_six = page.press(*["forward"] * 6)
    assert page.press(*["forward"] * 6).run != day_six.run
    view = page.ask(page.player.seek, 6)
    charts = {"chart": day_six.run.chart, "second_chart": day_six.run.second_chart}
    assert view.run._replace(**charts) == day_six.run
    assert (view.latest, view.status, view.run.chart.steps[-1]) == (12, "Rewound from day 12", 12)
    assert page.press("back").heading == "Contagion: day 5"
    assert page.press("first", "back", "play").shown == 0
    assert page.wait(1) and (page.view.shown, page.player.world.now) == (1, 12)
    assert page.press("last").shown == 12 == page.ask(page.player.seek, 99).shown
    assert page.play_to_the_end().shown == 20
    assert page.press("forward").shown == 20
    assert page.press("play").shown == 0 and page.view.playing


def test_steps_come_at_the_chosen_speed():
    page = Page(*GRID, "--set", "DEFAULT.P_Transmit=0", paused=False)
    assert page.view.speed == "5 days a second"
    assert page.press(*["slower"] * 9).speed == "1 day a second"
    assert not page.wait(0.75) and page.view.shown == 0
    assert page.wait(0.25) and page.view.shown == 1
    assert not page.player.timeline.has_changes(1)  # so the next day comes three times as soon
    assert not page.wait(0.25) and page.wait(0.125) and page.view.shown == 2
    assert page.player.timeline.has_changes(2)
    assert not page.wait(0.75) and page.wait(0.25)
    assert page.wait(100) and page.view.shown == 4  # a late timer does not skip days
    page.press("play")
    assert not page.wait(100)
    assert page.press(*["faster"] * 9).speed == "full speed"
    before = page.press("play").shown
    assert page.wait(0) and page.view.shown == before + 1


def test_the_player_only_asks_for_steps():
    player = Player()
    world = recipe(*GRID).start(1)
    player.start_run(Dashboard.listening_to(world), now=100)
    assert [player.poll(100), player.poll(101), world.now] == [Next.WAIT, Next.STEP, 0]
    player.restart(5)
    assert (player.poll(101), player.restart_seed) == (Next.NEW_RUN, 5) and player.world is world


def test_restarting(monkeypatch):
    monkeypatch.setattr("views.player.player.new_seed", lambda: 77)
    page = Page(*GRID)
    start = page.view
    page.press("forward", "forward")
    page.move()
    page.press("forward")
    page.ask(page.player.select, (1, 1))
    restarted = page.press("restart")
    assert restarted == start._replace(message=messages.RESTARTED)
    view = page.press("reseed")
    assert view.seed == 77 and view.run.picture != start.run.picture
    page.play_to_the_end()
    assert page.press("restart").status == "Running"  # as it was before the run ended


def test_selecting_someone():
    line = ["Grid.Rows=1", "Grid.Cols=3", "Grid.Patient_Zero=0,0", "Grid.Proportion_Typical=1e6"]
    page = Page(NINE, *sets(*line))
    assert page.press("forward", "forward", "what if").levers
    view = page.ask(page.player.select, (0, 2))
    assert (view.person.card.title, view.levers) == ("Typical person in row 0, column 2", [])
    assert view.person.state == "asymptomatic since day 2"
    assert page.press("back").person.state == "vulnerable since day 0"
    assert page.press("deselect").person is None
    assert page.ask(page.player.select, (1, 0)).selected is None


@pytest.mark.parametrize("arguments", WITH_LEVERS.values(), ids=WITH_LEVERS)
def test_a_what_if_keeps_the_past_is_compared_and_is_saved(arguments, cli, capsys):
    page = Page(*arguments, days=24)
    page.press(*["forward"] * 10)
    before = page.ask(page.player.seek, 4)
    page.press("what if")
    view = page.move()
    assert (view.latest, view.first_run) == (4, None)
    assert view.message.endswith(f" 4? {messages.PRESS_PLAY}")
    assert view.levers[0].value == max(view.levers[0].values) and view.panel_title.endswith(" 4?")
    view = page.press("forward")
    assert view.shown == 5 and view.shows_both_grids and view.message.startswith("By ")
    assert page.press("back").run.picture == before.run.picture
    assert not page.press("pair").shows_both_grids

    view = page.play_to_the_end()
    first, pictures = plain_run(page.recipe)
    assert page.player.what_ifs.first.record.rows == first.record.rows
    assert view.first_run.picture == pictures[view.shown] != view.run.picture
    infections = [sum(d.record.column("new_infections")) for d in (first, page.player.dashboard)]
    assert list(view.comparison["infections"]) == infections
    fewer = infections[0] - infections[1]
    assert view.message.startswith(f"In the end, the what-if has {fewer} fewer infections")
    assert capsys.readouterr() == ("", "")

    assert page.press("save").message.startswith(f"Saved {page.player.last_saved}.")
    replay = re.search(r"replay it: .*?contagion.py\"? (.*)", capsys.readouterr().err)[1]
    cli(*words_of(replay), "--csv", "again.csv")
    page.player.dashboard.record.save(Path("shown.csv"))
    assert read_csv("again.csv") == read_csv("shown.csv")


def test_no_tick_takes_more_than_one_step_of_a_run():
    page = Page(*GRID, days=300)
    page.press("forward", "forward", "forward")
    page.move()  # nobody visits, so the what-if ends long before the first run
    first, statuses = page.player.world, []
    page.session.request(page.player.play)
    while page.view.status != "Finished":
        before = {world: world.now for world in (first, page.player.world)}
        page.wait(10)
        assert all(world.now - now <= 1 for world, now in before.items())
        statuses.append((page.view.status, page.view.replay_progress))
    assert statuses[:3] == [("Replaying to day 3", (day, 3)) for day in range(3)]
    assert first.finished() and first.now > page.player.world.now + 5
    assert page.view.message.startswith("In the end")


def test_the_first_run_makes_no_output_once_a_what_if_has_begun(write, caplog):
    class Output(mvc.Listener):
        def notify(self, subject, event):
            days.append(subject.now)

    code = "import logging, model\nclass Population(model.Population):\n    def step(self):\n        logging.getLogger().info('a day')\n        super().step()\n"
    days = []
    caplog.set_level("INFO")
    model_code.set_logging(verbose=True)
    page = Page(*GRID, "--model", write("a.py", code))
    first = page.player.world
    first.add_listener(Output())
    page.press("forward")
    page.move()
    page.press("forward", "forward")
    assert (first.now, days, caplog.messages.count("a day")) == (3, [1], 1 + 3)
    page.press("restart", "forward")
    assert caplog.messages.count("a day") == 1 + 3 + 1


def test_undo_takes_back_one_lever_at_a_time_and_then_the_what_if():
    page = Page(*GRID)
    page.press("forward", "forward", "what if")
    page.move(0, 1)
    page.move(0, 5)
    one_move = page.play_to_the_end()
    page.ask(page.player.seek, 6)
    page.move(1)
    assert page.play_to_the_end().run != one_move.run
    assert page.press("undo").shown == 6 and page.view.message.endswith(messages.PRESS_PLAY)
    assert page.play_to_the_end() == one_move
    assert page.press("undo").shown == 2
    view = page.play_to_the_end()
    assert (view.first_run, view.comparison) == (None, {})
    assert page.rows() == plain_run(page.recipe)[0].record.rows


def test_a_model_that_does_not_replay_gets_no_comparison(write, capsys):
    code = "import model, os\nclass Typical(model.Typical):\n    def hello(self, visitor):\n        return os.urandom(1) < b'a'\n"
    page = Page(*GRID, *sets("Grid.Initial_Infected=40"), "--model", write("a.py", code))
    page.press(*["forward"] * 12)
    page.move()
    view = page.play_to_the_end()
    assert view.shown == 12
    assert (view.message, view.first_run, view.playing) == (messages.NO_REPLAY, None, False)
    assert not view.shows_both_grids and messages.NO_REPLAY in capsys.readouterr().err


def test_requests_in_the_wrong_order():
    page = Page(*GRID)
    start = page.view
    assert page.press("undo", "back", "last", "deselect", "no such button", None) == start
    assert page.press("pair").message == messages.ONLY_ONE_RUN
    assert page.press("save").message == "There is no what-if to save yet. Press W."
    assert page.press("back") == start and not list(Path().iterdir())
    page.move()
    assert page.move(0, 0) == start  # the slider is back where it was

    page.play_to_the_end()
    assert page.move().shown < 10  # it was the last day, with no day left to change
    view = page.play_to_the_end()
    assert view.status == "Finished" and "fewer infections" in view.message


def test_requests_wait_while_a_what_if_replays():
    page = Page(*GRID)
    page.press(*["forward"] * 8)
    page.move()
    assert page.press("forward", "forward", "back", "back", "back").shown == 7
    assert page.view.latest == 10


def test_a_world_with_no_levers_has_no_what_ifs(monkeypatch):
    monkeypatch.setattr("worlds.wildlife.world.Wildlife.has_levers", False)
    page = Page(WILDLIFE)
    start = page.view
    assert page.press("what if", "pair", "undo") == start
    assert page.press("save").message == "There is no what-if to save yet."


def test_saving_a_picture_replaces_no_file_and_reports_a_failure(monkeypatch):
    monkeypatch.setattr("support.installation.has", lambda extra: False)
    page, snapshot = Page(*GRID), Snapshot(900, 100, [], [])
    assert page.ask(page.player.save_picture, snapshot).message == "Saved standard-day-0.svg"
    assert page.ask(page.player.save_picture, snapshot).message == "Saved standard-day-0-2.svg"
    assert "To replay:" in page.player.last_saved.read_text()

    def refuse(path, text):
        raise InputError("The disk is full.")

    monkeypatch.setattr("support.files.writing.write_text", refuse)
    assert page.ask(page.player.save_picture, snapshot).message == "Not saved. The disk is full."
    page.move()
    assert page.press("save").message == "Not saved. The disk is full."


@sampled
@pytest.mark.parametrize("is_queued", [True, False], ids=["queued", "called at once"])
@pytest.mark.parametrize("seed", range(6))
def test_any_requests_leave_the_true_run_on_the_screen(seed, is_queued, monkeypatch):
    dice = random.Random(seed)
    monkeypatch.setattr("views.player.player.new_seed", lambda: dice.randrange(9))
    page = Page(STANDARD, *sets(*square(8), "Grid.Initial_Infected=3"), days=14)
    player = page.player
    actions = ["play", "forward"] * 6 + ["back", "first", "last", "slower", "faster", "what if"]
    actions += ["chart", "to the end", "pair", "undo", "undo", "deselect", "restart", "reseed"]
    for _ in range(150):
        lever = dice.choice(player.what_ifs.levers)
        method, *arguments = dice.choice(
            [(player.act, dice.choice(actions))] * 6
            + [(player.seek, dice.randint(-2, 20))]
            + [(player.select, (dice.randint(-1, 8), dice.randint(-1, 8)))]
            + [(player.move, lever, dice.choice(list(lever.labels)))]
        )
        if is_queued:
            page.session.request(method, *arguments)
        else:
            method(*arguments)
        for _ in range(dice.randrange(5)):
            page.wait(dice.choice([0, 1]))
        view = page.view
        assert (
            0 <= view.shown <= view.latest <= max(player.world.now, player.what_ifs.first.world.now)
        )
        assert not (view.status == "Finished" and view.playing)
        assert player.what_ifs.replays and view.message

    page.settle()
    view = page.play_to_the_end()
    dashboard, pictures = plain_run(player.what_ifs.recipe(), view.seed)
    assert page.rows() == dashboard.record.rows and view.run.picture == pictures[-1]
    assert player.what_ifs.first.record.rows == plain_run(page.recipe, view.seed)[0].record.rows
