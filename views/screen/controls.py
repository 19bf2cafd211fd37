"""The row of buttons and the timeline slider, as shapes and as places to click."""

from collections.abc import Collection

from views.drawing.shapes import Area, Box, Line, Shape, Text
from views.player import messages
from worlds import colors

HEIGHT = 72
_REACH = 12
KEYS = {
    **dict.fromkeys(["space", "p"], "play"),
    **dict.fromkeys(["plus", "equal", "Up", "KP_Add"], "faster"),
    **dict.fromkeys(["minus", "Down", "KP_Subtract"], "slower"),
    "Left": "back",
    "Right": "forward",
    "Home": "first",
    "End": "last",
    "r": "restart",
    "n": "reseed",
    "q": "quit",
    "w": "what if",
    "u": "undo",
    "b": "pair",
    "a": "chart",
    "k": "next color",
    "s": "save",
    "c": "picture",
    **dict.fromkeys(["f", "F11"], "fullscreen"),
    "Escape": "deselect",
}


class Controls:
    """The buttons and the timeline slider, laid out in the strip `box`."""

    def __init__(
        self, box: Box, unit: str, has_levers: bool = False, has_states_chart: bool = False
    ) -> None:
        self.unit = unit
        self.labels = {
            "play": ("Play", "space"),
            "back": ("Back", "left"),
            "forward": (f"One {unit}", "right"),
            "slower": ("Slower", "down"),
            "faster": ("Faster", "up"),
            "restart": ("Restart", "R"),
            "reseed": ("New seed", "N"),
            "picture": ("Picture", "C"),
        }
        if has_states_chart:
            self.labels["chart"] = ("All states", "A")
        if has_levers:
            self.labels["what if"] = ("What if?", "W")
        self.box = box
        self.slider = Box(box.left + 6, box.top + 2, box.right - 6, box.top + 22)
        width = min(88, (box.width - 170) / len(self.labels))
        self.buttons = {
            action: Box(
                box.left + i * width, box.top + 28, box.left + (i + 1) * width - 6, box.bottom
            )
            for i, action in enumerate(self.labels)
        }

    def button_at(self, x: float, y: float) -> str | None:
        return next((action for action, box in self.buttons.items() if box.contains(x, y)), None)

    def is_on_slider(self, x: float, y: float) -> bool:
        """Is this point on the timeline? Its handle sticks out at either end."""
        left, top, right, bottom = self.slider
        return Box(left - _REACH, top, right + _REACH, bottom).contains(x, y)

    def step_at(self, x: float, last: int) -> int:
        """The step under this point of the slider."""
        return min(max(round((x - self.slider.left) / self.slider.width * last), 0), last)

    def button_shapes(self, playing: bool, pressed: Collection[str] = ()) -> list[Shape]:
        """The buttons. Those whose actions are in `pressed` are shown as switched on."""
        shapes: list[Shape] = []
        for action, box in self.buttons.items():
            label, key = self.labels[action]
            if action == "play":
                fill, ink, faint = colors.BLUE, colors.PAPER, "#D5E8F5"
                label = "Pause" if playing else label
            elif action in pressed:
                fill, ink, faint = colors.faint(colors.BLUE, 0.25), colors.INK, colors.FAINT_INK
            else:
                fill, ink, faint = "#F1F4F7", colors.INK, colors.FAINT_INK
            middle = box.middle[0]
            shapes += [
                Area(box.corners(), fill, colors.RULE),
                Text(middle, box.top + 12, label, 12, ink, "center"),
                Text(middle, box.top + 26, key, 10, faint, "center"),
            ]
        return shapes

    def slider_shapes(self, shown: int, last: int, speed: int, status: str) -> list[Shape]:
        left, top, right, bottom = self.slider
        x, y = left + (right - left) * (shown / last if last else 0), (top + bottom) / 2
        pace = messages.speed_label(speed, self.unit)
        return [
            Line((left, y, right, y), colors.RULE, 4),
            Line((left, y, x, y), colors.BLUE, 4),
            Area(Box(x - 5, y - 8, x + 5, y + 8).corners(), colors.BLUE, colors.PAPER),
            Text(self.box.right, self.box.top + 38, status, 12, anchor="e", bold=True),
            Text(self.box.right, self.box.top + 55, pace, 11, colors.FAINT_INK, "e"),
        ]
