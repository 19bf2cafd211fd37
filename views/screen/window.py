"""The window. It never steps the model: the day loop asks it whether to go on."""

import time
from collections import deque
from functools import partial
from typing import Any

import mvc
from grid_view import GridView
from support.terminal.options import new_seed
from views.drawing.dashboard import MARGIN, Dashboard, Layout
from views.drawing.shapes import Box
from views.drawing.timeline import Timeline
from views.screen import controls, display, inspector
from views.screen.canvas import Painter
from views.screen.controls import SPEEDS, Controls
from worlds import colors
from worlds.base import World
from worlds.offers import Cell, Picture

NAP = 0.01  # seconds between looks at the keyboard and mouse
SCREEN_EDGES = (30, 100)  # pixels kept free for the frame, title bar and task bar


class Window:
    """Shows one run after another. Tk's callbacks only queue what the user did."""

    def __init__(self, paused: bool = False) -> None:
        self.win = display.graphics().GraphWin("Contagion", 1, 1, autoflush=False)
        self.win.master.withdraw()
        self.win.setBackground(colors.PAPER)
        self.painter = Painter(self.win)
        self.playing = not paused
        self.speed: int | None = None
        self.restart_seed: int | None = None
        self._grid: GridView | None = None
        self._events: deque[tuple[str, Any]] = deque()
        self._dragging = False
        for name in ("<Key>", "<Button-1>", "<B1-Motion>"):
            self.win.master.bind(name, partial(self._queue, name))

    def show(self, dashboard: Dashboard) -> GridView:
        """Set up for a new run, and give the view of its cells."""
        self.dashboard, self.world = dashboard, dashboard.world
        self.timeline = Timeline(self.world)
        self.world.add_listener(self.timeline)
        self.shown = self._latest = 0  # the step on the screen, and the world's
        self.selected: Cell | None = None
        self.restart_seed = None
        self._over = self._one_step = False
        self._last_advance = time.monotonic()
        if self.speed is None:
            self.speed = dashboard.frame.steps_per_second

        wide = self.win.winfo_screenwidth() - SCREEN_EDGES[0]
        high = self.win.winfo_screenheight() - SCREEN_EDGES[1] - controls.HEIGHT
        self.layout = layout = Layout(dashboard, wide, high)
        strip = Box(MARGIN, layout.height, layout.width - MARGIN, layout.height + 64)
        self.controls = Controls(strip, self.world.unit)
        self.win.configure(width=layout.width, height=layout.height + controls.HEIGHT)

        self.painter.clear()
        if self._grid:
            self._grid.erase()
        else:
            self.win.master.geometry(f"+{max(wide - layout.width, 0) // 2}+20")
            self.win.master.deiconify()
            self.win.focus_force()
        cells, (left, top) = layout.raster, map(round, layout.picture[:2])
        self._grid = grid = GridView(
            cells.width, cells.height, cells.nrows, cells.ncols, win=self.win, left=left, top=top
        )
        grid.paint(self.world.picture(), dashboard.palette)
        # This paints what no event tells us: a move, a birth, or a world with no Individuals.
        self.picture_view = PictureView(grid, dashboard.palette)
        self.world.add_listener(self.picture_view)
        self._labels: dict[Cell, str] = {}
        self._hint = "Click on anyone." * (type(self.world).card is not World.card)
        return grid

    def _label_cells(self) -> None:
        """People may move, so their labels follow the day on the screen."""
        assert self._grid is not None
        labels, size, key = self.dashboard.cell_labels(self.layout.raster, self.shown)
        for (row, col), text in labels.items() - self._labels.items():
            self._grid.label_cell(row, col, text, size)
        self._labels = labels
        self.painter.draw("still", self.dashboard.still_shapes(self.layout, key, self._hint))

    def wait_for_next_day(self, hurry: bool = False) -> bool:
        """Show the world and obey the user until a new step is due. False means stop."""
        self.shown = self._latest = self.world.now
        self.draw()
        while self._attend():
            if self._one_step or (self.playing and self._is_time(hurry)):
                self._one_step = False
                self._last_advance = time.monotonic()
                if self.shown < self._latest:  # after a rewind, replay until we catch up
                    self._go_to(self.shown + 1)
                    self.draw()
                elif not self._over:
                    return True
            else:
                time.sleep(NAP)
        return False

    def wait_for_restart(self) -> int | None:
        """Stay open until the user closes the window, or asks for a run with the seed given."""
        if self.win.isOpen() and self.restart_seed is None:
            self._over, was_playing, self.playing = True, self.playing, False
            self.wait_for_next_day()
            self.playing = was_playing
        return self.restart_seed if self.win.isOpen() else None

    def draw(self) -> None:
        """Bring everything but the cells up to date."""
        if not self.win.isOpen():
            return
        board, layout, step, paint = self.dashboard, self.layout, self.shown, self.painter.draw
        card = self.world.card(*self.selected, step) if self.selected else None
        self._label_cells()
        paint("heading", board.heading(step))
        paint("legend", board.legend_shapes(layout, step))
        paint("chart", board.chart_shapes(layout, step, panel_free=card is None))
        if card and self.selected:
            row, col = self.selected
            name, color = board.legend[self.timeline.picture_at(step)[row][col]]
            since = self.timeline.last_change(row, col, step)
            state = f"{name} since {self.world.unit} {since}: {self._steps(step - since + 1)}"
            if card.moved_in and card.moved_in >= since:  # the cell's past is someone else's
                state = f"{name}; has lived here since {self.world.unit} {card.moved_in}"
            paint("panel", inspector.card_shapes(card, state, color, layout.panel))
            paint("marks", inspector.mark_shapes(card, self.selected, layout))
        else:
            paint("panel", board.panel_shapes(layout, step))
            paint("marks", [])
        paint("buttons", self.controls.button_shapes(self.playing))
        slider = self.controls.slider_shapes(step, self._latest, self.speed or 0, self._status())
        paint("slider", slider)

    def _steps(self, count: int) -> str:
        return f"{count} {self.world.unit}{'s' * (count != 1)}"

    def _status(self) -> str:
        if self.shown < self._latest:
            return f"Rewound from {self.world.unit} {self._latest}"
        return "Finished" if self._over else "Running" if self.playing else "Paused"

    def _is_time(self, hurry: bool) -> bool:
        pace = (self.speed or 0) * (3 if hurry and self.shown == self._latest else 1)
        return not pace or time.monotonic() - self._last_advance >= 1 / pace

    def _queue(self, name: str, event: Any) -> None:
        self._events.append((name, event))

    def _attend(self) -> bool:
        """Let Tk redraw, and act on one thing the user did. False once this run should stop."""
        if self.win.isOpen():
            self.win.update()
        while self._events and self.win.isOpen() and self.restart_seed is None:
            name, event = self._events.popleft()
            if name == "<Key>":
                self.act(controls.KEYS.get(event.keysym) or controls.KEYS.get(event.keysym.lower()))
            else:
                self._point(event.x, event.y, pressed=name == "<Button-1>")
            self.draw()
            if self._one_step:  # take it before the next key, so that none is lost
                break
        return self.win.isOpen() and self.restart_seed is None

    def _point(self, x: int, y: int, pressed: bool) -> None:
        if pressed:
            self._dragging = self.controls.slider.contains(x, y)
        if self._dragging:
            self.playing = False
            self._go_to(self.controls.step_at(x, self._latest))
        elif pressed and (action := self.controls.button_at(x, y)):
            self.act(action)
        elif pressed:
            left, top = map(round, self.layout.picture[:2])
            self.selected = self.layout.raster.cell_at(x - left, y - top)

    def act(self, action: str | None) -> None:
        """Do what a button or a key stands for."""
        if action == "play":
            self.playing = not self.playing
            if self.playing and self._over and self.shown == self._latest:
                self._go_to(0)
        elif action == "forward":
            self.playing, self._one_step = False, True
        elif action in ("back", "first", "last"):
            self.playing = False
            self._go_to({"back": max(self.shown - 1, 0), "first": 0, "last": self._latest}[action])
        elif action in ("slower", "faster"):
            place = SPEEDS.index(self.speed or 0) + (1 if action == "faster" else -1)
            self.speed = SPEEDS[min(max(place, 0), len(SPEEDS) - 1)]
        elif action in ("restart", "reseed"):
            self.restart_seed = self.world.random_seed if action == "restart" else new_seed()
        elif action == "deselect":
            self.selected = None
        elif action == "quit":
            self.win.close()

    def _go_to(self, step: int) -> None:
        assert self._grid is not None
        self.shown = step
        self._grid.paint(self.timeline.picture_at(step), self.dashboard.palette)
        if self._over and step == self._latest:
            self.playing = False


class PictureView(mvc.Listener, mvc.Listenable):
    """Paints a world's whole picture after each step, and sends "painted" if it has changed."""

    def __init__(self, view: GridView, palette: list[str]) -> None:
        mvc.Listenable.__init__(self)
        self._picture: Picture = []
        self.view = view
        self.palette = palette

    def notify(self, subject: World, event: str) -> None:
        if event == "timestep":
            before, self._picture = self._picture, subject.picture()
            self.view.paint(self._picture, self.palette)
            if self._picture != before:
                self.notify_all("painted")
