"""Every picture so far, kept as the cells that changed from one step to the next."""

from array import array
from bisect import bisect_right

import mvc
from views.drawing import raster
from worlds.base import World
from worlds.display import Picture, as_picture


class Timeline(mvc.Listener):
    """Records a world's pictures, at five bytes for each change of a cell.

    A change is kept as old XOR new, so the same record plays forwards and backwards.
    """

    def __init__(self, world: World) -> None:
        picture = world.picture()
        self._ncols = len(picture[0])
        self._latest = b"".join(picture)
        self._places = array("I")
        self._flips = bytearray()
        self._ends = array("Q", [0])  # the changes up to each step end here
        self._step = 0  # the step last asked for
        self._codes = bytearray(self._latest)  # the picture of that step

    def notify(self, subject: World, event: str) -> None:
        if event != "timestep":
            return
        old, new = self._latest, b"".join(subject.picture())
        places = raster.differences(old, new)
        self._places.extend(places)
        self._flips.extend([old[place] ^ new[place] for place in places])
        self._ends.append(len(self._places))
        self._latest = new

    def picture_at(self, step: int) -> Picture:
        """The world's picture as it was at `step`."""
        last = len(self._ends) - 1
        if last - step < abs(self._step - step):
            self._step = last
            self._codes = bytearray(self._latest)
        start, end = sorted([self._ends[self._step], self._ends[step]])
        for place, flip in zip(self._places[start:end], self._flips[start:end]):
            self._codes[place] ^= flip
        self._step = step
        return as_picture(self._codes, self._ncols)

    def has_changes(self, step: int) -> bool:
        """Is the picture of this step unlike that of the step before?"""
        return step > 0 and self._ends[step] > self._ends[step - 1]

    def last_change(self, row: int, col: int, step: int) -> int:
        """The step at which this cell took the color it has at `step`."""
        place = row * self._ncols + col
        found = start = 0
        try:
            while True:
                start = self._places.index(place, start, self._ends[step]) + 1
                found = bisect_right(self._ends, start - 1)
        except ValueError:
            return found
