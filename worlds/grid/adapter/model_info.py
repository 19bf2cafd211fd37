"""What we know about a student's model: which names it has, and what its states mean.

Everything else asks here, and assumes nothing. A model may be ours with a change, a whole one
written for the course, or one that is only half written.
"""

import sys
from collections.abc import Iterable
from enum import Enum
from functools import cached_property
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from support.errors import InputError
from support.students import kinds, mistakes
from support.students.loading import LoadedModel
from support.students.syntax_trees import functions_in
from worlds.grid.adapter.model_source import ModelSource, states_given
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
        self.functions = functions_in([*self.classes, *self.modules])
        self.states = self._find_states()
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

    @cached_property
    def source(self) -> ModelSource:
        """What the text of the model says."""
        return ModelSource(self.functions, self.person_classes)

    def _find(self, name: str) -> Any:
        """A class from the student's file or, if that only adds to it, from model.py."""
        homes = [*self.loaded.files(), self.loaded.base]
        return next(filter(None, (getattr(home, name, None) for home in homes)), None)

    def mentions(self, *names: str) -> bool:
        """Does any function of the model use one of these names?"""
        return any(not function.names.isdisjoint(names) for function in self.functions)

    def methods(self, name: str) -> list[CodeType]:
        """Every version of the method with this name."""
        return [function.code for function in self.functions if function.name == name]

    # What the states mean.

    def _find_states(self) -> Any:
        """The model's Health, and after it any states that the student's files add."""
        spaces = [vars(module) for module in self.modules]
        spaces += [each.globals for each in self.functions if each.owner in self.classes]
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
        found = set(CONTAGIOUS)
        for function in self.functions:
            if added and function.name == "infect":
                found |= states_given(function) & added
        return found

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

    # What it does with people's settings.

    @staticmethod
    def attribute_for(person: Person, key: str) -> str:
        """Where a person keeps a setting: P_Visit, or perhaps p_visit or _p_visit, or nowhere."""
        similar = [name for name in dir(person) if name.strip("_").lower() == key.lower()]
        for name in [key, *similar]:
            if isinstance(getattr(person, name, None), int | float):
                return name
        return ""

    def own_settings(self) -> set[str]:
        """The names like P_Mask that the model keeps on its people."""
        stored = (name for function in self.functions for name in function.attributes_set())
        on_classes = (name for cls in self.kinds.values() for name in dir(cls))
        return {name for name in [*stored, *on_classes] if name[0].isupper()}

    def sets_later(self, keys: Iterable[str]) -> bool:
        """Might the model change one of these settings once a person has been made?"""
        later = [function for function in self.functions if function.name != "__init__"]
        stored = {name.strip("_").casefold() for each in later for name in each.attributes_set()}
        return any(key.casefold() in stored for key in keys)

    def uses_daily(self, kind: type, name: str) -> bool:
        """Can a day's step lead to a use of this attribute, for someone of this class?"""
        return self.source.uses_daily(kind, name)

    # What the model records for itself.

    def records_sources(self) -> bool:
        """Does every way of catching the disease set infected_by, as model.py's own does?"""
        if len(self.states) > len(STATE_NAMES) or not self.mentions("infected_by"):
            return False
        for function in self.functions:
            name, uses = function.name, function.names
            sets_state_itself = name in ("meet", "maybe_transmit") and "next_state" in uses
            infects = "seed" in uses or ("infect" in uses and name != "seed")
            if (sets_state_itself or infects) and "infected_by" not in uses:
                return False
        return True

    def records_meetings(self) -> bool:
        """Does every meet() add to population.meetings?"""
        versions = self.methods("meet")
        if self.has_contacts_outside_meet():
            return False
        return bool(versions) and all("meetings" in code.co_names for code in versions)

    def has_contacts_outside_meet(self) -> bool:
        """Is maybe_transmit called from somewhere other than meet?"""
        callers = {each.name for each in self.functions if "maybe_transmit" in each.names}
        return not callers <= {"meet", "maybe_transmit"}

    def forgets_to_keep_counts(self) -> bool:
        """Has the model kept our count_in_state, but replaced the step() that starts its cache?"""
        for cls in self.population_class.__mro__:
            if code := getattr(vars(cls).get("step"), "__code__", None):
                if "_counted" in code.co_names:
                    return False
                if not {"super", "Population"} & set(code.co_names):
                    break
        return self.mentions("_counted")

    def uses_sets(self) -> bool:
        """Might the model put people in a set?"""
        if not self.is_changed:  # a shortcut: ours has none, and reading its text takes time
            return False
        return self.mentions("set", "frozenset") or self.source.may_write_a_set()

    # What is missing.

    def not_written(self, classes: Iterable[type]) -> list[str]:
        """The methods that the Population, and people of these classes, do not have yet."""
        wanted = [(self.population_class, name) for name in _POPULATION_METHODS]
        in_order = sorted(classes, key=lambda cls: cls.__name__)
        wanted += [(cls, name) for name in _PERSON_METHODS for cls in in_order]
        return [
            f"{cls.__name__}.{name}"
            for cls, name in wanted
            if mistakes.is_placeholder(getattr(cls, name, None))
        ]


_Usual = Enum("_Usual", STATE_NAMES)  # type: ignore[misc]  # for a Health that lacks some
