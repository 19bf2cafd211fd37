"""Stop the marking if the disk is full, since that would otherwise look like students' faults."""

import errno
import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from support.errors import InputError

FULL = [errno.ENOSPC, errno.EDQUOT]
_LEAST_BYTES = 1_000_000


@contextmanager
def temporary_folder() -> Iterator[Path]:
    """A folder that is removed after the block. Any failure to write stops the marking."""
    try:
        with tempfile.TemporaryDirectory(prefix="contagion-", ignore_cleanup_errors=True) as name:
            require_room(Path(name))
            yield Path(name).resolve()
    except OSError as error:
        if error.errno in FULL or "No usable temporary directory" in str(error):
            raise _error() from None
        raise


def require_room(folder: Path, messages: Iterable[str] = ()) -> None:
    """Raise InputError if the disk is full now, or if one of these messages says that it was."""
    if any(os.strerror(number) in message for message in messages for number in FULL):
        raise _error()
    try:
        with tempfile.TemporaryFile(dir=folder, buffering=0) as file:
            is_full = file.write(os.urandom(_LEAST_BYTES)) < _LEAST_BYTES
    except OSError as error:
        is_full = error.errno in FULL
    if is_full:
        raise _error()


def _error() -> InputError:
    return InputError(
        "the disk for temporary files is full, so no marks were given. Make room on it, or set "
        "TMPDIR to a folder on another disk, and mark again"
    )
