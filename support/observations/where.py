"""Choose the rows of a table that [Data] Where asks for."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from support.errors import InputError, quoted
from support.observations.columns import choices, one_line, plain
from support.observations.keys import WHERE, DataSection
from support.observations.layout import Row, Table

MOST_ROWS = 2_000_000
MOST_CHOSEN_ROWS = 100_000
_IS = re.compile(r"\s+is\s+|\s*==?\s*", re.IGNORECASE)
_NOT = re.compile(r"not (.+)", re.IGNORECASE)


class Condition(NamedTuple):
    """One part of Where, such as "location is Aruba"."""

    heading: str
    value: str
    is_negated: bool = False  # as in "onset is not 0"

    def accepts(self, cell: str) -> bool:
        return self.names(cell) != self.is_negated

    def names(self, cell: str) -> bool:
        """Does the cell hold this condition's value? A "not" in the condition is ignored."""
        return plain(self.value) in (plain(cell), plain(cell) or "empty")


def read_conditions(section: DataSection) -> list[Condition]:
    """The parts of Where. A value may hold the word "and", as Trinidad and Tobago does."""
    if not section[WHERE]:
        return []
    parts: list[str] = []
    text = " ".join(section[WHERE].replace("!=", " is not ").split())
    for piece in re.split(r"\sand\s", text, flags=re.IGNORECASE):
        if not parts or (_IS.search(piece) and _IS.search(parts[-1])):
            parts.append(piece)
        else:
            parts[-1] += f" and {piece}"
    pairs = [_IS.split(part, maxsplit=1) for part in parts]
    if not all(len(pair) == 2 and all(pair) for pair in pairs):
        raise section.error(WHERE, f"but must be {WHERE.form.allowed}, as in location is Aruba")
    return [Condition(heading, value) for heading, value in pairs]


def check_size(text: str, name: str) -> None:
    """Refuse a file with too many rows, before any work is done on it."""
    if text.count("\n") > MOST_ROWS + 1:
        raise InputError(f"{name}: it is over the limit of {MOST_ROWS:,} rows")


def choose_rows(table: Table, section: DataSection) -> list[Row]:
    """The rows that meet every condition, with no spaces round their cells."""
    # Each different cell is judged once, since a million rows may name only 200 places.
    tests: list[tuple[Condition, int, dict[str, bool]]] = []
    for condition in read_conditions(section):
        place = table.find(condition.heading)
        if place is None:
            problem = f"has no column {quoted(condition.heading)}"
            hint = choices(condition.heading, table.header)
            raise section.error(WHERE, f"but {table.header_place} {problem}{hint}")
        tests.append((_with_not_read(condition, table, place), place, {}))
    chosen = []
    width = len(table.header)
    for line, cells in table.rows():
        for condition, place, verdicts in tests:
            if place >= len(cells):
                break
            cell = cells[place]
            if cell not in verdicts:
                verdicts[cell] = condition.accepts(cell)
            if not verdicts[cell]:
                if len(cells) != width and _may_be_shifted(cells, width, condition):
                    table.check_width([(line, cells)], width)
                break
        else:
            chosen.append((line, [cell.strip() for cell in cells]))
            if len(chosen) > MOST_CHOSEN_ROWS:
                raise InputError(
                    f"{table.name}, line {line}: at most {MOST_CHOSEN_ROWS:,} rows can be used; "
                    "choose fewer with Where in [Data], as in Where = location is Aruba"
                )
    if chosen and not any(condition.is_negated for condition, _, _ in tests):
        return chosen
    for count, (condition, _, verdicts) in enumerate(tests):
        if verdicts and not any(map(condition.names, verdicts)):
            rows = "row of those" if count else f"row of {table.name}"
            problem = f"no {rows} has {quoted(condition.value)} as its {condition.heading}"
            raise section.error(WHERE, f"but {problem}{choices(condition.value, verdicts)}")
    if chosen:
        return chosen
    if any(verdicts for _, _, verdicts in tests):
        raise section.error(WHERE, "which leaves no rows")
    raise InputError(f"{table.header_place}: there are no rows below this header")


def _with_not_read(condition: Condition, table: Table, place: int) -> Condition:
    """Treat "is not" as a negation, unless a cell holds the whole value, such as "not ill"."""
    match = _NOT.fullmatch(condition.value)
    if not match:
        return condition
    cells = {cells[place] for _, cells in table.rows() if place < len(cells)}
    if any(map(condition.names, cells)):
        return condition
    return Condition(condition.heading, match[1], is_negated=True)


def fixed_headings(section: DataSection) -> list[str]:
    """The columns in which Where asks for one value."""
    return [each.heading for each in read_conditions(section) if not _NOT.fullmatch(each.value)]


def _may_be_shifted(cells: list[str], width: int, condition: Condition) -> bool:
    """Whether a row with too many cells has the wanted value in another column."""
    return bool("".join(cells[width:]).strip()) and any(map(condition.accepts, cells))


def how_to_choose(differences: Iterable[Sequence[str]], section: DataSection) -> str | None:
    """Advise how to choose between two rows for one time, or return None if they do not differ.

    Each item of `differences` is a heading, and the two rows' cells under that heading.
    """
    different = [each for each in differences if plain(each[1]) != plain(each[2])]
    if not different:
        return None
    # A column of words, such as a place, is more likely to be the reason than one of numbers.
    heading, first, _ = max(different, key=lambda each: any(map(str.isalpha, each[1] + each[2])))
    condition = f"{one_line(heading)} is {one_line(first) or 'empty'}"
    if section[WHERE]:
        condition = f"{section[WHERE]} and {condition}"
    return (
        f"the column {one_line(heading)} tells them apart. To add them up, write Add_Rows = yes. "
        f"To choose one, write Where = {condition}"
    )
