"""Run a student's files, so that their classes exist."""

import importlib.machinery
import linecache
import random
import sys
import zlib
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, Protocol

from support.configuration.settings import Settings
from support.students import model_variables, python_text
from support.students.kinds import MODULE_PREFIX, SCRIPT_MODULE
from support.students.model_variables import ModelVariables


class _Source(Protocol):
    @property
    def path(self) -> str: ...

    @property
    def text(self) -> str: ...


class _Present(NamedTuple):
    """What we know of the model.py that is in sys.modules."""

    population: object  # its Population, which is new each time that the file is run
    text: str
    reads_settings: bool


class LoadedModel:
    """The modules of one model. Several can exist; the one in use is in sys.modules."""

    def __init__(self, code: Any, base: ModuleType) -> None:
        self.code = code
        self.base = self.main = base  # main is the --model file, if there is one
        self.modules = {"model": base}
        self.settings: Settings | None = None  # those that the files read as they ran, if any
        self.read: set[Any] = set()
        # What a --model file does to model.py as it runs holds for its own runs only.
        self.changes = ModelVariables(model_variables.holders_in([base]))
        self.changes_our_model = False

    def files(self) -> list[ModuleType]:
        """Those that may replace a class of model.py. The first to have a name wins."""
        extra = None if self.main is self.base else self.main
        return list(filter(None, [extra, self.modules.get(SCRIPT_MODULE)]))

    def holders(self) -> list[model_variables.Holder]:
        """Everything on which this model can keep a variable."""
        from_script = self.code.script.holders() if self.code.script else ()
        return [*model_variables.holders_in(self.modules.values()), *from_script]

    def activate(self) -> None:
        """Let `import` find these modules, and not those of another model."""
        global _active
        if _active is not self:
            _put_away()
            _active = self
        sys.modules.update(self.modules)


_active: LoadedModel | None = None
_latest: LoadedModel | None = None
_present = _Present(None, "", False)


def load(code: Any, settings: Settings | None) -> LoadedModel:
    """The modules of a ModelCode. Files that read settings run again for other settings."""
    global _latest
    if not _latest or _latest.code != code or _latest.settings not in (None, settings):
        luck = random.getstate()
        random.seed(0)  # what a file draws as it loads must be the same in every process
        try:
            _latest = _load(code, settings)
        finally:
            random.setstate(luck)
    if settings:
        settings.used |= _latest.read
    _latest.activate()
    return _latest


def modules_from(paths: Collection[str]) -> list[str]:
    """The names of the modules that are a model's files, or were so in the last run."""
    names = {
        name
        for name, m in sys.modules.items()
        if getattr(m, "__dict__", {}).get("__file__") in paths
    }
    return [*names, *(_active.modules if _active else ())]


def _put_away() -> None:
    """Take the files of the model in use out of sys.modules."""
    for name in _active.modules.keys() - {"model"} if _active else ():
        sys.modules.pop(name, None)


def _load(code: Any, settings: Settings | None) -> LoadedModel:
    helpers, watched = dict(code.helpers), settings or Settings({}, "")
    _put_away()
    for name in helpers:
        sys.modules.pop(name, None)
    sys.meta_path[:] = [_Helpers(helpers), *(f for f in sys.meta_path if type(f) is not _Helpers)]

    with watched.reading() as read:
        loaded = LoadedModel(code, _base(code.base, helpers, read))
        if code.script:
            _add_script(loaded)
        with loaded.changes:
            if code.extra:
                _add_extra(loaded)
            for module in [loaded.base, *loaded.files()]:
                _put_under_everyone(module)
    loaded.modules |= {name: sys.modules[name] for name in helpers if name in sys.modules}
    if read:
        loaded.settings, loaded.read = settings, read
    return loaded


def _base(source: _Source, helpers: Collection[str], read: Collection[object]) -> ModuleType:
    """The model.py that `import model` gives, unless it must be run again.

    It must if the text differs, as it may on a cluster, or if it uses settings or helpers.
    """
    global _present
    module = sys.modules.get("model")
    if module and getattr(module, "Population", module) is not _present.population:
        text = Path(module.__file__ or source.path).read_text("utf-8-sig", "replace")
        _present = _Present(
            getattr(module, "Population", module), text, False
        )  # a script loaded it
    texts = {source.text, _present.text}
    if module and (len(texts) == 1 or len(set(map(python_text.digest, texts))) == 1):
        imports = python_text.imports(source.text, source.path) if helpers else ()
        if not _present.reads_settings and not any(name in helpers for name in imports):
            return module
    module = _run(source, ModuleType("model"))
    _present = _Present(getattr(module, "Population", module), source.text, bool(read))
    return module


def _add_script(loaded: LoadedModel) -> None:
    script = loaded.code.script
    script.check_up_to_date(loaded.base)
    loaded.modules[SCRIPT_MODULE] = module = ModuleType(SCRIPT_MODULE)
    vars(module).update((cls.__name__, cls) for cls in script.classes())
    loaded.changes = ModelVariables([*model_variables.holders_in([loaded.base]), *script.classes()])


def _add_extra(loaded: LoadedModel) -> None:
    source = loaded.code.extra
    # Last on the path, so that a course's own mvc.py and config.py do not hide ours.
    if (folder := str(Path(source.path).parent)) not in sys.path:
        sys.path.append(folder)
    before = list(map(_contents, model_variables.holders_in([loaded.base])))
    name = MODULE_PREFIX + f"{zlib.crc32(source.text.encode()):08x}"
    loaded.main = loaded.modules[name] = _run(source, ModuleType(name))
    loaded.changes_our_model = before != list(
        map(_contents, model_variables.holders_in([loaded.base]))
    )


def _contents(holder: Any) -> list[int]:
    return [id(value) for name, value in vars(holder).items() if name != "__annotations__"]


def _put_under_everyone(extra: ModuleType) -> None:
    """A subclass of Individual that is itself named Individual is meant for every kind."""
    new: Any = getattr(extra, "Individual", None)
    for old in [cls for cls in getattr(new, "__mro__", ())[1:] if cls.__name__ == "Individual"]:
        kind: type
        for kind in old.__subclasses__():
            is_here = kind.__module__ == "model" or getattr(extra, kind.__name__, None) is kind
            if is_here and not issubclass(new, kind):
                kind.__bases__ = tuple(new if each is old else each for each in kind.__bases__)


def _run(source: _Source, module: ModuleType) -> ModuleType:
    """Run the text under its real file name, so that breakpoints and tracebacks find it."""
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


class _Helpers:
    """Imports a model's helper modules from their text, which a cluster's worker has too."""

    def __init__(self, sources: Mapping[str, _Source]) -> None:
        self.sources = sources

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> importlib.machinery.ModuleSpec | None:
        is_package = any(other.startswith(name + ".") for other in self.sources)
        if name in self.sources or is_package:
            return importlib.machinery.ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: object) -> None:
        """Python makes an empty one."""

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in self.sources:
            _run(self.sources[module.__name__], module)
