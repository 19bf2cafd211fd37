"""The settings of the run, by section and key.

    config.configure("minimal.ini")
    config.get_float("Typical", "P_Visit")

Any key can be read, so you can add your own to the INI file. A key that a section leaves out
is looked for in the section of the kind it is based on, and then in [DEFAULT]. A value that
is missing or makes no sense stops the run with a message that says where it is.
"""

from pathlib import Path

from support.configuration import forms, grid_keys
from support.configuration.settings import Settings
from support.errors import InputError

_settings: Settings | None = None


def configure(path: str | Path) -> None:
    """Read an INI file; the getters answer from it from now on."""
    use(Settings.read(path))


def use(settings: Settings | None) -> None:
    """Answer from settings that have already been read."""
    global _settings
    _settings = settings


def current() -> Settings:
    """The settings in use."""
    if _settings is None:
        raise InputError('no settings yet: call config.configure("contagion.ini") first')
    return _settings


def get_int(section: str, key: str) -> int:
    """A whole number."""
    return current().value(section, key, grid_keys.as_int(key))


def get_float(section: str, key: str) -> float:
    """A number. If the key starts with P_ it is a probability, from 0 to 1."""
    return current().value(section, key, grid_keys.as_float(key))


def get_pcnt(section: str, key: str) -> float:
    """A percentage as a fraction: 35 and 35% both give 0.35."""
    return current().value(section, key, grid_keys.as_pcnt(key))


def get_bool(section: str, key: str) -> bool:
    """True for yes, False for no."""
    return current().value(section, key, forms.YES_OR_NO)


def inherit(kind: str, cls: type) -> None:
    """Let `kind` take the settings it leaves out from the sections of `cls` and its parents."""
    current().inherit(kind, cls)


def extra_days() -> int:
    """How much longer than its setting each stage of illness lasts: 0 with Exact_Days, or 2."""
    return grid_keys.extra_days(current())


def first_cases(rows: int, cols: int) -> tuple[int, tuple[int, int] | None]:
    """How many people start the outbreak, and patient zero's address if the file gives one."""
    return grid_keys.first_cases(current(), rows, cols)
