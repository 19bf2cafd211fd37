"""Notes and warnings about settings that are misspelt, are never read, or have no effect."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from support.configuration import forms
from support.configuration.ini import Entry, fold
from support.configuration.settings import Key, Override, Settings
from support.errors import InputError, did_you_mean, listed, nearest

MOST_WARNINGS = 20


class OnlyFromOption(str):
    """A reason why a key has no effect, reported only if an option sets the key, not the file."""


class EvenAtDefault(str):
    """A reason why a key has no effect, reported even if the file gives it its default value."""


def note_idle_keys(settings: Settings, idle: Mapping[Key[Any], str]) -> None:
    """Leave one note for each idle key that the user gave. A key is idle if it has no effect.

    Each reason finishes the sentence "... has no effect", as in "when P_Mask is 0".
    A key counts as given if an option sets it, or if the file changes it from its default.
    """
    for key, reason in idle.items():
        entry = settings.written([*settings.lineage(key.section), "DEFAULT"], key.name)
        if entry is None or not _is_given(settings, key, entry, reason):
            continue
        settings.used.add(entry)  # so that it is not reported again as unread
        name = f"{key.section}.{key.name}"
        if entry in settings.asked_for() and fold(entry.section) == fold(key.section):
            name = f"{entry.where} {name}"
        settings.note(no_effect_note(name, reason))


def _is_given(settings: Settings, key: Key[Any], entry: Entry, reason: str) -> bool:
    if entry.from_option or isinstance(reason, EvenAtDefault):
        return True
    return not isinstance(reason, OnlyFromOption) and settings[key] != key.default


def no_effect_note(name: str, reason: str) -> str:
    """The note for a key or an option that has no effect."""
    comma = "," if reason.startswith("since") else ""
    return f"note: {name} has no effect{comma} {reason}"


def one_reason_each(groups: Iterable[tuple[Iterable[Key[Any]], str]]) -> dict[Key[Any], str]:
    """Turn pairs of (keys, reason) into the result of World.idle_keys. The first reason is kept."""
    idle: dict[Key[Any], str] = {}
    for keys, reason in groups:
        for key in keys:
            idle.setdefault(key, reason)
    return idle


def key_of(entry: Entry) -> Key[str]:
    """A Key for an entry that nothing declares, such as one of a student's own."""
    return Key(entry.section, entry.key, forms.NAME)


def check_overrides(
    overrides: Iterable[Override], file: Settings, keys: Sequence[Key[Any]]
) -> None:
    """Refuse an option whose key is neither one of `keys` nor in the file."""
    known = _names(keys)
    for entry in file.entries():
        known.setdefault((fold(entry.section), fold(entry.key)), f"{entry.section}.{entry.key}")
    for override in (each.located_in(file.sections) for each in overrides):
        section, key = fold(override.section), fold(override.key)
        inherited = file.written(["DEFAULT"], key) is not None
        students_own = inherited and file.has_section(section) and not _is_ours(key, keys)
        is_open = section in ("fit", "data")  # their keys are checked when they are read
        if (section, key) not in known and not students_own and not is_open:
            hint = _hint(override.section, override.key, known, file)
            raise InputError(
                f"{override.option} {override.name}: there is no such setting{hint} "
                "(a key of your own must be in the INI file first)"
            )


def unread_warnings(settings: Settings, keys: Sequence[Key[Any]], code: str = "") -> list[str]:
    """A warning for each unknown key, and each key from an option, that the run never read.

    A key that the model's `code` names is not taken for a misspelling.
    """
    known = _names(keys)
    warnings: list[str] = []
    for entry in settings.entries():
        if entry in settings.used:
            continue
        if len(warnings) == MOST_WARNINGS:
            return [*warnings, "warning: there may be more such keys"]
        if (fold(entry.section), fold(entry.key)) not in known:
            hint = _hint(entry.section, entry.key, known, settings)
            if f'"{entry.key}"' in code and f'"{entry.section}"' in code:
                hint = " in this run, though the model's code names it"
            warnings.append(_warning(entry, f"was never read{hint}"))
        elif entry in settings.asked_for():
            warnings.append(_warning(entry, f"had no effect, since {_why_unread(entry, settings)}"))
    return warnings


