"""INI text to sections and back.

configparser is not used because it forgets line numbers, which every message needs, and
reads a stray indent as more of the value above.
"""

import re
from dataclasses import dataclass, field

from support.errors import InputError, quoted

QUOTES = {'"': '"', "'": "'", "\u201c": "\u201d", "\u2018": "\u2019"}


@dataclass(frozen=True)
class Entry:
    """One `key = text` line."""

    section: str
    key: str
    text: str
    where: str  # "file, line 3", or the option that set it
    comment: str = ""
    from_option: bool = False


@dataclass
class Section:
    """A header and its entries, by folded key."""

    name: str
    where: str
    entries: dict[str, Entry] = field(default_factory=dict)


def fold(name: str) -> str:
    """The form in which names are compared: letter case and spacing do not count."""
    return " ".join(name.split()).casefold()


def parse(text: str, source: str) -> dict[str, Section]:
    """The sections of an INI file, by folded name."""
    sections: dict[str, Section] = {}
    section = None
    for number, line in enumerate(text.split("\n"), start=1):
        line, where = line.strip(), f"{source}, line {number}"
        if not line or line[0] in "#;":
            continue
        bare = re.split("[#;]", line)[0].strip()
        if line[0] == "[" or (bare.endswith("]") and not re.search("[=:]", bare)):
            section = _header(line, where)
            if earlier := sections.get(fold(section.name)):
                raise InputError(f"{where}: [{section.name}] is given twice (see {earlier.where})")
            sections[fold(section.name)] = section
        elif section is None:
            raise InputError(f"{where}: found {quoted(line)} before the first [Section] header")
        else:
            entry = _entry(line, section.name, where)
            if twin := section.entries.get(fold(entry.key)):
                raise InputError(
                    f"{where}: [{section.name}] {entry.key} is given twice (see {twin.where})"
                )
            section.entries[fold(entry.key)] = entry
    return sections


def _header(line: str, where: str) -> Section:
    match = re.fullmatch(r"\[([^\[\]]*)\]\s*([#;].*)?", line)
    if not match or not match[1].strip():
        raise InputError(
            f"{where}: found {quoted(line)}, but a header needs both its brackets and "
            "a line to itself, as in [Grid]"
        )
    return Section(" ".join(match[1].split()), where)


def _entry(line: str, section: str, where: str) -> Entry:
    match = re.fullmatch(r"([^=:#;]+)[=:](.*)", line)
    if not match:
        raise InputError(f"{where}: found {quoted(line)}, but expected Key = value or [Section]")
    text, comment = split_comment(match[2])
    return Entry(section, match[1].strip(), text, where, comment)


def split_comment(rest: str) -> tuple[str, str]:
    """What follows the = sign, as a value without its quotes and a comment."""
    rest = rest.strip()
    if closing := QUOTES.get(rest[:1]):
        if match := re.fullmatch(rf".([^{closing}]*){closing}\s*([#;].*)?", rest):
            return match[1].strip(), match[2] or ""
    value = re.split("[#;]", rest)[0]
    return value.strip(), rest[len(value) :]


def write(sections: dict[str, Section]) -> str:
    """Text that `parse` reads back as the same values."""
    lines = []
    for section in sections.values():
        lines.append(f"[{section.name}]")
        for entry in section.entries.values():
            text = entry.text
            if split_comment(text)[0] != text:
                text = next((a + text + b for a, b in QUOTES.items() if b not in text), text)
            lines.append(f"{entry.key} = {text}")
        lines.append("")
    return "\n".join(lines)
