"""Read and write the text of INI files.

configparser is not used because it forgets line numbers, which every message needs, and
reads a key with a stray indent as more of the value above.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache

from support.errors import InputError, quoted
from support.files.decoding import INVISIBLE, as_typed

QUOTES = {'"': '"', "'": "'", "\u201c": "\u201d", "\u2018": "\u2019"}
QUOTES |= {"\u201e": "\u201c", "\u00ab": "\u00bb"}
_LONGEST_VALUE = 100_000


@dataclass(frozen=True)
class Entry:
    """One `key = text` line."""

    section: str
    key: str
    text: str
    where: str  # "file, line 3", or the option that set it
    comment: str = ""
    from_option: bool = False
    comment_touches_value: bool = False  # there is no space before the comment's mark


@dataclass
class Section:
    """One [Section] of an INI file. Its entries are indexed by fold(key)."""

    name: str
    where: str
    entries: dict[str, Entry] = field(default_factory=dict)


@lru_cache(maxsize=4096)  # a fit checks the same few names for each of its runs
def fold(name: str) -> str:
    """Normalize a name for comparison: lower case, single spaces and plain characters."""
    return " ".join(as_typed(name).split()).casefold()


def parse(text: str, source: str) -> dict[str, Section]:
    """Parse the text of an INI file into its sections, indexed by fold(name)."""
    sections: dict[str, Section] = {}
    section = None
    entry = None  # the latest, which an indented line may continue
    depth = 0  # its indent
    for number, whole in enumerate(text.split("\n"), start=1):
        where = f"{source}, line {number}"
        line = whole.strip().strip(INVISIBLE).strip()
        typed = as_typed(line)
        indent = len(whole) - len(whole.lstrip())
        if not line or typed[0] in "#;":
            continue
        bare = re.split("[#;]", typed)[0].strip()
        has_key = re.search("[=:]", bare) and not re.match(r"\W?\w:[\\/]", bare)  # not C:\data
        if typed[0] == "[" or (bare.endswith("]") and not has_key):
            section = _open(_header(line if line[0] == "[" else typed, where), sections)
            entry = None
        elif section is None:
            raise InputError(f"{where}: found {quoted(line)} before the first [Section] header")
        elif entry and indent > depth and not has_key:
            entry = section.entries[fold(entry.key)] = _continued(entry, line)
        else:
            entry = _entry(line, section.name, where)
            depth = indent
            if twin := section.entries.get(fold(entry.key)):
                raise InputError(
                    f"{where}: [{section.name}] {entry.key} is given twice (see {twin.where})"
                )
            section.entries[fold(entry.key)] = entry
    return sections


def _open(new: Section, sections: dict[str, Section]) -> Section:
    """The section that the next lines go in. Only [DEFAULT] may be opened again."""
    section = sections.setdefault(fold(new.name), new)
    if section is not new and fold(new.name) != "default":
        raise InputError(f"{new.where}: [{new.name}] is given twice (see {section.where})")
    return section


def _continued(entry: Entry, line: str) -> Entry:
    """The entry with one more line. A line break between two items stands for a comma."""
    more, comment = split_comment(line)
    unfinished = re.search(r"(^|[,(<>*-]|\b(or|to|day|after|x))$", fold(entry.text[-20:]))
    carries_on = re.match(r"[,)<>]|(or|to|days?)\b", fold(more))
    text = (entry.text + (" " if unfinished or carries_on else ", ") + more).strip()
    if len(text) > _LONGEST_VALUE:
        raise InputError(f"{entry.where}: {entry.key} is over {_LONGEST_VALUE:,} characters long")
    return replace(entry, text=text, comment=max(entry.comment, comment))  # a ; comes after a #


def _header(line: str, where: str) -> Section:
    match = re.fullmatch(r"\[([^\[\]]*)\]\s*([#;].*)?", line)
    if not match or not match[1].strip():
        raise InputError(
            f"{where}: found {quoted(line)}, but a header needs both its brackets and "
            "a line to itself, as in [Grid]"
        )
    return Section(" ".join(match[1].split()), where)


def _entry(line: str, section: str, where: str) -> Entry:
    match = re.fullmatch(r"([^=:#;\uff1d\uff1a]+)[=:\uff1d\uff1a](.*)", line)
    if not match:
        raise InputError(f"{where}: found {quoted(line)}, but expected Key = value or [Section]")
    text, comment = split_comment(match[2])
    touches = bool(comment) and not match[2].removesuffix(comment)[-1:].isspace()
    return Entry(section, as_typed(match[1]).strip(), text, where, comment, False, touches)


def split_comment(rest: str) -> tuple[str, str]:
    """Split the text after an = sign into the value, without its quotes, and the comment."""
    rest = rest.strip()
    if closing := QUOTES.get(rest[:1]):
        if match := re.fullmatch(rf".([^{closing}]*){closing}\s*([#;].*)?", rest):
            return match[1].strip(), match[2] or ""
    value = re.split("[#;]", rest)[0]
    return value.strip(), rest[len(value) :]


def filled_in(entry: Entry, look_up: Callable[[str], Entry | None], depth: int = 0) -> str:
    """An entry's text, with each %(key)s replaced by that key's value, and %% by %."""
    start = f"{entry.where}: [{entry.section}] {entry.key}"
    text = ""
    for place, part in enumerate(re.split(r"(%%|%\([^()]*\)s)", entry.text)):
        if place % 2 == 0:  # the text between two matches
            text += part
        elif part == "%%":
            text += "%"
        elif not (other := look_up(part[2:-2])):
            raise InputError(f"{start} uses {part}, but that key is not there or in [DEFAULT]")
        elif depth == 10:
            raise InputError(f"{start} uses {part}, but these keys lead to each other in a circle")
        else:
            text += filled_in(other, look_up, depth + 1)
        if place % 2 and len(text) > _LONGEST_VALUE:
            raise InputError(f"{start} is over {_LONGEST_VALUE:,} characters long")
    return text


def write(sections: dict[str, Section]) -> str:
    """Return the sections as INI text that `parse` reads back as the same values."""
    lines = []
    for section in sections.values():
        lines.append(f"[{section.name}]")
        for entry in section.entries.values():
            lines.append(f"{entry.key} = {quoted_if_needed(entry.text)}")
        lines.append("")
    return "\n".join(lines)


def quoted_if_needed(text: str) -> str:
    """Put quotes round a value if it would not be read back whole, as when it has a # in it."""
    if split_comment(text)[0] == text:
        return text
    return next((a + text + b for a, b in QUOTES.items() if b not in text), text)
