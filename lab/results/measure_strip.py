"""The strip above a chart over time, with a named row for each measure or sort of event."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation, blended_transform_factory

from worlds import colors

MOST_ROWS = 10
_ROW_INCHES = 0.21
_LONGEST_NAME = 36  # characters


class Row(NamedTuple):
    """A name, with a bar for each span of steps. A span with no length is drawn as a mark."""

    name: str
    color: str
    spans: Sequence[tuple[int, int]]  # the first step and the last


def draw_all(figure: Figure, strips: Mapping[Axes, Sequence[Row]]) -> None:
    """Draw a strip above each panel. The figure grows, so that the plots keep their size."""
    count = min(max(map(len, strips.values())), MOST_ROWS + 1)  # the last may say what is left out
    if not count:
        return
    down = len({axes.get_position().y0 for axes in strips})
    figure.set_figheight(figure.get_figheight() + down * count * _ROW_INCHES)
    for axes, rows in strips.items():
        # Across, the strip follows its plot. Upwards, it is measured in inches from the plot's top.
        top = ScaledTranslation(0, 1, axes.transAxes)  # type: ignore[arg-type]
        where = blended_transform_factory(axes.transAxes, figure.dpi_scale_trans + top)
        strip = axes.inset_axes((0, 0.1, 1, count * _ROW_INCHES), transform=where, sharex=axes)
        _draw_rows(strip, rows, count)
        strip.set_title(axes.get_title("left"))
        axes.set_title("")


def _most_useful(rows: Sequence[Row]) -> list[Row]:
    """Choose MOST_ROWS rows, in their order. Prefer rows with bars, and a variety of colors."""
    seen: Counter[str] = Counter()
    ranks = []
    for place, row in enumerate(rows):
        seen[row.color] += 1
        ranks.append((not row.spans, seen[row.color], place))
    return [rows[place] for place in sorted(rank[-1] for rank in sorted(ranks)[:MOST_ROWS])]


def _draw_rows(strip: Axes, rows: Sequence[Row], count: int) -> None:
    shown = rows
    if len(rows) > count:
        shown = _most_useful(rows)
        _write(strip, MOST_ROWS, f"{len(rows) - MOST_ROWS} more are left out")
    for place, row in enumerate(shown):
        strip.axhspan(place - 0.32, place + 0.32, color=colors.RULE, alpha=0.35, linewidth=0)
        bars = [(first, last - first) for first, last in row.spans]
        strip.broken_barh(bars, (place - 0.32, 0.64), color=row.color, linewidth=1.2, clip_on=False)
        if not row.spans:
            _write(strip, place, "on any one day, it is off in most trials")
    strip.set_yticks(range(len(shown)), [_shortened(row.name) for row in shown], fontsize=9)
    strip.set_ylim(count - 0.5, -0.5)
    strip.margins(x=0)
    strip.tick_params(length=0, labelbottom=False, labelcolor=colors.INK)
    strip.grid(visible=False)
    strip.spines[:].set_visible(False)


def _write(strip: Axes, place: int, text: str) -> None:
    where = strip.get_yaxis_transform()
    strip.text(0.005, place, text, transform=where, va="center", size=9, color=colors.FAINT_INK)


def _shortened(name: str) -> str:
    """A long name without its middle, since names often differ only at the end."""
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half - 1]}\u2026{name[-half:]}"
