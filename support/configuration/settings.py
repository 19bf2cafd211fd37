"""The settings of a run: an INI file, the options that override it, and the files it names."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Generic, TypeVar

from support import installation
from support.configuration import forms, ini
from support.configuration.forms import Form
from support.configuration.ini import Entry, Section, fold
from support.errors import BadValue, InputError, nearest, quoted
from support.files import decoding

T = TypeVar("T")
REQUIRED: Any = object()
ABSENT: Any = object()
INI_MEGABYTES = 1
DATA_MEGABYTES = 200
_USERS_OPTIONS = ("--set", "--sweep", "[Fit]", "settings", "sweep")  # the last two from Python


@dataclass(frozen=True)
class Key(Generic[T]):
    """One setting, declared once: where it goes, its form and its default."""

    section: str
    name: str
    form: Form[T]
    default: T = REQUIRED
    is_for_looks: bool = False  # it changes only the window and pictures

    def within(self, section: str) -> Key[T]:
        """The same key in another section, such as one person's."""
        return replace(self, section=section)


@dataclass(frozen=True)
class Override:
    """A value from the command line that takes the place of the file's."""

    section: str
    key: str
    text: str
    option: str = "--set"

    @classmethod
    def parse(cls, argument: str, option: str = "--set") -> Override:
        """Read Section.Key=VALUE."""
        name, sign, rest = argument.replace("\uff1d", "=").partition("=")
        typed = decoding.as_typed(name) + sign + rest
        match = re.fullmatch(r"\s*([^=\[\]\n]*[^=\[\]\s])\s*\.\s*(\w+)\s*=(.*)", typed)
        if not match:
            raise InputError(
                f"{option} {quoted(argument)}: expected Section.Key=VALUE, as in Grid.Rows=50"
            )
        text = match[3].strip()
        if fitted := re.fullmatch(r"(?i:fit)\s*\.\s*(.+)", match[1]):  # its keys have a dot too
            return cls("Fit", f"{fitted[1]}.{match[2]}", text, option)
        if text[:1] in ini.QUOTES and option == "--set":
            text = ini.split_comment(text)[0]
        return cls(match[1], match[2], text, option)

    @property
    def name(self) -> str:
        return f"{self.section}.{self.key}"

    def located_in(self, sections: Container[str]) -> Override:
        """Return this override with its name split into section and key to suit the file.

        Close.School.Contacts becomes the key School.Contacts of [Close], if `sections` has [Close]
        and no [Close.School].
        """
        first, dot, rest = self.section.partition(".")
        if dot and fold(self.section) not in sections and fold(first) in sections:
            return replace(self, section=first, key=f"{rest}.{self.key}")
        return self


def keys_in(namespace: dict[str, Any]) -> list[Key[Any]]:
    """The keys that a module declares."""
    return [value for value in namespace.values() if isinstance(value, Key)]


