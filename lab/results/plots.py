"""Findings as charts, drawn with Matplotlib."""

import io
import itertools
import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from lab.results import estimates
from lab.results.findings import Findings
from lab.results.headlines import CHANCE as CHANCE
from lab.results.headlines import Headline
from lab.trials.runner import CURVES_KEPT
from support.configuration import forms
from support.terminal.text_table import figure as in_figures
from support.terminal.text_table import percent
from views.drawing import palette
from worlds import colors
from worlds.display import Chart
from worlds.study import Curves, Study

T = TypeVar("T")
SAMPLES = 5  # single trials in a chart
MOST_ARMS = 8  # in one chart; of more, an even selection is drawn
LINES = [colors.BLUE, colors.SICK, colors.GREEN, colors.PINK, "#E69F00", colors.IMMUNE]
LINES += ["#6A3D9A", colors.DEAD]
STYLE: Any = {
    "font.size": 10,
    "text.parse_math": False,  # a $ in someone's name is just a $
    "text.color": colors.INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": colors.FAINT_INK,
    "axes.labelcolor": colors.FAINT_INK,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "grid.color": colors.RULE,
    "xtick.color": colors.FAINT_INK,
    "ytick.color": colors.FAINT_INK,
    "legend.frameon": False,
    "figure.constrained_layout.h_pad": 0.1,
}


@dataclass(frozen=True)
class ChartImage:
    name: str  # of its file, without .png
    title: str
    caption: str
    png: bytes


def selection(items: Sequence[T]) -> list[T]:
    """At most MOST_ARMS of them, evenly spread."""
    places = np.linspace(0, len(items) - 1, min(len(items), MOST_ARMS)).round()
    return [items[int(place)] for place in places]


def pictures(findings: Sequence[Findings], shown: Sequence[Findings]) -> list[ChartImage]:
    """The charts that every world has. Those over time are for the arms `shown`."""
    with matplotlib.rc_context(STYLE):
        return [*_against_sweep(findings), *_over_time(shown), *_spread(shown)]


def of_the_answer(answer: Headline) -> ChartImage | None:
    """The one chart that shows a difference. A single arm has none."""
    arms = [each for each, found in answer.values.items() if not math.isnan(found.value)]
    if len(arms) < 2:
        return None
    if not arms[0].arm.point and (in_parts := _in_parts(arms, answer)):
        return in_parts
    lines: dict[str, list[Findings]] = {}
    for each in arms:
        others = [f"{override.key} {override.text}" for override in each.arm.point[1:]]
        lines.setdefault(", ".join(filter(None, [each.arm.scenario, *others])), []).append(each)
    has_axis = bool(arms[0].arm.point) and not isinstance(_along_the_axis(arms)[0][0], str)
    with matplotlib.rc_context(STYLE):
        figure, (axes,) = _panels(1)
        if has_axis:
            for (label, line), color in zip(selection(list(lines.items())), LINES):
                x, line = _along_the_axis(line)
                middle, low, high = np.array([answer.values[each] for each in line]).T
                axes.fill_between(x, low, high, color=color, alpha=0.16, linewidth=0)
                axes.plot(x, middle, "o-", color=color, label=label)
            axes.set_xlabel(arms[0].arm.point[0].name)
            axes.set_ylim(bottom=0 if axes.dataLim.y0 >= 0 else None)
        else:
            _bars(figure, axes, {each.arm.label: answer.values[each] for each in arms[:24]}, answer)
        values = axes.yaxis if has_axis else axes.xaxis
        values.set_major_formatter(
            PercentFormatter(1) if answer.quantity == CHANCE else FuncFormatter(_tick)
        )
        title = (
            answer.label[0].upper()
            + answer.label[1:]
            + ", on average" * (answer.quantity != CHANCE)
        )
        if arms[0].study.until_hits:  # a question's chance means little without its conditions
            axes.set_title(arms[0].study.explanation, color=colors.FAINT_INK)
        marks = "The shaded band shows" if has_axis else "The thin lines show"
        return _finish(figure, "answer", title, f"{marks} how far luck could move each figure.")


