"""Find the INI keys that a student has added, and learn their types from how they are read."""

from collections.abc import Collection
from typing import Any

from support.configuration import forms, grid_keys
from support.configuration.forms import Form
from support.configuration.ini import Entry, fold
from support.configuration.settings import Settings

_PERSONAL = {fold(key) for key in grid_keys.PERSONAL}
_OURS = {"behavior", "exact_days", "measures"}
_OUR_SECTIONS = ("fit", "data", "sliders", "world")
_FOR_PEOPLE = ("default", "individual", "typical", "atrisk", "wanderer")


def is_own(section: str, key: str, kinds: Collection[str]) -> bool:
    """Is this a key that none of our code reads? A School's P_Transmit is one."""
    section, key = fold(section), fold(key)
    if key in _OURS or key.startswith("proportion_") or section in _OUR_SECTIONS:
        return False
    if key in _PERSONAL:
        return section not in _FOR_PEOPLE and section not in map(fold, kinds)
    homes = (each.section for each in grid_keys.KEYS if fold(each.name) == key)
    return not any(section in (fold(home), "default") for home in homes)


def getter_of(key: str, form: Form[Any]) -> str:
    """The function of config.py that reads a key in this form, or "" if none does."""
    names = {
        grid_keys.as_int(key): "get_int",
        grid_keys.as_float(key): "get_float",
        grid_keys.as_pcnt(key): "get_pcnt",
        forms.YES_OR_NO: "get_bool",
    }
    return names.get(form, "")


def read_so_far(settings: Settings) -> dict[Entry, str]:
    """Each line that has been read with a function of config.py, and that function's name."""
    found: dict[Entry, str] = {}
    for section, key, form in settings.values_asked_for():
        entry = settings.written([*settings.lineage(section), "DEFAULT"], key)
        if entry and getter_of(key, form) and found.get(entry) != "get_int":
            found[entry] = getter_of(key, form)  # if any code needs a whole number, it must be one
    return found


def call_that_reads(settings: Settings, section: str, key: str) -> str:
    """Return the config call that reads this key, with the getter that the model has used."""
    entry = settings.written([section, "DEFAULT"], key)
    text = entry.text if entry else ""
    getter = "get_int" if text.isdigit() else "get_bool" if text.isalpha() else "get_float"
    for _, asked_key, form in settings.values_asked_for():
        if fold(asked_key) == fold(key) and getter_of(asked_key, form):
            getter = getter_of(asked_key, form)
    return f'config.{getter}("{section}", "{key}")'


def advice_to_name_by_section(settings: Settings, measure: str, key: str) -> str:
    """Words to end a message with, if a measure names a key that another section has."""
    others = (e for e in settings.entries() if fold(e.section) != fold(measure))
    home = next((e for e in others if fold(e.key) == fold(key)), None)
    if home is None or fold(key) in _PERSONAL or not is_own(home.section, key, ()):
        return ""
    return (
        f". To change the key itself, write {home.section}.{home.key} in [{measure}], and read it "
        f"where it is used, with {call_that_reads(settings, home.section, home.key)}"
    )
