"""Detect whether a model ever reads a student's own setting that a measure has changed."""

from collections.abc import Iterable, Iterator
from typing import Any

from support.configuration import own_keys
from support.configuration.settings import Settings
from worlds.grid.measures.definition import Change, Measure


class ReadWatcher:
    """Watches the objects of some classes during a day, until each attribute has been read once."""

    def __init__(self, settings: Settings, classes: Iterable[type], owner: str) -> None:
        """`owner` is what a warning calls one of the objects, such as "a person"."""
        self._settings, self._owner = settings, owner
        self._classes = [cls for cls in classes if "__getattribute__" not in vars(cls)]
        self._wanted: dict[str, list[tuple[str, Change]]] = {}  # today's, by attribute
        self._was_read: dict[tuple[str, Change], bool] = {}  # by the measure's name, and its change
        self._watched: list[type] = []

    def begin_day(self, changes: Iterable[tuple[Measure, Change, str]]) -> None:
        """Watch for the attribute of each of today's changes, unless it has been read before."""
        self._wanted = {}
        for measure, change, attribute in changes if self._classes else ():
            if not self._was_read.setdefault((measure.name, change), False):
                self._wanted.setdefault(attribute, []).append((measure.name, change))
        for cls in self._classes if self._wanted else ():
            self._watch(cls)

    def _watch(self, cls: Any) -> None:
        real = cls.__getattribute__

        # Has your debugger brought you here? Step out, and you are back in your own code.
        def __getattribute__(thing: object, name: str) -> Any:
            if name in self._wanted:
                self._was_read.update(dict.fromkeys(self._wanted.pop(name), True))
                if not self._wanted:
                    self.end_day()
            return real(thing, name)

        cls.__getattribute__ = __getattribute__
        self._watched.append(cls)

    def end_day(self) -> None:
        while self._watched:
            delattr(self._watched.pop(), "__getattribute__")

    def warnings(self) -> Iterator[tuple[str, str]]:
        """A warning for each change whose attribute was never read while it was in force."""
        for (name, change), was_read in self._was_read.items():
            if not was_read:
                yield (
                    f"unread {name}",
                    f"warning: {change.entry.where}: [{name}] {change.key} changed nothing, "
                    f"because no code read {self._owner}'s {change.key} while the measure was in "
                    f"force{own_keys.advice_to_name_by_section(self._settings, name, change.key)}",
                )
