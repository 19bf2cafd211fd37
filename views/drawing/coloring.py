"""Color by: show the record of an attribute in place of the record of what listeners painted."""

from collections import Counter
from collections.abc import Sequence

from support.terminal.text_table import Table
from views.drawing.attribute_record import AttributeRecord, SeenValues
from views.drawing.color_scale import ColorScale
from views.drawing.picture_record import LegendLine, ShownCells
from worlds import colors
from worlds.display import Mark

_DOT = Mark("dot", [], colors.INK, 0.4)
ILL = "infected now"


class Coloring:
    """One run, colored by one attribute. `others` are runs in which each color means the same."""

    def __init__(
        self, name: str, record: AttributeRecord, others: Sequence[AttributeRecord] = ()
    ) -> None:
        self.name, self._record = name, record
        self._records = list(others) or [record]  # in the same order for each run
        self._scale: tuple[list[int], ColorScale] | None = None  # with the steps that it knows
        self._codes: tuple[int, ColorScale, bytes] | None = None  # the last that were asked for

    def covers(self, step: int) -> bool:
        """Are the values of that step known?"""
        return self._record.has(self.name, step)

    def _seen(self) -> list[SeenValues]:
        return [record.histories[self.name].seen for record in self._records]

    def scale(self) -> ColorScale:
        """The groups and their colors. They are the same on every day so far."""
        steps = [record.world.now for record in self._records]
        if self._scale is None or self._scale[0] != steps:
            self._scale = steps, ColorScale(self._seen())
        return self._scale[1]

    def _codes_at(self, step: int) -> bytes:
        scale = self.scale()
        if self._codes is None or self._codes[:2] != (step, scale):
            self._codes = step, scale, scale.codes(self._record.histories[self.name].at(step))
        return self._codes[2]

    def cells_at(self, step: int) -> ShownCells:
        return ShownCells(self._codes_at(step), self.scale().palette, self._record.ill_places[step])

    def legend_at(self, step: int) -> list[LegendLine]:
        """The attribute's name, each group with its count, and the number who are ill."""
        scale, cells = self.scale(), Counter(self._codes_at(step))
        has_a_bar = [scale.is_of_numbers and color != colors.WELL for color in scale.colors]
        most = max([1, *(cells[code] for code, has in enumerate(has_a_bar) if has)])
        lines = [LegendLine(self.name, "")]
        for code, (label, color) in enumerate(zip(scale.labels, scale.colors)):
            bar = cells[code] / most if has_a_bar[code] else None
            lines.append(LegendLine(label, color, cells[code], bar))
        return [*lines, LegendLine(ILL, _DOT, len(self._record.ill_places[step]))]

    def legend_length(self) -> int:
        return len(self.scale().labels) + 2

    def table(self) -> Table:
        """The figures of each group so far."""
        attributes = self._record.world.attributes
        assert attributes
        last = SeenValues()  # someone who has left the grid may have had another value since
        last.add(attributes.last_values(self.name))
        scale = ColorScale([*self._seen(), last])
        return attributes.table(self.name, scale.label_of, scale.labels)
