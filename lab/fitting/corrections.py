"""Find out whether the results that a folder holds differ from those that are about to be saved."""

import csv
import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from lab.fitting.results import FitResults
from support.files.writing import Row

Cells = dict[str, str]


def differences(folder: Path, results: FitResults, forecast_held: bool | None) -> Iterator[str]:
    """Yield a phrase for each result stored in the folder that differs from the new results."""
    stored = {row.get("setting"): row for row in _read(folder / "fit.csv")}
    for row in _as_cells(results.fit_rows()):
        old = stored.get(row["setting"])
        if old and _changed_column(old, row):
            yield f"{row['setting']} was {_range(old)}, and is now {_range(row)}"
    for old, row in zip(_read(folder / "data.csv"), _as_cells(results.data_rows())):
        is_same_row = all(old.get(name) == row[name] for name in ("series", "step"))
        if is_same_row and (column := _changed_column(old, row)):
            yield f"in data.csv, a {column} of {old[column]} is now {row[column]}"
            break
    with suppress(OSError):  # no release has stored a forecast's verdict in any other file
        report = (folder / "report.html").read_text(encoding="utf-8", errors="replace")
        if "It held: " in report and not forecast_held:
            yield "the forecast was said to have held"
        if "It missed: " in report and forecast_held:
            yield "the forecast was said to have missed"


def _read(path: Path) -> list[Cells]:
    with suppress(OSError, ValueError, csv.Error), path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file, restval=""))
    return []


def _as_cells(rows: Iterable[Row]) -> list[Cells]:
    header, *others = ([("" if cell is None else str(cell)) for cell in row] for row in rows)
    return [dict(zip(header, row)) for row in others]


def _range(row: Cells) -> str:
    return f"{row.get('low')} to {row.get('high')}" if row.get("low") else "not known"


def _changed_column(old: Cells, new: Cells) -> str:
    """Return the first shared column in which the rows differ by more than rounding, or ""."""
    for name in (name for name in new if name in old and old[name] != new[name]):
        with suppress(ValueError):
            if math.isclose(float(old[name]), float(new[name]), rel_tol=1e-6):
                continue
        return name
    return ""
