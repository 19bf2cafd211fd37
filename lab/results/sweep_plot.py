"""The chart of a sweep: each outcome against the values of the first swept key."""

import itertools
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from lab.results import estimates, plot_helpers
from lab.results.findings import Findings
from lab.results.plot_helpers import LINE_COLORS, ChartImage
from lab.results.quantities import CHANCE, quantity_label

_MOST_QUANTITIES = 6
_Lines = Mapping[str, Sequence[Findings]]  # the arms on each line of a panel, by the line's label


def sweep_charts(findings: Sequence[Findings]) -> Iterator[ChartImage]:
    """Yield the chart of the sweep, or nothing if there is no sweep."""
    if not findings[0].arm.point:
        return
    study = findings[0].study
    key = findings[0].arm.point[0].name
    groups = _group(findings)
    names = [CHANCE, *study.outcomes] if study.wording.event else list(study.outcomes)
    # A question has one answer. And several groups need all the panels for one quantity.
    names = names[:1] if len(groups) > 1 or study.until_hits else names[:_MOST_QUANTITIES]
    wanted = list(itertools.product(plot_helpers.selection(list(groups)), names))

    has_numbers = plot_helpers.sweeps_numbers(findings)
    figure, panels = plot_helpers.new_figure(len(wanted), share=len(groups) > 1)
    for (group, name), axes in zip(wanted, panels):
        if has_numbers:
            _draw_lines(axes, groups[group], name)
            axes.set_xlabel(key)
        else:
            _draw_dots(axes, groups[group], name)
        label = quantity_label(study, name)
        axes.set_title(group or label[0].upper() + label[1:])
        value_axis = axes.yaxis if has_numbers else axes.xaxis
        value_axis.set_major_formatter(plot_helpers.tick_format(name == CHANCE))
        if group:
            value_axis.set_label_text(label)
    _start_at_zero(panels, has_numbers)

    caption = ""
    if CHANCE in names:
        caption += "The band of the chance is its 95% interval. "
    if names != [CHANCE]:
        band = plot_helpers.band_caption(study, (int(each.counted.sum()) for each in findings))
        caption += f"Each point is the average, and {band}."
    yield plot_helpers.to_image(figure, "sweep", f"Each result, for each value of {key}", caption)


def _group(findings: Sequence[Findings]) -> Mapping[str, _Lines]:
    """Group arms into lines by the second thing that differs, and into panels by the rest."""
    groups: dict[str, dict[str, list[Findings]]] = {}
    for each in findings:
        line, *rest = plot_helpers.other_differences(each) or [""]
        groups.setdefault(", ".join(rest), {}).setdefault(line, []).append(each)
    return groups


def _value_low_high(arms: Sequence[Findings], name: str) -> np.ndarray:
    if name == CHANCE:
        return np.array([each.chance for each in arms]).T
    return np.array([estimates.mean_and_spread(each.counted_values(name)) for each in arms]).T


def _draw_lines(axes: Axes, lines: _Lines, name: str) -> None:
    for label, color in zip(plot_helpers.selection(list(lines)), LINE_COLORS):
        x, arms = plot_helpers.along_the_axis(lines[label])
        value, low, high = _value_low_high(arms, name)
        axes.fill_between(x, low, high, color=color, alpha=0.14, linewidth=0)
        axes.plot(x, value, "o-", color=color, markersize=4, label=label)


def _draw_dots(axes: Axes, lines: _Lines, name: str) -> None:
    """Draw a row for each swept name. Names have no order, so no line joins them."""
    labels = plot_helpers.selection(list(lines))
    for place, (label, color) in enumerate(zip(labels, LINE_COLORS)):
        rows, arms = plot_helpers.along_the_axis(lines[label])
        value, low, high = _value_low_high(arms, name)
        y = np.arange(len(rows)) + (place - (len(labels) - 1) / 2) * 0.6 / len(labels)
        axes.hlines(y, low, high, color=color, alpha=0.3, linewidth=6)
        axes.plot(value, y, "o", color=color, markersize=5, label=label)
        axes.set_yticks(range(len(rows)), rows)
        axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.xaxis.set_major_locator(MaxNLocator(3))


def _start_at_zero(panels: Sequence[Axes], has_numbers: bool) -> None:
    """Start the value axis at 0 in each panel that has no negative value."""
    # All limits are read first, since panels that share an axis change together.
    limits = [(axes.get_xlim()[1], axes.get_ylim()[1]) for axes in panels]
    for axes, (right, top) in zip(panels, limits):
        if has_numbers and axes.dataLim.y0 >= 0:
            axes.set_ylim(0, top * 1.04)
        elif not has_numbers and axes.dataLim.x0 >= 0:
            axes.set_xlim(0, right)
