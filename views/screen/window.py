"""The window. It never steps the model: the day loop asks it whether to go on."""

import time
from collections import deque
from functools import partial
from typing import Any

import mvc
from grid_view import GridView
from support.errors import InputError
from support.seeds import new_seed
from support.terminal import console
from views.drawing.dashboard import Dashboard, Layout
from views.drawing.timeline import Timeline
from views.screen import display, export
from views.screen.controls import SPEEDS, Controls
from views.screen.input_handler import InputHandler
from views.screen.scene import SCREEN_EDGES as SCREEN_EDGES
from views.screen.scene import Scene
from views.screen.what_ifs import WhatIfs
from views.text.replay_command import replay_command
from worlds import colors
from worlds.base import World
from worlds.display import Cell, Picture
from worlds.what_if import Lever

NAP = 0.01  # seconds between looks at the keyboard and mouse
_NO_REPLAY = (
    "This model does not replay: the same seed gave another past. "
    "So there is no first run to compare with. Try --check."
)


class Window:
    """Shows one run after another. Tk's callbacks only queue what the user did.

    A what-if is a new run from the same seed. It is not shown until it has caught up.
    """

    wishes: WhatIfs

    def __init__(self, paused: bool = False) -> None:
        self.win = display.resizable_window("Contagion", colors.PAPER)
        self.scene, self.hands = Scene(self.win), InputHandler(self)
        self.painter = self.scene.painter
        self.playing = not paused
        self.speed: int | None = None
        self.restart_seed: int | None = None
        self.follower: mvc.Listener | None = None  # the controller's; it steps the first run
        self.selected: Cell | None = None
        self.has_panel = False  # is the what-if panel open?
        self._pair = True  # are both grids wanted, when there are two runs?
        self._going_back: tuple[int, Dashboard, Picture] | None = None  # to this step of that run
        self._events: deque[tuple[str, Any]] = deque()
        self._one_step, self._news = False, ""
        for name in ("<Key>", "<Button-1>", "<B1-Motion>"):
            self.win.master.bind(name, partial(self._queue, name))
        self.win.bind("<Configure>", partial(self._queue, "<Configure>"))

    @property
    def layout(self) -> Layout:
        return self.scene.layout

    @property
    def controls(self) -> Controls:
        return self.scene.controls

    @property
    def first_run(self) -> WhatIfs | None:
        """What there is to compare with, if this run is a what-if."""
        return self.wishes if self.wishes.shown and self.wishes.replays else None

    # What the controller calls.

    def show(self, dashboard: Dashboard) -> GridView:
        """Set up for a new run, and give the view of its cells."""
        is_first = self.speed is None
        self.dashboard, self.world = dashboard, dashboard.world
        self.timeline = Timeline(self.world)
        if self.follower:
            self.wishes.shown = self.wishes.moves
        else:
            self.wishes = WhatIfs(dashboard, self.timeline)
        self.shown = self.latest = 0  # the step on the screen, and the last that can be shown
        self.restart_seed, self._over = None, False
        self._last_advance = time.monotonic()
        if self.speed is None:
            self.speed = dashboard.frame.steps_per_second

        grid = self.scene.new_grid(dashboard)
        if not self._going_back:  # otherwise the screen stays as it is for now
            self.arrange()
        # This paints what no event tells us: a move, a birth, or a world with no Individuals.
        self.picture_view = PictureView(grid, dashboard.palette)
        for listener in filter(None, [self.timeline, self.picture_view, self.follower]):
            self.world.add_listener(listener)
        if is_first:
            self.win.master.deiconify()
            self.win.focus_force()
        return grid

    def wait_for_next_day(self, hurry: bool = False) -> bool:
        """Show the world and obey the user until a new step is due. False means stop."""
        if self._going_back and self._is_catching_up():
            return self.win.isOpen()
        self.shown = self.latest = self.world.now
        self.draw()
        while self._attend():
            if self._one_step or (self.playing and self._is_time(hurry)):
                self._last_advance = time.monotonic()
                if self.shown == self.latest and self.wishes.parting() is not None:
                    self._go_back()
                    return False
                self._one_step = False
                if self.shown < self.latest:  # after a rewind, replay until we catch up
                    self.go_to(self.shown + 1)
                    self.draw()
                elif not self._over:
                    return True
            else:
                time.sleep(NAP)
        return False

    def wait_for_restart(self) -> int | None:
        """Stay open until the user closes the window, or asks for a run with the seed given."""
        if self.win.isOpen() and self.restart_seed is None:
            self._over, was_playing, self.playing, self._one_step = True, self.playing, False, False
            self.wait_for_next_day()
            self.playing = self.playing if self._going_back else was_playing
        return self.restart_seed if self.win.isOpen() else None

    # Going back, to start a what-if.

    def _go_back(self) -> None:
        self._going_back = self.shown, self.dashboard, self.timeline.picture_at(self.shown)
        self.restart_seed = self.world.random_seed
        self._show_progress(0)

    def _is_catching_up(self) -> bool:
        assert self._going_back
        step, before, picture = self._going_back
        if self.world.now < step and not self._over:
            self._show_progress(self.world.now)
            return True
        self._going_back = None
        if not self.dashboard.has_the_past_of(before, picture, step):
            self.wishes.replays, self.playing = False, False
            console.note(f"warning: {_NO_REPLAY}")
        self.shown = self.latest = self.world.now
        self.arrange()
        return False

    def _show_progress(self, done: int) -> None:
        assert self._going_back
        if self.win.isOpen() and done % 4 == 0:
            step = self._going_back[0]
            status = f"Replaying to {self.world.unit} {step}"
            self.painter.draw(
                "slider", self.controls.slider_shapes(done, step, self.speed or 0, status)
            )
            self.win.update()

    # Drawing.

    def arrange(self) -> None:
        """Lay everything out again, as after a change of size."""
        pair = self._pair and self.first_run is not None
        self.scene.arrange(self.dashboard, self.wishes, pair, self.has_panel)
        self.scene.cells.paint(self.timeline.picture_at(self.shown), self.dashboard.palette)

    def draw(self) -> None:
        """Bring everything but the cells up to date."""
        if not self.win.isOpen():
            return
        board, scene, step, paint = self.dashboard, self.scene, self.shown, self.painter.draw
        first = self.first_run
        scene.draw_run(board, step, first)
        has_card = scene.draw_card(board, self.timeline, self.selected, step)
        is_free, earlier = (
            not has_card and not (scene.panel and scene.covers_a_chart),
            first.first if first else None,
        )
        paint("chart", board.chart_shapes(scene.layout, step, is_free, earlier))
        if scene.panel:
            title = f"What if, from {self.world.unit} {step}?"
            values = [self.wishes.value(lever, step) for lever in scene.panel.levers]
            paint("levers", scene.panel.shapes(scene.panel_box, title, values, self.hands.focus))
        if is_free:
            paint("panel", board.panel_shapes(scene.layout, step))
        scene.draw_news(self._news or self._comparison())
        paint("buttons", self.controls.button_shapes(self.playing))
        paint(
            "slider",
            self.controls.slider_shapes(step, self.latest, self.speed or 0, self._status()),
        )

    def _comparison(self) -> str:
        if self.wishes.parting() is not None:
            return "Press Play to see the other future."
        if not self.wishes.replays:
            return _NO_REPLAY
        return self.wishes.difference(self.dashboard, self.shown) if self.first_run else ""

    def _status(self) -> str:
        if self.shown < self.latest:
            return f"Rewound from {self.world.unit} {self.latest}"
        if self._over and self.wishes.parting() is None:
            return "Finished"
        return "Running" if self.playing else "Paused"

    # Obeying the user.

    def _is_time(self, hurry: bool) -> bool:
        pace = (self.speed or 0) * (3 if hurry and self.shown == self.latest else 1)
        return not pace or time.monotonic() - self._last_advance >= 1 / pace

    def _queue(self, name: str, event: Any) -> None:
        self._events.append((name, event))

    def _attend(self) -> bool:
        """Let Tk redraw, and act on what the user did. False once this run should stop."""
        if self.win.isOpen():
            self.win.update()
        # A step is taken before the next key, so that none is lost.
        while (
            self._events and self.win.isOpen() and self.restart_seed is None and not self._one_step
        ):
            name, event = self._events.popleft()
            if name != "<Configure>":
                self._news = ""
                self.hands.take(name, event)
            elif self.scene.has_been_resized():
                self.arrange()
            self.draw()
        return self.win.isOpen() and self.restart_seed is None

    def act(self, action: str | None) -> None:
        """Do what a button or a key stands for."""
        if action == "play":
            self.playing = not self.playing
            if self.playing and self._status() == "Finished":
                self.go_to(0)
        elif action == "forward":
            self.playing, self._one_step = False, True
        elif action in ("back", "first", "last"):
            self.playing = False
            self.go_to({"back": max(self.shown - 1, 0), "first": 0, "last": self.latest}[action])
        elif action in ("slower", "faster"):
            place = SPEEDS.index(self.speed or 0) + (1 if action == "faster" else -1)
            self.speed = SPEEDS[min(max(place, 0), len(SPEEDS) - 1)]
        elif action in ("restart", "reseed"):
            self.wishes.clear()
            self.selected = None
            self.restart_seed = self.world.random_seed if action == "restart" else new_seed()
        elif action == "deselect":
            self.selected = None
        elif action == "quit":
            self.win.close()
        elif action == "fullscreen":
            self.win.master.attributes("-fullscreen", not self.win.master.attributes("-fullscreen"))
        elif action in ("picture", "save"):
            self._save(action)
        elif self.world.has_levers:
            self._act_on_what_if(action)

    def _act_on_what_if(self, action: str | None) -> None:
        if action == "what if":
            self.has_panel, self.selected = not self.has_panel, None
            self.arrange()
        elif action == "pair" and self.first_run:
            self._pair = not self._pair
            self.arrange()
        elif action == "pair":
            self._news = "There is only one run so far. Change something, and press Play."
        elif action == "undo":
            self.wishes.undo()
            self._cut_off_the_future()

    def move(self, lever: Lever, value: float) -> None:
        """Set a lever, from the step on the screen."""
        self.wishes.move(lever, self.shown, value)
        self._cut_off_the_future()

    def _cut_off_the_future(self) -> None:
        parting = self.wishes.parting()
        self.playing, self.latest = (
            False,
            self.world.now if parting is None else min(parting, self.world.now),
        )
        self.go_to(min(self.shown, self.latest))

    def _save(self, what: str) -> None:
        world = self.world
        try:
            if what == "picture":
                self.draw()
                snapshot = self.scene.snapshot().signed(
                    replay_command(world.recipe, world.random_seed, self.shown)
                )
                self._news = f"Saved {export.save_picture(snapshot, world, self.shown)}"
            elif self.wishes.moves:
                first, changed = self.wishes.first.world.recipe, self.wishes.recipe()
                path = export.save_what_if(first, changed, world.random_seed)
                self._news = (
                    f"Saved {path}. The terminal shows how to replay it, and how to test it."
                )
            else:
                self._news = "There is no what-if to save yet." + " Press W." * world.has_levers
        except InputError as error:
            self._news = f"Not saved. {error}"

    def go_to(self, step: int) -> None:
        """Show a step that has already been taken."""
        self.shown = step
        self.scene.cells.paint(self.timeline.picture_at(step), self.dashboard.palette)
        if self._status() == "Finished":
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
