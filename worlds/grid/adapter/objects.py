"""The adapter that makes any Population, ours or a student's, into a world.

It assumes as little as it can. Shape says what the model has, Census looks at its cells after
each day, and Ledger keeps the illnesses and deaths that follow from that.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import Enum
from functools import cache, lru_cache
from operator import is_not
from types import ModuleType
from typing import ClassVar

import config
import mvc
from support.configuration import grid_keys
from support.configuration.ini import fold
from support.configuration.settings import Settings
from support.students import kinds, mistakes
from support.students.loading import Loaded
from support.students.memory import Memory
from support.students.student_code import ModelCode
from worlds import colors
from worlds.grid.adapter import cautions, witness
from worlds.grid.adapter.census import Census
from worlds.grid.adapter.ledger import Ledger
from worlds.grid.adapter.luck import Luck
from worlds.grid.adapter.shape import Person, Shape
from worlds.grid.adapter.witness import Witness
from worlds.grid.common import Case, Grid
from worlds.grid.measures.reading import Vocabulary
from worlds.offers import Cell, Picture, Readings, as_picture

MOST_UNSOURCED = 0.10  # of the infections after day 0; with more than that, R would mislead


class ObjectGrid(Grid, mvc.Listener):
    """A Population, with the counts and the picture that views need."""

    max_people = 4_000_000
    max_addresses = 40_000_000
    model: ClassVar[ModuleType | None] = None  # the module with the Population; see with_model
    _loaded: ClassVar[Loaded | None] = None

    @classmethod
    @lru_cache(maxsize=4)
    def with_model(cls, loaded: Loaded) -> type["ObjectGrid"]:
        """This class, for a student's model. ObjectGrid itself runs model.py."""
        return type(cls.__name__, (cls,), {"model": loaded.main, "_loaded": loaded})

    @classmethod
    def _open(cls) -> Loaded:
        file = getattr(cls.model, "__file__", None)
        loaded = cls._loaded or _code_in(file).open()
        loaded.activate()
        return loaded

    @classmethod
    def shape_of_model(cls) -> Shape:
        loaded = cls._open()
        with loaded.changes:
            return Shape(loaded)

    @classmethod
    def kind_classes(cls) -> dict[str, type]:
        return cls.shape_of_model().kinds

    @classmethod
    def vocabulary(cls, settings: Settings) -> Vocabulary:
        shape, usual = cls.shape_of_model(), super().vocabulary(settings)
        shares = [line.key[len(kinds.PREFIX) :] for line in kinds.proportions(settings).values()]
        names = {fold(name): name for name in [*shares, *usual.kinds]}
        sections = [settings.sections.get(name) for name in ["default", *names]]
        in_file = [entry.key for each in sections if each for entry in each.entries.values()]
        own = sorted({*in_file, *shape.own_settings()}, key=lambda name: (fold(name), name))
        keys = {fold(key): key for key in [*usual.settings, *own, *usual.settings]}
        keys = {k: key for k, key in keys.items() if k not in ("behavior", "exact_days")}
        return Vocabulary(list(names.values()), [s.name for s in shape.states], list(keys.values()))

    @classmethod
    def check(cls, settings: Settings) -> None:
        super().check(settings)
        config.use(settings)
        shape = cls.shape_of_model()
        with shape.loaded.changes:
            kinds_to_check = shape.kinds.values() if shape.is_changed else ()
            slips = [slip for kind in kinds_to_check for slip in mistakes.quiet_slips(kind)]
            for warning in [*shape.check_file(), *shape.loaded.code.hidden_helpers(), *slips]:
                settings.note(warning)
            if shape.draws_with_a_mix and shape.individual:
                kinds.Mix(shape.individual, settings)
                config.extra_days()
                return
        for name, entry in kinds.proportions(settings).items():
            if name not in shape.kinds and kinds.weight(entry, settings):
                settings.note(f"note: this model has no class for {entry.key}")
        for key in (grid_keys.INITIAL_INFECTED, grid_keys.PATIENT_ZERO):
            if settings.has(key):
                settings.note(
                    f"note: {key.name} has an effect only if this model's seed() reads it"
                )

    def __init__(self, settings: Settings, seed: int) -> None:
        super().__init__(settings, seed)
        self.shape = shape = self.shape_of_model()
        self.states = self.with_vaccinated(shape.states)
        self.meetings: witness.Meetings | None = None  # today's; see keep_meetings
        self.problems: dict[str, str] = {}  # warnings about the model, by their sort
        self._heard: list[tuple[Person, Enum]] = []
        self._settings_in_use = settings
        self._witness = Witness(shape.individual)
        self._luck = Luck(imports_numpy=shape.mentions("numpy", "numpy.random"))
        with shape.loaded.changes:
            self._memory = Memory(shape.loaded.holders(), self._luck.spies)
        self._memory.take_over(shape.loaded.changes)
        self._keeps_counts = shape.forgets_to_keep_counts()
        watched = not shape.records_sources()
        if watched:
            self._watch()
        if shape.individual and shape.is_changed and shape.uses_sets():
            witness.order_sets(shape.individual)
        self.ledger = Ledger(shape, self._witness if watched else None)

        self._luck.seed(seed)
        with self.running():
            self.population = shape.population_class(self.nrows, self.ncols)
        self.census = Census(getattr(self.population, "cells", None), self.states, shape.file)
        self.nrows, self.ncols = self.census.nrows, self.census.ncols
        if self._keeps_counts:
            self.population._listeners.insert(0, self)
        self._welcome(self.census.look(self.population.cells, 0).arrived)
        self._count()

    def _watch(self, doors: bool = False) -> None:
        witness.watch(self.shape.classes, doors)
        with self._memory:  # again, for a method that the --model file has put on our class
            witness.watch(self.shape.classes, doors)

    @contextmanager
    def running(self) -> Iterator[None]:
        """The model's code runs inside this, with this run's settings and variables."""
        self.shape.loaded.activate()
        config.use(self._settings_in_use)
        with self._memory, self._luck, self._witness:
            yield
        self._settings_in_use = config.current()

    def keep_meetings(self) -> witness.Meetings:
        """From now on, this holds the latest day's meetings."""
        if self.meetings is None:
            self.meetings = witness.Meetings()
            if self.shape.records_meetings():
                self.population.meetings = self.meetings
            else:
                self._witness.meetings = self.meetings
                self._watch()
        return self.meetings

    def keep_refusals(self) -> list[tuple[Person, Person]]:
        """From now on, this list holds each visitor and host of the latest day's refusals."""
        self._witness.hears_refusals = True
        self._watch(doors=True)
        return self._witness.refusals

    def people(self) -> Iterator[Person]:
        """Everyone, in reading order."""
        return (person for row in self.population.cells for person in row if person is not None)

    def listenable_people(self) -> Iterator[tuple[int, int, Person]]:
        """Each row, column and person, but for those who cannot send events yet."""
        for row, people in enumerate(self.population.cells):
            yield from ((row, col, p) for col, p in enumerate(people) if self.shape.can_send(p))

    def seed(self) -> None:
        with self.running():
            if missing := self.shape.not_written({type(person) for person in self.people()}):
                self.settings.note(f"note: not written yet: {', '.join(missing)}")
            if not mistakes.is_placeholder(getattr(self.population, "seed", None)):
                self.population.seed()
            self._heard[:0] = [(person, person.state) for person in self._not_well()]
            self._take_stock()
            if self.measures:
                from worlds.grid.measures.on_objects import OnObjects  # only when it is needed

                self.enforcer = OnObjects(self, self.measures)
                for warning in self.enforcer.check():
                    self.settings.note(warning)
        self.shades = [("nobody" if self.census.counts[-1] else "", colors.PAPER)]

    def _not_well(self) -> Iterator[Person]:
        """Those whom the Population has made ill, or dead, as it built them."""
        for row in self.census.people:
            yield from (p for p in row if p is not None and p.state._name_ != "vulnerable")

    def step(self) -> None:
        if self.meetings:
            self.meetings.clear()
        self._witness.refusals.clear()
        with self.running():
            self.begin_day()
            if self._keeps_counts:
                self.population._counted = {}
            if hasattr(self.population, "step"):
                self.population.step()
            self.notify(self.population, "timestep")
            self.now += 1
            self._take_stock()
        if self.now == cautions.TEN_YEARS and self.max_steps is None and not self.finished():
            self.settings.note(cautions.STILL_CHANGING)
        self.notify_all("timestep")

    def notify(self, subject: Person, event: str) -> None:
        """Events show states that are gone by the evening, such as a death and then a birth."""
        if event == "newstate" and subject is not self.population:
            self._heard.append((subject, subject.state))
        elif event == "timestep" and self._keeps_counts:
            self.population._counted = None

    def _welcome(self, people: Sequence[Person]) -> None:
        for person in self.ledger.arrive(people):
            if self.shape.can_send(person):
                person.add_listener(self)

    def _take_stock(self) -> None:
        """Bring every number up to date with what was heard today, and what can be seen now."""
        ledger, day, name_of = self.ledger, self.now, self.census.name_of
        news = self.census.look(self.population.cells, day)
        deaths = ledger.deaths.total()
        ledger.open_day()
        self._welcome(news.arrived)
        if day == 0:
            ledger.forget(news.left)
            gone = set(map(id, news.left))
            self._heard = [event for event in self._heard if id(event[0]) not in gone]
            news.left = []
        people = [*news.changed, *news.arrived, *news.left]
        # On most days the events tell of the same people as the cells, and so add nothing.
        told = [person for person, state in self._heard if state is person.state]
        surprising = not len(people) == len(told) == len(self._heard) or any(
            map(is_not, people, told)
        )
        if surprising:
            for person, state in self._heard:
                ledger.see(person, name_of(person, state), day)
            for person in [*(person for person, _ in self._heard), *people]:
                ledger.see(person, name_of(person, person.state), day)
        else:
            for person in people:
                ledger.see(person, person.state._name_, day)
        for person in news.left:
            if getattr(getattr(person, "next_state", None), "name", "") == "dead":
                ledger.see(person, "dead", day)  # they were replaced before their last tick
            ledger.leave(person)
        if day and surprising:
            here = [event for event in self._heard if id(event[0]) not in ledger.away]
            self.problems = cautions.undone(here, news) | self.problems
        self._heard = []
        if self.enforcer:
            self.enforcer.hear(news)

        ended, caused = ledger.close_day(day)
        self._count()
        changed = bool(news.changed or ledger.begun or ended) or ledger.deaths.total() > deaths
        self.close_day(len(ledger.begun), ended, caused, changed)
        self.infected = len(ledger.latest)  # someone infected twice is still one person
        if not self.knows_r():
            self.problems.setdefault("R", cautions.NO_R)

    def _count(self) -> None:
        self._row: Readings = {}
        self.counts = dict(zip(self.census.names, self.census.counts))
        self.contagious = len(self.ledger.ill)
        self.unsourced = self.ledger.unsourced
        self.lived[self.now :] = [self.ledger.lived.total()]

    @property
    def deaths(self) -> int:
        return self.ledger.deaths.total()

    def finished(self) -> bool:
        return super().finished() or self.is_stuck()

    def is_stuck(self) -> bool:
        """Are people ill, though nothing has changed for far longer than any stage lasts?"""
        waited = self.now - self.last_change >= self.settings.once(cautions.patience)
        return waited and self.contagious > 0 and self.now >= self.settings[grid_keys.MIN_DAYS]

    def knows_r(self) -> bool:
        """Is the source of nearly every infection known?"""
        ledger = self.ledger
        return ledger.unsourced + ledger.late <= MOST_UNSOURCED * ledger.later

    def row(self) -> Readings:
        """Worked out once a day, since several listeners ask for it."""
        self._row = self._row or super().row()
        return dict(self._row)

    def readings(self) -> Readings:
        readings = dict(super().readings())
        if not self.knows_r():
            readings["R"] = None
        # In a changed model the dead may be replaced, and then the dead column misses some.
        return readings | {"total_deaths": self.deaths} if self.shape.is_changed else readings

    def warnings(self) -> Mapping[str, str]:
        found = self.problems | cautions.about_luck(self.shape, self._luck, self._memory)
        if self._settings_in_use is not self.settings:
            found["configure"] = cautions.OWN_SETTINGS
        if self.is_stuck():
            people = [illness.person for illness in self.ledger.ill.values()]
            days = self.now - self.last_change
            found["stuck"] = cautions.stuck(people, self.census.where(people[:1], self.now), days)
        return {**super().warnings(), **found}

    def picture(self) -> Picture:
        return as_picture(self.census.codes, self.ncols)

    def kinds(self, step: int | None = None) -> list[list[str]]:
        rows = self.census.tenants(self.now if step is None else step)
        return [["" if p is None else self.shape.kind_of(p) for p in row] for row in rows]

    def by_kind(self) -> dict[str, tuple[int, int, int, int]]:
        ledger, kind_of = self.ledger, self.shape.kind_of
        infected = Counter(kind_of(illness.person) for illness in ledger.latest.values())
        columns = ledger.lived, infected, ledger.deaths, ledger.caused
        names = dict.fromkeys(kind for column in columns for kind in column)
        return {
            k: (ledger.lived[k], infected[k], ledger.deaths[k], ledger.caused[k]) for k in names
        }

    def case(self, cell: Cell) -> Case | None:
        return next(iter(self.cases_behind(cell, self.now)), None)

    def cases_behind(self, cell: Cell, day: int) -> list[Case]:
        chain = list(self.ledger.chain(self.census.tenant(cell, day)[0], day))
        sources = self.census.where([each.person for each in chain[1:]], day) if chain[1:] else []
        return [Case(illness.day, source) for illness, source in zip(chain, [*sources, None])]

    def resident(
        self, cell: Cell, day: int | None = None
    ) -> tuple[str, Mapping[str, float], Sequence[Cell]]:
        person, _ = self.census.tenant(cell, self.now if day is None else day)
        if person is None:
            return "", {}, []
        # Someone who has moved since then has other neighbors now.
        is_there = person is self.census.people[cell[0]][cell[1]]
        neighbors = self.shape.neighbors_of(person) if is_there else []
        own = self.enforcer.own_values(person) if self.enforcer else {}
        return self.shape.kind_of(person), self.shape.settings_of(person) | own, neighbors

    def users_of(self, key: str) -> dict[str, float]:
        shape, found = self.shape, {}
        for kind, person in {shape.kind_of(person): person for person in self.people()}.items():
            if (name := shape.attribute_for(person, key)) and shape.uses_daily(type(person), name):
                own = self.enforcer.own_values(person) if self.enforcer else {}
                found[kind] = own.get(name, getattr(person, name))
        return found

    def who(self, cell: Cell, day: int) -> Person:
        return self.census.tenant(cell, day)[0]

    def moved_in(self, cell: Cell, day: int) -> int:
        return self.census.tenant(cell, day)[1]


@cache
def _code_in(file: str | None) -> ModelCode:
    return ModelCode.read(file)
