"""Run a Python file and its helper modules, and keep them out of sys.modules."""

import builtins
import linecache
import sys
from collections.abc import Mapping
from types import ModuleType
from typing import Any

from support.students import python_text
from support.students.model_files import Source, is_reserved


def find_neighbors(source: Source, found: dict[str, Source]) -> None:
    """Add each file beside `source` that it imports, and those that they import, by name."""
    for name in python_text.imports(source.text, source.path):
        path = source.folder / f"{name}.py"
        if name not in found and not is_reserved(name) and path.is_file():
            found[name] = Source.read(path)
            find_neighbors(found[name], found)


class PrivateImporter:
    """Runs files whose `import` statements find these helpers first. No other code can see them.

    `ready` has modules that exist already, by the name under which these files are to get them.
    """

    def __init__(
        self, helpers: Mapping[str, Source], ready: Mapping[str, ModuleType] | None = None
    ) -> None:
        self._helpers, self._ready = helpers, ready or {}
        self.modules: dict[str, ModuleType] = {}  # those that have been run

    def run(self, name: str, source: Source) -> ModuleType:
        """Run the text under its file name, so that breakpoints and tracebacks find its lines."""
        python_text.compiled(source.text, source.path)  # for its message on a syntax error
        linecache.cache[source.path] = 0, None, source.text.splitlines(keepends=True), source.path
        module = self.modules[name] = ModuleType(name)
        module.__file__ = source.path
        vars(module)["__builtins__"] = {**vars(builtins), "__import__": self._import}
        code = compile(source.text, source.path, "exec", dont_inherit=True, optimize=0)
        sys.modules.setdefault(name, module)  # only while it runs: @dataclass looks for it there
        try:
            exec(code, vars(module))
        finally:
            if sys.modules.get(name) is module:
                del sys.modules[name]
        return module

    def _import(self, name: str, *others: Any, **named: Any) -> ModuleType:
        if name in self._ready:
            return self._ready[name]
        if name not in self._helpers:
            return builtins.__import__(name, *others, **named)
        return self.modules.get(name) or self.run(name, self._helpers[name])
