"""Keep track of the graphics.py windows that a student's model or view opens.

A window belongs to the run whose code opened it, and is closed with that run. Where no window may
open, or none can, `import graphics` gives no_graphics.py, and the student gets one note.
"""

import functools
import importlib.util
import sys
from collections.abc import Callable, Collection
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from support.students.places import file_and_line, students_frame

_STAND_IN = "support.students.no_graphics"
_IN_A_VIEW = (
    "note: {}: this window is left out, because no window can open here. "
    "Colored cells and marks are shown everywhere"
)
_IN_A_MODEL = (
    "warning: {}: the model opens a window, which is left out here. A window belongs in a view. "
    "Move that code to a file of its own, and name it with --view. See docs/views.md"
)

_active: list["OwnWindows"] = []  # one for each open `with` block, the innermost last


class OwnWindows:
    """A context manager that tracks the graphics.py windows that are opened in its block."""

    def __init__(self, note: Callable[[str], None], are_allowed: bool | None = None) -> None:
        """If `are_allowed` is None, it is copied from the OwnWindows that is active now."""
        self.are_allowed = _are_allowed() if are_allowed is None else are_allowed
        self.files_of_the_view: Collection[str] = ()
        self._note = note
        self._has_noted = False
        self._titles: dict[Any, str] = {}  # by window, as the student gave them
        self._label = ""

    def __enter__(self) -> None:
        _active.append(self)
        module = sys.modules.get("graphics")
        if hasattr(module, "_root"):  # the real one
            _watch(module)

    def __exit__(self, *_: object) -> None:
        _active.pop()
        if not _active and getattr(sys.modules.get("graphics"), "__name__", "") == _STAND_IN:
            del sys.modules["graphics"]

    def __len__(self) -> int:
        return len(self._titles)

    def was_asked_for_one(self) -> bool:
        """Has the student's code opened a window, or tried to?"""
        return bool(self._titles) or self._has_noted

    def label(self, text: str) -> None:
        """Add these words to the title of each window, now and from now on."""
        self._label = text
        for window, title in self._titles.items():
            if not window.closed:
                window.master.title(f"{title} ({text})")

    def hide(self) -> None:
        """Take the windows off the screen. Code that still draws in them does no harm."""
        for window in self._titles:
            _hide(window)

    def close(self) -> None:
        for window in self._titles:
            window.close()
        self._titles.clear()

    def _add(self, window: Any) -> None:
        self._titles[window] = window.master.title()
        window.master.protocol("WM_DELETE_WINDOW", functools.partial(_hide, window))
        if self._label:
            self.label(self._label)


def _are_allowed() -> bool:
    return bool(_active) and _active[-1].are_allowed


def _note_that_a_window_is_left_out() -> None:
    frame = students_frame(skipped_classes=["GridView"])
    is_a_view = any(frame.f_code.co_filename in each.files_of_the_view for each in _active)
    for each in _active:
        if not each._has_noted:
            each._has_noted = True
            each._note((_IN_A_VIEW if is_a_view else _IN_A_MODEL).format(file_and_line(frame)))


def _hide(window: Any) -> None:
    """Make a window seem closed. graphics.py raises an error for drawing in one that really is."""
    if window.closed:
        return
    window.master.withdraw()
    window.autoflush = False
    window.isOpen = lambda: False
    # No click or key can come now. So end any wait for one, and let no other begin.
    window.mouseX, window.mouseY, window.lastKey = 0, 0, "Escape"
    window.getMouse = lambda: sys.modules["graphics"].Point(0, 0)
    window.getKey = lambda: "Escape"


def _watch(graphics: Any) -> None:
    """Have each new GraphWin join the OwnWindows that is active, if there is one."""
    real = graphics.GraphWin.__init__
    if hasattr(real, "__wrapped__"):
        return

    @functools.wraps(real)
    def __init__(
        self: Any,
        title: str = "Graphics Window",
        width: int = 200,
        height: int = 200,
        autoflush: bool = True,
    ) -> None:
        is_left_out = bool(_active) and not _are_allowed()
        real(self, title, width, height, autoflush and not is_left_out)
        if _active:
            _active[-1]._add(self)
        if is_left_out:
            _hide(self)
            _note_that_a_window_is_left_out()

    graphics.GraphWin.__init__ = __init__


class _GraphicsImporter:
    """An import hook for `import graphics` in a student's code."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name == "graphics" and _active else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make an empty module, which exec_module then replaces."""

    def exec_module(self, module: ModuleType) -> None:
        if not (_are_allowed() and _import_the_real_one()):
            stand_in: Any = importlib.import_module(_STAND_IN)
            stand_in.on_open = _note_that_a_window_is_left_out
            sys.modules["graphics"] = stand_in


def _import_the_real_one() -> bool:
    """Import graphics.py. Return False if it is missing, or there is no tkinter or display."""
    spec = PathFinder.find_spec("graphics")
    if spec is None or spec.loader is None:
        return False
    module = sys.modules["graphics"] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except Exception:
        return False
    if hasattr(module, "_root"):
        _watch(module)
    return True


sys.meta_path.insert(0, _GraphicsImporter())
