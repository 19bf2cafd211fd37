"""What a report says: its headline, its notes and advice, and the words on its tables and charts."""

import html
import re
from pathlib import Path

import numpy as np
import pytest
from helpers import (
    COURSE,
    COURSE_MODEL,
    FRIENDS,
    NINE,
    RING,
    STANDARD,
    TOWN,
    WILDLIFE,
    read_csv,
    sampled,
    sets,
    slow,
    square,
)

import contagion
from lab.results import estimates, plot_helpers, report, wording
from support.terminal.text_table import figure

ONE_JOB = ["--jobs", 1]
SMALL = [*sets(*square(20), "Grid.Initial_Infected=8", "Typical.P_Death=0.05"), *ONE_JOB]
MEASURES = """
[Masks]
P_Transmit = x 0.5
[Vaccine]
Doses = 40
[Danger]
P_Death = x 6
[Idle]
Starts = symptomatic > 5000
P_Visit = 0
[Late]
Starts = dead > 20
P_Visit = x 0.9
[Wall]
P_Transmit = 0
"""


@pytest.fixture
def grid(write):
    """The arguments for a small, quick grid with some measures to choose from."""
    return [write("a.ini", Path(STANDARD).read_text() + MEASURES), "--engine", "arrays", *SMALL]


@pytest.fixture
def no_charts(monkeypatch):
    monkeypatch.setattr(report, "charts", lambda findings, shown: [])


@pytest.fixture
def figures(monkeypatch):
    """The Matplotlib figure of each chart that is drawn, by the name of its file."""
    drawn, to_image = {}, plot_helpers.to_image

    def keep(figure, name, title, caption):
        drawn[name] = figure
        return to_image(figure, name, title, caption)

    monkeypatch.setattr(plot_helpers, "to_image", keep)
    return drawn


def headline(result):
    return result.out.splitlines()[0]


def means(outcome):
    return [figure(float(row[f"{outcome}_mean"])) for row in read_csv("out/summary.csv")]


def test_measures_are_ranked_against_none(cli, grid, no_charts):
    sweep = "Grid.Measures=Danger,Masks,none,Idle,Vaccine"
    result = cli(*grid, "--sweep", sweep, "--trials", 20, "--out", "out")
    danger, masks, none, _, vaccine = means("dead")
    assert headline(result).startswith(
        "Every trial has the same results with no measures and with Idle. "
        "The measure Idle never started."
    )
    assert headline(result).endswith(
        f"On average, {none} people die with no measures. "
        f"The number falls to {vaccine} with Vaccine and {masks} with Masks. "
        f"It rises to {danger} with Danger. It stays the same with Idle. "
        "Each change is too large to be luck."
    )
    rows = [line.split() for line in result.out.split("\n\n")[1].splitlines()[2:-1]]
    assert [row[0] for row in rows] == ["Vaccine", "Masks", "none", "Idle", "Danger"]
    assert [row[1] for row in rows] == [vaccine, masks, none, none, danger]


def test_names_without_none_are_compared_with_the_first(cli, grid):
    answer = headline(cli(*grid, "--sweep", "Grid.Measures=Masks,Danger,Vaccine", "--trials", 20))
    assert re.match(r"On average, \S+ people die with Masks\. .* Vaccine\. .* Danger\.", answer)


def test_a_headline_names_only_a_few_of_many_values(cli, grid):
    starts = "Vaccine.Starts=" + ",".join(f"day {day}" for day in range(0, 16, 2))
    answer = headline(cli(*grid, *sets("Grid.Measures=Vaccine"), "--sweep", starts, "--trials", 20))
    assert "is day 14. It rises by less for 4 more of the values." in answer


@pytest.mark.parametrize("trials", [2, 20])
def test_a_headline_leads_with_what_differs_even_if_that_could_be_luck(cli, grid, trials):
    sweep = 'Grid.Measures=Danger,"Danger,Masks"'
    answer = headline(cli(*grid, "--sweep", sweep, "--trials", trials))
    first, second = re.search(r"([\d.]+)\D* with Danger, and (\S+) with Danger \+ Masks", answer).groups()  # fmt: skip
    assert first != second and ("could be luck" in answer) == (trials == 2)


def test_a_key_that_changes_nothing_is_named(cli):
    answer = headline(cli(RING, "--sweep", "Ring.Days_Shown=5,6", "--trials", 3, *ONE_JOB))
    assert answer.endswith("people are infected for every value of Days_Shown.")


