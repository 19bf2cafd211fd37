"""Carry out measures on the people of any model, from outside and between days.

This file decides who is under each measure, and gives the doses. To keep that cheap, a set of
cells is a mask: one long number, with a byte for each cell. Only the people whose byte has changed
are touched.
"""

from array import array
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from enum import Enum
from itertools import chain, compress, count
from operator import attrgetter, ne
from typing import Any, Protocol

from support.configuration import grid_keys
from support.configuration.ini import fold
from support.configuration.settings import Settings
from support.errors import InputError
from worlds.display import Cell
from worlds.grid.adapter.cell_tracker import CellChanges, CellTracker
from worlds.grid.adapter.contacts import Contacts
from worlds.grid.adapter.illness_log import IllnessLog
from worlds.grid.adapter.model_context import ModelContext
from worlds.grid.adapter.model_info import ModelInfo, Person
from worlds.grid.adapter.own_attributes import OwnAttributes
from worlds.grid.measures.attribute_filter import AttributeFilter
from worlds.grid.measures.definition import VACCINATED, Change, Measure
from worlds.grid.measures.personal_settings import PersonalSettings
from worlds.grid.measures.population_settings import PopulationSettings
from worlds.grid.measures.read_watcher import ReadWatcher
from worlds.grid.measures.schedule import random_for
from worlds.grid.measures.section_keys import SectionKeys
from worlds.grid.measures.tracing import Tracer, places_of_ones


class _Coverage:
    """Who takes part in one measure. Each bytearray has a flag for each cell."""

    def __init__(self, measure: Measure, grid: "RunParts") -> None:
        size = len(grid.tracker.codes)
        self.measure, self.random = measure, random_for(grid.random_seed, measure)
        self.in_state = _table(map(measure.covers_state, grid.tracker.names))
        self.who = AttributeFilter(grid.attributes, measure, "Who", measure.who_tests)
        self.first = AttributeFilter(grid.attributes, measure, "First", measure.first_tests)
        self.willing: dict[int, Person] = {}  # by id; the others are in `unwilling`
        self.unwilling: dict[int, Person] = {}
        self.takes_part = bytearray()  # it is filled in when the measure first starts
        self.is_affected = bytearray(size)  # does the measure do anything for their class?
        self.is_first = bytearray(size)  # is their kind in First?
        self.has_no_dose = bytearray(size)
        self.is_traced = bytearray(size)
        self.dosed_on: dict[int, int] = {}  # by id
        self.traced_until: dict[int, int] = {}  # by id
        self.releases: deque[tuple[int, set[int]]] = deque()  # each day, and who may be free then
        self.flags_by_kind: dict[tuple[str, type], tuple[bool, bool, bool]] = {}
        self.mask = 0  # the cells that it applies to today
        # Each morning on which the mask changed, with the cells that went in or out of it.
        self.switches: list[tuple[int, array[int]]] = []


class RunParts(Protocol):
    """The parts of a run that measures need. An ObjectGrid has them."""

    info: ModelInfo
    tracker: CellTracker
    illness_log: IllnessLog
    contacts: Contacts
    population: Any  # the model's own
    states: Iterable[Enum]
    random_seed: int
    settings: Settings
    context: ModelContext
    attributes: OwnAttributes


