"""The likely reason why two runs that differ in their settings have had the same results."""

import re
from collections.abc import Callable, Mapping, Sequence

from support.configuration.ini import Entry, fold
from support.configuration.settings import Settings
from support.errors import listed

PERHAPS = "Perhaps the model does not use it, or it is a limit that is never reached."


def differing(first: Settings, second: Settings) -> list[Entry]:
    """Return the lines that only one of the two settings has, or whose values differ."""
    found = []
    for ours, theirs in ((second, first), (first, second)):
        for entry in ours.entries():
            other = theirs.written([entry.section], entry.key)
            if other is None or fold(other.text) != fold(entry.text):
                found.append(entry)
    return found


def likely_cause(
    changes: Sequence[Entry],
    settings: Settings,
    was_read: Callable[[Entry], bool],
    idle: Mapping[str, str],
) -> str:
    """A sentence on why these changes did nothing, or "" if the runs have shown no reason.

    `idle` is what World.idle_settings gave.
    """
    for entry in changes:
        for name in [entry.key, entry.section, *re.split(r"\s*,\s*", entry.text)]:
            if fold(name) in idle:
                return idle[fold(name)]
    if not changes or any(map(was_read, changes)):
        return ""
    if all(fold(entry.section) == "default" for entry in changes):
        return "No code read it. Do the sections give their own values?"
    section = settings.sections.get(fold(changes[0].section))
    lines = section.entries if section else {}
    is_a_measure = any("." in key or key in ("starts", "who", "doses") for key in lines)
    if is_a_measure and not any(map(was_read, lines.values())):
        return f"The measure {changes[0].section} is not switched on."
    return f"No code read {listed(dict.fromkeys(f'{e.section}.{e.key}' for e in changes))}."


def as_a_sentence(note: str) -> str:
    """Turn a message into a sentence, without its "note:" or "warning:" and its file and line."""
    text = re.sub(r"^(note|warning): (.*?: (?=\[))?", "", note).rstrip(".")
    return f"{text[0].upper()}{text[1:]}."
