"""All that a saved picture shows, as data. pictures.py makes a PNG of it, and svg.py an SVG."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from views.drawing.raster import Raster
from views.drawing.shapes import LETTER_WIDTH, Box, Line, Shape, Text
from worlds import colors

_SIZE, _LINE, _MARGIN = 11, 15, 20


class Cells(NamedTuple):
    """A table of colored cells, and where it goes."""

    box: Box
    raster: Raster
    codes: bytes
    palette: list[str]
    dots: Sequence[int] = ()  # the places of the cells that have a dot in the middle


class Snapshot(NamedTuple):
    """A whole picture: its size, its tables of cells, and the shapes drawn over them."""

    width: int
    height: int
    tables: Sequence[Cells]
    shapes: Sequence[Shape]
    command: str = ""  # the command that replays the run

    def with_command(self, command: str) -> "Snapshot":
        """A copy that has this replay command written along the bottom."""
        if not command:
            return self
        room = int((self.width - 2 * _MARGIN) / (_SIZE * LETTER_WIDTH))
        lines = textwrap.wrap(f"To replay: {command}", room, break_on_hyphens=False)
        rule = Line((_MARGIN, self.height, self.width - _MARGIN, self.height), colors.RULE)
        shapes = [*self.shapes, rule]
        y = self.height + 14
        for line in lines:
            shapes.append(Text(_MARGIN, y, line, _SIZE, colors.FAINT_INK))
            y += _LINE
        return Snapshot(self.width, y, self.tables, shapes, command)
