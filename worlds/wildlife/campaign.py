"""When and where animals are vaccinated."""

import numpy as np

from support.configuration.settings import Settings
from worlds import colors
from worlds.display import Mark
from worlds.wildlife import keys
from worlds.wildlife.landscape import Landscape


def weeks(settings: Settings) -> list[int]:
    """The weeks of the run in which there is a vaccination."""
    planned = settings[keys.VACCINATION_WEEK] if settings[keys.COVERAGE] else ()
    return [week for week in planned if week < settings[keys.WEEKS]]


def area(settings: Settings, land: Landscape) -> np.ndarray:
    """For each cell, whether it is in the area that is vaccinated."""
    center = next(iter(keys.cells(settings, keys.VACCINATION_CELL)), None)
    return land.within(settings[keys.RADIUS], center)


def outline(settings: Settings, land: Landscape) -> list[Mark]:
    """A line along the outer edges of the area's cells, if there is any vaccination."""
    if not weeks(settings):
        return []
    inside = area(settings, land).reshape(land.nrows, land.ncols)
    left: list[tuple[float, float]] = []
    right: list[tuple[float, float]] = []
    for row in np.flatnonzero(inside.any(axis=1)).tolist():
        first, last = np.flatnonzero(inside[row])[[0, -1]].tolist()  # a disc has no holes
        left += (row - 0.5, first - 0.5), (row + 0.5, first - 0.5)
        right += (row - 0.5, last + 0.5), (row + 0.5, last + 0.5)
    return [Mark("line", [*left, *reversed(right), left[0]], colors.GREEN)]
