"""Color by: color the cells by a recorded attribute, in place of what the listeners painted."""

from collections.abc import Sequence

from support.terminal.text_table import Table
from views.drawing.attribute_record import AttributeRecord, SeenValues
from views.drawing.color_scale import MOST_GROUPS, ColorScale
from views.drawing.picture_record import LegendLine, ShownCells
from worlds import colors
from worlds.display import Mark

_DOT = Mark("square", [], colors.INK, 0.4)
ILL = "infected now"


class SharedScale:
    """One attribute's color scale, shared by runs so that a color means the same in each."""

    def __init__(self, name: str, records: Sequence[AttributeRecord]) -> None:
        self.name, self._records = name, records
        self.has_grown = False  # have its groups ever had to change?
        self._steps = [record.world.now for record in records]  # each run's step at the last update
        self._scale = ColorScale(self.seen())

    def seen(self) -> list[SeenValues]:
        return [record.histories[self.name].seen for record in self._records]

    def latest(self) -> ColorScale:
        """Return the current ColorScale. It stays the same object until its groups change."""
        steps = [record.world.now for record in self._records]
        if steps != self._steps:
            self._steps = steps
            if not self._scale.has_the_groups_of(ColorScale(self.seen(), self.has_grown)):
                self.has_grown, self._scale = True, ColorScale(self.seen(), is_growing=True)
        return self._scale


class Coloring:
    """One run, colored by one attribute."""

    def __init__(self, record: AttributeRecord, shared: SharedScale) -> None:
        self.name, self._record, self._shared = shared.name, record, shared
        self._codes: tuple[int, ColorScale, bytes] | None = None  # the last that were asked for

    def covers(self, step: int) -> bool:
        """Are the values of that step known?"""
        return self._record.has(self.name, step)

    def scale(self) -> ColorScale:
        """The groups and their colors, for every day so far."""
        return self._shared.latest()

    def _codes_at(self, step: int) -> bytes:
        scale = self.scale()
        history = self._record.histories[self.name]
        if self._codes and self._codes[:2] == (step - 1, scale):
            codes = bytearray(self._codes[2])
            for place, value in history.changes_on(step):
                codes[place] = scale.code_of(value)
            self._codes = step, scale, bytes(codes)
        elif self._codes is None or self._codes[:2] != (step, scale):
            self._codes = step, scale, scale.codes(history.at(step))
        return self._codes[2]

    def cells_at(self, step: int) -> ShownCells:
        return ShownCells(self._codes_at(step), self.scale().palette, self._record.ill_places[step])

    def legend_at(self, step: int) -> list[LegendLine]:
        """Return the legend: the attribute's name, each group's count, and how many are ill."""
        scale = self.scale()
        cells = list(map(self._codes_at(step).count, range(len(scale.labels))))
        has_a_bar = [scale.is_of_numbers and color != colors.WELL for color in scale.colors]
        most = max([1, *(cells[code] for code, has in enumerate(has_a_bar) if has)])
        lines = [LegendLine(self.name, "")]
        highest = max(seen.high for seen in self._shared.seen())
        for code, (label, color) in enumerate(zip(scale.labels, scale.colors)):
            bar = cells[code] / most if has_a_bar[code] else None
            if not scale.is_spare(code, highest):
                lines.append(LegendLine(label, color, cells[code], bar))
        return [*lines, LegendLine(ILL, _DOT, len(self._record.ill_places[step]))]

    def legend_length(self) -> int:
        """Return how many legend lines to reserve, so that new bands do not move the layout."""
        scale = self.scale()
        is_changing = self._shared.has_grown and scale.is_of_numbers
        return max(len(scale.labels), (MOST_GROUPS + 1) * is_changing) + 2

    def table(self) -> Table:
        """Return a table of each group's figures so far."""
        attributes = self._record.world.attributes
        assert attributes
        last = SeenValues()  # someone who has left the grid may have had another value since
        last.add(attributes.last_values(self.name))
        scale = ColorScale([*self._shared.seen(), last])
        return attributes.table(self.name, scale.label_of, scale.labels)
