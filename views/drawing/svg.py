"""A picture as SVG, which any browser opens. It is used when Pillow is not installed."""

from collections.abc import Iterator
from html import escape
from itertools import groupby

from views.drawing.shapes import Area, Shape, Text
from views.drawing.snapshot import Cells, Snapshot
from worlds import colors

_ANCHORS = {"w": "start", "center": "middle", "e": "end"}


def text_of(snapshot: Snapshot) -> str:
    """The text of an SVG file that shows this snapshot."""
    size = f'width="{snapshot.width}" height="{snapshot.height}"'
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif">']
    parts.append(f'<rect {size} fill="{colors.PAPER}"/>')
    parts += [part for table in snapshot.tables for part in _cells(table)]
    parts += [part for shape in snapshot.shapes for part in _shape(shape)]
    return "\n".join([*parts, "</svg>", ""])


def _cells(table: Cells) -> Iterator[str]:
    """A rectangle for each stretch of one color."""
    box = table.box
    nrows, ncols = table.raster.nrows, table.raster.ncols
    transform = f"translate({box.left} {box.top}) scale({box.width / ncols} {box.height / nrows})"
    yield f'<g transform="{transform}" shape-rendering="crispEdges">'
    for row in range(nrows):
        col = 0
        for code, run in groupby(table.codes[row * ncols : (row + 1) * ncols]):
            width = len(list(run))
            color = table.palette[code]
            yield f'<rect x="{col}" y="{row}" width="{width}" height="1" fill="{color}"/>'
            col += width
    for place in table.dots:
        (row, col), ink = divmod(place, ncols), colors.ink_on(table.palette[table.codes[place]])
        yield f'<rect x="{col}.3" y="{row}.3" width="0.4" height="0.4" fill="{ink}"/>'
    yield "</g>"


def _shape(shape: Shape) -> Iterator[str]:
    if isinstance(shape, Text):
        look = f'font-size="{shape.size}" fill="{shape.color}" dominant-baseline="central"'
        look += f' text-anchor="{_ANCHORS[shape.anchor]}"'
        if shape.bold:
            look += ' font-weight="bold"'
        lines = shape.text.split("\n")
        for place, line in enumerate(lines):
            y = shape.y + (place - (len(lines) - 1) / 2) * shape.size * 1.2
            yield f'<text x="{shape.x:.1f}" y="{y:.1f}" {look}>{escape(line)}</text>'
    elif points := " ".join(f"{value:.1f}" for value in shape.points):
        if isinstance(shape, Area):
            look = f'fill="{shape.fill or "none"}" stroke="{shape.outline or "none"}"'
            yield f'<polygon points="{points}" {look}/>'
        else:
            look = f'fill="none" stroke="{shape.color}" stroke-width="{shape.width}"'
            if shape.dashed:
                look += ' stroke-dasharray="4 3"'
            yield f'<polyline points="{points}" {look}/>'
