"""Run the text of a model's files, so that their classes exist.

A model is model.py, and perhaps a --model file, helper modules and the classes of a script.
Several models can be loaded, but `import` finds only the one that was activated last.
"""

import random
import sys
import zlib
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

from support.configuration.settings import Settings
from support.students import model_variables, python_text
from support.students.analysis.facts import ModelFacts
from support.students.helper_modules import HelperImporter, run_as
from support.students.kinds import MODULE_PREFIX, SCRIPT_MODULE
from support.students.model_files import ModelFiles, Source
from support.students.model_variables import ModelVariables
from support.students.own_windows import OwnWindows

if TYPE_CHECKING:
    from support.students.script_classes import ScriptClasses

_RUN_AFRESH = (
    "note: {} is run afresh, so its people are not of the classes that you imported. That is so if "
    "it has changed since, has helper files, reads settings as it loads, or changes model.py"
)


class LoadedModel:
    """The modules that were made by running one ModelCode."""

    def __init__(self, code: ModelFiles, base: ModuleType) -> None:
        self.code = code
        self.base = base  # model.py
        self.main = base  # the --model file, if there is one
        self.modules = {"model": base}
        self.settings: Settings | None = None  # what the files read as they ran, if anything
        self.read: set[Any] = set()  # the entries that they read
        # A --model file may change model.py as it loads. Those changes apply only to its own runs.
        self.changes = ModelVariables(model_variables.holders_in([base]))
        self.changes_our_model = False
        self.imported: list[type] = []  # the --model file's classes, if a script had imported it
        self.facts: ModelFacts | None = None  # kept here, so that all runs of the model share them

    def files(self) -> list[ModuleType]:
        """Return the modules whose classes replace model.py's. Earlier modules take priority."""
        modules = []
        if self.main is not self.base:
            modules.append(self.main)
        if SCRIPT_MODULE in self.modules:
            modules.append(self.modules[SCRIPT_MODULE])
        return modules

    def holders(self) -> list[model_variables.Holder]:
        """Return every module, class and function on which this model can keep a variable."""
        holders = list(model_variables.holders_in(self.modules.values()))
        if self.code.script:
            holders += self.code.script.holders()
        return holders

    def activate(self) -> None:
        """Let `import` find these modules, and not those of another model."""
        if _state.active is not self:
            _remove_active_modules()
            _state.active = self
        sys.modules.update(self.modules)


class _ModelPy(NamedTuple):
    """What we know of the model.py that is in sys.modules."""

    identity: object  # see _identity
    text: str
    reads_settings: bool


@dataclass
class _ImportState:
    """What has been loaded. A process has one of these, because it has one sys.modules."""

    active: LoadedModel | None = None  # the model whose modules are in sys.modules
    cached: LoadedModel | None = None  # the last to be loaded, which `load` can give again
    model_py: _ModelPy = _ModelPy(None, "", False)


_state = _ImportState()


def load(code: ModelFiles, settings: Settings | None) -> LoadedModel:
    """Load and activate a ModelCode. Files that read settings run again for other settings."""
    loaded = _state.cached
    if loaded and loaded.imported != _classes_of(_imported_by_a_script(code.extra)):
        loaded = None
    if not loaded or loaded.code != code or loaded.settings not in (None, settings):
        random_state = random.getstate()
        random.seed(0)  # what a file draws as it loads must be the same in every process
        try:
            with OwnWindows(settings.note if settings else lambda message: None):
                loaded = _state.cached = _run_files(code, settings)
        finally:
            random.setstate(random_state)
    if settings:
        settings.used |= loaded.read
    loaded.activate()
    return loaded


def modules_from(paths: Collection[str]) -> list[str]:
    """The names of the imported modules that come from these files, or from the active model."""
    names = [
        name
        for name, module in sys.modules.items()
        if getattr(module, "__dict__", {}).get("__file__") in paths
    ]
    if _state.active:
        names += _state.active.modules
    return names


def _remove_active_modules() -> None:
    """Take the active model's modules out of sys.modules. model.py stays, to be used again."""
    if _state.active:
        for name in _state.active.modules.keys() - {"model"}:
            sys.modules.pop(name, None)


def _run_files(code: ModelFiles, settings: Settings | None) -> LoadedModel:
    helpers = dict(code.helpers)
    _remove_active_modules()
    for name in helpers:
        sys.modules.pop(name, None)
    other_finders = [finder for finder in sys.meta_path if type(finder) is not HelperImporter]
    sys.meta_path[:] = [HelperImporter(helpers), *other_finders]

    with (settings or Settings({}, "")).reading() as entries_read:
        loaded = LoadedModel(code, _load_model_py(code.base, helpers, entries_read))
        if code.script:
            _add_script(loaded, code.script)
        with loaded.changes:
            if code.extra:
                _add_extra(loaded, code.extra)
                if not _use_the_imported_one(loaded, bool(entries_read)) and settings:
                    settings.note(_RUN_AFRESH.format(Path(code.extra.path).name))
            for module in [loaded.base, *loaded.files()]:
                _rebase_kinds(module)
    loaded.modules |= {name: sys.modules[name] for name in helpers if name in sys.modules}
    if entries_read:
        loaded.settings = settings
        loaded.read = entries_read
    return loaded


