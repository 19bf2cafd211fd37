"""The text of each file of a model, and whether that text is ours or a student's."""

import sys
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from support import installation
from support.errors import InputError, listed
from support.files import decoding
from support.students import python_text

if TYPE_CHECKING:
    from support.students.script_classes import ScriptClasses

SOURCE_MEGABYTES = 5
# The digest of every model.py that we have released. Any other is a student's.
SHIPPED = {
    "df1cbe0687322acd",
    "eebf7cfa52049b8f",
    "eeaf48684480184d",
    "6604167b8cf1e4d3",
    "b09120ab9c3028ae",
    "e93be0826d363063",
}
# The CRC of today's model.py. It only saves time, so it does no harm if it is out of date.
_CHECKSUM = 3588016938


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

    @property
    def folder(self) -> Path:
        return Path(self.path).parent

    def is_out_of_date(self) -> bool:
        """Has the file been edited since this text was read?"""
        try:
            return self.is_on_disk and Source.read(self.path).text != self.text
        except InputError:
            return False

    def unused_neighbors(self) -> Iterator[str]:
        """Yield a note if a file beside this one, such as config.py, is hidden by our own."""
        names = sorted(f"{module}.py" for module in installation.MODULES - {"model", "contagion"})
        unused = [name for name in names if self.is_on_disk and _differs(self.folder / name)]
        if unused := [name for name in unused if name != Path(self.path).name]:
            advice = ". To draw in your own way, use --view" if "grid_view.py" in unused else ""
            yield (
                f"note: this program uses its own {listed(unused)}, from {installation.ROOT}, and "
                f"not what is beside {Path(self.path).name}{advice}"
            )


@dataclass(frozen=True)
class ModelFiles:
    """model.py as it stands, the --model file if there is one, and their helper modules."""

    base: Source
    extra: Source | None = None
    helpers: tuple[tuple[str, Source], ...] = ()  # each with the name that imports it
    script: "ScriptClasses | None" = None  # the kinds of the script or notebook that is calling

    def sources(self) -> list[Source]:
        """Every file of the model, with model.py first."""
        return [self.base, *filter(None, [self.extra]), *dict(self.helpers).values()]

    def digests(self) -> dict[str, str]:
        """A digest of each part of the model that is not ours, by the part's name."""
        helpers = {f"helper {name}": python_text.digest(s.text) for name, s in self.helpers}
        if self.script:
            helpers["script"] = self.script.digest
        return digests_of(self.base.text, self.extra.text if self.extra else None) | helpers

    def unused_model_py(self) -> Iterator[str]:
        """A warning if the current folder has a model.py that is not the one in use."""
        here = Path("model.py").resolve()
        if not here.is_file() or str(here) in [source.path for source in self.sources()]:
            return
        if self.extra and "model" not in python_text.imports(self.extra.text, self.extra.path):
            return
        if here.read_text("utf-8-sig", "replace").split() != self.base.text.split():
            advice = "" if self.extra else ". To use yours, add --model model.py"
            yield (
                f"warning: the model.py in this folder is not used. {self.base.path} is used "
                f"in its place{advice}"
            )

    def hidden_helpers(self) -> Iterator[str]:
        """Warn of each file beside the --model file that is unused because its name is taken."""
        if self.extra is None or not self.extra.is_on_disk:
            return
        folder = Path(self.extra.path).parent
        if folder == installation.ROOT:
            return
        yield from self.extra.unused_neighbors()
        imported = set(python_text.imports(self.extra.text, self.extra.path))
        for name in sorted(imported - installation.MODULES):
            if is_reserved(name) and (file := folder / f"{name}.py").is_file():
                owner = "Python" if name in sys.stdlib_module_names else "this program"
                yield f"warning: {file} is not used, because {owner} has a {name}; rename the file"


def _differs(file: Path) -> bool:
    """Does this file exist, and differ from the project's own file of that name?"""
    ours = installation.ROOT / file.name
    if not file.is_file() or not ours.is_file():
        return file.is_file()
    return file.read_bytes().split() != ours.read_bytes().split()


def digests_of(base_text: str, extra_text: str | None) -> dict[str, str]:
    """The digests of a model.py, unless it is one of ours, and of a --model file."""
    found = {}
    if not is_our_model_py(base_text) and python_text.digest(base_text) not in SHIPPED:
        found["model.py"] = python_text.digest(base_text)
    if extra_text is not None:
        found["--model"] = python_text.digest(extra_text)
    return found


def is_our_model_py(text: str) -> bool:
    return zlib.crc32(text.encode(errors="replace")) == _CHECKSUM


def is_reserved(name: str) -> bool:
    """Does Python or this program have a module of this name?"""
    return name in sys.stdlib_module_names or name in installation.MODULES | installation.PACKAGES
