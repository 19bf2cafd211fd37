"""The picture of the grid: a colored cell for each person, drawn with graphics.py."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum
from typing import Any

import mvc
from views.drawing import raster
from worlds import colors

# The colors are listed by the state's name, so a model with its own Health gets them too.
# Any other state is given a spare color; add a line here to choose one, as "#RRGGBB".
STATE_COLORS = colors.ByState(
    vulnerable=colors.WELL,
    asymptomatic=colors.INCUBATING,
    symptomatic=colors.SICK,
    recovered=colors.IMMUNE,
    dead=colors.DEAD,
    vaccinated=colors.GREEN,
)


class CellView(mvc.Listener):
    """Listens to one Individual, and keeps their cell the color of their state."""

    def __init__(self, row: int, col: int, view: GridView) -> None:
        self.row = row
        self.col = col
        self.view = view

    def notify(self, subject: Any, event: str) -> None:
        if event == "newstate":
            state: Enum = subject.state
            self.view.fill_cell(self.row, self.col, STATE_COLORS[state])


class GridView:
    """A table of colored cells, in a window of its own or at (left, top) in another.

    The cells are pixels of one image, not a rectangle each: a canvas of 10,000 rectangles
    takes longer to redraw than the model takes to simulate a day.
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
    ) -> None:
        from views.screen import tk_setup  # here, since a run with no window needs only the colors

        self._graphics = tk_setup.graphics()
        self._font = tk_setup.font
        self.win = win or self._graphics.GraphWin(title, width, height, autoflush=autoflush)
        self.raster = raster.Raster(nrows, ncols, width, height)
        self._palette = [colors.WELL]
        self._codes = bytearray(nrows * ncols)  # each cell's place in the palette
        self._labels: dict[tuple[int, int], int] = {}  # canvas items
        self._image: Any = None
        self.place(width, height, left, top)

    def place(self, width: int, height: int, left: int, top: int) -> None:
        """Put this view in its window, at this size and place."""
        self.erase()
        self.left, self.top = left, top
        self.raster = raster.Raster(self.raster.nrows, self.raster.ncols, width, height)
        middle = self._graphics.Point(left + width // 2, top + height // 2)
        self._image = self._graphics.Image(middle, width, height).draw(self.win)
        self._repaint()

    def fill_cell(self, row: int, col: int, color: str) -> None:
        """Color one cell."""
        if color not in self._palette:
            self._palette.append(color)
        self._codes[row * self.raster.ncols + col] = self._palette.index(color)
        if self._image and self.win.isOpen():
            left, top, right, bottom = self.raster.box(row, col)
            if right > left and bottom > top:
                self._image.img.put(color, to=(left, top, right, bottom))
                self._keep_readable(row, col, color)

    def paint(self, picture: Sequence[bytes], palette: Sequence[str]) -> None:
        """Color every cell from a table of codes, touching only those that differ."""
        codes = bytearray().join(picture)
        if self._palette[: len(palette)] == list(palette):
            places = raster.differences(self._codes, codes)
            if len(places) < 500:  # beyond that, starting afresh is quicker
                for place in places:
                    self.fill_cell(*divmod(place, self.raster.ncols), palette[codes[place]])
                return
        self._palette = list(palette)
        self._codes = codes
        self._repaint()

    def label_cell(self, row: int, col: int, text: str, size: int) -> None:
        """Write on a cell, in place of what was written there."""
        if (row, col) in self._labels:
            self.win.itemconfigure(self._labels[row, col], text=text)
            return
        x, y = self.raster.center(row, col)
        self._labels[row, col] = self.win.create_text(
            self.left + x, self.top + y, text=text, font=self._font(size), justify="center"
        )
        self._keep_readable(row, col, self.color_at(row, col))

    def color_at(self, row: int, col: int) -> str:
        return self._palette[self._codes[row * self.raster.ncols + col]]

    def contents(self) -> tuple[bytes, list[str]]:
        """Each cell's code, and the color of each code."""
        return bytes(self._codes), list(self._palette)

    def update(self, rate: float | None = None) -> None:
        """Put the changes on the screen, at most `rate` times a second."""
        self._graphics.update(rate)

    def erase(self) -> None:
        """Take this view out of its window. It still keeps track of its colors."""
        if self._image:
            self._image.undraw()
            self.win.delete(*self._labels.values())
        self._image = None
        self._labels = {}

    def _repaint(self) -> None:
        if self._image and self.win.isOpen():
            self._image.img.put(self.raster.ppm(self._codes, self._palette))
            for row, col in self._labels:
                self._keep_readable(row, col, self.color_at(row, col))

    def _keep_readable(self, row: int, col: int, color: str) -> None:
        if (row, col) in self._labels:
            self.win.itemconfigure(self._labels[row, col], fill=colors.ink_on(color))
