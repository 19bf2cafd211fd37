"""Charts over time: the median of the trials at each step, in a band that holds nine in ten."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from lab.results import plot_helpers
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
        if not any(np.isnan(arm.bands[name]).any() for arm in arms for name in chart.series):
            yield _time_chart(findings, arms, place)


def _time_chart(findings: Sequence[Findings], arms: Sequence[_ArmCurves], place: int) -> ChartImage:
    """The study's chart number `place`. The arms share a panel if each has only one line."""
    chart = findings[0].study.charts[place]
    world = findings[0].arm.recipe.world_class()
    in_one_panel = len(chart.series) == 1 and not chart.limits
    has_lanes = in_one_panel and len(arms) > 1
    figure, panels = plot_helpers.new_figure(1 if in_one_panel else len(arms), share=True)
    for index, arm in enumerate(arms):
        axes = panels[0 if in_one_panel else index]
        own_chart = arm.findings.study.charts[place]
        single_trials = {}
        if own_chart.reference and findings[0].study.shows_trials:
            single_trials = arm.findings.extremes(arm.steps, SAMPLES)
        for name, label in own_chart.series.items():
            color = colors.for_lines(palette.color_of(world, name))
            if in_one_panel and len(findings) > 1:
                color = LINE_COLORS[findings.index(arm.findings)]
                label = arm.findings.arm.label
            _draw_column(axes, arm, own_chart, name, color, label)
            if single_trials:
                _draw_single_trials(axes, arm.steps, single_trials[name], color)
        if has_lanes:
            _draw_lane(axes, arm, own_chart, index, color)
        else:
            _draw_events(axes, own_chart, arm.steps[-1])
            _draw_shading(axes, arm, own_chart)
        title = "" if in_one_panel else arm.findings.arm.label
        axes.set(xlabel=world.unit, ylabel=chart.y_label, title=title)
        axes.margins(x=0)
    panels[0].set_ylim(bottom=0)
    caption = _caption(findings, [arm.findings.study.charts[place] for arm in arms], has_lanes)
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


def _draw_lane(axes: Axes, arm: _ArmCurves, chart: Chart, lane: int, color: str) -> None:
    """In a shared panel, mark an arm's events in its color, and its measures as a bar on top."""
    for step in chart.events:
        if step <= arm.steps[-1]:
            axes.axvline(step, color=color, linewidth=0.8, alpha=0.5)
    place = axes.get_xaxis_transform()
    low = 1.02 + 0.025 * lane
    for name in chart.shaded:
        during: Any = arm.bands[name][1] > 0
        axes.fill_between(
            arm.steps, low, low + 0.016, during, color=color, lw=0, transform=place, clip_on=False
        )


def _draw_events(axes: Axes, chart: Chart, last_step: int) -> None:
    """Draw an upright line at each event. If there are several sorts, name the first of each."""
    for step, name in chart.events.items():
        if step <= last_step:
            color = chart.event_colors.get(name, colors.GREEN)
            axes.axvline(step, color=color, linewidth=0.8, alpha=0.5)
    if not chart.event_colors:
        return
    place = axes.get_xaxis_transform()
    first_steps = {name: step for step, name in sorted(chart.events.items(), reverse=True)}
    for line, (name, step) in enumerate(first_steps.items()):
        if step <= last_step:
            color = chart.event_colors.get(name, colors.GREEN)
            axes.text(step, 0.98 - 0.08 * line, f" {name}", transform=place, va="top", color=color)


def _draw_shading(axes: Axes, arm: _ArmCurves, chart: Chart) -> None:
    """Shade and name the steps at which each measure was in force in most trials."""
    place = axes.get_xaxis_transform()
    for line, (name, label) in enumerate(chart.shaded.items()):
        during: Any = arm.bands[name][1] > 0
        if during.any():
            axes.fill_between(
                arm.steps, 0, 1, during, color=colors.BLUE, alpha=0.07, lw=0, transform=place
            )
            x, y = arm.steps[during][0], 0.97 - 0.06 * line
            axes.text(x, y, f" {label}", transform=place, va="top", color=colors.BLUE)


def _caption(findings: Sequence[Findings], charts: Sequence[Chart], has_lanes: bool) -> str:
    study = findings[0].study
    caption = f"Each line is the middle of the trials, and {plot_helpers.band_caption(study)}. "
    if study.shows_trials and any(each.reference for each in charts):
        most = max(len(each.numbers) for each in findings)
        among = "all" if most <= CURVES_KEPT else f"the first {CURVES_KEPT}"
        caption += f"Dotted lines are the lowest and highest of {among}. "
        caption += "Thin lines are single trials. "
    caption += next(filter(None, (each.dashes for each in charts)), "")
    if events := sorted({name for each in charts for name in each.events.values()}):
        caption += f" Upright lines mark: {', '.join(events)}."
    if any(each.shaded for each in charts):
        marks = "Bars above the chart" if has_lanes else "Shaded areas"
        caption += f" {marks} show when a measure was in force in most trials."
    return caption
