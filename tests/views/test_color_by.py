"""Color by: every picture, legend, table and card is held against a recount of the people."""

import re
from collections import Counter
from pathlib import Path

import pytest
from final_projects import PROJECTS, start_of
from helpers import COURSE, COURSE_MODEL, STANDARD, read_csv, recipe, sets, square
from hypothesis import given
from hypothesis import strategies as st
from timer_page import Page

from views.drawing.attribute_record import SeenValues, ValueHistory
from views.drawing.color_scale import MOST_GROUPS, ColorScale
from worlds import colors

ILL = ("asymptomatic", "symptomatic")
each_project = pytest.mark.parametrize("project", PROJECTS)


def recounts(plan, name):
    """For each day of a plain run: each cell's value and whether they are ill, or None."""
    world, days = plan.start(1), []
    while True:
        people = [person for row in world.population.cells for person in row]
        days.append([p and (getattr(p, name, None), p.state.name in ILL) for p in people])
        if plan.is_over(world):
            return days, world
        world.step()


def fits(value, label):
    if band := re.fullmatch(r"(\d+) to (\d+)", label):
        return value is not None and int(band[1]) <= value <= int(band[2])
    return label == getattr(value, "name", str(value))


def assert_is_a_recount(run, cells, name):
    title, *groups, ill = run.legend
    assert title.name == name and len({each.symbol for each in groups}) == len(groups)
    color_of = {each.name: each.symbol for each in groups}
    counts = Counter()
    for cell, code in zip(cells, b"".join(run.picture), strict=True):
        if cell is None:
            assert run.palette[code] == colors.PAPER
        else:
            (label,) = [label for label in color_of if fits(cell[0], label)]
            assert run.palette[code] == color_of[label]
            counts[label] += 1
    assert {each.name: each.people for each in groups if each.people} == counts
    assert list(run.dots) == [place for place, cell in enumerate(cells) if cell and cell[1]]
    assert ill.people == len(run.dots)


def lever_named(page, name):
    return next(lever for lever in page.player.what_ifs.levers if lever.name == name)


@each_project
@pytest.mark.parametrize("chosen_on", [0, 7, 12])
def test_every_day_is_a_recount_whenever_the_choice_is_made(project, chosen_on):
    name, _ = PROJECTS[project]
    page = Page(*start_of(project), days=12)
    page.press(*["forward"] * chosen_on)
    page.ask(page.player.color_by, name)
    assert name in page.play_to_the_end().color_choices
    days, world = recounts(page.recipe, name)
    for day in [12, 3, 0, 9, 8]:
        assert_is_a_recount(page.ask(page.player.seek, day).run, days[day], name)
    assert page.player.world.row() == world.row()  # looking has changed nothing


@each_project
def test_both_grids_of_a_what_if_are_recounts_with_one_set_of_colors(project):
    name, key = PROJECTS[project]
    page = Page(*start_of(project), days=12)
    page.play_to_the_end()
    lever = lever_named(page, key)
    page.ask(page.player.move, lever, list(lever.labels)[-3])
    page.play_to_the_end()
    page.ask(page.player.color_by, name)
    first, _ = recounts(page.recipe, name)
    second, _ = recounts(page.player.what_ifs.recipe(), name)
    assert first != second
    for day in [12, 5]:
        view = page.ask(page.player.seek, day)
        assert_is_a_recount(view.first_run, first[day], name)
        assert_is_a_recount(view.run, second[day], name)
        assert view.run.palette == view.first_run.palette


@each_project
def test_the_table_counts_each_person_by_their_last_value(project):
    name, _ = PROJECTS[project]
    page = Page(*start_of(project), "--color-by", name, days=25)
    *rows, total = page.play_to_the_end().table.rows
    people = list(recounts(page.recipe, name)[1].people())
    for label, *figures in rows:
        group = [person for person in people if fits(getattr(person, name, None), label)]
        assert list(map(int, figures)) == [
            len(group),
            sum(person.infected_on is not None for person in group),
            sum(person.state.name == "dead" for person in group),
            sum(person.infected_by in group for person in people),
        ]
    assert sum(int(row[1]) for row in rows) == int(total[1]) == len(people)


def test_a_card_has_the_value_of_its_day_and_follows_a_walker():
    page = Page(*start_of("walkers"), days=10)
    page.play_to_the_end()
    walker = max(page.player.world.people(), key=lambda person: person.steps)
    view = page.ask(page.player.select, (walker.row, walker.col))
    assert view.person.card.own == [f"steps: {walker.steps}"] and walker.steps > 3
    days, _ = recounts(page.recipe, "steps")
    steps = []
    for day in range(10, -1, -1):
        view = page.ask(page.player.seek, day)
        row, col = page.player.selected
        steps.append(days[day][row * 14 + col][0])
        assert view.person.card.own == [f"steps: {steps[-1]}"]
    assert sorted(set(steps)) == list(range(walker.steps + 1))


