"""Lay out the parts of the window so that they fill it, and draw them."""

import copy
import textwrap
from typing import Any

from grid_view import GridView
from views.drawing.dashboard import Dashboard
from views.drawing.layout import MARGIN, STACKED_FROM, Layout
from views.drawing.shapes import LETTER_WIDTH, Area, Box, Shape, Text
from views.drawing.snapshot import Cells, Snapshot
from views.player import messages
from views.player.selection import SelectedPerson
from views.player.what_ifs import WhatIfs
from views.screen import color_menu, controls, person_card, what_if_panel
from views.screen.canvas import Painter
from views.screen.cell_image import CellImage
from views.screen.color_menu import ColorMenu
from views.screen.controls import Controls
from views.screen.what_if_panel import WhatIfPanel
from worlds import colors
from worlds.display import Card, Cell

SCREEN_EDGES = (30, 92)  # pixels kept free for the frame, title bar and task bar
SMALLEST = (700, 480)
_USUAL = (1000, 676)  # a window of this size has text of the usual size
_MESSAGE = 34  # the height of the message line above the timeline
_BELOW = _MESSAGE + controls.HEIGHT
_NARROWEST_CHART = 280
# If two charts would be lower than this above the panel, they may be this narrow beside it.
_LOWEST_TWO_CHARTS, _NARROWEST_TWO_CHARTS = 170, 180
_LOWEST_CHART = 170
_NOT_IN_PICTURES = ("buttons", "slider", "color menu")


