"""Compare a run with the real data of [Data]: count what the data count, and measure the distance.

The distance is the root mean square difference between the square roots of the counts. Square
roots keep a few large counts from deciding it all. Each line of [Data] has the same weight.
New cases that are mostly 0 and 1 are first added up over several rows. Row by row, a run with no
cases at all would be closer to such data than a second outbreak of the very same kind.
"""

import math
import statistics
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import mvc
from support.configuration.ini import fold
from support.configuration.settings import Settings
from support.errors import InputError, did_you_mean
from support.observations import dated_settings, reading
from support.observations.keys import reported_key
from support.observations.series import Final, Observations, Point, Series
from worlds.base import World

_INFECTIONS = "infections so far"  # the names of counts that are not columns of a row
_ENTERED = "entered "
# New cases are sparse if the average case is in a row with fewer than this many cases.
_SPARSE_BELOW = 3.5
_CASES_IN_A_GROUP = 4
_FEWEST_GROUPS = 4
_LONG_AGO = -(10**9)  # a time before every run


class Target(NamedTuple):
    """One line of [Data], with its times in the world's steps and the count to compare it with."""

    key: str
    heading: str
    sort: str  # "now", "new", "total" or "final"
    source: str  # the running count of the world's that it is made from
    points: tuple[Point, ...]  # with times in steps; a final figure has one, unless it is held back
    is_of_cases: bool  # if not, it counts those who are well, and Reported does not apply
    compared: tuple[Point, ...]  # the points, or sums of them if they are sparse
    held_back: tuple[Point, ...] = ()  # the points after Fit_Until

    def all_points(self) -> tuple[Point, ...]:
        """The points that are fitted, and then those that are held back."""
        return self.points + self.held_back

    def usual_period(self) -> int:
        """The number of steps that a fitted row usually covers."""
        return max(statistics.median_low(point.time - point.since for point in self.points), 1)

    def never_falls(self) -> bool:
        """Is this target's source a running total, which can never go down?"""
        is_so_far = self.source in (_INFECTIONS, "ever_infected", "total_deaths")
        return is_so_far or self.source.startswith(_ENTERED)

    def is_sparse(self) -> bool:
        """Are this target's rows added up in groups before a run is compared with them?"""
        return len(self.compared) < len(self.points)

    def counts_every_infection(self) -> bool:
        """Does this target's source count everyone who is infected, sooner or later?"""
        stages = (_ENTERED + "asymptomatic", _ENTERED + "symptomatic")
        return self.source in (_INFECTIONS, "ever_infected", *stages)

    def value(self, counts: Sequence[float], step: int, since: int) -> float:
        """The figure at a step of a run, before Reported. `counts` is its source at each step.

        Before step 0 nobody is ill. After the run's last step, the counts stay as they were.
        """
        if self.sort == "final":
            return counts[-1]
        if not self.is_of_cases:
            return counts[min(max(step, 0), len(counts) - 1)]
        value = counts[min(step, len(counts) - 1)] if step >= 0 else 0
        if self.sort == "new" and since >= 0:
            value -= counts[min(since, len(counts) - 1)]
        return max(value, 0)


class Match(NamedTuple):
    """How one run compares with the data."""

    distance: float
    first_day: int  # the run's step at the first row
    values: list[list[float]]  # the run's figure for each point of each target


def targets(world: World, data: Observations) -> list[Target]:
    """Make a Target of each line of [Data]. Raise InputError for an unknown or impossible count."""
    known = _quantities(world)
    found = []
    lines: list[Series | Final] = [*data.series, *data.finals]
    for line in lines:
        if fold(line.key) not in known and (later_name := world.later_column(line.key)):
            known[fold(line.key)] = later_name, later_name
        if fold(line.key) not in known:
            names = [name for name, _ in known.values()]
            keys = [*reading.KEYS, *(reported_key(each.key) for each in lines if each is not line)]
            hint = did_you_mean(line.key, [*names, *(key.name for key in keys)])
            raise InputError(
                f"{line.where}: [Data] {line.key} is not something that this model counts"
                + (hint or f"; it counts {', '.join(names)}")
            )
        count = known[fold(line.key)][1]
        is_of_cases = count != next(iter(world.states)).name
        points: tuple[Point, ...]
        later: tuple[Point, ...]
        if isinstance(line, Final):
            end = (Point(0, line.value, 0),)
            # A figure for the end would tell a forecast the future, so it is held back too.
            points, later = (end, ()) if data.fit_until is None else ((), end)
            target = Target(line.key, "", "final", count, points, is_of_cases, points, later)
        else:
            every = _in_steps(line, data, world)
            points, later = every[: len(line.points)], every[len(line.points) :]
            compared = _pooled(points, line.has_first_case) if line.sort == "new" else points
            target = Target(
                line.key, line.heading, line.sort, count, points, is_of_cases, compared, later
            )
        _refuse_too_many(target, line.where, world)
        found.append(target)
    return found


