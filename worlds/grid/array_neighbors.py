"""Who lives where and whom they know, for the arrays engine. A person is row * ncols + col."""

import numpy as np

CHUNK = 1 << 15  # people at a time, so that working arrays stay small


class Squares:
    """The square of cells that each of some people can reach, with its cells numbered."""

    def __init__(self, people: np.ndarray, reach: np.ndarray | int, nrows: int, ncols: int) -> None:
        row = people // ncols
        col = people - row * ncols
        top, left = np.maximum(row - reach, 0), np.maximum(col - reach, 0)
        self.ncols = ncols
        self.corner = top * ncols + left
        self.width = np.minimum(col + reach + 1, ncols) - left
        self.home = (row - top) * self.width + (col - left)
        self.others = (np.minimum(row + reach + 1, nrows) - top) * self.width - 1

    def resident(self, place: np.ndarray) -> np.ndarray:
        """Return, for each person, the resident of the place with that number in their square.

        The places are numbered from 0 to `others` - 1, and the person's own home is skipped.
        """
        place = place + (place >= self.home)
        down = place // self.width
        return self.corner + place + down * (self.ncols - self.width)


def draw_neighbors(
    rng: np.random.Generator, wanted: np.ndarray, reach: np.ndarray, kind: np.ndarray, nrows: int
) -> tuple[np.ndarray, np.ndarray]:
    """Draw a row of neighbors for each person, padded with -1. Return the rows and their counts.

    `wanted` (the number of neighbors) and `reach` have one value for each kind.
    """
    size, ncols = len(kind), len(kind) // nrows
    side = 2 * reach + 1
    wanted = np.minimum(wanted, np.minimum(side, nrows) * np.minimum(side, ncols) - 1)
    table = np.full((size, max(wanted.max(), 1)), -1, np.int32)
    degree = np.zeros(size, np.int32)
    for start in range(0, size, CHUNK):
        for code in np.flatnonzero(wanted):
            people = (np.flatnonzero(kind[start : start + CHUNK] == code) + start).astype(np.int32)
            squares = Squares(people, int(reach[code]), nrows, ncols)
            degree[people] = count = np.minimum(squares.others, int(wanted[code]))
            places = _sample(rng, squares.others, count, int(wanted[code]))
            found = np.where(places >= 0, squares.resident(places), -1)
            table[people, : len(found)] = found.T
    return table, degree


def _sample(
    rng: np.random.Generator, limit: np.ndarray, count: np.ndarray, most: int
) -> np.ndarray:
    """Draw a column for each person: `count` different numbers below `limit`, padded with -1."""
    places = np.full((most, len(limit)), -1, np.int32)
    if most > 40:  # Floyd's method takes time in the square of the count
        for person, (below, many) in enumerate(zip(limit, count)):
            places[:many, person] = rng.choice(below, many, replace=False)
        return places
    for turn in range(most):
        # Floyd's method: draw up to a ceiling that rises, and take the ceiling on a repeat.
        ceiling = limit - count + turn
        drawn = (rng.random(len(limit)) * (ceiling + 1)).astype(np.int32)
        drawn = np.where((places[:turn] == drawn).any(axis=0), ceiling, drawn)
        places[turn] = np.where(turn < count, drawn, -1)
    return places


class Callers:
    """The reverse of the table of neighbors: for each person, those who have them as a neighbor."""

    def __init__(self, table: np.ndarray, degree: np.ndarray) -> None:
        known = table[table >= 0]
        self._starts = np.zeros(len(degree) + 1, np.int32)
        np.cumsum(np.bincount(known, minlength=len(degree)), out=self._starts[1:])
        # Each link is one number: the neighbor in its upper half, and the caller in its lower.
        links = known.astype(np.int64)
        del known
        links <<= 32
        links |= np.repeat(np.arange(len(degree), dtype=np.int32), degree)
        links.sort()
        self._callers = links.astype(np.int32)

    def of(self, people: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the callers of all these people in one array, and the number that each has."""
        ends = self._starts[people + 1]
        counts = ends - self._starts[people]
        totals = counts.cumsum()
        places = (ends - totals).repeat(counts) + np.arange(totals[-1])
        return self._callers[places].astype(np.intp), counts
