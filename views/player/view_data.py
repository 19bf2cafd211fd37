"""Gather all that a player shows at one moment, as plain data with no references to a world."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from support.errors import listed
from support.terminal.text_table import Table, figure
from views.drawing.chart import RIGHT_AXIS, ChartView
from views.drawing.dashboard import Dashboard
from views.player import guide, messages
from views.player.player import Player
from views.player.selection import SelectedPerson
from worlds import colors
from worlds.attributes import HEALTH
from worlds.display import Cell, Frame, Mark, Picture, as_picture
from worlds.what_if import KeySlider, Lever, Move, SettingSlider

MOST_POINTS = 400  # of one curve
_MOST_LABELLED = 1000  # cells; more are too small for the name of a kind


class LegendEntry(NamedTuple):
    name: str
    words: str  # the name in everyday words
    symbol: str | Mark  # a color, a mark that is drawn over the picture, or "" for none
    people: float | None  # None if it has no count
    bar: float | None = None  # its length in a histogram, from 0 to 1


class Curve(NamedTuple):
    column: str
    words: str
    color: str
    values: list[float | None]  # at each of its chart's steps
    dots: list[tuple[int, float]]  # real data: the step and the value of each figure
    limit: float | None = None  # the height of a dashed line
    now: float | None = None  # its value at the step shown
    is_on_the_right: bool = False  # it has an axis of its own


class ChartData(NamedTuple):
    """A chart of all the steps taken, even those after the one shown. A long run is thinned out."""

    title: str
    steps: list[int]
    curves: list[Curve]
    span: int  # the axes reach at least `span` steps by `top`
    top: float
    measures: dict[str, list[list[int]]]  # the first and last step of each period in force
    shift: int = 0  # the step that is drawn at 0
    hollow_after: int | None = None  # later dots are data that a fit does not use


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
    extra_chart: ChartData | None  # of a model's own counts
    second_chart: ChartData | None = None  # on the grid, it is R
    dots: Sequence[int] = ()  # the places of the cells that have a dot in the middle


class LeverData(NamedTuple):
    name: str
    words: str
    sort: str  # "slider", "switch" or "button"
    is_from_the_start: bool
    values: list[float]
    labels: list[str]  # one for each value
    start: float
    value: float
    is_own: bool = False  # it is for a key of the student's own, or one that [Sliders] names
    pressed: str = ""  # when a button has been pressed, up to the step shown
    can_be_pressed_again: bool = False


class ViewData(NamedTuple):
    """All that a front end draws. While `replay_progress` is set, only that needs to be drawn."""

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
    what_ifs: list[str]  # the moves, in words
    outcome: str  # what has happened, in words; empty while it plays, or has been rewound
    csv_runs: list[str]  # the names of the runs that have rows; none while a move is not played
    table: Table | None = None  # by kind or by color; only while paused at the latest step
    color_by: str = HEALTH
    color_choices: Sequence[str] = ()
    is_finished: bool = False
    is_busy: bool = False  # a request is still being carried out


def view_data(player: Player) -> ViewData:
    """Return all that a front end needs to draw the step that the player shows."""
    dashboard, step, all_states = player.dashboard, player.shown, player.shows_all_states
    run = _run_data(player, dashboard, player.own_step)
    first_run = None
    comparison = {}
    if what_ifs := player.first_run:
        first_run = _run_data(player, what_ifs.first, player.first_step)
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
        levers=[_lever_data(lever, player) for lever in levers],
        moves=player.what_ifs.moves,
        what_ifs=_moves_in_words(player),
        outcome=_outcome(player),
        csv_runs=list(runs_with_rows(player)),
        table=_table(player),
        color_by=player.colors.name,
        color_choices=player.color_choices(looks_again=not (player.playing or player.is_busy())),
        is_finished=player.is_finished(),
        is_busy=player.is_busy(),
    )


def _table(player: Player) -> Table | None:
    """Return figures by the Color by attribute, or else by kind.

    Return None unless the run is paused at its latest step, because the figures are known only for
    that step.
    """
    if player.playing or player.own_step != player.world.now or player.is_busy():
        return None
    if coloring := player.dashboard.coloring:
        return coloring.table()
    kinds = {kind for row in player.world.kinds() or () for kind in row if kind}
    return player.world.kinds_table() if len(kinds) > 1 else None


def runs_with_rows(player: Player) -> dict[str, Dashboard]:
    """Return the runs on the screen, by name. Return none while a move has not been played."""
    if player.has_new_moves() or player.replay_progress():
        return {}
    if player.first_run:
        return {"first run": player.first_run.first, "what-if": player.dashboard}
    return {"run": player.dashboard}


def _moves_in_words(player: Player) -> list[str]:
    lines = []
    for move in sorted(player.what_ifs.moves):
        lever = next(each for each in player.what_ifs.levers if each.name == move.lever)
        when = "the start" if move.step < 0 else f"{player.world.unit} {move.step}"
        value = f": {lever.labels[move.value]}" if lever.labels[move.value] else ""
        lines.append(f"{messages.lever_name(lever)}{value}, from {when}")
    return lines


def _outcome(player: Player) -> str:
    """Describe the counts at the last step played, and compare any what-if with the first run."""
    world, step, is_out_of_date = player.world, player.last_played, player.has_new_moves()
    if (
        player.playing
        or player.is_busy()
        or not step
        or (player.shown < step and not is_out_of_date)
    ):
        return ""
    has_ended = world.recipe.is_over(world) and (is_out_of_date or player.is_finished())
    when = "At the end" if has_ended else f"On {world.unit} {step}"
    parts = [f"{when}, {_counts_in_words(_legend(player.dashboard, min(step, world.now)))}."]
    parts += _goals(player.dashboard, min(step, world.now))
    if player.first_run:
        parts.insert(0, player.first_run.difference(player.dashboard, step))
    if is_out_of_date:
        parts.insert(0, messages.NOT_PLAYED)
    return " ".join(parts)


def _goals(dashboard: Dashboard, step: int) -> Iterator[str]:
    """Yield a sentence on the run's score, and on its distance from the data, if it has those."""
    if score := dashboard.world.gains().get("score"):
        column, total = score
        yield f"The score is {figure(total(dashboard.record.column(column)[: step + 1]))}."
    if step == dashboard.world.now and (distance := dashboard.distance()) is not None:
        yield f"The distance from the data is {distance:.2f}."


