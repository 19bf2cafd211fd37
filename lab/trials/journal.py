"""The journal keeps every finished trial on disk, so that none is lost or held in memory."""

import json
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from lab.trials.worker import BatchResults
from support.errors import InputError
from support.files import locking
from worlds.study import Trial

SCHEMA = """
CREATE TABLE IF NOT EXISTS trials (
    arm TEXT, number INTEGER, seed INTEGER, outcome TEXT, details TEXT, curves BLOB,
    PRIMARY KEY (arm, number)
)"""
# Each trial's rows, step by step, if they were asked for.
_STEPS = """
CREATE TABLE IF NOT EXISTS steps (
    arm TEXT, number INTEGER, seed INTEGER, rows BLOB, PRIMARY KEY (arm, number)
)"""
SPAN = "FROM trials WHERE arm = ? AND number >= ? AND number < ? ORDER BY number"


@contextmanager
def journal_errors(folder: Path | None, name: str) -> Iterator[None]:
    """Turn an error of the journal with this name, inside the block, into one line."""
    try:
        yield
    except sqlite3.Error as error:
        where = f"--out {folder}: {name}" if folder else "a temporary file"
        message = f"{where}: {error}"
        if locking.is_busy(error):
            message += "; another experiment is using it"
        if type(error) is sqlite3.DatabaseError:
            message += "; delete it to start again"
        raise InputError(message) from None


class Journal:
    """An SQLite file of trials, by arm and number. With no path, the file is temporary."""

    def __init__(self, path: Path | None) -> None:
        self._db = locking.open_locked(path, SCHEMA)  # one experiment at a time

    def add(self, arm: str, results: BatchResults) -> None:
        curves = {number: zlib.compress(data, 1) for number, data in results.curves.items()}
        rows = [
            (arm, t.number, t.seed, json.dumps(t.outcome), json.dumps(t.details))
            + (curves.get(t.number),)
            for t in results.trials
        ]
        steps = [
            (arm, t.number, t.seed, results.rows[t.number])
            for t in results.trials
            if t.number in results.rows
        ]
        with self._db:
            if steps:
                self._db.executemany("INSERT OR REPLACE INTO steps VALUES (?, ?, ?, ?)", steps)
            self._db.executemany("INSERT OR REPLACE INTO trials VALUES (?, ?, ?, ?, ?, ?)", rows)

    def set_details(self, arm: str, trial: Trial) -> None:
        """Replace the details of a trial that is already here."""
        row = json.dumps(trial.details), arm, trial.number
        with self._db:
            self._db.execute("UPDATE trials SET details = ? WHERE arm = ? AND number = ?", row)

    def arms(self) -> list[str]:
        """The key of each arm that has trials."""
        return [arm for (arm,) in self._db.execute("SELECT DISTINCT arm FROM trials ORDER BY arm")]

    def numbers(self, arm: str) -> list[int]:
        """The number of every trial of this arm that has been run."""
        rows = self._db.execute("SELECT number FROM trials WHERE arm = ? ORDER BY number", (arm,))
        return [number for (number,) in rows]

    def missing(self, arm: str, numbers: range) -> list[int]:
        """The numbers in this range whose trials have not been run."""
        done = {number for (number,) in self._select("number", arm, numbers)}
        return [number for number in numbers if number not in done]

    def missing_rows(self, arm: str, numbers: range) -> list[int]:
        """The numbers in this range whose trials have no stored rows."""
        self._db.execute(_STEPS)
        done = {number for (number,) in self._select("number", arm, numbers, "steps")}
        return [number for number in numbers if number not in done]

    def rows(self, arm: str, numbers: range) -> Iterator[tuple[int, int, list[list[Any]]]]:
        """Each trial's number and seed, and its header and rows."""
        for number, seed, packed in self._select("number, seed, rows", arm, numbers, "steps"):
            yield number, seed, json.loads(zlib.decompress(packed))

    def trials(self, arm: str, numbers: range) -> Iterator[Trial]:
        rows = self._select("number, seed, outcome, details", arm, numbers)
        for number, seed, outcome, details in rows:
            yield Trial(number, seed, json.loads(outcome), json.loads(details))

    def curves(self, arm: str, numbers: range) -> Iterator[tuple[int, bytes]]:
        """Each trial's number and its values for charts, as doubles with a row for each step."""
        for number, packed in self._select("number, curves", arm, numbers):
            if packed:
                yield number, zlib.decompress(packed)

    def copy_to(self, path: Path) -> None:
        """Copy the whole journal to a new file."""
        with closing(sqlite3.connect(path)) as copy:
            self._db.backup(copy)

    def delete(self, arms: Iterable[str]) -> None:
        """Remove every trial of these arms."""
        keys = [(arm,) for arm in arms]
        self._db.execute(_STEPS)
        with self._db:
            self._db.executemany("DELETE FROM trials WHERE arm = ?", keys)
            self._db.executemany("DELETE FROM steps WHERE arm = ?", keys)

    def clear(self) -> None:
        with self._db:
            self._db.execute("DELETE FROM trials")
            self._db.execute("DROP TABLE IF EXISTS steps")
        self._db.execute("VACUUM")

    def close(self) -> None:
        self._db.close()

    def _select(
        self, columns: str, arm: str, numbers: range, table: str = "trials"
    ) -> sqlite3.Cursor:
        query = f"SELECT {columns} {SPAN.replace('trials', table)}"
        return self._db.execute(query, (arm, numbers.start, numbers.stop))
