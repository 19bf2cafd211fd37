"""Read the file that --view names, and run it afresh for each run of a model."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from support import installation
from support.errors import InputError, did_you_mean
from support.students.helper_modules import PrivateImporter, single_file_helpers
from support.students.kinds import MODULE_PREFIX
from support.students.loading import LoadedModel
from support.students.model_files import Source
from support.students.places import VIEW_MODULE

Attach = Callable[[Any, Any], None]  # takes the Population and the GridView
_FIRST_LINE = "def attach(population, grid):"


@dataclass(frozen=True)
class ViewCode:
    """The text of a view's file, and of the files beside it that it imports."""

    source: Source
    helpers: tuple[tuple[str, Source], ...] = ()  # each with the name that imports it

    @classmethod
    def read(cls, name: str | Path) -> "ViewCode":
        source = Source.read(name)
        if Path(source.path).suffix.lower() == ".ini":
            raise InputError(f"--view takes a Python file, but {name} is an INI file of settings")
        if Path(source.path) == installation.ROOT / "grid_view.py":
            raise InputError("grid_view.py is always used, so leave out --view grid_view.py")
        helpers = single_file_helpers(source)
        return cls(source, tuple(helpers.items()))

    def sources(self) -> list[Source]:
        return [self.source, *dict(self.helpers).values()]

    def load(self, model: LoadedModel, extends_ours: bool) -> Attach:
        """Run the view's file, and return its `attach`. The view shares the model's modules."""
        ready = dict(model.modules)
        if model.code.extra:
            ready[Path(model.code.extra.path).stem] = model.main
        ready["model"] = model.base if extends_ours else model.main
        # One file may be both the model and its view.
        module = next((m for m in ready.values() if m.__file__ == self.source.path), None)
        if module is None:
            importer = PrivateImporter(dict(self.helpers), ready)
            module = importer.run(VIEW_MODULE, self.source)
        return _attach_of(module, Path(self.source.path).name)


def _attach_of(module: ModuleType, file: str) -> Attach:
    attach = getattr(module, "attach", None)
    if not callable(attach):
        advice = did_you_mean("attach", vars(module)).replace("did you mean", "is it misspelt as")
        if not advice and any(map(_is_part_of_a_model, vars(module).values())):
            advice = ". If this file is a model, give it to --model"
        raise InputError(f"{file} needs a function {_FIRST_LINE[:-1]}, outside any class{advice}")
    try:
        inspect.signature(attach).bind("population", "grid")
    except TypeError:
        line = f", line {attach.__code__.co_firstlineno}" if inspect.isfunction(attach) else ""
        raise InputError(f"{file}{line}: attach is given two things. Write {_FIRST_LINE}") from None
    return attach


def _is_part_of_a_model(value: object) -> bool:
    """Is this a kind of person, or a Population, that the view's file defines?"""
    if not isinstance(value, type) or not value.__module__.startswith(MODULE_PREFIX):
        return False
    return any(cls.__name__ in ("Individual", "Population") for cls in value.__mro__)
