"""The charts of a fit's report."""

from itertools import accumulate
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from lab.fitting import wording
from lab.fitting.diagnosis import Diagnosis
from lab.fitting.results import FitResults
from lab.fitting.sampler import percentiles
from lab.results import plot_helpers
from lab.results.plot_helpers import ChartImage
from support.observations.series import Point
from views.drawing.data_chart import colors_of
from worlds import colors
from worlds.observed import Target


def fit_chart(results: FitResults) -> ChartImage:
    """Draw the data as dots, over the 90% band of the kept runs and of any forecast."""
    outlooks = results.forecast.outlooks if results.forecast else []
    later = {outlook.target.key: outlook for outlook in outlooks}
    targets = [*results.targets, *(each.target for each in outlooks if not each.target.points)]
    with matplotlib.rc_context(plot_helpers.STYLE):
        figure, panels = plot_helpers.new_figure(len(targets))
        widths = [1 if target.sort == "final" else 3 for target in targets]
        if len(widths) <= 3:
            panels[0].get_gridspec().set_width_ratios(widths)  # type: ignore[union-attr]
        shades = colors_of(results.recipe.world_class(), targets)
        for place, (panel, target, color) in enumerate(zip(panels, targets, shades)):
            points = list(target.points)
            band = results.band(place) if points else np.empty((3, 0))
            is_added_up = target.is_sparse() and not results.forecast
            if outlook := later.get(target.key):
                points, band = points + outlook.points, np.hstack([band, outlook.band])
            elif is_added_up:  # rows of 0 and 1 would show nothing
                sums = accumulate(point.value for point in points)
                points = [point._replace(value=total) for point, total in zip(points, sums)]
                band = percentiles(results.figures(place).cumsum(axis=1), results.weights)
            _draw_target(panel, target, points, band, color)
            _label_panel(panel, results, target, points, 8 if len(targets) == 1 else 4)
            if is_added_up:
                panel.set_title(f"{target.key}, added up from the first row")
        caption = "The band holds nine in ten of the kept runs at each row of the data."
        if results.forecast:
            caption += " The fit used nothing to the right of the dashed line."
        return plot_helpers.to_image(figure, "fit", "The data, and the kept runs", caption)


def _draw_target(
    panel: Axes, target: Target, points: list[Point], band: np.ndarray, color: str
) -> None:
    """Draw one line of [Data]. The points after the target's own are those of a forecast."""
    steps, seen, _ = map(np.array, zip(*points))
    along = steps if len(steps) > 1 else steps[0] + np.array([-0.3, 0.3])
    low, middle, high = (np.resize(each, len(along)) for each in band)
    panel.fill_between(along, low, high, color=color, alpha=0.25, linewidth=0, label="kept runs")
    panel.plot(along, middle, color=color, linewidth=2, label="their middle")
    fitted = len(target.points)
    dots: Any = {"color": colors.INK, "markersize": 6 if len(steps) < 60 else 3.5, "clip_on": False}
    panel.plot(steps[:fitted], seen[:fitted], "o", label="data", **dots)
    if not np.isnan(seen[fitted:]).all():
        hollow: Any = {"markerfacecolor": colors.PAPER, "label": "data that were held back"}
        panel.plot(steps[fitted:], seen[fitted:], "o", **hollow, **dots)
    if 0 < fitted < len(steps):
        between = steps[fitted - 1 : fitted + 1].mean()
        panel.axvline(between, color=colors.FAINT_INK, linestyle="--", label="the fit stops")
    panel.set_ylim(0, 1.08 * max(high.max(), np.nanmax(seen), 1))


def _label_panel(
    panel: Axes, results: FitResults, target: Target, points: list[Point], ticks: int
) -> None:
    if target.sort == "final":
        panel.set(title=f"{target.key} at the end", xticks=[], xlim=(-1, 1))
        return
    is_named_alike = target.heading.lower() in (target.key.lower(), "rows")
    panel.set_title(target.key if is_named_alike else f"{target.key} ({target.heading})")
    steps = [point.time for point in points[:: len(points) // ticks + 1]]
    panel.set_xticks(steps, [results.time_label(step) for step in steps])


def settings_chart(results: FitResults, diagnosis: Diagnosis) -> ChartImage:
    """Draw a histogram of each unknown in the kept runs, and a plot of each correlated pair."""
    with matplotlib.rc_context(plot_helpers.STYLE):
        figure, panels = plot_helpers.new_figure(len(results.unknowns) + len(diagnosis.trades[:3]))
        if len(panels) <= 3:
            figure.set_figheight(2.9)
        values = np.array([run.values for run in results.runs], float)
        for place, (panel, unknown) in enumerate(zip(panels, results.unknowns)):
            half = 0.5 if unknown.is_whole else 0
            count = int(min(unknown.high - unknown.low + 1, 30)) if unknown.is_whole else 25
            ends = unknown.low - half, unknown.high + half
            panel.hist(
                values[:, place],
                count,
                range=ends,
                weights=results.weights,
                color=colors.BLUE,
                rwidth=0.9,
            )
            panel.set(title=unknown.name, xlim=ends, yticks=[])
            panel.spines["left"].set_visible(False)
            _label_axis(panel.xaxis, results, place)
        for panel, (first, second, _) in zip(panels[len(results.unknowns) :], diagnosis.trades):
            sizes = 15 * results.weights * len(results.runs)
            panel.scatter(values[:, first], values[:, second], sizes, colors.BLUE, alpha=0.4)
            names = [wording.short_name(results, place) for place in (first, second)]
            panel.set(title="Two that trade", xlabel=names[0], ylabel=names[1])
            _label_axis(panel.xaxis, results, first)
            _label_axis(panel.yaxis, results, second)
        caption = "Each axis is the range that was tried. Even bars mean that the data say little."
        return plot_helpers.to_image(figure, "settings", "Where the kept runs lie", caption)


def _label_axis(axis: matplotlib.axis.Axis, results: FitResults, place: int) -> None:
    unknown = results.unknowns[place]
    axis.set_major_locator(
        MaxNLocator(7, steps=[1, 2, 5, 10], integer=unknown.is_whole, min_n_ticks=1)
    )
    axis.set_major_formatter(FuncFormatter(lambda value, _: unknown.text(round(value, 10))))
