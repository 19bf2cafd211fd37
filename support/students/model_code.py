"""A student's model as text, which can be sent to another process and loaded there."""

import sys
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from support import installation
from support.configuration.settings import Settings
from support.files import decoding
from support.students import loading, python_text
from support.students.kinds import MODULE_PREFIX as MODULE_PREFIX
from support.students.loading import LoadedModel

if TYPE_CHECKING:
    from support.students.script_classes import ScriptClasses

SOURCE_MEGABYTES = 5
HELPER_COPY = "input-helper-"  # begins the name of a helper module's copy in an --out folder
# The digest of every model.py that we have released. Any other is a student's.
SHIPPED = {"df1cbe0687322acd", "eebf7cfa52049b8f", "eeaf48684480184d", "6604167b8cf1e4d3"}
# The CRC of today's model.py. It only saves time, so it does no harm if it is out of date.
_CHECKSUM = 2946521543


@dataclass(frozen=True)
class Source:
    """The text of a Python file, and where it came from."""

    path: str
    text: str
    is_on_disk: bool = True  # if not, `path` is only the name that messages show

    @classmethod
    def read(cls, name: str | Path) -> "Source":
        path = installation.find_file(name).resolve()
        data = decoding.read_bytes(path, SOURCE_MEGABYTES)
        return cls(str(path), decoding.decode(data, str(name)))


@dataclass(frozen=True)
class ModelCode:
    """model.py as it stands, the --model file if there is one, and their helper modules."""

    base: Source
    extra: Source | None = None
    helpers: tuple[tuple[str, Source], ...] = ()  # each with the name that imports it
    script: "ScriptClasses | None" = None  # the kinds of the script or notebook that is calling

    @classmethod
    def read(
        cls, extra: str | Path | None = None, with_script: bool = False, model_py: str | None = None
    ) -> "ModelCode":
        """The model in model.py and the file `extra`, with the helper modules beside them.

        `model_py` is a file to use in place of the project's own model.py.
        """
        return cls._with_model_py(Source.read(extra) if extra else None, with_script, model_py)

    @classmethod
    def from_text(cls, text: str, name: str = "mine.py") -> "ModelCode":
        """The model that a --model file with this text would give. No such file need exist.

        Tracebacks and messages call it `name`. A syntax error is raised when it is loaded.
        """
        text = decoding.decode(text.encode(errors="replace"), name)
        return cls._with_model_py(Source(name, text, is_on_disk=False), with_script=False)

    @classmethod
    def _with_model_py(
        cls, extra: Source | None, with_script: bool, model_py: str | None = None
    ) -> "ModelCode":
        base = Source.read(model_py or installation.ROOT / "model.py")
        helpers: dict[str, Source] = {}
        if extra and extra.is_on_disk:
            _find_helpers(extra, Path(extra.path).parent, helpers)
        if not _is_our_model_py(base.text):
            _find_helpers(base, Path(base.path).parent, helpers)
        code = cls(base, None if extra == base else extra, tuple(helpers.items()))
        if not with_script:
            return code
        from support.students.script_classes import ScriptClasses

        modules = loading.modules_from({source.path for source in code.sources()})
        return replace(code, script=ScriptClasses.find(["model", *modules]))

    def sources(self) -> list[Source]:
        """Every file of the model, with model.py first."""
        return [self.base, *filter(None, [self.extra]), *dict(self.helpers).values()]

    def digests(self) -> dict[str, str]:
        """A digest of each part of the model that is not ours, by the part's name."""
        helpers = {f"helper {name}": python_text.digest(s.text) for name, s in self.helpers}
        if self.script:
            helpers["script"] = self.script.digest
        return digests_of(self.base.text, self.extra.text if self.extra else None) | helpers

    def open(self, settings: Settings | None = None) -> LoadedModel:
        """Run the files, unless that has been done. They may read `settings` as they run."""
        return loading.load(self, settings)

    def load(self) -> ModuleType:
        """The module to take Population from, once both files have been run."""
        return self.open().main

    def hidden_helpers(self) -> Iterator[str]:
        """A warning for each file beside the --model file that another module of its name hides."""
        if self.extra is None or not self.extra.is_on_disk:
            return
        folder = Path(self.extra.path).parent
        if folder == installation.ROOT:
            return
        imported = set(python_text.imports(self.extra.text, self.extra.path))
        # A folder from the course has its own copy of these, and ours are meant to replace them.
        for name in sorted(imported - installation.MODULES):
            if _is_reserved(name) and (file := folder / f"{name}.py").is_file():
                owner = "Python" if name in sys.stdlib_module_names else "this program"
                yield f"warning: {file} is not used, because {owner} has a {name}; rename the file"


def digests_of(base_text: str, extra_text: str | None) -> dict[str, str]:
    """The digests of a model.py, unless it is one of ours, and of a --model file."""
    found = {}
    if not _is_our_model_py(base_text) and python_text.digest(base_text) not in SHIPPED:
        found["model.py"] = python_text.digest(base_text)
    if extra_text is not None:
        found["--model"] = python_text.digest(extra_text)
    return found


def set_logging(verbose: bool) -> None:
    """Course models log a line for every person; show those only when asked."""
    import logging  # it is slow to import, and our own model.py does not need it

    logging.disable(logging.NOTSET if verbose else logging.INFO)


def is_edited() -> bool:
    """Might model.py be something other than ours?"""
    path = installation.ROOT / "model.py"
    return not path.is_file() or not _is_our_model_py(path.read_text("utf-8", "replace"))


def _is_our_model_py(text: str) -> bool:
    return zlib.crc32(text.encode(errors="replace")) == _CHECKSUM


def _is_reserved(name: str) -> bool:
    """Does Python or this program have a module of this name?"""
    return name in sys.stdlib_module_names or name in installation.MODULES | installation.PACKAGES


def _find_helpers(source: Source, folder: Path, found: dict[str, Source]) -> None:
    """Add the files in `folder` that `source` imports, and those that they import."""
    for name in python_text.imports(source.text, source.path):
        # An installed copy of this project has other people's packages beside it.
        if _is_reserved(name) or name == "graphics" or folder.name.endswith("-packages"):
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
                _find_helpers(found[module], folder, found)
