"""The what-if panel: its levers and buttons, as shapes and as places to click."""

from collections.abc import Iterator, Sequence

from views.drawing.shapes import Area, Box, Line, Shape, Text, shortened, text_width
from worlds import colors
from worlds.what_if import Lever

ACTIONS = {"undo": "Undo (U)", "pair": "Both grids (B)", "save": "Save (S)"}
_ROW, _TOP, _PAD = 22, 34, 10
_MOST_ROWS = 3  # of switches


class WhatIfPanel:
    """The layout of the panel. Each slider has a row, and switches and buttons share rows."""

    def __init__(self, levers: Sequence[Lever], width: float) -> None:
        self.places: dict[Lever, Box] = {}  # from the panel's top left corner
        y = _TOP
        for lever in levers:
            if lever.sort == "slider":
                self.places[lever] = Box(136, y - 10, width - 76, y + 10)
                y += _ROW
        self._place_switches([lever for lever in levers if lever.sort != "slider"], y + 4, width)
        bottom = max((box.bottom for box in self.places.values()), default=_TOP) + 8
        third = (width - 2 * _PAD + 6) / 3
        self.buttons = {
            action: Box(_PAD + i * third, bottom, _PAD + (i + 1) * third - 6, bottom + 22)
            for i, action in enumerate(ACTIONS)
        }
        self.levers = list(self.places)
        self.height = round(bottom + 30)

    def _place_switches(self, levers: Sequence[Lever], top: int, width: float) -> None:
        """Fill rows from left to right. Those that do not fit in _MOST_ROWS are left out."""
        x, y = _PAD, top
        for lever in levers:
            wide = min(text_width(lever.name, 12), 120) + 14
            if x + wide > width - _PAD:
                x, y = _PAD, y + _ROW + 2
            if y < top + _MOST_ROWS * _ROW:
                self.places[lever] = Box(x, y - 10, x + wide, y + 10)
                x = round(x + wide + 5)

    def lever_at(self, x: float, y: float) -> Lever | None:
        for lever, box in self.places.items():
            reach = 6 if lever.sort == "slider" else 0  # its handle sticks out at either end
            if Box(box.left - reach, box.top, box.right + reach, box.bottom).contains(x, y):
                return lever
        return None

    def action_at(self, x: float, y: float) -> str | None:
        return next((action for action, box in self.buttons.items() if box.contains(x, y)), None)

    def value_at(self, lever: Lever, x: float) -> float:
        """The value under this point of a slider."""
        box = self.places[lever]
        values = list(lever.labels)
        place = round((x - box.left) / box.width * (len(values) - 1))
        return values[min(max(place, 0), len(values) - 1)]

    def shapes(
        self, box: Box, title: str, values: Sequence[float], focus: Lever | None
    ) -> list[Shape]:
        hint = "Tab chooses"
        if focus:
            hint = "left, right" if focus.sort == "slider" else "Enter"
        shapes: list[Shape] = [
            Area(box.corners(), "#F6F8FA", colors.RULE),
            Text(box.left + _PAD, box.top + 13, title, 13, bold=True),
            Text(box.right - _PAD, box.top + 13, hint, 11, colors.FAINT_INK, "e"),
        ]
        for (lever, place), value in zip(self.places.items(), values):
            draw = _slider if lever.sort == "slider" else _switch
            shapes += draw(lever, place.moved(box.left, box.top), value, lever is focus, box)
        for action, place in self.buttons.items():
            at = place.moved(box.left, box.top)
            shapes.append(Area(at.corners(), colors.PAPER, colors.RULE))
            shapes.append(Text(*at.middle, ACTIONS[action], 12, anchor="center"))
        return shapes


def _slider(lever: Lever, at: Box, value: float, has_focus: bool, box: Box) -> Iterator[Shape]:
    values = list(lever.labels)
    y = at.middle[1]
    x = at.left + at.width * values.index(value) / max(len(values) - 1, 1)
    yield Text(box.left + _PAD, y, lever.name, 12, bold=has_focus)
    yield Line((at.left, y, at.right, y), colors.RULE, 4)
    yield Line((at.left, y, x, y), colors.BLUE, 4)
    knob = Box(x - 5, y - 7, x + 5, y + 7).corners()
    yield Area(knob, colors.INK if has_focus else colors.BLUE, colors.PAPER)
    ink = colors.INK if value else colors.FAINT_INK
    yield Text(box.right - _PAD, y, lever.labels[value], 12, ink, "e", bool(value))


def _switch(lever: Lever, at: Box, value: float, has_focus: bool, _: Box) -> Iterator[Shape]:
    yield Area(at.corners(), colors.BLUE if value else colors.PAPER, colors.RULE)
    ink = colors.PAPER if value else colors.INK
    yield Text(*at.middle, shortened(lever.name, 12, 120), 12, ink, "center")
    yield Line((*at.corners(), *at.corners()[:4]) if has_focus else (), colors.INK, 2)
