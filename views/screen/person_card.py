"""Draw a clicked person's card, their neighbors, and how the disease reached them."""

import textwrap

from views.drawing.layout import Layout
from views.drawing.marks import polygon
from views.drawing.shapes import (
    LETTER_WIDTH,
    Area,
    Box,
    Line,
    Shape,
    Text,
    shortened,
    swatch,
    text_width,
)
from worlds import colors
from worlds.display import Card, Cell

MOST_MARKED = 200
CHAIN = "#6A1B9A"
# Each size of text, with its row height. The first that fits is used.
_TEXT_SIZES = [(13, 18), (12, 16), (11, 15), (11, 13), (10, 12), (9, 11)]
_ABOVE_ROWS = 46  # for the title and the state


def height_wanted(card: Card, width: float) -> float:
    """Return the height that a card of this width needs to use the largest text size."""
    size, row_height = _TEXT_SIZES[0]
    return _ABOVE_ROWS + row_height * len(_rows(card, size, width - 20)) + 4


def card_shapes(card: Card, state: str, color: str, box: Box) -> list[Shape]:
    """The shapes of a person's card, which goes in the panel below the chart."""
    left, width = box.left + 10, box.width - 20
    for size, row_height in _TEXT_SIZES:
        rows = _rows(card, size, width)
        most = int((box.height - _ABOVE_ROWS) / row_height)
        if len(rows) <= most:
            break
    else:
        rows[most - 1 :] = [[(0, "Make the window larger to see the rest.")]]
    shapes: list[Shape] = [
        Area(box.corners(), "#F6F8FA", colors.RULE),
        Text(left, box.top + 14, shortened(card.title, 14, width - 70), 14, bold=True),
        Text(box.right - 10, box.top + 14, "Esc closes", 11, colors.FAINT_INK, "e"),
        swatch(left, box.top + 32, color or colors.PAPER),
        Text(left + 20, box.top + 32, shortened(state, 13, width - 20), 13),
    ]
    for place, row in enumerate(rows):
        y = box.top + _ABOVE_ROWS + row_height * (place + 0.4)
        shapes += [Text(left + indent, y, text, size) for indent, text in row]
    return shapes


def _rows(card: Card, size: int, width: float) -> list[list[tuple[float, str]]]:
    """Return the card's rows, each a list of (indent, text). Two settings may share a row."""
    letters = int(width / size / LETTER_WIDTH)
    sentences = list(card.lines)
    if card.neighbors:
        sentences.append(f"White dots: {card.neighbors_are}.")
    if len(card.chain) > 1:
        sentences.append("Purple line: who infected whom.")
    rows = [[(0.0, part)] for part in textwrap.wrap(" ".join(sentences), letters)]

    free_from = width  # where a second setting could start in the last row
    for text in [*card.own, *(f"{setting.words} ({setting.key})" for setting in card.settings)]:
        if free_from + text_width(text, size) <= width:
            rows[-1].append((free_from, text))
            free_from = width
        else:
            rows += [[(0.0, part)] for part in textwrap.wrap(text, letters)]
            free_from = max(text_width(text, size) + 8, width / 2)
    return rows


def marks(card: Card | None, cell: Cell | None, layout: Layout) -> list[Shape]:
    """Return the marks for a selected cell. Mark even an empty one, so arrow keys can move on."""
    return mark_shapes(card or Card("", []), cell, layout) if cell else []


def mark_shapes(card: Card, cell: Cell, layout: Layout) -> list[Shape]:
    """A square around a person, a dot on each neighbor, and the line of their infection chain."""

    def center(at: Cell) -> tuple[float, float]:
        x, y = layout.raster.center(*at)
        return layout.picture.left + x, layout.picture.top + y

    def square(at: Cell, color: str, reach: float) -> list[Shape]:
        x, y = center(at)
        corners = Box(x - reach, y - reach, x + reach, y + reach).corners()
        ring = (*corners, *corners[:4])
        return [Line(ring, colors.PAPER, 4), Line(ring, color, 2)]

    def dot(at: Cell) -> list[Shape]:
        """Return a white dot with a dark edge, which shows on any color and avoids the label."""
        x, y = (z + (half * 0.6 if half > 12 else 0) for z in center(at))
        radius = min(max(half * 0.4, 3), 8)
        edge, middle = polygon(x, y, radius + 1.5, 14), polygon(x, y, radius, 14)
        return [Area(edge, colors.INK), Area(middle, colors.PAPER)]

    half = layout.raster.cell_size / 2
    inner = half - 5 if half > 12 else max(half, 3)
    shapes = [shape for neighbor in card.neighbors[:MOST_MARKED] for shape in dot(neighbor)]
    if len(card.chain) > 1:
        # In large cells the line runs past the name, not through it.
        shift = half * 0.62 if half > 40 else 0
        points = [z - shift for at in card.chain for z in center(at)]
        x, y = points[-2:]
        diamond = (x - 7, y, x, y - 7, x + 7, y, x, y + 7)
        shapes += [Line(points, colors.PAPER, 5), Line(points, CHAIN, 3)]
        shapes.append(Area(diamond, CHAIN, colors.PAPER))
    return shapes + square(cell, colors.INK, inner if half > 12 else inner + 1)
