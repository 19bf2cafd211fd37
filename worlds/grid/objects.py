"""The adapter that makes any Population, ours or a student's, into a world.

It relies only on the names that the course's models have, and learns the rest by listening.
"""

import importlib
import random
import sys
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum
from types import ModuleType
from typing import Any, ClassVar

import config
import mvc
from support import grid_keys, kinds, mistakes
from support.errors import InputError
from support.settings import Settings
from worlds.grid.common import STATE_NAMES, Case, Grid
from worlds.offers import Cell, Picture, as_picture

Person = Any  # an Individual of whichever model is in use


class ObjectGrid(Grid, mvc.Listener):
    """A Population, with the counts and the picture that views need."""

    max_people = 4_000_000
    max_addresses = 40_000_000
    model: ClassVar[ModuleType | None] = None  # a --model file; otherwise model.py is used

    def __init__(self, settings: Settings, seed: int) -> None:
        super().__init__(settings, seed)
        config.use(settings)
        random.seed(seed)
        self.population = self._find("Population")(self.nrows, self.ncols)
        self.nrows, self.ncols = len(self.population.cells), len(self.population.cells[0])
        self.states = self._states()
        self.has_chain = hasattr(self.population.cells[0][0], "infected_by")

        self._names = [state.name for state in self.states]
        self._code_of = {name: code for code, name in enumerate(self._names)}
        self._codes = bytearray(self._code(person) for person in self.people())
        self.counts = {name: self._codes.count(code) for name, code in self._code_of.items()}
        self._changed: list[Person] = []
        self._spreading: dict[Cell, int] = {}  # the contagious, and how many each has infected
        self._ever_infected: set[Cell] = set()
        self._caused: Counter[str] = Counter()
        self._unheard: set[str] = set()  # classes that changed state without telling us
        self._ill = bytearray(len(self._codes))
        for person in self.people():
            person.add_listener(self)

    @classmethod
    def _find(cls, name: str) -> Any:
        """A class from the student's file or, if that only adds kinds, from model.py."""
        found = getattr(cls.model, name, None) or getattr(
            importlib.import_module("model"), name, None
        )
        if found is None:
            raise InputError(f"the model has no class {name}")
        return found

    @classmethod
    def kind_classes(cls) -> dict[str, type]:
        return kinds.classes_under(cls._find("Individual"))

    @classmethod
    def check(cls, settings: Settings) -> None:
        super().check(settings)
        config.use(settings)
        for kind in cls.kind_classes().values():
            for warning in mistakes.quiet_slips(kind):
                settings.note(warning)
        if hasattr(cls._find("Population"), "count_change"):  # ours, which draws with a Mix
            kinds.Mix(cls._find("Individual"), settings)
            config.extra_days()
        else:
            for name, entry in kinds.proportions(settings).items():
                if name not in cls.kind_classes() and kinds.weight(entry, settings):
                    settings.note(f"note: this model has no class for {entry.key}")
            for key in (grid_keys.INITIAL_INFECTED, grid_keys.PATIENT_ZERO):
                if settings.has(key):
                    settings.note(f"note: {key.name} counts only if this model's seed() reads it")

    def _states(self) -> Any:
        """The model's Health, and after it any states that the student's file adds."""
        homes = [sys.modules[cls.__module__] for cls in type(self.population).__mro__]
        health = [home.Health for home in homes if hasattr(home, "Health")][-1:]
        for name, value in vars(self.model).items() if self.model else ():
            if name.endswith("Health") and isinstance(value, type) and issubclass(value, Enum):
                health.append(value)
        states = {state.name: state for enum in reversed(health) for state in enum}
        if missing := [name for name in STATE_NAMES if name not in states]:
            raise InputError(f"class Health needs a member named {missing[0]}")
        if len(states) == len(health[0]):
            return health[0]
        return [states[name] for name in dict.fromkeys(s.name for enum in health for s in enum)]

    def _code(self, person: Person) -> int:
        try:
            return self._code_of[getattr(person.state, "name", "")]
        except KeyError:
            raise InputError(
                f"class {type(person).__name__} has the state {person.state!r}, "
                "but a state must be a member of Health, or of an enum whose name ends in Health"
            ) from None

    def people(self) -> Iterator[Person]:
        """Everyone, in reading order."""
        for row in self.population.cells:
            yield from row

    def seed(self) -> None:
        for cls in {type(person) for person in self.people()}:
            mistakes.check_methods(cls, self._find("Individual"))
        self._changed = [person for person in self.people() if person._is_contagious()]
        self.population.seed()
        self._take_stock()

    def step(self) -> None:
        self.population.step()
        self.now += 1
        for person in self._changed:
            if self._code(person) == self._codes[person.row * self.ncols + person.col]:
                self._unheard.add(type(person).__name__)  # set by hand, and tick() undid it
        if self.ends_quiet_period():
            # A case that ended unheard would keep the run going for ever.
            self._changed += self._find_unheard()
        self._take_stock()
        self.notify_all("timestep")

    def notify(self, subject: Person, event: str) -> None:
        if event == "newstate":
            self._changed.append(subject)

    def _take_stock(self) -> None:
        """Bring the counts up to date from the people who have changed."""
        caught, stopped = 0, []
        for person in self._changed:
            cell, place = (person.row, person.col), person.row * self.ncols + person.col
            self.counts[self._names[self._codes[place]]] -= 1
            self._codes[place] = self._code(person)
            self.counts[person.state.name] += 1
            if person._is_contagious():
                self._spreading.setdefault(cell, 0)
                if not self._ill[place]:
                    self._ill[place] = True
                    caught += 1
                    self._record_infection(person)
            else:
                stopped.append(cell)
                if person.state.name in ("vulnerable", "recovered"):
                    self._ill[place] = False
        # Only now, since someone can infect another on their own last day of illness.
        ended = [self._spreading.pop(cell) for cell in stopped if cell in self._spreading]
        self.contagious = len(self._spreading)
        self.close_day(caught, len(ended), sum(ended), changed=bool(self._changed))
        self.infected = len(self._ever_infected)  # someone infected twice is still one person
        self._changed = []

    def _record_infection(self, person: Person) -> None:
        self._ever_infected.add((person.row, person.col))
        if source := getattr(person, "infected_by", None):
            self._caused[source.kind] += 1
            if (source.row, source.col) in self._spreading:
                self._spreading[source.row, source.col] += 1

    def picture(self) -> Picture:
        return as_picture(self._codes, self.ncols)

    def kinds(self) -> list[list[str]]:
        return [[person.kind for person in row] for row in self.population.cells]

    def by_kind(self) -> dict[str, tuple[int, int, int, int]]:
        people = Counter(person.kind for person in self.people())
        infected = Counter(self.population.cells[r][c].kind for r, c in self._ever_infected)
        dead = Counter(person.kind for person in self.people() if person.state.name == "dead")
        return {k: (people[k], infected[k], dead[k], self._caused[k]) for k in people}

    def case(self, cell: Cell) -> Case | None:
        person = self.population.cells[cell[0]][cell[1]]
        if getattr(person, "infected_on", None) is None:
            return None
        source = person.infected_by
        return Case(person.infected_on, (source.row, source.col) if source else None)

    def resident(self, cell: Cell) -> tuple[str, Mapping[str, float], Sequence[Cell]]:
        person = self.population.cells[cell[0]][cell[1]]
        names = (name for name in dir(person) if name[0].isupper())
        values = ((name, getattr(person, name, None)) for name in names)
        settings = {name: value for name, value in values if isinstance(value, int | float)}
        return person.kind, settings, getattr(person, "neighbors", [])

    def _find_unheard(self) -> list[Person]:
        told = set(map(id, self._changed))
        pairs = zip(self.people(), self._codes)
        found = [p for p, code in pairs if self._code(p) != code and id(p) not in told]
        self._unheard.update(type(person).__name__ for person in found)
        return found

    def advice(self) -> Sequence[str]:
        self._find_unheard()
        return [
            *super().advice(),
            *(
                f"warning: class {name} changed state without a tick, so the change was missed; "
                "set self.next_state instead of self.state"
                for name in sorted(self._unheard)
            ),
        ]
