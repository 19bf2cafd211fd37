"""The parts of the window that need no display."""

import itertools
import pickle

import pytest
from helpers import STANDARD, recipe, sets, square
from hypothesis import given
from hypothesis import strategies as st

from views.drawing import chart
from views.drawing.raster import Raster
from views.drawing.shapes import Area, Box
from views.drawing.timeline import Timeline
from worlds import colors

SMALL = [STANDARD, *sets(*square(20), "Grid.Initial_Infected=3")]


def test_the_timeline_gives_back_every_day_in_any_order():
    world = recipe(*SMALL).start(1)
    timeline, pictures = Timeline(world), [world.picture()]
    world.add_listener(timeline)
    for _ in range(40):
        world.step()
        pictures.append(world.picture())
    for day in (40, 0, 17, 18, 3, 39, 20, 40):
        assert timeline.picture_at(day) == pictures[day]
    person = next(p for p in world.people() if p.infected_on and p.state.name == "recovered")
    assert timeline.last_change(person.row, person.col, 40) == person.infected_on + 7
    assert timeline.last_change(person.row, person.col, person.infected_on - 1) == 0


def test_the_timeline_grows_with_changes_not_with_people():
    world = recipe(STANDARD, *sets(*square(40), "DEFAULT.P_Transmit=0")).start(1)
    timeline = Timeline(world)
    world.add_listener(timeline)
    before = len(pickle.dumps(timeline))
    for _ in range(100):
        world.step()
    assert len(pickle.dumps(timeline)) - before < 100 * 8 + 100


def test_bars_keep_their_values_and_stay_inside_axes_that_grow():
    world = recipe(*SMALL, *sets("Chart.Cols=1", "Chart.Max=1")).start(1)
    view, cases, box = chart.ChartView(world, world.charts()[0]), [], Box(0, 0, 400, 300)
    world.add_listener(view)
    for _ in range(60):
        world.step()
        cases.append(world.counts["symptomatic"])
    bars = [
        s
        for s in view.shapes(box, 60)
        if isinstance(s, Area) and s.fill == colors.faint(colors.SICK, 0.5)
    ][-1]
    heights = [floor - top for floor, top in zip(bars.points[1::8], bars.points[3::8])]
    assert [h / max(heights) * max(cases[9::10]) for h in heights] == pytest.approx(cases[9::10])
    curve = next(s for s in view.shapes(box, 60) if getattr(s, "color", "") == colors.SICK)
    assert len(curve.points) == 2 * 61 and curve.points[3::2].index(
        min(curve.points[1::2])
    ) == cases.index(max(cases))
    assert all(box.contains(x, y) for x, y in zip(bars.points[::2], bars.points[1::2]))


@given(st.floats(0, 1e9), st.integers(2, 5))
def test_axes_reach_the_data_with_few_ticks(highest, most):
    tick, end = chart.axis(highest, most)
    assert end >= highest and 1 <= end / tick <= most


@given(st.integers(1, 900), st.integers(1, 900), st.data())
def test_a_click_lands_on_the_cell_that_is_drawn_there(rows, cols, data):
    cells = Raster.fit(rows, cols, 500, 400)
    x, y = (data.draw(st.integers(0, size - 1)) for size in (cells.width, cells.height))
    left, top, right, bottom = cells.box(*cells.cell_at(x, y))
    assert left <= x <= right and top <= y <= bottom and cells.width <= 500 and cells.height <= 400


def test_states_differ_even_with_no_sense_of_color():
    five = [colors.WELL, colors.INCUBATING, colors.SICK, colors.IMMUNE, colors.DEAD]
    for one, other in itertools.combinations(map(colors.lightness, five), 2):
        assert abs(one - other) > 0.1
