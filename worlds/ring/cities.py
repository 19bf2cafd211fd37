"""City files: one person on each line, as `S 0`, or with their willingness, as `S 0 True`."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

from support.configuration import forms
from support.errors import InputError, quoted
from support.files.decoding import as_typed
from support.tables.data_table import DataTable
from worlds.ring.rules import Patient

MAX_PEOPLE = 1_000_000
COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A).*")  # a spreadsheet's #DIV/0! is not one
STATE = forms.one_of("S", "I", "R", "V")
DAYS = forms.whole(0)
_FILLED_LINE = re.compile(r"""^[ \t"'(,;]*(?!sep=)\w""", re.MULTILINE | re.IGNORECASE)
_EMPTY_LINE = re.compile(
    r"""^(?:[^\S\n]|["'()\u201c\u201d,;])*(?:sep=.*)?$""", re.MULTILINE | re.IGNORECASE
)
_MOST_TITLES = 10  # lines above the first person, with the header
_Fields = tuple[str, ...]
_HEADINGS = {
    "state": r"((disease|health) )?(state|status)|health",
    "days": r"day.*|(number of|num) days",
    "willing": r"(is )?(willing|eager).*|vax|vaccinate",
    "label": r"|.*name|person|id|number|no\.?|index|notes?|comments?",
}


class CityFile(NamedTuple):
    people: list[Patient]  # all unwilling, if the file does not say
    has_clinic: bool  # do its lines have a third field?


def parse(text: str, name: str) -> CityFile:
    """Read the text of a city file. `name` is for error messages."""
    if next(islice(_FILLED_LINE.finditer(text), MAX_PEOPLE + _MOST_TITLES, None), None):
        raise _wrong_size(name, f"more than {MAX_PEOPLE:,}")  # without reading each of them
    lines = _lines(text, name)
    if not 3 <= len(lines) <= MAX_PEOPLE:
        raise _wrong_size(name, f"{len(lines):,}")
    first, start = lines[0]
    if len(start[0]) > 1:
        raise InputError(
            f"{name}, line {first}: found {quoted(' '.join(start))}, but expected S 0 or S 0 True; "
            "start a title with #"
        )
    known: dict[_Fields, Patient] = {}  # a large city has few different lines
    for number, fields in lines:
        if fields not in known:
            known[fields] = _person(fields, f"{name}, line {number}", first, len(start))
    return CityFile([known[fields] for _, fields in lines], len(start) == 3)


def _wrong_size(name: str, people: str) -> InputError:
    return InputError(
        f"{name}: there are {people} people, but a ring needs from 3 to {MAX_PEOPLE:,}"
    )


def _person(fields: _Fields, where: str, first: int, width: int) -> Patient:
    """The person on one line. It must have `width` fields, as the line `first` has."""
    if len(fields) == 1:
        raise InputError(f"{where}: found {quoted(fields[0])}, but expected S 0 or S 0 True")
    state = STATE.read(fields[0], f"{where}: the state")
    days = DAYS.read(fields[1], f"{where}: the number of days")
    if len(fields) != width:
        raise InputError(
            f"{where}: there are {len(fields)} fields, but line {first} has {width}; "
            "every line must have the same form"
        )
    if len(fields) == 2:
        return state, days, 0
    return state, days, forms.YES_NO_OR_CHANCE.read(fields[2], f"{where}: willing")


@lru_cache(maxsize=1000)
def _fields(line: str) -> _Fields:
    """Split a line into three fields at most. 0,5 is one, unless commas divide the line."""
    line = COMMENT.sub("", line)
    line = re.sub("[\"'()\u201c\u201d]", "", line).strip().strip(",; \t")
    if not line or line.lower().startswith("sep="):
        return ()
    commas_divide = re.match(r"\w+\s*,", line)
    gap = r"\s*[,;]\s*|\s+" if commas_divide else r"\s*;\s*|\s*,(?!\d)\s*|\s+"
    return tuple(re.split(gap, line, maxsplit=2))


def _lines(text: str, name: str) -> list[tuple[int, _Fields]]:
    """Each person's line number and fields. A header is left out, with any title above it."""
    texts = text.split("\n")
    for number, fields in islice(_filled_lines(texts), _MOST_TITLES):
        if len(fields[0]) == 1 and fields[1:] and fields[1][:1].isdigit():
            break  # this is a person, so there is no header
        try:
            heading_only = _table(texts[number - 1], name)
        except InputError:
            heading_only = None
        in_usual_order = [_column(field) for field in fields[:2]] == ["state", "days"]
        if in_usual_order and not (heading_only and _has_other_columns(heading_only)):
            return list(_filled_lines(texts, skip=number))
        if heading_only:
            table = _table(text, name)
            return [(at, tuple(cells)) for at, cells in table.rows(_columns_to_read(table))]
    return list(_filled_lines(texts))


def _filled_lines(texts: list[str], skip: int = 0) -> Iterator[tuple[int, _Fields]]:
    """The number and the fields of each line that has any."""
    numbered = enumerate(map(_fields, islice(texts, skip, None)), skip + 1)
    return filter(itemgetter(1), numbered)


def _table(text: str, name: str) -> DataTable:
    text = _EMPTY_LINE.sub("", COMMENT.sub("", text))
    return DataTable(text, name, ["state", "days"], column_name=_column, is_hand_typed=True)


def _column(heading: str) -> str:
    """The name in _HEADINGS that a heading stands for, or else the heading itself."""
    words = as_typed(heading).lower().replace("_", " ")
    return next((use for use, form in _HEADINGS.items() if re.fullmatch(form, words)), heading)


def _has_other_columns(table: DataTable) -> bool:
    """Does the header have more than the state, the days and one column for who is willing?"""
    rest = table.header[2:]
    if "label" in rest or table.header[0] == "label":
        return True
    return len(rest) > 1 and table.separator != " "  # with spaces, two words may be one heading


def _columns_to_read(table: DataTable) -> list[str]:
    if "willing" in table.header:
        return ["state", "days", "willing"]
    for column in table.header:
        if column not in _HEADINGS:
            raise InputError(
                f"{table.name}, line {table.header_line}: the column {quoted(column)} is not "
                "known. If it says who is willing, name it willing. If not, name it notes"
            )
    return ["state", "days"]


def idle(people: Sequence[Patient]) -> dict[str, str]:
    """The names of the keys that have no effect in this city, each with the reason."""
    states = {state for state, _, _ in people}
    reasons = {}
    if "S" not in states:
        reasons["Eagerness"] = "in a city with no S"
    if "V" not in states and not any(state == "S" and willing for state, _, willing in people):
        reasons["Infection_Probability"] = "when nobody is vaccinated. An S always catches it"
    if "I" not in states:
        reasons |= dict.fromkeys(
            ["Days_Contagious", "Infection_Probability"], "in a city with no I"
        )
    return reasons
