"""City files: a person to a line, as `S 0`, or with their willingness, as `S 0 True`."""

import csv
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from support.configuration import forms
from support.configuration.settings import Settings
from support.errors import InputError, quoted
from support.files.decoding import as_typed
from worlds.ring.rules import Patient

MAX_PEOPLE = 1_000_000
COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A).*")  # a spreadsheet's #DIV/0! is not one
STATE, DAYS = forms.one_of("S", "I", "R", "V"), forms.whole(0)
_FILLED_LINE = re.compile(r"""^[ \t"'(,;]*(?!sep=)\w""", re.MULTILINE | re.IGNORECASE)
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
    willing = forms.YES_NO_OR_CHANCE.read(fields[2], f"{where}: willing") if fields[2:] else 0
    return state, days, willing


@lru_cache(maxsize=1000)
def _fields(line: str) -> _Fields:
    """Up to three. A comma inside a number is a decimal point, unless commas divide the line."""
    line = COMMENT.sub("", line)
    line = re.sub("[\"'()\u201c\u201d]", "", line).strip().strip(",; \t")
    if not line or line.lower().startswith("sep="):
        return ()
    commas_divide = re.match(r"\w+\s*,", line)
    gap = r"\s*[,;]\s*|\s+" if commas_divide else r"\s*;\s*|\s*,(?!\d)\s*|\s+"
    return tuple(re.split(gap, line, maxsplit=2))


def _lines(text: str, name: str) -> list[tuple[int, _Fields]]:
    """Each person's line number and fields. A header is left out, with any title above it."""
    texts = ["", *text.split("\n")]  # lines are numbered from 1
    lines = [(number, fields) for number, line in enumerate(texts) if (fields := _fields(line))]
    for place, (number, fields) in enumerate(lines[:_MOST_TITLES]):
        if len(fields[0]) == 1 and fields[1:] and fields[1][:1].isdigit():
            break
        header, below = COMMENT.sub("", texts[number]), lines[place + 1 :]
        separator = next((mark for mark in "\t;,|" if mark in header.strip()), " ")
        words = _cells(header, separator)
        columns = [_column(word) for word in words]
        is_plain = [_column(field) for field in fields[:2]] == ["state", "days"]
        while words and not words[-1]:  # a spreadsheet's empty columns
            del words[-1], columns[-1]
        if is_plain and not _has_extras(columns, separator):
            return below
        if "state" in columns and "days" in columns:
            places = _places(columns, f"{name}, line {number}")
            rows = ((n, _cells(COMMENT.sub("", texts[n]), separator)) for n, _ in below)
            return [(n, _pick(cells, places, words, f"{name}, line {n}")) for n, cells in rows]
    return lines


def _cells(line: str, separator: str) -> list[str]:
    line = " ".join(line.split()) if separator == " " else line.replace("\r", "")
    cells = next(csv.reader([line[:10_000]], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _column(heading: str) -> str:
    """What a heading stands for, or else the heading itself."""
    words = as_typed(heading).lower().replace("_", " ")
    return next((use for use, form in _HEADINGS.items() if re.fullmatch(form, words)), heading)


def _has_extras(columns: list[str], separator: str) -> bool:
    """Is there more after the state and the days than one column, for who is willing?"""
    rest = columns[2:]
    return "label" in rest or columns[0] == "label" or (len(rest) > 1 and separator != " ")


def _places(columns: list[str], where: str) -> list[int]:
    """Where the header has the state, the days and perhaps who is willing."""
    wanted = [use for use in ("state", "days", "willing") if use in columns]
    unknown = [column for column in columns if column not in _HEADINGS]
    if unknown and "willing" not in wanted:
        raise InputError(
            f"{where}: the column {quoted(unknown[0])} is not known. "
            "If it says who is willing, name it willing. If not, name it notes"
        )
    for use in wanted:
        if columns.count(use) > 1:
            raise InputError(f"{where}: the header has two columns for {use}")
    return [columns.index(use) for use in wanted]


def _pick(cells: list[str], places: list[int], header: list[str], where: str) -> _Fields:
    if len(cells) <= max(places) or any(cells[len(header) :]):
        raise InputError(f"{where}: there are {len(cells)} values for {len(header)} columns")
    return tuple(cells[place] for place in places)


def idle(people: Sequence[Patient]) -> dict[str, str]:
    """The settings that can change nothing in this city, each with the reason."""
    states, reasons = {state for state, _, _ in people}, {}
    if "S" not in states:
        reasons["Eagerness"] = "in a city with no S"
    if "V" not in states and not any(state == "S" and willing for state, _, willing in people):
        reasons["Infection_Probability"] = "when nobody is vaccinated. An S always catches it"
    if "I" not in states:
        reasons |= dict.fromkeys(
            ["Days_Contagious", "Infection_Probability"], "in a city with no I"
        )
    return reasons


def note_idle(settings: Settings, people: Sequence[Patient]) -> None:
    """Tell the user of each such setting that they gave."""
    for key, when in idle(people).items():
        if settings.find("Ring", key):
            settings.note(f"note: Ring.{key} has no effect {when}")
