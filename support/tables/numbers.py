"""Read a table's numbers, in which a point or a comma may mark decimals or thousands."""

import re
from collections.abc import Iterable

from support.configuration import forms
from support.files.decoding import as_typed

MARKS = ["point", "comma"]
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
    """The number that a cell means with each decimal mark that suits it."""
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


def marks_proved_by(cells: Iterable[str]) -> list[str]:
    """Return the decimal marks that the cells must be using: 2.5 shows a point, 1.500 neither."""
    found = {cell: readings(cell) for cell in set(cells)}
    has_hundreds = any(min(each.values()) >= 100 for each in found.values() if each)
    proved = {
        mark
        for cell, each in found.items()
        if len(each) == 1 and not (has_hundreds and _MAYBE_SHORTENED.fullmatch(cell))
        for mark in each
    }
    return [mark for mark in MARKS if mark in proved]
