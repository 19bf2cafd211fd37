"""Make a measure's changes to keys that it names by section, such as School.Contacts = 0.

Nothing is assigned. While the measure is in force, getters like config.get_int give the new value.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from support.configuration import forms, own_keys
from support.configuration.forms import Form
from support.configuration.ini import fold
from support.configuration.settings import Settings
from support.errors import InputError
from worlds.grid.measures.definition import Measure, SectionChange


class SectionKeys:
    """Changes the values that a model reads from config, and notes which changes it has read."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._in_force: list[tuple[Measure, SectionChange]] = []
        self._values: dict[tuple[str, str, Form[Any]], Any] = {}  # those given today
        self._was_read: dict[tuple[str, SectionChange], bool] = {}  # for each that has been on

    def apply(self, in_force: Sequence[Measure]) -> None:
        """Put these measures in force, and no others."""
        self._in_force = [(m, each) for m in in_force for each in m.section_changes]
        self._values = {}
        for measure, each in self._in_force:
            self._was_read.setdefault((measure.name, each), False)

    def adjusted(self, section: str, key: str, form: Form[Any], value: Any) -> Any:
        """Return a key's value under today's measures. `value` is the one in the INI file."""
        if not self._in_force:
            return value
        if (section, key, form) not in self._values:
            entry = self._settings.find(section, key)
            homes = {fold(section), fold(entry.section if entry else section)}
            for measure, each in self._in_force:
                if fold(each.change.key) == fold(key) and fold(each.section) in homes:
                    value = _changed(measure, each, form, value)
                    self._was_read[measure.name, each] = True
            self._values[section, key, form] = value
        return self._values[section, key, form]

    def warnings(self) -> Iterator[tuple[str, str]]:
        """A warning for each change that was in force, and whose key no code read then."""
        for (name, each), was_read in self._was_read.items():
            if not was_read:
                entry, key = each.change.entry, each.change.key
                call = own_keys.call_that_reads(self._settings, each.section, key)
                yield (
                    f"unread {name}",
                    f"warning: {entry.where}: [{name}] {entry.key} changed nothing, because no "
                    "code read that key while the measure was in force. If your model keeps a "
                    f"copy from the start, read the key where it is used instead, with {call}",
                )


def _changed(measure: Measure, each: SectionChange, form: Form[Any], value: Any) -> Any:
    change = each.change
    start = f"{change.entry.where}: [{measure.name}] {change.entry.key}"
    if not (change.multiplies or change.adds):
        return form.read(change.entry.text, start)
    if form is forms.YES_OR_NO:
        raise InputError(f"{start} must be yes or no, since the model reads it with get_bool")
    return change.applied_to(value)
