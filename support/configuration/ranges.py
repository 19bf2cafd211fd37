"""The lines of [Fit] and of [Sliders], each of which names a setting and gives it a range."""

import re
from typing import NamedTuple

from support.configuration import forms
from support.configuration.ini import Entry
from support.errors import InputError, quoted
from support.files.decoding import as_typed

EXAMPLE = "as in DEFAULT.P_Transmit = 0.1 to 1"
# A measure's values have a word or a sign in front, as in "x 0.1 to x 0.9" or "day 5 to day 30".
_RANGE = re.compile(
    r"(x|\+|day)?\s*(\S+?\s*%?)\s*(?:to\s+|\.\.|(?<=[\d%])\s*-)\s*(?:\1)?\s*(\S+\s*%?)", re.I
)


class Range(NamedTuple):
    """The numbers from `low` to `high`, and how each is written."""

    low: float
    high: float
    prefix: str = ""
    is_percent: bool = False


def read(entry: Entry, start: str) -> Range:
    """Parse the range in one line. Any error message begins with `start`."""
    if "." not in entry.key.strip("."):
        raise InputError(f"{start} needs a section and a key, {EXAMPLE}")
    match = _RANGE.fullmatch(as_typed(entry.text).strip())
    if not match:
        raise InputError(f"{start} is {quoted(entry.text)}, but must be a range, {EXAMPLE}")
    low, high = (forms.number().read(end, f"{start}: one end") for end in match.groups()[1:])
    is_percent = match[3].endswith("%")
    if low and is_percent != match[2].strip().endswith("%"):
        raise InputError(f"{start} has % at only one end; write it at both ends, or at neither")
    if low >= high:
        raise InputError(
            f"{start} is {quoted(entry.text)}, but the first number must be the smaller"
        )
    return Range(low, high, match[1] or "", is_percent)


def as_text(value: float, prefix: str = "", is_percent: bool = False) -> str:
    """Format a value as it would be written in the INI file."""
    number = f"{100 * value if is_percent else value:.12f}".rstrip("0").rstrip(".")
    return f"{prefix} {number}{'%' if is_percent else ''}".strip()
