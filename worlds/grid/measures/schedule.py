"""Which measures are in force on each day, and what they have cost so far."""

import random
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum

from support.terminal.text_table import Table
from worlds.grid.measures.reading import VACCINATED, Condition, Measure

Vaccinated = Enum("Vaccinated", [VACCINATED])  # type: ignore[misc]  # for a model that has none
COSTS = {"person_days": "person-days under a measure", "doses": "doses"}


def own_luck(seed: int, measure: Measure) -> random.Random:
    """Each measure has its own random numbers, so it disturbs neither the model nor another."""
    return random.Random(f"{seed} {measure.name.casefold()}")


class Schedule:
    """The engine asks it each morning, and then says how many people each measure applied to."""

    def __init__(self, measures: Sequence[Measure]) -> None:
        self.measures = measures
        self.today = {measure.name: 0 for measure in measures}  # people, in the latest step
        self.totals = dict(self.today)
        self.days: dict[str, list[int]] = {m.name: [] for m in measures}  # mornings in force
        self._since: dict[str, int] = {}  # of those that are on
        self._spent: set[str] = set()  # their `Starts = day N` has been used

    def in_force(self, day: int, counts: Mapping[str, int]) -> list[Measure]:
        """Those that act in the step from this day to the next, given this day's counts."""
        for measure in self.measures:
            name = measure.name
            if not any(first <= day <= last for first, last in measure.only_on):
                self._since.pop(name, None)
                self._spent.discard(name)
                continue
            if name in self._since and _holds(measure.stops, day, counts, self._since[name]):
                del self._since[name]
            is_over = measure.stops.sort == "day" and day >= measure.stops.number
            if name not in self._since and name not in self._spent and not is_over:
                if _holds(measure.starts, day, counts, day):
                    self._since[name] = day
                    self._spent |= {name} if measure.starts.sort == "day" else set()
            if name in self._since:
                self.days[name].append(day)
        return [measure for measure in self.measures if measure.name in self._since]

    def record(self, people: Mapping[str, int]) -> None:
        for name in self.today:
            self.today[name] = people.get(name, 0)
            self.totals[name] += self.today[name]

    def outcome(self) -> dict[str, int]:
        """The cost of each measure, and of them all."""
        costs: dict[str, int] = {}
        for measure in self.measures:
            costs[measure.cost] = costs.get(measure.cost, 0) + self.totals[measure.name]
        return costs | {f"{m.name}_{m.cost}": self.totals[m.name] for m in self.measures}

    def table(self) -> Table:
        rows = []
        for measure in self.measures:
            days, unit = self.days[measure.name], measure.cost.replace("_", "-")
            first = f"day {days[0]}" if days else "never"
            rows.append(
                [measure.name, first, f"{len(days):,}", f"{self.totals[measure.name]:,} {unit}"]
            )
        return Table("", ["Measure", "started", "days in force", "cost"], rows)

    def warnings(self) -> Iterator[tuple[str, str]]:
        for measure in self.measures:
            name = measure.name
            if not self.days[name]:
                reason = "The run ended before its first day"
                if measure.starts.state:
                    reason = "Its Starts was never true"
                if measure.stops.sort == "day" and measure.stops.number <= measure.starts.number * (
                    not measure.starts.state
                ):
                    reason = "Its Stops is not later than its Starts"
                yield f"never {name}", f"note: the measure {name} never started. {reason}"
            elif not self.totals[name]:
                yield f"nobody {name}", f"note: the measure {name} started, but applied to nobody"


def _holds(condition: Condition, day: int, counts: Mapping[str, int], since: int) -> bool:
    if condition.sort in ("day", "after"):
        return day - since * (condition.sort == "after") >= condition.number
    if condition.sort == "never":
        return False
    level = (
        round(condition.number * sum(counts.values()), 6)
        if condition.is_share
        else condition.number
    )
    count = counts.get(condition.state, 0)
    return count > level if condition.sort == ">" else count < level


def in_words(measure: Measure) -> str:
    """Its name, and when it applies to someone who takes part."""
    when = f" (while {' or '.join(measure.states)})" * bool(measure.states)
    return measure.name + (" (as a contact)" if measure.is_for_contacts else when)
