"""The list of charts in a report, and the two simple ones: a histogram and a world's own curves."""

import math
from collections.abc import Iterator, Sequence

import matplotlib
import numpy as np
from matplotlib.ticker import MaxNLocator

from lab.results import plot_helpers
from lab.results.findings import Findings
from lab.results.plot_helpers import LINE_COLORS, STYLE, ChartImage
from lab.results.sweep_plot import sweep_charts
from lab.results.time_plots import time_charts
from worlds import colors
from worlds.study import Curves


def standard_charts(findings: Sequence[Findings], shown: Sequence[Findings]) -> list[ChartImage]:
    """Draw the charts that every world has. The sweep chart has all arms; the rest, `shown`."""
    with matplotlib.rc_context(STYLE):
        return [*sweep_charts(findings), *time_charts(shown), *_histogram(shown)]


def curves_chart(name: str, curves: Curves, unit: str) -> ChartImage:
    """Draw a chart of curves that a world has calculated itself."""
    with matplotlib.rc_context(STYLE):
        figure, (axes,) = plot_helpers.new_figure(1)
        for place, (label, values) in enumerate(curves.lines.items()):
            dashes = ["-", "--", ":"][place // len(LINE_COLORS) % 3]
            axes.plot(values, dashes, color=LINE_COLORS[place % len(LINE_COLORS)], label=label)
        axes.set(xlabel=unit, ylabel=curves.y_label, ylim=(0, None))
        return plot_helpers.to_image(figure, name, curves.title, "")


def _histogram(findings: Sequence[Findings]) -> Iterator[ChartImage]:
    """Yield a histogram of the first outcome over the trials, with a panel for each arm."""
    name, label = next(iter(findings[0].study.outcomes.items()))
    groups = [each.values[name][each.kept & ~np.isnan(each.values[name])] for each in findings]
    everything = np.concatenate(groups)
    if not len(everything):
        return
    low, high = everything.min(), everything.max()
    width = max(math.ceil((high - low + 1) / 40), 1)  # whole, so that no bar catches extra values
    edges = np.arange(low - 0.5, high + width, width).tolist()
    figure, panels = plot_helpers.new_figure(len(findings), share=True)
    for each, values, axes, color in zip(findings, groups, panels, LINE_COLORS):
        axes.hist(values, edges, color=color, edgecolor=colors.PAPER, linewidth=0.5)
        axes.set(xlabel=label, ylabel="trials", title=each.arm.short_label)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.xaxis.set_major_formatter(plot_helpers.tick_format())
    title = f"How the trials differed: {label}"
    yield plot_helpers.to_image(
        figure, "spread", title, "Each bar counts the trials that ended there."
    )
