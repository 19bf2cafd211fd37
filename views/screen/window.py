"""The Tk window: a front end of the player. The day loop asks it whether to go on."""

import time
from collections import deque
from functools import partial
from typing import Any

import mvc
from grid_view import GridView
from views.drawing.dashboard import Dashboard
from views.drawing.layout import Layout
from views.player import guide, messages
from views.player.player import Next, Player
from views.player.what_ifs import WhatIfs
from views.screen import tk_setup
from views.screen.controls import Controls
from views.screen.input_handler import InputHandler
from views.screen.scene import Scene
from worlds import colors
from worlds.what_if import Lever

POLL_SECONDS = 0.01  # between looks at the keyboard and mouse


class Window:
    """Draws a Player, and passes it the user's keys and clicks. Tk's callbacks only queue them."""

    def __init__(self, paused: bool = False) -> None:
        self.player = Player(paused)
        self.win = tk_setup.resizable_window("Contagion", colors.PAPER)
        self.scene = Scene(self.win)
        self.input_handler = InputHandler(self)
        self.extra_listener: mvc.Listener | None = None  # is attached to each new world
        self._arranged_for: tuple[object, ...] | None = None
        self._events: deque[tuple[str, Any]] = deque()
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
        return self.player.first_run

    # What the controller calls.

    def show(self, dashboard: Dashboard) -> GridView:
        """Set up for a new run, and give the GridView that its listeners paint in."""
        is_first = self._arranged_for is None
        if dashboard.painting:
            self.scene.new_image(dashboard)
        else:  # a program for an earlier release, which may draw on the GridView's window
            self.scene.new_grid(dashboard)
        self.player.start_run(dashboard, time.monotonic())
        self._update_layout()
        assert dashboard.painting
        self.picture_view = dashboard.painting.painter
        if self.extra_listener:
            dashboard.world.add_listener(self.extra_listener)
        if is_first:
            self.win.master.deiconify()
        if is_first or dashboard.world.own_windows:  # a new window would get the keys
            self.win.focus_force()
        return dashboard.painting.grid

    def wait_for_next_day(self, hurry: bool = False) -> bool:
        """Draw the world and handle input until a step is due. Return False to stop the run."""
        self.player.show_new_step()
        if self.player.replay_progress():
            self._draw_replay_progress()
            return self.win.isOpen()
        return self._wait(hurry) is Next.STEP

    def wait_for_restart(self) -> int | None:
        """Stay open until the user asks for a new run, and give its seed. None means closed."""
        if self.win.isOpen() and self.player.restart_seed is None:
            self.player.end_run()
            self._wait(hurry=False)
        return self.player.restart_seed if self.win.isOpen() else None

    def _wait(self, hurry: bool) -> Next | None:
        """Handle input until the player wants a step or a new run. None if the window is closed."""
        self.draw()
        while self._handle_events():
            wanted = self.player.poll(time.monotonic(), hurry)
            if wanted is Next.WAIT:
                time.sleep(POLL_SECONDS)
            elif wanted is Next.LOOK_UP:
                self._look_up()
            elif wanted is Next.DRAW:
                self.draw()
            else:
                self._draw_replay_progress()  # building a what-if's world can take a while
                return wanted
        return None

    def _look_up(self) -> None:
        """Let the player look up one more step of the past, and show how far it has come."""
        player, before = self.player, self.player.dashboard.coloring
        player.look_up()
        if player.colors.lookups:
            self._draw_slider(player.shown, player.latest)
            return
        self.draw()
        if before is None or before.name != player.colors.name:
            self.print_table_by_color()

    def print_table_by_color(self) -> None:
        """Print the table of Color by, if the run has printed its other tables already."""
        coloring, world = self.player.dashboard.coloring, self.player.world
        if coloring and not self.player.colors.lookups and world.recipe.is_over(world):
            print(f"\n{coloring.table()}")

    def color_by(self, name: str) -> None:
        """Color the picture by an attribute, or by health."""
        if name != self.player.colors.name:
            self.player.color_by(name)
            self.print_table_by_color()

    # Input.

    def _queue(self, name: str, event: Any) -> None:
        self._events.append((name, event))

    def _handle_events(self) -> bool:
        """Let Tk redraw, and act on what the user did. False once the window is closed."""
        if self.win.isOpen():
            self.win.update()
        while self._events and self.win.isOpen() and not self.player.is_busy():
            name, event = self._events.popleft()
            if name != "<Configure>":
                self.player.dismiss_notice()
                self.input_handler.handle(name, event)
            elif self.scene.has_been_resized():
                self.arrange()
            self.draw()
        return self.win.isOpen()

    def act(self, action: str | None) -> None:
        """Do what a button or a key stands for."""
        if action == "quit":
            self.win.close()
        elif action == "fullscreen":
            self.win.master.attributes("-fullscreen", not self.win.master.attributes("-fullscreen"))
        elif action == "next color":
            if choices := self.player.color_choices():
                self.color_by(choices[(choices.index(self.player.colors.name) + 1) % len(choices)])
        elif action == "picture":
            self.draw()
            self.player.save_picture(self.scene.snapshot())
        else:
            self.player.act(action)
            self._update_layout()

    def move(self, lever: Lever, value: float) -> None:
        """Set a lever, from the step on the screen."""
        self.player.move(lever, value)
        self._update_layout()

    def go_to(self, step: int) -> None:
        """Show a step that has already been taken."""
        self.player.go_to(step)
        self._update_layout()

    # Drawing. While a what-if replays the past, the screen keeps the run before it.

    def arrange(self) -> None:
        """Lay everything out again, as after a change of size."""
        player = self.player
        self._arranged_for = self._arrangement()
        self.scene.arrange(
            player.dashboard, player.what_ifs, player.shows_both_grids, player.has_panel
        )

    def _arrangement(self) -> tuple[object, ...]:
        """The parts of the player's state that the layout depends on."""
        player = self.player
        legends = [run.legend_lines(1) for run in (player.dashboard, player.what_ifs.first)]
        looks = player.dashboard.coloring is None, player.dashboard.has_a_histogram()
        return player.dashboard, player.shows_both_grids, player.has_panel, *legends, *looks

    def _update_layout(self) -> None:
        """Bring the layout up to date with the player."""
        is_visible = self.win.isOpen() and not self.player.replay_progress()
        if is_visible and self._arranged_for != self._arrangement():
            self.arrange()

    def draw(self) -> None:
        """Bring the whole window up to date with the player."""
        player, scene = self.player, self.scene
        if player.replay_progress() or not self.win.isOpen():
            return
        self._update_layout()
        scene.draw_run(player.dashboard, player.shown, self.first_run)
        self._draw_charts_and_panels()
        scene.draw_message(guide.message(player))
        switches = {"what if": player.has_panel, "chart": player.shows_all_states}
        pressed = [action for action, is_on in switches.items() if is_on]
        scene.painter.draw("buttons", self.controls.button_shapes(player.playing, pressed))
        self._draw_slider(player.shown, player.latest)
        if scene.color_menu:
            scene.painter.draw("color menu", scene.color_menu.shapes(player.colors.name))
            if scene.color_menu.items:
                scene.painter.bring_to_front("color menu")

    def _draw_charts_and_panels(self) -> None:
        """Draw the charts. A person's card or the what-if panel replaces the second chart."""
        player, scene = self.player, self.scene
        dashboard, step = player.dashboard, player.shown
        is_first_run = player.selected_in_first_run and player.shows_both_grids
        has_card = scene.draw_person(player.person(), player.selected, is_first_run)
        is_free = not has_card and not scene.panel
        behind = self.first_run.first if self.first_run else None
        chart = dashboard.chart_shapes(scene.layout, step, is_free, behind, player.shows_all_states)
        scene.painter.draw("chart", chart)
        if scene.panel:
            values = [player.lever_value(lever) for lever in scene.panel.levers]
            title = messages.panel_title(
                player.world, step if scene.panel.page == "measures" else 0
            )
            shapes = scene.panel.shapes(scene.panel_box, title, values, self.input_handler.focus)
            scene.painter.draw("levers", shapes)
        if not has_card and not (scene.panel and scene.covers_a_chart):
            scene.painter.draw("panel", dashboard.panel_shapes(scene.layout, player.own_step))

    def _draw_slider(self, step: int, last: int) -> None:
        speed, status = self.player.speed or 0, self.player.status()
        self.scene.painter.draw("slider", self.controls.slider_shapes(step, last, speed, status))

    def _draw_replay_progress(self) -> None:
        progress = self.player.replay_progress()
        if progress and progress[0] % 4 == 0 and self.win.isOpen():  # each step would be too slow
            self._draw_slider(*progress)
            self.win.update()
