"""The charts of a fit's report."""

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from lab.fitting import wording
from lab.fitting.diagnosis import Diagnosis
from lab.fitting.results import FitResults
from lab.results import plot_helpers
from lab.results.plot_helpers import ChartImage
from views.drawing.data_chart import colors_of
from worlds import colors


def fit_chart(results: FitResults) -> ChartImage:
    """The data as dots, over the band of the kept runs."""
    with matplotlib.rc_context(plot_helpers.STYLE):
        figure, panels = plot_helpers.new_figure(len(results.targets))
        widths = [1 if target.sort == "final" else 3 for target in results.targets]
        if len(widths) <= 3:
            panels[0].get_gridspec().set_width_ratios(widths)  # type: ignore[union-attr]
        shades = colors_of(results.recipe.world_class(), list(results.targets))
        for place, (panel, color) in enumerate(zip(panels, shades)):
            _draw_target(panel, results, place, color)
        caption = "The band holds nine in ten of the kept runs at each row of the data."
        return plot_helpers.to_image(figure, "fit", "The data, and the kept runs", caption)


def _draw_target(panel: Axes, results: FitResults, place: int, color: str) -> None:
    target = results.targets[place]
    steps, seen, _ = map(np.array, zip(*target.points))
    low, middle, high = results.band(place)
    along = steps if len(steps) > 1 else steps[0] + np.array([-0.3, 0.3])
    low, middle, high = (np.resize(each, len(along)) for each in (low, middle, high))
    panel.fill_between(along, low, high, color=color, alpha=0.25, linewidth=0, label="kept runs")
    panel.plot(along, middle, color=color, linewidth=2, label="their middle")
    size = 6 if len(steps) < 60 else 3
    panel.plot(steps, seen, "o", color=colors.INK, markersize=size, label="data", clip_on=False)
    panel.set_ylim(0, 1.08 * max(high.max(), seen.max(), 1))
    if target.sort == "final":
        panel.set(title=f"{target.key} at the end", xticks=[], xlim=(-1, 1))
        return
    is_named_alike = target.heading.lower() == target.key.lower()
    panel.set_title(target.key if is_named_alike else f"{target.key} ({target.heading})")
    rows = steps[:: len(steps) // (8 if len(results.targets) == 1 else 4) + 1]
    panel.set_xticks(rows, [wording.time_label(results, step) for step in rows])


def settings_chart(results: FitResults, diagnosis: Diagnosis) -> ChartImage:
    """For each unknown, where the kept runs lie in the range that was tried."""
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
