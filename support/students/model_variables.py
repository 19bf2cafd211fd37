"""Give each run its own copy of a model's class and module variables, such as a lockdown flag.

Python has one copy of each, so a flag set in one run would still be set in the next. Here each
run has a copy of its own, which is put in place only while that run's code is running.
"""

import copy
import enum
import itertools
import random
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from operator import is_
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

_DELETED: Any = object()
_MUTABLE = (list, dict, set, tuple, bytearray, deque, SimpleNamespace, random.Random)
_Values = dict[str, Any]


class Globals:
    """The global variables of a script or a notebook that a model's classes use."""

    def __init__(self, variables: _Values, names: Iterable[str]) -> None:
        self.variables = variables
        self.names = sorted(names)


# Something on which a model can keep a variable.
Holder = ModuleType | type | FunctionType | Globals


class ModelVariables:
    """One run's copy of a model's variables.

    A "holder" is a module, class or function that can keep a variable. Inside a `with` block the
    holders have this copy's values. After it they have their old ones again.
    """

    def __init__(self, holders: Iterable[Holder], swaps: Mapping[int, Any] | None = None) -> None:
        """`swaps` gives, by id, values that are to be replaced wherever a holder has them."""
        self._holders = list(dict.fromkeys(holders))
        self._outside: list[list[_Values]] = []  # one for each `with` that is open
        modules = {getattr(holder, "__module__", None) for holder in self._holders}
        # One table of copies, so that two names for one list still name one list.
        copies: dict[int, Any] = {id(shared): shared for shared in [random.random.__self__]}  # type: ignore[attr-defined]
        self._own: list[_Values] = []
        for holder in self._holders:
            own = {}
            for name, value in _read(holder).items():
                if swaps and id(value) in swaps:
                    own[name] = swaps[id(value)]
                elif _is_mutable(name, value, modules):
                    with suppress(Exception):  # an open file, say, is shared as it is
                        own[name] = copy.deepcopy(value, copies)
                elif hasattr(type(value), "cache_clear"):
                    value.cache_clear()
            self._own.append(own)

    def __enter__(self) -> None:
        if self._outside:  # an outer block has put the values in place already
            self._outside.append([])
            return
        self._outside.append([_read(holder) for holder in self._holders])
        for holder, own in zip(self._holders, self._own):
            _write(holder, own)

    def __exit__(self, *_: object) -> None:
        for place, before in enumerate(self._outside.pop()):
            holder = self._holders[place]
            changed = self._own[place] = _differences(before, _read(holder))
            if changed:
                _write(holder, {name: before.get(name, _DELETED) for name in changed})

    def take_over(self, earlier: "ModelVariables") -> None:
        """Copy from an `earlier` ModelVariables each variable that this one does not have."""
        for holder, own in zip(self._holders, self._own):
            if holder in earlier._holders:
                own.update(earlier._own[earlier._holders.index(holder)] | own)

    def values(self) -> Iterator[Any]:
        """Every value in this copy."""
        return (value for own in self._own for value in own.values())


def holders_in(modules: Iterable[ModuleType]) -> Iterator[Holder]:
    """The modules, and the classes and functions that they define."""
    for module in modules:
        yield module
        for value in list(vars(module).values()):
            if isinstance(value, type | FunctionType) and value.__module__ == module.__name__:
                yield from holders_of(value)


def holders_of(thing: type | FunctionType) -> Iterator[Holder]:
    """Yield a class or function, and each method with a default that can change, such as []."""
    if isinstance(thing, FunctionType):
        yield thing
    elif not issubclass(thing, enum.Enum):
        yield thing
        for value in vars(thing).values():
            if isinstance(value, FunctionType):
                if any(isinstance(default, _MUTABLE) for default in value.__defaults__ or ()):
                    yield value


def _is_mutable(name: str, value: Any, modules: set[str | None]) -> bool:
    if name.startswith("__") and name != "__defaults__" or isinstance(value, type | enum.Enum):
        return False
    if isinstance(value, tuple):
        return any(_is_mutable("", item, modules) for item in value)
    is_array = type(value).__name__ in ("ndarray", "Generator", "RandomState")
    is_students = type(value).__module__ in modules
    return is_array or is_students or isinstance(value, (*_MUTABLE, itertools.count))


def _differences(before: _Values, now: _Values) -> _Values:
    """The variables that have been set or deleted."""
    if len(now) == len(before) and all(map(is_, now.values(), before.values())):
        return {}
    changed = {name: new for name, new in now.items() if before.get(name, _DELETED) is not new}
    return changed | dict.fromkeys(before.keys() - now.keys(), _DELETED)


def _read(holder: Holder) -> _Values:
    if isinstance(holder, Globals):
        return {name: holder.variables[name] for name in holder.names if name in holder.variables}
    values = vars(holder).copy()
    if isinstance(holder, type):
        values["__bases__"] = holder.__bases__
    elif isinstance(holder, FunctionType):
        values["__defaults__"] = holder.__defaults__
    return values


def _write(holder: Holder, values: _Values) -> None:
    for name, value in values.items():
        if isinstance(holder, Globals):
            holder.variables[name] = value
            if value is _DELETED:
                del holder.variables[name]
        elif value is _DELETED:
            with suppress(AttributeError):
                delattr(holder, name)
        else:
            setattr(holder, name, value)
