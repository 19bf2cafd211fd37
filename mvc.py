"""How a model tells its views that something happened, without knowing what they are."""

from typing import Any


class Listener:
    """Anything that wants to hear from a model: a picture, a chart, a counter."""

    def notify(self, subject: Any, event: str) -> None:
        """React to `event`, which has just happened to `subject`."""
        raise NotImplementedError(f"{type(self).__name__} needs a notify method")


class Listenable:
    """A part of a model that others can listen to."""

    def __init__(self) -> None:
        self._listeners: list[Listener] = []

    def add_listener(self, listener: Listener) -> None:
        """Tell `listener` about every event from now on."""
        self._listeners.append(listener)

    def notify_all(self, event: str) -> None:
        """Tell each listener about `event`, in the order they were added."""
        for listener in self._listeners:
            listener.notify(self, event)
