"""The player leads a newcomer to a true result: its line, going back, and the disease's sliders."""

import random
from dataclasses import replace
from pathlib import Path

import pytest
from helpers import COURSE, COURSE_MODEL, FRIENDS, RING, ROOT, STANDARD, TOWN, recipe, sets, square
from timer_page import GRID, WITH_LEVERS, Page, plain_run

from support.configuration.settings import Settings
from views.drawing.dashboard import Dashboard
from views.drawing.shapes import Box, Line, Text
from views.player import messages
from worlds.what_if import SettingSlider

MEASURES = [ROOT / "examples/measures.ini", *sets(*square(30))]


def lever(page, name):
    return next(each for each in page.player.what_ifs.levers if each.name == name)


def move(page, name, value):
    return page.ask(page.player.move, lever(page, name), value)


def test_the_line_says_what_is_happening_and_what_to_try():
    page = Page(*GRID, *sets(*square(30)), days=500)
    lines = [page.view.message]
    while page.view.status != "Finished":
        lines.append(page.press("forward").message)
    firsts = list(dict.fromkeys(line.split(":")[0].split(",")[0].split(".")[0] for line in lines))
    assert [first for first in firsts if first != "The outbreak goes on"][:3] == [
        "Each square is a person",
        "The outbreak is growing",
        "The outbreak is slowing down",
    ]
    infections = page.player.world.infections
    assert lines[-1].startswith(f"The run has ended, after {infections} infections.")
    assert lines[0].endswith("Press Play.") and lines[-1].endswith("Try What if?")


def test_a_run_that_plays_at_once_shows_its_introduction_for_long_enough_to_read():
    page = Page(*GRID, days=100, paused=False)
    for _ in range(20):
        page.wait(0.25)
    assert page.view.shown == 20 and page.view.message.startswith("Each square is a person")
    page.wait(2)
    assert page.view.message.startswith("The outbreak")


def test_an_outbreak_that_dies_out_asks_for_another_seed():
    page = Page(*GRID, *sets("DEFAULT.P_Transmit=0"), days=100)
    assert page.play_to_the_end().message.startswith("The first cases infected nobody.")
    page = Page(*GRID, *sets("DEFAULT.P_Transmit=0.1"), days=100)
    assert page.play_to_the_end().message.endswith("That can be luck: try New seed.")


def test_a_new_seed_keeps_the_what_if_and_restart_drops_it(monkeypatch):
    monkeypatch.setattr("views.player.player.new_seed", lambda: 77)
    page = Page(*GRID)
    page.press("forward", "forward")
    page.move()
    moves = page.play_to_the_end().moves
    page.press("reseed")
    view = page.play_to_the_end()
    assert (view.seed, view.moves) == (77, moves) and view.first_run
    assert page.rows() == plain_run(page.player.what_ifs.recipe(), 77)[0].record.rows
    assert not page.press("restart").moves


@pytest.mark.parametrize("arguments", WITH_LEVERS.values(), ids=WITH_LEVERS)
def test_a_what_if_opened_at_the_end_goes_back_to_a_young_outbreak(arguments):
    page = Page(*arguments, days=200)
    page.play_to_the_end()
    view = page.press("what if")
    later = page.player.dashboard.record.column("new_infections")[1:]
    assert sum(later[: view.shown]) <= 0.05 * sum(later) < sum(later[: view.shown + 1])
    where = f" {view.shown}, when the outbreak was young" if view.shown else "to the start"
    assert messages.ACT_LATER in view.message
    assert where in view.message and where in page.move().message
    first, what_if = page.play_to_the_end().comparison["infections"]
    assert what_if < first and f"{first - what_if:,} fewer infection" in page.view.message


def test_a_day_that_the_user_chose_stays():
    page = Page(*GRID, days=200)
    end = page.play_to_the_end().shown
    counts = page.player.dashboard.record.column("new_infections")
    last = max(day for day, count in enumerate(counts) if count)
    for day in (6, last - 1, last, end - 1):
        page.ask(page.player.seek, day)
        view = page.press("what if")
        assert view.shown == day and "went back" not in view.message
        assert (messages.ACT_SOONER in view.message) == (day >= last)
        assert page.move().shown == day
        page.press("undo", "what if")


def test_the_comparison_is_still_there_when_the_panel_is_opened_again():
    page = Page(*GRID, days=200)
    page.play_to_the_end()
    page.press("what if")
    page.move()
    comparison = page.play_to_the_end().message
    assert comparison.startswith("In the end")
    assert page.press("what if", "what if").message == comparison


