"""Put shapes in a graphics.py window, reusing its items so that they never pile up."""

from collections.abc import Collection, Iterable
from typing import Any

from views.drawing.shapes import Area, Line, Shape
from views.screen import display


class Painter:
    """Keeps named layers of shapes, and changes only the items that differ from last time.

    A GraphWin is a Tk canvas. Its own methods are used here because the shapes of graphics.py
    cannot be resized or aligned once they are drawn.
    """

    def __init__(self, win: Any) -> None:
        self.win = win
        self.scale = 1.0  # pixels to each unit of the shapes; clear() before changing it
        self._layers: dict[str, tuple[list[Shape], list[int]]] = {}

    def draw(self, layer: str, shapes: Iterable[Shape]) -> None:
        """Make the layer show these shapes."""
        new = list(shapes)
        old, items = self._layers.get(layer, ([], []))
        if list(map(type, old)) != list(map(type, new)):
            self.win.delete(*items)
            items = [self._create(shape) for shape in new]
        else:
            for item, before, after in zip(items, old, new):
                if before != after:
                    (old_place, old_look), (place, look) = (
                        _item(s, self.scale) for s in (before, after)
                    )
                    if place != old_place:
                        self.win.coords(item, *place)
                    if changes := {k: value for k, value in look.items() if value != old_look[k]}:
                        self.win.itemconfigure(item, **changes)
        self._layers[layer] = new, items

    def clear(self) -> None:
        for layer in self._layers:
            self.draw(layer, [])

    def shapes(self, leave_out: Collection[str] = ()) -> list[Shape]:
        """All that is being shown."""
        return [
            s for name, (shapes, _) in self._layers.items() if name not in leave_out for s in shapes
        ]

    def _create(self, shape: Shape) -> int:
        place, look = _item(shape, self.scale)
        kind = (
            "polygon" if isinstance(shape, Area) else "line" if isinstance(shape, Line) else "text"
        )
        return getattr(self.win, f"create_{kind}")(*place, **look)


def _item(shape: Shape, scale: float) -> tuple[list[int], dict[str, Any]]:
    """The coordinates and the options of a shape's canvas item."""
    if isinstance(shape, Area | Line):
        place = [round(value * scale) for value in shape.points] or [-9] * 4  # out of sight
        if isinstance(shape, Area):
            return place, {"fill": shape.fill, "outline": shape.outline}
        dash = (4, 3) if shape.dashed else ""
        return place, {
            "fill": shape.color,
            "width": max(round(shape.width * scale), 1),
            "dash": dash,
        }
    font = display.font(round(shape.size * scale), shape.bold)
    look = {"text": shape.text, "fill": shape.color, "anchor": shape.anchor, "font": font}
    return [round(shape.x * scale), round(shape.y * scale)], look
