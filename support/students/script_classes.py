"""Find the model classes that a script or a notebook defines, and pickle them for workers."""

import dis
import gc
import hashlib
import linecache
import pickle
import re
import secrets
import sys
from collections.abc import Collection, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any
from weakref import WeakValueDictionary

from support.errors import InputError
from support.students import kinds, model_variables
from support.students.analysis.syntax_trees import functions_in

# The ScriptClasses made in this process, by token. Unpickling one here gives the original classes.
_originals: WeakValueDictionary[str, "ScriptClasses"] = WeakValueDictionary()


class ScriptClasses:
    """Some classes that are based on those of model.py, but are in no model file."""

    def __init__(self, classes: list[type]) -> None:
        self._classes: list[type] | None = classes
        self._token = secrets.token_hex(8)
        self._pickled = b""
        self.names = [cls.__name__ for cls in classes]
        text = repr([part for holder in self.holders() for part in _describe(holder)])
        self.digest = hashlib.sha256(re.sub(r" at 0x\w+", "", text).encode()).hexdigest()[:16]
        self._files = {
            key: function.__code__.co_filename for key, function in self._keyed_functions()
        }
        self._lines = {file: linecache.getlines(file) for file in self._files.values()}
        _originals[self._token] = self

    @classmethod
    def find(cls, model_files: Collection[str]) -> "ScriptClasses | None":
        """The subclasses that are defined outside the modules with these names, if any."""
        if any("<locals>" in found.__qualname__ for found in _subclasses(model_files)):
            gc.collect()  # a class from a function that has ended must not count
        found = list(_subclasses(model_files))
        return cls(found) if found else None

    def classes(self) -> list[type]:
        """The classes. In a worker, load model.py first, because they refer to it."""
        if self._classes is None:
            if original := _originals.get(self._token):
                self._classes = original.classes()
            else:
                self._classes = pickle.loads(self._pickled)
                self._restore_source()
        return self._classes

    def _keyed_functions(self) -> Iterator[tuple[tuple[str, int], FunctionType]]:
        """The functions of the classes, each with a key that is the same in every process."""
        for function in functions_in(self.classes()):
            yield (function.code.co_qualname, function.code.co_firstlineno), function.function

    def _restore_source(self) -> None:
        """Give the functions their file names and source lines again, which pickling loses."""
        for key, function in self._keyed_functions():
            if file := self._files.get(key):
                function.__code__ = function.__code__.replace(co_filename=file)
                linecache.cache[file] = (0, None, self._lines[file], file)

    def holders(self) -> Iterator[model_variables.Holder]:
        """The classes, and the variables of the script that their methods use."""
        functions: list[FunctionType] = []
        for cls in self.classes():
            yield from model_variables.holders_of(cls)
            functions += [value for value in vars(cls).values() if isinstance(value, FunctionType)]
        functions = [getattr(function, "__wrapped__", function) for function in functions]
        used: dict[int, tuple[dict[str, Any], set[str]]] = {}
        for function in functions:
            variables, names = used.setdefault(
                id(function.__globals__), (function.__globals__, set())
            )
            for name in set(_global_names(function.__code__)) - names:
                names.add(name)
                value = variables.get(name)
                if isinstance(value, FunctionType) and value.__globals__ is variables:
                    functions.append(value)
                elif isinstance(value, type) and value.__module__ == function.__module__:
                    if value not in self.classes():
                        yield from model_variables.holders_of(value)
        yield from (model_variables.Globals(*each) for each in used.values())

    @staticmethod
    def check_up_to_date(base: ModuleType) -> None:
        """Refuse a class that is based on a model.py which has been edited since."""
        for value in list(vars(sys.modules["__main__"]).values()):
            if isinstance(value, type) and value.__module__ != "model":
                parents = [cls for cls in value.__mro__ if cls.__module__ == "model"]
                if parents and getattr(base, parents[0].__name__, None) is not parents[0]:
                    raise InputError(
                        f"model.py has changed since class {value.__name__} was defined; "
                        "restart the kernel, and run the cells again"
                    )

    def __getstate__(self) -> dict[str, Any]:
        import cloudpickle  # unlike pickle, it can send a class that is in no file

        try:
            self._pickled = self._pickled or cloudpickle.dumps(self.classes())
        except Exception as error:
            raise InputError(
                f"class {self.names[0]}, or a variable that it uses, cannot be sent to another "
                f"process ({error}); put the class in a file, and give that to model="
            ) from None
        return {**vars(self), "_classes": None}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ScriptClasses) and other._token == self._token

    def __hash__(self) -> int:
        return hash(self._token)


def _subclasses(model_files: Collection[str]) -> Iterator[type]:
    base = sys.modules.get("model")
    for name in ("Individual", "Population"):
        root = getattr(base, name, None)
        if not root:
            continue
        for cls in kinds.subclasses_in_use(root):
            if cls.__module__ in model_files or cls.__module__.startswith(kinds.MODULE_PREFIX):
                continue
            if name == "Individual" or cls.__name__ == "Population":
                yield cls


def _global_names(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if "_GLOBAL" in step.opname)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _global_names(inner)


def _describe(thing: Any) -> Iterator[object]:
    """The parts of a class, function or value that go into the digest: not its file or line."""
    if isinstance(thing, model_variables.Globals):
        for name in thing.names:
            value = thing.variables.get(name)
            yield name
            if not isinstance(value, type | ModuleType):
                yield from _describe(value)
    elif isinstance(thing, type):
        yield [cls.__name__ for cls in thing.__mro__]
        for name, value in sorted(vars(thing).items()):
            if isinstance(value, FunctionType) or not name.startswith("__"):
                yield from (name, *_describe(value))
    elif isinstance(thing, FunctionType):
        function = getattr(thing, "__wrapped__", thing)
        cells = zip(function.__code__.co_freevars, function.__closure__ or ())
        yield [cell.cell_contents for name, cell in cells if name != "__class__"]
        yield from (function.__defaults__, *_describe(function.__code__))
    elif isinstance(thing, CodeType):
        yield from (thing.co_code, thing.co_names)
        yield from (part for value in thing.co_consts for part in _describe(value))
    else:
        yield sorted(map(repr, thing)) if isinstance(thing, set | frozenset) else thing
