"""Keep two programs from writing their results to one folder at the same time.

SQLite's lock is used because it works on every system, and ends when its program does.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from support.errors import InputError


def open_locked(path: Path | None, schema: str = "") -> sqlite3.Connection:
    """Open a database and lock it until it is closed. With no path, open a temporary one."""
    database = sqlite3.connect(path or "", timeout=0, check_same_thread=False)
    try:
        database.execute("PRAGMA locking_mode = EXCLUSIVE")
        database.execute("PRAGMA synchronous = NORMAL")
        database.execute("BEGIN EXCLUSIVE")
        database.execute(schema)
        database.commit()
    except sqlite3.Error:
        database.close()
        raise
    return database


def is_busy(error: sqlite3.Error) -> bool:
    """Does another program have the lock?"""
    return getattr(error, "sqlite_errorname", "") in ("SQLITE_BUSY", "SQLITE_LOCKED")


@contextmanager
def locked_folder(folder: Path, work: str) -> Iterator[None]:
    """Lock an --out folder until the block ends. `work` names the job, such as "marking"."""
    path = folder / f".{work}.lock"
    try:
        database = open_locked(path)
    except sqlite3.Error as error:
        reason = f"another {work} is using it" if is_busy(error) else f"cannot write there: {error}"
        raise InputError(f"--out {folder}: {reason}") from None
    try:
        with closing(database):
            yield
    finally:
        with suppress(OSError):
            path.unlink()
