"""Stop the marking if the disk is full, since that would otherwise look like students' faults."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from support.errors import InputError
from support.files.writing import is_full_disk

_LEAST_BYTES = 1_000_000


@contextmanager
def temporary_folder() -> Iterator[Path]:
    """Yield a folder that is removed after the block. Raise InputError if the disk is full."""
    try:
        with tempfile.TemporaryDirectory(prefix="contagion-", ignore_cleanup_errors=True) as name:
            require_room(Path(name))
            yield Path(name).resolve()
    except OSError as failure:
        if is_full_disk(failure) or "No usable temporary directory" in str(failure):
            raise error() from None
        raise


def require_room(folder: Path, was_full: bool = False) -> None:
    """Raise InputError if the disk is full now, or was a moment ago."""
    try:
        with tempfile.TemporaryFile(dir=folder, buffering=0) as file:
            is_full = file.write(os.urandom(_LEAST_BYTES)) < _LEAST_BYTES
    except OSError as failure:
        is_full = is_full_disk(failure)
    if is_full or was_full:
        raise error()


def error() -> InputError:
    return InputError(
        "the disk for temporary files is full, so no marks were given. Make room on it, or set "
        "TMPDIR to a folder on another disk, and mark again"
    )
