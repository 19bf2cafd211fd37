"""Catch settings that would otherwise be ignored without a word."""

from collections.abc import Iterable, Sequence
from typing import Any

from support.configuration.ini import fold
from support.configuration.settings import Key, Override, Settings
from support.errors import InputError, did_you_mean

MOST_WARNINGS = 20


def check_overrides(
    overrides: Iterable[Override], file: Settings, keys: Sequence[Key[Any]]
) -> None:
    """Refuse an option whose key is neither one of ours nor in the file."""
    known = _names(keys)
    for entry in file.entries():
        known.setdefault((fold(entry.section), fold(entry.key)), f"{entry.section}.{entry.key}")
    for override in overrides:
        section, key = fold(override.section), fold(override.key)
        inherited = ("default", key) in known and file.own_entry("DEFAULT", key) is not None
        students_own = inherited and file.has_section(section) and not _is_ours(key, keys)
        if (section, key) not in known and not students_own:
            hint = _hint(override.section, override.key, known)
            raise InputError(
                f"{override.option} {override.name}: there is no such setting{hint} "
                "(a key of your own must be in the INI file first)"
            )


def unread_warnings(settings: Settings, keys: Sequence[Key[Any]]) -> list[str]:
    """A warning for each key that is neither one of ours nor was read, and each idle option."""
    known = _names(keys)
    warnings: list[str] = []
    for entry in settings.entries():
        if entry in settings.used:
            continue
        if len(warnings) == MOST_WARNINGS:
            return [*warnings, "warning: there may be more such keys"]
        start = f"warning: {entry.where}: [{entry.section}] {entry.key}"
        if (fold(entry.section), fold(entry.key)) not in known:
            warnings.append(f"{start} was never read{_hint(entry.section, entry.key, known)}")
        elif entry.from_option and fold(entry.section) == "default":
            warnings.append(f"{start} had no effect, since every section gives its own")
    return warnings


def _is_ours(key: str, keys: Sequence[Key[Any]]) -> bool:
    return any(fold(ours.name) == key for ours in keys)


def _names(keys: Sequence[Key[Any]]) -> dict[tuple[str, str], str]:
    return {
        (fold(section), fold(key.name)): f"{section}.{key.name}"
        for key in keys
        for section in (key.section, "DEFAULT")
    }


def _hint(section: str, key: str, known: dict[tuple[str, str], str]) -> str:
    """The nearest name: this key in another section, or else another key in this one."""
    same_key = [name for (_, other), name in known.items() if other == fold(key)]
    if same_key:
        return did_you_mean(f"{section}.{key}", same_key) or f"; did you mean {same_key[0]}?"
    here = [name.rpartition(".")[2] for (at, _), name in known.items() if at == fold(section)]
    return did_you_mean(key, here) or did_you_mean(f"{section}.{key}", known.values())
