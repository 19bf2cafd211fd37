"""All that a player has to show at one moment, as plain data that holds no part of a world."""

from collections.abc import Sequence
from typing import NamedTuple

from views.drawing.dashboard import Dashboard
from views.drawing.timeline import Timeline
from views.player import guide, messages
from views.player.player import Player
from views.player.selection import SelectedPerson
from worlds.display import Cell, Chart, Mark, Picture


class LegendEntry(NamedTuple):
    name: str
    color: str
    people: float | None  # None for a color that has no count


class ChartData(NamedTuple):
    """A chart, with the color of each of its series and the values from step 0 on."""

    chart: Chart
    colors: dict[str, str]
    values: dict[str, list[float | None]]


class RunData(NamedTuple):
    """One run at one step."""

    step: int
    picture: Picture
    palette: list[str]  # the color of each code in the picture
    marks: Sequence[Mark]
    legend: list[LegendEntry]
    facts: Sequence[str]
    charts: list[ChartData]


class LeverData(NamedTuple):
    name: str
    sort: str  # "slider", "switch" or "button"
    labels: dict[float, str]  # each value that the lever can have, and what to call it
    value: float


class ViewData(NamedTuple):
    """What a front end draws. While `replay_progress` is set, it need draw only that."""

    heading: str
    hint: str
    seed: int
    shown: int
    latest: int
    playing: bool
    speed: str
    status: str
    message: str
    replay_progress: tuple[int, int] | None
    run: RunData
    first_run: RunData | None  # only during a what-if
    shows_both_grids: bool
    comparison: dict[str, tuple[float, float]]  # each figure, in the first run and in this one
    selected: Cell | None
    person: SelectedPerson | None
    panel_title: str
    levers: list[LeverData]  # none while the what-if panel is closed


def view_data(player: Player) -> ViewData:
    """What to draw for the step that the player shows."""
    dashboard, step = player.dashboard, player.shown
    first_run = None
    comparison = {}
    if what_ifs := player.first_run:
        first_run = _run_data(what_ifs.first, what_ifs.timeline, player.first_step)
        comparison = what_ifs.figures(dashboard, step)
    levers = []
    if player.has_panel:
        levers = [
            LeverData(lever.name, lever.sort, dict(lever.labels), player.lever_value(lever))
            for lever in player.what_ifs.levers
        ]
    return ViewData(
        heading=dashboard.title(step),
        hint=messages.click_hint(player.world),
        seed=player.world.random_seed,
        shown=step,
        latest=player.latest,
        playing=player.playing,
        speed=messages.speed_label(player.speed or 0, player.world.unit),
        status=player.status(),
        message=guide.message(player),
        replay_progress=player.replay_progress(),
        run=_run_data(dashboard, player.timeline, player.own_step),
        first_run=first_run,
        shows_both_grids=player.shows_both_grids,
        comparison=comparison,
        selected=player.selected,
        person=player.person(),
        panel_title=messages.panel_title(player.world, step),
        levers=levers,
    )


def _run_data(dashboard: Dashboard, timeline: Timeline, step: int) -> RunData:
    counts = dashboard.world.legend_counts(dashboard.record.at(step))
    legend = [
        LegendEntry(name, color, counts.get(name)) for name, color in dashboard.legend_entries()
    ]
    charts = []
    for view in dashboard.charts:
        values = {name: series[: step + 1] for name, series in view.values.items()}
        charts.append(ChartData(view.chart, view.colors, values))
    picture = timeline.picture_at(step)
    marks = dashboard.world.marks(step)
    return RunData(step, picture, dashboard.palette, marks, legend, dashboard.facts(step), charts)
