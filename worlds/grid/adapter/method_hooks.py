"""Wrap the methods of a model's people while one run's code is running.

This is the only way in which the project intercepts calls of a model's methods. The adapter uses
it to see contacts, measures use it to skip calls, and --check uses it to record each call.
"""

import functools
from collections.abc import Callable, Iterable
from types import FunctionType
from typing import Any

Method = Callable[..., Any]
Hook = Callable[[Method], Method]  # takes a method, and gives the wrapper that stands in for it


class MethodHooks:
    """Wraps methods inside `with hooks:`, and restores the classes when the block ends."""

    def __init__(self, classes: Iterable[type]) -> None:
        self._classes = list(classes)
        self._hooks: list[tuple[str, Hook]] = []
        self._wrappers: dict[tuple[Hook, Method], Method] = {}  # so that each is made once
        self._replaced: list[tuple[type, str, Method | None, Method]] = []
        self._stand_ins: dict[tuple[type, str], Method] = {}
        self._depth = 0  # how many `with` blocks are open

    def add(self, name: str, hook: Hook) -> None:
        """Wrap each class's own method of this name. Adding a hook again changes nothing."""
        if (name, hook) not in self._hooks:
            self._hooks.append((name, hook))
            if self._depth:
                self._wrap(name, hook)

    def replace(self, cls: type, name: str, stand_in: Method) -> None:
        """Give a class this method in place of its own, from the next `with` block on."""
        self._stand_ins[cls, name] = stand_in

    def __enter__(self) -> None:
        self._depth += 1
        if self._depth == 1:
            for (cls, name), stand_in in self._stand_ins.items():
                self._replaced.append((cls, name, vars(cls).get(name), stand_in))
                setattr(cls, name, stand_in)
            for name, hook in self._hooks:
                self._wrap(name, hook)

    def __exit__(self, *_: object) -> None:
        self._depth -= 1
        while self._replaced and not self._depth:
            cls, name, method, wrapper = self._replaced.pop()
            if vars(cls).get(name) is not wrapper:  # the model has put in another method
                continue
            if method is None:
                delattr(cls, name)
            else:
                setattr(cls, name, method)

    def _wrap(self, name: str, hook: Hook) -> None:
        for cls in self._classes:
            method = vars(cls).get(name)
            if isinstance(method, FunctionType) and not self._is_wrapped(method, hook):
                if (hook, method) not in self._wrappers:
                    self._wrappers[hook, method] = functools.wraps(method)(hook(method))
                wrapper = self._wrappers[hook, method]
                setattr(cls, name, wrapper)
                self._replaced.append((cls, name, method, wrapper))

    def _is_wrapped(self, method: Method, hook: Hook) -> bool:
        """True if the model has kept one of our wrappers, and has put it back on a class."""
        while inner := getattr(method, "__wrapped__", None):
            if self._wrappers.get((hook, inner)) is method:
                return True
            method = inner
        return False


def first_argument(others: tuple[Any, ...], named: dict[str, Any]) -> Any:
    """The argument after `self`, whatever the model calls it, or None."""
    if others:
        return others[0]
    return next(iter(named.values()), None)
