"""Find the modules beside a file that it imports, and run such files from their text.

A model, a view and a teacher's rules may all have such helper modules.
"""

import builtins
import importlib.machinery
import linecache
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

from support.students import python_text
from support.students.model_files import Source, is_reserved

HELPER_COPY = "input-helper-"  # begins the name of a helper module's copy in an --out folder


def find_helpers(source: Source, found: dict[str, Source], folder: Path | None = None) -> None:
    """Add the files beside `source` that it imports, and those that they import, by module name."""
    folder = folder or source.folder
    for name in python_text.imports(source.text, source.path):
        # An installed copy of this project has other people's packages beside it.
        if is_reserved(name) or name == "graphics" or folder.name.endswith("-packages"):
            continue
        files = [folder / f"{name}.py", *sorted((folder / name).rglob("*.py"))]
        if Path(source.path).name.startswith("input-"):
            copies = folder.glob(f"{HELPER_COPY}{name}.*.py")
            files = [folder / f"{HELPER_COPY}{name}.py", *copies, *files]
        for file in files:
            module = ".".join(file.relative_to(folder).with_suffix("").parts)
            module = module.removesuffix(".__init__").removeprefix(HELPER_COPY)
            if module not in found and file.is_file():
                found[module] = Source.read(file)
                find_helpers(found[module], found, folder)


def run_as(source: Source, module: ModuleType) -> ModuleType:
    """Run the text under its file name, so that breakpoints and tracebacks find its lines."""
    sys.modules[module.__name__] = module
    module.__file__ = source.path
    lines = source.text.splitlines(keepends=True)
    linecache.cache[source.path] = (len(source.text), None, lines, source.path)
    try:
        exec(python_text.compiled(source.text, source.path), vars(module))
    except BaseException:
        del sys.modules[module.__name__]
        raise
    return module


class HelperImporter:
    """An import hook that makes helper modules from their text, for any code to import."""

    def __init__(self, sources: Mapping[str, Source]) -> None:
        self.sources = sources

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> importlib.machinery.ModuleSpec | None:
        is_package = any(other.startswith(name + ".") for other in self.sources)
        if name in self.sources or is_package:
            return importlib.machinery.ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: object) -> None:
        """Leave it to Python to make the empty module."""

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in self.sources:
            run_as(self.sources[module.__name__], module)


class PrivateImporter:
    """Runs files whose `import` statements find these helpers first. No other code can see them.

    `ready` has modules that exist already, by the name under which these files are to get them.
    """

    def __init__(
        self, helpers: Mapping[str, Source], ready: Mapping[str, ModuleType] | None = None
    ) -> None:
        self._helpers, self._ready = helpers, ready or {}
        self.modules: dict[str, ModuleType] = {}  # the modules that have been run, by name

    def run(self, name: str, source: Source) -> ModuleType:
        """Run a file. It is in sys.modules only while it runs, since @dataclass looks there."""
        module = self.modules[name] = ModuleType(name)
        vars(module)["__builtins__"] = {**vars(builtins), "__import__": self._import}
        hidden = sys.modules.get(name)
        try:
            return run_as(source, module)
        finally:
            sys.modules.pop(name, None)
            if hidden:
                sys.modules[name] = hidden

    def _import(self, name: str, *others: Any, **named: Any) -> ModuleType:
        if name in self._ready:
            return self._ready[name]
        if name not in self._helpers:
            return builtins.__import__(name, *others, **named)
        return self.modules.get(name) or self.run(name, self._helpers[name])


def single_file_helpers(source: Source) -> dict[str, Source]:
    """Return a file's helper modules, without packages, which a PrivateImporter cannot run."""
    helpers: dict[str, Source] = {}
    find_helpers(source, helpers)
    return {name: each for name, each in helpers.items() if Path(each.path).name == f"{name}.py"}