def _in_parts(arms: Sequence[Findings], answer: Headline) -> ChartImage | None:
    """A bar for each arm, cut into the parts that its leading measure adds up."""
    study = arms[0].study
    if not study.parts or answer.quantity != next(iter(study.outcomes)):
        return None
    parts, places = np.array([each.parts() for each in arms]), range(len(arms))
    if np.isnan(parts).any():
        return None
    with matplotlib.rc_context(STYLE):
        figure, (axes,) = _panels(1)
        figure.set_figheight(1.6 + 0.75 * len(arms))
        starts = parts.cumsum(axis=1) - parts
        for (name, color), widths, left in zip(study.parts.values(), parts.T, starts.T):
            axes.barh(places, widths, 0.6, left, color=color, edgecolor=colors.PAPER, label=name)
        other, words = list(study.outcomes.items())[1]
        for place, each, total in zip(places, arms, parts.sum(axis=1)):
            text = (
                f"  {in_figures(total)}\n  {in_figures(each.counted_values(other).mean())} {words}"
            )
            axes.text(total, place, text, va="center")
        names = [": ".join(filter(None, [each.arm.label, each.arm.words])) for each in arms[:1]]
        names += [each.arm.label for each in arms[1:]]
        axes.set_yticks(places, [textwrap.fill(name, 42, max_lines=5) for name in names])
        axes.set_xlim(0, 1.22 * max(parts.sum(axis=1), key=abs) or 1)
        axes.invert_yaxis()
        axes.grid(axis="y", visible=False)
        axes.xaxis.set_major_formatter(FuncFormatter(_tick))
        title = f"Where the {answer.label} comes from: a shorter bar is better"
        return _finish(figure, "answer", title, "Each figure is an average of the trials.")


def _bars(
    figure: Figure, axes: Axes, found: dict[str, estimates.Estimate], answer: Headline
) -> None:
    figure.set_figheight(1.3 + 0.42 * len(found))
    middle, low, high = np.array(list(found.values())).T
    show = percent if answer.quantity == CHANCE else in_figures
    axes.barh(range(len(found)), middle, 0.6, color=colors.faint(colors.BLUE, 0.55))
    axes.hlines(range(len(found)), low, high, color=colors.INK, linewidth=1.2)
    axes.set_yticks(
        range(len(found)), [f"{name}:  {show(each.value)}" for name, each in found.items()]
    )
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)


