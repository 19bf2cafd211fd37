"""Read one cell as a date or a step number. times.py reads a whole column of them."""

import datetime
import re
from typing import NamedTuple

from support.files.decoding import as_typed
from support.observations import periods
from support.observations.months import MONTHS, month_number

_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_CLOCK = re.compile(
    r"(t|,? |:)\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|[a-z]{3,4})? ?([+-]\d\d(:?\d\d)?)?$"
)
# A step has at most five digits, so that 202052, which is a year and a week, is not taken for one.
_STEP = re.compile(r"(?:(?:day|step|week|month) ?)?(-?\d{1,5})(?:[.,]00?)?", re.ASCII)
_WITH_EXPONENT = re.compile(r"-?\d(\.\d+)?e[+-]?\d\d?", re.ASCII)
_BETWEEN = re.compile(r" ?[-\u2013\u2014/] ?| to ")  # the two ends of a range of days
_YEAR = r"(?P<year>\d{4})"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_NAME = r"(?P<month>[a-z]{3,9})"
_ANY_YEAR = r"(?P<year>\d{4}|\d\d)"
_CLEAR_FORMS = [
    re.compile(pattern, re.ASCII)
    for pattern in (
        rf"{_YEAR}[-/. ] ?(?P<month>\d\d?|[a-z]{{3,9}})[-/. ] ?{_DAY}\.?",
        r"(?P<year>(?:1[6-9]|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        rf"{_DAY}[-/. ]*{_NAME}[-/., ]*{_ANY_YEAR}?",
        rf"{_NAME}[-/. ]*{_DAY}(?:[-/., ]+{_ANY_YEAR})?",
    )
]
_UNCLEAR_FORMS = [
    re.compile(pattern, re.ASCII)
    for pattern in (
        rf"(?P<day>\d\d?)([-/.]) ?(?P<month>\d\d?)\2 ?{_ANY_YEAR}",
        r"(?P<day>\d\d?)/(?P<month>\d\d?)",
        r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.",
    )
]


class Day(NamedTuple):
    """A day of the calendar, which may have no year."""

    year: int | None
    month: int
    day: int

    def in_year(self, year: int) -> datetime.date:
        return datetime.date(year, self.month, self.day)


def step_number(cell: str) -> int | None:
    """The number in a cell such as 15, 15.0 or Day 15."""
    text = as_typed(cell).strip().lower()
    if _WITH_EXPONENT.fullmatch(text):
        text = str(float(text))
    match = _STEP.fullmatch(text)
    return int(match[1]) if match else None


def readings(cell: str) -> dict[str, Day]:
    """The day that a cell means in each Date_Order. An order that gives no real day is left out.

    A range of days, such as 1 Apr - 7 Apr 2024, means its last.
    """
    return (_one_day(cell) or _end_of_a_range(cell)) if len(cell) <= 60 else {}


def is_a_range(cell: str) -> bool:
    return bool(readings(cell)) and not _one_day(cell)


def _end_of_a_range(cell: str) -> dict[str, Day]:
    for between in _BETWEEN.finditer(cell):
        start, end = cell[: between.start()].strip(), cell[between.end() :]
        # A range within a month may name the month once, as in 1-7 Apr and Apr 1-7, 2024.
        month_first = re.fullmatch(r"([A-Za-z]{3,9})\.? \d\d?", start)
        if month_first and re.fullmatch(r"\d\d?,? \d{4}", end):
            end = f"{month_first[1]} {end}"
        is_a_day = re.fullmatch(_DAY, start) and re.match(rf"{_DAY} [A-Za-z]", end)
        if (is_a_day or _one_day(start)) and (found := _one_day(end)):
            return found
    return {}


def _one_day(cell: str) -> dict[str, Day]:
    text = " ".join(as_typed(cell).lower().split())
    text = _CLOCK.sub("", _WEEKDAY.sub("", text))
    found = {}
    for order, parts in _parts_by_order(text).items():
        if day := _real_day(*parts):
            found[order] = day
    return found


def _parts_by_order(text: str) -> dict[str, tuple[str | None, str, str]]:
    """The texts of the year, month and day."""
    if week := re.fullmatch(r"(\d{4})-?w(\d\d)", text):
        try:
            text = datetime.date.fromisocalendar(int(week[1]), int(week[2]), 1).isoformat()
        except ValueError:
            return {}
    for form in _CLEAR_FORMS:
        if match := form.fullmatch(text):
            parts = (match["year"], match["month"], match["day"])
            return {"day first": parts, "month first": parts, "year first": parts}
    for form in _UNCLEAR_FORMS:
        if match := form.fullmatch(text):
            first, second, last = match["day"], match["month"], match.groupdict().get("year")
            orders = {"day first": (last, second, first), "month first": (last, first, second)}
            if last and len(first) == len(last) == 2:
                orders["year first"] = (first, second, last)
            return orders
    return {}


def _real_day(year: str | None, month: str, day: str) -> Day | None:
    number = int(month) if month.isdigit() else month_number(month)
    full_year = int(year) if year else None
    if year and len(year) == 2:
        full_year = int(year) + (1900 if int(year) >= 69 else 2000)
    found = Day(full_year, number, int(day))
    try:
        found.in_year(2000 if full_year is None else full_year)  # 2000 has a 29 February
    except ValueError:
        return None
    return found


def is_date(cell: str) -> bool:
    return bool(readings(cell))


def is_time(cell: str) -> bool:
    return step_number(cell) is not None or is_date(cell) or periods.read(cell) is not None


def in_words(date: datetime.date, with_year: bool) -> str:
    """A date such as 22 Jan or 22 Jan 1978."""
    words = f"{date.day} {MONTHS[date.month - 1][:3]}"
    return f"{words} {date.year}" if with_year else words
