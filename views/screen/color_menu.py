"""Draw the window's Color by button and its menu, and find which item was clicked."""

from collections.abc import Sequence

from views.drawing.shapes import Area, Box, Shape, Text, shortened
from worlds import colors

WIDTH = 190
_ROW = 22
_MOST_ROWS = 16  # in one column


class ColorMenu:
    """A button whose top right corner is at (right, top). Its menu opens below it."""

    def __init__(self, right: float, top: float) -> None:
        self.button = Box(right - WIDTH, top, right, top + 24)
        self.items: dict[str, Box] = {}  # none while the menu is closed

    def open(self, choices: Sequence[str]) -> None:
        first = self.button._replace(top=self.button.bottom, bottom=self.button.bottom + _ROW)
        for place, choice in enumerate(choices):
            column, row = divmod(place, _MOST_ROWS)
            self.items[choice] = first.moved(-WIDTH * column, _ROW * row)

    def close(self) -> None:
        self.items = {}

    def choice_at(self, x: float, y: float) -> str | None:
        return next((choice for choice, box in self.items.items() if box.contains(x, y)), None)

    def shapes(self, chosen: str) -> list[Shape]:
        box = self.button
        x, y = box.right - 14, box.middle[1]
        shapes: list[Shape] = [
            Area(box.corners(), "#F1F4F7", colors.RULE),
            Text(box.left + 8, y, shortened(f"Color by (K): {chosen}", 12, WIDTH - 16), 12),
            Area((x - 4, y - 2, x + 4, y - 2, x, y + 3), colors.INK),
        ]
        for choice, place in self.items.items():
            fill = colors.faint(colors.BLUE, 0.25) if choice == chosen else colors.PAPER
            shapes.append(Area(place.corners(), fill, colors.FAINT_INK))
            shapes.append(Text(place.left + 8, place.middle[1], shortened(choice, 12, WIDTH - 16)))
        return shapes