def _quantities(world: World) -> dict[str, tuple[str, str]]:
    """Map each key that [Data] may have, folded, to its proper name and its running count."""
    row = world.row()
    found = {name: name for name in row if name not in (world.unit, "new_infections")}
    found |= dict.fromkeys(["New_Infections", "Total_Infections"], _INFECTIONS)
    found.pop("ever_infected", None)
    if "ever_infected" in row or not world.can_catch_it_twice():
        found["Ever_Infected"] = "ever_infected" if "ever_infected" in row else _INFECTIONS
    if "total_deaths" in row:
        found["New_Deaths"] = "total_deaths"
    for state in world.entries(row, 0):
        found |= dict.fromkeys([f"New_{state.title()}", f"Total_{state.title()}"], _ENTERED + state)
    return {fold(name): (name, count) for name, count in found.items()}


def _in_steps(series: Series, data: Observations, world: World) -> tuple[Point, ...]:
    days = world.days_per_step if data.is_in_days else 1
    points = tuple(
        Point(round(p.time / days), p.value, round(p.since / days))
        for p in (*series.points, *series.held_back)
    )
    is_too_close = len({point.time for point in points}) < len(points)
    if is_too_close or (series.sort == "new" and any(p.since >= p.time for p in points)):
        raise InputError(
            f"{series.where}: [Data] {series.key} has rows that are less than one step apart, "
            f"and this world's step is a {world.unit}"
        )
    return points


def _pooled(points: tuple[Point, ...], has_first_case: bool) -> tuple[Point, ...]:
    """Add up sparse new cases over groups of consecutive rows. Return other points unchanged.

    If the data have the first case, the first group covers all the time before it too. Otherwise
    the last few cases of a large outbreak would match them well.
    """
    total = sum(point.value for point in points)
    if not total or sum(point.value**2 for point in points) / total >= _SPARSE_BELOW:
        return points
    with_cases = [row for row, point in enumerate(points) if point.value]
    rows_each = math.ceil(_CASES_IN_A_GROUP * (with_cases[-1] - with_cases[0] + 1) / total)
    rows_each = min(rows_each, math.ceil(len(points) / _FEWEST_GROUPS))
    groups: list[Point] = []
    for row, point in enumerate(points):
        if row % rows_each and groups[-1].time == point.since:
            groups[-1] = Point(point.time, groups[-1].value + point.value, groups[-1].since)
        else:
            groups.append(point)
    if has_first_case:
        groups[0] = groups[0]._replace(since=_LONG_AGO)
    return tuple(groups)


def _refuse_too_many(target: Target, where: str, world: World) -> None:
    states = [state.name for state in world.states]
    people = sum(world.row()[name] or 0 for name in states)
    values = [point.value for point in target.points] or [0]
    adds_up = target.never_falls()
    if target.source in (*states, "ever_infected"):
        cases = max(values)
    elif adds_up and target.sort == "new":
        cases = max(values) if world.can_catch_it_twice() else sum(values)
    elif adds_up and not world.can_catch_it_twice():
        cases = max(values)
    else:
        return  # there is no limit to it
    if cases > people:
        raise InputError(
            f"{where}: [Data] {target.key} has {cases:,.0f} people, but the model has only "
            f"{people:,}; make the model larger, or choose fewer rows with Where, From and To"
        )


