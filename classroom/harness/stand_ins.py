"""Put stand-ins in the place of some of a student's methods, to try the others by themselves.

A stand-in for hello gives the right answers. A stand-in for social_behavior stays at home.
"""

import inspect
import random
from collections.abc import Collection
from typing import Any

import config
from support.configuration.ini import fold
from worlds.grid.adapter.method_hooks import first_argument
from worlds.grid.adapter.model_info import ModelInfo, Person


def install(model_info: ModelInfo, methods: Collection[str]) -> None:
    """Replace methods such as "AtRisk.hello". Call this while a run is being prepared."""
    for method in methods:
        kind, name = method.split(".")
        if cls := model_info.kinds.get(fold(kind)):
            _replace(cls, kind, name)


def _replace(cls: type, kind: str, name: str) -> None:
    theirs = inspect.getattr_static(cls, name, None)

    def stand_in(person: Person, *others: Any, **named: Any) -> Any:
        if type(person) is not cls and theirs is not None:  # another kind has inherited it
            return theirs.__get__(person)(*others, **named)
        if name == "hello":
            return _is_welcome(kind, person, first_argument(others, named))
        return None

    stand_in.__name__ = name
    setattr(cls, name, stand_in)


def _is_welcome(kind: str, host: Person, visitor: Person) -> bool:
    if kind == "AtRisk":
        return ModelInfo.is_a_neighbor(visitor, of=host)
    return kind == "Typical" or random.random() < config.get_float(kind, "P_Greet")
