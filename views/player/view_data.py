"""All that a player has to show at one moment, as plain data that holds no part of a world."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from views.drawing.chart import ChartView
from views.drawing.dashboard import Dashboard
from views.drawing.timeline import Timeline
from views.player import guide, messages
from views.player.player import Player
from views.player.selection import SelectedPerson
from worlds import colors
from worlds.display import Cell, Frame, Mark, Picture
from worlds.what_if import Lever, Move, SettingSlider

MOST_POINTS = 400  # of one curve
_MOST_LABELLED = 1000  # cells; more are too small for the name of a kind


class LegendEntry(NamedTuple):
    name: str
    words: str  # the name in everyday words
    symbol: str | Mark  # a color, or a mark that is drawn over the picture
    people: float | None  # None if it has no count


class Curve(NamedTuple):
    column: str
    words: str
    color: str
    values: list[float | None]  # at each of its chart's steps
    dots: list[tuple[int, float]]  # real data: the step and the value of each figure


class ChartData(NamedTuple):
    """A chart of all the steps taken, even those after the one shown. A long run is thinned out."""

    title: str
    steps: list[int]
    curves: list[Curve]
    span: int  # the axes reach at least `span` steps by `top`
    top: float
    measures: dict[str, list[list[int]]]  # the first and last step of each time in force


class RunData(NamedTuple):
    """One run at one step."""

    step: int
    picture: Picture
    palette: list[str]  # the color of each code in the picture
    kinds: list[list[str]] | None
    marks: Sequence[Mark]
    legend: list[LegendEntry]
    facts: Sequence[str]
    chart: ChartData


class LeverData(NamedTuple):
    name: str
    words: str
    sort: str  # "slider", "switch" or "button"
    is_from_the_start: bool
    values: list[float]
    labels: list[str]  # one for each value
    start: float
    value: float


class ViewData(NamedTuple):
    """What a front end draws. While `replay_progress` is set, it need draw only that."""

    heading: str
    unit: str
    frame: Frame
    hint: str
    seed: int
    shown: int
    latest: int
    playing: bool
    speed: str
    status: str
    message: str
    counts_in_words: str
    replay_progress: tuple[int, int] | None
    run: RunData
    first_run: RunData | None  # only during a what-if
    shows_both_grids: bool
    has_states_chart: bool
    shows_all_states: bool
    comparison: dict[str, tuple[float, float]]  # each figure, in the first run and in this one
    selected: Cell | None
    selected_in_first_run: bool
    person: SelectedPerson | None
    panel_title: str
    levers: list[LeverData]  # none while the what-if panel is closed
    moves: Sequence[Move]


def view_data(player: Player) -> ViewData:
    """What to draw for the step that the player shows."""
    dashboard, step, all_states = player.dashboard, player.shown, player.shows_all_states
    chart = _chart_data(dashboard.main_chart(all_states), player.world.now)
    run = _run_data(dashboard, player.timeline, player.own_step, chart)
    first_run = None
    comparison = {}
    if what_ifs := player.first_run:
        chart = _chart_data(what_ifs.first.main_chart(all_states), what_ifs.first.world.now)
        first_run = _run_data(what_ifs.first, what_ifs.timeline, player.first_step, chart)
        comparison = what_ifs.figures(dashboard, step)
    levers = player.what_ifs.levers if player.has_panel else []
    return ViewData(
        heading=dashboard.title(step),
        unit=player.world.unit,
        frame=dashboard.frame,
        hint=messages.click_hint(player.world),
        seed=player.world.random_seed,
        shown=step,
        latest=player.latest,
        playing=player.playing,
        speed=messages.speed_label(player.speed or 0, player.world.unit),
        status=player.status(),
        message=guide.message(player),
        counts_in_words=_counts_in_words(run.legend),
        replay_progress=player.replay_progress(),
        run=run,
        first_run=first_run,
        shows_both_grids=player.shows_both_grids,
        has_states_chart=dashboard.states_chart is not None,
        shows_all_states=all_states,
        comparison=comparison,
        selected=player.selected,
        selected_in_first_run=player.selected_in_first_run and player.shows_both_grids,
        person=player.person(),
        panel_title=messages.panel_title(player.world, step),
        levers=[_lever_data(lever, player.lever_value(lever)) for lever in levers],
        moves=player.what_ifs.moves,
    )


def _run_data(dashboard: Dashboard, timeline: Timeline, step: int, chart: ChartData) -> RunData:
    world = dashboard.world
    counts = world.legend_counts(dashboard.record.at(step))
    symbols: Mapping[str, str | Mark] = {**dict(dashboard.legend_entries()), **world.mark_names()}
    return RunData(
        step=step,
        picture=timeline.picture_at(step),
        palette=dashboard.palette,
        kinds=world.kinds(step) if math.prod(dashboard.shape) <= _MOST_LABELLED else None,
        marks=world.marks(step),
        legend=[
            LegendEntry(name, messages.everyday(name), symbol, counts.get(name))
            for name, symbol in symbols.items()
        ],
        facts=dashboard.facts(step),
        chart=chart,
    )


def _chart_data(view: ChartView, last: int) -> ChartData:
    stride = math.ceil((last + 1) / MOST_POINTS)
    dots = view.dots()
    curves = [
        Curve(
            column,
            messages.everyday(label),
            colors.for_lines(view.colors[column]),
            [*view.values[column][:last:stride], view.values[column][last]],
            dots.get(column, []),
        )
        for column, label in view.chart.series.items()
    ]
    steps = [*range(0, last, stride), last]
    title = messages.everyday(view.chart.title)
    return ChartData(title, steps, curves, view.chart.span, view.chart.top, view.spans_until(last))


def _lever_data(lever: Lever, value: float) -> LeverData:
    return LeverData(
        name=lever.name,
        words=messages.lever_name(lever),
        sort=lever.sort,
        is_from_the_start=isinstance(lever, SettingSlider),
        values=list(lever.labels),
        labels=list(lever.labels.values()),
        start=lever.start,
        value=value,
    )


def _counts_in_words(legend: Sequence[LegendEntry]) -> str:
    """The legend's numbers, for a screen reader."""
    counted = [entry for entry in legend if entry.people is not None]
    return "; ".join(f"{entry.words}: {entry.people:,}" for entry in counted)
