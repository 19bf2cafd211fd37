"""The Tk window, which is a front end of the player. A headless run imports only this file."""

from collections.abc import Iterator
from contextlib import contextmanager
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


@contextmanager
def staying_open_if_a_what_if_fails(window: "Window | None") -> Iterator[None]:
    """Run one outbreak in this block. An error ends the program, unless the run is a what-if.

    A slider can give a value that the model cannot run with, such as 0.
    """
    is_a_what_if = window and window.player.is_starting_a_what_if()
    try:
        yield
    except Exception as error:
        if not (window and is_a_what_if and window.win.isOpen()):
            raise
        console.show_error(error)
        changes = [f"{each.name} = {each.text}" for each in window.player.what_ifs.changes()]
        console.note(f"note: that error came in the what-if with {', '.join(changes)}")
        window.player.restart_after_an_error()
