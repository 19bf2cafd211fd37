"""Call the optional methods run_started and run_ended of the listeners on a Population."""

from collections.abc import Iterator
from typing import Any

import mvc


class RunEvents:
    """Tells each listener once that a run has started, and once that it has ended."""

    def __init__(self, population: Any, world: mvc.Listenable) -> None:
        self._population = population
        self._subjects = [population, world]  # a listener on the world hears the same days
        self._started: list[object] = []
        self._has_ended = False

    def _listeners_with(self, method: str) -> Iterator[Any]:
        listeners = [each for s in self._subjects for each in getattr(s, "_listeners", ())]
        unique = {id(listener): listener for listener in listeners}
        return (each for each in unique.values() if callable(getattr(each, method, None)))

    def start(self) -> None:
        """Call run_started of each listener that has not been told yet."""
        for listener in self._listeners_with("run_started"):
            if all(listener is not each for each in self._started):
                self._started.append(listener)
                listener.run_started(self._population)

    def awaits_the_end(self) -> bool:
        """Is there a listener whose run_ended is still to be called?"""
        return not self._has_ended and any(True for _ in self._listeners_with("run_ended"))

    def end(self) -> None:
        """Call run_ended of each listener."""
        self._has_ended = True
        for listener in self._listeners_with("run_ended"):
            listener.run_ended(self._population)
