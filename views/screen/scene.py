"""What is on the screen, and where. It fills the window, and its text grows with the window."""

from typing import Any

from grid_view import GridView
from views.drawing.dashboard import MARGIN, Dashboard, Layout
from views.drawing.shapes import Box, Shape, Text, shortened
from views.drawing.snapshot import Cells, Snapshot
from views.drawing.timeline import Timeline
from views.screen import controls, person_card
from views.screen.canvas import Painter
from views.screen.controls import Controls
from views.screen.what_if_panel import WhatIfPanel
from views.screen.what_ifs import WhatIfs
from worlds import colors
from worlds.base import World
from worlds.display import Cell

SCREEN_EDGES = (30, 92)  # pixels kept free for the frame, title bar and task bar
SMALLEST = (700, 480)
_USUAL = (1000, 660)  # a window of this size has text of the usual size
_NEWS = 20  # the height of the line above the timeline
_BELOW = _NEWS + controls.HEIGHT
_NOT_IN_PICTURES = ("buttons", "slider")


class Scene:
    """Places are in units, and a unit is `scale` pixels."""

    cells: GridView  # of the latest run

    def __init__(self, win: Any) -> None:
        self.win, self.painter = win, Painter(win)
        self.size = self._left_size = 0, 0  # in pixels
        self.scale = 1.0
        self.is_users_size = False  # once they have resized it, we leave it alone
        self._on_show: GridView | None = None
        self.first_grid: GridView | None = None  # the first run's, beside ours
        self.panel: WhatIfPanel | None = None
        self.panel_box, self.covers_a_chart = Box(0, 0, 0, 0), False
        self._labels: dict[Cell, str] = {}

    def arrange(self, board: Dashboard, wishes: WhatIfs, pair: bool, has_panel: bool) -> None:
        """Work out the places of everything, and make the cells fit."""
        if not self.is_users_size:
            self._choose_size(board, pair)
        width, height = self.size
        self.scale = self.painter.scale = scale = max(
            min(width / _USUAL[0], height / _USUAL[1]), 0.8
        )
        inner = int(width / scale), int(height / scale) - _BELOW
        self.layout = layout = Layout(board, *inner, scale, fill=True, pair=pair)
        self.panel = self._place_panel(wishes) if has_panel else None
        top = layout.height + _NEWS
        self.controls = Controls(
            Box(MARGIN, top, layout.width - MARGIN, top + 64),
            board.world.unit,
            board.world.has_levers,
        )

        self.painter.clear()
        for grid in filter(None, [self._on_show, self.first_grid]):
            grid.erase()
        self._on_show, self._labels = self._place(self.cells, layout.picture), {}
        self.first_grid = layout.first_picture and self._place(
            self._hidden(board), layout.first_picture
        )

    def _place_panel(self, wishes: WhatIfs) -> WhatIfPanel:
        """Below the cells if there is room, and otherwise in place of the second chart."""
        layout, left = self.layout, (self.layout.first_picture or self.layout.picture).left
        right, top = min(layout.legend.left - MARGIN, left + 620), layout.caption_y + 14
        panel = WhatIfPanel(wishes.levers, right - left)
        self.covers_a_chart = right - left < 380 or top + panel.height > layout.panel.bottom
        if self.covers_a_chart:
            panel = WhatIfPanel(wishes.levers, layout.panel.width)
            layout.make_panel(panel.height)
        self.panel_box = (
            layout.panel if self.covers_a_chart else Box(left, top, right, top + panel.height)
        )
        return panel

    def has_been_resized(self) -> bool:
        """Has the window another size than the one that it was laid out for?"""
        size = self.win.winfo_width(), self.win.winfo_height()
        if size == self.size or min(size) < 10 or size == self._left_size:  # we asked; it is coming
            return False
        self.size, self._left_size, self.is_users_size = size, (0, 0), True
        return True

    def _choose_size(self, board: Dashboard, pair: bool) -> None:
        wide = self.win.winfo_screenwidth() - SCREEN_EDGES[0]
        high = self.win.winfo_screenheight() - SCREEN_EDGES[1]
        zoom = max(min(wide / 1300, high / 760), min(wide / 940, high / 620, 1))
        wish = Layout(board, int(wide / zoom), int(high / zoom) - _BELOW, pair=pair)
        size = min(round(wish.width * zoom), wide), min(round((wish.height + _BELOW) * zoom), high)
        if size != self.size:
            self.size, self._left_size = size, self.size
            self.win.master.minsize(min(SMALLEST[0], size[0]), min(SMALLEST[1], size[1]))
            self.win.master.geometry(f"{size[0]}x{size[1]}+{(wide - size[0]) // 2}+20")

    def new_grid(self, board: Dashboard) -> GridView:
        """The cells of a new run. They are hidden until the next `arrange`."""
        self.cells = self._hidden(board)
        return self.cells

    def _hidden(self, board: Dashboard) -> GridView:
        grid = GridView(8, 8, *board.shape, win=self.win)
        grid.erase()
        return grid

    def _place(self, grid: GridView, box: Box) -> GridView:
        pixels, scale = self.layout.pixels, self.scale
        grid.place(pixels.width, pixels.height, round(box.left * scale), round(box.top * scale))
        return grid

    def draw_run(self, board: Dashboard, step: int, first: WhatIfs | None) -> None:
        """The heading, the legend, the first chart, and what goes with the cells."""
        layout, paint = self.layout, self.painter.draw
        labels, size, key = board.cell_labels(layout.raster, step)
        for (row, col), text in labels.items() - self._labels.items():
            self.cells.label_cell(row, col, text, round(size * self.scale))
        self._labels, self._label_size = labels, size
        hint = "Click on anyone." * (type(board.world).card is not World.card)
        paint("still", board.still_shapes(layout, key, hint))
        paint("annotations", board.mark_shapes(layout, step))
        paint("heading", board.heading(step))
        paint("legend", board.legend_shapes(layout, step))
        if first and self.first_grid:
            shown = min(step, first.first.world.now)
            self.first_grid.paint(first.timeline.picture_at(shown), first.first.palette)

    def draw_card(self, board: Dashboard, timeline: Timeline, cell: Cell | None, step: int) -> bool:
        """Someone's card and their marks. False if there is nobody to show."""
        card = board.world.card(*cell, step) if cell else None
        self.painter.draw("marks", person_card.marks(card, cell, self.layout))
        if card and cell:
            name, color = board.legend[timeline.picture_at(step)[cell[0]][cell[1]]]
            state = person_card.in_state(
                name, card, timeline.last_change(*cell, step), board.world.unit
            )
            self.painter.draw(
                "panel", person_card.card_shapes(card, state, color, self.layout.panel)
            )
        return card is not None

    def draw_news(self, text: str) -> None:
        text = shortened(text, 12, self.layout.width - MARGIN)
        self.painter.draw("news", [Text(MARGIN, self.layout.height + 8, text, 13)])

    def snapshot(self, with_controls: bool = False) -> Snapshot:
        layout, tables = self.layout, []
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
            layout.width, layout.height + (_BELOW if with_controls else _NEWS + 4), tables, shapes
        )
