"""The geometry of a table of cells drawn as pixels, for the window and for pictures alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import itemgetter

from worlds import colors

GAP_FROM = 12  # cells this many pixels wide have a line between them
LETTER_FROM = 16  # cells this wide have room for a letter
NAME_FROM = 90  # cells this wide have room for a name
_ONE_UNLESS_ZERO = bytes([0] + [1] * 255)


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

    def dot_box(self, row: int, col: int) -> tuple[int, int, int, int]:
        """Return the left, top, right and bottom of a cell's dot, which fills a tiny cell."""
        left, top, right, bottom = self.box(row, col)
        across, down = round((right - left) * 0.3), round((bottom - top) * 0.3)
        if min(right - left - 2 * across, bottom - top - 2 * down) < 2:
            return left, top, min(left + 2, right), min(top + 2, bottom)
        return left + across, top + down, right - across, bottom - down

    def center(self, row: float, col: float) -> tuple[float, float]:
        return (col + 0.5) * self.width / self.ncols, (row + 0.5) * self.height / self.nrows

    def cell_at(self, x: int, y: int) -> tuple[int, int] | None:
        """The (row, col) under a pixel."""
        if 0 <= x < self.width and 0 <= y < self.height:
            return y * self.nrows // self.height, x * self.ncols // self.width
        return None

    def ppm(self, codes: bytes | bytearray, palette: list[str], dots: Sequence[int] = ()) -> bytes:
        """The whole table as a PPM image, from its color codes in reading order."""
        pick = itemgetter(*(x * self.ncols // self.width for x in range(self.width)))
        rows = [y * self.nrows // self.height for y in range(self.height)]
        lines = {r: bytes(pick(codes[r * self.ncols : (r + 1) * self.ncols])) for r in set(rows)}
        pixels = b"".join(lines[row] for row in rows)
        image = bytearray(3 * len(pixels))
        for index, channel in enumerate(zip(*map(colors.rgb, palette))):
            image[index::3] = pixels.translate(bytes(channel).ljust(256, b"\0"))
        if self.cell_size >= GAP_FROM:
            self._whiten_gaps(image)
        inks = [bytes(colors.rgb(colors.ink_on(color))) for color in palette] if dots else []
        for place in dots:
            left, top, right, bottom = self.dot_box(*divmod(place, self.ncols))
            for start in range(top * self.width + left, bottom * self.width, self.width):
                image[3 * start : 3 * (start + right - left)] = inks[codes[place]] * (right - left)
        return b"P6 %d %d 255\n" % (self.width, self.height) + image

    def _whiten_gaps(self, image: bytearray) -> None:
        """Draw the line to the right of each cell, and the line below it."""
        line = 3 * self.width  # bytes
        for col in range(self.ncols):
            x = self.box(0, col)[2]
            for start in range(3 * x, 3 * x + 3):
                image[start::line] = b"\xff" * self.height
        for row in range(self.nrows):
            y = self.box(row, 0)[3]
            image[y * line : (y + 1) * line] = b"\xff" * line


def differences(old: bytes | bytearray, new: bytes | bytearray) -> list[int]:
    """The places where two tables of codes differ, found without a Python loop over cells."""
    unlike = (int.from_bytes(old) ^ int.from_bytes(new)).to_bytes(len(new))
    flags, places = unlike.translate(_ONE_UNLESS_ZERO), []
    place = flags.find(1)
    while place >= 0:
        places.append(place)
        place = flags.find(1, place + 1)
    return places
