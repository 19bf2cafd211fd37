"""Sliders for a student's own keys, and the sentence for a change that did nothing."""

from pathlib import Path

import pytest
from final_projects import PROJECTS, start_of
from helpers import recipe, sets
from hypothesis import given
from hypothesis import strategies as st
from timer_page import GRID, Page, plain_run

from support.configuration import forms
from support.configuration.settings import Settings
from views.player import messages
from views.screen.what_if_panel import WIDTH, WhatIfPanel
from worlds.grid import key_sliders
from worlds.what_if import KeySlider, Move

OWN_RISK = ("        self.age =", "        self.P_Death = 0.001\n        self.age =")


def levers(page):
    return {lever.name: lever for lever in page.player.what_ifs.levers}


def own(page):
    return {name: each for name, each in levers(page).items() if isinstance(each, KeySlider)}


def after_moving(page, name, value):
    page.ask(page.player.move, levers(page)[name], value)
    return page.play_to_the_end()


@pytest.mark.parametrize("project", PROJECTS)
def test_a_slider_gives_the_run_that_set_gives_and_so_do_its_link_and_its_file(project):
    start, (_, key) = start_of(project), PROJECTS[project]
    page = Page(*start, days=15)
    page.play_to_the_end()
    assert [name for name in own(page) if name != "School.Open"] == [key]
    value, text = list(own(page)[key].labels.items())[-3]
    view = after_moving(page, key, value)
    wanted = plain_run(recipe(*start, *sets(f"{key}={text}"), "--days", 15))[0].record.rows
    assert page.rows() == wanted != page.player.what_ifs.first.record.rows

    linked = Page(*start, days=15)  # on day 0, before the model has read some of these keys
    linked.ask(linked.player.restore, view.moves)
    linked.play_to_the_end()
    assert linked.rows() == wanted

    page.press("save")
    saved = recipe(page.player.last_saved, *start[1:], "--days", 15)
    assert plain_run(saved)[0].record.rows == wanted


def test_yes_or_no_gets_a_switch():
    page = Page(*start_of("school"), days=10)
    assert own(page)["School.Open"].sort == "switch"
    after_moving(page, "School.Open", 0)
    assert page.player.world.settings.find("School", "Open").text == "no"


def slider_for(line, more=""):
    settings = Settings.from_text(f"[Mine]\n{line}\n{more}")
    return key_sliders.sliders(settings, [], ["Mine", line.split()[0]])[0]


@pytest.mark.parametrize(
    "line, first, last",
    [
        ("P_Mask = 0.3", "0", "1"),
        ("P_Rare = 0.0004", "0", "1"),
        ("Share = 35%", "0%", "100%"),
        ("Beds = 200", "0", "500"),
        ("Contacts = 0", "0", "10"),
        ("Factor = 1.5", "0", "5"),
        ("Chance = 0.8", "0", "1"),
        ("Offset = -1", "-10", "10"),
    ],
)
def test_a_range_suits_the_value_in_the_file(line, first, last):
    slider = slider_for(line)
    labels = list(slider.labels.values())
    assert (labels[0], labels[-1], slider.labels[slider.start]) == (first, last, line.split()[-1])


@given(st.integers(-(10**12), 10**12) | st.floats(-1e9, 1e9).map(lambda x: round(x, 6)))
def test_each_value_of_a_slider_can_be_read_back(value):
    slider = slider_for(f"Key = {value}")
    assert slider.start == value and 5 < len(slider.labels) < 30
    form = forms.whole() if isinstance(value, int) else forms.number()
    assert all(form.parse(text) == pytest.approx(each) for each, text in slider.labels.items())


def test_sliders_chooses_the_keys_and_their_ranges(cli):
    more = "[Lock]\nStarts = day 9\nP_Visit = x 0.5\n[Sliders]\nSchool.Open = no to yes\n"
    more += (
        "Grid.Initial_Infected = 1 to 9\nLock.Starts = day 5 to day 15\nLock.P_Visit = x 0 to x 1\n"
    )
    start = start_of("school", more)
    ends = {n: [*each.labels.values()] for n, each in own(Page(*start)).items()}
    assert {name: (texts[0], texts[1], texts[-1]) for name, texts in ends.items()} == {
        "School.Open": ("no", "yes", "yes"),
        "Grid.Initial_Infected": ("1", "2", "9"),
        "Lock.Starts": ("day 5", "day 6", "day 15"),
        "Lock.P_Visit": ("x 0", "x 0.05", "x 1"),
    }
    assert "Sliders" not in cli(*start, "--days", 1).err


@pytest.mark.parametrize(
    "line, words",
    [
        ("School.Contcts = 0 to 5", "did you mean Contacts"),
        ("Contacts = 0 to 5", "needs a section and a key"),
        ("School.Contacts = 5", "must be a range"),
        ("School.Contacts = 5 to 0", "must be the smaller"),
        ("DEFAULT.P_Visit = 0 to 50", "within 0 to 1"),
        ("Grid.Rows = 5 to 50", "cannot have a slider"),
    ],
)
def test_a_mistake_in_sliders_is_refused(refused, line, words):
    assert words in refused(*start_of("school", f"[Sliders]\n{line}\n"))


