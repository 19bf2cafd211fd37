"""The grid's settings: their names, and the values each may take."""

import math
from functools import cache

from support.configuration import forms
from support.configuration.forms import Form
from support.configuration.settings import Key, Settings, keys_in

LOWEST = {"rows": 1, "cols": 1, "t_incubate": 0, "t_recover": 0, "n_neighbors": 0, "visit_dist": 0}


def _bounds(key: str) -> tuple[float, float]:
    name = key.lower()
    if name.startswith("p_"):
        return 0, 1
    if name.startswith("proportion_"):
        return 0, math.inf
    return LOWEST.get(name, -math.inf), math.inf


@cache
def as_int(key: str) -> Form[int]:
    """Return the Form that reads this key as a whole number, within the key's limits."""
    return forms.whole(*_bounds(key))


@cache
def as_float(key: str) -> Form[float]:
    """Return the Form that reads this key as a number, within the key's limits."""
    return forms.CHANCE if _bounds(key) == (0, 1) else forms.number(*_bounds(key))


@cache
def as_pcnt(key: str) -> Form[float]:
    """Return the Form that reads this key as a percentage, within the key's limits."""
    return forms.percentage(*_bounds(key))


ROWS = Key("Grid", "Rows", as_int("Rows"))
COLS = Key("Grid", "Cols", as_int("Cols"))
WIDTH = Key("Grid", "Width", forms.whole(1), 600, is_for_looks=True)
HEIGHT = Key("Grid", "Height", forms.whole(1), 600, is_for_looks=True)
EXACT_DAYS = Key("Grid", "Exact_Days", forms.YES_OR_NO, False)
INITIAL_INFECTED = Key("Grid", "Initial_Infected", forms.whole(0), 1)
PATIENT_ZERO = Key("Grid", "Patient_Zero", forms.wholes(0, math.inf, length=2), ())
MIN_DAYS = Key("Grid", "Min_Days", forms.whole(0), 0)
CHART_WIDTH = Key("Chart", "Width", forms.whole(1), 460, is_for_looks=True)
CHART_HEIGHT = Key("Chart", "Height", forms.whole(1), 280, is_for_looks=True)
CHART_COLS = Key("Chart", "Cols", forms.whole(1), 12, is_for_looks=True)
CHART_MAX = Key("Chart", "Max", forms.whole(1), 4, is_for_looks=True)
KEYS = keys_in(globals())

# What every kind of person reads from its section.
PERSONAL: dict[str, Form[int] | Form[float]] = {
    **{key: as_int(key) for key in ("T_Incubate", "T_Recover", "N_Neighbors", "Visit_Dist")},
    **{key: as_float(key) for key in ("P_Transmit", "P_Death", "P_Visit", "P_Greet")},
}


def extra_days(settings: Settings) -> int:
    """Return the days to add to each stage of illness: 0 with Exact_Days, and otherwise 2.

    The course's INI files were tuned for stages that last two days longer than their settings.
    """
    if not settings.has(EXACT_DAYS):
        settings.note(
            f"note: {settings.source} has no Exact_Days, so each stage of illness lasts two days "
            "longer than its setting, as in the course. "
            "To choose, put Exact_Days = yes or no in [DEFAULT]"
        )
    return 0 if settings[EXACT_DAYS] else 2


def first_cases(settings: Settings, rows: int, cols: int) -> tuple[int, tuple[int, int] | None]:
    """How many people start the outbreak, and patient zero's address if it is fixed."""
    count = settings[INITIAL_INFECTED]
    address = settings[PATIENT_ZERO]
    if count > rows * cols:
        raise settings.error(INITIAL_INFECTED, f"but there are only {rows * cols:,} people")
    if not address:
        return count, None
    if count != 1:
        raise settings.error(INITIAL_INFECTED, "but Patient_Zero names one person; keep one key")
    if address[0] >= rows or address[1] >= cols:
        raise settings.error(
            PATIENT_ZERO, f"but rows run from 0 to {rows - 1} and columns from 0 to {cols - 1}"
        )
    return 1, (address[0], address[1])