@pytest.mark.parametrize(
    "body", ["return random.random()", "self._asked = self.age = 0\n        return 1"]
)
def test_a_property_that_draws_or_sets_something_does_not_change_the_run(cli, body):
    extra = f"    @property\n    def mood(self):\n        {body}\n\n    @property"
    start = [*start_of("school", edits=[("    @property", extra)]), "--days", 8]
    cli(*start, "--csv", "plain.csv")
    cli(*start, "--csv", "colored.csv", "--color-by", "mood", "--gif", "a.gif")
    assert read_csv("plain.csv") == read_csv("colored.csv")


def test_a_model_that_does_not_replay_is_colored_from_today_and_says_so():
    own = ("random.randint(0, 89)", "random.SystemRandom().randint(0, 89)")
    page = Page(*start_of("school", edits=[own]))
    page.press(*["forward"] * 4)
    view = page.ask(page.player.color_by, "age")
    assert view.run.legend[0].name == "age" and "only from day 4" in view.message
    assert page.press("back").run.legend[0].name == "vulnerable"


def test_looking_up_the_past_prints_nothing_and_writes_no_file(capsys):
    log = "        print('day'); open('log.txt', 'a').write('x')\n        super().step()"
    page = Page(*start_of("school", edits=[("        super().step()", log)]))
    page.press("forward", "forward")
    page.ask(page.player.color_by, "age")
    assert page.press("back").run.legend[0].name == "age"
    assert Path("log.txt").read_text() == "xx" and capsys.readouterr().out.count("day") == 2


def test_our_people_and_those_of_the_course_have_only_the_usual_choices():
    for start in ([STANDARD], [COURSE, "--model", COURSE_MODEL]):
        page = Page(*start, *sets(*square(8)))
        assert page.view.color_choices == ["health", "kind", "infected_on"]


@pytest.mark.parametrize(
    "name, words", [("agee", "did you mean age"), ("cells", "age, is_a_pupil")]
)
def test_an_unknown_name_lists_the_known_ones(command, name, words):
    result = command(*start_of("school"), "--headless", "--days", 2, "--color-by", name)
    assert words in result.err and "infected_on" in result.err


def test_the_choice_lasts_through_a_restart_and_health_turns_it_off():
    page = Page(*start_of("fear"))
    usual = page.view.run
    page.ask(page.player.color_by, "afraid")
    assert page.press("forward", "restart").run.legend[0].name == "afraid"
    assert page.ask(page.player.color_by, "health").run == usual


VALUES = st.one_of(
    st.integers(-(10**400), 10**400), st.floats(), st.booleans(), st.none(), st.text(max_size=3)
)


@given(st.lists(VALUES, min_size=1, max_size=40) | st.lists(st.floats(-9, 9), min_size=9))
def test_any_values_get_a_few_groups_with_different_names_and_colors(values):
    seen = SeenValues()
    seen.add(values)
    scale = ColorScale([seen])
    assert len(set(scale.labels)) == len(set(scale.colors)) == len(scale.labels) <= MOST_GROUPS + 2
    assert all(code < len(scale.labels) for code in scale.codes(values))


@given(st.lists(st.lists(st.integers(0, 2), min_size=3, max_size=3), min_size=1), st.randoms())
def test_a_history_gives_back_each_step_in_any_order(steps, generator):
    history = ValueHistory(steps[0], first_step=5)
    for values in steps[1:]:
        history.add(values)
    for step in generator.sample(range(len(steps)), len(steps)):
        assert history.at(5 + step) == steps[step]


def test_the_command_prints_the_table_and_a_picture_names_the_choice(cli):
    from PIL import Image

    plan = [*start_of("variants"), "--color-by", "Variant", "--days", 15]
    assert re.search(r"\nvariant +people.*\nA .*\nB .*\nNone ", cli(*plan, "--png", "a.png").out)
    with Image.open("a.png") as image:
        assert "--color-by variant" in str(image.info)
    assert recipe(*plan).without_view().color_by == ""


def test_a_click_on_a_person_does_not_change_the_colors_and_no_band_is_past_the_highest_value():
    page = Page(*start_of("walkers"), "--color-by", "steps", days=40)
    for _ in range(40):  # each day is drawn, so the bands have had to grow
        before = page.press("forward").run
    most = max(person.steps for person in page.player.world.people())
    assert fits(most, before.legend[-2].name) and most > MOST_GROUPS
    page.ask(page.player.select, (3, 3))
    page.ask(page.player.color_by, "steps")
    assert page.press("back", "forward").run == before