def test_with_two_sweeps_only_one_key_differs_between_the_arms_compared(cli, grid):
    sweeps = ["--sweep", "Grid.Measures=none,Vaccine", "--sweep", "DEFAULT.P_Transmit=0.2,0.9"]
    answer = headline(cli(*grid, *sweeps, "--trials", 20))
    assert answer.startswith("These figures are for the case when P_Transmit is 0.9. On average, ")
    assert "with no measures, and" in answer and answer.endswith("also depend on P_Transmit.")


@pytest.mark.parametrize(
    "arguments, sweep",
    [
        ([NINE], "DEFAULT.P_Transmit=0.2,1"),
        ([COURSE, "--model", COURSE_MODEL, *sets(*square(6))], "DEFAULT.P_Transmit=0.2,1"),
        ([RING], "Ring.Days_Contagious=1,4"),
        ([FRIENDS], "Disease.Warn_Days=1,9"),
        ([TOWN, "--days", 30], "Disease.R0=1,5"),
        ([WILDLIFE, "--days", 10], "Wildlife.K=3,6"),
    ],
)
@pytest.mark.parametrize("is_swept", [False, True])
def test_every_figure_of_a_headline_is_in_the_tables(cli, arguments, sweep, is_swept):
    more = ["--sweep", sweep] if is_swept else []
    answer, tables = cli(*arguments, *more, "--trials", 6, *ONE_JOB).out.split("\n", 1)
    number = r"\d[\d,]*(?:\.\d+)?"

    def numbers(text):
        return {float(each.replace(",", "")) for each in re.findall(number, text)}

    assert numbers(answer) and numbers(answer) <= numbers(tables)
    assert '"' not in answer and not re.search(r" -\d", answer)


def test_the_towns_score_is_put_in_words(cli):
    town = [TOWN, "--days", 30, "--trials", 4, *ONE_JOB]
    assert re.match(r"On average, there are \S+ infections, and ", headline(cli(*town)))
    masks = headline(cli(*town, *sets("Penalty.Mask=-900"), "--sweep", "Policy.Mask_At=0 14,none"))
    assert "the score is best when Policy.Mask_At is none." in masks
    prices = headline(cli(*town, *sets("Policy.Mask_At=0"), "--sweep", "Penalty.Mask=-1,-9"))
    assert re.match(r"On average, the town gets [\d,]+ penalty points when Penalty.Mask", prices)


def test_a_plan_is_compared_with_doing_nothing(cli, no_charts):
    result = cli(TOWN, "--plan", "--budget", 100, "--trials", 4, "--days", 40, *sets("Penalty.Infectious=-900"), "--out", "out", *ONE_JOB)  # fmt: skip
    plan, nothing, *_ = (float(row["score_mean"]) for row in read_csv("out/summary.csv"))
    assert f"it costs {1 - plan / nothing:.1%} less than doing nothing" in headline(result)


@slow
def test_a_measure_that_starts_in_some_trials_gets_their_share(cli, grid, no_charts):
    few = [*grid, *sets("Grid.Initial_Infected=1"), "--trials", 20]
    said = cli(*few, "--sweep", "Grid.Measures=none,Late", "--out", "out").err
    rows = [row for row in read_csv("out/trials.csv") if row["Grid.Measures"] == "Late"]
    never = sum(int(row["dead"]) <= 20 for row in rows)
    assert 0 < never < 20
    assert f"in {never} of 20 trials that use it, the measure Late never started" in said
    said = cli(*few, *sets("Grid.Measures=Late"), "--sweep", "Late.Starts=day 0,dead > 999").err
    assert "in 20 of 40 trials, the measure Late never" in said
    assert "It was so in every trial of Starts dead > 999" in said


def test_a_measure_that_only_small_outbreaks_miss_says_so(cli, grid):
    changes = sets("Grid.Initial_Infected=1", "Grid.Measures=Late", "Late.Starts=recovered > 12")
    said = cli(*grid, *changes, "--trials", 20).err
    assert "In those trials, the outbreak did not take off" in said


@pytest.mark.parametrize(
    "arguments, is_contained",
    [
        (sets("Grid.Measures=Wall"), True),
        (["--sweep", 'Grid.Measures=Wall,"Wall,Masks"'], True),
        (sets("Grid.Measures=Idle", "DEFAULT.P_Transmit=0"), False),
        (["--sweep", "Grid.Measures=Wall,none", *sets("DEFAULT.P_Transmit=0")], False),
    ],
)
def test_a_stronger_disease_is_not_advised_when_measures_contain_it(cli, grid, arguments, is_contained):  # fmt: skip
    out = cli(*grid, *arguments, "--trials", 4).out
    assert out.count("it never happened in 4 trials") == 1
    assert ("the measures may be what stopped it" in out) == is_contained
    assert ("a higher P_Transmit" in out) != is_contained


