"""What each key and each click means, given what is on the screen."""

from typing import Any

from views.screen import controls
from worlds.what_if import Lever

_SHIFT = 1  # in the state of a Tk event
_ARROWS = {"Left": (0, -1), "Right": (0, 1), "Up": (-1, 0), "Down": (1, 0)}


class InputHandler:
    """Turns the keyboard and the mouse into calls of the window."""

    def __init__(self, window: Any) -> None:
        self.window = window
        self.focus: Lever | None = None  # the lever that the keyboard moves
        self._held: Lever | str | None = None  # what the mouse is dragging

    def take(self, name: str, event: Any) -> None:
        if name == "<Key>":
            self._key(event.keysym, bool(event.state & _SHIFT))
            return
        x, y = event.x / self.window.scene.scale, event.y / self.window.scene.scale
        if name == "<Button-1>":
            self._press(x, y)
        self._drag(x)

    def _key(self, key: str, shifted: bool) -> None:
        window, lever = self.window, self.focus
        if key.startswith("Shift"):
            return
        if key in ("Tab", "ISO_Left_Tab") and window.world.has_levers:
            self._next_lever(-1 if shifted else 1)
        elif shifted and key in _ARROWS:
            self._next_person(*_ARROWS[key])
        elif lever and lever.sort == "slider" and key in ("Left", "Right"):
            values = list(lever.labels)
            place = values.index(window.wishes.value(lever, window.shown)) + _ARROWS[key][1]
            window.move(lever, values[min(max(place, 0), len(values) - 1)])
        elif lever and lever.sort != "slider" and key in ("Return", "KP_Enter"):
            self._flip(lever)
        elif key == "Escape" and not lever and window.has_panel:
            window.act("what if")
        else:
            self.focus = None
            window.act(controls.KEYS.get(key) or controls.KEYS.get(key.lower()))

    def _next_lever(self, way: int) -> None:
        if not self.window.has_panel:
            self.window.act("what if")
        levers = self.window.scene.panel.levers
        place = levers.index(self.focus) + way if self.focus in levers else min(way, 0)
        self.focus = levers[place % len(levers)]

    def _next_person(self, down: int, across: int) -> None:
        rows, cols = self.window.dashboard.shape
        row, col = self.window.selected or (rows // 2 - down, cols // 2 - across)
        self._select(((row + down) % rows, (col + across) % cols))

    def _select(self, cell: tuple[int, int] | None) -> None:
        if cell and self.window.has_panel:  # their card may need its place
            self.window.act("what if")
        self.window.selected, self.focus = cell, None

    def _flip(self, lever: Lever) -> None:
        self.window.move(lever, 1 - self.window.wishes.value(lever, self.window.shown))

    def _press(self, x: float, y: float) -> None:
        window, self._held, self.focus = self.window, None, None
        layout, panel = window.layout, window.scene.panel
        inside = x - window.scene.panel_box.left, y - window.scene.panel_box.top
        if window.controls.slider.contains(x, y):
            self._held = "timeline"
        elif action := window.controls.button_at(x, y) or panel and panel.action_at(*inside):
            window.act(action)
        elif panel and (lever := panel.lever_at(*inside)):
            if lever.sort == "slider":
                self._held = lever
            else:
                self._flip(lever)
        else:
            left, top, scale = layout.picture.left, layout.picture.top, window.scene.scale
            pixel = round(x * scale) - round(left * scale), round(y * scale) - round(top * scale)
            self._select(layout.pixels.cell_at(*pixel))

    def _drag(self, x: float) -> None:
        window, panel = self.window, self.window.scene.panel
        if self._held == "timeline":
            window.playing = False
            window.go_to(window.controls.step_at(x, window.latest))
        elif isinstance(self._held, Lever) and panel:
            window.move(self._held, panel.value_at(self._held, x - window.scene.panel_box.left))
