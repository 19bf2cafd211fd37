"""Change values in the text of an INI file, and keep its comments and its order."""

from collections.abc import Iterable

from support.configuration import ini
from support.configuration.settings import Override


def with_changes(text: str, source: str, changes: Iterable[Override]) -> str:
    """Return the INI text with these changes made. `source` is the file's name, for messages."""
    for change in changes:
        text = _with_change(text, source, change)
    return text


def _with_change(text: str, source: str, change: Override) -> str:
    sections = ini.parse(text, source)
    change = change.located_in(sections)
    lines = text.rstrip("\n").split("\n")
    new_line = f"{change.key} = {ini.quoted_if_needed(change.text)}"
    section = sections.get(ini.fold(change.section))
    if section is None:
        lines += ["", f"[{change.section}]", new_line]
    elif entry := section.entries.get(ini.fold(change.key)):
        starts = [_index(each.where) for each in sections.values()]
        starts += [_index(each.where) for each in section.entries.values()]
        first = _index(entry.where)
        end = min((start for start in starts if start > first), default=len(lines))
        # A value may go on over several lines. Of those, only the comments are kept.
        kept = [line for line in lines[first + 1 : end] if line.strip()[:1] in ("", "#", ";")]
        lines[first:end] = [f"{new_line}    {entry.comment}".rstrip(), *kept]
    else:
        lines.insert(_index(section.where) + 1, new_line)
    return "\n".join(lines) + "\n"


def _index(where: str) -> int:
    """Return the line's index, from 0, for a location such as "flu.ini, line 3"."""
    return int(where.rpartition(" ")[2]) - 1
