"""Turn the marks that a world draws over its picture, such as dots and arrows, into shapes."""

import math
from collections.abc import Callable, Iterable, Iterator

from views.drawing.shapes import Area, Box, Line, Shape, Text, text_width
from worlds import colors
from worlds.display import Inset, Mark

_Point = tuple[float, float]
_CORNERS = {"dot": 14, "ring": 14, "diamond": 4, "triangle": 3}


def shapes(
    marks: Iterable[Mark],
    place: Callable[[float, float], _Point],
    cell: float,
    picture: Box | None = None,
) -> list[Shape]:
    """The shapes of some marks. `place` turns a row and column into x and y; `cell` is a size.

    A sign that would stick out of `picture` is moved in.
    """
    found: list[Shape] = []
    for mark in marks:
        points = [place(*point) for point in mark.points]
        if picture and mark.sort == "sign":
            points = [_moved_into(picture, _sign_box(mark, *point)) for point in points]
        found += _draw(mark, points, mark.size * cell)
    return found


def _sign_box(mark: Mark, x: float, y: float) -> Box:
    half = text_width(mark.text, 12) / 2 + 3
    return Box(x - half, y - 8, x + half, y + 8)


def _moved_into(picture: Box, sign: Box) -> _Point:
    """The middle of the sign, once it is inside the picture."""
    left = max(min(sign.left, picture.right - sign.width), picture.left)
    top = max(min(sign.top, picture.bottom - sign.height), picture.top)
    return left + sign.width / 2, top + sign.height / 2


def inset_shapes(inset: Inset, box: Box) -> list[Shape]:
    """The shapes of an inset: its title, and the largest square that fits below that."""
    side = min(box.width, box.height - 22)
    left, top = box.middle[0] - side / 2, box.top + 22

    def place(down: float, across: float) -> _Point:
        return left + across * side, top + down * side

    return [
        Text(box.left, box.top + 8, inset.title, 13, bold=True),
        *shapes(inset.marks, place, side),
    ]


def sample(mark: Mark, x: float, y: float) -> list[Shape]:
    """A small copy of a mark for the legend, with its left edge at x."""
    is_long = mark.sort in ("line", "arrow")
    return list(_draw(mark, [(x - 1, y), (x + 14, y)] if is_long else [(x + 6, y)], 11))


def _draw(mark: Mark, points: list[_Point], size: float) -> Iterator[Shape]:
    flat = [z for point in points for z in point]
    if mark.sort == "area":
        yield Area(flat, mark.color)
    elif mark.sort == "text":
        yield from (Text(x, y, mark.text, 12, mark.color, "center") for x, y in points)
    elif mark.sort == "sign":
        for x, y in points:
            yield Area(_sign_box(mark, x, y).corners(), colors.ink_on(mark.color), colors.RULE)
            yield Text(x, y, mark.text, 12, mark.color, "center")
    elif mark.sort == "label":
        yield from (Text(x - 6, y, mark.text, 11, mark.color, "e") for x, y in points)
    elif mark.sort == "square":
        half = size / 4
        for x, y in points:
            yield Area(Box(x - half, y - half, x + half, y + half).corners(), mark.color)
    elif mark.sort in _CORNERS:
        for x, y in points:
            outline = polygon(x, y, max(size / 2, 1.5), _CORNERS[mark.sort])
            if mark.sort == "ring":
                yield Line(outline + outline[:2], mark.color, 2)
            else:
                yield Area(outline, mark.color, colors.PAPER if size >= 7 else "")
    else:
        yield Line(flat, mark.color, 2)
        if mark.sort == "arrow":
            (x0, y0), (x, y) = points[-2:]
            heading = math.atan2(y - y0, x - x0)
            wings = [
                (x - 9 * math.cos(heading + t), y - 9 * math.sin(heading + t)) for t in (-0.5, 0.5)
            ]
            yield Area([x, y, *wings[0], *wings[1]], mark.color)


def polygon(x: float, y: float, radius: float, corners: int) -> list[float]:
    """The corners of a regular shape around a point. With many corners, it looks round."""
    turns = [2 * math.pi * corner / corners for corner in range(corners)]
    return [z for turn in turns for z in (x + radius * math.sin(turn), y - radius * math.cos(turn))]
