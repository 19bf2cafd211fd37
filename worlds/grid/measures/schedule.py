"""Which measures are in force on each day, and what they have cost so far."""

import random
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum
from typing import NamedTuple

from support.configuration.ini import fold
from support.terminal.text_table import Table
from worlds.attributes import as_text
from worlds.grid.measures.attribute_tests import COMPARISONS
from worlds.grid.measures.definition import VACCINATED, Condition, Measure
from worlds.output import Readings

Vaccinated = Enum("Vaccinated", [VACCINATED])  # type: ignore[misc]  # for a model that has none
COSTS = {"person_days": "person-days under a measure", "doses": "doses"}


def random_for(seed: int, measure: Measure) -> random.Random:
    """Make a random generator for one measure, so its draws affect no other code's numbers."""
    return random.Random(f"{seed} {measure.name.casefold()}")


class _Counts(NamedTuple):
    """What Starts and Stops are compared with on one day. A blank count makes neither true."""

    values: Readings
    people: int


class Schedule:
    """Turns measures on and off each morning, and adds up the people that each applied to."""

    def __init__(self, measures: Sequence[Measure]) -> None:
        self.measures = measures
        self.chosen = [m for m in measures if not m.is_part_of_the_model]  # these have a cost
        self.today = {measure.name: 0 for measure in measures}  # people, in the latest step
        self.days: dict[str, list[int]] = {m.name: [] for m in measures}  # mornings in force
        self.charged_until = 0  # costs are counted to this day: the end of the last illness
        self._sums = {measure.name: [0] for measure in measures}  # of the people, up to each day
        self._since: dict[str, int] = {}  # the first day of each measure that is on
        self._spent: set[str] = set()  # their `Starts = day N` has been used
        self._began_stopped: set[str] = set()  # their Stops was true as they last started
        self._lasted_a_day: set[str] = set()  # of _began_stopped, those off the next morning
        self._nearest: dict[str, float] = {}  # the count that came nearest to making Starts true
        self._people = 0

    @property
    def totals(self) -> dict[str, int]:
        """The cost of each measure that was chosen."""
        return {m.name: self._sums[m.name][self.charged_until] for m in self.chosen}

    def in_force(
        self, day: int, counts: Mapping[str, int], own_counts: Readings | None = None
    ) -> list[Measure]:
        """Return the measures that act in the step from this day to the next, given its counts."""
        values: dict[str, float | None] = {VACCINATED: 0, **counts}
        values |= {fold(name): value for name, value in (own_counts or {}).items()}
        today = _Counts(values, people=sum(counts.values()))
        self._people = today.people
        for measure in self.measures:
            if any(first <= day <= last for first, last in measure.only_on):
                self._keep_if_nearest(measure, values.get(measure.starts.state))
                self._switch(measure, day, today)
            else:
                self._since.pop(measure.name, None)
                self._spent.discard(measure.name)
            if measure.name in self._since:
                self.days[measure.name].append(day)
        return [measure for measure in self.measures if measure.name in self._since]

    def _keep_if_nearest(self, measure: Measure, count: float | None) -> None:
        if count is not None:
            nearer = max if ">" in measure.starts.sort else min
            self._nearest[measure.name] = nearer(count, self._nearest.get(measure.name, count))

    def _switch(self, measure: Measure, day: int, counts: _Counts) -> None:
        """Turn the measure off if its Stops is true, and then on if its Starts is true."""
        name, since = measure.name, self._since.get(measure.name)
        if since is not None:
            if not _is_true(measure.stops, day, counts, since):
                return
            del self._since[name]
        is_over = measure.stops.sort == "day" and day >= measure.stops.number
        if name not in self._spent and not is_over and _is_true(measure.starts, day, counts, day):
            self._since[name] = day
            if measure.starts.sort == "day":
                self._spent.add(name)
            if _is_true(measure.stops, day, counts, day):
                self._began_stopped.add(name)
            else:
                self._began_stopped.discard(name)
        elif self.days[name] == [day - 1] and name in self._began_stopped:
            self._lasted_a_day.add(name)

    def record(self, people: Mapping[str, int]) -> None:
        """Keep the number of people that each measure applied to in this step."""
        for name, sums in self._sums.items():
            self.today[name] = people.get(name, 0)
            sums.append(sums[-1] + self.today[name])

    def outcome(self) -> dict[str, int]:
        """Return the cost of each measure, and the total for each unit of cost."""
        costs: dict[str, int] = {}
        totals = self.totals
        for measure in self.chosen:
            costs[measure.cost] = costs.get(measure.cost, 0) + totals[measure.name]
        return costs | {f"{m.name}_{m.cost}": totals[m.name] for m in self.chosen}

    def table(self) -> Table:
        """Make a table of when each measure started, how long it lasted, and what it cost."""
        rows, totals, footnote = [], self.totals, ""
        for measure in self.chosen:
            days, unit = self.days[measure.name], measure.cost.replace("_", "-")
            first = f"day {days[0]}" if days else "never"
            counted = bisect_left(days, self.charged_until)
            rows.append([measure.name, first, f"{counted:,}", f"{totals[measure.name]:,} {unit}"])
            if counted < len(days):
                footnote = f"These count to day {self.charged_until}, when the last illness ended."
        return Table("", ["Measure", "started", "days in force", "cost"], rows, footnote)

    def warnings(self) -> Iterator[tuple[str, str]]:
        """Yield a key and a message for each measure that did little or nothing."""
        for measure in self.measures:
            if measure.is_part_of_the_model and measure.starts.state:
                continue  # hospitals that never fill up are no mistake
            name, days = measure.name, self.days[measure.name]
            start = f"note: the measure {measure.label if measure.is_from_a_slider else name}"
            if not days:
                yield f"never {name}", f"{start} never started. {self._why_never(measure)}"
            elif days[0] >= self.charged_until:
                yield f"late {name}", f"{start} started when nobody was ill, so it costs nothing"
            elif not self._sums[name][-1]:
                yield f"nobody {name}", f"{start} started, but applied to nobody"
            if days and self._since.get(name, 0) > days[0] and len(days) == days[-1] - days[0] + 1:
                why = "Each time that its Stops was true, its Starts was too, so it began again"
                yield f"endless {name}", f"{start} never stopped. {why}"
            if name in self._lasted_a_day and len(days) == 1:
                warning = (
                    f"warning: the measure {name} lasted only one day, because its Stops was "
                    f"already true when it started on day {days[0]}. "
                    "Give it another Stops, such as Stops = after 30 days"
                )
                yield f"one day {name}", warning

    def _why_never(self, measure: Measure) -> str:
        starts = measure.starts
        first_day = 0 if starts.state else starts.number
        if measure.stops.sort == "day" and measure.stops.number <= first_day:
            return "Its Stops is not later than its Starts"
        if all(last < first_day for _, last in measure.only_on):
            return "Its Only_On has no day on which its Starts can be true"
        if not starts.state or not self._people:
            return "The run ended before its first day"
        if measure.name not in self._nearest:
            return f"Its Starts was never true, since {starts.state} had no value"
        nearest, level = self._nearest[measure.name], _level(starts, self._people)
        if COMPARISONS[starts.sort](nearest, level):
            return "Its Starts was true only after its Stops"
        needed = f"{starts.state} {starts.sort} {as_text(float(level))}"
        if starts.is_share:
            needed += f", which is {100 * starts.number:g}% of {self._people:,} people"
        most = "highest" if ">" in starts.sort else "lowest"
        text = f"Its Starts was never true. It needs {needed}, and the {most} value was "
        text += as_text(float(nearest))
        if starts.is_share and 0 < nearest < 1:
            text += f". If {starts.state} is a share, write {starts.number:g}"
        return text


def warning_sorts(measures: Sequence[Measure]) -> set[str]:
    """Every key that `Schedule.warnings` may give for these measures."""
    sorts = ("never", "late", "nobody", "endless", "one day", "unread", "Who", "First")
    return {f"{sort} {measure.name}" for sort in sorts for measure in measures}


def _is_true(condition: Condition, day: int, counts: _Counts, since: int) -> bool:
    if condition.sort == "day":
        return day >= condition.number
    if condition.sort == "after":
        return day - since >= condition.number
    if condition.sort == "never":
        return False
    count = counts.values.get(condition.state)
    level = _level(condition, counts.people)
    return count is not None and COMPARISONS[condition.sort](count, level)


def _level(condition: Condition, people: int) -> float:
    """The number that a count is compared with."""
    return round(condition.number * people, 6) if condition.is_share else condition.number
