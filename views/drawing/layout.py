"""The places of a run's picture, legend and charts, for the window or a file."""

from collections.abc import Sequence
from typing import Protocol

from views.drawing.raster import Raster
from views.drawing.shapes import Box, text_width
from worlds.base import World
from worlds.display import Frame

MARGIN = 20
HEADING = 46
LINE = 21
CLOSE_LINE = 18  # in a legend that is under its picture
HISTOGRAM_LINE = 15
GAP = 14  # between two pictures
PANEL = 170  # the second chart, or the card of someone who has been clicked
STACKED_FROM = 320  # in a lower box, two charts go side by side
TWO_COLUMNS_FROM = 300  # a narrower legend has one column


class Contents(Protocol):
    """The parts of a Dashboard that a Layout needs."""

    world: World
    frame: Frame
    shape: tuple[int, int]

    def facts(self, step: int) -> Sequence[str]: ...

    def legend_lines(self, columns: int) -> int: ...

    def has_a_histogram(self) -> bool: ...


class Layout:
    """The places of the parts, within `width` by `height` units of `scale` pixels each.

    With `fill` they take all the room, and otherwise no more than the world asks for. With
    `pair` there is a second picture, of the first run, on the left, and each has its own legend.
    Give that `first_run` if its legend may be the longer.
    """

    button_room = 0  # in the top line, for a button of the window's

    def __init__(
        self,
        dashboard: Contents,
        width: int,
        height: int,
        scale: float = 1,
        fill: bool = False,
        pair: bool = False,
        first_run: Contents | None = None,
    ) -> None:
        frame = dashboard.frame
        count = 2 if pair else 1  # of pictures
        side = max(min(frame.chart_width, width // (count + 1) - 2 * MARGIN), 400)  # for the charts
        left = MARGIN + _row_label_width(frame) + frame.label_room
        top = HEADING + LINE if pair else HEADING
        labels = LINE if frame.col_labels else 0
        room_across = (width - left - side - 3 * MARGIN - (GAP if pair else 0)) / count
        if not fill:
            room_across = min(frame.width, room_across)
        facts = len(dashboard.facts(0))
        self.legend_columns = 1 if pair and room_across < TWO_COLUMNS_FROM else 2
        self.legend_line = CLOSE_LINE if pair else LINE
        if dashboard.has_a_histogram():
            self.legend_columns, self.legend_line = 1, HISTOGRAM_LINE
        runs = filter(None, [dashboard, first_run])
        legend_lines = max(run.legend_lines(self.legend_columns) for run in runs) + facts
        below = labels + ((legend_lines - 1) * self.legend_line + 24 if pair else LINE)
        room_down = height - 2 - top - below
        if not fill:
            room_down = min(frame.height, room_down)

        self._fit_cells(dashboard, room_across, room_down, scale)
        self.picture = Box(left, top, left + self.raster.width, top + self.raster.height)
        self.first_picture: Box | None = None
        self.first_legend: Box | None = None
        self.caption_y = self.picture.bottom + below - 8
        pictures_end = self.picture.right
        if pair:
            each = max(self.raster.width, min(room_across, TWO_COLUMNS_FROM + 40))
            self.first_picture = self.picture
            self.picture = self.picture.moved(each + GAP, 0)
            y = self.picture.bottom + labels + 8
            self.first_legend = Box(left, y, left + each, self.picture.bottom + below)
            self.legend = self.first_legend.moved(each + GAP, 0)
            pictures_end = self.legend.right

        tallest = height - HEADING - 8
        above = 0 if pair else legend_lines * self.legend_line + 16  # the chart
        wanted = max(above + max(frame.chart_height, 180) + PANEL, self.raster.height + below)
        bottom = HEADING + (tallest if fill else min(wanted, tallest))
        x = max(pictures_end, min(380, width - side - 3 * MARGIN)) + 2 * MARGIN
        right = width - MARGIN if fill else x + side
        if not pair:
            self.legend = Box(x, HEADING, min(right, x + 560), HEADING + above)
        self.chart = self.panel = Box(x, HEADING + above, right, bottom)
        if dashboard.world.inset(0) is not None:
            self.make_panel(self.chart.height * 0.56)
        else:
            self.make_panel(max(min(PANEL, self.chart.height * 0.45), 130))
        self.width, self.height = round(right + MARGIN), round(bottom + 8)

    def _fit_cells(self, dashboard: Contents, width: float, height: float, scale: float) -> None:
        """Size the table of cells. Set `pixels` in pixels, and `raster` in layout units."""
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


def share(box: Box) -> tuple[Box, Box]:
    """Split a box between two charts: side by side if it is wide or low, and else stacked."""
    if box.width > 720 or box.height < STACKED_FROM:
        middle = box.middle[0]
        return box._replace(right=middle - GAP / 2), box._replace(left=middle + GAP / 2)
    middle = box.top + box.height * 0.53
    return box._replace(bottom=middle - 2), box._replace(top=middle + 2)


def _row_label_width(frame: Frame) -> int:
    widths = [min(text_width(text, 12), 110) + 10 for text in frame.row_labels.values()]
    return round(max(widths, default=0))