def misspelling_warnings(settings: Settings, keys: Sequence[Key[Any]], code: str) -> list[str]:
    """Return warnings about misspelt keys, which can be given before a run.

    A key counts as misspelt if it is like one of ours, and the model's `code` does not name it.
    """
    known, code = _names(keys), code.casefold()
    warnings = []
    for entry in settings.entries():
        is_known = entry in settings.used or (fold(entry.section), fold(entry.key)) in known
        if is_known or fold(entry.key) in code:
            continue
        if hint := _hint(entry.section, entry.key, known, settings):
            warnings.append(_warning(entry, f"was never read{hint}"))
    return warnings[:MOST_WARNINGS]


def _warning(entry: Entry, problem: str) -> str:
    return f"warning: {entry.where}: [{entry.section}] {entry.key} {problem}"


def note_hidden_defaults(settings: Settings, keys: Sequence[Key[Any]]) -> None:
    """Leave a note if an option sets DEFAULT.X, but sections of these keys have their own X."""
    for entry in settings.asked_for():
        if fold(entry.section) != "default":
            continue
        readers = [key.section for key in keys if fold(key.name) == fold(entry.key)]
        own = {at: settings.written(settings.lineage(at), entry.key) for at in readers}
        hidden = {at: line for at, line in own.items() if line and "%(" not in line.text}
        if not hidden:
            continue
        names = listed(dict.fromkeys(f"{e.section}.{e.key}" for e in hidden.values()))
        cause = f"since a section's own value comes first; change {names}"
        if len(hidden) == len(own):
            note_idle_keys(settings, {key_of(entry): cause})
        else:
            start = f"note: {entry.where} {entry.section}.{entry.key}"
            settings.note(f"{start} does not reach {listed(hidden)}, {cause}")


def idle_options(
    overrides: Sequence[Override], keys: Sequence[Key[Any]], is_drawn: bool
) -> Iterator[str]:
    """A note for each key that is set twice, or that is for a picture which nobody will see."""
    looks = _names([key for key in keys if key.is_for_looks and not is_drawn])
    last = {fold(override.name): override for override in overrides}
    for each in overrides:
        name = f"{each.option} {each.name}"
        final = last[fold(each.name)].text
        if each.text != final:
            yield f"note: {name} is given more than once, so only the last value, {final}, is used"
        if (fold(each.section), fold(each.key)) in looks:
            yield no_effect_note(name, "since it changes only the window, --png and --gif")


def _why_unread(entry: Entry, settings: Settings) -> str:
    if fold(entry.section) == "default":
        own = [e for e in settings.entries() if fold(e.key) == fold(entry.key) and e != entry]
        if names := listed(f"{e.section}.{e.key}" for e in own if e in settings.used):
            return f"a section's own value comes first; change {names}"
    elif not any(fold(e.section) == fold(entry.section) for e in settings.used):
        if settings.written(["Grid", "DEFAULT"], "Measures"):
            return f"[{entry.section}] is not in use; see [Grid] Measures"
        return f"[{entry.section}] is not in use"
    return "nothing in this run reads it"


def _is_ours(key: str, keys: Sequence[Key[Any]]) -> bool:
    return any(fold(ours.name) == key for ours in keys)


def _names(keys: Sequence[Key[Any]]) -> dict[tuple[str, str], str]:
    return {
        (fold(section), fold(key.name)): f"{section}.{key.name}"
        for key in keys
        for section in (key.section, "DEFAULT")
    }


def _hint(section: str, key: str, known: dict[tuple[str, str], str], file: Settings) -> str:
    """Suggest what was meant: this key in another section, or another key in this section."""
    known = {at: name for at, name in known.items() if ("." in at[1]) == ("." in key)}
    names = [name.rpartition(".") for name in known.values()]
    if all(fold(other) != fold(key) for _, _, other in names):
        if hint := did_you_mean(key, [name for at, _, name in names if fold(at) == fold(section)]):
            return hint
        if not (guess := nearest(key, [name for _, _, name in names])):
            return did_you_mean(f"{section}.{key}", known.values())
        key = guess
    homes = {at: f"{at}.{name}" for at, _, name in names if fold(name) == fold(key)}
    in_file = [at for at in homes if file.written([at], key)]
    if slip := nearest(section, homes):
        choices = [slip]
    else:
        choices = [at for at in in_file if fold(at) == "default"] or in_file or list(homes)[:1]
    return f"; did you mean {listed((homes[at] for at in choices), 'or')}?"