class Scene:
    """The parts of the window. Their places are in units, and a unit is `scale` pixels."""

    cells: CellImage  # of the latest run

    def __init__(self, win: Any) -> None:
        self.win = win
        self.painter = Painter(win)
        self.size = 0, 0  # in pixels
        self.scale = 1.0
        self._visible_cells: CellImage | None = None
        self.first_grid: CellImage | None = None  # the first run's, beside ours
        self.panel: WhatIfPanel | None = None
        self.color_menu: ColorMenu | None = None
        self.panel_box = Box(0, 0, 0, 0)
        self.covers_a_chart = False  # is the panel in the second chart's place?
        self._labels: dict[Cell, str] = {}

    def arrange(self, dashboard: Dashboard, what_ifs: WhatIfs, pair: bool, has_panel: bool) -> None:
        """Work out the places of everything, and make the cells fit."""
        if self.size == (0, 0):  # only once, so that the controls stay where they are
            self._choose_size(dashboard)
        width, height = self.size
        scale = max(min(width / _USUAL[0], height / _USUAL[1]), 0.8)
        self.scale = self.painter.scale = scale
        inner = int(width / scale), int(height / scale) - _BELOW
        first_run = what_ifs.first if pair else None
        self.layout = layout = Layout(dashboard, *inner, scale, True, pair, first_run)
        self._usual_panel_height = layout.panel.height
        self.panel = self._place_panel(what_ifs) if has_panel else None
        top = layout.height + _MESSAGE
        self.controls = Controls(
            Box(MARGIN, top, layout.width - MARGIN, top + 64),
            dashboard.world.unit,
            dashboard.world.has_levers,
            dashboard.states_chart is not None,
        )

        self.color_menu = None
        if dashboard.world.attributes:
            self.color_menu = ColorMenu(dashboard.end_of_heading(layout), 14)
            layout.button_room = color_menu.WIDTH + MARGIN

        self.painter.clear()
        for grid in filter(None, [self._visible_cells, self.first_grid]):
            grid.erase()
        self._visible_cells = self._place(self.cells, layout.picture)
        self._labels = {}
        self.first_grid = None
        if layout.first_picture:
            self.first_grid = self._place(
                CellImage(self.win, *dashboard.shape), layout.first_picture
            )

    def _place_panel(self, what_ifs: WhatIfs) -> WhatIfPanel:
        """Put the what-if panel in the bottom right corner, whether there is one grid or two."""
        layout = self.layout
        panel = WhatIfPanel(what_ifs.levers, what_if_panel.WIDTH)
        if self.panel and self.panel.page in panel.tabs:
            panel.page, panel.part = self.panel.page, self.panel.part
        layout.make_panel(panel.height)
        self.panel_box = layout.panel._replace(left=layout.panel.right - what_if_panel.WIDTH)
        beside = layout.chart._replace(
            right=self.panel_box.left - MARGIN, bottom=layout.panel.bottom
        )
        narrowest = _NARROWEST_CHART
        if what_ifs.first.third_chart() and layout.chart.height < _LOWEST_TWO_CHARTS:
            narrowest = _NARROWEST_TWO_CHARTS if beside.height >= STACKED_FROM else narrowest
        self.covers_a_chart = beside.width < narrowest
        if not self.covers_a_chart:  # the first chart goes beside the panel, and the second above
            layout.panel = layout.chart._replace(left=self.panel_box.left)
            layout.chart = beside
        return panel

    def has_been_resized(self) -> bool:
        """Has the window another size than the one that it was laid out for?"""
        size = self.win.winfo_width(), self.win.winfo_height()
        if size == self.size or min(size) < 10:  # it is tiny until Tk has given it our size
            return False
        self.size = size
        return True

    def _choose_size(self, dashboard: Dashboard) -> None:
        """Give the window a size that has room for a what-if too."""
        wide = self.win.winfo_screenwidth() - SCREEN_EDGES[0]
        high = self.win.winfo_screenheight() - SCREEN_EDGES[1]
        zoom = max(min(wide / 1300, high / 760), min(wide / 940, high / 620, 1))
        room = int(wide / zoom), int(high / zoom) - _BELOW
        layouts = [Layout(dashboard, *room, pair=p) for p in {False, dashboard.world.has_levers}]
        width = round(max(layout.width for layout in layouts) * zoom)
        height = round((max(layout.height for layout in layouts) + _BELOW) * zoom)
        self.size = width, height = min(width, wide), min(height, high)
        self.win.master.minsize(min(SMALLEST[0], width), min(SMALLEST[1], height))
        self.win.master.geometry(f"{width}x{height}+{(wide - width) // 2}+20")

    def new_image(self, dashboard: Dashboard) -> None:
        """Make the image for a new run's cells. It is hidden until the next `arrange`."""
        self.cells = CellImage(self.win, *dashboard.shape)

    def new_grid(self, dashboard: Dashboard) -> GridView:
        """Make the image for a new run's cells, and return the run's GridView, linked to it."""
        self.new_image(dashboard)
        dashboard.pictures.grid.image = self.cells
        return dashboard.pictures.grid

    def _place(self, grid: CellImage, box: Box) -> CellImage:
        pixels, scale = self.layout.pixels, self.scale
        grid.place(pixels.width, pixels.height, round(box.left * scale), round(box.top * scale))
        return grid

    def draw_run(self, dashboard: Dashboard, step: int, first: WhatIfs | None) -> None:
        """Draw the cells, their labels and marks, the heading, the legend and the first grid."""
        layout, paint = self.layout, self.painter.draw
        own_step = min(step, dashboard.world.now)  # the first run may go on after this one
        self.cells.show(*dashboard.cells_at(own_step))
        labels, size, key = dashboard.cell_labels(layout.raster, own_step)
        for (row, col), text in labels.items() - self._labels.items():
            self.cells.label(row, col, text, round(size * self.scale))
        self._labels = labels
        self._label_size = size
        paint("static", dashboard.static_shapes(layout, key, messages.click_hint(dashboard.world)))
        paint("annotations", dashboard.mark_shapes(layout, own_step))
        paint("heading", dashboard.heading(step))
        paint("legend", dashboard.legend_shapes(layout, own_step))
        if first and self.first_grid:
            ended = messages.ended_at(dashboard.world) if own_step < step else ""
            x, y = layout.picture.left + 60, layout.picture.top - 12
            paint("ended", [Text(x, y, ended, 12, colors.FAINT_INK)])
            self._draw_first_run(first, self.first_grid, min(step, first.first.world.now))

    def _draw_first_run(self, what_ifs: WhatIfs, grid: CellImage, step: int) -> None:
        first, paint = what_ifs.first, self.painter.draw
        grid.show(*first.cells_at(step))
        paint("first annotations", first.mark_shapes(self.layout, step, is_first_run=True))
        paint("first legend", first.legend_shapes(self.layout, step, is_first_run=True))

    def draw_person(
        self, person: SelectedPerson | None, cell: Cell | None, is_first_run: bool
    ) -> bool:
        """Draw this card, and its marks around this cell. False if there is no card."""
        card = person.card if person else None
        layout = self.layout
        if is_first_run and layout.first_picture:
            layout = copy.copy(layout)
            layout.picture = layout.first_picture or layout.picture
        self.painter.draw("marks", person_card.marks(card, cell, layout))
        if not self.panel:  # or else the what-if panel has decided the places
            self._make_room_for(card)
        if person:
            self.painter.draw("panel", person_card.card_shapes(*person[:3], self.layout.panel))
        return person is not None

    def _make_room_for(self, card: Card | None) -> None:
        """Take height from the chart for a card, or give it back if there is none."""
        layout, height = self.layout, self._usual_panel_height
        if card:
            most = layout.panel.bottom - layout.chart.top - _LOWEST_CHART
            height = max(height, min(person_card.height_wanted(card, layout.panel.width), most))
        layout.make_panel(height)

    def draw_message(self, text: str) -> None:
        """Draw the message above the timeline. A long one gets smaller letters, and two lines."""
        top = self.layout.height
        band = Box(MARGIN, top, self.layout.width - MARGIN, top + _MESSAGE - 2)
        letters = int((band.width - 20) / LETTER_WIDTH)  # that would fit at size 1
        size = 14 if len(text) <= letters / 14 else 12
        lines = textwrap.wrap(text, letters // size, max_lines=2, placeholder="\u2026")
        shapes: list[Shape] = [Area(band.corners(), colors.SHADE)]
        for place, line in enumerate([*lines, "", ""][:2]):
            y = band.middle[1] + (15 * place - 7.5 if len(lines) > 1 else 0)
            shapes.append(Text(band.left + 10, y, line, size))
        self.painter.draw("message", shapes)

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
