"""The base of GridView: it checks and stores colors and marks, and may show them in a window."""

from collections import deque
from collections.abc import Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

from support.errors import InputError
from support.students.places import file_and_line, students_frame
from views.drawing import color_codes
from views.drawing.color_codes import Codes
from views.drawing.raster import Raster
from worlds import colors
from worlds.display import Mark

if TYPE_CHECKING:
    from views.screen.cell_image import CellImage

MOST_MARKS = 10_000  # at one time; beyond that, the oldest are dropped
_LONGEST_TEXT = 80  # letters, of a name or of a mark
_USE_MARKS = (
    "this grid is recorded and shown later, so it is not a window to draw on. To draw over the "
    "cells, use marks: draw_line, draw_dot and draw_text. See docs/views.md"
)


class Paint(NamedTuple):
    """A color that a cell was filled with, and the color's name in the legend."""

    color: str  # "#RRGGBB"
    name: str = ""  # for the legend


class CellTable:
    """A color for each cell, and the marks over them."""

    def __init__(self, nrows: int, ncols: int) -> None:
        self.nrows, self.ncols = nrows, ncols
        self.marks: deque[Mark] = deque(maxlen=MOST_MARKS)
        self.has_dropped_marks = False
        self.image: CellImage | None = None  # where it is on the screen, if it is
        self._draws_at_once = False  # if False, `image` shows a recording of this table
        self.start_with([colors.WELL])

    def start_with(self, palette: Sequence[str]) -> None:
        """Number these colors from 0, and fill every cell with the first color."""
        self.paints = [Paint(color) for color in palette]  # by code; it only grows
        self.codes: Codes = bytearray(self.nrows * self.ncols)
        self._code_of: dict[tuple[str, str], int] = {}  # by the color as it was given, and the name
        for code, paint in enumerate(self.paints):
            self._code_of.setdefault(paint, code)

    # What GridView's methods call.

    def set_color(self, row: int, col: int, color: str, name: str) -> None:
        """Check and keep the color of one cell."""
        try:
            is_inside = 0 <= row < self.nrows and 0 <= col < self.ncols
            code = self._code_of.get((color, name)) if is_inside else None
        except TypeError:
            code = None
        if code is None or type(row) is not int or type(col) is not int:
            row, col = self._checked_cell(row, col)
            code = self._code_for(color, name)
        self.codes[row * self.ncols + col] = code
        if self._draws_at_once and self.image:
            self.image.fill(row, col, self.paints[code].color)

    def add_mark(self, sort: str, addresses: Sequence[Any], color: str, text: object = "") -> None:
        """Check and keep one mark."""
        points = [self._checked_point(address) for address in addresses]
        mark = Mark(sort, points, _checked_color(color), 0.55, _one_line(text))
        self.has_dropped_marks |= len(self.marks) == MOST_MARKS
        self.marks.append(mark)
        if self._draws_at_once and self.image:
            self.image.add_mark(mark)

    def remove_marks(self) -> None:
        self.marks.clear()
        if self._draws_at_once and self.image:
            self.image.remove_marks()

    def _code_for(self, color: str, name: object) -> int:
        paint = Paint(_checked_color(color), "" if name is None else _one_line(name))
        if paint not in self._code_of:
            self._code_of[paint] = len(self.paints)
            self.paints.append(paint)
            if len(self.paints) > color_codes.MOST_COLORS:
                self.codes = color_codes.widened(self.codes)
        if isinstance(name, str):
            self._code_of[color, name] = self._code_of[paint]
        return self._code_of[paint]

    def _checked_cell(self, row: Any, col: Any) -> tuple[int, int]:
        point = self._checked_point((row, col))
        if point != (int(row), int(col)):
            raise _mistake(f"a cell's row and column are whole numbers, and not {row} and {col}")
        return int(row), int(col)

    def _checked_point(self, address: Any) -> tuple[float, float]:
        is_a_pair = isinstance(address, tuple | list) and len(address) == 2
        if not is_a_pair or not all(isinstance(number, Real) for number in address):
            raise _mistake(_not_an_address(address))
        row, col = address
        if not (-0.5 <= row <= self.nrows - 0.5 and -0.5 <= col <= self.ncols - 0.5):
            raise _mistake(
                f"({row}, {col}) is not on the grid. Rows go from 0 to {self.nrows - 1}, and "
                f"columns from 0 to {self.ncols - 1}"
            )
        return float(row), float(col)

    # The whole table.

    def paint(self, picture: Sequence[bytes], palette: Sequence[str]) -> None:
        """Color every cell, from rows of codes and the color of each code."""
        codes = bytearray().join(picture)
        new_code = [self._code_for(color, "") for color in palette]
        if isinstance(self.codes, bytearray):
            is_the_same = new_code == list(range(len(palette)))
            self.codes = codes if is_the_same else codes.translate(bytes(new_code).ljust(256))
        else:
            for place, code in enumerate(codes):
                self.codes[place] = new_code[code]
        if self._draws_at_once and self.image:
            self.image.show(*self.contents())

    def color_at(self, row: int, col: int) -> str:
        """The color of one cell, as "#RRGGBB"."""
        return self.paints[self.codes[row * self.ncols + col]].color

    def contents(self) -> tuple[bytes, list[str]]:
        """Each cell's code, and the color of each code."""
        return color_codes.as_bytes(self.codes, [paint.color for paint in self.paints])

    # The window.

    def show_in(self, win: Any, width: int, height: int, left: int, top: int) -> None:
        """From now on, draw each change in this GraphWin as it is made."""
        from views.screen.cell_image import CellImage  # here, since most runs have no window

        self.image, self._draws_at_once = CellImage(win, self.nrows, self.ncols), True
        self.place(width, height, left, top)

    def place(self, width: int, height: int, left: int, top: int) -> None:
        """Put this view in its window, at this size and place."""
        image = self._on_screen()
        image.place(width, height, left, top)
        image.show(*self.contents())
        for mark in self.marks if self._draws_at_once else ():
            image.add_mark(mark)

    def label_cell(self, row: int, col: int, text: str, size: int) -> None:
        """Write on a cell in the window, in place of what was written there."""
        self._on_screen().label(row, col, text, size)

    def update(self, rate: float | None = None) -> None:
        """Put the changes on the screen, at most `rate` times a second."""
        if self.image:
            self.image.update(rate)

    def erase(self) -> None:
        """Take this view out of its window. It still keeps track of its colors."""
        if self.image:
            self.image.erase()

    @property
    def win(self) -> Any:
        """The GraphWin that the cells are in."""
        return self._on_screen().win

    @property
    def raster(self) -> Raster:
        """The size of the cells, in pixels."""
        return self._on_screen().raster

    @property
    def left(self) -> int:
        return self._on_screen().left

    @property
    def top(self) -> int:
        return self._on_screen().top

    def isClosed(self) -> bool:
        """Raise a helpful error. graphics.py calls this first if a shape is drawn on the grid."""
        raise _mistake(_USE_MARKS)

    def _on_screen(self) -> "CellImage":
        if self.image is None:
            raise _mistake(_USE_MARKS)
        return self.image


def _not_an_address(value: object) -> str:
    if isinstance(value, Real):
        return f"an address needs parentheses of its own, as in draw_dot(({value}, 4))"
    has_an_address = hasattr(value, "row") and hasattr(value, "col")
    example = "(person.row, person.col)" if has_an_address else "(3, 4)"
    given = "a Point" if type(value).__name__ == "Point" else f"{value!r:.60}"
    return f"{given} is not a row and a column, such as {example}"


def _checked_color(color: object) -> str:
    if found := colors.parse(color):
        return found
    raise _mistake(colors.not_a_color(color))


def _one_line(text: object) -> str:
    return " ".join(str(text).split())[:_LONGEST_TEXT]


def _mistake(message: str) -> InputError:
    """Return an InputError whose message begins with the student's file and line."""
    frame = students_frame(skipped_classes=["GridView", "GraphicsObject"])
    return InputError(f"{file_and_line(frame)}: {message}")