class Settings:
    """Checked values by section and key. It records what was read, to catch misspellings."""

    def __init__(self, sections: dict[str, Section], source: str, folder: Path = Path()) -> None:
        self.sections = sections
        self.source = source
        self.folder = folder  # data files are named relative to the INI file
        self.files: dict[Path, bytes] = {}  # kept, so that they travel to other machines
        self.file_entries: dict[Entry, Path] = {}
        self.used: set[Entry] = set()
        self._notes: dict[str, bool] = {}  # message -> has it been shown?
        self._parents: dict[str, type] = {}
        self._cache: dict[Any, Any] = {}
        # While a run's code is running, this may replace a value, as a measure does.
        self.adjust: Callable[[str, str, Form[Any], Any], Any] | None = None

    @classmethod
    def read(cls, name: str | Path) -> Settings:
        """The settings in an INI file."""
        path = installation.find_file(name)
        text = decoding.decode(decoding.read_bytes(path, INI_MEGABYTES), str(name))
        return cls(ini.parse(text, str(name)), str(name), path.parent.absolute())

    @classmethod
    def from_text(cls, text: str, source: str = "settings") -> Settings:
        """The settings in a string."""
        return cls(ini.parse(text, source), source)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_parents": {}, "_cache": {}, "adjust": None}

    def changed(self, overrides: Iterable[Override]) -> Settings:
        """A copy with these values in place."""
        sections = {name: replace(s, entries=dict(s.entries)) for name, s in self.sections.items()}
        for new in (each.located_in(self.sections) for each in overrides):
            section = sections.setdefault(fold(new.section), Section(new.section, new.option))
            entry = Entry(section.name, new.key, new.text, new.option, from_option=True)
            section.entries[fold(new.key)] = entry
        copy = Settings(sections, self.source, self.folder)
        copy.files = self.files
        return copy

    def without(self, entries: Iterable[Entry]) -> Settings:
        """A copy that lacks these entries, and the data files that they name."""
        copy = self.changed([])
        copy.files = dict(self.files)
        for entry in entries:
            del copy.sections[fold(entry.section)].entries[fold(entry.key)]
            if entry in self.file_entries:
                copy.files.pop(self.file_entries[entry], None)
        return copy

    def entries(self) -> list[Entry]:
        """Every entry of every section, in order."""
        return [entry for section in self.sections.values() for entry in section.entries.values()]

    def has_section(self, name: str) -> bool:
        return fold(name) in self.sections

    def asked_for(self) -> list[Entry]:
        """The entries that the user gave with --set or --sweep."""
        return [e for e in self.entries() if e.from_option and e.where in _USERS_OPTIONS]

    def written(self, sections: Iterable[str], key: str) -> Entry | None:
        """The key's entry in the first of these sections that has one, not counted as read."""
        for name in sections:
            if (found := self.sections.get(fold(name))) and fold(key) in found.entries:
                return found.entries[fold(key)]
        return None

    def own_entry(self, section: str, key: str) -> Entry | None:
        """Return the key's entry in this section alone, not in its parents or [DEFAULT]."""
        return self._use(self.written([section], key), section)

    def _use(self, entry: Entry | None, section: str) -> Entry | None:
        """Count an entry as read, and fill in each %(key)s as `section` sees that key."""
        if entry is None:
            return None
        self.used.add(entry)
        if "%" not in entry.text:
            return entry

        def look_up(key: str) -> Entry | None:
            if other := self.written([section, entry.section, "DEFAULT"], key):
                self.used.add(other)
            return other

        return replace(entry, text=ini.filled_in(entry, look_up))

    def inherit(self, section: str, cls: type) -> None:
        """Let a section fall back on those named after `cls` and its parents."""
        if self._parents.get(section) is not cls:
            self._parents[section] = cls
            self._cache = {key: value for key, value in self._cache.items() if key[0] != section}

    def lineage(self, section: str) -> list[str]:
        """Return a section's name, then those that it inherits keys from, apart from [DEFAULT]."""
        names = [section]
        while based_on := self.own_entry(names[-1], "Behavior"):
            if fold(based_on.text) in map(fold, names):
                break
            names.append(based_on.text)
        if cls := self._parents.get(section):
            names += [parent.__name__ for parent in cls.__mro__]
        return names

    def find(self, section: str, key: str) -> Entry | None:
        """The entry that gives this key its value, if any does."""
        return self._use(self.written([*self.lineage(section), "DEFAULT"], key), section)

    def has(self, key: Key[Any]) -> bool:
        return self.find(key.section, key.name) is not None

    def __getitem__(self, key: Key[T]) -> T:
        return self.value(key.section, key.name, key.form, key.default)

    def check(self, keys: Iterable[Key[Any]]) -> None:
        """Read each of these keys now, so that a bad value stops the run before it starts."""
        for key in keys:
            self[key]

    def value(self, section: str, key: str, form: Form[T], default: T = REQUIRED) -> T:
        """The checked value of a key. It is cached, since each of a million people may ask."""
        value = self._cache.get((section, key, form))
        if value is None:
            entry = self.find(section, key)
            value = self._cache[section, key, form] = _read(entry, form) if entry else ABSENT
        if value is not ABSENT:
            return self.adjust(section, key, form, value) if self.adjust else value
        if default is REQUIRED:
            raise self._missing(section, key, form)
        return default

    def values_asked_for(self) -> list[tuple[str, str, Form[Any]]]:
        """The section, key and form of each call of `value` so far."""
        return [asked for asked in self._cache if len(asked) == 3]

    def _missing(self, section: str, key: str, form: Form[Any]) -> InputError:
        if self.written([key], section) and not self.has_section(section):
            return InputError(
                f'{self.source}: the model asks for ("{section}", "{key}"), but the section must '
                f'come first: ("{key}", "{section}")'
            )
        if not any(map(self.has_section, self.lineage(section))):
            message = f"{self.source}: there is no [{section}] section; add one, with {key}"
            return InputError(message + self.misspelt_section(section))
        where = self.sections[fold(section)].where if self.has_section(section) else self.source
        message = f"{where}: [{section}] has no {key}; add it there, as {form.allowed}"
        here = [fold(name) for name in [*self.lineage(section), "DEFAULT"]]
        unread = [e for e in self.entries() if fold(e.section) in here and e not in self.used]
        return InputError(message + _typing_mistake(key, {e.key: e.where for e in unread}))

    def misspelt_section(self, section: str) -> str:
        """Words to end an error with, if the file has a heading that is nearly this one."""
        places = {f"[{each.name}]": each.where for each in self.sections.values()}
        return _typing_mistake(f"[{section}]", places)

    def error(self, key: Key[Any], problem: str) -> InputError:
        """An error about a value that has the right form, but does not fit with the rest."""
        if entry := self.find(key.section, key.name):
            found = f"[{entry.section}] {entry.key} is {quoted(entry.text)}"
            return InputError(f"{entry.where}: {found}, {problem}")
        return InputError(
            f"{self.source}: [{key.section}] {key.name} has its default value, {problem}"
        )

    def note(self, message: str) -> None:
        """Keep a message for the controller to show the user, since models never print."""
        self._notes.setdefault(message, False)

    def take_notes(self) -> list[str]:
        """The notes that have not been taken before."""
        fresh = [message for message, shown in self._notes.items() if not shown]
        self._notes = dict.fromkeys(self._notes, True)
        return fresh

    @contextmanager
    def reading(self) -> Iterator[set[Entry]]:
        """A set that collects the entries read inside the `with` block."""
        before, cache = self.used, self._cache
        self.used, self._cache = set(), {}
        try:
            yield self.used
        finally:
            self.used, self._cache = before | self.used, cache

    def once(self, work: Callable[[Settings], T]) -> T:
        """Return `work(self)`, cached so that many trials share one result."""
        if (work,) not in self._cache:
            self._cache[(work,)] = work(self)
        return self._cache[(work,)]

    def read_file(self, key: Key[str]) -> tuple[str, str]:
        """The text and the name of the data file that `key` names."""
        name = self.value(key.section, key.name, forms.FILE)
        entry = self.find(key.section, key.name)
        assert entry is not None
        path = (Path() if entry.from_option else self.folder) / Path(name).expanduser()
        if path not in self.files and not name.isascii() and not os.path.exists(path):
            path = path.with_name(decoding.as_typed(path.name))
        if path not in self.files:
            try:
                self.files[path] = decoding.read_bytes(path, DATA_MEGABYTES)
            except InputError as error:
                raise InputError(f"{entry.where}: [{entry.section}] {entry.key}: {error}") from None
        self.file_entries[self.written([entry.section], entry.key) or entry] = path
        return decoding.decode(self.files[path], name), name


def _read(entry: Entry, form: Form[T]) -> T:
    where = f"{entry.where}: [{entry.section}] {entry.key}"
    if form.is_list and re.fullmatch(r";[\s(]*\d[\d\s.,;%()-]*", entry.comment):
        raise InputError(
            f"{where} is followed by {quoted(entry.comment)}, which could be a comment "
            "or more of the list; put commas between values and # before a comment"
        )
    try:
        return form.read(entry.text, where)
    except InputError as error:
        refusal = BadValue(str(error))
        refusal.key = entry.key
        raise refusal from None


def _typing_mistake(wanted: str, places: dict[str, str]) -> str:
    """Return words for an error that ask if a name in `places` is `wanted` misspelt, or ""."""
    slip = nearest(wanted, places)
    return f" (is {slip} a typing mistake? see {places[slip]})" if slip else ""
