"""Import graphics.py only when a window is wanted, since importing it needs a display."""

import importlib
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from support.terminal import shell


class NoDisplay(Exception):
    """There can be no window here; the message says why, and what to do."""


def graphics() -> Any:
    """Import and return the graphics module, or raise NoDisplay."""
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
        command = f"{shell.python()} -m pip install graphics.py"
        raise NoDisplay(f"graphics.py is missing; run {command}") from None
    except tkinter.TclError as error:
        raise NoDisplay(_why_tk_failed(str(error), tkinter.TkVersion)) from None
    return module


def _why_tk_failed(message: str, version: float) -> str:
    for part, file in (("Tcl", "init.tcl"), ("Tk", "tk.tcl")):
        if file in message:
            advice = _advice(part, file, version)
            return f"this Python's {part} is broken: it cannot find a usable {file}; {advice}"
    if "display" in message.lower():
        return "there is no display; run on a desktop or with ssh -X, or save a picture with --png"
    reason = message.strip().partition("\n")[0]
    return f"Tk cannot start ({reason}); save a picture with --png"


def _advice(part: str, file: str, version: float) -> str:
    """Return advice on how to make Tcl or Tk find a startup file that it is missing."""
    variable = f"{part.upper()}_LIBRARY"
    for place in ("tcl", "lib"):
        folder = Path(sys.base_prefix, place, f"{part.lower()}{version}")
        if (folder / file).is_file() and os.environ.get(variable) != str(folder):
            return f"set the environment variable {variable} to {folder}"
    if variable in os.environ:
        return f"remove the environment variable {variable}, or install Python again with tcl/tk"
    return "install the latest Python with tcl/tk, and make .venv again with it"


def _ask_for_real_pixels() -> None:
    """Stop Windows from stretching the window on a high-density screen, which blurs it."""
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