def plain_curves(name: str, curves: Curves, unit: str) -> ChartImage:
    """A chart that a world has worked out for itself."""
    with matplotlib.rc_context(STYLE):
        figure, (axes,) = _panels(1)
        for place, (label, values) in enumerate(curves.lines.items()):
            dashes = ["-", "--", ":"][place // len(LINES) % 3]
            axes.plot(values, dashes, color=LINES[place % len(LINES)], label=label)
        axes.set(xlabel=unit, ylabel=curves.y_label, ylim=(0, None))
        return _finish(figure, name, curves.title, "")


def _over_time(findings: Sequence[Findings]) -> Iterator[ChartImage]:
    study, world = findings[0].study, findings[0].arm.recipe.world_class()
    drawn = [(each, *each.bands()) for each in findings]
    drawn = [(each, steps, bands) for each, steps, bands in drawn if bands]
    for place, chart in enumerate(study.charts if drawn else []):
        if any(np.isnan(bands[name]).any() for _, _, bands in drawn for name in chart.series):
            continue  # some trial could not work this figure out
        together = len(chart.series) == 1 and not chart.limits
        figure, panels = _panels(1 if together else len(drawn), share=True)
        for index, (each, steps, bands) in enumerate(drawn):
            axes, own = panels[0 if together else index], each.study.charts[place]
            singles = each.extremes(steps, SAMPLES) if own.reference and study.shows_trials else {}
            for name, label in own.series.items():
                color = colors.for_lines(palette.color_of(world, name))
                if together and len(findings) > 1:
                    color, label = LINES[findings.index(each)], each.arm.label
                low, middle, high = bands[name]
                axes.fill_between(steps, low, high, color=color, alpha=0.16, linewidth=0)
                axes.plot(steps, middle, color=color, label=label)
                _guides(axes, own, name, color, int(steps[-1]))
                if singles:
                    least, most, *some = singles[name]
                    axes.plot(steps, np.transpose([least, most]), ":", color=color, linewidth=0.9)
                    axes.plot(steps, np.transpose(some), color=color, linewidth=0.5, alpha=0.45)
            lane = index if together and len(drawn) > 1 else None
            _shade(axes, own, steps, bands, lane, color)
            axes.set(xlabel=world.unit, ylabel=chart.y_label, title=each.arm.label * (not together))
            axes.margins(x=0)
        panels[0].set_ylim(bottom=0)
        charts = [each.study.charts[place] for each, _, _ in drawn]
        caption = f"Each line is the middle of the trials, and {_bands(study)}. "
        if study.shows_trials and any(each.reference for each in charts):
            most = max(len(each.numbers) for each in findings)
            among = "all" if most <= CURVES_KEPT else f"the first {CURVES_KEPT}"
            caption += f"Dotted lines are the lowest and highest of {among}. "
            caption += "Thin lines are single trials. "
        caption += next(filter(None, (each.dashes for each in charts)), "")
        if events := sorted({name for each in charts for name in each.events.values()}):
            caption += f" Upright lines mark: {', '.join(events)}."
        if any(each.shaded for each in charts):
            marks = "Bars above the chart" if together and len(drawn) > 1 else "Shaded areas"
            caption += f" {marks} show when a measure was in force in most trials."
        yield _finish(figure, "curves" + f"-{place + 1}" * (place > 0), chart.title, caption)


def _shade(
    axes: Axes, chart: Chart, steps: np.ndarray, bands: Any, lane: int | None, color: str
) -> None:
    """Mark the steps of each measure: as a bar in this `lane` at the top, or else as a shade."""
    place = axes.get_xaxis_transform()
    for step in (step for step in chart.events if step <= steps[-1]):
        own = chart.event_colors.get(chart.events[step], colors.GREEN)
        axes.axvline(step, color=own if lane is None else color, linewidth=0.8, alpha=0.5)
    if chart.event_colors and lane is None:  # there are several sorts, so name the first of each
        firsts = {name: step for step, name in sorted(chart.events.items(), reverse=True)}
        for line, (name, step) in enumerate(firsts.items()):
            if step <= steps[-1]:
                own = chart.event_colors.get(name, colors.GREEN)
                axes.text(
                    step, 0.98 - 0.08 * line, f" {name}", transform=place, va="top", color=own
                )
    for name, label in chart.shaded.items():
        during: Any = bands[name][1] > 0
        if lane is not None:
            low = 1.02 + 0.025 * lane
            axes.fill_between(
                steps, low, low + 0.016, during, color=color, lw=0, transform=place, clip_on=False
            )
        elif during.any():
            axes.fill_between(
                steps, 0, 1, during, color=colors.BLUE, alpha=0.07, lw=0, transform=place
            )
            height = 0.97 - 0.06 * list(chart.shaded).index(name)
            axes.text(
                steps[during][0], height, f" {label}", transform=place, va="top", color=colors.BLUE
            )


def _guides(axes: Axes, chart: Chart, name: str, color: str, last_step: int) -> None:
    if name in chart.limits:
        axes.axhline(chart.limits[name], color=color, linestyle="--", linewidth=1)
    if name in chart.reference:
        axes.plot(chart.reference[name][: last_step + 1], "--", color=color, linewidth=1)


def _spread(findings: Sequence[Findings]) -> Iterator[ChartImage]:
    name, label = next(iter(findings[0].study.outcomes.items()))
    groups = [each.values[name][each.kept & ~np.isnan(each.values[name])] for each in findings]
    everything = np.concatenate(groups)
    if not len(everything):
        return
    low, high = everything.min(), everything.max()
    width = max(math.ceil((high - low + 1) / 40), 1)  # whole, so that no bar catches extra values
    edges = np.arange(low - 0.5, high + width, width).tolist()
    figure, panels = _panels(len(findings), share=True)
    for each, values, axes, color in zip(findings, groups, panels, LINES):
        axes.hist(values, edges, color=color, edgecolor=colors.PAPER, linewidth=0.5)
        axes.set(xlabel=label, ylabel="trials", title=each.arm.label)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.xaxis.set_major_formatter(FuncFormatter(_tick))
    yield _finish(
        figure,
        "spread",
        f"How the trials differed: {label}",
        "Each bar counts the trials that ended there.",
    )


def _against_sweep(findings: Sequence[Findings]) -> Iterator[ChartImage]:
    """The first swept key runs along the axis, and the next thing that differs has the colors."""
    if not findings[0].arm.point:
        return
    study, key = findings[0].study, findings[0].arm.point[0].name
    facets: dict[str, dict[str, list[Findings]]] = {}
    for each in findings:
        others = [f"{override.key} {override.text}" for override in each.arm.point[1:]]
        line, *rest = [each.arm.scenario] * bool(each.arm.scenario) + others or [""]
        facets.setdefault(", ".join(rest), {}).setdefault(line, []).append(each)
    quantities = {CHANCE: f"chance that {study.subject} {study.event}"} if study.event else {}
    quantities |= study.outcomes
    # A question's answer stands alone, as does the leading quantity if it needs several panels.
    names = list(quantities)[: 1 if len(facets) > 1 or study.until_hits else 6]
    wanted = list(itertools.product(selection(list(facets)), names))

    by_name = isinstance(_along_the_axis(list(findings))[0][0], str)  # such as none, Masks
    figure, panels = _panels(len(wanted), share=len(facets) > 1)
    for (facet, name), axes in zip(wanted, panels):
        lines = selection(list(facets[facet].items()))
        for place, ((line, arms), color) in enumerate(zip(lines, LINES)):
            x, arms = _along_the_axis(arms)
            found = [
                a.chance if name == CHANCE else estimates.spread(a.counted_values(name))
                for a in arms
            ]
            middle, low, high = np.array(found).T
            if by_name:  # names have no order, so no line joins them
                y = np.arange(len(x)) + (place - (len(lines) - 1) / 2) * 0.6 / len(lines)
                axes.hlines(y, low, high, color=color, alpha=0.3, linewidth=6)
                axes.plot(middle, y, "o", color=color, markersize=5, label=line)
                axes.set_yticks(range(len(x)), x)
                axes.set_ylim(len(x) - 0.5, -0.5)
            else:
                axes.fill_between(x, low, high, color=color, alpha=0.14, linewidth=0)
                axes.plot(x, middle, "o-", color=color, markersize=4, label=line)
        label, values = quantities[name], axes.xaxis if by_name else axes.yaxis
        axes.set_title(facet or label[0].upper() + label[1:])
        (axes.yaxis if by_name else axes.xaxis).set_label_text(key * (not by_name))
        values.set_label_text(label * bool(facet))
        values.set_major_formatter(PercentFormatter(1) if name == CHANCE else FuncFormatter(_tick))
        if by_name:
            values.set_major_locator(MaxNLocator(3))
    for axes, right, top in [(axes, axes.get_xlim()[1], axes.get_ylim()[1]) for axes in panels]:
        if by_name and axes.dataLim.x0 >= 0:
            axes.set_xlim(0, right)
        elif not by_name and axes.dataLim.y0 >= 0:
            axes.set_ylim(0, top * 1.04)
    caption = "The band of the chance is its 95% interval. " * (CHANCE in names)
    if names != [CHANCE]:
        caption += f"Each point is the middle of the trials, and {_bands(study)}."
    yield _finish(figure, "sweep", f"Each result, for each value of {key}", caption)


def _along_the_axis(arms: list[Findings]) -> tuple[list[Any], list[Findings]]:
    """In order of their swept values if all are numbers; otherwise evenly spaced, as given."""
    try:
        values = {each: forms.to_number(each.arm.point[0].text) for each in arms}
    except ValueError:
        return [each.arm.point[0].text for each in arms], arms
    return sorted(values.values()), sorted(arms, key=values.__getitem__)


def _bands(study: Study) -> str:
    among = f" in which {study.subject} {study.event}" * study.among_hits
    return f"its band holds nine in ten of the trials{among}"


def _panels(count: int, share: bool = False) -> tuple[Figure, list[Axes]]:
    across = 2 if count == 4 else min(count, 3)
    down = math.ceil(count / across)
    figure = Figure((10, 4.2 if down == 1 else 0.7 + 2.7 * down), layout="constrained")
    panels: list[Axes] = []
    for place in range(count):
        like = panels[0] if share and panels else None
        panels.append(figure.add_subplot(down, across, place + 1, sharex=like, sharey=like))
        panels[-1].yaxis.set_major_formatter(FuncFormatter(_tick))
    return figure, panels


def _tick(value: float, _: int) -> str:
    return f"{value / 1e6:g}M" if abs(value) >= 500_000 else f"{value:,g}"


def _finish(figure: Figure, name: str, title: str, caption: str) -> ChartImage:
    figure.suptitle(title, x=0.008, ha="left", fontsize=13, fontweight="bold")
    lines, labels = figure.axes[0].get_legend_handles_labels()
    if len(labels) > 1:
        across = max(min(110 // (max(map(len, labels)) + 8), len(labels)), 1)
        figure.legend(lines, labels, loc="outside lower center", ncols=across)
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # such as a letter that the font lacks
        figure.savefig(buffer, format="png", dpi=130, metadata={"Software": None})
    return ChartImage(name, title, caption.strip(), buffer.getvalue())
