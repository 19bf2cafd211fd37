"""Record what listeners have painted, at the end of each step. Every picture is drawn from this."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import mvc
from grid_view import GridView
from views.cell_table import MOST_MARKS
from views.drawing import color_codes, palette
from views.drawing.timeline import CodeHistory
from worlds.base import World
from worlds.display import Mark

MOST_NAMES = 8  # lines of the legend, for the colors that were painted with a name
_TOO_MANY_MARKS = (
    f"note: a view may have {MOST_MARKS:,} marks at a time, so only the newest are shown. "
    "To remove old ones, call clear_marks()"
)


class LegendLine(NamedTuple):
    """One line of a legend."""

    name: str
    symbol: str | Mark  # a color or a mark; "" if no one color stands for it
    number: float | None = None
    bar: float | None = None  # its length in a histogram, from 0 to 1


class ShownCells(NamedTuple):
    """The cells of one step, as every front end draws them."""

    codes: bytes
    palette: list[str]  # the color of each code
    dots: Sequence[int] = ()  # the places of the cells that have a dot in the middle


class _Step(NamedTuple):
    """What is recorded of one step, apart from the cells' colors."""

    marks: Sequence[Mark]
    state_colors: Sequence[str]  # for each code of the world's picture; "" if it has no one color
    named: dict[str, LegendLine]


class PictureRecord(mvc.Listener):
    """Listens to a world, after the listeners that paint in `grid`, and keeps what they painted."""

    def __init__(self, world: World) -> None:
        self._world = world
        picture = world.picture()
        self.grid = GridView(0, 0, len(picture), len(picture[0]), has_window=False)
        self.grid.start_with([color for _, color in palette.legend(world)])
        self._latest = self.grid.codes[:]
        self._history: CodeHistory | None = None
        self._steps: dict[int, _Step] = {}
        self._names: dict[str, str] = {}  # each name so far, with the symbol that it first had
        self._colors: list[str] = []  # by code
        self._name_of: dict[int, str] = {}  # by code, for those that have one

    def keep_every_step(self) -> None:
        """Keep the cells of earlier steps too, so that they can be shown again. Call at step 0."""
        self._history = self._history or CodeHistory(self._latest)

    def notify(self, subject: World, event: str) -> None:
        if event == "timestep":
            self.record()

    def run_ended(self, population: object) -> None:
        """Record the last step again, since a listener may have painted as the run ended."""
        if self._world.now in self._steps:
            self.record()

    def record(self) -> None:
        """Keep the grid as it is now, as the picture of the world's latest step."""
        grid, step = self.grid, self._world.now
        for code in range(len(self._colors), len(grid.paints)):
            self._colors.append(grid.paints[code].color)
            if grid.paints[code].name:
                self._name_of[code] = grid.paints[code].name
        self._latest = grid.codes[:]
        if self._history:
            self._history.record(step, self._latest)
        self._steps[step] = _Step(tuple(grid.marks), self._true_colors(), self._named_colors())
        if grid.has_dropped_marks:
            self._world.settings.note(_TOO_MANY_MARKS)

    def _true_colors(self) -> list[str]:
        """Return each state's color, or "" if someone in that state is painted in another color."""
        usual = [color for _, color in palette.legend(self._world)]
        if self._world.population is None:  # nothing else paints in such a world
            return usual
        states = b"".join(self._world.picture())
        if states == self._latest and usual == self._colors[: len(usual)]:
            return usual
        pairs = set(zip(states, self._latest))
        untrue = {state for state, code in pairs if self._colors[code] != usual[state]}
        return ["" if state in untrue else color for state, color in enumerate(usual)]

    def _named_colors(self) -> dict[str, LegendLine]:
        """Return a legend line for each color name on the grid. Many colors may share one name."""
        lines: dict[str, LegendLine] = {}
        for code, cells in sorted(Counter(self._latest).items()) if self._name_of else ():
            if name := self._name_of.get(code):
                if name in lines:
                    lines[name] = LegendLine(name, "", (lines[name].number or 0) + cells)
                else:
                    lines[name] = LegendLine(name, self._colors[code], cells)
        for name, line in lines.items():
            self._names.setdefault(name, str(line.symbol))
        return lines

    # What was painted.

    def cells_at(self, step: int) -> ShownCells:
        """Each cell's code at that step, and the color of each code."""
        is_the_latest = step == next(reversed(self._steps))
        assert self._history or is_the_latest, "keep_every_step was not called"
        codes = self._history.at(step) if self._history and not is_the_latest else self._latest
        swatches = [*self.state_colors_at(step), *(line.symbol for line in self.named_at(step))]
        exact = [str(each) for each in swatches if each]
        return ShownCells(*color_codes.as_bytes(codes, self._colors, exact))

    def marks_at(self, step: int) -> Sequence[Mark]:
        return self._at(step).marks

    def state_colors_at(self, step: int) -> Sequence[str]:
        """Return each state's legend color, or "" if some of its cells have another color."""
        return self._at(step).state_colors

    def named_at(self, step: int) -> list[LegendLine]:
        """Return the legend's lines for named colors.

        Each name seen so far has a line at every step, so that the lines do not move.
        """
        named = self._at(step).named
        lines = [named.get(name, LegendLine(name, first, 0)) for name, first in self._names.items()]
        if len(lines) > MOST_NAMES:
            rest = lines[MOST_NAMES - 1 :]
            cells = sum(line.number or 0 for line in rest)
            lines[MOST_NAMES - 1 :] = [LegendLine(f"{len(rest):,} more names", "", cells)]
        return lines

    def has_changes(self, step: int) -> bool:
        """Is the picture of this step unlike that of the step before?"""
        has_other_marks = self.marks_at(step) != self.marks_at(step - 1)
        return has_other_marks or bool(self._history and self._history.has_changes(step))

    def _at(self, step: int) -> _Step:
        """Return the record of a step. If recording began later, return the first step recorded."""
        return self._steps.get(step) or next(iter(self._steps.values()))
