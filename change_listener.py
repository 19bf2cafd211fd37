"""The smallest useful listener: it remembers whether anything has changed."""

import mvc


class ChangeListener(mvc.Listener):
    """A flag that goes up whenever anything it listens to sends an event."""

    def __init__(self) -> None:
        self._changed = False

    def notify(self, subject: mvc.Listenable, event: str) -> None:
        self._changed = True

    def set(self, flag: bool) -> None:
        """Raise or lower the flag by hand."""
        self._changed = flag

    def check(self) -> bool:
        """Has anything changed since the flag was lowered?"""
        return self._changed
