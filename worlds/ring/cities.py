"""City files: a person to a line, as `S 0`, or with their willingness, as `S 0 True`."""

import re
from typing import NamedTuple

from support.configuration import forms
from support.errors import InputError, quoted
from worlds.ring.rules import Patient

MAX_PEOPLE = 1_000_000
COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A).*")  # a spreadsheet's #DIV/0! is not one
STATE, DAYS = forms.one_of("S", "I", "R", "V"), forms.whole(0)


class CityFile(NamedTuple):
    people: list[Patient]  # all unwilling, if the file does not say
    has_clinic: bool  # do its lines have a third field?


def parse(text: str, name: str) -> CityFile:
    lines = [(number, _fields(line)) for number, line in enumerate(text.split("\n"), start=1)]
    lines = _below_header([(number, fields) for number, fields in lines if fields])
    if not 3 <= len(lines) <= MAX_PEOPLE:
        raise InputError(
            f"{name}: there are {len(lines):,} people, but a ring needs from 3 to {MAX_PEOPLE:,}"
        )
    people: list[Patient] = []
    first, width = lines[0][0], len(lines[0][1])
    for number, fields in lines:
        where = f"{name}, line {number}"
        if number == first and len(fields[0]) > 1:
            raise InputError(
                f"{where}: found {quoted(' '.join(fields))}, but expected S 0 or S 0 True; "
                "start a title with #"
            )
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
        people.append((state, days, willing))
    return CityFile(people, width == 3)


def _fields(line: str) -> list[str]:
    """Up to three. A comma inside a number is a decimal point, unless commas divide the line."""
    line = COMMENT.sub("", line)
    line = re.sub("[\"'()\u201c\u201d]", "", line).strip().strip(",; \t")
    if not line or line.lower().startswith("sep="):
        return []
    commas_divide = re.match(r"\w+\s*,", line)
    gap = r"\s*[,;]\s*|\s+" if commas_divide else r"\s*;\s*|\s*,(?!\d)\s*|\s+"
    return re.split(gap, line, maxsplit=2)


def _below_header(lines: list[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
    """A spreadsheet's `state, days` header is left out, with any title above it."""
    for place, (_, fields) in enumerate(lines[:10]):
        if fields[0].lower() == "state" and fields[1:] and fields[1].lower().startswith("day"):
            return lines[place + 1 :]
        if len(fields[0]) == 1 and fields[1:] and fields[1][:1].isdigit():
            break
    return lines
