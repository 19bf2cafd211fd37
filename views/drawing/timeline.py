"""Every picture so far, kept as the cells that changed from one step to the next."""

from array import array
from bisect import bisect_right

import mvc
from views.drawing import color_codes
from views.drawing.color_codes import Codes
from worlds.base import World
from worlds.display import Picture, as_picture


class CodeHistory:
    """A table of codes at each step from 0, at five bytes for each change of a cell.

    A change is kept as old XOR new, so the same record plays forwards and backwards.
    """

    def __init__(self, codes: Codes) -> None:
        self._latest = codes[:]
        self._places = array("I")
        self._flips = codes[:0]
        self._ends = array("Q", [0])  # the changes up to each step end here
        self._codes = codes[:]  # the table that was last asked for
        self._applied = 0  # the number of changes that are in it

    def record(self, step: int, codes: Codes) -> None:
        """Keep the table of the next step, or replace that of the latest."""
        old = self._latest
        if type(codes) is not type(old):
            self._flips, self._codes = map(color_codes.widened, [self._flips, self._codes])
        places = color_codes.differences(old, codes)
        self._places.extend(places)
        self._flips.extend([old[place] ^ codes[place] for place in places])
        self._ends[step:] = array("Q", [len(self._places)])
        self._latest = codes[:]

    def at(self, step: int) -> Codes:
        """The table as it was at `step`. It is valid until the next call."""
        wanted, total = self._ends[step], len(self._places)
        if total - wanted < abs(self._applied - wanted):
            self._codes, self._applied = self._latest[:], total
        start, end = sorted([self._applied, wanted])
        for place, flip in zip(self._places[start:end], self._flips[start:end]):
            self._codes[place] ^= flip
        self._applied = wanted
        return self._codes

    def has_changes(self, step: int) -> bool:
        """Is the table of this step unlike that of the step before?"""
        return step > 0 and self._ends[step] > self._ends[step - 1]

    def last_change(self, place: int, step: int) -> int:
        """The step at which this cell took the code that it has at `step`."""
        found = start = 0
        try:
            while True:
                start = self._places.index(place, start, self._ends[step]) + 1
                found = bisect_right(self._ends, start - 1)
        except ValueError:
            return found


class Timeline(mvc.Listener):
    """Records a world's own table of states. Cards and figures use this, and no view changes it."""

    def __init__(self, world: World) -> None:
        picture = world.picture()
        self._ncols = len(picture[0])
        self._history = CodeHistory(bytearray().join(picture))
        self._last_step = 0

    def notify(self, subject: World, event: str) -> None:
        if event == "timestep":
            self._last_step += 1
            self._history.record(self._last_step, bytearray().join(subject.picture()))

    def picture_at(self, step: int) -> Picture:
        """The world's picture as it was at `step`."""
        return as_picture(bytes(self._history.at(step)), self._ncols)

    def has_changes(self, step: int) -> bool:
        """Is the picture of this step unlike that of the step before?"""
        return self._history.has_changes(step)

    def last_change(self, row: int, col: int, step: int) -> int:
        """The step at which this cell took the color it has at `step`."""
        return self._history.last_change(row * self._ncols + col, step)
