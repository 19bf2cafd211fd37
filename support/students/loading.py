"""Run a student's files, so that their classes exist."""

import importlib.machinery
import linecache
import random
import sys
import zlib
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any, Protocol

from support.configuration.settings import Settings
from support.students import memory, python_text
from support.students.kinds import MODULE_PREFIX, SCRIPT_MODULE
from support.students.memory import Memory


class _Source(Protocol):
    @property
    def path(self) -> str: ...

    @property
    def text(self) -> str: ...


class Loaded:
    """The modules of one model. Several can exist; the one in use is in sys.modules."""

    def __init__(self, code: Any, base: ModuleType) -> None:
        self.code = code
        self.base = self.main = base  # main is the --model file, if there is one
        self.modules = {"model": base}
        self.settings: Settings | None = None  # those that the files read as they ran, if any
        self.read: set[Any] = set()
        # What a --model file does to model.py as it runs holds for its own runs only.
        self.changes = Memory(memory.holders_in([base]))
        self.changes_our_model = False

    def files(self) -> list[ModuleType]:
        """Those that may replace a class of model.py. The first to have a name wins."""
        return [self.main, *filter(None, [self.modules.get(SCRIPT_MODULE)])][
            self.main is self.base :
        ]

    def holders(self) -> list[memory.Holder]:
        """Everything on which this model can keep a variable."""
        from_script = self.code.script.holders() if self.code.script else ()
        return [*memory.holders_in(self.modules.values()), *from_script]

    def activate(self) -> None:
        """Let `import` find these modules, and not those of another model."""
        global _active
        if _active is not self:
            for name in _active.modules.keys() - {"model"} if _active else ():
                sys.modules.pop(name, None)
            _active = self
        sys.modules.update(self.modules)


_active: Loaded | None = None
_latest: Loaded | None = None


def load(code: Any, settings: Settings | None) -> Loaded:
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


def _load(code: Any, settings: Settings | None) -> Loaded:
    finder = _Helpers(dict(code.helpers))
    for name in [*finder.sources, *(_active.modules.keys() - {"model"} if _active else ())]:
        sys.modules.pop(name, None)
    sys.meta_path[:] = [finder, *(f for f in sys.meta_path if not isinstance(f, _Helpers))]

    watched = settings or Settings({}, "")
    with watched.reading() as read_by_base:
        loaded = Loaded(code, _base(code.base, again=bool(code.helpers)))
    _base_reads[loaded.base] = _base_reads.get(loaded.base) or bool(read_by_base)
    if code.script:
        code.script.check_up_to_date(loaded.base)
        loaded.modules[SCRIPT_MODULE] = module = ModuleType(SCRIPT_MODULE)
        vars(module).update((cls.__name__, cls) for cls in code.script.classes())
        loaded.changes = Memory([*memory.holders_in([loaded.base]), *code.script.classes()])
    with watched.reading() as read, loaded.changes:
        _put_under_everyone(loaded.base)
        if code.extra:
            # Last on the path, so that a course's own mvc.py and config.py do not hide ours.
            if (folder := str(Path(code.extra.path).parent)) not in sys.path:
                sys.path.append(folder)
            before = list(map(_contents, memory.holders_in([loaded.base])))
            name = MODULE_PREFIX + f"{zlib.crc32(code.extra.text.encode()):08x}"
            try:
                loaded.main = loaded.modules[name] = _run(code.extra, ModuleType(name))
            except BaseException:
                del sys.modules[name]
                raise
            after = list(map(_contents, memory.holders_in([loaded.base])))
            loaded.changes_our_model = after != before
        for module in loaded.files():
            _put_under_everyone(module)
        for name in finder.sources.keys() & sys.modules.keys():
            loaded.modules[name] = sys.modules[name]
    if read or read_by_base:
        loaded.settings, loaded.read = settings, read | read_by_base
    return loaded


_base_reads: dict[ModuleType, bool] = {}  # has this model.py read settings as it ran?
_base_text: list[Any] = []  # of the model.py in sys.modules, and then its _identity


def _base(source: _Source, again: bool) -> ModuleType:
    """The model.py that `import model` gives, unless the sender's differs, as on a cluster."""
    present = sys.modules.get("model")
    if present and _base_text[1:] != [_identity(present)]:  # a script has loaded it
        text = Path(present.__file__ or source.path).read_text("utf-8-sig", "replace")
        _base_text[:] = text, _identity(present)
    uses_helpers = again and set(_helper_names()) & set(
        python_text.imports(source.text, source.path)
    )
    texts = {source.text, *_base_text[:1]}
    same = len(texts) == 1 or len(set(map(python_text.digest, texts))) == 1
    if present and same and not _base_reads.get(present) and not uses_helpers:
        return present
    try:
        module = _run(source, ModuleType("model"))
    except BaseException:
        del sys.modules["model"]
        raise
    _base_text[:] = source.text, _identity(module)
    return module


def _identity(module: ModuleType) -> object:
    """Something that is new each time the file is run."""
    return getattr(module, "Population", module)


def _helper_names() -> list[str]:
    return [name for f in sys.meta_path if isinstance(f, _Helpers) for name in f.sources]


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
    exec(python_text.compiled(source.text, source.path), vars(module))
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
