"""The picture of the grid. A CellView listens to one person, and paints their cell in a GridView.

The window, saved pictures and the page show what listeners have painted, and nothing else. So
change a line here, and you will see it. docs/views.md has experiments to try.
"""

from __future__ import annotations

from typing import Any

import mvc
from views.cell_table import CellTable
from worlds import colors

Address = tuple[float, float]  # (row, col); the point between two cells is like (3, 4.5)

# A color is a name such as "red", or "#RRGGBB". Each state is listed by its name, so a model with
# its own Health gets these colors too. A state with no line here is given a spare color.
STATE_COLORS = colors.ByState(
    vulnerable=colors.WELL,
    asymptomatic=colors.INCUBATING,
    symptomatic=colors.SICK,
    recovered=colors.IMMUNE,
    dead=colors.DEAD,
    vaccinated=colors.GREEN,
)


class CellView(mvc.Listener):
    """Listens to one Individual, and keeps their cell the color of their state.

    It belongs to its cell. If someone else moves in, it is attached to them and notified.
    """

    def __init__(self, row: int, col: int, view: GridView) -> None:
        self.row = row
        self.col = col
        self.view = view

    def notify(self, subject: Any, event: str) -> None:
        if event == "newstate":
            color = STATE_COLORS[subject.state]
            self.view.fill_cell(self.row, self.col, color)

    def show_empty(self) -> None:
        """Paint the cell when nobody lives there."""
        self.view.fill_cell(self.row, self.col, colors.PAPER)


class GridView(CellTable):
    """A table of colored cells, with marks over them. Listeners paint in it.

    The one that contagion.py uses is recorded each evening, and the window plays that record.
    One that you make yourself opens a window of its own, or goes at (left, top) in `win`.
    """

    def __init__(
        self,
        width: int,
        height: int,
        nrows: int,
        ncols: int,
        title: str = "Contagion",
        autoflush: bool = False,
        win: Any = None,
        left: int = 0,
        top: int = 0,
        has_window: bool = True,
    ) -> None:
        super().__init__(nrows, ncols)
        if has_window:
            from views.screen import tk_setup  # only now, since graphics.py needs a display

            win = win or tk_setup.graphics().GraphWin(title, width, height, autoflush=autoflush)
            self.show_in(win, width, height, left, top)

    def fill_cell(self, row: int, col: int, color: str, name: str = "") -> None:
        """Color one cell. With a name, the color gets a line in the legend."""
        self.set_color(row, col, color, name)

    def draw_line(self, start: Address, end: Address, color: str = colors.INK) -> None:
        """Draw a line from the middle of one cell to the middle of another."""
        self.add_mark("line", [start, end], color)

    def draw_dot(self, address: Address, color: str = colors.INK) -> None:
        """Draw a dot on a cell."""
        self.add_mark("dot", [address], color)

    def draw_text(self, address: Address, text: object, color: str = colors.INK) -> None:
        """Write a word or a number over a cell."""
        self.add_mark("sign", [address], color, text)

    def clear_marks(self) -> None:
        """Remove every line, dot and text. Until this is called, they stay."""
        self.remove_marks()
