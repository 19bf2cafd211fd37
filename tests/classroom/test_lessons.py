"""The lessons in examples/lessons: their form, and that what they say is true.

Each claim is tested by doing what the lesson says, through the player. It is tested again on other
seeds, of which there are more with SLOW_TESTS=1.
"""

import re
import shlex
from pathlib import Path
from typing import NamedTuple

import pytest
from helpers import ROOT, assert_mean, everyone, population, recipe, sets, slow

from classroom import checker
from tests.views.timer_page import Page
from views.drawing.raster import LETTER_FROM

FOLDER = ROOT / "examples" / "lessons"
LESSONS = sorted(file.stem for file in FOLDER.glob("*.md"))
GROWTH, TRAVELLERS, FLATTEN, HERD = "1-growth", "2-travellers", "3-flatten", "4-herd"
ASSIGNMENT = "6-assignment"
QUESTIONS = [name for name in LESSONS if name != ASSIGNMENT]
BUTTONS = {"Play", "To the end", "What if?", "Undo", "Restart", "New seed", "All states"}
BUTTONS |= {"Was it luck?"}
CODE_BUTTONS = {"Run", "Check", "Step through", "Download"}
IMMUNE = "Immune at the start"
on_seeds = pytest.mark.parametrize(
    "seeds",
    [range(1, 4), pytest.param(range(1, 32), marks=slow)],
    ids=["a few seeds", "the seeds of Was it luck"],
)


def ini(name):
    return FOLDER / f"{name}.ini"


def text(name):
    return (FOLDER / f"{name}.md").read_text(encoding="utf-8")


def parts(name):
    """The text under each heading. That under the title has the heading ""."""
    pieces = ["", *re.split(r"^## (.*)\n", text(name), flags=re.MULTILINE)]
    return dict(zip(pieces[::2], pieces[1::2]))


def word_count(markdown):
    """Headings count, but the marks and numbers of a list do not."""
    return len(re.sub(r"^(#+|-|\d\.) ", "", markdown, flags=re.MULTILINE).split())


def says(name, *phrases):
    """Tie a test to the words that it holds, so that neither changes alone."""
    for phrase in phrases:
        assert phrase in text(name)


class Outbreak(NamedTuple):
    infected: int
    never_infected: int
    peak: int
    last_day: int  # on which someone was ill

    @classmethod
    def on(cls, page):
        assert page.view.status == "Finished"
        record = page.player.dashboard.record
        ill, end = record.column("symptomatic"), record.at(-1)
        last_day = max(day for day, count in enumerate(ill) if count)
        return cls(end["ever_infected"], end["vulnerable"], max(ill), last_day)


def open_lesson(name, seed=1, *arguments):
    page = Page(ini(name), *arguments, days=1000)
    if seed != 1:
        page.ask(page.player.restart, seed)
    return page


def play(page):
    page.play_to_the_end()
    return Outbreak.on(page)


def move(page, slider, label):
    (lever,) = (each for each in page.player.what_ifs.levers if each.name == slider)
    (value,) = (value for value in lever.labels if lever.labels[value] == label)
    page.ask(page.player.move, lever, value)


def both_futures(name, seed, slider, label):
    """Play to the end, press What if?, move the slider, and play again."""
    says(name, f"**{slider}**", f" to {label}.")
    page = open_lesson(name, seed)
    first = play(page)
    page.press("what if")
    move(page, slider, label)
    return first, play(page)


def play_with_immune(page, label):
    """The outbreak with "Immune at the start" moved to this value."""
    lever = next(each for each in page.player.what_ifs.levers if each.name == IMMUNE)
    page.ask(page.player.move, lever, next(v for v, text in lever.labels.items() if text == label))
    return play(page)


def assert_about(values, figure, rounding=0.15):
    """Is the mean within `rounding` of a round figure, but for what chance explains?"""
    mean = sum(values) / len(values)
    nearest = min(max(mean, figure * (1 - rounding)), figure * (1 + rounding))
    assert_mean(values, nearest)


def assert_nearly_always(results):
    """It holds on the first seed, with which the page opens, and on nine in ten of all."""
    results = list(results)
    assert results[0] and sum(results) >= 0.9 * len(results), results


def infected_by_first_cases(name, seeds, *changes, immune_in_ten=0):
    """How many people each first case infects. The immune are given the state of the recovered."""
    counts = []
    for seed in seeds:
        people = population(*changes, file=ini(name), seed=seed)
        persons = everyone(people)
        for place, person in enumerate(persons):
            if place % 10 < immune_in_ten:
                person.state = person.next_state = type(person.state).recovered
        people.seed()
        firsts = [person for person in persons if person.infected_on == 0]
        for _ in range(firsts[0].T_Incubate + firsts[0].T_Recover):
            people.step()
        counts += [sum(person.infected_by is first for person in persons) for first in firsts]
    return counts


