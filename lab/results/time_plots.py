"""Charts over time: the median of the trials at each step, in a band that holds most of them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from lab.results import measure_strip, plot_helpers
from lab.results.findings import Findings
from lab.results.plot_helpers import LINE_COLORS, ChartImage
from lab.trials.runner import CURVES_KEPT
from views.drawing import palette
from worlds import colors
from worlds.display import Chart

SAMPLES = 5  # single trials in a chart


class _ArmCurves(NamedTuple):
    findings: Findings
    steps: np.ndarray
    bands: dict[str, np.ndarray]  # for each column: its low, middle and high values at those steps


def time_charts(findings: Sequence[Findings]) -> Iterator[ChartImage]:
    """One image for each chart of the study, unless some trial lacks one of its columns."""
    arms = [_ArmCurves(each, *each.bands()) for each in findings]
    arms = [arm for arm in arms if arm.bands]
    if not arms:
        return
    for place, chart in enumerate(findings[0].study.charts):
        blanks = np.concatenate([np.isnan(a.bands[name][1]) for a in arms for name in chart.series])
        may_have_blanks = set(chart.series) <= set(findings[0].study.own_curves)
        if not (blanks.all() if may_have_blanks else blanks.any()):
            yield _time_chart(findings, arms, place)


def _time_chart(findings: Sequence[Findings], arms: Sequence[_ArmCurves], place: int) -> ChartImage:
    """Draw study.charts[place]. The arms share a panel if each has only one line."""
    chart = findings[0].study.charts[place]
    world = findings[0].arm.recipe.world_class()
    in_one_panel = len(chart.series) == 1 and not chart.limits
    is_shared = in_one_panel and len(findings) > 1
    figure, panels = plot_helpers.new_figure(1 if in_one_panel else len(arms), share=True)
    strips: dict[Axes, list[measure_strip.Row]] = {axes: [] for axes in panels}
    uses = Counter(name for arm in arms for name in _measures(arm, place))
    for index, arm in enumerate(arms):
        axes = panels[0 if in_one_panel else index]
        own_chart = arm.findings.study.charts[place]
        single_trials = {}
        if own_chart.reference and findings[0].study.shows_trials:
            single_trials = arm.findings.extremes(arm.steps, SAMPLES)
        for name, label in own_chart.series.items():
            color = colors.for_lines(palette.color_of(world, name))
            if is_shared:
                color = LINE_COLORS[findings.index(arm.findings)]
                label = arm.findings.arm.short_label
            _draw_column(axes, arm, own_chart, name, color, label)
            if single_trials:
                _draw_single_trials(axes, arm.steps, single_trials[name], color)
        for name, spans in _measures(arm, place).items():
            if is_shared and uses[name] > 1 and name != label:
                name += f" ({label})"
            strips[axes].append(measure_strip.Row(name, color if is_shared else colors.BLUE, spans))
        _draw_events(axes, own_chart, arm.steps[-1], color if is_shared else None)
        if not is_shared:
            strips[axes] += _event_rows(own_chart, arm.steps[-1])
        title = "" if in_one_panel else arm.findings.arm.short_label
        axes.set(xlabel=world.unit, ylabel=chart.y_label, title=title)
        axes.margins(x=0)
    if not any(
        (arm.bands[name][0] < 0).any() for arm in arms for name in arm.bands.keys() & chart.series
    ):
        panels[0].set_ylim(bottom=0)
    measure_strip.draw_all(figure, strips)
    caption = _caption(findings, [arm.findings.study.charts[place] for arm in arms])
    file_name = f"curves-{place + 1}" if place else "curves"
    return plot_helpers.to_image(figure, file_name, chart.title, caption)


def _draw_column(
    axes: Axes, arm: _ArmCurves, chart: Chart, name: str, color: str, label: str
) -> None:
    """Draw one column's line and band, and its dashed limit or reference curve."""
    low, middle, high = arm.bands[name]
    axes.fill_between(arm.steps, low, high, color=color, alpha=0.16, linewidth=0)
    axes.plot(arm.steps, middle, color=color, label=label)
    if name in chart.limits:
        axes.axhline(chart.limits[name], color=color, linestyle="--", linewidth=1)
    if name in chart.reference:
        axes.plot(chart.reference[name][: int(arm.steps[-1]) + 1], "--", color=color, linewidth=1)


def _draw_single_trials(axes: Axes, steps: np.ndarray, curves: np.ndarray, color: str) -> None:
    lowest, highest, *samples = curves
    axes.plot(steps, np.transpose([lowest, highest]), ":", color=color, linewidth=0.9)
    axes.plot(steps, np.transpose(samples), color=color, linewidth=0.5, alpha=0.45)


def _draw_events(axes: Axes, chart: Chart, last_step: int, color: str | None) -> None:
    """Draw an upright line at each event, in `color` or else in the event's own color."""
    for step, name in chart.events.items():
        if step <= last_step:
            own_color = chart.event_colors.get(name, colors.GREEN)
            axes.axvline(step, color=color or own_color, linewidth=0.8, alpha=0.5)


def _event_rows(chart: Chart, last_step: int) -> Iterator[measure_strip.Row]:
    """A row of the strip for each sort of event, which names its upright lines."""
    events = {step: name for step, name in sorted(chart.events.items()) if step <= last_step}
    for name in dict.fromkeys(events.values()):
        marks = [(step, step) for step in events if events[step] == name]
        yield measure_strip.Row(name, chart.event_colors.get(name, colors.GREEN), marks)


def _measures(arm: _ArmCurves, place: int) -> dict[str, list[tuple[int, int]]]:
    """For each measure's name, the spans of steps in which it was in force in most trials."""
    spans: dict[str, list[tuple[int, int]]] = {}
    for column, name in arm.findings.study.charts[place].shaded.items():
        is_on = arm.bands[column][1] > 0
        starts, ends = np.flatnonzero(np.diff([False, *is_on, False])).reshape(-1, 2).T
        # A step's figure is for the time since the step before it.
        firsts, lasts = arm.steps[np.maximum(starts - 1, 0)], arm.steps[ends - 1]
        spans.setdefault(name, []).extend(zip(firsts.tolist(), lasts.tolist()))
    return spans


def _caption(findings: Sequence[Findings], charts: Sequence[Chart]) -> str:
    study = findings[0].study
    band = plot_helpers.band_caption(study, (len(each.with_curves) for each in findings))
    caption = f"Each line is the middle of the trials at each moment, and {band}. "
    if study.shows_trials and any(each.reference for each in charts):
        most = max(len(each.numbers) for each in findings)
        among = "all" if most <= CURVES_KEPT else f"the first {CURVES_KEPT}"
        caption += f"Dotted lines are the lowest and highest of {among}. "
        caption += "Thin lines are single trials. "
    caption += next(filter(None, (each.dashes for each in charts)), "")
    if events := sorted({name for each in charts for name in each.events.values()}):
        caption += f" Upright lines mark the start of: {', '.join(events)}."
    if any(each.shaded for each in charts):
        caption += " Bars above the chart show when a measure was in force in most trials."
    return caption
