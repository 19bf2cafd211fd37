"""The adapter that makes any Population, ours or a student's, into a world.

It assumes as little as it can. ModelInfo says what the model has. CellTracker looks at its cells
after each day. IllnessLog keeps the illnesses and deaths, and Audit checks that they add up.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import replace
from enum import Enum
from functools import cache, lru_cache
from operator import is_not
from types import ModuleType, SimpleNamespace
from typing import TYPE_CHECKING, Any, ClassVar

import config
import mvc
from support.configuration import grid_keys
from support.configuration.ini import fold
from support.configuration.settings import Settings
from support.students import mistakes, random_state
from support.students.loading import LoadedModel
from support.students.model_code import ModelCode
from support.students.own_windows import OwnWindows
from support.terminal.text_table import Table
from worlds import colors
from worlds.display import Cell, Chart, Frame, Picture, as_picture
from worlds.grid.adapter import extra_counts, model_settings, model_warnings, run_notes, set_order
from worlds.grid.adapter.audit import Audit
from worlds.grid.adapter.cell_tracker import CellChanges, CellTracker
from worlds.grid.adapter.contact_watcher import Meetings
from worlds.grid.adapter.contacts import Contacts
from worlds.grid.adapter.entry_counter import EntryCounter
from worlds.grid.adapter.ill_states import IllStates
from worlds.grid.adapter.illness_log import IllnessLog
from worlds.grid.adapter.method_hooks import Hook, Method
from worlds.grid.adapter.model_context import ModelContext
from worlds.grid.adapter.model_info import NOT_ILL, ModelInfo, Person
from worlds.grid.adapter.object_residents import ObjectResidents
from worlds.grid.adapter.own_attributes import OwnAttributes
from worlds.grid.adapter.run_events import RunEvents
from worlds.grid.base import SYMPTOMATIC, TAKES_OFF, Grid
from worlds.grid.measures import reading
from worlds.grid.measures.definition import VACCINATED, Vocabulary
from worlds.output import Readings

if TYPE_CHECKING:
    from support.students.view_code import ViewCode
    from worlds.grid.measures.on_objects import OnObjects
    from worlds.study import Study, Trial

_WITH_NO_STEP = SimpleNamespace(step=lambda: None)  # for a Population whose step is not written yet


class ObjectGrid(Grid, mvc.Listener):
    """A Population, with the counts and the picture that views need."""

    options = (*Grid.options, "--view", "--color-by")
    residents_class = ObjectResidents
    max_people = 4_000_000
    max_addresses = 40_000_000
    model: ClassVar[ModuleType | None] = None  # the module with the Population; see with_model
    _loaded: ClassVar[LoadedModel | None] = None
    enforcer: "OnObjects | None"
    own_windows: OwnWindows
    attributes: OwnAttributes

    @classmethod
    @lru_cache(maxsize=4)
    def with_model(cls, loaded: LoadedModel) -> type["ObjectGrid"]:
        """Return a subclass that runs a student's model. ObjectGrid itself runs model.py."""
        return type(cls.__name__, (cls,), {"model": loaded.main, "_loaded": loaded})

    @classmethod
    def _open(cls) -> LoadedModel:
        file = getattr(cls.model, "__file__", None)
        loaded = cls._loaded or _code_in(file).open()
        loaded.activate()
        return loaded

    @classmethod
    def model_info(cls) -> ModelInfo:
        loaded = cls._open()
        with loaded.changes:
            return ModelInfo(loaded)

    @classmethod
    def kind_classes(cls) -> dict[str, type]:
        return cls.model_info().kinds

    @classmethod
    def vocabulary(cls, settings: Settings) -> Vocabulary:
        return model_settings.vocabulary(cls.model_info(), settings, super().vocabulary(settings))

    @classmethod
    def last_correction(cls, settings: Settings) -> int:
        """Return the latest rules version that corrected the results of these settings.

        Version 1 miscounted a second strain. Version 2 had no peak without `symptomatic`.
        In version 3, model.py could step someone twice if people moved during a step.
        """
        return 4 if cls.model_info().is_changed else super().last_correction(settings)

    @classmethod
    def revised_studies(
        cls, studies: Sequence["Study"], trials: Iterable["Trial"]
    ) -> Sequence["Study"]:
        from worlds.grid.adapter import revised_study  # only experiments need it

        info = cls.model_info()
        return revised_study.revised(studies, trials, info) if info.is_changed else studies

    @classmethod
    def check(cls, settings: Settings) -> None:
        super().check(settings)
        config.use(settings)
        model_settings.check(cls.model_info(), settings)

    def __init__(
        self,
        settings: Settings,
        seed: int,
        prepare: Callable[[], None] | None = None,
        hooks: Mapping[str, Hook] | None = None,
        stand_ins: Mapping[tuple[type, str], Method] | None = None,
    ) -> None:
        """Build the Population. Before that, call `prepare` and wrap the methods named in `hooks`.

        `stand_ins` maps a class and a method's name to a function that replaces that method.
        """
        super().__init__(settings, seed)
        self.info = info = self.model_info()
        self.states = self.with_vaccinated(info.states)
        self.problems: dict[str, str] = {}  # warnings about the model, by their sort
        self._events: list[tuple[Person, Enum]] = []
        self._entries: EntryCounter | None = None
        self.contacts = Contacts(info)
        self.context: ModelContext = ModelContext(info, settings)
        self.own_windows = OwnWindows(settings.note)
        self._keeps_counts = info.forgets_to_keep_counts()
        self.stuck_warning = ""
        self.days_with_unsourced = 0  # on which someone was infected with no known source
        self._orders_sets = False
        watcher = self.contacts.watcher if self.contacts.watches_infections else None
        self.illness_log = IllnessLog(info, watcher)
        self._ill_states = IllStates(info, self.illness_log)
        columns = [name for name in reading.COLUMNS if name != VACCINATED]  # unless it is a state
        columns += [*(state.name for state in self.states), *self.schedule.today]
        self.extra_counts = extra_counts.ExtraCounts(info, [*columns, "trial", "seed", "scenario"])

        self.context.seed(seed)
        for name, hook in (hooks or {}).items():
            self.contacts.hooks.add(name, hook)
        for (cls, name), stand_in in (stand_ins or {}).items():
            self.contacts.hooks.replace(cls, name, stand_in)
        with self.running():  # so what we do to the model's classes holds for this run only
            if info.individual and info.uses_sets():
                self._orders_sets = set_order.order_sets(info.individual)
            if prepare:
                prepare()
            self.population = info.population_class(self.nrows, self.ncols)
        self._run_events = RunEvents(self.population, self)
        self.extra_days = getattr(self.population, "extra_days", None)
        self.tracker = CellTracker(getattr(self.population, "cells", None), self.states, info.file)
        self.illness_log.is_on_grid = self.tracker.has
        self.audit = Audit(info, self.illness_log, self.tracker)
        self.attributes = OwnAttributes(self)
        self.nrows, self.ncols = self.tracker.nrows, self.tracker.ncols
        if self._keeps_counts:
            self.population._listeners.insert(0, self)
        self._listen_to(self.tracker.update(self.population.cells, 0).arrived)
        self._count()

    @contextmanager
    def running(self) -> Iterator[None]:
        """Enter this run's settings, variables and method wrappers, to run the model's code."""
        with self.context.running(), self.contacts.hooks, self.own_windows:
            yield

    def load_view(self, view: "ViewCode") -> None:
        self.own_windows.files_of_the_view = [source.path for source in view.sources()]
        with self.running(), random_state.preserved():
            self.attach_view = view.load(self.info.loaded, self.info.extends_ours)

    def release(self) -> None:
        """Undo set_order.order_sets, so that sets of people also work after the run."""
        if not self._orders_sets or not self.info.individual:
            return
        self._orders_sets = False
        with self.context.variables:
            del self.info.individual.__hash__
            for owner in [self.population, *self.people(), *self.illness_log.away.values()]:
                for value in getattr(owner, "__dict__", {}).values():
                    set_order.hash_again(value)
            for person in self.people():
                set_order.hash_again(getattr(person, "neighbors", None))  # it may be in a slot

    def keep_meetings(self) -> Meetings:
        """Start to record meetings. Return a list that always holds the latest day's meetings."""
        return self.contacts.keep_meetings(self.population)

    def keep_refusals(self) -> list[tuple[Person, Person]]:
        """Start to record refused visits. Return the latest day's list of (visitor, host)."""
        return self.contacts.keep_refusals()

    @property
    def meetings(self) -> Meetings | None:
        """The latest day's meetings, if they are being kept."""
        return self.contacts.meetings

    def people(self) -> Iterator[Person]:
        """Yield everyone on the grid, row by row."""
        return (person for row in self.population.cells for person in row if person is not None)

    def listenable_people(self) -> Iterator[tuple[int, int, Person]]:
        """Yield (row, column, person) for each person who can send events."""
        for row, people in enumerate(self.population.cells):
            yield from ((row, col, p) for col, p in enumerate(people) if self.info.can_send(p))

    def announced_states(self) -> list[list[Any]] | None:
        return self.tracker.states() if self._was_all_announced else None

    def seed(self) -> None:
        with self.running():
            self.not_written = self.info.not_written({type(person) for person in self.people()})
            if self.not_written:
                self.settings.note(f"note: not written yet: {', '.join(self.not_written)}")
            if not mistakes.is_placeholder(getattr(self.population, "seed", None)):
                self.population.seed()
            self._run_events.start()
            self._events[:0] = [(person, person.state) for person in self._not_well()]
            self._update_figures()
            if self.measures:
                from worlds.grid.measures.on_objects import OnObjects  # only when it is needed

                self.extra_counts.check_conditions(self.measures, self.counts)
                self.enforcer = OnObjects(self, self.measures)
                for warning in self.enforcer.check():
                    self.settings.note(warning)
        self.shades = [("nobody" if self.tracker.counts[-1] else "", colors.PAPER)]
        self._end_if_over()

    def _not_well(self) -> Iterator[Person]:
        """Return the people whom the Population made ill or dead while it was being built."""
        for row in self.tracker.people:
            yield from (p for p in row if p is not None and p.state._name_ != "vulnerable")

    def step(self) -> None:
        with self.bookkeeping() as population:
            population.step()

    def bookkeeping(self) -> AbstractContextManager[Any]:
        # Has your debugger brought you here? Step out, and then step into population.step().
        return self._around_a_day()

    @contextmanager
    def _around_a_day(self) -> Iterator[Any]:
        """Apply the measures before the Population's step, and count everything after it."""
        log = self.illness_log
        self.contacts.begin_day(log.first_states | log.other_first_states)
        try:
            with self.running():
                if self.now == 0:  # a script may have added a listener since the seeding
                    self._run_events.start()
                self.begin_day()
                if self._keeps_counts:
                    self.population._counted = {}
                try:
                    yield self.population if hasattr(self.population, "step") else _WITH_NO_STEP
                finally:
                    if self.enforcer:
                        self.enforcer.end_step()
                self.notify(self.population, "timestep")
                self.now += 1
                self._update_figures()
        except BaseException:
            with suppress(Exception):  # the first error is the one to show
                self.end_run()
            raise
        if self.now == model_warnings.TEN_YEARS and self.max_steps is None and not self.finished():
            self.settings.note(model_warnings.STILL_CHANGING)
        self.notify_all("timestep")
        self._end_if_over()

    def _end_if_over(self) -> None:
        is_awaited = self._run_events.awaits_the_end() and not self.waits_to_end
        if is_awaited and (self.now == self.max_steps or self.finished()):
            self.end_run()

    def start_run(self) -> None:
        self._run_events.start()

    def end_run(self) -> None:
        if self._run_events.awaits_the_end():
            with self.running():
                if self.now == 0:
                    self._run_events.start()
                self._run_events.end()

    def notify(self, subject: Person, event: str) -> None:
        """Record a person's event, since their state may change again before the day ends."""
        if event == "newstate" and subject is not self.population:
            self._events.append((subject, subject.state))
        elif event == "timestep" and self._keeps_counts:
            self.population._counted = None

    def _listen_to(self, people: Sequence[Person]) -> None:
        for person in self.illness_log.arrive(people):
            if self.info.can_send(person):
                person.add_listener(self)

    def _update_figures(self) -> None:
        """Bring every number up to date with today's events, and with what the cells hold now."""
        log = self.illness_log
        changes = self.tracker.update(self.population.cells, self.now)
        log.open_day()
        self._listen_to(changes.arrived)
        if self.now == 0:
            log.forget(changes.left)
            gone = set(map(id, changes.left))
            self._events = [event for event in self._events if id(event[0]) not in gone]
            changes.left = []
        self._log_changes(changes)
        if self.enforcer:
            self.enforcer.end_day(changes)
        log.close_day(self.now)
        if not self.contacts.watches_infections:
            self.contacts.watcher.forget_the_unchanged()

        has_counted_again = self.audit.check_day()
        if self.enforcer:
            self.enforcer.audit()
            if self.enforcer.traces_contacts and self.contacts.watches_infections:
                self.audit.check_meetings(self.keep_meetings())
        if not log.days[-1].has_changed and self._has_been_stuck():
            people = [illness.person for illness in log.ill.values()]
            first_at, days = self.tracker.where(people[:1], self.now), self.now - self.last_change
            self.stuck_warning = model_warnings.stuck(people, first_at, days)
            has_counted_again |= self.audit.end_stuck_illnesses()
        if has_counted_again or self.knows_infections != self.audit.knows_infections():
            self.knows_infections = self.audit.knows_infections()
            self.revise_history(log.days)
        self._count()
        self._choose_ill_states()
        self.record_day(log.days[-1])
        if self.extra_counts.ask(self.population, self.now):
            self.chart_changes += 1
        if self.stuck_warning:
            self.schedule.charged_until = self.last_change

    def _choose_ill_states(self) -> None:
        """Have the peak and the chart count other states, if those replace `symptomatic`."""
        log = self.illness_log
        is_large = len(log.latest) > max(TAKES_OFF * log.lived, log.days[0].new_infections)
        has_ends = len(log.ill) < len(log.latest) or self.is_stuck()
        if self._ill_states.update(self.counts, has_run_its_course=is_large and has_ends):
            self.ill_states = self._ill_states.names
            daily = self._ill_states.daily_counts()
            self.peak, self.peak_day = max(daily), daily.index(max(daily))
            self.chart_changes += 1

    def _log_changes(self, changes: CellChanges) -> None:
        log, day, name_of = self.illness_log, self.now, self.tracker.name_of
        events, self._events = self._events, []
        people = [*changes.changed, *changes.arrived, *changes.left]
        # On most days the events are about the same people as the cells, and so add nothing.
        announced = [person for person, state in events if state is person.state]
        agree = len(people) == len(announced) == len(events) and not any(
            map(is_not, people, announced)
        )
        self._was_all_announced = agree and not changes.places
        if self._entries:
            self._entries.add((person, name_of(person, state)) for person, state in events)
            self._entries.add((person, name_of(person, person.state)) for person in people)
        if agree:
            for person in people:
                log.see(person, person.state._name_, day)
        else:
            for person, state in events:
                log.see(person, name_of(person, state), day)
            for person in [*(person for person, _ in events), *people]:
                log.see(person, name_of(person, person.state), day)
        for person in changes.left:
            if getattr(getattr(person, "next_state", None), "name", "") == "dead":
                log.see(person, "dead", day)  # they were replaced before their last tick
            elif id(person) in log.ill:
                self.leaves_out_some_ill = True
            log.leave(person)
        if day and not agree:
            here = [event for event in events if id(event[0]) not in log.away]
            self.problems = model_warnings.undone(here, changes) | self.problems

    def _count(self) -> None:
        self._row: Readings = {}
        self.counts = dict(zip(self.tracker.names, self.tracker.counts))
        self.contagious = len(self.illness_log.ill)
        self.days_with_unsourced += self.illness_log.unsourced > self.unsourced
        self.unsourced = self.illness_log.unsourced
        self.from_outside = self.illness_log.from_outside
        self.lived[self.now :] = [self.illness_log.lived]

    @property
    def deaths(self) -> int:
        return len(self.illness_log.deaths)

    def finished(self) -> bool:
        return self.is_stuck() or (super().finished() and not self._has_a_new_patient())

    def _has_a_new_patient(self) -> bool:
        """Has someone been infected since their last tick?"""
        if not self.infected or self._has_long_been_quiet():
            return False
        changing = [p for p in self.people() if getattr(p, "next_state", None) is not p.state]
        states = {getattr(p, "next_state", None) for p in changing if p.state.name in NOT_ILL}
        return any(
            getattr(state, "name", "") in self.contacts.watcher.illness_states for state in states
        )

    def is_stuck(self) -> bool:
        """Were people ill, though nothing had changed for far longer than any stage lasts?"""
        return bool(self.stuck_warning)

    def _has_been_stuck(self) -> bool:
        may_end = self.now >= self.settings[grid_keys.MIN_DAYS]
        return may_end and bool(self.illness_log.ill) and self._has_long_been_quiet()

    def _has_long_been_quiet(self) -> bool:
        return self.now - self.last_change >= self.settings.once(model_warnings.days_until_stuck)

    def can_catch_it_twice(self) -> bool:
        return self.info.is_changed

    def start_counting_entries(self) -> None:
        self._entries = EntryCounter()
        self._entries.add((p, self.tracker.name_of(p, p.state)) for p in self.people())

    def entries(self, row: Mapping[str, Any], infections: int) -> Mapping[str, int]:
        counts = self._entries.counts if self._entries else {}
        found = {state.name: counts.get(state.name, 0) for state in list(self.states)[1:]}
        return found | {"dead": self.deaths}  # the dead may be replaced before they are seen

    def is_settled(self) -> bool:
        """Is it certain that no count will change? For a changed model, only once it finishes."""
        return self.finished() if self.info.is_changed else super().is_settled()

    def infections_by_first_cases(self) -> float | None:
        if any(illness.day == 0 for illness in self.illness_log.ill.values()):
            return None
        caused = [illness.caused for illness in self.illness_log.illnesses() if illness.day == 0]
        is_known = caused and self.knows_infections and self.knows_r()
        return sum(caused) / len(caused) if is_known else math.nan

    def knows_r(self) -> bool:
        """Is the source of nearly every infection known?"""
        return self.history[-1].knows_r

    def row(self) -> Readings:
        """Today's row of the CSV. It is worked out once, since several listeners ask for it."""
        self._row = self._row or super().row()
        return dict(self._row)

    def own_counts(self) -> Readings:
        return self.extra_counts.today

    def later_column(self, name: str) -> str:
        if not self.extra_counts.is_offered or fold(name) in map(fold, self.row()):
            return ""
        return min((text for text in self.info.facts.texts if fold(text) == fold(name)), default="")

    def outcome(self) -> Readings:
        return {**super().outcome(), **self.extra_counts.outcome()}

    def details(self) -> Mapping[str, Any]:
        details = dict(super().details())
        if self.own_counts():
            details["counts"] = list(self.own_counts())
        if self.ill_column != SYMPTOMATIC:
            details["ill"] = self.ill_states
        return details | run_notes.limits_for_a_trial(self)

    def own_curves(self) -> Mapping[str, Sequence[float | None]]:
        return self.extra_counts.curves

    def replaced_curves(self) -> Mapping[str, Sequence[float]]:
        if self.ill_column == SYMPTOMATIC:
            return {}
        return {SYMPTOMATIC: self._ill_states.daily_counts()}

    def summary(self) -> Sequence[Table | str]:
        own = [self.extra_counts.table()] if self.own_counts() else []
        return [*super().summary(), *own]

    def charts(self) -> Sequence[Chart]:
        usual = super().charts()
        if not self.extra_counts.is_offered:
            return usual
        return [*usual, self.extra_counts.chart(usual[0].span)]

    def frame(self) -> Frame:
        usual = super().frame()
        if not self.extra_counts.is_offered:
            return usual
        return replace(usual, chart_height=usual.chart_height * 3 // 2)

    def facts(self, row: Readings) -> Sequence[str]:
        own = [self.extra_counts.in_one_line(row)] if self.extra_counts.is_offered else []
        return [*super().facts(row), *own]

    def warnings(self) -> Mapping[str, str]:
        return {**super().warnings(), **run_notes.warnings(self)}

    def advice(self) -> Sequence[str]:
        return [*super().advice(), *run_notes.limits(self)]

    def measure_warnings(self) -> dict[str, str]:
        return super().measure_warnings() | dict(self.enforcer.warnings() if self.enforcer else ())

    def idle_settings(self) -> Mapping[str, str]:
        return {**super().idle_settings(), **run_notes.replaced_settings(self)}

    def picture(self) -> Picture:
        return as_picture(self.tracker.codes, self.ncols)

    def kinds(self, step: int | None = None) -> list[list[str]]:
        rows = self.tracker.occupants(self.now if step is None else step)
        return [["" if p is None else self.info.kind_of(p) for p in row] for row in rows]

    def by_kind(self) -> dict[str, tuple[int, int, int, int]]:
        people = self.illness_log.with_those_who_left(self.tracker.everyone())
        return self.illness_log.figures_by(self.info.kind_of, people)

    def follow(self, cell: Cell, since: int, step: int) -> Cell | None:
        return self.tracker.follow(cell, since, step)

    def _footnotes(self) -> Iterator[str]:
        yield from super()._footnotes()
        if again := self.deaths - len(set(map(id, self.illness_log.deaths))):
            yield f"Deaths of people who had died before, and were made vulnerable again: {again:,}"


@cache
def _code_in(file: str | None) -> ModelCode:
    return ModelCode.read(file)
