"""Turn Tk's key and mouse events into requests to the player."""

from typing import Any

from views.drawing.shapes import Box
from views.player.player import Player
from views.screen import controls
from views.screen.scene import Scene
from worlds.display import Cell
from worlds.what_if import Lever

_SHIFT = 1  # in the state of a Tk event
_ARROWS = {"Left": (0, -1), "Right": (0, 1), "Up": (-1, 0), "Down": (1, 0)}


class InputHandler:
    """Keeps track of the keyboard's focus and of what the mouse is dragging."""

    def __init__(self, window: Any) -> None:
        self.window = window
        self.focus: Lever | None = None  # the lever that the keyboard moves
        self._player: Player = window.player
        self._scene: Scene = window.scene
        self._dragged: Lever | str | None = None  # a slider, or "timeline"

    def handle(self, name: str, event: Any) -> None:
        """Act on one Tk event. `name` is "<Key>", "<Button-1>" or "<B1-Motion>"."""
        if name == "<Key>":
            self._key(event.keysym, bool(event.state & _SHIFT))
            return
        x, y = event.x / self._scene.scale, event.y / self._scene.scale
        if name == "<Button-1>" and not self._press_color_menu(x, y):
            self._press(x, y)
        self._drag(x)

    def _key(self, key: str, shifted: bool) -> None:
        lever = self.focus
        if key.startswith("Shift"):
            return
        if (menu := self._scene.color_menu) and menu.items:
            menu.close()
            if key == "Escape":
                return
        if key in ("Tab", "ISO_Left_Tab") and self._player.world.has_levers:
            self._next_lever(-1 if shifted else 1)
        elif shifted and key in _ARROWS:
            self._next_person(*_ARROWS[key])
        elif lever and lever.sort == "slider" and key in ("Left", "Right"):
            self._next_value(lever, -1 if key == "Left" else 1)
        elif lever and lever.sort != "slider" and key in ("Return", "KP_Enter"):
            self._toggle(lever)
        elif key == "Escape" and not lever and self._player.has_panel:
            self.window.act("what if")
        else:
            self.focus = None
            self.window.act(controls.KEYS.get(key) or controls.KEYS.get(key.lower()))

    def _next_lever(self, direction: int) -> None:
        if not self._player.has_panel:
            self.window.act("what if")
        assert self._scene.panel
        levers = self._scene.panel.levers
        if not levers:
            return
        if self.focus in levers:
            self.focus = levers[(levers.index(self.focus) + direction) % len(levers)]
        else:
            self.focus = levers[0] if direction > 0 else levers[-1]
        self._scene.panel.show(self.focus)

    def _next_value(self, lever: Lever, direction: int) -> None:
        values = list(lever.labels)
        place = values.index(self._player.lever_value(lever)) + direction
        self.window.move(lever, values[min(max(place, 0), len(values) - 1)])

    def _next_person(self, down: int, across: int) -> None:
        rows, cols = self._player.dashboard.shape
        self.focus = None
        if self._player.selected:
            row, col = self._player.selected
            cell = (row + down) % rows, (col + across) % cols
            self._player.select(cell, self._player.selected_in_first_run)
        else:
            self._player.select((rows // 2, cols // 2))

    def _toggle(self, lever: Lever) -> None:
        self.window.move(lever, 1 - self._player.lever_value(lever))

    def _press_color_menu(self, x: float, y: float) -> bool:
        """Handle a click that opens or closes the Color by menu.

        Return False for any other click.
        """
        menu = self._scene.color_menu
        if menu is None or not (menu.items or menu.button.contains(x, y)):
            return False
        self._dragged = None
        if not menu.items:
            menu.open(self._player.color_choices())
            return True
        choice = menu.choice_at(x, y)
        menu.close()
        if choice:
            self.window.color_by(choice)
        return True

    def _press(self, x: float, y: float) -> None:
        scene = self._scene
        self._dragged = None
        self.focus = None
        action = scene.controls.button_at(x, y)
        lever = None
        if scene.panel:
            inside = x - scene.panel_box.left, y - scene.panel_box.top
            action = action or scene.panel.action_at(*inside)
            lever = scene.panel.lever_at(*inside)
            if tab := scene.panel.tab_at(*inside):
                scene.panel.press_tab(tab)

        if scene.controls.is_on_slider(x, y):
            self._dragged = "timeline"
        elif action:
            self.window.act(action)
        elif lever and lever.sort == "slider":
            self._dragged = lever
        elif lever:
            self._toggle(lever)
        elif first_cell := self._cell_at(x, y, scene.layout.first_picture):
            self._player.select(first_cell, in_first_run=True)
        else:
            self._player.select(self._cell_at(x, y, scene.layout.picture))

    def _cell_at(self, x: float, y: float, picture: Box | None) -> Cell | None:
        if picture is None:
            return None
        layout, scale = self._scene.layout, self._scene.scale
        across = round(x * scale) - round(picture.left * scale)
        down = round(y * scale) - round(picture.top * scale)
        return layout.pixels.cell_at(across, down)

    def _drag(self, x: float) -> None:
        scene = self._scene
        if self._dragged == "timeline":
            self._player.seek(scene.controls.step_at(x, self._player.latest))
        elif isinstance(self._dragged, Lever) and scene.panel:
            value = scene.panel.value_at(self._dragged, x - scene.panel_box.left)
            self.window.move(self._dragged, value)
