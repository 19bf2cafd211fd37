"""Turn a whole column of dates or step numbers into numbers that can be subtracted."""

import datetime
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from support.configuration.settings import Key
from support.errors import InputError, quoted
from support.observations import dates, periods
from support.observations.columns import Column, plain
from support.observations.dates import Day
from support.observations.keys import DATE_ORDER, TIME_UNIT, WEEKS, DataSection
from support.observations.periods import NewYear, Period

ALLOWED = "a date such as 2020-03-01, or a whole number such as 15"
_DAYS_IN = {"step": 1, "week": 7, "month": 30}
_SPREADSHEET_DAY_ZERO = datetime.date(1899, 12, 30).toordinal()
_HALF_A_YEAR = 182


class UnclearTime(ValueError):
    """Raised for a typed time that does not suit the table.

    The message starts with "but", because it is printed after the value.
    """


@dataclass(frozen=True)
class Times:
    """The time of each row: its date as an ordinal, or else its own number."""

    numbers: list[int]
    has_dates: bool = False
    has_years: bool = False
    unit: str = "step"  # what the numbers count, if they are not dates; or "week" or "month"
    order: str = ""  # the Date_Order, if it makes a difference
    notes: tuple[str, ...] = ()
    numbering: str = ""  # of periods such as 2020-W50, if the dates were made from those
    is_numbering_a_guess: bool = False
    has_ranges: bool = False  # is a row for several days, and dated by the last?
    new_year: NewYear | None = None  # where the table's own numbers start again

    @property
    def steps_each(self) -> int:
        """The days or steps from one number to the next."""
        return _DAYS_IN[self.unit]

    def label(self, number: int, with_year: bool = True) -> str:
        """A time in words, such as 22 Jan 1978, week 3 or 15."""
        if self.has_dates:
            return dates.in_words(datetime.date.fromordinal(number), with_year and self.has_years)
        if self.new_year and number > self.new_year.length:
            number -= self.new_year.length
        return str(number) if self.unit == "step" else f"{self.unit} {number}"

    def phrase(self, number: int) -> str:
        """Format a time for a sentence, such as "22 Jan 1978" or "step 15"."""
        is_bare = not self.has_dates and self.unit == "step"
        return f"step {number}" if is_bare else self.label(number)

    def bound(self, section: DataSection, key: Key[str]) -> int | None:
        """The time that From, To or Fit_Until names, if it is given."""
        if not section[key]:
            return None
        try:
            return self.number_of(section[key], section[DATE_ORDER])
        except UnclearTime as problem:
            raise section.error(key, str(problem)) from None

    def number_of(self, text: str, order: str = "") -> int:
        """Convert a time that a user typed to one of the table's numbers, or raise UnclearTime."""
        bare = dates.step_number(text)
        if not self.has_dates:
            if bare is None:
                raise UnclearTime("but must be a whole number, as the table's times are")
            return self.new_year.counted_on(bare) if self.new_year else bare
        first, last = min(self.numbers), max(self.numbers)
        first_year, last_year = (datetime.date.fromordinal(n).year for n in (first, last))
        years = range(first_year - 1, last_year + 2)
        if self.numbering and (period := periods.read(text)):
            options = [periods.date_of(period, self.numbering)]
        elif self.numbering and bare:
            options = [periods.date_of(Period(year, bare, ""), self.numbering) for year in years]
        elif (day := self._day_in(text, self.order or order)).year and self.has_years:
            return day.in_year(day.year).toordinal()
        else:
            options = [*_in_each_year(day, years)]
        found = [option for option in options if option is not None]
        if not found or sum(first <= option <= last for option in found) > 1:
            raise UnclearTime("but its year is not clear; write years here and in the table")
        return min(found, key=lambda option: max(first - option, option - last))

    def _day_in(self, text: str, order: str) -> Day:
        found = dates.readings(text)
        if order != "year first":
            found.pop("year first", None)
        days = {found[order]} if order in found else set(found.values())
        if len(days) != 1:
            example = self.label(self.numbers[0])
            raise UnclearTime(f"but must be a date with one meaning, such as {example}")
        return days.pop()