def test_an_unknown_key_in_sliders_is_named_with_its_own_line(refused):
    start = start_of("school", "[Sliders]\nSchool.Contacts = 0 to 5\nSchool.Sise = 0 to 5\n")
    assert f"line {len(Path('mine.ini').read_text().splitlines())}: [Sliders]" in refused(*start)


def test_each_of_many_sliders_is_on_some_part_of_its_tab():
    many = [slider_for(f"Key{number} = 5") for number in range(15)]
    panel, seen = WhatIfPanel([*levers(Page(*GRID)).values(), *many], WIDTH), set()
    for _ in range(3):
        panel.press_tab("own")
        seen |= {panel.lever_at(*panel.places[lever].middle) for lever in many}
    assert seen >= set(many) and panel.height < 220


def test_no_slider_is_offered_for_a_value_that_nobody_has_but_an_old_link_still_opens():
    assert "How deadly" in levers(Page(*start_of("school")))
    page = Page(*start_of("school", edits=[OWN_RISK]), days=10)
    assert "How deadly" not in levers(page) and "How contagious" in levers(page)
    page.ask(page.player.restore, [Move(-1, "How deadly", 0.2)])
    assert page.play_to_the_end().message == (
        f"{messages.DID_NOTHING} The model gives everyone another P_Death than the file's."
    )


@pytest.mark.parametrize("beds, does_nothing", [(200, True), (0, False)])
def test_a_what_if_says_when_it_did_nothing_and_only_then(beds, does_nothing):
    page = Page(*start_of("hospital"), *sets("Hospital.Beds=100"), days=20)
    message = after_moving(page, "Hospital.Beds", beds).message
    assert message.startswith(messages.DID_NOTHING) == does_nothing
    assert ("a limit that is never reached" in message) == does_nothing


def test_a_switch_for_a_measure_that_never_starts_says_why():
    page = Page(*start_of("school", "[Lock]\nStarts = dead > 90%\nP_Visit = 0\n"), days=10)
    message = after_moving(page, "Lock", 1).message
    assert message.startswith(messages.DID_NOTHING) and "Lock never started" in message


def test_restart_and_new_seed_say_what_became_of_the_changes():
    page = Page(*start_of("hospital"))
    assert page.press("restart").message != messages.RESTARTED
    after_moving(page, "Hospital.Beds", 0)
    view = page.press("reseed")
    assert view.moves and view.message == messages.RESEEDED
    view = page.press("restart")
    assert not view.moves and view.message == messages.RESTARTED


def test_a_share_has_an_axis_of_its_own():
    page = Page(*start_of("hospital"), days=10)
    curves = page.play_to_the_end().run.extra_chart.curves
    assert [(c.words, c.is_on_the_right) for c in curves] == [
        ("in beds", False),
        ("share (right axis)", True),
    ]
    from views.drawing.shapes import Box, Line

    chart = page.player.dashboard.third_chart()
    lines = [s for s in chart.shapes(Box(0, 0, 400, 300), 10) if isinstance(s, Line)]
    heights = [max(s.points[1::2]) - min(s.points[1::2]) for s in lines if len(s.points) == 22]
    assert len(heights) == 2 and min(heights) > 80


def test_a_count_named_vaccinated_runs_and_no_lever_adds_that_column():
    page = Page(*start_of("hospital", edits=[('"in_beds"', '"vaccinated"')]), days=5)
    page.play_to_the_end()
    assert max(page.player.dashboard.record.column("vaccinated")) == 5
    assert not {"Doses a day", "Immune at the start"} & set(levers(page))


def test_a_share_keeps_its_axis_in_a_what_if_where_it_stays_at_0():
    edit = ("in_beds / len(people)", "in_beds / len(people) if in_beds else 0")
    view = after_moving(Page(*start_of("hospital", edits=[edit]), days=10), "Hospital.Beds", 0)
    assert [curve.is_on_the_right for curve in view.run.extra_chart.curves] == [False, True]


def test_a_slider_for_a_measure_that_is_off_says_that():
    more = "[Lock]\nStarts = day 2\nP_Visit = 0\n[Sliders]\nLock.Starts = day 0 to day 9\n"
    page = Page(*start_of("school", more), days=10)
    assert after_moving(page, "Lock.Starts", 5).message.endswith("Lock is not switched on.")


def test_a_what_if_names_its_change_and_the_run_that_it_cut_short_calls_no_key_unread():
    page = Page(*start_of("hospital"), days=5)
    first = page.player.world
    assert not any("Beds" in note for note in first.recipe.closing_notes(first))
    after_moving(page, "Hospital.Beds", 0)
    assert page.player.world.recipe.opening_notes(1)[0].endswith("changes: Hospital.Beds = 0")


def test_a_column_that_only_the_what_if_has_counts_as_zeros_in_the_first_run():
    page = Page(*start_of("school", "[Vax]\nStarts = dead > 90%\nDoses = 5\n"), days=10)
    message = after_moving(page, "Vax", 1).message
    columns = page.player.dashboard.record.columns, page.player.what_ifs.first.record.columns
    assert columns[0] != columns[1] and message.startswith(messages.DID_NOTHING)