class Tally(mvc.Listener):
    """Listens to a world from step 0, and keeps each running count that the targets need."""

    def __init__(self, world: World, wanted: Sequence[Target]) -> None:
        self.world = world
        self.targets = [target for target in wanted if target.points]
        self.held_back_finals = [target for target in wanted if not target.points]
        self.first_day = dated_settings.first_day(world.settings)
        self.reported = {target.key: _reported(world.settings, target) for target in wanted}
        self.counts: dict[str, list[float]] = {target.source: [] for target in wanted}
        self.counts[_INFECTIONS] = []
        self.span = max((t.points[-1].time for t in wanted if t.points), default=0)
        self._revisions = world.revisions
        self._knows_infections = True
        self._has_entries = any(name.startswith(_ENTERED) for name in self.counts)
        if self._has_entries:
            world.start_counting_entries()
        self.notify(world, "timestep")

    @classmethod
    def for_data(cls, world: World, data: Observations) -> "Tally":
        """A tally of what these data count. It is not attached to the world yet."""
        return cls(world, targets(world, data))

    def notify(self, subject: World, event: str) -> None:
        if event != "timestep":
            return
        if subject.revisions != self._revisions:
            self._revise()
        row: dict[str, float | None] = dict(subject.row())
        self._knows_infections = row["new_infections"] is not None
        so_far = self.counts[_INFECTIONS]
        row[_INFECTIONS] = infections = (so_far[-1] if so_far else 0) + (row["new_infections"] or 0)
        if self._has_entries:
            row |= {_ENTERED + s: n for s, n in subject.entries(row, int(infections)).items()}
        for name, values in self.counts.items():
            values.append(row.get(name) or 0)

    def _revise(self) -> None:
        self._revisions = self.world.revisions
        rows = [self.world.revised_figures(step) for step in range(len(self.counts[_INFECTIONS]))]
        for name in self.counts.keys() & rows[0].keys():
            self.counts[name] = [row[name] or 0 for row in rows]
        if "new_infections" in rows[0]:
            self.counts[_INFECTIONS] = list(accumulate(row["new_infections"] or 0 for row in rows))

    @property
    def infections(self) -> float | None:
        """The infections so far, if the model tells them."""
        return self.counts[_INFECTIONS][-1] if self._knows_infections else None

    def value(self, target: Target, step: int, since: int) -> float:
        """Return this run's value for a target at a step, scaled by the share that is reported."""
        return target.value(self.counts[target.source], step, since) * self.reported[target.key]

    def match(self, is_cut_short: bool) -> Match | None:
        """Compare the run so far with the data, at First_Day or else at the best first day.

        A run that `is_cut_short` would have gone on, so nothing is known after its last step. The
        result is None if it is too short for the data.
        """
        if not self._knows_infections:
            for target in (t for t in self.targets if t.source in (_INFECTIONS, "ever_infected")):
                raise InputError(f"[Data] {target.key}: this model's infections cannot be counted")
        for target in self.targets:
            if self.world.later_column(target.source) and not is_cut_short:
                self.world.settings.note(
                    f"warning: [Data] {target.key}: a run ended before the model gave that count, "
                    "so it was taken as 0"
                )
        best: tuple[float, int] | None = None
        for first_day in self._first_days(is_cut_short):
            limit = best[0] if best else math.inf
            squares = self._mean_square(first_day, limit)
            if squares < limit:
                best = squares, first_day
        if best is None:
            return None
        squares, day = best
        values = [
            [self.value(t, day + p.time, day + p.since) for p in t.points] for t in self.targets
        ]
        return Match(math.sqrt(squares), day, values)

    def _first_days(self, is_cut_short: bool) -> Iterator[int]:
        last = len(self.counts[_INFECTIONS]) - 1
        latest = last - self.span if is_cut_short else last
        if self.first_day is not None:
            if self.first_day <= latest or not is_cut_short:
                yield self.first_day
            return
        yield from range(self.earliest_first_day(), latest + 1 if self.series() else 1)

    def earliest_first_day(self) -> int:
        """Return the lowest First_Day to try. Rows with no cases may come before the run starts."""
        with_cases = [p.time for t in self.series() if t.is_of_cases for p in t.points if p.value]
        return -min(with_cases, default=0)

    def series(self) -> list[Target]:
        return [target for target in self.targets if target.sort != "final"]

    def _mean_square(self, first_day: int, limit: float) -> float:
        """Return the squared distance, or a partial sum as soon as that is over `limit`."""
        total = 0.0
        for target in self.targets:
            weight = 1 / len(self.targets) / len(target.compared)
            for time, seen, since in target.compared:
                ours = self.value(target, first_day + time, first_day + since)
                total += weight * (math.sqrt(ours) - math.sqrt(seen)) ** 2
                if total > limit:
                    return total
        return total


def is_cut_short(world: World) -> bool:
    """Would this run go on, if it were not for a limit on its steps?"""
    if world.is_settled():
        return False
    return not world.finished() or world.last_step(world.settings) is not None


def _reported(settings: Settings, target: Target) -> float:
    """Return the share of a target's cases that is reported. Only [Data] is read, not [DEFAULT]."""
    keys = [reported_key(target.key)]
    if target.is_of_cases and target.sort != "final":
        keys.append(reading.REPORTED)
    return next((settings[key] for key in keys if settings.written(["Data"], key.name)), 1.0)
