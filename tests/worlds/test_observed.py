"""A run against real data: what is counted, the distance, and the dots."""

import math
from collections import Counter
from pathlib import Path

import pytest
from helpers import (
    COURSE,
    COURSE_MODEL,
    FRIENDS,
    RING,
    ROOT,
    STANDARD,
    TOWN,
    finish,
    recipe,
    sets,
    square,
)

import contagion
from support.observations.series import Point
from views.drawing.dashboard import Dashboard
from worlds.observed import Tally, Target

GRID = [STANDARD, *sets(*square(14), "Grid.Initial_Infected=6", "AtRisk.P_Death=0.3")]


def with_data(lines, rows, *arguments):
    Path("d.csv").write_text("day,n\n" + "".join(f"{day},{n}\n" for day, n in rows))
    changes = sets("Data.File=d.csv", "Data.Time=day", *(f"Data.{line}" for line in lines))
    plan = recipe(*(arguments or GRID), *changes)
    plan.check()
    world = plan.start(1)
    dashboard = Dashboard.listening_to(world)
    while not plan.is_over(world):
        world.step()
    return dashboard


@pytest.mark.parametrize(
    "arguments",
    [
        GRID,
        [*GRID, "--engine", "arrays"],
        [COURSE, "--model", COURSE_MODEL],
        [ROOT / "examples/seir.ini", "--model", ROOT / "examples/seir.py", *GRID[1:]],
    ],
    ids=["model.py", "arrays", "course", "seir"],
)
def test_entries_are_what_the_pictures_show(arguments):
    plan = recipe(*arguments, "--days", 40)
    world = plan.start(1)
    names = [state.name for state in world.states]
    tally = Tally(world, [Target(n, "", "total", f"entered {n}", (), True, ()) for n in names[1:]])
    world.add_listener(tally)
    before = b"".join(world.picture())
    entered = Counter(before)
    while not plan.is_over(world):
        world.step()
        after = b"".join(world.picture())
        entered.update(new for old, new in zip(before, after) if old != new)
        before = after
        assert all(tally.counts[f"entered {n}"][-1] == entered[c] for c, n in enumerate(names) if c)
    assert entered[names.index("recovered")] > 5


@pytest.mark.parametrize("file", [RING, FRIENDS, TOWN], ids=lambda file: Path(file).stem)
def test_entries_never_fall_in_the_other_worlds(file):
    world = recipe(file).start(3)
    tally = Tally(
        world, [Target(n, "", "total", f"entered {n}", (), True, ()) for n in world.stages]
    )
    world.add_listener(tally)
    while not world.finished():
        world.step()
    assert all(counts == sorted(counts) for counts in tally.counts.values())
    assert tally.counts[f"entered {world.stages[0]}"][-1] == tally.infections


def test_a_runs_own_figures_are_at_no_distance_and_its_first_day_is_found():
    rows = contagion.simulate(
        STANDARD, seed=1, settings=dict(w.split("=") for w in GRID[2::2])
    ).daily
    ill, total = rows["symptomatic"], rows["ever_infected"]
    weekly = [(day, total[day] - total[day - 7]) for day in (9, 16, 23)]
    for line, table, first_day in [
        ("symptomatic=n", list(enumerate(ill[5:20], start=100)), 5),
        ("New_Infections=n", weekly, 9),
        ("Ever_Infected=n", list(enumerate([0, 0, 0, *total[:9]])), -3),
    ]:
        match = with_data([line], table).charts[0].match()
        assert (match.distance, match.first_day) == (0, first_day)
    halves = with_data(["symptomatic=n", "Reported=50%"], enumerate(n / 2 for n in ill[5:20]))
    assert halves.distance() == 0 and halves.charts[0].dots()["symptomatic"][0] == (5, ill[5] / 2)


def test_the_distance_gives_each_line_the_same_weight():
    world = finish(recipe(*GRID), 1)
    lines = ["First_Day=0", "symptomatic=n", "Ever_Infected=4"]
    dashboard = with_data(lines, [(0, 9), (1, 1)])
    squares = (9 + 1) / 2, (math.sqrt(world.infected) - 2) ** 2
    assert dashboard.distance() == pytest.approx(math.sqrt(sum(squares) / 2))
    assert f"Distance from the data: {dashboard.distance():.2f}" in dashboard.facts(0)[1]


def test_a_run_that_is_cut_short_is_not_taken_to_stand_still():
    rows = [(day, 5) for day in range(10)]
    assert with_data(["symptomatic=n"], rows, *GRID, "--days", 8).distance() is None
    assert with_data(["symptomatic=n"], rows, *GRID, "--days", 9).charts[0].match().first_day == 0
    points = (Point(0, 1, 0),)
    tally = Tally(recipe(*GRID).start(1), [Target("a", "", "now", "dead", points, True, points)])
    assert tally.match(is_cut_short=True).distance == 1


def test_a_count_that_the_model_lacks_is_refused_and_a_students_own_section_is_left_alone(
    refused, cli, write
):
    write("d.csv", "day,n\n0,1\n1,2\n")
    error = refused(*GRID, *sets("Data.File=d.csv", "Data.Time=day", "Data.New_Symptomatc=n"))
    assert "did you mean New_Symptomatic" in error
    own = write("own.ini", Path(STANDARD).read_text() + "\n[Data]\nColor = red\n")
    assert "Distance" not in cli(own, "--days", 1).out


def test_only_a_figure_for_the_end_needs_no_table(cli):
    assert (
        "Distance from the data" in cli(*GRID, *sets("Data.Ever_Infected=50"), "--png", "a.png").out
    )
