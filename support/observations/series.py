"""The classes that hold real data, once the table that [Data] names has been read."""

import datetime
from dataclasses import dataclass
from typing import NamedTuple

from support.observations.times import Times


class Point(NamedTuple):
    """One figure of the data. Its time is the number of days, or steps, since the first row."""

    time: int
    value: float
    since: int  # a count of new cases covers the times after this one, up to `time`


@dataclass(frozen=True)
class Series:
    """The figures of one line of [Data]. Missing figures are left out."""

    key: str  # as it is typed, such as New_Symptomatic
    where: str  # the line, such as "flu.ini, line 3"
    sort: str  # "new" if the key starts with New_, "total" for Total_ and Ever_, or else "now"
    heading: str  # what the table calls it
    points: tuple[Point, ...]  # in order of time
    held_back: tuple[Point, ...] = ()  # the points after Fit_Until, which are not in `points`
    has_first_case: bool = False  # True for a list of cases that has none before the first row


class Final(NamedTuple):
    """A line of [Data] that gives a number, which is the figure at the end of the outbreak."""

    key: str
    where: str
    value: float


@dataclass(frozen=True)
class Observations:
    series: tuple[Series, ...]
    finals: tuple[Final, ...]
    has_dates: bool
    is_in_days: bool  # times are in days if rows have dates or weeks, and otherwise in steps
    first_date: datetime.date | None  # None with no dates, or if they have no year
    time_labels: dict[int, str]  # the time of each row in words, such as "22 Jan" or "15"
    description: str  # how the table was read: its rows, first and last time, gaps and peak
    notes: tuple[str, ...]  # each starts with "note: " or "warning: "
    fit_until: int | None = None  # the time of Fit_Until
    times: Times | None = None  # the table's own times
    first_number: int = 0  # the time of the first row, in the numbers of `times`

    def label(self, time: int) -> str:
        """A time in words. There need not be a row for it."""
        assert self.times
        number = self.first_number + round(time / self.times.steps_each)
        return self.times.label(number, with_year=max(self.time_labels) >= 365)
