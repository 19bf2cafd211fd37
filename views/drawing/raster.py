"""The geometry of a table of cells drawn as pixels, for the window and for pictures alike."""

import re
from dataclasses import dataclass
from operator import itemgetter

from worlds import colors

GAP_FROM = 12  # cells this many pixels wide have a line between them
LETTER_FROM = 16  # cells this wide have room for a letter
NAME_FROM = 90  # cells this wide have room for a name


@dataclass(frozen=True)
class Raster:
    """`nrows` by `ncols` cells in `width` by `height` pixels. Tiny cells may get no pixel."""

    nrows: int
    ncols: int
    width: int
    height: int

    @classmethod
    def fit(cls, nrows: int, ncols: int, width: int, height: int, tallest: int = 1) -> "Raster":
        """The largest raster that fits, with cells at most `tallest` times as high as wide."""
        across = min(width / ncols, height / nrows)
        down = min(height / nrows, across * tallest)
        if across >= 4:  # whole pixels, or the unevenness shows
            across, down = int(across), int(down)
        return cls(nrows, ncols, max(round(across * ncols), 8), max(round(down * nrows), 8))

    @property
    def cell_size(self) -> float:
        return min(self.width / self.ncols, self.height / self.nrows)

    def box(self, row: int, col: int) -> tuple[int, int, int, int]:
        """Left, top, right and bottom of the colored part of a cell."""
        gap = 1 if self.cell_size >= GAP_FROM else 0
        # -(-a // b) is a / b rounded up.
        return (
            -(-col * self.width // self.ncols),
            -(-row * self.height // self.nrows),
            -(-(col + 1) * self.width // self.ncols) - gap,
            -(-(row + 1) * self.height // self.nrows) - gap,
        )

    def center(self, row: float, col: float) -> tuple[float, float]:
        return (col + 0.5) * self.width / self.ncols, (row + 0.5) * self.height / self.nrows

    def cell_at(self, x: int, y: int) -> tuple[int, int] | None:
        """The (row, col) under a pixel."""
        if 0 <= x < self.width and 0 <= y < self.height:
            return y * self.nrows // self.height, x * self.ncols // self.width
        return None

    def ppm(self, codes: bytes | bytearray, palette: list[str]) -> bytes:
        """The whole table as a PPM image, from its color codes in reading order."""
        paper = len(palette)
        gaps = self.cell_size >= GAP_FROM
        pick = itemgetter(*_cell_of_each_pixel(self.width, self.ncols, gaps))
        lines = {-1: bytes([paper]) * self.width}
        rows = _cell_of_each_pixel(self.height, self.nrows, gaps)
        for row in set(rows) - {-1}:
            cells = codes[row * self.ncols : (row + 1) * self.ncols] + bytes([paper])
            lines[row] = bytes(pick(cells))
        pixels = b"".join(lines[row] for row in rows)
        image = bytearray(3 * len(pixels))
        for index, channel in enumerate(zip(*map(colors.rgb, [*palette, colors.PAPER]))):
            image[index::3] = pixels.translate(bytes(channel).ljust(256, b"\0"))
        return b"P6 %d %d 255\n" % (self.width, self.height) + image


def _cell_of_each_pixel(pixels: int, cells: int, gaps: bool) -> list[int]:
    """Along one side, the cell that each pixel shows; -1 for the line between cells."""
    owner = [pixel * cells // pixels for pixel in range(pixels + 1)]
    return [-1 if gaps and here != after else here for here, after in zip(owner, owner[1:])]


def differences(old: bytes | bytearray, new: bytes | bytearray) -> list[int]:
    """The places where two tables of codes differ, found without a Python loop over cells."""
    unlike = (int.from_bytes(old) ^ int.from_bytes(new)).to_bytes(len(new))
    return [match.start() for match in re.finditer(b"[^\0]", unlike)]
