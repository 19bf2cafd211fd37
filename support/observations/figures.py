"""Read a column of counts, in which a point or a comma may mark decimals or thousands."""

import re

from support.configuration import forms
from support.files.decoding import as_typed
from support.observations.columns import Column, is_missing

_NUMBER_WITH_MARK = {
    "point": re.compile(
        r"[+-]?([1-9]\d{0,2}([, ']\d{3})+|\d+|(?=\.\d))(\.\d*)?(e[+-]?\d{1,3})?", re.ASCII
    ),
    "comma": re.compile(
        r"[+-]?([1-9]\d{0,2}([. ']\d{3})+|\d+|(?=,\d))(,\d*)?(e[+-]?\d{1,3})?", re.ASCII
    ),
}
_MAYBE_SHORTENED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{0,2}")  # a program may save 1.300 as 1.3


def readings(cell: str) -> dict[str, float]:
    """The number that a cell means with each Decimal_Mark that suits it."""
    text = as_typed(cell).strip().lower()
    found = {}
    for mark, pattern in _NUMBER_WITH_MARK.items():
        if len(text) < 100 and pattern.fullmatch(text):
            digits = re.sub("[, ']" if mark == "point" else "[. ']", "", text)
            value = float(digits.replace(",", "."))
            if abs(value) <= forms.LARGEST:
                found[mark] = value + 0.0  # which turns -0 into 0
    return found


def is_number(cell: str) -> bool:
    return bool(readings(cell))


def read_figures(column: Column, decimal_mark: str) -> list[float | None]:
    """The number in each cell, or None if it is missing."""
    found = {cell: readings(cell) for cell in set(column.cells) if not is_missing(cell)}
    marks = [decimal_mark] if decimal_mark else _marks_shown_by(found)
    values: dict[str, float] = {}
    for row, cell in enumerate(column.cells):
        if cell in values or cell not in found:
            continue
        if not found[cell]:
            raise column.error(row, "but must be a number, or else empty or NA if it is missing")
        meanings = sorted({found[cell][mark] for mark in marks if mark in found[cell]})
        if not meanings:
            raise column.error(row, f"but Decimal_Mark says that decimals follow a {marks[0]}")
        if len(meanings) > 1:
            point, comma = found[cell]["point"], found[cell]["comma"]
            raise column.error(
                row,
                f"which could mean two numbers; add Decimal_Mark = point to [Data] if it is "
                f"{point:g}, or Decimal_Mark = comma if it is {comma:g}",
            )
        values[cell] = meanings[0]
    return [values.get(cell) for cell in column.cells]


def _marks_shown_by(found: dict[str, dict[str, float]]) -> list[str]:
    """The decimal mark that the cells prove, or else both marks."""
    has_hundreds = any(min(each.values()) >= 100 for each in found.values() if each)
    shown = {
        mark
        for cell, each in found.items()
        if len(each) == 1 and not (has_hundreds and _MAYBE_SHORTENED.fullmatch(cell))
        for mark in each
    }
    return list(shown) if len(shown) == 1 else list(_NUMBER_WITH_MARK)
