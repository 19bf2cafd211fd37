"""Helpers for all the charts of a report: their style, their panels, and conversion to PNG."""

import io
import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import Formatter, FuncFormatter, PercentFormatter

from lab.results import wording
from lab.results.findings import Findings
from support.configuration import forms
from worlds import colors
from worlds.study import Study

T = TypeVar("T")
MOST_ARMS = 8  # in one chart; if there are more, an evenly spread selection is drawn
LINE_COLORS = [
    colors.BLUE, colors.SICK, colors.GREEN, colors.PINK,
    "#E69F00", colors.IMMUNE, "#6A3D9A", colors.DEAD,
]  # fmt: skip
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
    """A finished chart, with the words that go with it in a report."""

    name: str  # of its file, without .png
    title: str
    caption: str
    png: bytes


def selection(items: Sequence[T]) -> list[T]:
    """At most MOST_ARMS of the items, evenly spread."""
    places = np.linspace(0, len(items) - 1, min(len(items), MOST_ARMS)).round()
    return [items[int(place)] for place in places]


def along_the_axis(arms: Sequence[Findings]) -> tuple[list[Any], list[Findings]]:
    """Each arm's value of the first swept key, and the arms. Numbers are sorted; names are not."""
    try:
        values = {each: forms.to_number(each.arm.point[0].text) for each in arms}
    except ValueError:
        return [each.arm.point[0].text for each in arms], list(arms)
    return sorted(values.values()), sorted(arms, key=values.__getitem__)


def sweeps_numbers(arms: Sequence[Findings]) -> bool:
    """Is there a sweep whose first key takes numbers, and not names such as Masks?"""
    if not arms[0].arm.point:
        return False
    values, _ = along_the_axis(arms)
    return not isinstance(values[0], str)


def other_differences(each: Findings) -> list[str]:
    """The labels that tell an arm from the others, apart from the first swept key."""
    labels = [f"{override.key} {override.text}" for override in each.arm.point[1:]]
    return [each.arm.scenario, *labels] if each.arm.scenario else labels


def band_caption(study: Study, counts: Iterable[int]) -> str:
    """Return the words of a caption that say which trials a chart's shaded band holds.

    `counts` has the number of trials in each arm.
    """
    text = f"its band holds {wording.trials_in_range(counts)}"
    if study.among_hits:
        text += f" in which {study.wording.subject} {study.wording.event}"
    return text


def new_figure(count: int, share: bool = False) -> tuple[Figure, list[Axes]]:
    """A figure with `count` panels. With `share`, they all have the same ranges."""
    across = 2 if count == 4 else min(count, 3)
    down = math.ceil(count / across)
    figure = Figure((10, 4.2 if down == 1 else 0.7 + 2.7 * down), layout="constrained")
    panels: list[Axes] = []
    for place in range(count):
        like = panels[0] if share and panels else None
        panels.append(figure.add_subplot(down, across, place + 1, sharex=like, sharey=like))
        panels[-1].yaxis.set_major_formatter(tick_format())
    return figure, panels


def tick_format(is_chance: bool = False) -> Formatter:
    """Writes the numbers on an axis: a chance as 25%, and others as 2,500 or 2.5M."""
    return PercentFormatter(1) if is_chance else FuncFormatter(_tick)


def _tick(value: float, _: int) -> str:
    return f"{value / 1e6:g}M" if abs(value) >= 500_000 else f"{value:,g}"


def to_image(figure: Figure, name: str, title: str, caption: str) -> ChartImage:
    """Add the title and the legend, and draw the figure as a PNG."""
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
