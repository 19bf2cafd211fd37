"""What we know about a student's model: which names it has, and what its states mean.

Everything else asks here, and assumes nothing. A model may be ours with a change, a whole one
written for the course, or one that is only half written.
"""

import dis
import inspect
import sys
from collections.abc import Iterable, Iterator
from enum import Enum
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from support.errors import InputError
from support.students import kinds, mistakes, python_text
from support.students.functions import functions_in
from support.students.loading import LoadedModel
from worlds.grid.adapter.model_source import ModelSource
from worlds.grid.base import STATE_NAMES

Person = Any  # an Individual of whichever model is in use

CONTAGIOUS = ("asymptomatic", "symptomatic")
NOT_ILL = ("vulnerable", "recovered", "dead")  # an illness lasts until one of these
# What a finished model has, in the order in which the course's handout adds it.
_POPULATION_METHODS = ["step", "seed", "neighbors", "visit"]
_PERSON_METHODS = ["step", "tick", "infect", "social_behavior", "meet", "hello", "_is_contagious"]


class ModelInfo:
    """Made while the model's own changes to model.py are in place."""

    def __init__(self, loaded: LoadedModel) -> None:
        self.loaded = loaded
        self.file = Path(loaded.main.__file__ or "model.py").name
        self.population_class = self._find("Population")
        if not isinstance(self.population_class, type):
            raise InputError(f"{self.file} has no class Population; add one, with a list of cells")
        homes = [sys.modules.get(cls.__module__) for cls in reversed(self.population_class.__mro__)]
        self._homes = [home for home in dict.fromkeys(homes) if home in loaded.modules.values()]
        self.extends_ours = bool(loaded.files()) and loaded.base in self._homes
        roots = (getattr(home, "Individual", None) for home in [*self._homes, loaded.main])
        self.individual: type | None = next(filter(None, roots), None)
        self.kinds = kinds.classes_under(self.individual) if self.individual else {}

        classes = [self.population_class, *filter(None, [self.individual]), *self.kinds.values()]
        self.classes = list(dict.fromkeys(c for cls in classes for c in cls.__mro__[:-1]))
        self._modules = [m for m in loaded.modules.values() if m is not loaded.base]
        self._modules = list(dict.fromkeys([*filter(None, self._homes), *self._modules]))
        self._codes = list(_codes([*self.classes, *self._modules]))
        self._functions = functions_in([*self.classes, *self._modules])
        self.states = self._find_states()
        self.draws_with_a_mix = self.mentions("Mix")
        self.is_changed = bool(loaded.code.digests()) or any(
            kind.__module__ != "model" for kind in self.kinds.values()
        )

    @cached_property
    def person_classes(self) -> set[type]:
        """Individual, the kinds, and the classes that they are based on."""
        return set(self.classes).difference(self.population_class.__mro__)

    @cached_property
    def source(self) -> ModelSource:
        """What the text of the model says."""
        return ModelSource(self._functions, self.person_classes)

    def _find(self, name: str) -> Any:
        """A class from the student's file or, if that only adds to it, from model.py."""
        homes = [*self.loaded.files(), self.loaded.base]
        return next(filter(None, (getattr(home, name, None) for home in homes)), None)

    def mentions(self, *names: str) -> bool:
        """Does any function of the model use one of these names?"""
        return any(name in code.co_names for code in self._codes for name in names)

    def methods(self, name: str) -> list[CodeType]:
        """Every version of the method with this name."""
        return [code for code in self._codes if code.co_name == name]

    # What the states mean.

    def _find_states(self) -> Any:
        """The model's Health, and after it any states that the student's files add."""
        spaces = [vars(module) for module in self._modules]
        spaces += [f.__globals__ for cls in self.classes for f in _functions(cls)]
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
        return enums[0] if enums and len(states) == len(enums[0]) else list(states.values())

    def first_states(self) -> set[str]:
        """The states in which an illness begins, as far as the text of infect() shows them."""
        added = {state.name for state in self.states} - set(STATE_NAMES)
        found = set(CONTAGIOUS)
        for code in self.methods("infect") if added else ():
            names = [step.argval for step in dis.get_instructions(code)]
            # Python runs `self.next_state = Health.exposed` as: exposed, self, next_state.
            triples = zip(names, names[2:])
            found |= {a for a, c in triples if c == "next_state" and isinstance(a, str)} & added
        return found

    @staticmethod
    def is_contagious(person: Person) -> bool:
        """The model's own answer, if it has one."""
        answer = getattr(person, "_is_contagious", None)
        if answer is None or mistakes.is_placeholder(answer):
            return person.state.name in CONTAGIOUS
        return bool(answer())

    @staticmethod
    def can_send(person: Person) -> bool:
        """Can we listen to them? Not if their __init__ has left out super().__init__()."""
        return hasattr(person, "_listeners")

    @staticmethod
    def kind_of(person: Person) -> str:
        return str(getattr(person, "kind", type(person).__name__))

    @staticmethod
    def neighbors_of(person: Person) -> list[tuple[int, int]]:
        """Their neighbors' addresses, whether they keep addresses or people."""
        known = getattr(person, "neighbors", None)
        found = []
        for each in known if isinstance(known, list | tuple | set) else ():
            if isinstance(each, tuple | list) and len(each) == 2:
                found.append((each[0], each[1]))
            elif hasattr(each, "row") and hasattr(each, "col"):
                found.append((each.row, each.col))
        return found

    @staticmethod
    def settings_of(person: Person) -> dict[str, float]:
        """The numbers that they keep under a name that starts with a capital."""
        values = ((name, getattr(person, name, None)) for name in dir(person) if name[0].isupper())
        return {name: value for name, value in values if isinstance(value, int | float)}

    @classmethod
    def put_in_state(cls, person: Person, state: Enum) -> None:
        """Do from outside what a tick would do."""
        person.state = state
        for name, value in (("next_state", state), ("_time_in_state", 0)):
            if hasattr(person, name):
                setattr(person, name, value)
        if cls.can_send(person):
            person.notify_all("newstate")

    # What it does with people's settings.

    @staticmethod
    def attribute_for(person: Person, key: str) -> str:
        """Where they keep a setting: in P_Visit, or perhaps p_visit or _p_visit. Or nowhere."""
        for name in [
            key,
            *(name for name in dir(person) if name.strip("_").lower() == key.lower()),
        ]:
            if isinstance(getattr(person, name, None), int | float):
                return name
        return ""

    def own_settings(self) -> set[str]:
        """The names like P_Mask that it keeps on its people."""
        stored = {name for code in self._codes for name in _stored(code)}
        on_classes = (name for cls in self.kinds.values() for name in dir(cls))
        return {name for name in [*stored, *on_classes] if name[0].isupper()}

    def sets_later(self, keys: Iterable[str]) -> bool:
        """Might it change one of these settings once a person has been made?"""
        later = [code for code in self._codes if code.co_name != "__init__"]
        stored = {name.strip("_").casefold() for code in later for name in _stored(code)}
        return any(key.casefold() in stored for key in keys)

    def uses_daily(self, kind: type, name: str) -> bool:
        """Can a day's step lead to a use of this attribute, for someone of this class?"""
        return self.source.uses_daily(kind, name)

    # What the model records for itself.

    def records_sources(self) -> bool:
        """Does every way of catching the disease set infected_by, as model.py's own does?"""
        if len(self.states) > len(STATE_NAMES) or not self.mentions("infected_by"):
            return False
        for code in self._codes:
            names = code.co_names
            in_a_meeting = code.co_name in ("meet", "maybe_transmit") and "next_state" in names
            infects = "infect" in names and code.co_name != "seed" or "seed" in names
            if (in_a_meeting or infects) and "infected_by" not in names:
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
        callers = {each.name for each in self._functions if "maybe_transmit" in each.names}
        return not callers <= {"meet", "maybe_transmit"}

    def forgets_to_keep_counts(self) -> bool:
        """Is count_in_state ours, under a step() that does not let it keep its answers?"""
        for cls in self.population_class.__mro__:
            if code := getattr(vars(cls).get("step"), "__code__", None):
                if "_counted" in code.co_names:
                    return False
                if not {"super", "Population"} & set(code.co_names):
                    break
        return self.mentions("_counted")

    def uses_sets(self) -> bool:
        """Might it put people in a set?"""
        makers = {dis.opmap["BUILD_SET"], dis.opmap["SET_ADD"]}
        by_hand = any(makers.intersection(code.co_code[::2]) for code in self._codes)
        return by_hand or self.mentions("set", "frozenset")

    # What is missing or mistaken.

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

    def check_file(self) -> Iterator[str]:
        """Warnings about the files. Refuses one that cannot do what its author meant."""
        for module in self._modules:
            for value in vars(module).values():
                for each in value if isinstance(value, tuple | list | set) else [value]:
                    if isinstance(each, Enum) and type(each).__module__ == module.__name__:
                        if getattr(module, type(each).__qualname__, type(each)) is not type(each):
                            raise InputError(
                                f"{Path(module.__file__ or '').name} has two classes named "
                                f"{type(each).__name__}, and uses both. Delete the second, and "
                                "add its new states to the first, as in: exposed = enum.auto()"
                            )
        if not self.extends_ours:
            return
        main, base, source = self.loaded.main, self.loaded.base, self.loaded.code.extra
        for function in (f for cls in self.classes for f in _functions(cls)):
            self._check_health(function.__code__, function.__globals__)
        if source is None:
            return
        self._check_health(python_text.compiled(source.text, source.path), vars(main))
        own = getattr(main, "Individual", base.Individual)
        if isinstance(own, type) and not issubclass(own, base.Individual):
            raise InputError(
                f"{self.file} has a class Individual that model.py's Population cannot use. To "
                "change everyone, write class Individual(model.Individual). "
                "To write a whole model, add a class Population of your own"
            )
        ours = list(vars(base).values())
        used = [self.population_class, own, *self.kinds.values(), *map(type, self.states)]
        if all(cls in ours for cls in used) and not self.loaded.changes_our_model:
            message = f"{self.file} defines no kind of person, no Population and no Health"
            if "model" not in python_text.imports(source.text, source.path):
                raise InputError(f"{message}, so there is nothing in it to run")
            yield f"warning: {message}, so these are the results of model.py alone"

    def _check_health(self, code: CodeType, variables: dict[str, Any]) -> None:
        """Health.dead of a second Health is not the Health.dead that model.py compares with."""
        ours, theirs = getattr(self.loaded.base, "Health", None), variables.get("Health")
        if (
            not ours
            or theirs is ours
            or not isinstance(theirs, type)
            or not issubclass(theirs, Enum)
        ):
            return
        steps = list(dis.get_instructions(code))
        for first, second in zip(steps, steps[1:]):
            is_bare = first.opname in ("LOAD_GLOBAL", "LOAD_NAME") and first.argval == "Health"
            if is_bare and second.opname == "LOAD_ATTR" and second.argval in ours.__members__:
                new = next(
                    (name for name in theirs.__members__ if name not in ours.__members__), "new"
                )
                line = second.positions and second.positions.lineno
                raise InputError(
                    f"{Path(code.co_filename).name}, line {line}: "
                    f"this Health.{second.argval} is not the one in model.py, because there is a "
                    f"second class Health. Write model.Health.{second.argval} here. For the new "
                    f"states, write class MoreHealth(enum.Enum): {new} = enum.auto()"
                )
        for inner in code.co_consts:
            if isinstance(inner, CodeType):
                self._check_health(inner, variables)


_Usual = Enum("_Usual", STATE_NAMES)  # type: ignore[misc]  # for a Health that lacks some


def _stored(code: CodeType) -> Iterator[str]:
    return (step.argval for step in dis.get_instructions(code) if step.opname == "STORE_ATTR")


def _functions(holder: type | ModuleType) -> Iterator[FunctionType]:
    for value in list(vars(holder).values()):
        value = value.fget if isinstance(value, property) else value
        if isinstance(value, FunctionType | staticmethod | classmethod):
            function = inspect.unwrap(value)  # type: ignore[arg-type]
            is_imported = isinstance(holder, ModuleType) and function.__module__ != holder.__name__
            if isinstance(function, FunctionType) and not is_imported:
                yield function


def _codes(holders: Iterable[type | ModuleType]) -> Iterator[CodeType]:
    """The code of every function in these, and of every function inside those."""
    holders = list(holders)
    for module in [holder for holder in holders if isinstance(holder, ModuleType)]:
        own = (v for v in vars(module).values() if getattr(v, "__module__", "") == module.__name__)
        holders += [value for value in own if isinstance(value, type)]
    codes = [f.__code__ for holder in dict.fromkeys(holders) for f in _functions(holder)]
    for code in codes:
        codes += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
        yield code