class OnObjects:
    """Applies the measures of one run to people who are Python objects."""

    def __init__(self, grid: RunParts, measures: Sequence[Measure]) -> None:
        self._info, self._tracker, self._illness_log = grid.info, grid.tracker, grid.illness_log
        self._states = {state.name: state for state in grid.states}
        self._size = len(grid.tracker.codes)
        self._settings = PersonalSettings(
            grid.info, grid.tracker, grid.illness_log, grid.contacts, grid.random_seed
        )
        self._population_settings = PopulationSettings(grid.info, grid.population)
        self._coverages = []
        for measure in measures:
            personal = []
            for change in measure.changes:
                if self._settings.is_kept_by(grid.population, change):
                    self._population_settings.add(measure, change)
                else:
                    personal.append(change)
            self._coverages.append(_Coverage(measure._replace(changes=personal), grid))
        self._section_keys = SectionKeys(grid.settings)
        if any(measure.section_changes for measure in measures):
            grid.context.adjust = self._section_keys.adjusted
        classes = [grid.info.individual] if grid.info.individual else []
        self._reads = ReadWatcher(grid.settings, classes, "a person")
        self._population_reads = ReadWatcher(
            grid.settings, [type(grid.population)], "the Population"
        )
        self._people: list[Person] = []  # by cell
        self._places: dict[int, int] = {}  # by id; kept only for tracing
        self._moved: set[int] = set()  # the cells with a new occupant since the last morning
        self._kinds: list[object] = []  # by cell; kept only if a measure names kinds
        self._protected: dict[int, Measure] = {}  # by id: those whom a dose has made immune
        longest = max((m.trace_days for m in measures if m.is_for_contacts), default=0)
        self.traces_contacts = longest > 0
        self._tracer: Tracer | None = None
        if self.traces_contacts:
            meetings = grid.contacts.keep_meetings(grid.population)
            self._tracer = Tracer(grid.info, grid.tracker, meetings, longest)

    def check(self) -> Iterator[str]:
        """Yield warnings of changes with no effect. Raise InputError if the model ignores one."""
        for coverage in self._coverages:
            yield from self._settings.check(coverage.measure)

    def warnings(self) -> Iterator[tuple[str, str]]:
        """Yield a key and a warning for each part of a measure that has done nothing so far."""
        filters = [each for coverage in self._coverages for each in (coverage.who, coverage.first)]
        for part in [*filters, self._section_keys, self._reads, self._population_reads]:
            yield from part.warnings()  # type: ignore[attr-defined]

    # Each morning.

    def act(self, in_force: Sequence[Measure], day: int) -> dict[str, int]:
        """Apply the measures before a step. Return how many people each applied to, by name."""
        touched = self._follow_changes(day)
        self._population_settings.apply(in_force)
        applied = {}
        for coverage in self._coverages:
            measure, before = coverage.measure, coverage.mask
            coverage.mask = 0
            if any(measure.name == each.name for each in in_force):
                coverage.mask = self._cells_under(coverage, day)
                if measure.doses is None:
                    affected = coverage.mask & _mask(coverage.is_affected)
                    applied[measure.name] = affected.bit_count()
                else:
                    applied[measure.name] = self._vaccinate(coverage, day)
            if measure.changes and coverage.mask != before:
                switched = array("i", places_of_ones(self._flags(before ^ coverage.mask)))
                coverage.switches.append((day, switched))
                touched.update(switched)
        if touched:
            self._change_settings(touched)
        self._settings.begin_day()
        self._section_keys.apply(in_force)
        self._reads.begin_day(self._own_personal_changes())
        self._population_reads.begin_day(self._population_settings.changes_of(in_force))
        return applied

    def _own_personal_changes(self) -> Iterator[tuple[Measure, Change, str]]:
        """Yield (measure, change, attribute) for each change today to a student's own setting."""
        for coverage in self._coverages:
            for change in coverage.measure.changes if coverage.mask else ():
                if change.key not in grid_keys.PERSONAL:
                    for attribute in self._settings.attributes_changed_by(change.key):
                        yield coverage.measure, change, attribute

    def _change_settings(self, places: Iterable[int]) -> None:
        active = [
            (coverage.measure, self._flags(coverage.mask))
            for coverage in self._coverages
            if coverage.mask and coverage.measure.changes
        ]
        for place in places:
            if self._people[place] is not None:
                measures = [measure for measure, flags in active if flags[place]]
                self._settings.apply(self._people[place], measures)

    def _follow_changes(self, day: int) -> set[int]:
        """Update our lists of people. Return the cells whose person or kind has changed."""
        changed, self._moved = self._moved, set()
        if not self._people:
            self._people, changed = list(chain.from_iterable(self._tracker.people)), set()
            if self._tracer:
                self._places = {id(person): place for place, person in enumerate(self._people)}
        for place in changed:
            row, col = divmod(place, self._tracker.ncols)
            self._people[place] = person = self._tracker.people[row][col]
            if self._tracer:
                self._places[id(person)] = place
        changed.update(self._cells_of_a_new_kind())
        for coverage in self._coverages:
            if coverage.takes_part and changed:
                self._enroll(coverage, sorted(changed), day)
        return changed

    def _cells_of_a_new_kind(self) -> Iterable[int]:
        if not any(each.measure.kinds or each.measure.first for each in self._coverages):
            return []
        before = self._kinds
        try:
            self._kinds = list(map(attrgetter("kind"), self._people))
        except AttributeError:
            self._kinds = list(map(self._info.kind_of, self._people))
        return [] if before == self._kinds else compress(count(), map(ne, before, self._kinds))

    def _enroll(self, coverage: _Coverage, places: Iterable[int], day: int) -> None:
        """Note whether the people in these cells take part. Each is asked once in their life."""
        for place in places:
            person = self._people[place]
            key = id(person)
            if person is None:
                coverage.takes_part[place] = False
                continue
            if key not in coverage.willing and key not in coverage.unwilling:
                agrees = coverage.random.random() < coverage.measure.share
                (coverage.willing if agrees else coverage.unwilling)[key] = person
            is_named, is_first, is_affected = self._flags_of_kind(coverage, person)
            coverage.takes_part[place] = is_named and key in coverage.willing
            coverage.is_first[place], coverage.is_affected[place] = is_first, is_affected
            coverage.has_no_dose[place] = key not in coverage.dosed_on
            coverage.is_traced[place] = coverage.traced_until.get(key, 0) > day

    def _flags_of_kind(self, coverage: _Coverage, person: Person) -> tuple[bool, bool, bool]:
        """Is this person's kind in Who, is it in First, and does the measure affect that kind?"""
        measure, kind = coverage.measure, self._info.kind_of(person)
        if (kind, type(person)) not in coverage.flags_by_kind:
            is_affected = any(self._settings.has_effect(person, each) for each in measure.changes)
            is_affected |= self._population_settings.has_changes_of(measure)
            is_affected |= bool(measure.section_changes)
            is_first = fold(kind) in measure.first if measure.first else bool(measure.first_tests)
            flags = measure.covers_kind(kind), is_first, is_affected
            coverage.flags_by_kind[kind, type(person)] = flags
        return coverage.flags_by_kind[kind, type(person)]

    def _cells_under(self, coverage: _Coverage, day: int) -> int:
        if not coverage.takes_part:
            coverage.takes_part = bytearray(self._size)
            self._enroll(coverage, range(self._size), day)
        mask = _mask(coverage.takes_part) & _mask(self._tracker.codes.translate(coverage.in_state))
        if coverage.measure.is_for_contacts:
            self._trace(coverage, day)
            mask &= _mask(coverage.is_traced)
        return coverage.who.narrow(mask)

    def _trace(self, coverage: _Coverage, day: int) -> None:
        """Flag today's new contacts, and clear the flag of those whose time is up."""
        assert self._tracer
        measure, until = coverage.measure, coverage.traced_until
        found = self._tracer.contacts(measure.trace_days) & coverage.willing.keys()
        until.update(dict.fromkeys(found, day + measure.quarantine_days))
        coverage.releases.append((day + measure.quarantine_days, found))
        changed = set(found)
        while coverage.releases[0][0] <= day:
            changed |= coverage.releases.popleft()[1]
        for key in changed:
            place = self._places.get(key, 0)
            if id(self._people[place]) == key:  # they are still on the grid
                coverage.is_traced[place] = until[key] > day

    def _vaccinate(self, coverage: _Coverage, day: int) -> int:
        """Give today's doses, and return how many were given."""
        wanted, given = coverage.measure.doses or 0, 0
        vulnerable = _table(name == "vulnerable" for name in self._tracker.names)
        waiting = coverage.mask & _mask(coverage.has_no_dose)
        waiting &= _mask(self._tracker.codes.translate(vulnerable))
        first = coverage.first.narrow(_mask(coverage.is_first))
        for group in (waiting & first, waiting & ~first):
            places = list(compress(count(), self._flags(group))) if group and given < wanted else []
            while places and given < wanted:
                size = min(wanted - given + self._doses_of_all_vaccines(), len(places))
                chosen = coverage.random.sample(places, size)
                for place in chosen:
                    if given < wanted and _is_vulnerable(self._people[place]):
                        self._give_dose(coverage, place, day)
                        given += 1
                places = sorted(set(places).difference(chosen)) if given < wanted else []
        return given

    def _doses_of_all_vaccines(self) -> int:
        """Return today's doses of all vaccines together, or 0 if only one vaccine is in force.

        That many more people must be drawn, since some will just have had another vaccine's dose.
        """
        doses = [each.measure.doses for each in self._coverages if each.measure.doses and each.mask]
        return sum(doses) if len(doses) > 1 else 0

    def _give_dose(self, coverage: _Coverage, place: int, day: int) -> None:
        person = self._people[place]
        coverage.has_no_dose[place], coverage.dosed_on[id(person)] = False, day
        if coverage.random.random() < coverage.measure.p_protect:
            self._info.put_in_state(person, self._states[VACCINATED])
            self._protected[id(person)] = coverage.measure

    # Each evening.

    def end_step(self) -> None:
        """Stop watching for reads of settings. Call this after each step, even a failed one."""
        self._reads.end_day()
        self._population_reads.end_day()

    def end_day(self, news: CellChanges) -> None:
        """Record the day's moves and contacts, and lift the measures from people who have left."""
        self._moved.update(news.places)
        for person in news.left:
            self._settings.apply(person, [])
        if self._tracer:
            self._tracer.end_day(news.changed)

    def audit(self) -> None:
        """Raise InputError if the model has undone a measure, or has ignored a dose."""
        self._settings.audit()
        self._population_settings.audit()
        if not self._protected:
            return
        log, facts = self._illness_log, self._info.facts
        for person in log.died:
            self._protected.pop(id(person), None)
        for illness in log.begun:
            measure = self._protected.pop(id(illness.person), None)
            if measure and not facts.looks_at_state(VACCINATED):
                place = facts.place_of_last("maybe_transmit", "infect", "meet", "step")
                raise InputError(
                    f"[{measure.name}] Doses cannot be carried out, because the model infected "
                    f"someone who was vaccinated, on day {illness.day}. See {place}. Infect only "
                    'those who are vulnerable, or leave out those whose state.name is "vaccinated"'
                )

    # About one person.

    def own_values(self, person: Person) -> dict[str, float]:
        """Return this person's settings as they would be with no measure."""
        return self._settings.own_values(person)

    def without_measures(self, person: Person) -> AbstractContextManager[None]:
        """A `with` block in which no measure is applied as this person's settings are read."""
        return self._settings.without_live_changes(person)

    def applied_on(self, cell: Cell, day: int) -> list[Measure] | None:
        """The measures that changed this resident's settings in the step that led to that day.

        It is None if they were not on the grid before that step.
        """
        person, since = self._tracker.occupant(cell, day)
        before = cell if since < day else self._tracker.where([person], day - 1)[0]
        if not day or before is None or self._tracker.occupant(before, day - 1)[0] is not person:
            return None
        place, measures = before[0] * self._tracker.ncols + before[1], []
        for coverage in self._coverages:
            times = sum(place in cells for morning, cells in coverage.switches if morning < day)
            if times % 2:  # it went in once more than it came out
                measures.append(coverage.measure)
        return measures

    def under(self, person: Person) -> list[Measure]:
        """Return the measures that changed this person's settings in the latest step."""
        place = next((at for at, each in enumerate(self._people) if each is person), None)
        if place is None:
            return []
        changing = [coverage for coverage in self._coverages if coverage.measure.changes]
        return [each.measure for each in changing if self._flags(each.mask)[place]]

    def takes_part(self, person: Person) -> list[Measure]:
        """Return the measures that are for this person's kind, and in which they take part."""
        kind = self._info.kind_of(person)
        agreed = [each.measure for each in self._coverages if id(person) in each.willing]
        return [measure for measure in agreed if measure.covers_kind(kind)]

    def dose_days(self, person: Person) -> list[int]:
        """Return the days on whose mornings this person got a dose."""
        key = id(person)
        return [each.dosed_on[key] for each in self._coverages if key in each.dosed_on]

    def _flags(self, mask: int) -> bytes:
        return mask.to_bytes(self._size, "little")


def _is_vulnerable(person: Person) -> bool:
    """Is this person vulnerable, and not infected since their last tick?"""
    next_state = getattr(person, "next_state", person.state)
    return person.state.name == "vulnerable" and next_state.name == "vulnerable"


def _mask(flags: bytes | bytearray) -> int:
    """Pack the flags into one integer, since bitwise operations are far faster than a loop."""
    return int.from_bytes(flags, "little")


def _table(flag_by_state: Iterable[bool]) -> bytes:
    """A table for bytes.translate, which turns each cell's state into a flag."""
    return bytes(flag_by_state).ljust(256, b"\0")