# The form


def test_each_lesson_is_a_pair_of_files():
    assert {GROWTH, TRAVELLERS, FLATTEN, HERD, ASSIGNMENT} <= set(LESSONS)
    assert sorted(file.stem for file in FOLDER.glob("*.ini")) == LESSONS


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_has_its_parts_and_fits_on_one_screen(name):
    found = parts(name)
    headings = ["Try", "Hints"] if name == ASSIGNMENT else ["Predict", "Try", "Explanation"]
    assert list(found) == ["", *headings]
    title, setting = found[""].strip().split("\n\n")
    assert re.fullmatch(r"# .*\?", title) and 1 <= len(re.findall(r"[.?]( |$)", setting)) <= 3
    for number, step in enumerate(found["Try"].strip().splitlines(), start=1):
        assert step.startswith(f"{number}. ")
    shown, hidden = text(name).split(f"## {headings[-1]}")
    assert word_count(shown) <= 110 and word_count(hidden) <= 90


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_explanation_begins_with_one_of_three_predictions(name):
    question, answers = parts(name)["Predict"].strip().split("\n\n")
    answers = answers.splitlines()
    assert question.endswith("?") and [answer[:2] for answer in answers] == ["- "] * 3
    opening = parts(name)["Explanation"].strip()
    starts = [answer[2:-1] for answer in answers]
    assert sum(map(opening.startswith, starts)) == 1


@pytest.mark.parametrize("name", [GROWTH, TRAVELLERS, FLATTEN, HERD])
def test_a_lesson_uses_no_name_from_the_code(name):
    names = r"[_`]|wanderer|typical|atrisk|\bR0?\b|vulnerable|symptomatic|parameter"
    assert not re.search(names, text(name), re.IGNORECASE)


@pytest.mark.parametrize("name", LESSONS)
def test_each_bold_name_is_a_button_or_a_slider(name):
    bold = set(re.findall(r"\*\*(.+?)\*\*", text(name)))
    if name == ASSIGNMENT:
        assert bold == CODE_BUTTONS
    else:
        sliders = {lever.name for lever in open_lesson(name).player.what_ifs.levers}
        assert bold - BUTTONS <= sliders and len(bold - BUTTONS) in (1, 2)


@pytest.mark.parametrize("name", LESSONS)
def test_the_settings_give_the_question_and_a_command_that_runs_cleanly(name, cli):
    question, typed = ini(name).read_text(encoding="utf-8").splitlines()[:2]
    assert question == text(name).splitlines()[0]
    assert typed == f"# python contagion.py examples/lessons/{name}.ini --seed 1"
    result = cli(ROOT / shlex.split(typed[2:])[2], "--days", 2)
    assert "warning" not in result.err
    world = recipe(ini(name)).start(1)
    assert world.nrows * world.ncols <= 2500


# The claims


@on_seeds
def test_an_outbreak_stops_before_it_reaches_everyone(seeds):
    says(GROWTH, "Five people", "Most people catch it, but hundreds do not", "stays small")
    assert open_lesson(GROWTH).player.world.infections == 5
    runs = [both_futures(GROWTH, seed, "How contagious", "10%") for seed in seeds]
    assert_nearly_always(first.infected > 800 and first.never_infected >= 200 for first, _ in runs)
    assert_nearly_always(48 <= first.last_day <= 120 for first, _ in runs)
    assert_nearly_always(mild.infected < 100 for _, mild in runs)


@slow
@on_seeds
def test_how_many_people_a_first_case_infects(seeds):
    says(GROWTH, "infects about two others", "ten people infect only about seven")
    says(HERD, "about three others at first", "it is about two", "it is less than one")
    seeds = range(2 * len(seeds))
    assert_about(infected_by_first_cases(GROWTH, seeds), 2)
    assert_about(infected_by_first_cases(GROWTH, seeds, "DEFAULT.P_Transmit=0.1"), 0.7)
    assert_about(infected_by_first_cases(HERD, seeds), 3)
    assert_about(infected_by_first_cases(HERD, seeds, immune_in_ten=4), 2)
    few = infected_by_first_cases(HERD, seeds, immune_in_ten=8)
    assert_mean(few, 0.6)
    assert sum(few) < len(few)


@on_seeds
def test_a_few_travellers_make_the_peak_much_higher(seeds):
    says(TRAVELLERS, "more than three times", "about 1,000 people, instead of about 200")
    says(TRAVELLERS, "Almost everyone catches the disease in both", "much faster")
    runs = [both_futures(TRAVELLERS, seed, "People who travel far", "2%") for seed in seeds]
    assert_nearly_always(travel.peak > 3 * first.peak for first, travel in runs)
    assert_about([first.peak for first, _ in runs], 200)
    assert_about([travel.peak for _, travel in runs], 1000)
    assert_nearly_always(max(run.never_infected for run in pair) < 25 for pair in runs)
    assert_nearly_always(travel.last_day < 0.6 * first.last_day for first, travel in runs)


