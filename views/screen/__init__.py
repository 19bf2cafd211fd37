"""The Tk window, which is a front end of the player. A headless run imports only this file."""

from typing import TYPE_CHECKING

from support.terminal import console

if TYPE_CHECKING:
    from views.screen.window import Window as Window


def open_window(paused: bool) -> "Window | None":
    """The window, or None if this machine cannot show one."""
    from views.screen.tk_setup import NoDisplay
    from views.screen.window import Window

    try:
        return Window(paused)
    except NoDisplay as reason:
        console.note(f"note: running as text, because {reason}")
        return None
