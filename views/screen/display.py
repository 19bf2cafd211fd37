"""Reach graphics.py only when a window is wanted: importing it needs a display."""

import importlib
import sys
from contextlib import suppress
from typing import Any


class NoDisplay(Exception):
    """There can be no window here; the message says why, and what to do."""


def graphics() -> Any:
    """The graphics module."""
    try:
        import tkinter
    except ImportError:
        raise NoDisplay(
            "this Python has no tkinter; install it (apt install python3-tk, "
            "brew install python-tk, or tick tcl/tk in the Windows installer)"
        ) from None
    if sys.platform == "win32" and "graphics" not in sys.modules:
        _ask_for_real_pixels()
    try:
        module = importlib.import_module("graphics")
    except ImportError:
        raise NoDisplay("graphics.py is missing; run python -m pip install graphics.py") from None
    except tkinter.TclError:
        raise NoDisplay(
            "there is no display; run on a desktop or with ssh -X, or save a picture with --png"
        ) from None
    return module


def _ask_for_real_pixels() -> None:
    """Otherwise Windows stretches the window on a high-density screen, which blurs it."""
    import ctypes

    with suppress(AttributeError, OSError):  # an old Windows
        ctypes.windll.shcore.SetProcessDpiAwareness(1)  # type: ignore[attr-defined]


def resizable_window(title: str, color: str) -> Any:
    """A GraphWin whose canvas fills its window. It is hidden at first."""
    win = graphics().GraphWin(title, 1, 1, autoflush=False)
    win.master.withdraw()
    win.master.resizable(True, True)
    win.pack_configure(fill="both", expand=True)
    win.setBackground(color)
    return win


def font(pixels: int, bold: bool = False) -> tuple[str, int, str]:
    """A Tk font. A negative size is in pixels, which keeps the layout the same everywhere."""
    return "Helvetica", -pixels, "bold" if bold else "normal"
