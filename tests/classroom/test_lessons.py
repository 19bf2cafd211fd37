"""The lessons in examples/lessons: their form, and that what they say is true.

Each claim is tested by doing what the lesson says, through the player. It is tested again on other
seeds, of which there are more with SLOW_TESTS=1.
"""

import re
import shlex
from pathlib import Path
from typing import NamedTuple

import pytest
from helpers import ROOT, assert_mean, everyone, population, recipe, sampled, sets, slow

from classroom import checker
from tests.views.timer_page import Page
from views.drawing.raster import LETTER_FROM
from views.player import guide, luck

FOLDER = ROOT / "examples" / "lessons"
LESSONS = sorted(file.stem for file in FOLDER.glob("*.md"))
GROWTH, TRAVELLERS, FLATTEN, HERD = "1-growth", "2-travellers", "3-flatten", "4-herd"
ASSIGNMENT, GRAN, MAYOR, RABIES = "6-assignment", "7-gran", "8-mayor", "9-rabies"
QUESTIONS = [name for name in LESSONS if name != ASSIGNMENT]
BUTTONS = {"Play", "To the end", "What if?", "Undo", "Restart", "New seed", "All states"}
BUTTONS |= {"Was it luck?"}
CODE_BUTTONS = {"Run", "Check", "Step through", "Hand in"}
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
    headings = ["Predict", "Try", "Write", "Explanation"]
    if name == ASSIGNMENT:
        headings = ["Try", "Write", "Hints"]
    assert re.fullmatch(r"- .*", found["Write"].strip())
    assert list(found) == ["", *headings]
    title, setting = found[""].strip().split("\n\n")
    assert re.fullmatch(r"# .*\?", title) and 1 <= len(re.findall(r"[.?]( |$)", setting)) <= 3
    for number, step in enumerate(found["Try"].strip().splitlines(), start=1):
        assert step.startswith(f"{number}. ")
    shown, hidden = text(name).split(f"## {headings[-1]}")
    assert word_count(shown) <= 135 and word_count(hidden) <= 90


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
    command = f"# python contagion.py examples/lessons/{name}.ini --seed 1"
    assert typed.replace(" --trials 1", "") == command
    result = cli(ini(name), *shlex.split(typed)[4:], "--days", 2)
    assert "warning" not in result.err
    assert sum(map(len, recipe(ini(name)).start(1).picture())) <= (3000 if name == MAYOR else 2500)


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
    says(GROWTH, "infects about two others", "each case infects fewer than one other")
    says(HERD, "about three others at first", "it is between one and two", "it is less than one")
    seeds = range(2 * len(seeds))
    assert_about(infected_by_first_cases(GROWTH, seeds), 2)
    assert_about(infected_by_first_cases(GROWTH, seeds, "DEFAULT.P_Transmit=0.1"), 0.7)
    assert_about(infected_by_first_cases(HERD, seeds), 3)
    assert_about(infected_by_first_cases(HERD, seeds, immune_in_ten=4), 1.8)
    few = infected_by_first_cases(HERD, seeds, immune_in_ten=8)
    assert_mean(few, 0.6)
    assert sum(few) < len(few)


@sampled
@pytest.mark.parametrize(
    "name, slider, label, day, low, high",
    [
        (GROWTH, None, None, 14, 1.75, 2.25),
        (GROWTH, "How contagious", "10%", 15, 0, 1),
        (HERD, None, None, 14, 2.75, 3.25),
        (HERD, IMMUNE, "40%", 14, 1, 2),
        (HERD, IMMUNE, "80%", 14, 0, 1),
    ],
)
def test_how_many_each_case_infects_can_be_read_off_the_screen(name, slider, label, day, low, high):
    page = open_lesson(name)
    if slider:
        move(page, slider, label)
    page.play_to_the_end()
    (curve,) = page.ask(page.player.seek, day).run.second_chart.curves
    assert low < curve.now < high
    assert high > 1 or all(value < 1 for value in curve.values if value is not None)


@slow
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
    says(FLATTEN, "from about 650 ill people to about 200", "still more than half")
    runs = [both_futures(FLATTEN, seed, "Fewer visits", "50%") for seed in seeds]
    assert_nearly_always(flat.peak < first.peak / 2 for first, flat in runs)
    assert_about([first.peak for first, _ in runs], 650)
    assert abs(runs[0][0].peak - 650) < 25 and abs(runs[0][1].peak - 200) < 25  # on the screen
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


