"""Seed every generator that a model may draw from, and notice a model that seeds its own."""

import importlib
import random
import sys
from contextlib import suppress
from types import ModuleType
from typing import Any


class Luck:
    """Inside `with luck:`, a call of random.seed or numpy.random.seed is noticed."""

    def __init__(self, imports_numpy: bool) -> None:
        self.seeded_with: set[bool] = set()  # for each sort of call: was a seed given?
        self._modules: list[ModuleType] = [random]
        if imports_numpy or sys.modules.get("numpy"):
            with suppress(ImportError):  # the model's own import will say so
                self._modules.append(importlib.import_module("numpy.random"))
        self._real = [getattr(module.seed, "real", module.seed) for module in self._modules]
        # By the id of the real function, for a model that has `from random import seed`.
        self.spies = {id(real): self._spy(real) for real in self._real}
        self._outside: list[list[Any]] = []

    def seed(self, seed: int) -> None:
        for real, number in zip(self._real, [seed, [seed % 2**32, seed >> 32]]):
            real(number)

    def __enter__(self) -> None:
        self._outside.append([module.seed for module in self._modules])
        for module, spy in zip(self._modules, self.spies.values()):
            module.seed = spy  # type: ignore[attr-defined]

    def __exit__(self, *_: object) -> None:
        for module, before in zip(self._modules, self._outside.pop()):
            module.seed = before  # type: ignore[attr-defined]

    def _spy(self, real: Any) -> Any:
        def seed(*values: Any, **named: Any) -> None:
            self.seeded_with.add(any(value is not None for value in [*values, *named.values()]))
            real(*values, **named)

        seed.real = real  # type: ignore[attr-defined]
        return seed