def read_times(
    column: Column, section: DataSection, all_cells: Callable[[], Iterable[str]] = tuple
) -> Times:
    """Read the times. `all_cells` gives more cells that may tell the day from the month."""
    if all(map(periods.read, set(column.cells))):
        return _read_periods(column, section)
    found = {cell: dates.readings(cell) for cell in set(column.cells)}
    if not any(found.values()):
        if periods.read(column.cells[0]):
            row = next(row for row, cell in enumerate(column.cells) if not periods.read(cell))
            raise column.error(row, f"but must be a week or a month, like {column.cells[0]}")
        return _read_numbers(column, section)
    for row, cell in enumerate(column.cells):
        if not found[cell]:
            raise column.error(row, "but must be a real date, such as 2020-03-01")
    if section[TIME_UNIT]:
        raise section.error(TIME_UNIT, f"but {column.file} has dates; remove this line")
    order = _choose_order(column, found, section[DATE_ORDER], all_cells)
    days = [found[cell][order] for cell in column.cells]
    if all(len(each) == 3 and len(set(each.values())) == 1 for each in found.values()):
        order = ""
    for row, day in enumerate(days):
        if (day.year is None) != (days[0].year is None):
            raise column.error(row, "but either every date or no date must have a year")
    has_ranges = any(map(dates.is_a_range, found))
    if days[0].year is None:
        numbers, notes = _without_years(days, column)
        return Times(numbers, has_dates=True, order=order, notes=notes, has_ranges=has_ranges)
    numbers = _ordinals(days, [day.year or 0 for day in days])
    return Times(numbers, has_dates=True, has_years=True, order=order, has_ranges=has_ranges)


def is_in_order(numbers: Sequence[int]) -> bool:
    """Whether the numbers only rise, or only fall."""
    return list(numbers) in (sorted(numbers), sorted(numbers, reverse=True))


def _read_periods(column: Column, section: DataSection) -> Times:
    """Read weeks or months that have their years."""
    found = [period for cell in column.cells if (period := periods.read(cell))]
    if any(period.unit == "week" or period.number > 12 for period in found):
        unit = "week"
    else:
        unit = found[0].unit or section[TIME_UNIT] or periods.unit_named_in(plain(column.heading))
    if unit not in ("week", "month"):
        raise column.error(
            0,
            "which could be a week or a month; add Time_Unit = week or Time_Unit = month to [Data]",
        )
    if section[TIME_UNIT] not in ("", unit):
        raise section.error(TIME_UNIT, f"but {column.file} has {unit}s; remove this line")
    named = periods.numbering_named_in(plain(f"{column.heading} {column.year_heading}"))
    if unit == "month":
        numbering = periods.MONTHS
    elif section[WEEKS]:
        numbering = periods.US_WEEKS if section[WEEKS].upper() == "US" else periods.ISO_WEEKS
    else:
        numbering = periods.week_numbering(found, named)
    numbers = []
    for row, period in enumerate(found):
        number = periods.date_of(period, numbering)
        if number is None:
            raise column.error(row, f"but {period.year} has no {unit} {period.number}")
        numbers.append(number)
    in_order = [period.number for period in sorted(set(found))]
    notes = []
    if (
        column.year_heading
        and len({p.year for p in found}) > 1
        and in_order == sorted(set(in_order))
    ):
        notes.append(
            f"warning: {column.file}: {column.year_heading} changes, but {column.heading} does not "
            f"start again, so about a year is taken to be missing. If the {unit}s are counted "
            f"from the start of the outbreak, delete the column {column.year_heading}"
        )
    is_a_guess = unit == "week" and not section[WEEKS] and named != numbering
    return Times(
        numbers,
        True,
        True,
        notes=tuple(notes),
        numbering=numbering,
        is_numbering_a_guess=is_a_guess,
    )


