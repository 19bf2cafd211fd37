"""Lay out the parts of the window so that they fill it, and draw them."""

from typing import Any

from grid_view import GridView
from views.drawing.dashboard import MARGIN, Dashboard, Layout
from views.drawing.shapes import Box, Shape, Text, shortened
from views.drawing.snapshot import Cells, Snapshot
from views.drawing.timeline import Timeline
from views.player import messages, selection
from views.player.what_ifs import WhatIfs
from views.screen import controls, person_card
from views.screen.canvas import Painter
from views.screen.controls import Controls
from views.screen.what_if_panel import WhatIfPanel
from worlds import colors
from worlds.display import Cell

SCREEN_EDGES = (30, 92)  # pixels kept free for the frame, title bar and task bar
SMALLEST = (700, 480)
_USUAL = (1000, 660)  # a window of this size has text of the usual size
_MESSAGE = 20  # the height of the line above the timeline
_BELOW = _MESSAGE + controls.HEIGHT
_NOT_IN_PICTURES = ("buttons", "slider")


class Scene:
    """The parts of the window. Their places are in units, and a unit is `scale` pixels."""

    cells: GridView  # of the latest run

    def __init__(self, win: Any) -> None:
        self.win = win
        self.painter = Painter(win)
        self.size = self._previous_size = 0, 0  # in pixels
        self.scale = 1.0
        self.is_users_size = False  # once they have resized it, we leave it alone
        self._visible_cells: GridView | None = None
        self.first_grid: GridView | None = None  # the first run's, beside ours
        self.panel: WhatIfPanel | None = None
        self.panel_box = Box(0, 0, 0, 0)
        self.covers_a_chart = False  # is the panel in the second chart's place?
        self._labels: dict[Cell, str] = {}

    def arrange(self, dashboard: Dashboard, what_ifs: WhatIfs, pair: bool, has_panel: bool) -> None:
        """Work out the places of everything, and make the cells fit."""
        if not self.is_users_size:
            self._choose_size(dashboard, pair)
        width, height = self.size
        scale = max(min(width / _USUAL[0], height / _USUAL[1]), 0.8)
        self.scale = self.painter.scale = scale
        inner = int(width / scale), int(height / scale) - _BELOW
        self.layout = layout = Layout(dashboard, *inner, scale, fill=True, pair=pair)
        self.panel = self._place_panel(what_ifs) if has_panel else None
        top = layout.height + _MESSAGE
        self.controls = Controls(
            Box(MARGIN, top, layout.width - MARGIN, top + 64),
            dashboard.world.unit,
            dashboard.world.has_levers,
        )

        self.painter.clear()
        for grid in filter(None, [self._visible_cells, self.first_grid]):
            grid.erase()
        self._visible_cells = self._place(self.cells, layout.picture)
        self._labels = {}
        self.first_grid = None
        if layout.first_picture:
            self.first_grid = self._place(self._hidden(dashboard), layout.first_picture)

    def _place_panel(self, what_ifs: WhatIfs) -> WhatIfPanel:
        """Put the what-if panel below the cells if it fits, or else in the second chart's place."""
        layout = self.layout
        left = (layout.first_picture or layout.picture).left
        right = min(layout.legend.left - MARGIN, left + 620)
        top = layout.caption_y + 14
        panel = WhatIfPanel(what_ifs.levers, right - left)
        self.covers_a_chart = right - left < 380 or top + panel.height > layout.panel.bottom
        if self.covers_a_chart:
            panel = WhatIfPanel(what_ifs.levers, layout.panel.width)
            layout.make_panel(panel.height)
        self.panel_box = (
            layout.panel if self.covers_a_chart else Box(left, top, right, top + panel.height)
        )
        return panel

    def has_been_resized(self) -> bool:
        """Has the window another size than the one that it was laid out for?"""
        size = self.win.winfo_width(), self.win.winfo_height()
        # The previous size is reported until Tk has carried out a change that we asked for.
        if size in (self.size, self._previous_size) or min(size) < 10:
            return False
        self.size = size
        self._previous_size = 0, 0
        self.is_users_size = True
        return True

    def _choose_size(self, dashboard: Dashboard, pair: bool) -> None:
        wide = self.win.winfo_screenwidth() - SCREEN_EDGES[0]
        high = self.win.winfo_screenheight() - SCREEN_EDGES[1]
        zoom = max(min(wide / 1300, high / 760), min(wide / 940, high / 620, 1))
        preferred = Layout(dashboard, int(wide / zoom), int(high / zoom) - _BELOW, pair=pair)
        width, height = round(preferred.width * zoom), round((preferred.height + _BELOW) * zoom)
        size = min(width, wide), min(height, high)
        if size != self.size:
            self._previous_size = self.size
            self.size = size
            self.win.master.minsize(min(SMALLEST[0], size[0]), min(SMALLEST[1], size[1]))
            self.win.master.geometry(f"{size[0]}x{size[1]}+{(wide - size[0]) // 2}+20")

    def new_grid(self, dashboard: Dashboard) -> GridView:
        """The cells of a new run. They are hidden until the next `arrange`."""
        self.cells = self._hidden(dashboard)
        return self.cells

    def _hidden(self, dashboard: Dashboard) -> GridView:
        grid = GridView(8, 8, *dashboard.shape, win=self.win)
        grid.erase()
        return grid

    def _place(self, grid: GridView, box: Box) -> GridView:
        pixels, scale = self.layout.pixels, self.scale
        grid.place(pixels.width, pixels.height, round(box.left * scale), round(box.top * scale))
        return grid

    def draw_run(self, dashboard: Dashboard, step: int, first: WhatIfs | None) -> None:
        """Draw the heading, the legend, the labels and marks on the cells, and the first grid."""
        layout, paint = self.layout, self.painter.draw
        labels, size, key = dashboard.cell_labels(layout.raster, step)
        for (row, col), text in labels.items() - self._labels.items():
            self.cells.label_cell(row, col, text, round(size * self.scale))
        self._labels = labels
        self._label_size = size
        paint("static", dashboard.static_shapes(layout, key, messages.click_hint(dashboard.world)))
        paint("annotations", dashboard.mark_shapes(layout, step))
        paint("heading", dashboard.heading(step))
        paint("legend", dashboard.legend_shapes(layout, step))
        if first and self.first_grid:
            shown = min(step, first.first.world.now)
            self.first_grid.paint(first.timeline.picture_at(shown), first.first.palette)

    def draw_card(
        self, dashboard: Dashboard, timeline: Timeline, cell: Cell | None, step: int
    ) -> bool:
        """Draw the card and the marks of the selected person. False if there is nobody."""
        person = selection.person_at(dashboard, timeline, cell, step)
        card = person.card if person else None
        self.painter.draw("marks", person_card.marks(card, cell, self.layout))
        if person:
            self.painter.draw("panel", person_card.card_shapes(*person, self.layout.panel))
        return person is not None

    def draw_message(self, text: str) -> None:
        text = shortened(text, 12, self.layout.width - MARGIN)
        self.painter.draw("message", [Text(MARGIN, self.layout.height + 8, text, 13)])

    def snapshot(self, with_controls: bool = False) -> Snapshot:
        """What is on the screen, as data from which to make a picture."""
        layout = self.layout
        tables = []
        shapes: list[Shape] = self.painter.shapes(
            leave_out=() if with_controls else _NOT_IN_PICTURES
        )
        for grid, box in ((self.cells, layout.picture), (self.first_grid, layout.first_picture)):
            if grid and box:
                tables.append(Cells(box, layout.raster, *grid.contents()))
        size = self._label_size
        for (row, col), text in self._labels.items():
            x, y = layout.raster.center(row, col)
            ink = colors.ink_on(self.cells.color_at(row, col))
            shapes.insert(
                0, Text(layout.picture.left + x, layout.picture.top + y, text, size, ink, "center")
            )
        return Snapshot(
            layout.width,
            layout.height + (_BELOW if with_controls else _MESSAGE + 4),
            tables,
            shapes,
        )
