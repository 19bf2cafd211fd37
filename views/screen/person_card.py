"""What clicking on someone shows: a card, their neighbors, and how the disease reached them."""

import textwrap

from views.drawing.layout import Layout
from views.drawing.shapes import LETTER_WIDTH, Area, Box, Line, Shape, Text, shortened, swatch
from worlds import colors
from worlds.display import Card, Cell

MOST_MARKED = 200
CHAIN = "#6A1B9A"


def card_shapes(card: Card, state: str, color: str, box: Box) -> list[Shape]:
    """The shapes of a person's card, which goes in the panel below the chart."""
    left, width = box.left + 10, box.width - 20
    shapes: list[Shape] = [
        Area(box.corners(), "#F6F8FA", colors.RULE),
        Text(left, box.top + 16, shortened(card.title, 14, width - 70), 14, bold=True),
        Text(box.right - 10, box.top + 16, "Esc closes", 11, colors.FAINT_INK, "e"),
        swatch(left, box.top + 37, color),
        Text(left + 20, box.top + 37, state, 13),
    ]
    lines = list(card.lines)
    key = []
    if card.neighbors:
        key.append(f"blue squares: {card.neighbors_are}")
    if len(card.chain) > 1:
        key.append("purple line: the chain")
    if key:
        lines.append("; ".join(key).capitalize())
    wrapped = [
        part for line in lines for part in textwrap.wrap(line, int(width / 11 / LETTER_WIDTH))
    ]
    for place, text in enumerate(wrapped[: int((box.height - 50) / 15)]):
        shapes.append(Text(left, box.top + 57 + 15 * place, text, 11))
    return shapes


def marks(card: Card | None, cell: Cell | None, layout: Layout) -> list[Shape]:
    """The marks for a selected cell. An empty one is marked too, so the keys can move on."""
    return mark_shapes(card or Card("", []), cell, layout) if cell else []


def mark_shapes(card: Card, cell: Cell, layout: Layout) -> list[Shape]:
    """The squares around a person and their neighbors, and the line of their infection chain."""

    def center(at: Cell) -> tuple[float, float]:
        x, y = layout.raster.center(*at)
        return layout.picture.left + x, layout.picture.top + y

    def square(at: Cell, color: str, reach: float) -> list[Shape]:
        x, y = center(at)
        corners = Box(x - reach, y - reach, x + reach, y + reach).corners()
        ring = (*corners, *corners[:4])
        return [Line(ring, colors.PAPER, 4), Line(ring, color, 2)]

    half = layout.raster.cell_size / 2
    inner = half - 5 if half > 12 else max(half, 3)
    shapes: list[Shape] = []
    if len(card.chain) > 1:
        # In large cells the line runs past the name, not through it.
        shift = half * 0.62 if half > 40 else 0
        points = [z - shift for at in card.chain for z in center(at)]
        x, y = points[-2:]
        diamond = (x - 7, y, x, y - 7, x + 7, y, x, y + 7)
        shapes += [Line(points, colors.PAPER, 5), Line(points, CHAIN, 3)]
        shapes.append(Area(diamond, CHAIN, colors.PAPER))
    for neighbor in card.neighbors[:MOST_MARKED]:
        shapes += square(neighbor, colors.BLUE, inner)
    return shapes + square(cell, colors.INK, inner if half > 12 else inner + 1)