def test_travellers_differ_only_in_how_far_they_go():
    says(TRAVELLERS, "live next to them", "One person, near a corner", "no more visits")
    people = population("Grid.Proportion_Wanderer=1", file=ini(TRAVELLERS))
    people.seed()
    persons = everyone(people)
    assert len({(person.P_Visit, person.P_Transmit) for person in persons}) == 1
    assert {(each.kind, each.Visit_Dist) for each in persons} == {("Typical", 1), ("Wanderer", 50)}
    assert [(each.row, each.col) for each in persons if each.infected_on == 0] == [(3, 3)]


@slow
@on_seeds
def test_fewer_visits_make_the_curve_lower_and_longer(seeds):
    says(FLATTEN, "from about 600 ill people to about 200", "still more than half")
    runs = [both_futures(FLATTEN, seed, "Fewer visits", "50%") for seed in seeds]
    assert_nearly_always(flat.peak < first.peak / 2 for first, flat in runs)
    assert_about([first.peak for first, _ in runs], 600)
    assert_about([flat.peak for _, flat in runs], 200)
    assert_nearly_always(flat.last_day > first.last_day for first, flat in runs)
    assert_nearly_always(800 < flat.infected < first.infected for first, flat in runs)
    assert_nearly_always(a.peak / b.peak > a.infected / b.infected for a, b in runs)


@slow
@on_seeds
def test_eight_in_ten_protect_the_others_but_four_in_ten_do_not(seeds):
    says(HERD, f"**{IMMUNE}** to 40%", "move it to 80%", "ends quickly", "Most people with no")
    runs = []
    for seed in seeds:
        page = open_lesson(HERD, seed)
        first = play(page)
        page.press("what if")
        runs.append((first, play_with_immune(page, "40%"), play_with_immune(page, "80%")))
    assert_nearly_always(first.infected > 1134 for first, _, _ in runs)
    assert_nearly_always(four.infected > four.never_infected for _, four, _ in runs)
    assert_nearly_always(eight.never_infected > 4 * eight.infected for _, _, eight in runs)
    assert_nearly_always(eight.last_day < first.last_day for first, _, eight in runs)


def test_a_more_contagious_disease_needs_more_immune_people():
    says(HERD, "A more contagious disease needs more immune people")
    eight = play_with_immune(open_lesson(HERD, 1, *sets("DEFAULT.P_Transmit=1")), "80%")
    assert eight.infected > eight.never_infected


def test_the_school_can_be_fitted_by_hand_and_then_too_many_are_infected():
    says("5-school", "With 50% and 2 days", "over 700 boys", "distance is below 2")
    page = open_lesson("5-school")
    page.play_to_the_end()
    assert page.player.dashboard.distance() > 4
    for lever in page.player.what_ifs.levers:
        if value := {"How contagious": 0.5, "How long it lasts": 2}.get(lever.name):
            page.ask(page.player.move, lever, value)
    assert page.play_to_the_end().message.startswith("The what-if is closer to the data")
    assert page.player.dashboard.distance() < 2 and page.player.world.infected > 700


def test_the_starter_has_six_parts_missing_and_spreads_nothing(command):
    says(ASSIGNMENT, "Six parts", "`replace this line`", "the disease cannot spread")
    assert command("--starter", "mine.py").code == 0
    starter = Path("mine.py").read_text(encoding="utf-8")
    assert starter.count("TODO") == starter.count("# replace this line") == 6
    page = open_lesson(ASSIGNMENT, 1, "--model", "mine.py")
    assert play(page).infected == 4  # the first cases


def test_the_assignment_gives_no_answer_away():
    code = set(re.findall(r"`(.+?)`", text(ASSIGNMENT)))
    names = {"TODO", "Individual", "hello", "True", "False", "NotImplementedError"}
    assert code <= names | {"replace this line", "assignment.py"}


@on_seeds
def test_the_finished_assignment_has_an_outbreak_among_three_lettered_kinds(seeds):
    says(ASSIGNMENT, "Typical (T), AtRisk (A) and Wanderer (W)")
    page = open_lesson(ASSIGNMENT)
    assert {kind for row in page.player.world.kinds(0) for kind in row} == {
        "Typical",
        "AtRisk",
        "Wanderer",
    }
    assert max(page.player.dashboard.shape) * LETTER_FROM <= 390  # a phone's width
    assert_nearly_always(play(open_lesson(ASSIGNMENT, seed)).infected > 288 for seed in seeds)


@slow
def test_the_finished_assignment_keeps_every_rule(command):
    result = command(ini(ASSIGNMENT), "--check")
    assert result.code == 0 and result.out.endswith(f"All {len(checker.names())} rules hold.\n")