def test_a_stronger_disease_is_not_advised_when_animals_are_vaccinated(cli):
    changes = sets("Vaccination.Coverage=1", "Vaccination.Week=0", "Disease.Contact_Rate=0", "Outbreak.Level=0.01")  # fmt: skip
    out = cli(WILDLIFE, *changes, "--days", 5, "--trials", 2, *ONE_JOB).out
    assert "the vaccine may be what stopped it" in out and "a higher" not in out


def test_the_words_for_low_to_high_are_true_of_any_number_of_trials():
    for count in range(2, 300):
        values = np.arange(count) ** 2
        _, low, high = estimates.spread(values)
        inside = int(((low <= values) & (values <= high)).sum())
        words = f"the middle {inside} of the" if inside < count else "all"
        assert wording.trials_in_range([count]) == f"{words} {count} trials"
        assert inside / count >= 0.8 and (count < 20 or 0.87 < inside / count < 0.94)
    assert wording.trials_in_range([3, 0, 11]) == "all of the trials"
    assert wording.trials_in_range([3, 40]) == "at least eight in ten of the trials"
    assert wording.trials_in_range([20, 40]) == "about nine in ten of the trials"


def test_with_four_trials_the_tables_and_bands_hold_all_four(cli, grid, figures):
    cli(*grid, "--sweep", "Grid.Measures=Masks,Danger", "--trials", 4, "--out", "out")
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "in ten" not in page and page.count("holds all 4 trials") == 4
    band = figures["curves-2"].axes[0].collections[1].get_paths()[0].vertices
    assert band[:, 1].max() == float(read_csv("out/summary.csv")[1]["infected_max"])


@slow
def test_an_average_outside_its_range_is_explained(cli):
    rare = [NINE, "--sweep", "DEFAULT.P_Death=0.001,0.002", *ONE_JOB]
    assert "pull an average outside" not in cli(*rare, "--trials", 4).out
    out = cli(*rare, "--trials", 200).out
    assert re.search(r"0\.0\d+ \(0 to 0\)", out) and "pull an average outside" in out


def test_long_values_leave_the_last_column_in_sight(cli, write, no_charts):
    steps = ", ".join(map(str, range(100, 160)))
    Path("b.ini").write_text(re.sub(r"(?ms)^\[Policy\].*", "", Path(TOWN).read_text()) + f"\n[Policy]\nMask_At = {steps}\n")  # fmt: skip
    out = cli("b.ini", "--compare", TOWN, "--trials", 2, "--days", 3, "--out", "out", *ONE_JOB).out
    table = out.split("\n\n")[1]
    assert max(map(len, table.splitlines())) <= 80
    assert all(str(step) in table for step in range(100, 160))
    assert f'<td class="long">{steps}</td>' in html.unescape(Path("out/report.html").read_text())


@sampled
@pytest.mark.parametrize("count, named, more", [(5, 5, []), (11, 11, []), (30, 10, ["20 more are left out"])])  # fmt: skip
def test_measures_have_a_strip_between_the_title_and_the_plot(write, figures, count, named, more):
    names = [f"M{place}" for place in range(count)]
    text = "".join(f"[{name}]\nStarts = day 2\nStops = day 5\nP_Visit = x 0.99\n" for name in names)
    file = write("a.ini", Path(STANDARD).read_text() + text)
    settings = {"Grid.Rows": 10, "Grid.Cols": 10, "Grid.Measures": ",".join(names)}
    contagion.experiment(file, trials=3, seed=1, jobs=1, settings=settings, out="out")
    chart = figures["curves"]
    (plot,) = chart.axes
    (strip,) = plot.child_axes
    assert [label.get_text() for label in strip.get_yticklabels()] == names[:named]
    assert [each.get_text() for each in strip.texts] == more and not plot.texts
    days = strip.collections[0].get_paths()[0].vertices[:, 0]
    assert (days.min(), days.max()) == (2, 5)
    chart.draw_without_rendering()
    assert plot.bbox.y1 < strip.bbox.y0 < strip.bbox.y1 < chart.texts[0].get_window_extent().y0
