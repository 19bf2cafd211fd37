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


class Snapshot(NamedTuple):
    width: int
    height: int
    tables: Sequence[Cells]
    shapes: Sequence[Shape]
    command: str = ""  # that replays it

    def signed(self, command: str) -> "Snapshot":
        """With the command written along the bottom."""
        room = int((self.width - 2 * _MARGIN) / (_SIZE * LETTER_WIDTH))
        lines = (
            textwrap.wrap(f"To replay: {command}", room, break_on_hyphens=False) if command else []
        )
        shapes: list[Shape] = [
            Line((_MARGIN, self.height, self.width - _MARGIN, self.height), colors.RULE)
        ]
        for place, line in enumerate(lines):
            shapes.append(
                Text(_MARGIN, self.height + 14 + place * _LINE, line, _SIZE, colors.FAINT_INK)
            )
        height = self.height + 14 + len(lines) * _LINE
        return (
            Snapshot(self.width, height, self.tables, [*self.shapes, *shapes], command)
            if lines
            else self
        )
