"""Sort the values of an attribute into a few groups, each with a color."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

from views.drawing.attribute_record import SeenValues, is_a_number
from worlds import colors
from worlds.attributes import NOBODY, EnumMember, Value, as_text

MOST_GROUPS = 8
# From the scale "viridis", by van der Walt and Smith. It gets darker all the way, so color-blind
# readers can follow it.
_LOW_TO_HIGH = [
    "#FDE725", "#A0DA39", "#4AC16D", "#1FA187", "#277F8E", "#365C8D", "#46327E", "#440154",
]  # fmt: skip
# Okabe and Ito's colors and one dark one. Those that come first are the easiest to tell apart.
_UNORDERED = [
    "#56B4E9", "#E69F00", "#332288", "#F0E442", "#009E73", "#D55E00", "#CC79A7", "#0072B2",
]  # fmt: skip
_YES_OR_NO = {"False": "#A9CBE8", "True": "#6A3D9A"}
_OTHER, _OTHER_COLOR = "other", "#7F7F7F"


class ColorScale:
    """The color groups of an attribute in one or two runs. A code is an index into `labels`."""

    def __init__(self, seen: Sequence[SeenValues], is_growing: bool = False) -> None:
        """Build the groups.

        `is_growing` adds spare bands at the top, so colors change less often.
        """
        numbers = sorted(set().union(*(each.numbers for each in seen)))
        others = list({value: None for each in seen for value in each.others if value is not None})
        self.labels: list[str] = []
        self.colors: list[str] = []
        self._edges: list[float] = []  # where each band after the first begins
        self._code_of: dict[Any, int] = {}
        self.has_bands = len(numbers) > MOST_GROUPS
        self.is_of_numbers = len(numbers) > 1
        if self.has_bands:
            low, high = min(each.low for each in seen), max(each.high for each in seen)
            is_whole = not any(each.has_fractions for each in seen)
            self._add_bands(_round_edges(low, high, is_whole, is_growing), is_whole)
        else:
            self._add_numbers(numbers)
        room = max(MOST_GROUPS - len(self.labels), 0)
        self._add_others(others if len(others) <= room else others[: max(room - 1, 0)])
        self._other_code = len(self.labels)
        if len(others) > room:
            self._add(_OTHER, _OTHER_COLOR)
        if any(None in each.others for each in seen):
            self._add("None", colors.WELL, None)
        self._code_of[NOBODY] = len(self.labels)
        self.palette = [*self.colors, colors.PAPER]

    def _add(self, label: str, color: str, *values: Value) -> None:
        self._code_of.update(dict.fromkeys(values, len(self.labels)))
        self.labels.append(f'"{label}"' if label in self.labels else label)
        self.colors.append(color)

    def _add_numbers(self, numbers: Sequence[float]) -> None:
        texts = list(map(as_text, numbers))
        if len(set(texts)) < len(texts):  # they differ only in a late digit
            texts = list(map(repr, numbers))
        for number, text, color in zip(numbers, texts, _spread(len(numbers))):
            self._add(text, color, number)

    def _add_bands(self, edges: list[float], is_whole: bool) -> None:
        self._edges = edges[1:-1]
        for start, end, color in zip(edges, edges[1:], _spread(len(edges) - 1)):
            last = end - 1 if is_whole else end
            self._add(
                f"{_short(start)} to {_short(last)}" if start < last else _short(start), color
            )

    def _add_others(self, values: Sequence[Value]) -> None:
        """Add a sorted group for each non-number.

        Colors follow the order first seen, so stay fixed.
        """
        color_of = dict(zip(values, _UNORDERED[2:] + _UNORDERED if self.labels else _UNORDERED))
        for value in sorted(values, key=_sort_key):
            color = _YES_OR_NO[str(value)] if isinstance(value, bool) else color_of[value]
            self._add(as_text(value), color, value)

    def has_the_groups_of(self, other: "ColorScale") -> bool:
        return vars(self) == vars(other)

    def is_spare(self, code: int, highest: float) -> bool:
        """Is this a band that lies above every value so far?"""
        return self.has_bands and self.code_of(highest) < code <= len(self._edges)

    def code_of(self, value: Any) -> int:
        if self.has_bands and is_a_number(value):
            return bisect_right(self._edges, value)
        return self._code_of.get(value if value == value else "nan", self._other_code)

    def label_of(self, value: Value) -> str:
        return self.labels[self.code_of(value)]

    def codes(self, values: Sequence[Value]) -> bytes:
        """The code of each value."""
        code_of = {value: self.code_of(value) for value in set(values)}
        return bytes(map(code_of.__getitem__, values))


def _spread(count: int) -> list[str]:
    """Return `count` evenly spaced colors, from one end of the scale to the other."""
    last = len(_LOW_TO_HIGH) - 1
    if count == 1:
        return [_LOW_TO_HIGH[last // 2]]
    return [_LOW_TO_HIGH[round(place * last / (count - 1))] for place in range(count)]


def _round_edges(low: float, high: float, is_whole: bool, has_spares: bool) -> list[float]:
    """Return the edges of at most MOST_GROUPS equal, round-sized bands that cover low to high."""
    exponent = math.floor(math.log10((high - low) / MOST_GROUPS))
    while True:
        for tenths in (10, 15, 20, 25, 50):
            width = float(f"{tenths}e{exponent - 1}")
            if is_whole and width % 1:
                continue
            first = math.floor(round(low / width, 9))
            last = math.floor(high / width) + 1 if is_whole else math.ceil(round(high / width, 9))
            if 0 < last - first <= MOST_GROUPS:
                last = first + MOST_GROUPS if has_spares else last
                return [float(f"{n * tenths}e{exponent - 1}") for n in range(first, last + 1)]
        exponent += 1


def _short(number: float) -> str:
    return f"{number:,.0f}" if number % 1 == 0 and abs(number) < 1e15 else f"{number:.12g}"


def _sort_key(value: Value) -> tuple[int, str]:
    return value.place if isinstance(value, EnumMember) else 0, as_text(value).casefold()