def _read_numbers(column: Column, section: DataSection) -> Times:
    numbers = []
    for row, cell in enumerate(column.cells):
        number = dates.step_number(cell)
        if number is None:
            raise column.error(row, f"but must be {ALLOWED}")
        numbers.append(number)
    unit = section[TIME_UNIT]
    heading = plain(column.heading)
    if not unit and "date" in heading and 20_000 < min(numbers) <= max(numbers) < 60_000:
        return Times([_SPREADSHEET_DAY_ZERO + number for number in numbers], True, True)
    unit = unit or periods.unit_named_in(f"{heading} {plain(column.cells[0])}")
    if unit in ("week", "month") and (new_year := periods.find_new_year(numbers, unit)):
        return Times(list(map(new_year.counted_on, numbers)), unit=unit, new_year=new_year)
    notes = []
    if not unit and heading.removesuffix("s") in ("year", "quarter", "hour"):
        notes.append(
            f"warning: {column.file}: each number in the column {column.heading} is taken to be "
            "one step of the model. If that is right, add Time_Unit = step to [Data]; "
            "if not, give dates"
        )
    return Times(numbers, unit=unit or "step", notes=tuple(notes))


def _choose_order(
    column: Column,
    found: dict[str, dict[str, Day]],
    given: str,
    all_cells: Callable[[], Iterable[str]],
) -> str:
    """The one Date_Order that suits every cell."""
    orders = [given] if given else ["day first", "month first", "year first"]
    for row, cell in enumerate(column.cells):
        left = [order for order in orders if order in found[cell]]
        if not left:
            reason = "as Date_Order says" if given else "as the dates before it have"
            raise column.error(row, f"but must have the {orders[0]}, {reason}")
        orders = left
    if len(orders) > 1 and orders[-1] == "year first":
        # 22.06.20 could be in 2022, but then rows that are days apart would be years apart.
        years = {order: {each[order].year for each in found.values()} for order in orders}
        if len(years["year first"]) >= len(years[orders[0]]):
            orders.pop()
    unclear = {cell for cell in found if len({found[cell][order] for order in orders}) > 1}
    if not unclear:
        return orders[0]
    others = [each for cell in set(all_cells()) if (each := dates.readings(cell))]
    left = [order for order in orders if all(order in each for each in others)]
    if len(left) == 1:
        return left[0]
    row = next(row for row, cell in enumerate(column.cells) if cell in unclear)
    meanings = [_day_in_words(found[column.cells[row]][order]) for order in orders]
    lines = " or ".join(f"Date_Order = {order}" for order in orders)
    raise column.error(
        row, f"which could be {' or '.join(dict.fromkeys(meanings))}; add {lines} to [Data]"
    )


def _day_in_words(day: Day) -> str:
    return dates.in_words(day.in_year(day.year or 2000), day.year is not None)


def _without_years(days: list[Day], column: Column) -> tuple[list[int], tuple[str, ...]]:
    """Return ordinals, and any note, for dates with no year. Each is put near the one before."""
    in_one_year = _ordinals(days, [2000] * len(days))
    years = [0]
    for before, after in pairwise(in_one_year):
        years.append(years[-1] + round((before - after) / 366))
    rough = [366 * year + day for year, day in zip(years, in_one_year)]
    if not is_in_order(rough):
        if is_in_order(in_one_year):
            years = [0] * len(days)
        elif max(rough) - min(rough) > _HALF_A_YEAR:
            raise InputError(
                f"{column.place(0)}: dates such as {quoted(column.cells[0])} have no year, and "
                "are not in order; add the years, or choose one set of rows with Where"
            )
    options = []
    for start in (2001, 2002, 2003, 2004):  # each puts the leap years somewhere else
        try:
            options.append(_ordinals(days, [start + year - min(years) for year in years]))
        except ValueError:
            continue
    if not options:
        raise InputError(f"{column.place(0)}: the years of the dates are not clear; add them")
    numbers = min(options, key=lambda each: len({b - a for a, b in pairwise(each)}))
    spans = {max(each) - min(each) for each in options}
    if len(spans) == 1:
        return numbers, ()
    length = 28 if max(numbers) - min(numbers) == min(spans) else 29
    note = f"note: {column.file}: the dates have no year, so February is taken to be {length} days"
    return numbers, (note,)


def _ordinals(days: list[Day], years: list[int]) -> list[int]:
    return [day.in_year(year).toordinal() for day, year in zip(days, years)]


def _in_each_year(day: Day, years: Iterable[int]) -> list[int]:
    ordinals = []
    for year in years:
        try:
            ordinals.append(day.in_year(year).toordinal())
        except ValueError:  # 29 February
            continue
    return ordinals
