"""Put shapes in a graphics.py window, reusing its items so that they never pile up."""

from collections.abc import Collection, Iterable
from itertools import compress, count
from operator import ne
from typing import Any

from views.drawing.shapes import Area, Line, Shape
from views.screen import tk_setup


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
            # The first shapes are often the same, as when marks are added or rewound.
            kept = next(compress(count(), map(ne, old, new)), min(len(old), len(new)))
            self.win.delete(*items[kept:])
            items = items[:kept] + [self._create(shape) for shape in new[kept:]]
        else:
            for item, before, after in zip(items, old, new):
                if before != after:
                    self._change(item, before, after)
        self._layers[layer] = new, items

    def add(self, layer: str, shapes: Iterable[Shape]) -> None:
        """Add these shapes to those that the layer shows."""
        shown, items = self._layers.setdefault(layer, ([], []))
        for shape in shapes:
            shown.append(shape)
            items.append(self._create(shape))

    def bring_to_front(self, layer: str) -> None:
        for item in self._layers[layer][1]:
            self.win.tag_raise(item)

    def clear(self) -> None:
        for layer in self._layers:
            self.draw(layer, [])

    def shapes(self, leave_out: Collection[str] = ()) -> list[Shape]:
        """The shapes of every layer but those named in `leave_out`."""
        return [
            s for name, (shapes, _) in self._layers.items() if name not in leave_out for s in shapes
        ]

    def _create(self, shape: Shape) -> int:
        place, look = _item(shape, self.scale)
        if isinstance(shape, Area):
            return self.win.create_polygon(*place, **look)
        if isinstance(shape, Line):
            return self.win.create_line(*place, **look)
        return self.win.create_text(*place, **look)

    def _change(self, item: int, before: Shape, after: Shape) -> None:
        old_place, old_look = _item(before, self.scale)
        place, look = _item(after, self.scale)
        if place != old_place:
            self.win.coords(item, *place)
        if changes := {name: value for name, value in look.items() if value != old_look[name]}:
            self.win.itemconfigure(item, **changes)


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
    font = tk_setup.font(round(shape.size * scale), shape.bold)
    look = {"text": shape.text, "fill": shape.color, "anchor": shape.anchor, "font": font}
    return [round(shape.x * scale), round(shape.y * scale)], look
