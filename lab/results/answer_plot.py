"""The first chart of a report, which shows the difference that the headline is about."""

import math
import textwrap
from collections.abc import Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes

from lab.results import plot_helpers
from lab.results.findings import Findings
from lab.results.headlines import Headline
from lab.results.plot_helpers import LINE_COLORS, STYLE, ChartImage
from lab.results.quantities import CHANCE
from support.terminal.text_table import figure as in_figures
from support.terminal.text_table import percent
from worlds import colors

_MOST_BARS = 24


def answer_chart(answer: Headline) -> ChartImage | None:
    """The chart of the headline's quantity in each arm, or None if there is only one arm."""
    arms = [each for each, found in answer.values.items() if not math.isnan(found.value)]
    if len(arms) < 2:
        return None
    with matplotlib.rc_context(STYLE):
        return _stacked_bars(arms, answer) or _lines_or_bars(arms, answer)


def _lines_or_bars(arms: Sequence[Findings], answer: Headline) -> ChartImage:
    figure, (axes,) = plot_helpers.new_figure(1)
    if plot_helpers.sweeps_numbers(arms):
        _draw_lines(axes, arms, answer)
        caption = "The shaded band shows how far luck could move each figure."
    else:
        bars = _bars_in_order(arms, answer)
        figure.set_figheight(1.3 + 0.36 * len(bars))
        _draw_bars(axes, bars, answer)
        caption = "The thin lines show how far luck could move each figure."
        if len(bars) < len(arms):
            caption += f" The chart shows {len(bars)} of the {len(arms)} sets of settings."
    if arms[0].study.until_hits:  # a question's chance means little without its conditions
        axes.set_title(arms[0].study.wording.explanation, color=colors.FAINT_INK)
    title = answer.label[0].upper() + answer.label[1:]
    if answer.quantity != CHANCE:
        title += ", on average"
    return plot_helpers.to_image(figure, "answer", title, caption)


def _bars_in_order(arms: Sequence[Findings], answer: Headline) -> Sequence[Findings]:
    """Return the arms that get a bar, in the headline's order if it ranks them all."""
    found = answer.contrast
    if found and len(found.others) > 1 and len(arms) == len(found.others) + 1:
        arms = [found.reference, *found.others]
    return arms[:_MOST_BARS]


def _draw_lines(axes: Axes, arms: Sequence[Findings], answer: Headline) -> None:
    lines: dict[str, list[Findings]] = {}
    for each in arms:
        lines.setdefault(", ".join(plot_helpers.other_differences(each)), []).append(each)
    for (label, line), color in zip(plot_helpers.selection(list(lines.items())), LINE_COLORS):
        x, line = plot_helpers.along_the_axis(line)
        middle, low, high = np.array([answer.values[each] for each in line]).T
        axes.fill_between(x, low, high, color=color, alpha=0.16, linewidth=0)
        axes.plot(x, middle, "o-", color=color, label=label)
    axes.set_xlabel(arms[0].arm.point[0].name)
    axes.set_ylim(bottom=0 if axes.dataLim.y0 >= 0 else None)
    axes.yaxis.set_major_formatter(plot_helpers.tick_format(answer.quantity == CHANCE))


def _draw_bars(axes: Axes, arms: Sequence[Findings], answer: Headline) -> None:
    middle, low, high = np.array([answer.values[each] for each in arms]).T
    show = percent if answer.quantity == CHANCE else in_figures
    places = range(len(arms))
    baseline = answer.contrast and answer.contrast.series.baseline
    fills = [colors.FAINT_INK if each is baseline else colors.BLUE for each in arms]
    axes.barh(places, middle, 0.6, color=[colors.faint(fill, 0.55) for fill in fills])
    axes.hlines(places, low, high, color=colors.INK, linewidth=1.2)
    labels = [f"{each.arm.short_label}:  {show(answer.values[each].value)}" for each in arms]
    axes.set_yticks(places, labels)
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)
    axes.xaxis.set_major_formatter(plot_helpers.tick_format(answer.quantity == CHANCE))


def _stacked_bars(arms: Sequence[Findings], answer: Headline) -> ChartImage | None:
    """A bar for each arm, cut into the parts of its first outcome. None if that has no parts."""
    study = arms[0].study
    if arms[0].arm.point or not study.parts or answer.quantity != next(iter(study.outcomes)):
        return None
    parts = np.array([each.parts() for each in arms])
    if np.isnan(parts).any():
        return None
    figure, (axes,) = plot_helpers.new_figure(1)
    figure.set_figheight(1.6 + 0.75 * len(arms))
    places = range(len(arms))
    starts = parts.cumsum(axis=1) - parts
    for (name, color), widths, left in zip(study.parts.values(), parts.T, starts.T):
        axes.barh(places, widths, 0.6, left, color=color, edgecolor=colors.PAPER, label=name)

    totals = parts.sum(axis=1)
    second_outcome, label = list(study.outcomes.items())[1]
    for place, each, total in zip(places, arms, totals):
        mean = each.counted_values(second_outcome).mean()
        axes.text(total, place, f"  {in_figures(total)}\n  {in_figures(mean)} {label}", va="center")
    names = [each.arm.label for each in arms]
    if arms[0].arm.words:  # the first arm is the plan, so say what the plan is
        names[0] += f": {arms[0].arm.words}"
    axes.set_yticks(places, [textwrap.fill(name, 42, max_lines=5) for name in names])
    axes.set_xlim(0, 1.22 * max(totals, key=abs) or 1)
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)
    axes.xaxis.set_major_formatter(plot_helpers.tick_format())
    title = f"Where the {answer.label} comes from: a shorter bar is better"
    return plot_helpers.to_image(
        figure, "answer", title, "Each figure is an average of the trials."
    )
