"""A student's model as text, which can be sent to another process and loaded there."""

import logging
import sys
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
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
SHIPPED = {"df1cbe0687322acd", "eebf7cfa52049b8f", "eeaf48684480184d"}
_CHECKSUM = (
    1293544436  # of today's model.py. It only saves time, so it does no harm if it is out of date.
)


@dataclass(frozen=True)
class Source:
    """The text of a Python file, and where it came from."""

    path: str
    text: str

    @classmethod
    def read(cls, name: str | Path) -> "Source":
        path = installation.find_file(name).resolve()
        return cls(
            str(path), decoding.decode(decoding.read_bytes(path, SOURCE_MEGABYTES), str(name))
        )


@dataclass(frozen=True)
class ModelCode:
    """model.py as it stands, the --model file if there is one, and their helper modules."""

    base: Source
    extra: Source | None = None
    helpers: tuple[tuple[str, Source], ...] = ()  # each with the name that imports it
    script: "ScriptClasses | None" = None  # the kinds of the script or notebook that is calling

    @classmethod
    def read(cls, extra: str | Path | None = None, with_script: bool = False) -> "ModelCode":
        base = Source.read(installation.ROOT / "model.py")
        source = Source.read(extra) if extra else None
        helpers: dict[str, Source] = {}
        for each in filter(None, [source, None if _is_todays(base.text) else base]):
            _find_helpers(each, Path(each.path).parent, helpers)
        script = None
        if with_script:
            from support.students.script_classes import ScriptClasses

            files = {each.path for each in [base, *filter(None, [source]), *helpers.values()]}
            script = ScriptClasses.find(["model", *loading.modules_from(files)])
        return cls(base, None if source == base else source, tuple(helpers.items()), script)

    def sources(self) -> list[Source]:
        return [self.base, *filter(None, [self.extra]), *dict(self.helpers).values()]

    def digests(self) -> dict[str, str]:
        """What tells this model from ours, and from another student's. Empty if it is ours."""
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
        """A warning for each file that the --model file imports in vain."""
        if self.extra is None or (folder := Path(self.extra.path).parent) == installation.ROOT:
            return
        imported = set(python_text.imports(self.extra.text, self.extra.path))
        # A folder from the course has its own copy of these, and ours are meant to replace them.
        for name in sorted(imported - installation.MODULES):
            if _is_taken(name) and (file := folder / f"{name}.py").is_file():
                owner = "Python" if name in sys.stdlib_module_names else "this program"
                yield f"warning: {file} is not used, because {owner} has a {name}; rename the file"


def digests_of(base_text: str, extra_text: str | None) -> dict[str, str]:
    """The digests of a model.py, unless it is one of ours, and of a --model file."""
    texts = {"model.py": None if _is_todays(base_text) else base_text, "--model": extra_text}
    found = {role: python_text.digest(text) for role, text in texts.items() if text is not None}
    if found.get("model.py") in SHIPPED:
        del found["model.py"]
    return found


def set_logging(verbose: bool) -> None:
    """Course models log a line for every person; show those only when asked."""
    logging.disable(logging.NOTSET if verbose else logging.INFO)


def _is_todays(text: str) -> bool:
    return zlib.crc32(text.encode(errors="replace")) == _CHECKSUM


def _is_taken(name: str) -> bool:
    return name in sys.stdlib_module_names or name in installation.MODULES | installation.PACKAGES


def _find_helpers(source: Source, folder: Path, found: dict[str, Source]) -> None:
    """Add the files in `folder` that `source` imports, and those that they import."""
    for name in python_text.imports(source.text, source.path):
        # An installed copy of this project has other people's packages beside it.
        if _is_taken(name) or name == "graphics" or folder.name.endswith("-packages"):
            continue
        files = [folder / f"{name}.py", *sorted((folder / name).rglob("*.py"))]
        if Path(source.path).name.startswith("input-"):
            files[:0] = [
                folder / f"{HELPER_COPY}{name}.py",
                *folder.glob(f"{HELPER_COPY}{name}.*.py"),
            ]
        for file in files:
            module = ".".join(file.relative_to(folder).with_suffix("").parts)
            module = module.removesuffix(".__init__").removeprefix(HELPER_COPY)
            if module not in found and file.is_file():
                found[module] = Source.read(file)
                _find_helpers(found[module], folder, found)
