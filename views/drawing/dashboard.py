"""Where everything goes: heading, picture, legend and charts, in the window or in a file."""

from collections.abc import Iterator, Sequence

from views.drawing import palette, raster
from views.drawing.chart import ChartView
from views.drawing.raster import Raster
from views.drawing.shapes import Area, Box, Shape, Text, shortened, swatch, text_width
from views.text.record import Record
from worlds import colors
from worlds.base import World

MARGIN = 20
HEADING = 52
LINE = 21
PANEL = 170  # the second chart, or the card of someone who has been clicked


class Layout:
    """The places of the parts, within `width` by `height` pixels."""

    def __init__(self, dashboard: "Dashboard", width: int, height: int) -> None:
        frame = dashboard.frame
        side = max(min(frame.chart_width, width // 2 - 2 * MARGIN), 400)
        indent = max(
            (min(text_width(t, 12), 110) + 10 for t in frame.row_labels.values()), default=0
        )
        below = LINE * (1 + bool(frame.col_labels))
        left, tallest = MARGIN + round(indent), height - HEADING - 8
        self.raster = Raster.fit(
            *dashboard.shape,
            max(min(frame.width, width - left - side - 3 * MARGIN), 120),
            max(min(frame.height, tallest - below), 120),
            frame.tallest_cell,
        )
        self.picture = Box(left, HEADING, left + self.raster.width, HEADING + self.raster.height)
        self.caption_y = self.picture.bottom + below - 8

        lines = (len(dashboard.legend_entries()) + 1) // 2 + len(dashboard.facts(0))
        above = lines * LINE + 16
        wanted = above + max(frame.chart_height, 180) + PANEL
        bottom = HEADING + min(max(wanted, self.raster.height + below), tallest)
        x = max(self.picture.right, 380) + 2 * MARGIN
        self.legend = Box(x, HEADING, x + side, HEADING + above)
        split = bottom - max(min(PANEL, (bottom - self.legend.bottom) * 0.45), 130)
        self.chart = Box(x, self.legend.bottom, x + side, split - 6)
        self.panel = Box(x, split, x + side, bottom)
        self.width, self.height = round(x + side + MARGIN), round(bottom + 8)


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

    def legend_entries(self) -> list[tuple[str, str]]:
        return [(name, color) for name, color in self.legend if name]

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
        edge = Box(picture.left - 1, picture.top - 1, picture.right, picture.bottom)
        yield Area(edge.corners(), "", colors.RULE)
        source = world.settings.source.replace("\\", "/").rpartition("/")[2]
        credit = f"{shortened(source, 13, 220)}, seed {world.random_seed}"
        yield Text(layout.width - MARGIN, 27, credit, 13, colors.FAINT_INK, "e")
        caption = "     ".join(filter(None, [key or self.frame.caption, hint]))
        caption = shortened(caption, 12, layout.legend.left - picture.left)
        yield Text(picture.left, layout.caption_y, caption, 12, colors.FAINT_INK)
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
        lines, width = (len(entries) + 1) // 2, box.width / 2
        shapes: list[Shape] = []
        for place, (name, color) in enumerate(entries):
            x, y = box.left + place // lines * (width + 10), box.top + 7 + place % lines * LINE
            count = f"{row[name]:,}" if name in row else ""
            shapes += [
                swatch(x, y, color),
                Text(x + 20, y, shortened(name, 13, width - (90 if count else 30)), 13),
                Text(x + width - 22, y, count, 13, anchor="e", bold=True),
            ]
        for place, fact in enumerate(self.facts(step), start=lines):
            shapes.append(Text(box.left, box.top + 9 + place * LINE, fact, 13))
        return shapes

    def chart_shapes(self, layout: Layout, step: int, panel_free: bool = True) -> list[Shape]:
        """The first chart, which also takes the panel if nothing else needs it."""
        alone = panel_free and len(self.charts) == 1
        box = layout.chart._replace(bottom=layout.panel.bottom) if alone else layout.chart
        return self.charts[0].shapes(box, step)

    def panel_shapes(self, layout: Layout, step: int) -> list[Shape]:
        return self.charts[1].shapes(layout.panel, step) if len(self.charts) > 1 else []
