"""Keep a student's class and module variables, and the random generators, apart for each run."""

import importlib
import random
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import ModuleType
from typing import Any

import config
from support.configuration.settings import Settings
from support.students.model_variables import Globals, ModelVariables
from worlds.grid.adapter.model_info import ModelInfo
from worlds.run_context import RunContext


class ModelContext(RunContext):
    """One run's copy of the global state that a model can change: variables, settings, random."""

    def __init__(self, model: ModelInfo, settings: Settings) -> None:
        super().__init__()
        self.settings = settings  # replaced if the model calls config.configure
        self.seeded_with: set[bool] = set()  # for the model's calls of seed: was a number given?
        self.adjust: Callable[..., Any] | None = None  # for Settings.adjust, if a measure needs it
        self._loaded = model.loaded
        modules = random_modules(imports_numpy=model.mentions("numpy", "numpy.random"))
        self._seed_functions = [getattr(module.seed, "real", module.seed) for module in modules]
        # The model gets a seed function that tells us of each call, even by `from random import`.
        spies = {
            id(function): spy_on_seed(real, self.seeded_with)
            for module, real in zip(modules, self._seed_functions)
            for function in (real, module.seed)
        }
        with self._loaded.changes:
            holders = [*self._loaded.holders(), *(Globals(vars(m), ["seed"]) for m in modules)]
            self.variables = ModelVariables(holders, spies)
        self.variables.take_over(self._loaded.changes)

    def seed(self, seed: int) -> None:
        """Seed Python's generator, and NumPy's if the model may use it."""
        self.activate()
        for function, number in zip(self._seed_functions, [seed, [seed % 2**32, seed >> 32]]):
            function(number)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Run the model's code in this `with` block. Its classes are restored afterwards."""
        self.activate()
        self._loaded.activate()
        config.use(self.settings)
        settings = self.settings  # other runs may share them
        outer, settings.adjust = settings.adjust, self.adjust
        try:
            with self.variables:
                yield
        finally:
            settings.adjust = outer
        self.settings = config.current()


def random_modules(imports_numpy: bool) -> list[ModuleType]:
    """The modules that have a global random generator which a model may draw from."""
    modules = [random]
    if imports_numpy or sys.modules.get("numpy"):
        with suppress(ImportError):  # the model's own import will say so
            modules.append(importlib.import_module("numpy.random"))
    return modules


def spy_on_seed(real: Any, seeded_with: set[bool]) -> Any:
    """Wrap a `seed` function, so that each call is noted, with whether it was given a number."""

    def seed(*values: Any, **named: Any) -> None:
        seeded_with.add(any(value is not None for value in [*values, *named.values()]))
        real(*values, **named)

    seed.real = real  # type: ignore[attr-defined]
    return seed
