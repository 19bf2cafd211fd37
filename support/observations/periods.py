"""Weeks and months that are given by their numbers, as in 2020-W50, 202050 or 2021-03."""

import calendar
import datetime
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from support.files.decoding import as_typed
from support.observations.months import month_number

ISO_WEEKS, US_WEEKS, MONTHS = "ISO weeks", "US weeks", "months"  # the ways to number them
_WEEK = re.compile(r"weeks?\b|\b(wk|mmwr|semanas?|semaines?|wochen?|kw|settimana)\b")
_US = re.compile(r"\b(epi ?w(ee)?k|mmwr|epi ?year|cdc|epidemiol)")
_ISO = re.compile(r"\b(iso|kw\b)")
_MONTH = re.compile(r"months?\b|\b(mes|meses|mois|monate?|mese)\b")
_NUMBERED = re.compile(
    r"((?:1[6-9]|20)\d\d)(?:([-/ ]?w(?:eek)? ?)(\d\d?)|[-/](\d\d?)|(\d\d))", re.ASCII
)
_AS_A_DECIMAL = re.compile(r"\d{6}\.0+|\d\.\d+e\+?0?5", re.ASCII)  # as a program may save 202050
_NAMED_MONTH = re.compile(r"([a-z]{3,9})[-/., ]+(\d{4})", re.ASCII)


class Period(NamedTuple):
    """One week or month of a year."""

    year: int
    number: int
    unit: str  # "week", "month", or "" if the cell does not say which


def read(cell: str) -> Period | None:
    """The week or month in a cell, if it holds one with its year."""
    text = as_typed(cell[:60]).strip().lower()
    if _AS_A_DECIMAL.fullmatch(text):
        text = str(float(text)).removesuffix(".0")
    if match := _NUMBERED.fullmatch(text):
        number = int(match[3] or match[4] or match[5])
        return (
            Period(int(match[1]), number, "week" if match[2] else "") if 1 <= number <= 53 else None
        )
    match = _NAMED_MONTH.fullmatch(text)
    if match and (number := month_number(match[1])):
        return Period(int(match[2]), number, "month")
    return None


def unit_named_in(heading: str) -> str:
    """Return "week" or "month" if a lower-case heading names that unit, or else ""."""
    if _WEEK.search(heading):
        return "week"
    return "month" if _MONTH.search(heading) else ""


def date_of(period: Period, numbering: str) -> int | None:
    """The ordinal of a week's first day or a month's last day. None if the year lacks it."""
    year, number, _ = period
    if numbering == MONTHS:
        if number > 12:
            return None
        return datetime.date(year, number, calendar.monthrange(year, number)[1]).toordinal()
    start = _first_week(year, numbering) + 7 * (number - 1)
    return start if start < _first_week(year + 1, numbering) else None


def _first_week(year: int, numbering: str) -> int:
    """Return the ordinal of the Monday (ISO) or Sunday (US) that starts the week of 4 January."""
    day = datetime.date(year, 1, 4)
    days_into_week = day.weekday() if numbering == ISO_WEEKS else day.isoweekday() % 7
    return day.toordinal() - days_into_week


def numbering_named_in(heading: str) -> str:
    """The numbering of weeks that a heading in lower case names, as epiweek does, or ""."""
    if _ISO.search(heading):
        return ISO_WEEKS
    return US_WEEKS if _US.search(heading) else ""


def week_numbering(weeks: Sequence[Period], named: str = "") -> str:
    """Choose ISO or US weeks. Prefer one that has all these weeks, then `named`, then no gaps.

    If both are equally good, choose ISO.
    """
    scores = {}
    for numbering in (ISO_WEEKS, US_WEEKS):
        days = {date_of(week, numbering) for week in weeks}
        known = sorted(day for day in days if day is not None)
        is_in_a_row = all(after - before == 7 for before, after in pairwise(known))
        scores[numbering] = None not in days, numbering == named, is_in_a_row
    return max(scores, key=scores.__getitem__)


class NewYear(NamedTuple):
    """The point where week or month numbers start again, as in weeks 51, 52, 1 and 2."""

    below: int  # a number below this one is in the second year
    length: int  # of the first year

    def counted_on(self, number: int) -> int:
        """Return the number that a period would have if numbers did not restart at the new year."""
        return number + self.length if number < self.below else number


def find_new_year(numbers: Sequence[int], unit: str) -> NewYear | None:
    """Find where a new year begins in a column of weeks or months. Return None if none does."""
    length = 12 if unit == "month" else 53 if 53 in numbers else 52
    as_written = list(dict.fromkeys(numbers))
    by_size = sorted(as_written)
    if by_size[0] < 1 or by_size[-1] > length or by_size in (as_written, as_written[::-1]):
        return None
    if (
        by_size[0] + length - by_size[-1] > length / 4
    ):  # there are no rows near the turn of the year
        return None
    for order in (as_written, as_written[::-1]):
        first = by_size.index(order[0])
        if order == by_size[first:] + by_size[:first]:
            return NewYear((order[0] + order[-1] + 1) // 2, length)
    # A list of cases can be in any order. Then half of the year must have no rows.
    for before, after in pairwise(by_size):
        if after - before > length / 2:
            return NewYear((before + after + 1) // 2, length)
    return None
