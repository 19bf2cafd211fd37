"""What we know about a student's model: which names it has, and what its states mean.

Everything else asks here, and assumes nothing. A model may be ours with a change, a whole one
written for the course, or one that is only half written.
"""

import sys
from collections.abc import Collection, Iterable
from enum import Enum
from functools import cached_property
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import mvc
from support.errors import InputError
from support.students import kinds, mistakes
from support.students.analysis.facts import ModelFacts
from support.students.analysis.syntax_trees import functions_in
from support.students.loading import LoadedModel
from worlds.grid.base import STATE_NAMES

Person = Any  # an Individual of whichever model is in use

CONTAGIOUS = ("asymptomatic", "symptomatic")
NOT_ILL = ("vulnerable", "recovered", "dead")  # an illness lasts until one of these
# What a finished model has, in the order in which the course's handout adds it.
_POPULATION_METHODS = ["step", "seed", "neighbors", "visit"]
_PERSON_METHODS = ["step", "tick", "infect", "social_behavior", "meet", "hello", "_is_contagious"]


class ModelInfo:
    """The classes, states and functions of a model. Make it inside `with loaded.changes:`."""

    def __init__(self, loaded: LoadedModel) -> None:
        self.loaded = loaded
        self.file = Path(loaded.main.__file__ or "model.py").name
        self.population_class = self._find("Population")
        if not isinstance(self.population_class, type):
            raise InputError(f"{self.file} has no class Population; add one, with a list of cells")
        homes = self._modules_of_population()
        self.extends_ours = bool(loaded.files()) and loaded.base in homes
        roots = (getattr(home, "Individual", None) for home in [*homes, loaded.main])
        self.individual: type | None = next(filter(None, roots), None)
        self.kinds = kinds.classes_under(self.individual) if self.individual else {}

        classes = [self.population_class, *filter(None, [self.individual]), *self.kinds.values()]
        self.classes = list(dict.fromkeys(c for cls in classes for c in cls.__mro__[:-1]))
        added = [module for module in loaded.modules.values() if module is not loaded.base]
        self.modules = list(dict.fromkeys([*homes, *added]))
        self.facts = self._find_facts()
        self.states = self._find_states()
        self.has_added_states = any(state.name not in STATE_NAMES for state in self.states)
        self.draws_with_a_mix = self.mentions("Mix")
        # Only for shortcuts and for stored results. What a run does must not depend on it.
        self.is_changed = bool(loaded.code.digests()) or any(
            kind.__module__ != "model" for kind in self.kinds.values()
        )

    def _modules_of_population(self) -> list[ModuleType]:
        """The model's modules that define the Population or a base of it, bases first."""
        names = [cls.__module__ for cls in reversed(self.population_class.__mro__)]
        modules = [sys.modules[name] for name in dict.fromkeys(names) if name in sys.modules]
        return [module for module in modules if module in self.loaded.modules.values()]

    @cached_property
    def person_classes(self) -> set[type]:
        """Individual, the kinds, and the classes that they are based on."""
        return set(self.classes).difference(self.population_class.__mro__)

    def _find_facts(self) -> ModelFacts:
        """Return the ModelFacts of this code, reusing those of an earlier run if there was one."""
        functions = tuple(functions_in([*self.classes, *self.modules]))
        facts = ModelFacts(functions, self.population_class.__mro__, frozenset(self.person_classes))
        if facts == self.loaded.facts:
            return self.loaded.facts
        # A class that a function has defined counts only while it exists, so it must not be kept.
        if not any("<locals>" in cls.__qualname__ for cls in self.classes):
            self.loaded.facts = facts
        return facts

    def _find(self, name: str) -> Any:
        """Return the class of this name from the student's files, or else from model.py."""
        homes = [*self.loaded.files(), self.loaded.base]
        return next(filter(None, (getattr(home, name, None) for home in homes)), None)

    def mentions(self, *names: str) -> bool:
        """Does any function of the model use one of these names?"""
        return not self.facts.names.isdisjoint(names)

    def methods(self, name: str) -> list[CodeType]:
        """Every version of the method with this name."""
        return [function.code for function in self.facts.functions if function.name == name]

    # What the states mean.

    def _find_states(self) -> Any:
        """Return the states of the model's Health, then any that the student's files add."""
        spaces = [vars(module) for module in self.modules]
        spaces += [each.globals for each in self.facts.functions if each.owner in self.classes]
        enums: list[Any] = [
            value
            for space in {id(space): space for space in spaces}.values()
            for name, value in sorted(space.items(), key=lambda item: item[0] != "Health")
            if name.endswith("Health") and isinstance(value, type) and issubclass(value, Enum)
        ]
        states: dict[str, Enum] = {}
        for state in (state for enum in [*enums, _Usual] for state in enum):
            states.setdefault(state.name, state)
        if len(states) > 200:
            raise InputError(f"{self.file} has {len(states)} states; the limit is 200")
        if enums and len(states) == len(enums[0]):
            return enums[0]
        return list(states.values())

    def first_states(self) -> set[str]:
        """The states in which an illness begins, as far as the text of infect() shows them."""
        added = {state.name for state in self.states} - set(STATE_NAMES)
        if not added:
            return set(CONTAGIOUS)
        return set(CONTAGIOUS) | (added & self.facts.states_set_by_infect)

    @staticmethod
    def is_contagious(person: Person) -> bool:
        """Can this person pass the disease on? Their own _is_contagious decides, if written."""
        answer = getattr(person, "_is_contagious", None)
        if answer is None or mistakes.is_placeholder(answer):
            return person.state.name in CONTAGIOUS
        return bool(answer())

    @staticmethod
    def can_send(person: Person) -> bool:
        """Can this person send events? Not if their __init__ has left out super().__init__()."""
        return hasattr(person, "_listeners")

    @staticmethod
    def kind_of(person: Person) -> str:
        return str(getattr(person, "kind", type(person).__name__))

    def is_a_creature(self, thing: object) -> bool:
        """Is this a person, or of another class of the model's own, such as a Mosquito?"""
        if self.individual and isinstance(thing, self.individual):
            return True
        is_the_models = any(module.__name__ == type(thing).__module__ for module in self.modules)
        is_a_part = isinstance(thing, self.population_class | mvc.Listener)
        return is_the_models and not is_a_part

    def one_of_each_kind(self, people: Iterable[Person]) -> list[Person]:
        """Pick one of these people for each combination of kind and class."""
        return list({(self.kind_of(person), type(person)): person for person in people}.values())

    @staticmethod
    def neighbors_of(person: Person) -> list[tuple[int, int]]:
        """The addresses of a person's neighbors, whether they keep addresses or people."""
        known = getattr(person, "neighbors", None)
        if not isinstance(known, (list, tuple, set)):
            return []
        found = []
        for each in known:
            if isinstance(each, (tuple, list)) and len(each) == 2:
                found.append((each[0], each[1]))
            elif hasattr(each, "row") and hasattr(each, "col"):
                found.append((each.row, each.col))
        return found

    @classmethod
    def is_a_neighbor(cls, person: Person, of: Person) -> bool:
        """Does `of` know this person's address?"""
        address = person.row, person.col
        return address in cls.neighbors_of(of)

    @staticmethod
    def settings_of(person: Person) -> dict[str, float]:
        """The numbers that a person keeps under a name that starts with a capital."""
        values = ((name, getattr(person, name, None)) for name in dir(person) if name[0].isupper())
        return {name: value for name, value in values if isinstance(value, int | float)}

    @classmethod
    def put_in_state(cls, person: Person, state: Enum) -> None:
        """Change a person's state at once, as their tick would."""
        person.state = state
        for name, value in (("next_state", state), ("_time_in_state", 0)):
            if hasattr(person, name):
                setattr(person, name, value)
        if cls.can_send(person):
            person.notify_all("newstate")

    # What the model does with people's settings.

    @staticmethod
    def attribute_for(person: Person, key: str) -> str:
        """Return the attribute that holds a setting, such as P_Visit or _p_visit, or else ""."""
        similar = [name for name in dir(person) if name.strip("_").lower() == key.lower()]
        for name in [key, *similar]:
            if isinstance(getattr(person, name, None), int | float):
                return name
        return ""

    def own_settings(self) -> set[str]:
        """The names like P_Mask that the model keeps on its people or its Population."""
        classes = [*self.kinds.values(), self.population_class]
        on_classes = (name for cls in classes for name in dir(cls))
        return {name for name in [*self.facts.attributes_set, *on_classes] if name[0].isupper()}

    def sets_later(self, keys: Iterable[str]) -> bool:
        """Might the model change one of these settings once a person has been made?"""
        stored = {name.strip("_").casefold() for name in self.facts.attributes_set_later}
        return any(key.casefold() in stored for key in keys)

    def uses_daily(self, kind: type, name: str) -> bool:
        """Can a day's step lead to a use of this attribute, for someone of this class?"""
        return self.facts.uses_daily(kind, name)

    # What the model records for itself.

    def records_sources(self) -> bool:
        """Does every way of catching the disease set infected_by, as model.py's own does?"""
        return len(self.states) <= len(STATE_NAMES) and self.facts.sets_infected_by

    def records_meetings(self) -> bool:
        """Does every meet() add to population.meetings?"""
        return self.facts.records_meetings

    def forgets_to_keep_counts(self) -> bool:
        """Does the model use our count_in_state with a step() that does not reset its cache?"""
        return self.facts.forgets_to_keep_counts

    def uses_sets(self) -> bool:
        """Might the model put people in a set?"""
        if not self.is_changed:  # a shortcut: ours has none, and reading its text takes time
            return False
        return self.facts.may_make_sets

    # What is missing.

    def not_written(self, classes: Collection[type]) -> list[str]:
        """The methods that the Population, and people of these classes, do not have yet."""
        wanted = [(self.population_class, name) for name in _POPULATION_METHODS]
        in_order = [cls for cls in self.classes if cls in classes]  # as the file has them
        wanted += [(cls, name) for cls in in_order for name in _PERSON_METHODS]
        return [
            f"{cls.__name__}.{name}"
            for cls, name in wanted
            if mistakes.is_a_gap(getattr(cls, name, None))
        ]


_Usual = Enum("_Usual", STATE_NAMES)  # type: ignore[misc]  # for a Health that lacks some
