"""Write and read population files. Files from the SamPy simulator can be read too."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from support.configuration import forms
from support.configuration.forms import Form
from support.configuration.settings import Settings
from support.errors import InputError
from support.files.writing import Row
from support.tables.data_table import DataTable
from worlds.wildlife import keys
from worlds.wildlife.animals import CONTAGIOUS, INFECTED, NOBODY, SUSCEPTIBLE, Health
from worlds.wildlife.rules import Ecosystem

FORMAT = 1
TITLE = "Contagion wildlife format {} / {} x {} cells / week {} of the year / {} animals"
BASICS = ["id", "age", "mother", "female", "pregnant", "home", "position"]
SAMPY = {"col_id": "id", "mom_id": "mother", "gender": "female", "is_pregnant": "pregnant"}
SAMPY |= {"territory": "home"}
STATE_NAMES = [state.name for state in Health]


class Saved(NamedTuple):
    """What a population file holds."""

    columns: dict[str, np.ndarray]
    week_of_year: int


def rows(ecosystem: Ecosystem) -> Iterator[Row]:
    """Yield the rows of a population file. The title has their number, to detect a cut-off file."""
    animals, land = ecosystem.animals, ecosystem.land
    yield [TITLE.format(FORMAT, land.nrows, land.ncols, ecosystem.week_of_year, len(animals))]
    yield [*BASICS, "weeks_left", "state"]
    weeks_left = np.maximum(animals.due - ecosystem.week + 1, 0)
    columns = [*(getattr(animals, name) for name in BASICS), weeks_left, animals.state]
    for start in range(0, len(animals), 10_000):
        for *numbers, state in np.array([c[start : start + 10_000] for c in columns]).T.tolist():
            yield [*numbers, STATE_NAMES[state]]


def load(settings: Settings) -> Saved:
    """Read and check Wildlife.Population_File."""
    table = DataTable(*settings.read_file(keys.POPULATION_FILE), BASICS, SAMPY)
    nrows, ncols = settings[keys.ROWS], settings[keys.COLS]
    title = _read_title(table, nrows, ncols)
    on_map = forms.whole(0, nrows * ncols - 1)
    cell = Form(f"a cell on the {nrows} x {ncols} map, from 0 to {nrows * ncols - 1}", on_map.parse)
    formats = [forms.whole(0), keys.WEEKS_LONG, forms.whole(NOBODY), *[forms.YES_OR_NO] * 2]
    wanted: dict[str, Any] = dict(zip(BASICS, [*formats, cell, cell]))
    if title or "weeks_left" in table.header:
        state = forms.one_of(*STATE_NAMES)
        wanted["weeks_left"] = keys.WEEKS_LONG
        wanted["state"] = Form(state.allowed, lambda text: STATE_NAMES.index(state.parse(text)))
    found = table.read(wanted, keys.MAX_ANIMALS)
    columns = {name: np.array(values, np.int64) for name, values in found.items()}
    count = len(columns["id"])
    if title and title[1] != count:
        raise InputError(
            f"{table.name}: its first line promises {title[1]:,} animals, but there are "
            f"{count:,}; is the file cut off? If you edited it, change that line too"
        )
    _check_animals(table, columns)
    if "weeks_left" in columns:
        columns["due"] = columns.pop("weeks_left") - 1
    if title:
        if settings.has(keys.START_WEEK) and settings[keys.START_WEEK] != title[0]:
            raise settings.error(keys.START_WEEK, f"but {table.name} was saved at week {title[0]}")
        return Saved(columns, title[0])

    if not count:
        raise InputError(f"{table.name}: there are no animals in it; is the file cut off?")
    _note_what_is_assumed(settings, table, columns["home"])
    return Saved(columns, settings[keys.START_WEEK])


def _note_what_is_assumed(settings: Settings, table: DataTable, homes: np.ndarray) -> None:
    """Leave notes about a file with no title, which gives no map size, week or illness."""
    nrows, ncols = settings[keys.ROWS], settings[keys.COLS]
    if (last_row := homes.max() // ncols) < nrows - 1:
        settings.note(
            f"note: {table.name} gives no size of map. On this {nrows} x {ncols} map, no animal "
            f"lives past row {last_row}. Set Rows and Cols to the size that it was saved on"
        )
    if not settings.has(keys.START_WEEK):
        settings.note(f"note: {table.name} gives no week of the year, so Start_Week is taken as 0")
    if illness := [name for name in table.header if name.startswith(("inf_", "con_", "imm_"))]:
        settings.note(f"note: {table.name}: {', '.join(illness)} not read; all start susceptible")


def _read_title(table: DataTable, nrows: int, ncols: int) -> tuple[int, int] | None:
    """The week of the year and the number of animals, if this is one of our files."""
    version = re.search(r"Contagion wildlife format (\d{1,9})", table.title, re.IGNORECASE)
    if not version:
        return None
    if int(version[1]) > FORMAT:
        raise InputError(f"{table.name}: it was saved by a later version of this program")
    match = re.search(TITLE.replace("{}", r"(\d{1,9})"), table.title, re.IGNORECASE)
    if not match or int(match[4]) >= keys.YEAR:
        example = TITLE.format(FORMAT, nrows, ncols, 0, 1000)
        raise InputError(f"{table.name}: its first line is damaged; it should read like: {example}")
    _, rows, cols, week, count = map(int, match.groups())
    if (rows, cols) != (nrows, ncols):
        raise InputError(
            f"{table.name}: it was saved on a {rows} x {cols} map, "
            f"but Rows and Cols are {nrows} and {ncols}"
        )
    return week, count


def _check_animals(table: DataTable, columns: dict[str, np.ndarray]) -> None:
    repeated = np.ones(len(columns["id"]), bool)
    repeated[np.unique(columns["id"], return_index=True)[1]] = False
    faults = {
        "its id is on an earlier line too": repeated,
        "a male cannot be pregnant": columns["pregnant"] > columns["female"],
    }
    if "state" in columns:
        state = columns["state"]
        timed = columns["weeks_left"] > 0
        ill = (state == INFECTED) | (state == CONTAGIOUS)
        faults["an ill animal needs weeks_left of 1 or more"] = ill & ~timed
        faults["a susceptible animal needs weeks_left of 0"] = (state == SUSCEPTIBLE) & timed
    for problem, rows in faults.items():
        if rows.any():
            raise table.error(int(rows.argmax()), problem)
