"""Read a column of counts, and refuse one that could mean two numbers."""

from support.observations.columns import Column, is_hidden, is_missing
from support.tables import numbers

_DASHES = {"-", "--", "\u2013", "\u2014", "\u2212"}
# In the weekly tables of the US: unavailable, not reportable, not notifiable, and not published.
_NOT_REPORTED = {"U", "N", "NN", "NP"}


def read_figures(column: Column, decimal_mark: str, dash: str = "") -> list[float | None]:
    """The number in each cell, or None if it is missing or hidden."""
    if not dash and (rows := [row for row, cell in enumerate(column.cells) if cell in _DASHES]):
        raise column.error(
            rows[0],
            "which could mean no cases or no figure; add Dash = zero or Dash = missing to [Data]",
        )
    cells = set(column.cells) - _DASHES - _NOT_REPORTED
    given = (cell for cell in cells if not is_missing(cell) and not is_hidden(cell))
    found = {cell: numbers.readings(cell) for cell in given}
    marks = [decimal_mark] if decimal_mark else numbers.marks_proved_by(found) or numbers.MARKS
    values: dict[str, float] = dict.fromkeys(_DASHES if dash == "zero" else (), 0)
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