def test_a_button_says_when_it_was_pressed_and_can_be_taken_back():
    def vaccinate():
        (found,) = (each for each in page.view.levers if each.name == "Vaccinate")
        return found.pressed, found.can_be_pressed_again

    page = Page(TOWN)
    page.press("forward", "what if")
    assert vaccinate() == ("", False)
    move(page, "Vaccinate", 1)
    page.ask(page.player.run_to, 5)
    assert vaccinate() == ("at step 1", True)
    move(page, "Vaccinate", 1)
    page.play_to_the_end()
    assert vaccinate() == ("at step 1 and 5", False)
    assert page.ask(page.player.take_back, lever(page, "Vaccinate")).moves == ((1, "Vaccinate", 1),)


def test_a_change_that_is_not_played_yet_keeps_what_happened_before_it():
    page = Page(*GRID, days=200)
    outcome = page.play_to_the_end().outcome
    assert outcome.startswith("At the end")
    assert move(page, "How contagious", 0.1).outcome == f"{messages.NOT_PLAYED} {outcome}"


def test_r_is_drawn_only_where_ten_illnesses_have_ended():
    page = Page(*GRID, days=200)
    (curve,) = page.play_to_the_end().run.second_chart.curves
    ends = [day.ended for day in page.player.world.history]
    rows = [page.player.dashboard.record.at(day)["R"] for day in range(len(ends))]
    cases = [sum(ends[max(day - 9, 0) : day + 1]) for day in range(len(ends))]
    assert curve.values == [r if count >= 10 else None for r, count in zip(rows, cases)]
    assert any(0 < count < 10 for count in cases) and any(curve.values)


def test_a_slider_moved_after_a_what_if_has_ended_replaces_its_last_move():
    page = Page(*GRID, days=200)
    page.press(*["forward"] * 5, "what if")
    move(page, "Wearing masks", 0.3)
    page.play_to_the_end()
    view = move(page, "Wearing masks", 0.8)
    assert view.shown == 5 and "where your last change began" in view.message
    assert [tuple(each) for each in page.player.what_ifs.moves] == [(5, "Wearing masks", 0.8)]


def test_a_slider_of_the_disease_is_never_too_late_and_undo_goes_back_one_try():
    page = Page(*GRID, days=200)
    page.play_to_the_end()
    assert "We went back" in page.press("what if").message
    assert move(page, "Immune at the start", 0.4).message.startswith("What if: immune")
    page.play_to_the_end()
    move(page, "Immune at the start", 0.6)
    move(page, "Immune at the start", 0.8)
    page.press("undo")
    assert [each.value for each in page.player.what_ifs.moves] == [0.4]
    assert not page.press("undo").moves


def test_the_first_run_plays_on_after_the_what_if_has_ended():
    page = Page(*MEASURES, days=900)
    page.press(*["forward"] * 5, "what if")
    move(page, "Fewer visits", 1)
    first, _ = plain_run(page.recipe)
    totals = first.record.column("ever_infected")
    page.ask(page.player.play)
    days = []
    while page.player.playing:
        view = page.view
        if view.first_run:
            days.append(view.shown)
            assert view.comparison["infections"][0] == totals[view.shown]
            assert view.first_run.step == view.shown and view.message.startswith("By day")
        page.wait(10)
    assert page.view.run.step < 40 < page.view.shown == first.world.now == days[-1] + 1
    assert page.view.status == "Finished" and page.view.message.startswith("In the end")
    assert page.press("back").run.step == page.player.world.now


@pytest.mark.parametrize(
    "differences, words",
    [
        (
            {"infections": -335, "peak": -79, "score": -95360},
            "335 fewer infections and 79 fewer ill at the peak, but a score that is 95,360 worse",
        ),
        ({"infections": 1, "deaths": -1, "peak": 0}, "1 fewer death, but 1 more infection"),
        ({"score": 20, "visits": 3}, "a score that is 20 better, but 3 more visits"),
    ],
)
def test_a_comparison_says_what_is_better_and_what_is_worse(differences, words):
    line = messages.comparison(differences.items(), "By day 9")
    assert line == f"By day 9, the what-if has {words}. One run can be luck."


@pytest.mark.parametrize(
    "arguments", [*WITH_LEVERS.values(), [RING], [FRIENDS]], ids=[*WITH_LEVERS, "ring", "friends"]
)
def test_the_sliders_of_the_disease_start_again_and_are_saved(arguments):
    page = Page(*arguments)
    page.play_to_the_end()
    levers = page.player.what_ifs.levers
    sliders = [each for each in levers if isinstance(each, SettingSlider)]
    assert sliders and list(levers[-len(sliders) :]) == sliders
    dice = random.Random(1)
    for slider in sliders:
        value = dice.choice([value for value in slider.labels if value != slider.start])
        assert page.ask(page.player.move, slider, value).shown == 0
    view = page.play_to_the_end()
    assert view.first_run and page.player.what_ifs.replays
    page.press("save")
    saved = replace(page.recipe, settings=Settings.read(page.player.last_saved))
    assert plain_run(saved)[0].record.rows == page.rows()
    page.press(*["undo"] * len(sliders))
    assert page.play_to_the_end().first_run is None


