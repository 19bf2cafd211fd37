"""What a model keeps on its classes and modules, such as a lockdown flag or a counter.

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

_GONE: Any = object()
_CHANGEABLE = (list, dict, set, tuple, bytearray, deque, SimpleNamespace, random.Random)
_Values = dict[str, Any]


class Globals:
    """Some variables of a script or a notebook. The rest of them are none of our business."""

    def __init__(self, variables: _Values, names: Iterable[str]) -> None:
        self.variables, self.names = variables, sorted(names)


Holder = ModuleType | type | FunctionType | Globals


class ModelVariables:
    """Inside `with memory:` the holders have this memory's values. Afterwards, their old ones."""

    def __init__(self, holders: Iterable[Holder], swaps: Mapping[int, Any] | None = None) -> None:
        """`swaps` gives, by id, values that are to be replaced wherever a holder has them."""
        self._holders = list(dict.fromkeys(holders))
        self._outside: list[list[_Values]] = []  # one for each `with` that is open
        homes = {getattr(holder, "__module__", None) for holder in self._holders}
        # One table of copies, so that two names for one list still name one list.
        copies: dict[int, Any] = {id(shared): shared for shared in [random.random.__self__]}  # type: ignore[attr-defined]
        self._own: list[_Values] = []
        for holder in self._holders:
            own = {}
            for name, value in _read(holder).items():
                if swaps and id(value) in swaps:
                    own[name] = swaps[id(value)]
                elif _can_change(name, value, homes):
                    with suppress(Exception):  # an open file, say, is shared as it is
                        own[name] = copy.deepcopy(value, copies)
                elif hasattr(type(value), "cache_clear"):
                    value.cache_clear()
            self._own.append(own)

    def __enter__(self) -> None:
        first = not self._outside
        self._outside.append([_read(holder) for holder in self._holders] if first else [])
        if first:
            for holder, own in zip(self._holders, self._own):
                _write(holder, own)

    def __exit__(self, *_: object) -> None:
        for place, before in enumerate(self._outside.pop()):
            now = _read(self._holders[place])
            own: _Values = {}
            self._own[place] = own
            if len(now) != len(before) or not all(map(is_, now.values(), before.values())):
                own.update((k, v) for k, v in now.items() if before.get(k, _GONE) is not v)
                own.update(dict.fromkeys(before.keys() - now.keys(), _GONE))
                _write(self._holders[place], {name: before.get(name, _GONE) for name in own})

    def take_over(self, earlier: "ModelVariables") -> None:
        """Keep what an `earlier` memory holds, where this one has no copy of its own."""
        for holder, own in zip(self._holders, self._own):
            if holder in earlier._holders:
                own.update(earlier._own[earlier._holders.index(holder)] | own)

    def values(self) -> Iterator[Any]:
        """What this memory holds."""
        return (value for own in self._own for value in own.values())


def holders_in(modules: Iterable[ModuleType]) -> Iterator[Holder]:
    """The modules, and the classes and functions that they define."""
    for module in modules:
        yield module
        for value in list(vars(module).values()):
            if isinstance(value, type | FunctionType) and value.__module__ == module.__name__:
                yield from holders_of(value)


def holders_of(thing: type | FunctionType) -> Iterator[Holder]:
    """A class or function, and each method that could remember something in a default value."""
    if isinstance(thing, FunctionType):
        yield thing
    elif not issubclass(thing, enum.Enum):
        yield thing
        for value in vars(thing).values():
            if isinstance(value, FunctionType):
                if any(isinstance(default, _CHANGEABLE) for default in value.__defaults__ or ()):
                    yield value


def _can_change(name: str, value: Any, homes: set[str | None]) -> bool:
    if name.startswith("__") and name != "__defaults__" or isinstance(value, type | enum.Enum):
        return False
    if isinstance(value, tuple):
        return any(_can_change("", item, homes) for item in value)
    is_array = type(value).__name__ in ("ndarray", "Generator", "RandomState")
    is_students = type(value).__module__ in homes
    return is_array or is_students or isinstance(value, (*_CHANGEABLE, itertools.count))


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
            if value is _GONE:
                del holder.variables[name]
        elif value is _GONE:
            with suppress(AttributeError):
                delattr(holder, name)
        else:
            setattr(holder, name, value)
