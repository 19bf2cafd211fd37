"""Convert a date in a measure's Starts or Stops to a step of the run, using [Data]'s dates."""

import re

from support.configuration.ini import Entry, fold
from support.configuration.settings import Settings
from support.observations import dates, has_data, periods, reading
from support.observations.keys import DATE_ORDER, FIRST_DAY, DataSection, entry_error
from support.observations.times import UnclearTime


def is_date(text: str) -> bool:
    return dates.is_date(_without_preposition(text))


def has_dates(settings: Settings) -> bool:
    """Does any section have a Starts or a Stops that is a date?"""
    entries = settings.entries()
    return any(fold(entry.key) in ("starts", "stops") and is_date(entry.text) for entry in entries)


def given_first_day(settings: Settings) -> int | None:
    """Return First_Day if [Data] itself sets it. One in [DEFAULT] is a student's own key."""
    return settings[FIRST_DAY] if settings.written(["Data"], FIRST_DAY.name) else None


def first_day(settings: Settings) -> int | None:
    """Return the run's step at the data's first row, or None if it is chosen after the run.

    A measure with a date needs it before the run, so then it is 0 unless it is given.
    """
    given = given_first_day(settings)
    return 0 if given is None and has_dates(settings) else given


def step_of(entry: Entry, settings: Settings) -> int:
    """The step of the run that is on the date in this entry."""
    data = reading.read(settings) if has_data(settings) else None
    if not data or not data.times or not data.has_dates:
        problem = "but a date needs a [Data] table whose rows have dates; write it as in day 20"
        raise entry_error(entry, problem)
    order = DataSection.read(settings)[DATE_ORDER]
    try:
        number = data.times.number_of(_without_preposition(entry.text), order)
    except UnclearTime as problem:
        raise entry_error(entry, str(problem)) from None
    if data.times.numbering in (periods.ISO_WEEKS, periods.US_WEEKS):
        number -= 6  # a week is dated by its first day, but its figure is that of its last
    given = given_first_day(settings)
    if given is None:
        settings.note(
            f"note: a measure has a date, so the run's day 0 is taken to be {data.label(0)}. "
            "To begin the run N days earlier, add First_Day = N to [Data]"
        )
    return (given or 0) + number - data.first_number


def _without_preposition(text: str) -> str:
    return re.sub(r"^(on|from) ", "", text.strip(), flags=re.IGNORECASE)
