"""Lay out and draw a run's heading, picture, legend and charts, for the window or a file."""

from collections.abc import Iterator, Sequence

from views.drawing import marks, palette, raster
from views.drawing.chart import ChartView
from views.drawing.raster import Raster
from views.drawing.shapes import Area, Box, Shape, Text, shortened, swatch, text_width
from views.text.csv_rows import Record
from worlds import colors
from worlds.base import World
from worlds.display import Frame, Mark, Picture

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
        frame = dashboard.frame
        count = 2 if pair else 1  # of pictures
        side = max(min(frame.chart_width, width // (count + 1) - 2 * MARGIN), 400)  # for the charts
        left = MARGIN + _row_label_width(frame) + frame.label_room
        top = HEADING + LINE if pair else HEADING
        below = 2 * LINE if frame.col_labels else LINE
        gap = GAP if pair else 0

        room = (width - left - side - 3 * MARGIN - gap) / count, height - 8 - top - below
        if not fill:
            room = min(frame.width, room[0]), min(frame.height, room[1])
        self._fit_cells(dashboard, *room, scale)
        self.picture = Box(left, top, left + self.raster.width, top + self.raster.height)
        self.first_picture: Box | None = None
        if pair:
            self.first_picture = self.picture
            self.picture = self.picture.moved(self.raster.width + GAP, 0)
        self.caption_y = self.picture.bottom + below - 8

        tallest = height - HEADING - 8
        lines = dashboard.legend_lines() + len(dashboard.facts(0))
        above = lines * LINE + 16
        wanted = max(above + max(frame.chart_height, 180) + PANEL, self.raster.height + below)
        bottom = HEADING + (tallest if fill else min(wanted, tallest))
        x = max(self.picture.right, min(380, width - side - 3 * MARGIN)) + 2 * MARGIN
        right = width - MARGIN if fill else x + side
        self.legend = Box(x, HEADING, min(right, x + 560), HEADING + above)
        self.chart = self.panel = Box(x, self.legend.bottom, right, bottom)
        if dashboard.world.inset(0) is not None:
            self.make_panel(self.chart.height * 0.56)
        else:
            self.make_panel(max(min(PANEL, self.chart.height * 0.45), 130))
        self.width, self.height = round(right + MARGIN), round(bottom + 8)

    def _fit_cells(self, dashboard: "Dashboard", width: float, height: float, scale: float) -> None:
        """Size the table of cells: `pixels` is in pixels, and `raster` is the same in units."""
        rows, cols = dashboard.shape
        most_width, most_height = int(max(width, 120) * scale), int(max(height, 120) * scale)
        self.pixels = Raster.fit(rows, cols, most_width, most_height, dashboard.frame.tallest_cell)
        self.raster = self.pixels
        if scale != 1:
            size = self.pixels.width / scale, self.pixels.height / scale
            self.raster = Raster(rows, cols, *size)  # type: ignore[arg-type]

    def make_panel(self, height: float) -> None:
        """Give this much height to the panel, and the rest to the chart above it."""
        self.panel = self.panel._replace(top=self.panel.bottom - height)
        self.chart = self.chart._replace(bottom=self.panel.top - 6)


def _row_label_width(frame: Frame) -> int:
    widths = [min(text_width(text, 12), 110) + 10 for text in frame.row_labels.values()]
    return round(max(widths, default=0))


class Dashboard:
    """Turns a run's record and charts into shapes, for any step so far."""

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
        """A new dashboard, whose record and charts are attached to the world as listeners."""
        record = Record(world)
        charts = [ChartView(world, chart) for chart in world.charts()]
        for listener in [record, *charts]:
            world.add_listener(listener)
        return cls(world, record, charts)

    def has_the_past_of(self, other: "Dashboard", picture: Picture, step: int) -> bool:
        """Has this run reached that step with the other's rows, and with this picture of it?"""
        shared = set(self.record.columns) & set(other.record.columns)
        if self.world.revisions != other.world.revisions:  # one has corrected its past figures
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
        """The shapes of the marks that the world draws over its picture."""

        def place(row: float, col: float) -> tuple[float, float]:
            x, y = layout.raster.center(row, col)
            return layout.picture.left + x, layout.picture.top + y

        return marks.shapes(self.world.marks(step), place, layout.raster.cell_size)

    def facts(self, step: int) -> Sequence[str]:
        """The short lines that go under the legend at that step."""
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

    def static_shapes(self, layout: Layout, key: str, hint: str = "") -> Iterator[Shape]:
        """The shapes that stay the same all run: borders, titles, the caption and the labels."""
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

    def title(self, step: int) -> str:
        return f"{self.world.title}: {self.world.unit} {step:,}"

    def heading(self, step: int) -> list[Shape]:
        return [Text(MARGIN, 26, self.title(step), 22, bold=True)]

    def legend_shapes(self, layout: Layout, step: int) -> list[Shape]:
        """The legend: each color with its count, in two columns, and the world's facts below."""
        box = layout.legend
        lines = self.legend_lines()
        width = box.width / 2
        counts = self.world.legend_counts(self.record.at(step))
        entries: list[tuple[str, str | Mark]] = [*self.legend_entries()]
        entries += self.world.mark_names().items()
        shapes: list[Shape] = []
        for place, (name, symbol) in enumerate(entries):
            column, line = divmod(place, lines)
            x, y = box.left + column * (width + 10), box.top + 7 + line * LINE
            if isinstance(symbol, str):
                shapes.append(swatch(x, y, symbol))
            else:
                shapes += marks.sample(symbol, x, y)
            count = f"{counts[name]:,}" if name in counts else ""
            room = width - (48 + text_width(count, 13) if count else 30)
            shapes.append(Text(x + 20, y, shortened(name, 13, room), 13))
            shapes.append(Text(x + width - 22, y, count, 13, anchor="e", bold=True))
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
        """The world's inset if it has one, or else its second chart if it has one."""
        if inset := self.world.inset(step):
            return marks.inset_shapes(inset, layout.panel)
        return self.charts[1].shapes(layout.panel, step) if len(self.charts) > 1 else []
