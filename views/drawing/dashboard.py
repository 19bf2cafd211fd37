"""Where everything goes: heading, picture, legend and charts, in the window or in a file."""

from collections.abc import Iterator, Sequence
from typing import Any

from views.drawing import marks, palette, raster
from views.drawing.chart import ChartView
from views.drawing.raster import Raster
from views.drawing.shapes import Area, Box, Shape, Text, shortened, swatch, text_width
from views.text.record import Record
from worlds import colors
from worlds.base import World
from worlds.display import Picture

MARGIN = 20
HEADING = 52
LINE = 21
GAP = 14  # between two pictures
PANEL = 170  # the second chart, or the card of someone who has been clicked


class Layout:
    """The places of the parts, within `width` by `height` units of `scale` pixels each.

    With `fill` they take all the room, and otherwise no more than the world asks for. With
    `pair` there is a second picture, of the first run, on the left.
    """

    def __init__(
        self,
        dashboard: "Dashboard",
        width: int,
        height: int,
        scale: float = 1,
        fill: bool = False,
        pair: bool = False,
    ) -> None:
        frame, count = dashboard.frame, 1 + pair
        side = max(min(frame.chart_width, width // (2 + pair) - 2 * MARGIN), 400)
        indent = max(
            (min(text_width(t, 12), 110) + 10 for t in frame.row_labels.values()), default=0
        )
        below, top = LINE * (1 + bool(frame.col_labels)), HEADING + LINE * pair
        left, tallest = MARGIN + round(indent) + frame.label_room, height - HEADING - 8
        room = (width - left - side - 3 * MARGIN - GAP * pair) / count, height - 8 - top - below
        if not fill:
            room = min(frame.width, room[0]), min(frame.height, room[1])
        most = (int(max(length, 120) * scale) for length in room)
        self.pixels = cells = Raster.fit(*dashboard.shape, *most, frame.tallest_cell)  # type: ignore[call-arg]
        size: Any = (
            (cells.width / scale, cells.height / scale)
            if scale != 1
            else (cells.width, cells.height)
        )
        self.raster = Raster(cells.nrows, cells.ncols, *size)  # the same, in units
        self.picture = Box(left, top, left + self.raster.width, top + self.raster.height)
        self.first_picture = self.picture if pair else None
        self.picture = self.picture.moved((self.raster.width + GAP) * pair, 0)
        self.caption_y = self.picture.bottom + below - 8

        lines = dashboard.legend_lines() + len(dashboard.facts(0))
        above = lines * LINE + 16
        wanted = max(above + max(frame.chart_height, 180) + PANEL, self.raster.height + below)
        bottom = HEADING + (tallest if fill else min(wanted, tallest))
        x = max(self.picture.right, min(380, width - side - 3 * MARGIN)) + 2 * MARGIN
        right = width - MARGIN if fill else x + side
        self.legend = Box(x, HEADING, min(right, x + 560), HEADING + above)
        self.chart = self.panel = Box(x, self.legend.bottom, right, bottom)
        has_inset = dashboard.world.inset(0) is not None
        self.make_panel(
            self.chart.height * 0.56
            if has_inset
            else max(min(PANEL, self.chart.height * 0.45), 130)
        )
        self.width, self.height = round(right + MARGIN), round(bottom + 8)

    def make_panel(self, height: float) -> None:
        """Give this much to the panel, and the rest to the chart above it."""
        self.panel = self.panel._replace(top=self.panel.bottom - height)
        self.chart = self.chart._replace(bottom=self.panel.top - 6)


class Dashboard:
    """Turns what the listeners have kept into shapes, for any step so far."""

    def __init__(self, world: World, record: Record, charts: Sequence[ChartView]) -> None:
        self.world = world
        self.record = record
        self.charts = charts
        self.frame = world.frame()
        self.legend = palette.legend(world)
        self.palette = [color for _, color in self.legend]
        self._letters = {"": ""}
        picture = world.picture()
        self.shape = len(picture), len(picture[0])

    @classmethod
    def listening_to(cls, world: World) -> "Dashboard":
        """With its record and its charts attached to the world."""
        record, charts = Record(world), [ChartView(world, chart) for chart in world.charts()]
        for listener in [record, *charts]:
            world.add_listener(listener)
        return cls(world, record, charts)

    def has_the_past_of(self, other: "Dashboard", picture: Picture, step: int) -> bool:
        """Has this run reached that step with the other's rows, and with this picture of it?"""
        shared = set(self.record.columns) & set(other.record.columns)
        if self.world.revisions != other.world.revisions:  # the other has learned more since
            shared -= set(self.world.revised_figures(0))
        if any(
            self.record.column(name) != other.record.column(name)[: step + 1] for name in shared
        ):
            return False
        pairs = set(zip(b"".join(self.world.picture()), b"".join(picture)))
        return all(self.legend[ours] == other.legend[theirs] for ours, theirs in pairs)

    def legend_entries(self) -> list[tuple[str, str]]:
        return [(name, color) for name, color in self.legend if name]

    def legend_lines(self) -> int:
        return (len(self.legend_entries()) + len(self.world.mark_names()) + 1) // 2

    def mark_shapes(self, layout: Layout, step: int) -> list[Shape]:
        """What the world draws over its picture."""

        def place(row: float, col: float) -> tuple[float, float]:
            x, y = layout.raster.center(row, col)
            return layout.picture.left + x, layout.picture.top + y

        return marks.shapes(self.world.marks(step), place, layout.raster.cell_size)

    def facts(self, step: int) -> Sequence[str]:
        return self.world.facts(self.record.at(step))

    def cell_labels(
        self, cells: Raster, step: int | None = None
    ) -> tuple[dict[tuple[int, int], str], int, str]:
        """What to write on the cells, how large, and the key to it, if there is room."""
        kinds = self.world.kinds(step) if cells.cell_size >= raster.LETTER_FROM else None
        if not kinds:
            return {}, 0, ""
        at = {(r, c): kind for r, row in enumerate(kinds) for c, kind in enumerate(row)}
        if cells.cell_size >= raster.NAME_FROM:
            size = min(round(cells.cell_size / 7), 18)
            names = {cell: shortened(kind, size, cells.cell_size) for cell, kind in at.items()}
            return {(r, c): f"{name}\n{r}, {c}" for (r, c), name in names.items()}, size, ""
        letters = self._letters  # a kind keeps its letter all run
        for kind in sorted(set(at.values()) - letters.keys()):
            free = (c for c in kind.upper() + "123456789" if c not in letters.values())
            letters[kind] = next(free, "?")
        key = "    ".join(f"{letter} = {kind}" for kind, letter in letters.items() if kind)
        return {cell: letters[kind] for cell, kind in at.items()}, int(cells.cell_size * 0.55), key

    def still_shapes(self, layout: Layout, key: str, hint: str = "") -> Iterator[Shape]:
        """The parts that stay the same all run."""
        world, picture = self.world, layout.picture
        leftmost = layout.first_picture or picture
        for box, title in {leftmost: "First run", picture: "What if"}.items():
            edge = Box(box.left - 1, box.top - 1, box.right, box.bottom)
            yield Area(edge.corners(), "", colors.RULE)
            if layout.first_picture:
                yield Text(box.left, box.top - 12, title, 13, bold=True)
        source = world.settings.source.replace("\\", "/").rpartition("/")[2]
        credit = f"{shortened(source, 13, 220)}, seed {world.random_seed}"
        yield Text(layout.width - MARGIN, 27, credit, 13, colors.FAINT_INK, "e")
        caption = "     ".join(filter(None, [key or self.frame.caption, hint]))
        caption = shortened(caption, 12, layout.legend.left - leftmost.left)
        yield Text(leftmost.left, layout.caption_y, caption, 12, colors.FAINT_INK)
        last = 0.0
        for row, text in self.frame.row_labels.items():
            y = picture.top + layout.raster.center(row, 0)[1]
            if y - last >= 12:
                last = y
                yield Text(picture.left - 8, y, shortened(text, 12, 110), 12, anchor="e")
        for col, text in self.frame.col_labels.items():
            x = picture.left + layout.raster.center(0, col)[0]
            yield Text(x, picture.bottom + 11, text, 11, colors.FAINT_INK, "center")

    def heading(self, step: int) -> list[Shape]:
        text = f"{self.world.title}: {self.world.unit} {step:,}"
        return [Text(MARGIN, 26, text, 22, bold=True)]

    def legend_shapes(self, layout: Layout, step: int) -> list[Shape]:
        """Each color with its count, in two columns, and the world's facts below."""
        box, row, entries = layout.legend, self.record.at(step), self.legend_entries()
        lines, width, counts = self.legend_lines(), box.width / 2, self.world.legend_counts(row)
        named: list[tuple[str, Any]] = [*entries, *self.world.mark_names().items()]
        shapes: list[Shape] = []
        for place, (name, color) in enumerate(named):
            x, y = box.left + place // lines * (width + 10), box.top + 7 + place % lines * LINE
            count = f"{counts[name]:,}" if name in counts else ""
            shapes += [
                *([swatch(x, y, color)] if isinstance(color, str) else marks.sample(color, x, y)),
                Text(
                    x + 20,
                    y,
                    shortened(name, 13, width - (48 + text_width(count, 13) if count else 30)),
                    13,
                ),
                Text(x + width - 22, y, count, 13, anchor="e", bold=True),
            ]
        for place, fact in enumerate(self.facts(step), start=lines):
            shapes.append(Text(box.left, box.top + 9 + place * LINE, fact, 13))
        return shapes

    def chart_shapes(
        self, layout: Layout, step: int, panel_free: bool = True, first: "Dashboard | None" = None
    ) -> list[Shape]:
        """The first chart, which also takes the panel if nothing else needs it.

        The `first` run's curves are drawn faintly behind it.
        """
        alone = panel_free and len(self.charts) == 1 and not self.world.inset(step)
        box = layout.chart._replace(bottom=layout.panel.bottom) if alone else layout.chart
        return self.charts[0].shapes(box, step, first.charts[0] if first else None)

    def panel_shapes(self, layout: Layout, step: int) -> list[Shape]:
        if inset := self.world.inset(step):
            return marks.inset_shapes(inset, layout.panel)
        return self.charts[1].shapes(layout.panel, step) if len(self.charts) > 1 else []
