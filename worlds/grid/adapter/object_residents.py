"""Look up facts about any model's people, for a person's card and for the sliders."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any, Protocol

from support.configuration import grid_keys
from support.errors import InputError
from support.students import random_state
from worlds.display import Cell
from worlds.grid.adapter.cell_tracker import CellTracker
from worlds.grid.adapter.contacts import Contacts
from worlds.grid.adapter.illness_log import IllnessLog
from worlds.grid.adapter.model_context import ModelContext
from worlds.grid.adapter.model_info import ModelInfo, Person
from worlds.grid.adapter.own_attributes import OwnAttributes
from worlds.grid.measures.definition import Measure
from worlds.grid.records import Case
from worlds.grid.residents import Residents, RunSoFar

if TYPE_CHECKING:
    from worlds.grid.measures.on_objects import OnObjects
    from worlds.grid.measures.personal_settings import PersonalSettings


class ObjectRun(RunSoFar, Protocol):
    """The parts of an ObjectGrid that ObjectResidents reads."""

    info: ModelInfo
    tracker: CellTracker
    illness_log: IllnessLog
    contacts: Contacts
    context: ModelContext
    population: Any  # the model's own
    random_seed: int
    attributes: OwnAttributes

    @property
    def enforcer(self) -> "OnObjects | None": ...


class ObjectResidents(Residents):
    """Looks up facts about people in a grid whose people are Python objects."""

    grid: ObjectRun

    def __init__(self, grid: ObjectRun) -> None:
        super().__init__(grid)
        self._info, self._context = grid.info, grid.context
        self._tracker, self._log = grid.tracker, grid.illness_log

    def case(self, cell: Cell) -> Case | None:
        return next(iter(self.cases_behind(cell, self.grid.now)), None)

    def infections_by(self, cell: Cell, day: int) -> int:
        return self._log.caused_by(self._tracker.occupant(cell, day)[0], day)

    def cases_behind(self, cell: Cell, day: int) -> list[Case]:
        chain = list(self._log.chain(self._tracker.occupant(cell, day)[0], day))
        sources = self._tracker.where([each.person for each in chain[1:]], day) if chain[1:] else []
        pairs = zip(chain, [*sources, None])
        return [Case(illness.day, source, illness.outside_source) for illness, source in pairs]

    def resident(
        self, cell: Cell, day: int | None = None
    ) -> tuple[str, Mapping[str, float], Sequence[Cell]]:
        person, _ = self._tracker.occupant(cell, self.grid.now if day is None else day)
        if person is None:
            return "", {}, []
        # Someone who has moved since then has other neighbors now.
        is_there = person is self._tracker.people[cell[0]][cell[1]]
        neighbors = self._info.neighbors_of(person) if is_there else []
        return self._info.kind_of(person), self._own_settings(person), neighbors

    def _own_settings(self, person: Person) -> dict[str, float]:
        """A person's latest settings, by key, as they would be with no measure."""
        unmeasured = (
            self.grid.enforcer.without_measures(person) if self.grid.enforcer else nullcontext()
        )
        with self._context.variables, unmeasured, random_state.preserved():  # a property may draw
            keys = {name: name for name in self._info.settings_of(person)}
            keys |= {self._info.attribute_for(person, key): key for key in grid_keys.PERSONAL}
            own = self.grid.enforcer.own_values(person) if self.grid.enforcer else {}
            return {k: own.get(name, getattr(person, name)) for name, k in keys.items() if name}

    def uses_daily(self, person: Person, key: str) -> bool:
        with self._context.variables:
            return self._info.uses_daily(type(person), self._info.attribute_for(person, key))

    def may_change(self, key: str) -> bool:
        return self._info.sets_later([key])

    def users_of(self, key: str) -> dict[str, float]:
        settings, found = self._personal_settings(), {}
        with self._context.variables:
            for person in self._info.one_of_each_kind(self._tracker.everyone()):
                if settings.can_reduce(person, key):
                    name = settings.attribute(person, key)
                    own = self.grid.enforcer.own_values(person) if self.grid.enforcer else {}
                    found[self._info.kind_of(person)] = own.get(name, getattr(person, name, 1))
        return found

    def can_carry_out(self, measure: Measure) -> bool:
        try:
            for test in [*measure.who_tests, *measure.first_tests]:
                self.grid.attributes.spelled(test.name)
        except InputError:
            return False
        settings = self._personal_settings()
        people = self._info.one_of_each_kind(self._tracker.everyone())
        is_for_all = measure.is_for_everyone()
        with self._context.variables:
            return all(
                any(settings.has_effect(person, change) for person in people)
                or (is_for_all and settings.is_kept_by(self.grid.population, change))
                for change in measure.changes
            )

    def has_anyone(self, key: str, values: Collection[float]) -> bool:
        if not self._info.is_changed or self.may_change(key):
            return True
        enforcer, names = self.grid.enforcer, {}
        with self._context.variables, random_state.preserved():
            for person in self._tracker.everyone():
                if type(person) not in names:
                    names[type(person)] = self._info.attribute_for(person, key)
                name = names[type(person)]
                own = enforcer.own_values(person) if enforcer else {}
                if not name or own.get(name, getattr(person, name, None)) in values:
                    return True
        return not names

    def texts_in_the_model(self) -> Collection[str]:
        return self._info.facts.texts if self._info.is_changed else ()

    def _personal_settings(self) -> "PersonalSettings":
        from worlds.grid.measures.personal_settings import PersonalSettings  # only when needed

        return PersonalSettings(
            self._info, self._tracker, self._log, self.grid.contacts, self.grid.random_seed
        )

    def who(self, cell: Cell, day: int) -> Person:
        return self._tracker.occupant(cell, day)[0]

    def moved_in(self, cell: Cell, day: int) -> int:
        return self._tracker.occupant(cell, day)[1]