def _load_model_py(
    source: Source, helpers: Collection[str], entries_read: Collection[object]
) -> ModuleType:
    """Return the imported `model` module if it can be reused, or else run model.py again."""
    module = sys.modules.get("model")
    if module:
        if _identity(module) is not _state.model_py.identity:  # a script imported it, not we
            text = Path(module.__file__ or source.path).read_text("utf-8-sig", "replace")
            _state.model_py = _ModelPy(_identity(module), text, reads_settings=False)
        if _can_reuse(_state.model_py, source, helpers):
            return module
    module = run_as(source, ModuleType("model"))
    _state.model_py = _ModelPy(_identity(module), source.text, bool(entries_read))
    return module


def _identity(module: ModuleType) -> object:
    """Return an object by which to tell whether model.py has been run again, as by a reload."""
    return getattr(module, "Population", module)


def _can_reuse(imported: _ModelPy, source: Source, helpers: Collection[str]) -> bool:
    """Can the imported model.py be used as it is, without running its text again?"""
    if imported.text != source.text:
        if python_text.digest(imported.text) != python_text.digest(source.text):
            return False
    if helpers and any(name in helpers for name in python_text.imports(source.text, source.path)):
        return False
    return not imported.reads_settings


def _add_script(loaded: LoadedModel, script: "ScriptClasses") -> None:
    """Put the classes of the calling script or notebook in a module of the model."""
    script.check_up_to_date(loaded.base)
    loaded.modules[SCRIPT_MODULE] = module = ModuleType(SCRIPT_MODULE)
    vars(module).update((cls.__name__, cls) for cls in script.classes())
    loaded.changes = ModelVariables([*model_variables.holders_in([loaded.base]), *script.classes()])


def _add_extra(loaded: LoadedModel, source: Source) -> None:
    """Run the --model file, and note whether it changes anything in model.py."""
    folder = str(Path(source.path).parent)
    if source.is_on_disk and folder not in sys.path:
        sys.path.append(folder)  # last, so that a course's own mvc.py does not hide ours
    before = _value_ids(loaded.base)
    name = MODULE_PREFIX + f"{zlib.crc32(source.text.encode()):08x}"
    loaded.main = loaded.modules[name] = run_as(source, ModuleType(name))
    loaded.changes_our_model = _value_ids(loaded.base) != before


def _imported_by_a_script(source: Source | None) -> ModuleType | None:
    """The module that a plain `import` has made of this file, if there is one."""
    module = sys.modules.get(Path(source.path).stem) if source else None
    file = getattr(module, "__file__", None)
    is_it = source and file and Path(file).resolve() == Path(source.path)
    return module if is_it and getattr(module, "__spec__", None) else None


def _classes_of(module: ModuleType | None) -> list[type]:
    values = vars(module).values() if module else ()
    classes = [value for value in values if isinstance(value, type)]
    return [cls for cls in classes if module and cls.__module__ == module.__name__]


def _use_the_imported_one(loaded: LoadedModel, has_read_settings: bool) -> bool:
    """If a script has imported the --model file, use that module, so that `isinstance` works.

    Return False if that module exists but is not used, because it might give a different run.
    """
    imported = _imported_by_a_script(loaded.code.extra)
    loaded.imported = classes = _classes_of(imported)
    if imported is None or not classes:
        return True
    from support.students.script_classes import ScriptClasses

    bases = [base for cls in classes for base in cls.__mro__ if base.__module__ == "model"]
    if any(getattr(loaded.base, base.__name__, None) is not base for base in bases):
        return False
    if has_read_settings or loaded.changes_our_model or loaded.code.helpers:
        return False
    if ScriptClasses(classes).digest != ScriptClasses(_classes_of(loaded.main)).digest:
        return False
    name = loaded.main.__name__
    loaded.main = loaded.modules[name] = sys.modules[name] = imported
    return True


def _value_ids(module: ModuleType) -> list[list[int]]:
    """The id of each value that the module and its classes hold."""
    return [
        [id(value) for name, value in vars(holder).items() if name != "__annotations__"]
        for holder in model_variables.holders_in([module])
    ]


def _rebase_kinds(module: ModuleType) -> None:
    """If the module has `class Individual(model.Individual)`, make every kind inherit from it."""
    new: Any = getattr(module, "Individual", None)
    for old in getattr(new, "__mro__", ())[1:]:
        if old.__name__ != "Individual":
            continue
        for kind in old.__subclasses__():
            is_in_model = kind.__module__ == "model" or getattr(module, kind.__name__, None) is kind
            if is_in_model and not issubclass(new, kind):
                kind.__bases__ = tuple(new if base is old else base for base in kind.__bases__)
