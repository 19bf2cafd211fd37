"""A table of results, which the terminal and the report both show."""

import math
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    """A title, column names, rows of text, and a line on how to read them."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    footnote: str = ""

    def __str__(self) -> str:
        widths = [max(map(len, column)) for column in zip(self.header, *self.rows)]
        lines = [
            "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
            for row in [self.header, *self.rows]
        ]
        return "\n".join(filter(None, [self.title, *lines, self.footnote]))


def figure(value: float | None) -> str:
    """Format a number: whole from 100 up, three significant digits below, and "-" if missing."""
    if value is None or value != value:
        return "-"
    if abs(value) >= 100 or value == int(value):
        return f"{round(value):,}"
    return f"{value:.3g}"


def percent(share: float) -> str:
    """A share as a percentage that keeps two digits however small it is."""
    if share != share:
        return "-"
    digits = 1 if share == 0 else max(1 - math.floor(math.log10(abs(share) * 100)), 1)
    return f"{share:.{min(digits, 6)}%}"
