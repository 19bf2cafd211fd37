"""Show a table of colored cells in a graphics.py window."""

from collections.abc import Sequence
from typing import Any

from views.drawing import marks, raster
from views.drawing.raster import Raster
from views.screen import tk_setup
from views.screen.canvas import Painter
from worlds import colors
from worlds.display import Cell, Mark

_MOST_SINGLE_CELLS = 500  # with more changes than this, a whole new image is quicker


class CellImage:
    """The cells as pixels of one image. It is out of sight until `place` is called.

    A canvas of 10,000 rectangles takes longer to redraw than the model takes to simulate a day.
    """

    def __init__(self, win: Any, nrows: int, ncols: int) -> None:
        self.win = win
        self.raster = Raster(nrows, ncols, 8, 8)
        self.left = self.top = 0
        self._graphics = tk_setup.graphics()
        self._image: Any = None
        self._marks = Painter(win)
        self._labels: dict[Cell, int] = {}  # canvas items
        self._codes = b""  # this and the next three say what the pixels show
        self._palette: list[str] = []
        self._dots: set[int] = set()
        self._filled: dict[Cell, str] = {}  # since the last call of `show`

    def place(self, width: int, height: int, left: int, top: int) -> None:
        """Put an empty image in the window, at this size and place."""
        self.erase()
        self.left, self.top = left, top
        self.raster = Raster(self.raster.nrows, self.raster.ncols, width, height)
        middle = self._graphics.Point(left + width // 2, top + height // 2)
        self._image = self._graphics.Image(middle, width, height).draw(self.win)

    def erase(self) -> None:
        """Take the image, its labels and its marks out of the window."""
        if self._is_visible():
            self.remove_marks()
            self.win.delete(*self._labels.values())
        if self._image:
            self._image.undraw()
        self._image, self._labels, self._codes = None, {}, b""

    def show(self, codes: bytes, palette: list[str], dots: Sequence[int] = ()) -> None:
        """Color every cell from a table of codes, touching only those that differ."""
        if not self._is_visible():
            return
        is_comparable = self._codes and not self._filled
        is_comparable = is_comparable and palette[: len(self._palette)] == self._palette
        places = set(raster.differences(self._codes, codes)) if is_comparable else None
        old_dots, self._dots = self._dots, set(dots)
        self._codes, self._palette, self._filled = codes, palette, {}
        if places is not None and len(places | (old_dots ^ self._dots)) < _MOST_SINGLE_CELLS:
            for place in places | (old_dots - self._dots):
                self._put(*divmod(place, self.raster.ncols), palette[codes[place]])
            for place in (self._dots - old_dots) | (self._dots & places):
                self._put_dot(*divmod(place, self.raster.ncols), palette[codes[place]])
        else:
            self._image.img.put(self.raster.ppm(codes, palette, dots))
            for cell in self._labels:
                self._keep_readable(cell, self.color_at(*cell))

    def fill(self, row: int, col: int, color: str) -> None:
        """Color one cell."""
        if self._is_visible():
            self._filled[row, col] = color
            self._put(row, col, color)

    def color_at(self, row: int, col: int) -> str:
        color = self._filled.get((row, col))
        return color or self._palette[self._codes[row * self.raster.ncols + col]]

    def contents(self) -> tuple[bytes, list[str], list[int]]:
        """Return the codes, the palette and the dots that `show` was last given."""
        return self._codes, self._palette, sorted(self._dots)

    def label(self, row: int, col: int, text: str, size: int) -> None:
        """Write on a cell, in place of what was written there."""
        if (row, col) in self._labels:
            self.win.itemconfigure(self._labels[row, col], text=text)
        elif self._is_visible():
            self._labels[row, col] = self.win.create_text(
                *self._center(row, col), text=text, font=tk_setup.font(size), justify="center"
            )
            self._keep_readable((row, col), self.color_at(row, col))

    def add_mark(self, mark: Mark) -> None:
        if self._is_visible():
            self._marks.add("marks", marks.shapes([mark], self._center, self.raster.cell_size))

    def remove_marks(self) -> None:
        if self._is_visible():
            self._marks.clear()

    def update(self, rate: float | None) -> None:
        """Let Tk put the changes on the screen, at most `rate` times a second."""
        self._graphics.update(rate)

    def _is_visible(self) -> bool:
        return self._image is not None and bool(self.win.isOpen())

    def _center(self, row: float, col: float) -> tuple[float, float]:
        x, y = self.raster.center(row, col)
        return self.left + x, self.top + y

    def _put(self, row: int, col: int, color: str) -> None:
        left, top, right, bottom = self.raster.box(row, col)
        if right > left and bottom > top:
            self._image.img.put(color, to=(left, top, right, bottom))
            self._keep_readable((row, col), color)

    def _put_dot(self, row: int, col: int, color: str) -> None:
        left, top, right, bottom = self.raster.dot_box(row, col)
        if right > left and bottom > top:
            self._image.img.put(colors.ink_on(color), to=(left, top, right, bottom))

    def _keep_readable(self, cell: Cell, color: str) -> None:
        if cell in self._labels:
            self.win.itemconfigure(self._labels[cell], fill=colors.ink_on(color))
