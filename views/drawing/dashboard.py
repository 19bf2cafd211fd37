"""Draw a run's heading, picture, legend and charts, for the window or a file."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import mvc
from support.errors import InputError
from support.observations import has_data
from views.drawing import legend, marks, palette, raster
from views.drawing.attribute_record import AttributeRecord
from views.drawing.chart import ChartView
from views.drawing.coloring import Coloring, SharedScale
from views.drawing.layout import GAP, MARGIN, Layout, share
from views.drawing.painting import Painting
from views.drawing.picture_record import LegendLine, PictureRecord, ShownCells
from views.drawing.raster import Raster
from views.drawing.shapes import Area, Box, Shape, Text, shortened, text_width
from views.text.csv_rows import Record
from worlds import colors
from worlds.base import World
from worlds.display import Mark, Picture
from worlds.recipe import Recipe


class Dashboard:
    """Turns a run's record and charts into shapes, for any step so far."""

    def __init__(self, world: World, record: Record, charts: Sequence[ChartView]) -> None:
        self.world = world
        self.record = record
        self._charts = charts
        self._chart_changes = 0
        self.states_chart: ChartView | None = None  # see add_states_chart
        self.painting: Painting | None = None  # only if the run is shown
        self.coloring: Coloring | None = None  # only while it is colored by an attribute
        self._attribute_record: AttributeRecord | None = None
        self.frame = world.frame()
        self.legend = palette.legend(world)
        self.palette = [color for _, color in self.legend]
        self._letters = {"": ""}
        picture = world.picture()
        self.shape = len(picture), len(picture[0])

    @property
    def charts(self) -> Sequence[ChartView]:
        """The charts, each with the series that the world names for it now."""
        if self._chart_changes != self.world.chart_changes:
            self._chart_changes = self.world.chart_changes
            for view, chart in zip(self._charts, self.world.charts()):
                if type(view) is ChartView and view.chart != chart:  # not the chart of real data
                    view.change_series(self.world, chart, self.record)
        return self._charts

    def new_painting(self) -> Painting:
        """A picture for this run, to which the caller attaches the listeners that paint."""
        self.painting = Painting(self.world)
        return self.painting

    @property
    def pictures(self) -> PictureRecord:
        """The record of painted pictures. If nothing paints yet, the usual views are attached."""
        self.painting = self.painting or Painting.with_usual_views(self.world)
        return self.painting.record

    @property
    def attribute_record(self) -> AttributeRecord:
        """The record of people's attributes. It keeps none until it is asked to."""
        if self._attribute_record is None:
            self._attribute_record = AttributeRecord(self.world)
            self.world.add_listener(self._attribute_record)
        return self._attribute_record

    def color_by(self, name: str) -> None:
        """Color the picture by this attribute, from the world's present step on."""
        self.attribute_record.keep([name])
        self.coloring = Coloring(self.attribute_record, SharedScale(name, [self.attribute_record]))

    def coloring_at(self, step: int) -> Coloring | None:
        """The coloring, if there is one and its values are known for that step."""
        return self.coloring if self.coloring and self.coloring.covers(step) else None

    def cells_at(self, step: int) -> ShownCells:
        """The cells to show for that step: by an attribute, or as listeners painted them."""
        return (self.coloring_at(step) or self.pictures).cells_at(step)

    def recipe_as_shown(self) -> Recipe:
        """The run's recipe, with the attribute that it is colored by now."""
        return replace(self.world.recipe, color_by=self.coloring.name if self.coloring else "")

    def second_chart(self) -> ChartView | None:
        """The chart that goes under the first, if there is one."""
        return next(iter(self._drawn_charts()[1:]), None)

    def third_chart(self) -> ChartView | None:
        """The chart that shares the place of the first, if there is one."""
        return next(iter(self._drawn_charts()[2:]), None)

    @classmethod
    def listening_to(cls, world: World) -> "Dashboard":
        """A new dashboard, whose record and charts are attached to the world as listeners."""
        record = Record(world)
        charts = cls.charts_for(world)
        for listener in [record, *charts]:
            world.add_listener(listener)
        dashboard = cls(world, record, charts)
        dashboard.color_as_asked()
        return dashboard

    def color_as_asked(self) -> None:
        """Color the picture as --color-by says. Call this at step 0."""
        recipe, attributes = self.world.recipe, self.world.attributes
        if recipe and recipe.color_by and attributes:
            try:
                self.color_by(attributes.spelled(recipe.color_by))
            except InputError as error:
                raise InputError(f"--color-by: {error}") from None

    @staticmethod
    def charts_for(world: World) -> list[ChartView]:
        """The charts of a world at step 0. A chart with real data takes the first one's place."""
        charts = [ChartView(world, chart) for chart in world.charts()]
        if has_data(world.settings):
            from views.drawing.data_chart import DataChartView  # so that other runs start sooner

            data_chart = DataChartView(world)
            charts = [data_chart, *charts[1:]] if data_chart.values else [*charts, data_chart]
        return charts

    def add_states_chart(self) -> None:
        """Start to keep the chart of every state, if the world offers one. Call this at step 0."""
        if chart := self.world.states_chart():
            self.states_chart = ChartView(self.world, chart)
            self.world.add_listener(self.states_chart)

    def listeners(self) -> list[mvc.Listener]:
        others = [self.states_chart, self._attribute_record]
        painters = self.painting.listeners() if self.painting else []
        return [self.record, *self.charts, *filter(None, others), *painters]

    def main_chart(self, all_states: bool) -> ChartView:
        return self.states_chart if all_states and self.states_chart else self.charts[0]

    def has_the_past_of(self, other: "Dashboard", picture: Picture, step: int) -> bool:
        """Does this run, now at `step`, have the same rows as `other` so far, and this picture?"""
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

    def legend_at(self, step: int) -> list[LegendLine]:
        """The legend of that step: the states, the named colors and the world's marks."""
        if coloring := self.coloring_at(step):
            return coloring.legend_at(step)
        counts = self.world.legend_counts(self.record.at(step))
        swatches = self.pictures.state_colors_at(step)
        states = [
            LegendLine(name, color, counts.get(name))
            for (name, _), color in zip(self.legend, swatches)
            if name and (color or name in counts)
        ]
        marks = self.world.mark_names().items()
        marked = [LegendLine(name, mark, counts.get(name)) for name, mark in marks]
        return [*states, *self.pictures.named_at(step), *marked]

    def legend_lines(self, columns: int = 2) -> int:
        """The most lines that the legend takes at any step so far."""
        others = len(self.pictures.named_at(0)) + len(self.world.mark_names())
        usual = math.ceil((len(self.legend_entries()) + others) / columns)
        if self.coloring is None:
            return usual
        return max(usual, math.ceil(self.coloring.legend_length() / columns))

    def has_a_histogram(self) -> bool:
        """Does the legend have bars? It then needs one column."""
        return self.coloring is not None and self.coloring.scale().is_of_numbers

    def marks_at(self, step: int) -> list[Mark]:
        """The marks over that step's picture: the world's own, and those that listeners drew."""
        drawn = sorted(self.pictures.marks_at(step), key=lambda mark: mark.sort == "sign")
        return [*self.world.marks(step), *drawn]  # text goes on top, where it can be read

    def mark_shapes(self, layout: Layout, step: int, is_first_run: bool = False) -> list[Shape]:
        """The shapes of the marks over the picture."""
        picture = layout.first_picture if is_first_run and layout.first_picture else layout.picture
        found = self.marks_at(step)
        if layout.first_picture and not is_first_run:  # only the left picture has room for labels
            found = [mark for mark in found if mark.sort != "label"]

        def place(row: float, col: float) -> tuple[float, float]:
            x, y = layout.raster.center(row, col)
            return picture.left + x, picture.top + y

        return marks.shapes(found, place, layout.raster.cell_size, picture)

    def facts(self, step: int) -> Sequence[str]:
        """The short lines that go under the legend at that step."""
        lines = self.world.facts(self.record.at(step))
        return [*lines, *(line for chart in self.charts for line in chart.facts())]

    def distance(self) -> float | None:
        """The distance from the real data, if there are any and the run is over."""
        return next((d for chart in self.charts if (d := chart.distance()) is not None), None)

    def kinds_to_write(self, step: int | None = None) -> list[list[str]] | None:
        """Return each cell's kind of person, or None if that would cover dots or a view's text."""
        drawn = self.pictures.marks_at(self.world.now if step is None else step)
        if self.coloring or any(mark.sort == "sign" for mark in drawn):
            return None
        return self.world.kinds(step)

    def cell_labels(
        self, cells: Raster, step: int | None = None
    ) -> tuple[dict[tuple[int, int], str], int, str]:
        """What to write on the cells, how large, and the key to it, if there is room."""
        kinds = self.kinds_to_write(step) if cells.cell_size >= raster.LETTER_FROM else None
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
        picture = layout.picture
        leftmost = layout.first_picture or picture
        for box, title in {leftmost: "First run", picture: "What if"}.items():
            edge = Box(box.left - 1, box.top - 1, box.right, box.bottom)
            yield Area(edge.corners(), "", colors.RULE)
            if layout.first_picture:
                yield Text(box.left, box.top - 12, title, 13, bold=True)
        yield Text(layout.width - MARGIN, 27, self._credit(), 13, colors.FAINT_INK, "e")
        caption = "     ".join(filter(None, [key or self.frame.caption, hint]))
        x, y, end = leftmost.left, layout.caption_y, layout.chart.left
        if layout.first_picture:  # the legends are in the caption's usual place
            x, y, end = 300, 27, self.end_of_heading(layout) - layout.button_room
        yield Text(x, y, shortened(caption, 12, end - x), 12, colors.FAINT_INK)
        last = 0.0
        for row, text in self.frame.row_labels.items():
            y = picture.top + layout.raster.center(row, 0)[1]
            if y - last >= 12:
                last = y
                yield Text(leftmost.left - 8, y, shortened(text, 12, 110), 12, anchor="e")
        for box, (col, text) in product({leftmost, picture}, self.frame.col_labels.items()):
            x = box.left + layout.raster.center(0, col)[0]
            yield Text(x, picture.bottom + 11, text, 11, colors.FAINT_INK, "center")

    def _credit(self) -> str:
        source = self.world.settings.source.replace("\\", "/").rpartition("/")[2]
        return f"{shortened(source, 13, 220)}, seed {self.world.random_seed}"

    def end_of_heading(self, layout: Layout) -> float:
        """Return the x at which the top line's free space ends, before the file's name and seed."""
        return layout.width - MARGIN - text_width(self._credit(), 13) - GAP

    def title(self, step: int) -> str:
        return f"{self.world.title}: {self.world.unit} {step:,}"

    def heading(self, step: int) -> list[Shape]:
        return [Text(MARGIN, 24, self.title(step), 22, bold=True)]

    def legend_shapes(self, layout: Layout, step: int, is_first_run: bool = False) -> list[Shape]:
        """The legend: each color with its count, and the world's facts below."""
        box = layout.first_legend if is_first_run and layout.first_legend else layout.legend
        lines, height = self.legend_lines(layout.legend_columns), layout.legend_line
        size = 12 if layout.first_legend or self.has_a_histogram() else 13
        shapes = legend.shapes(
            self.legend_at(step), box, layout.legend_columns, lines, height, size
        )
        for place, fact in enumerate(self.facts(step), start=lines):
            text = shortened(fact, size, box.width * 1.15) if layout.first_legend else fact
            shapes.append(Text(box.left, box.top + 9 + place * height, text, size))
        return shapes

    def chart_shapes(
        self,
        layout: Layout,
        step: int,
        panel_free: bool = True,
        first: "Dashboard | None" = None,
        all_states: bool = False,
    ) -> list[Shape]:
        """Return the shapes of the main chart, and of the third chart if there is one.

        The main chart also fills the panel if that is free. The `first` run's curves go behind.
        """
        alone = panel_free and len(self._drawn_charts()) == 1 and not self.world.inset(0)
        box = layout.chart._replace(bottom=layout.panel.bottom) if alone else layout.chart
        behind = first.main_chart(all_states) if first else None
        step = min(step, self.world.now)
        shapes: list[Shape] = []
        if third := self.third_chart():
            box, rest = share(box)
            shapes = third.shapes(rest, step, first.third_chart() if first else None)
        return self.main_chart(all_states).shapes(box, step, behind) + shapes

    def panel_shapes(self, layout: Layout, step: int) -> list[Shape]:
        """The world's inset if it has one, or else its second chart if it has one."""
        if inset := self.world.inset(step):
            return marks.inset_shapes(inset, layout.panel)
        second = self.second_chart()
        return second.shapes(layout.panel, step) if second else []

    def _drawn_charts(self) -> list[ChartView]:
        """Return the charts that have a series. Data with only a final figure have none."""
        return [chart for chart in self.charts if chart.values]
