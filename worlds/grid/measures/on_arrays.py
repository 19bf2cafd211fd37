"""Carry out measures on the arrays engine, which asks here for each setting as it needs it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from support.configuration.ini import fold
from support.students.kinds import Kind
from worlds.display import Cell
from worlds.grid.array_residents import ArrayRun
from worlds.grid.measures.definition import VACCINATED, Change, Measure
from worlds.grid.measures.schedule import random_for

_COURSE = {"T_Incubate", "T_Recover", "P_Death"}  # used once, when an illness begins


class _Coverage:
    """Who takes part in one measure. It is made when the measure first starts."""

    def __init__(self, measure: Measure, grid: ArrayRun) -> None:
        self.measure, self.names = measure, list(grid.counts)
        self.rng = np.random.default_rng(random_for(grid.random_seed, measure).getrandbits(64))
        kinds = [fold(kind.name) for kind in grid.mix]
        is_named = np.array([_acts_on(measure, kind, grid) for kind in grid.mix])[grid.kind]
        self.takes_part = is_named & (self.rng.random(len(grid.kind), np.float32) < measure.share)
        self.in_state = np.array(list(map(measure.covers_state, self.names)))
        if measure.doses is not None:
            queue = self.rng.permutation(self.takes_part.nonzero()[0].astype(np.int32))
            is_first = np.isin(kinds, measure.first)[grid.kind[queue]]
            self.queue = np.concatenate([queue[is_first], queue[~is_first]])
            self.dosed: list[tuple[int, np.ndarray]] = []  # each day, and who

    def count(self, state: np.ndarray) -> int:
        if not self.measure.states:
            return int(np.count_nonzero(self.takes_part & (state != self.names.index("dead"))))
        codes = self.in_state.nonzero()[0].tolist()
        return sum(int(np.count_nonzero(self.takes_part & (state == code))) for code in codes)


def _acts_on(measure: Measure, kind: Kind, grid: ArrayRun) -> bool:
    """Is this kind named by the measure, and does the measure do anything for it?"""
    is_used = any(kind.name in grid.residents.users_of(change.key) for change in measure.changes)
    return measure.covers_kind(kind.name) and (is_used or measure.doses is not None)


class OnArrays:
    """Applies the measures of one run to the people of an ArrayGrid."""

    def __init__(self, grid: ArrayRun) -> None:
        self._grid = grid
        self._coverages: dict[str, _Coverage] = {}
        self._names: list[str] = []  # of those in force
        self._changes: dict[str, list[tuple[_Coverage, Change]]] = {}  # in force, by key
        # For each person, the day on which it happened, or 0. A card of an earlier day needs them.
        self._symptoms_on = np.zeros(len(grid.kind), np.int32)
        self._ended_on = np.zeros(len(grid.kind), np.int32)

    def act(self, in_force: Sequence[Measure], day: int) -> dict[str, int]:
        """Apply the measures before a step. Return how many people each applied to, by name."""
        if [measure.name for measure in in_force] != self._names:
            self._switch(in_force)
        coverages = [self._coverages[name] for name in self._names]
        applied = {}
        for coverage in coverages:  # the people are counted before any dose changes their state
            if coverage.measure.doses is None:
                applied[coverage.measure.name] = coverage.count(self._grid.state)
        for coverage in coverages:
            if coverage.measure.doses is not None:
                applied[coverage.measure.name] = self._vaccinate(coverage, day)
        return applied

    def _switch(self, in_force: Sequence[Measure]) -> None:
        before, self._changes = self._changes, {}
        self._names = [measure.name for measure in in_force]
        for measure in in_force:
            if measure.name not in self._coverages:
                self._coverages[measure.name] = _Coverage(measure, self._grid)
            for change in measure.changes:
                coverage = self._coverages[measure.name]
                self._changes.setdefault(change.key, []).append((coverage, change))
        if any(before.get(key) != self._changes.get(key) for key in _COURSE):
            self._grid.draw_courses_again()
        if "Visit_Dist" in self._changes:
            self._grid.wake_all_wanderers()

    def changed(
        self, key: str, values: np.ndarray, people: np.ndarray, state: int | None
    ) -> np.ndarray:
        """Apply today's measures to these people's `values`. `state` overrides their own states."""
        for coverage, change in self._changes.get(key, ()):
            applies = coverage.takes_part[people]
            if coverage.measure.states:
                applies &= coverage.in_state[self._grid.state[people] if state is None else state]
            new: Any = change.number
            if change.multiplies:
                new = values * change.number
            elif change.adds:
                new = np.maximum(values + change.number, 0)
            if key.startswith("P_"):
                new = np.minimum(new, 1.0) if change.number > 1 or change.adds else new
            else:
                new = np.floor(np.minimum(new, 2**29) + 0.5).astype(values.dtype)
            values = np.where(applies, new, values)
        return values

    def _vaccinate(self, coverage: _Coverage, day: int) -> int:
        """Give today's doses to the next vulnerable people in the queue. Return their number."""
        grid, left = self._grid, coverage.measure.doses or 0
        while left and len(coverage.queue):
            front = coverage.queue[: 8 * left]
            places = (grid.state[front] == 0).nonzero()[0][:left]
            people, left = front[places], left - len(places)
            coverage.queue = coverage.queue[len(front) if left else places[-1] + 1 :]
            coverage.dosed.append((day, people))
            protected = people[coverage.rng.random(len(people)) < coverage.measure.p_protect]
            grid.state[protected] = coverage.names.index(VACCINATED)
            grid.counts["vulnerable"] -= len(protected)
            grid.counts[VACCINATED] += len(protected)
        return (coverage.measure.doses or 0) - left

    def record_stages(self, sickening: np.ndarray, ended: np.ndarray) -> None:
        """Note whose symptoms began today, and whose illness ended."""
        self._symptoms_on[sickening] = self._ended_on[ended] = self._grid.now

    def applied_on(self, cell: Cell, day: int) -> list[Measure]:
        """The measures that changed this person's settings in the step that led to that day."""
        grid, person = self._grid, self._grid.residents.who(cell, day)
        theirs, state = self.takes_part(person), self._state_on(person, day - 1)
        in_force = [m for m in grid.measures if day - 1 in grid.schedule.days[m.name]]
        return [m for m in in_force if m.changes and m in theirs and m.covers_state(state)]

    def _state_on(self, person: int, day: int) -> str:
        """A person's state on an earlier day, after the next morning's doses."""
        latest = list(self._grid.counts)[self._grid.state[person]]
        if latest == VACCINATED and max(self.dose_days(person)) <= day:
            return latest
        if latest in ("vulnerable", VACCINATED) or day < self._grid.infected_on[person]:
            return "vulnerable"
        if 0 < self._ended_on[person] <= day:
            return latest
        return "symptomatic" if 0 < self._symptoms_on[person] <= day else "asymptomatic"

    def takes_part(self, person: int) -> list[Measure]:
        return [
            coverage.measure for coverage in self._coverages.values() if coverage.takes_part[person]
        ]

    def dose_days(self, person: int) -> list[int]:
        vaccines = (
            coverage for coverage in self._coverages.values() if coverage.measure.doses is not None
        )
        return [day for coverage in vaccines for day, people in coverage.dosed if person in people]
