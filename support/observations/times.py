"""Turn a whole column of dates or step numbers into numbers that can be subtracted."""

import datetime
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from support.configuration.settings import Key
from support.errors import InputError, quoted
from support.observations import dates
from support.observations.columns import Column, plain
from support.observations.dates import Day
from support.observations.keys import DATE_ORDER, TIME_UNIT, DataSection

ALLOWED = "a date such as 2020-03-01, or a whole number such as 15"
_WEEK = re.compile(r"weeks?\b|\b(wk|semanas?|semaines?|wochen?|kw|settimana)\b")
_SPREADSHEET_DAY_ZERO = datetime.date(1899, 12, 30).toordinal()
_HALF_A_YEAR = 182


@dataclass(frozen=True)
class Times:
    """The time of each row: its date as an ordinal, or else its own number."""

    numbers: list[int]
    has_dates: bool = False
    has_years: bool = False
    steps_each: int = 1  # 7 if the numbers count weeks
    order: str = ""  # the Date_Order, if it makes a difference
    notes: tuple[str, ...] = ()

    def label(self, number: int, with_year: bool = True) -> str:
        """A time in words, such as 22 Jan 1978, week 3 or 15."""
        if self.has_dates:
            return dates.in_words(datetime.date.fromordinal(number), with_year and self.has_years)
        return f"week {number}" if self.steps_each == 7 else str(number)

    def phrase(self, number: int) -> str:
        """A time as a sentence names it."""
        is_bare = not self.has_dates and self.steps_each == 1
        return f"step {number}" if is_bare else self.label(number)

    def bound(self, section: DataSection, key: Key[str]) -> int | None:
        """The time that From or To names, if it is given."""
        if not section[key]:
            return None
        if not self.has_dates:
            number = dates.step_number(section[key])
            if number is None:
                raise section.error(key, "but must be a whole number, as the table's times are")
            return number
        found = dates.readings(section[key])
        order = self.order or section[DATE_ORDER]
        if order != "year first":
            found.pop("year first", None)
        days = {found[order]} if order in found else set(found.values())
        if len(days) != 1:
            example = self.label(self.numbers[0])
            raise section.error(key, f"but must be a date with one meaning, such as {example}")
        day = days.pop()
        if day.year and self.has_years:
            return day.in_year(day.year).toordinal()
        first, last = min(self.numbers), max(self.numbers)
        first_year, last_year = (datetime.date.fromordinal(n).year for n in (first, last))
        options = _in_each_year(day, range(first_year - 1, last_year + 2))
        if not options or sum(first <= option <= last for option in options) > 1:
            raise section.error(key, "but its year is not clear; write years here and in the table")
        return min(options, key=lambda option: max(first - option, option - last))


def read_times(
    column: Column, section: DataSection, all_cells: Callable[[], Iterable[str]] = tuple
) -> Times:
    """Read the times. `all_cells` gives more cells that may tell the day from the month."""
    found = {cell: dates.readings(cell) for cell in set(column.cells)}
    if not any(found.values()):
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
    if days[0].year is None:
        numbers, notes = _without_years(days, column)
        return Times(numbers, has_dates=True, order=order, notes=notes)
    return Times(_ordinals(days, [day.year or 0 for day in days]), True, True, order=order)


def is_in_order(numbers: Sequence[int]) -> bool:
    """Whether the numbers only rise, or only fall."""
    return list(numbers) in (sorted(numbers), sorted(numbers, reverse=True))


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
    says_week = _WEEK.search(heading) or plain(column.cells[0]).startswith("week")
    return Times(numbers, steps_each=7 if unit == "week" or (says_week and not unit) else 1)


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
    """Ordinals for dates that have no year, and any note. Each is put near the one before."""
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
