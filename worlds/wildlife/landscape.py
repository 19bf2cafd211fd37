"""The map: how many animals each cell supports, and which cells adjoin it."""

import numpy as np

from support.configuration.settings import Settings
from support.tables import data_table
from worlds.wildlife import keys

SIDES = 120  # divisible by 1, 2, 3, 5 and 8, so a draw below it picks among neighbors evenly


class Landscape:
    """The map. A cell is named by one number, row * ncols + col."""

    def __init__(self, settings: Settings) -> None:
        self.nrows, self.ncols = settings[keys.ROWS], settings[keys.COLS]
        self.size = self.nrows * self.ncols
        source = keys.K_FILE if settings.has(keys.K_FILE) else keys.K
        if source is keys.K_FILE:
            text, name = settings.read_file(keys.K_FILE)
            self.k = np.array(data_table.read_map(text, name, self.nrows, self.ncols, keys.K.form))
        else:
            self.k = np.full(self.size, settings[keys.K])
        if self.k.sum() > keys.MAX_ROOM:
            problem = (
                f"so K sums to {self.k.sum():,.0f} over the map; the limit is {keys.MAX_ROOM:,}"
            )
            raise settings.error(source, problem)

        # Cells fall into 16 sorts, by which edges they touch. `_moves` has SIDES offsets for each
        # sort, and `_die` says where in `_moves` the offsets of each cell start.
        row, col = np.divmod(np.arange(self.size), self.ncols)
        edges = [row == 0, row == self.nrows - 1, col == 0, col == self.ncols - 1]
        self._die = (SIDES * np.dot([1, 2, 4, 8], edges)).astype(np.uint16)
        self._moves = np.concatenate([np.resize(self._offsets(sort), SIDES) for sort in range(16)])

    def _offsets(self, sort: int) -> list[int]:
        """What to add to a cell to reach each neighbor. `sort` has a bit for each edge touched."""
        downs = _directions(at_start=sort & 1, at_end=sort & 2)
        rights = _directions(at_start=sort & 4, at_end=sort & 8)
        offsets = [down * self.ncols + right for down in downs for right in rights]
        return offsets[1:] or [0]  # the first is the cell itself

    def steps_from(self, cells: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """What to add to each cell to reach a random one that adjoins it."""
        rolls = rng.integers(SIDES, size=len(cells), dtype=np.uint16)
        return self._moves.take(self._die.take(cells) + rolls)

    def central_cells(self) -> list[int]:
        """The four cells in the middle, or fewer on a map one cell wide."""
        rows, cols = (range(max(n // 2 - 1, 0), n // 2 + 1) for n in (self.nrows, self.ncols))
        return [row * self.ncols + col for row in rows for col in cols]

    def within(self, radius: float, cell: int | None) -> np.ndarray:
        """For each cell, whether it is within `radius` of `cell`, or else of the map's middle.

        The middle may fall between cells. Those that touch it always count.
        """
        middle = (self.nrows - 1) / 2, (self.ncols - 1) / 2
        center = middle if cell is None else divmod(cell, self.ncols)
        row, col = np.divmod(np.arange(self.size), self.ncols)
        distance = np.hypot(row - center[0], col - center[1])
        return distance <= max(radius, distance.min())

    def count(self, cells: np.ndarray) -> np.ndarray:
        """Return, for each cell of the map, how many times it occurs in `cells`."""
        return np.bincount(cells, minlength=self.size)


def _directions(at_start: int, at_end: int) -> list[int]:
    """The moves along one axis that stay on the map, with no move first."""
    moves = [0]
    if not at_start:
        moves.append(-1)
    if not at_end:
        moves.append(1)
    return moves