def test_a_try_at_the_school_is_held_against_the_best_and_the_dots_stay_still():
    page = open_lesson("5-school")
    page.play_to_the_end()
    distances, dots, shifts = [page.player.dashboard.distance()], set(), set()
    for contagious, lasts, is_best in [("50%", 2, True), ("40%", 3, False), ("10%", 3, False)]:
        move(page, "How contagious", contagious)
        levers = {each.name: each for each in page.player.what_ifs.levers}
        page.ask(page.player.move, levers["How long it lasts"], lasts)
        view = page.play_to_the_end()
        assert (page.player.dashboard.distance() < min(distances)) == is_best
        assert view.message.startswith("The what-if is closer") == is_best
        assert all(f"{distance:.2f}" in view.message for distance in distances)
        distances.append(page.player.dashboard.distance())
        chart = view.run.chart
        dots.add(tuple((step - chart.shift, value) for step, value in chart.curves[0].dots))
        shifts.add(chart.shift)
        assert any(f"day {abs(chart.shift)}" in fact for fact in view.run.facts)
    assert distances[2] < distances[0]  # so it would pass for closer against the first run alone
    assert len(dots) == 1 < len(shifts)


def score_of(page):
    """The score, as it is read off the screen at the end of the run."""
    facts = " ".join(page.play_to_the_end().run.facts)
    return int(re.search(r"Score[^:]*: (-[\d,]+)", facts)[1].replace(",", ""))


def test_waiting_makes_the_visit_to_gran_safer_but_not_safe():
    says(GRAN, "Follow the arrows", "about 2.5%", "to day 20", "about 0.4%")
    page = open_lesson(GRAN)
    assert [mark.sort for mark in page.play_to_the_end().run.marks].count("arrow") == 2
    move(page, "Day of visit", "day 20")
    assert page.view.message.startswith("What if: day of visit set to day 20? ")
    recipes = page.player.what_ifs.first.world.recipe, page.player.what_ifs.recipe()
    trials = [[luck.outcome(each, seed) for each in recipes] for seed in luck.seeds(1)]
    heading = "The chance is about 2.5%. In the what-if it is about 0.39%"
    assert luck.summary(trials, is_last=True).heading == heading


def test_the_mayor_can_match_the_planner_by_leaving_out_the_young():
    says(MAYOR, "plan scores about -1,500,000", "about -3,500,000", "about -1,600,000")
    plan = sets("Policy.Vaccinate_At=0", "Policy.Vaccinate_From_Age=40")
    planned = score_of(open_lesson(MAYOR, 1, *plan))
    page = open_lesson(MAYOR)
    nothing = score_of(page)
    assert "caught it more than once" in page.view.message
    page.press("what if")
    move(page, "Vaccinate", "done")
    everyone, few_ill = score_of(page), page.player.world.infections
    move(page, "Youngest vaccinated", "age 30")
    adults = score_of(page)
    scores = [round(score, -5) / 1e6 for score in (planned, nothing, everyone, adults)]
    assert scores == [-1.5, -3.5, -1.6, -1.5]
    assert adults > planned and page.player.world.infections > few_ill


def test_three_animals_in_ten_stop_the_rabies_at_the_best_score():
    says(RABIES, "about -36,000", "about -9,800", "about -21,000", "better than -10,000")
    page = open_lesson(RABIES)
    scores, goes_on = {"0%": score_of(page)}, {}
    for share in ("10%", "20%", "30%", "40%", "100%"):
        move(page, "Animals vaccinated", share)
        scores[share] = score_of(page)
        gain = scores[share] - scores["0%"]
        assert f"has a score that is {gain:,} better" in page.view.message or gain < 0
        goes_on[share] = page.player.world.last_week == page.player.world.now
    assert max(scores, key=scores.get) == "30%" and round(scores["30%"], -2) == -9800
    assert (round(scores["0%"], -3), round(scores["100%"], -3)) == (-36_000, -21_000)
    assert goes_on["10%"] and not goes_on["30%"]


@sampled
@pytest.mark.parametrize("name", LESSONS)
def test_the_guide_agrees_with_the_counts_on_every_day(name):
    page = open_lesson(name)
    ending = page.play_to_the_end().message
    record, unit = page.player.dashboard.record, page.player.world.unit
    column = {GRAN: "incubating", MAYOR: "infectious", RABIES: "infected"}.get(name, "symptomatic")
    new, ill = record.column("new_infections"), record.column(column)
    assert f"after {sum(new):,} infections" in ending
    said = set()
    for day in range(10, len(new) - 1):
        page.player.seek(day)
        words = re.split("[:.]", guide.message(page.player))[0]
        earlier, later = sum(new[day - 9 : day - 4]), sum(new[day - 4 : day + 1])
        is_true = {
            "The outbreak is growing": later > earlier and ill[day] >= ill[day - 5],
            "The outbreak is slowing down": later < earlier,
            f"There were no new infections in the last ten {unit}s": not earlier + later,
            "The outbreak goes on": earlier + later > 0,
        }
        assert is_true[words], (day, words)
        said.add(words)
    assert "The outbreak is slowing down" in said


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
