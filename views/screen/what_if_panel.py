"""Draw the what-if panel's levers and buttons, and find which one was clicked."""

from collections.abc import Iterator, Sequence

from views.drawing.shapes import Area, Box, Line, Shape, Text, shortened, text_width
from views.player import messages
from worlds import colors
from worlds.what_if import KeySlider, Lever, SettingSlider

ACTIONS = {"undo": "Undo (U)", "pair": "Both grids (B)", "save": "Save (S)"}
PAGES = {"measures": "Measures", "disease": "Disease", "own": "Yours"}
WIDTH = 400
_ROW, _TOP, _PAD = 22, 44, 10
_MOST_ROWS = 3  # of switches
_MOST_OWN = 6  # levers on one page
_TAB = 70


def page_of(lever: Lever) -> str:
    """The tab that a lever is under."""
    if isinstance(lever, KeySlider):
        return "own"
    return "disease" if isinstance(lever, SettingSlider) else "measures"


class WhatIfPanel:
    """The layout of the panel. Each slider has a row, and switches and buttons share rows.

    The measures, the disease's sliders and a student's own are under three tabs of the same size.
    The last may have several parts, and a press on its tab shows the next.
    """

    def __init__(self, levers: Sequence[Lever], width: float) -> None:
        self.places: dict[Lever, Box] = {}  # from the panel's top left corner
        own = [lever for lever in levers if page_of(lever) == "own"]
        self._part_of = {lever: place // _MOST_OWN for place, lever in enumerate(own)}
        self._parts = max(self._part_of.values(), default=0) + 1
        self.part = 0
        for where in dict.fromkeys(map(self._where, levers)):
            on_page = [lever for lever in levers if self._where(lever) == where]
            y = _TOP
            for lever in on_page:
                if lever.sort == "slider":
                    self.places[lever] = Box(150, y - 10, width - 92, y + 10)
                    y += _ROW
            switches = [lever for lever in on_page if lever.sort != "slider"]
            self._place_switches(switches, y + 4, width)
        pages = list(dict.fromkeys(map(page_of, self.places)))
        self.page = pages[0] if pages else "measures"
        self.tabs = {}
        if len(pages) > 1:
            for place, page in enumerate(pages):
                left = width - _PAD - _TAB * (len(pages) - place)
                self.tabs[page] = Box(left, 6, left + _TAB, 27)
        bottom = max((box.bottom for box in self.places.values()), default=_TOP) + 8
        third = (width - 2 * _PAD + 6) / 3
        self.buttons = {
            action: Box(_PAD + i * third, bottom, _PAD + (i + 1) * third - 6, bottom + 22)
            for i, action in enumerate(ACTIONS)
        }
        self.levers = list(self.places)
        self.height = round(bottom + 30)

    def _where(self, lever: Lever) -> tuple[str, int]:
        return page_of(lever), self._part_of.get(lever, 0)

    def _is_shown(self, lever: Lever) -> bool:
        return self._where(lever) == (self.page, self.part)

    def show(self, lever: Lever) -> None:
        """Go to the page that has this lever."""
        self.page, self.part = self._where(lever)

    def press_tab(self, page: str) -> None:
        self.part = (self.part + 1) % self._parts if page == self.page == "own" else 0
        self.page = page

    def _tab_name(self, page: str) -> str:
        has_parts = page == "own" and self._parts > 1
        return f"{PAGES[page]} {self.part + 1}/{self._parts}" if has_parts else PAGES[page]

    def _place_switches(self, levers: Sequence[Lever], top: int, width: float) -> None:
        """Fill rows from left to right. Those that do not fit in _MOST_ROWS are left out."""
        x, y = _PAD, top
        for lever in levers:
            wide = text_width(_switch_text(lever, 1), 12) + 14
            if x + wide > width - _PAD:
                x, y = _PAD, y + _ROW + 2
            if y < top + _MOST_ROWS * _ROW:
                self.places[lever] = Box(x, y - 10, x + wide, y + 10)
                x = round(x + wide + 5)

    def lever_at(self, x: float, y: float) -> Lever | None:
        for lever, box in self.places.items():
            reach = 6 if lever.sort == "slider" else 0  # its handle sticks out at either end
            wider = Box(box.left - reach, box.top, box.right + reach, box.bottom)
            if self._is_shown(lever) and wider.contains(x, y):
                return lever
        return None

    def tab_at(self, x: float, y: float) -> str | None:
        return next((page for page, box in self.tabs.items() if box.contains(x, y)), None)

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
        shapes: list[Shape] = [
            Area(box.corners(), "#F6F8FA", colors.RULE),
            Text(box.left + _PAD, box.top + 17, title, 13, bold=True),
        ]
        for page, place in self.tabs.items():
            at, is_open = place.moved(box.left, box.top), page == self.page
            shapes.append(Area(at.corners(), colors.INK if is_open else colors.PAPER, colors.RULE))
            ink = colors.PAPER if is_open else colors.INK
            shapes.append(Text(*at.middle, self._tab_name(page), 12, ink, "center"))
        for (lever, place), value in zip(self.places.items(), values):
            if self._is_shown(lever):
                draw = _slider if lever.sort == "slider" else _switch
                shapes += draw(lever, place.moved(box.left, box.top), value, lever is focus, box)
        for action, place in self.buttons.items():
            at = place.moved(box.left, box.top)
            shapes.append(Area(at.corners(), colors.PAPER, colors.RULE))
            shapes.append(Text(*at.middle, ACTIONS[action], 12, anchor="center"))
        return shapes


def _short_name(lever: Lever) -> str:
    """Return a lever's label. A setting's section is left out if the full name does not fit."""
    name = messages.lever_name(lever)
    return lever.key if isinstance(lever, KeySlider) and text_width(name, 12) > 146 else name


def _slider(lever: Lever, at: Box, value: float, has_focus: bool, box: Box) -> Iterator[Shape]:
    values = list(lever.labels)
    y = at.middle[1]
    x = at.left + at.width * values.index(value) / max(len(values) - 1, 1)
    yield Text(box.left + _PAD, y, shortened(_short_name(lever), 12, 146), 12, bold=has_focus)
    yield Line((at.left, y, at.right, y), colors.RULE, 4)
    yield Line((at.left, y, x, y), colors.BLUE, 4)
    knob = Box(x - 5, y - 7, x + 5, y + 7).corners()
    yield Area(knob, colors.INK if has_focus else colors.BLUE, colors.PAPER)
    is_moved = value != lever.start
    ink = colors.INK if is_moved else colors.FAINT_INK
    yield Text(box.right - _PAD, y, lever.labels[value], 12, ink, "e", is_moved)


def _switch_text(lever: Lever, value: float) -> str:
    name = shortened(messages.lever_name(lever), 12, 120)
    return f"{name}: {lever.labels[value]}" if isinstance(lever, KeySlider) else name


def _switch(lever: Lever, at: Box, value: float, has_focus: bool, _: Box) -> Iterator[Shape]:
    yield Area(at.corners(), colors.BLUE if value else colors.PAPER, colors.RULE)
    ink = colors.PAPER if value else colors.INK
    yield Text(*at.middle, _switch_text(lever, value), 12, ink, "center")
    yield Line((*at.corners(), *at.corners()[:4]) if has_focus else (), colors.INK, 2)
