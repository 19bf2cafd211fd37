"""Columns of text taken from a table, and the names that [Data] calls them by."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from support.configuration.ini import Entry, fold
from support.errors import InputError, did_you_mean, listed, quoted
from support.observations.keys import entry_error

MOST_PARTS = 200  # the most columns or rows that one line of [Data] may add up
_MISSING = {"", ".", "..", "...", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null"}
# Health offices hide a small count, so that nobody can be picked out.
_HIDDEN = re.compile(
    r"(<=?|\u2264) ?\d+|[01] ?(-|\u2013|to) ?[2-9]|\*|\[c\]|suppressed", re.IGNORECASE
)


@dataclass(frozen=True)
class Column:
    """A column, with a cell for each time. If dates run across the top, it comes from a row."""

    file: str
    heading: str
    cells: Sequence[str]
    lines: Sequence[int]
    year_heading: str = ""  # of the column that has given these weeks or months their years

    def only(self, rows: Sequence[int]) -> "Column":
        """The column with just these rows, counted from 0."""
        return replace(
            self, cells=[self.cells[row] for row in rows], lines=[self.lines[row] for row in rows]
        )

    def place(self, row: int) -> str:
        """The start of a message about one cell."""
        return f"{self.file}, line {self.lines[row]}"

    def error(self, row: int, problem: str) -> InputError:
        """An error that quotes one cell. The problem starts with a word such as "but"."""
        found = quoted(self.cells[row]) if self.cells[row] else "empty"
        return InputError(f"{self.place(row)}: {self.heading} is {found}, {problem}")


class Cases(NamedTuple):
    """The cases that one line of [Data] counts, in a table that has a row for each case."""

    heading: str  # "rows", or the column with their own times
    places: range  # the indexes of these cases in Selection.time


@dataclass(frozen=True)
class Selection:
    """The parts of a table that [Data] asks for, in whichever layout they came."""

    time: Column
    counted: dict[Entry, list[Column]]  # the columns to add up; none for a list of cases
    notes: list[str] = field(default_factory=list)
    other_columns: Callable[[], Iterable[Column]] = tuple
    times_of_all_rows: Callable[[], Iterable[str]] = tuple  # also those that Where leaves out
    is_across: bool = False
    # In a list of cases, `time` holds every case's time. These are the ones that each line counts.
    cases: dict[Entry, Cases] = field(default_factory=dict)


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_hidden(cell: str) -> bool:
    """Does the cell stand for a small count that was not given, as <5 does?"""
    return _HIDDEN.fullmatch(cell) is not None


def plain(name: str) -> str:
    """Normalize a heading or label for comparison, ignoring case, underscores and quotes."""
    name = fold(unicodedata.normalize("NFC", name).replace("_", " "))
    return name.strip("\"' ").removesuffix(".")


def one_line(text: str) -> str:
    """Shorten a heading or label to one line of at most 60 characters, for a message."""
    text = " ".join(text.split())
    return text if len(text) <= 60 else text[:57] + "..."


def split_sum(text: str, known: Collection[str]) -> list[str] | None:
    """Split "a + b" into normalized names, or return None if one is not `known`.

    A name may itself hold a plus sign.
    """
    if plain(text) in known and plain(text):
        return [plain(text)]
    pieces = re.split("[+\uff0b]", text, maxsplit=MOST_PARTS)
    names_before: dict[int, list[str]] = {0: []}
    for end in range(1, len(pieces) + 1):
        for start in list(names_before):
            name = plain("+".join(pieces[start:end]))
            if name and name in known:
                names_before[end] = [*names_before[start], name]
                break
    return names_before.get(len(pieces))


def names_in(entry: Entry, labels: Sequence[str], place: str, noun: str) -> list[str]:
    """The plain names that a line of [Data] adds up. Each must be one of `labels`."""
    known = set(map(plain, labels))
    names = split_sum(entry.text, known)
    if names is None:
        parts = [part.strip() for part in re.split(r"\s\+\s|(?<=\w)\+(?=\w)", entry.text)]
        unknown = next((part for part in parts if plain(part) not in known), entry.text)
        hint = choices(unknown, labels)
        raise entry_error(entry, f"but {place} has no {noun} {quoted(unknown)}{hint}")
    if len(set(names)) < len(names):
        raise entry_error(entry, f"but a sum may have each {noun} only once")
    return names


def choices(unknown: str, known: Iterable[str]) -> str:
    """Return the end of an error message, which suggests the nearest name or lists the names."""
    names = [one_line(name) for name in dict.fromkeys(known) if name.strip()]
    if not names:
        return ""
    return did_you_mean(unknown, names[:10_000]) or f"; it has {listed(names)}"
