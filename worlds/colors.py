"""Colors by role, so that every world looks alike.

They follow Okabe and Ito's palette for color-blind readers, and the five states also differ
in lightness, so they survive a black-and-white printer.
"""

import linecache
import re
import sys
from collections.abc import Collection
from pathlib import Path
from typing import Any

from support.errors import InputError, did_you_mean
from support.students.places import VIEW_MODULE

WELL = "#E6EAEE"
INCUBATING = "#F5C731"
SICK = "#D55E00"
IMMUNE = "#56B4E9"
DEAD = "#1B1F24"
GREEN, PINK, BLUE = "#009E73", "#CC79A7", "#0072B2"  # on a map, green is for the vaccine alone
SHADE = "#EDF3F8"  # behind the days of a measure
# For added states. Blue is last, because the recovered are blue too.
SPARE = [PINK, "#8C6D31", "#6A3D9A", "#99A300", "#882255", "#7F7F7F", BLUE]

PAPER = "#FFFFFF"
INK = "#1F2933"
FAINT_INK = "#5F6B7A"
RULE = "#D9DEE4"


def parse(color: object) -> str | None:
    """A color such as "red" or "#ff0000", as "#FF0000". None if it is not a color."""
    if not isinstance(color, str):
        return None
    if re.fullmatch("#[0-9A-Fa-f]{6}", color):
        return color.upper()
    return _by_name().get(color.replace(" ", "").lower())


def not_a_color(value: object) -> str:
    """The message for a value that `parse` refuses."""
    guess = did_you_mean(value, _by_name()) if isinstance(value, str) else ""
    return (
        f'{value!r:.40} is not a color. Use a name such as "red", or "#RRGGBB", which '
        f"color_rgb(red, green, blue) makes from whole numbers up to 255{guess}"
    )


def _by_name() -> dict[str, str]:
    from worlds.color_names import BY_NAME  # here, so that other runs start sooner

    return BY_NAME


def rgb(color: str) -> tuple[int, int, int]:
    """The three parts of "#RRGGBB"."""
    red, green, blue = bytes.fromhex(color[1:])
    return red, green, blue


def lightness(color: str) -> float:
    """Return a color's lightness, from 0 for black to 1 for white."""
    red, green, blue = rgb(color)
    return (0.299 * red + 0.587 * green + 0.114 * blue) / 255


def ink_on(color: str) -> str:
    """A color for text that can be read on `color`."""
    return INK if lightness(color) > 0.5 else PAPER


def faint(color: str, strength: float = 0.35) -> str:
    """The color, mixed with white."""
    return "#" + "".join(f"{round(255 - (255 - part) * strength):02X}" for part in rgb(color))


def for_lines(color: str) -> str:
    """The color itself, or a gray if it is too pale to see as a thin line."""
    return "#8A97A6" if lightness(color) > 0.8 else color


class ByState(dict[Any, str]):
    """Colors by the name of a state. A state works as a key too, and a new one gets a color."""

    def __init__(self, *pairs: Any, **colors: str) -> None:
        super().__init__(*pairs, **colors)
        self._set_at = dict.fromkeys(self, _callers_line())
        self._before_views: dict[str, Any] = {}  # what views have replaced: a color and its line

    def __setitem__(self, state: Any, color: str) -> None:
        name = getattr(state, "name", state)
        if sys._getframe(1).f_globals.get("__name__") == VIEW_MODULE:
            self._before_views.setdefault(name, (self.get(name), self._set_at.get(name)))
        super().__setitem__(name, color)
        vars(self).setdefault("_set_at", {})[name] = _callers_line()  # pickle skips __init__

    def checked(self, name: str) -> str:
        """The color of a state, as "#RRGGBB". If it is no color, the error names its line."""
        if color := parse(self[name]):
            return color
        file, first = self._set_at.get(name, ("STATE_COLORS", 0))
        lines = enumerate(linecache.getlines(file)[first - 1 :], start=first)
        line = next((number for number, text in lines if name in text), first)
        raise InputError(f"{Path(file).name}, line {line}: {not_a_color(self[name])}")

    def undo_changes_of_views(self) -> None:
        """Put back each color that a view has set. Call this before another project starts."""
        while self._before_views:
            name, (color, place) = self._before_views.popitem()
            if color is None:
                self.pop(name, None)
                del self._set_at[name]
            else:
                self[name], self._set_at[name] = color, place

    def names_set_in(self, files: Collection[str]) -> list[str]:
        """The names that code in these files has given a color to."""
        return [name for name, (file, _) in self._set_at.items() if file in files]

    def __contains__(self, state: object) -> bool:
        return super().__contains__(getattr(state, "name", state))

    def __missing__(self, state: Any) -> str:
        name = getattr(state, "_name_", None) or getattr(state, "name", state)  # _name_ is quicker
        if (color := self.get(name)) is not None:
            return color
        unused = [color for color in SPARE if color not in self.values()]
        self[name] = unused[0] if unused else SPARE[len(self) % len(SPARE)]
        return self[name]


def _callers_line() -> tuple[str, int]:
    frame = sys._getframe(2)
    return frame.f_code.co_filename, frame.f_lineno
