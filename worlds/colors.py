"""Colors by role, so that every world looks alike.

They follow Okabe and Ito's palette for color-blind readers, and the five states also differ
in lightness, so they survive a black-and-white printer.
"""

from typing import Any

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


def rgb(color: str) -> tuple[int, int, int]:
    """The three parts of "#RRGGBB"."""
    red, green, blue = bytes.fromhex(color[1:])
    return red, green, blue


def lightness(color: str) -> float:
    """From 0 for black to 1 for white."""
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

    def __setitem__(self, state: Any, color: str) -> None:
        super().__setitem__(getattr(state, "name", state), color)

    def __contains__(self, state: object) -> bool:
        return super().__contains__(getattr(state, "name", state))

    def __missing__(self, state: Any) -> str:
        if state not in self:
            unused = [color for color in SPARE if color not in self.values()]
            self[state] = unused[0] if unused else SPARE[len(self) % len(SPARE)]
        return self[getattr(state, "name", state)]