def test_each_kind_keeps_its_proportion_of_a_setting():
    page = Page(
        *GRID, *sets("AtRisk.P_Transmit=0.25", "AtRisk.P_Death=0.02", "Typical.P_Death=0.001")
    )
    move(page, "How contagious", 0.8)
    move(page, "How deadly", 0.1)
    move(page, "People who travel far", 0.5)
    page.press("forward")
    people = list(page.player.world.people())
    values = {person.kind: (person.P_Transmit, person.P_Death) for person in people}
    assert (values["Typical"], values["AtRisk"]) == ((0.8, 0.1), (0.4, 1))
    wanderers = sum(person.kind == "Wanderer" for person in people)
    assert abs(wanderers - 128) < 4 * 8  # 256 people, so the standard error is 8


def test_a_slider_is_left_out_if_the_model_ignores_its_setting(write):
    method = "    def be_ill(self):\n        self.next_state = model.Health.recovered\n"
    classes = [
        f"class {kind}(model.{kind}):\n{method}" for kind in ("Typical", "AtRisk", "Wanderer")
    ]
    page = Page(*GRID, "--model", write("a.py", "import model\n" + "".join(classes)))
    names = [each.name for each in page.player.world.setting_sliders()]
    assert names == ["How contagious", "People who travel far", "Immune at the start"]


@pytest.mark.parametrize(
    ("arguments", "label"),
    [
        ([*GRID, *sets("DEFAULT.Exact_Days=yes")], "4 days"),
        ([*GRID, *sets("DEFAULT.Exact_Days=no")], "6 days"),
        ([*GRID, *sets("DEFAULT.Exact_Days=no"), "--engine", "arrays"], "6 days"),
        ([COURSE, "--model", COURSE_MODEL, *sets(*square(16))], "set to 4"),
    ],
)
def test_the_slider_gives_a_number_of_days_only_if_we_know_how_the_model_counts(arguments, label):
    assert lever(Page(*arguments), "How long it lasts").labels[4] == label


def test_immunity_at_the_start_goes_with_a_measure_and_its_saved_file_keeps_the_slider():
    page = Page(*GRID)
    move(page, "Immune at the start", 0.5)
    move(page, "Wearing masks", 1)
    page.press("forward", "save")
    row = page.player.dashboard.record.at(1)
    assert abs(row["vaccinated"] - 251 / 2) < 4 * 8 and row["Wearing_masks_from_day_0"] == 256
    again = Page(page.player.last_saved)
    assert lever(again, "Immune at the start").start == 0.5
    move(again, "Immune at the start", 0)
    again.press("forward")
    assert again.player.dashboard.record.at(1)["vaccinated"] == 0


def test_the_chart_can_show_every_state():
    page = Page(*GRID)
    page.press("chart")
    page.play_to_the_end()
    chart = page.player.dashboard.main_chart(page.player.shows_all_states)
    assert list(chart.values) == [state.name for state in page.player.world.states]
    assert {sum(day) for day in zip(*chart.values.values())} == {256}
    town = Page(TOWN)
    assert town.press("chart") and not town.player.shows_all_states  # that is its usual chart


@pytest.mark.parametrize("height, named", [(400, 7), (200, 2), (130, 0)])
def test_measures_are_named_above_the_plot_and_those_left_out_are_counted(height, named, write):
    names = [f"Rule{n}" for n in range(12)]
    sections = "".join(f"\n[{name}]\nP_Visit = x 0.99" for name in names)
    write("many.ini", Path(STANDARD).read_text() + sections)
    world = recipe("many.ini", *sets(*square(10), f"Grid.Measures={','.join(names)}")).start(1)
    dashboard = Dashboard.listening_to(world)
    for _ in range(5):
        world.step()
    shapes = dashboard.charts[0].shapes(Box(0, 0, 400, height), 5)
    labels = [s for s in shapes if isinstance(s, Text) and s.text.startswith("Rule")]
    rest = next(s for s in shapes if isinstance(s, Text) and "not named" in s.text)
    rules = [s.points[1] for s in shapes if isinstance(s, Line) and s.points[:1] == (52,)]
    assert len(labels) == named and rest.text.startswith(f"{12 - named} ")
    assert max(text.y for text in [*labels, rest]) + 5 < min(rules)
