"""Unpack the page's NumPy when it is first imported, so that no other run waits for it."""

import base64
import gzip
import importlib.machinery
import io
import sys
import zipfile
from collections.abc import Callable
from typing import Any


class NumpyFinder:
    """An import hook. `packed()` gives a gzipped zip file of NumPy, in base 64."""

    def __init__(self, packed: Callable[[], str], folder: str) -> None:
        self._packed, self._folder = packed, folder
        self._is_unpacked = False

    def install(self) -> None:
        sys.meta_path.append(self)

    def find_spec(self, name: str, *_: Any) -> importlib.machinery.ModuleSpec | None:
        if name != "numpy":
            return None
        if not self._is_unpacked:
            data = gzip.decompress(base64.b64decode(self._packed()))
            zipfile.ZipFile(io.BytesIO(data)).extractall(self._folder)
            self._is_unpacked = True
        return importlib.machinery.PathFinder.find_spec(name, [self._folder])


def has_numpy() -> bool:
    """Can NumPy be imported? Asking does not unpack it."""
    is_packed = any(isinstance(finder, NumpyFinder) for finder in sys.meta_path)
    return is_packed or importlib.machinery.PathFinder.find_spec("numpy") is not None
