"""Drawing as data, so that one layout serves both the window and saved pictures."""

from collections.abc import Sequence
from typing import NamedTuple

from worlds import colors

LETTER_WIDTH = 0.56  # of a font's size, on average, in the widest font we expect


class Box(NamedTuple):
    """A rectangle. The y axis points down."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def middle(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def moved(self, across: float, down: float) -> "Box":
        return Box(self.left + across, self.top + down, self.right + across, self.bottom + down)

    def contains(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom

    def corners(self) -> tuple[float, ...]:
        left, top, right, bottom = self
        return left, top, right, top, right, bottom, left, bottom


class Area(NamedTuple):
    """A polygon. Points are x, y, x, y, ... and a shape with none is not drawn."""

    points: Sequence[float]
    fill: str
    outline: str = ""


class Line(NamedTuple):
    points: Sequence[float]
    color: str
    width: int = 1
    dashed: bool = False


class Text(NamedTuple):
    x: float
    y: float
    text: str
    size: int = 12
    color: str = colors.INK
    anchor: str = "w"  # which side of the text is at (x, y): w, center or e
    bold: bool = False


Shape = Area | Line | Text


def text_width(text: str, size: int) -> float:
    """An estimate of the width of some text, made without a font."""
    return len(text) * size * LETTER_WIDTH


def shortened(text: str, size: int, width: float) -> str:
    """As much of `text` as fits."""
    room = max(int(width / (size * LETTER_WIDTH) + 0.01), 2)
    return text if len(text) <= room else text[: room - 1] + "\u2026"


def swatch(x: float, y: float, color: str, size: int = 12) -> Area:
    """A square of color whose left edge is at x and whose middle is at y."""
    edge = colors.FAINT_INK if colors.lightness(color) > 0.85 else color
    return Area(Box(x, y - size / 2, x + size, y + size / 2).corners(), color, edge)
