"""Write a diary in Python rather than in an INI file. The keys are the same."""

from collections.abc import Iterable

from support.configuration import unused_settings
from support.configuration.ini import Section, fold
from support.configuration.settings import Override, Settings
from support.errors import InputError
from worlds.friends import reading


class Diary:
    """Builds a friends file. Each method adds a section, with its keyword arguments as keys."""

    def __init__(self, days: int) -> None:
        self._settings = Settings.from_text("[World]\nName = friends", "the diary")
        self._settings = self._settings.changed([Override("World", "Days", str(days), "the diary")])

    def person(self, name: str, **keys: object) -> None:
        self._add(f"Person {name}", keys)

    def event(self, name: str, **keys: object) -> None:
        self._add(f"Event {name}", keys)

    def meeting(self, name: str, **keys: object) -> None:
        self._add(f"Meeting {name}", keys)

    def disease(self, **keys: object) -> None:
        self._add("Disease", keys)

    def question(self, **keys: object) -> None:
        self._add("Question", keys)

    def settings(self) -> Settings:
        """The settings written so far, to give to lab.ask."""
        return self._settings

    def _add(self, section: str, keys: dict[str, object]) -> None:
        if self._settings.has_section(section):
            raise InputError(f"the diary already has [{section}]")
        grown = self._settings.changed([])
        grown.sections[fold(section)] = Section(section, "the diary")
        lines = [Override(section, key, _text(value), "the diary") for key, value in keys.items()]
        unused_settings.check_overrides(lines, grown, reading.keys(grown))
        self._settings = grown.changed(lines)


def _text(value: object) -> str:
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ", ".join(map(str, value))
    return str(value)
