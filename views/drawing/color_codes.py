"""Tables of color codes. A code is an index into a palette, and takes one byte if it can."""

from array import array
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import compress, count
from operator import ne
from typing import Union

from views.drawing import raster
from worlds import colors

Codes = Union[bytearray, "array[int]"]  # in reading order; an array has four bytes for each
MOST_COLORS = 256  # in one picture
# How far apart the red, green and blue of two colors may be, if they are shown as one.
_ROUNDINGS = [1, 2, 4, 8, 16, 32, 43, 64]


def widened(codes: Codes) -> Codes:
    """Return the codes in an array that can also hold codes above 255."""
    return array("I", iter(codes)) if isinstance(codes, bytearray) else codes


def differences(old: Codes, new: Codes) -> list[int]:
    """Return the indexes at which two tables differ."""
    if isinstance(old, bytearray) and isinstance(new, bytearray):
        return raster.differences(old, new)
    return list(compress(count(), map(ne, old, new)))


def as_bytes(
    codes: Codes, palette: Sequence[str], exact: Collection[str] = ()
) -> tuple[bytes, list[str]]:
    """Return the table with one byte for each cell, and its palette.

    If there are too many colors, similar ones are merged, but not those in `exact`.
    """
    if isinstance(codes, bytearray):
        return bytes(codes), list(palette[:MOST_COLORS])
    by_code = Counter(codes)
    cells: Counter[str] = Counter()
    for code, number in by_code.items():
        cells[palette[code]] += number
    shown_as = nearest_colors(cells, MOST_COLORS, exact)
    new_code = {color: place for place, color in enumerate(dict.fromkeys(shown_as.values()))}
    table = {code: new_code[shown_as[palette[code]]] for code in by_code}
    return bytes(map(table.__getitem__, codes)), list(new_code)


def nearest_colors(uses: Counter[str], most: int, exact: Collection[str] = ()) -> dict[str, str]:
    """Map each color to a similar one, so that at most `most` remain. Prefer common colors."""
    kept = {color: color for color in list(exact)[: most // 2] if color in uses}
    others = {color: colors.rgb(color) for color, _ in uses.most_common() if color not in kept}
    for rounding in _ROUNDINGS:
        firsts: dict[tuple[int, int, int], str] = {}
        shown_as = {
            color: firsts.setdefault((red // rounding, green // rounding, blue // rounding), color)
            for color, (red, green, blue) in others.items()
        }
        if len(kept) + len(firsts) <= most:
            break
    return kept | shown_as
