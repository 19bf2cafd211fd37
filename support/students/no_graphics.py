"""A replacement for graphics.py that draws nothing, for student code where no window can open."""

from collections.abc import Callable
from typing import Any

__all__ = ["GraphWin", "GraphicsError", "GraphicsObject", "color_rgb", "update"]
__all__ += ["Point", "Line", "Rectangle", "Oval", "Circle", "Polygon", "Text", "Entry", "Image"]

on_open: Callable[[], None]  # own_windows.py sets this; it is called for each GraphWin


class GraphicsError(Exception):
    """The error of graphics.py. It is never raised here."""


def color_rgb(r: int, g: int, b: int) -> str:
    return f"#{r:02x}{g:02x}{b:02x}"


def update(rate: float | None = None) -> None:
    """Do nothing, since there is no screen to update and so no reason to wait."""


class _Inert:
    """An object that has every attribute, and whose every method does nothing."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return _Inert()

    def __call__(self, *_: Any, **__: Any) -> None:
        return None


class GraphWin(_Inert):
    """A window that was never opened."""

    def __init__(
        self, title: str = "", width: int = 200, height: int = 200, autoflush: bool = True
    ) -> None:
        self.width, self.height = width, height
        on_open()  # noqa: F821

    def getWidth(self) -> int:
        return self.width

    def getHeight(self) -> int:
        return self.height

    def isClosed(self) -> bool:
        return True

    def getMouse(self) -> "Point":
        return Point(0, 0)


class GraphicsObject(_Inert):
    """Any shape. It keeps its points, since code may work out other places from them."""

    def __init__(self, *parts: Any, **named: Any) -> None:
        parts = (*parts, *named.values())
        self._points = [part.clone() for part in parts if isinstance(part, Point)] or [Point(0, 0)]
        self._last = parts[-1] if parts else 0  # a radius, or a text

    def draw(self, graphwin: Any) -> Any:
        graphwin.isClosed()  # fails if graphwin is not a window, as in graphics.py
        return self

    def clone(self) -> Any:
        return type(self)(*self._points, self._last)

    def getP1(self) -> "Point":
        return self._points[0].clone()

    def getP2(self) -> "Point":
        return self._points[:2][-1].clone()

    def getCenter(self) -> "Point":
        first, second = self.getP1(), self.getP2()
        return Point((first.x + second.x) / 2, (first.y + second.y) / 2)

    def getRadius(self) -> Any:
        return self._last

    getAnchor, getText = getP1, getRadius


class Point(GraphicsObject):
    def __init__(self, x: float, y: float) -> None:
        self.x, self.y = x, y

    def clone(self) -> "Point":
        return Point(self.x, self.y)

    def getX(self) -> float:
        return self.x

    def getY(self) -> float:
        return self.y


Line = Rectangle = Oval = Circle = Polygon = Text = Entry = Image = GraphicsObject
