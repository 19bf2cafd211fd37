"""Load a student's model, here or on another machine."""

import hashlib
import importlib
import linecache
import logging
import sys
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from support import decoding, installation

SOURCE_MEGABYTES = 5
MODULE_PREFIX = "student_"  # of the name that a --model file runs under
_loaded: dict[str, tuple["Source", ModuleType]] = {}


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
    """model.py as it stands, and the --model file if there is one."""

    base: Source
    extra: Source | None = None

    @classmethod
    def read(cls, extra: str | Path | None = None) -> "ModelCode":
        base = Source.read(installation.ROOT / "model.py")
        source = Source.read(extra) if extra else None
        return cls(base, None if source == base else source)

    def load(self) -> ModuleType:
        """The module to take Population from, once both files have been run."""
        base = _load_base(self.base)
        if self.extra is None:
            _unload("extra")
            return base
        if "extra" not in _loaded or _loaded["extra"][0] != self.extra:
            _unload("extra")
            # Last on the path, so that a course's own mvc.py and config.py do not hide ours.
            if (folder := str(Path(self.extra.path).parent)) not in sys.path:
                sys.path.append(folder)
            name = MODULE_PREFIX + hashlib.sha256(self.extra.text.encode()).hexdigest()[:8]
            _loaded["extra"] = self.extra, _run(self.extra, name)
        return _loaded["extra"][1]


def set_logging(verbose: bool) -> None:
    """Course models log a line for every person; show those only when asked."""
    logging.disable(logging.NOTSET if verbose else logging.INFO)


def _load_base(source: Source) -> ModuleType:
    """Our own model.py, unless the sender's differs, as it may on a cluster."""
    if "base" not in _loaded:
        _loaded["base"] = ModelCode.read().base, importlib.import_module("model")
    if _loaded["base"][0].text != source.text:
        _unload("extra")
        _loaded["base"] = source, _run(source, "model")
    return _loaded["base"][1]


def _unload(role: str) -> None:
    if role in _loaded:
        sys.modules.pop(_loaded.pop(role)[1].__name__, None)


def _run(source: Source, name: str) -> ModuleType:
    """Run the text under its real file name, so that breakpoints and tracebacks find it."""
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = source.path
    lines = source.text.splitlines(keepends=True)
    linecache.cache[source.path] = (len(source.text), None, lines, source.path)
    exec(compile(source.text, source.path, "exec", dont_inherit=True), vars(module))
    return module