def _legend(dashboard: Dashboard, step: int) -> list[LegendEntry]:
    is_colored = dashboard.coloring_at(step)
    in_words = (lambda name: name.replace("_", " ")) if is_colored else messages.everyday
    return [
        LegendEntry(name, in_words(name), symbol, number, bar)
        for name, symbol, number, bar in dashboard.legend_at(step)
    ]


def _run_data(player: Player, dashboard: Dashboard, step: int) -> RunData:
    world, second, extra = dashboard.world, dashboard.second_chart(), dashboard.third_chart()
    first_extra = player.first_run.first.third_chart() if player.first_run else None
    codes, palette, dots = dashboard.cells_at(step)
    picture = as_picture(codes, dashboard.shape[1])
    has_letters = math.prod(dashboard.shape) <= _MOST_LABELLED
    return RunData(
        step=step,
        picture=picture,
        palette=palette,
        kinds=dashboard.kinds_to_write(step) if has_letters else None,
        marks=dashboard.marks_at(step),
        legend=_legend(dashboard, step),
        facts=dashboard.facts(step),
        chart=_chart_data(dashboard.main_chart(player.shows_all_states), step, world.now),
        extra_chart=_chart_data(extra, step, world.now, first_extra) if extra else None,
        second_chart=_chart_data(second, step, world.now) if second else None,
        dots=list(dots),
    )


def _chart_data(view: ChartView, step: int, last: int, first: ChartView | None = None) -> ChartData:
    stride = math.ceil((last + 1) / MOST_POINTS)
    dots, on_the_right = view.dots(), view.on_the_right(first)
    curves = [
        Curve(
            column,
            messages.everyday(label or column) + (RIGHT_AXIS if column in on_the_right else ""),
            colors.for_lines(view.colors[column]),
            [*view.values[column][:last:stride], view.values[column][last]],
            dots.get(column, []),
            view.chart.limits.get(column),
            view.values[column][step],
            column in on_the_right,
        )
        for column, label in view.chart.series.items()
    ]
    steps = [*range(0, last, stride), last]
    title = messages.everyday(view.chart.title)
    measures = view.spans_until(last)
    return ChartData(
        title,
        steps,
        curves,
        view.chart.span,
        view.chart.top,
        measures,
        view.shift(),
        view.hollow_after(),
    )


def _lever_data(lever: Lever, player: Player) -> LeverData:
    value, presses = player.lever_value(lever), player.what_ifs.presses(lever, player.shown)
    return LeverData(
        name=lever.name,
        words=messages.lever_name(lever),
        sort=lever.sort,
        is_from_the_start=isinstance(lever, SettingSlider),
        values=list(lever.labels),
        labels=list(lever.labels.values()),
        start=lever.start,
        value=value,
        is_own=isinstance(lever, KeySlider),
        pressed=f"at {player.world.unit} {listed(map(str, presses))}" if presses else "",
        can_be_pressed_again=bool(presses) and not value and not player.is_finished(),
    )


def _counts_in_words(legend: Sequence[LegendEntry]) -> str:
    """Return the legend's numbers as text, for a screen reader."""
    counted = [entry for entry in legend if entry.people is not None]
    return "; ".join(f"{entry.words}: {entry.people:,}" for entry in counted)
