"""The table of the settings in which the two files of a comparison differ."""

import textwrap
from collections.abc import Iterator
from itertools import zip_longest

from lab.results.findings import Findings
from support.configuration.ini import Entry, fold
from support.configuration.settings import Settings
from support.terminal.text_table import Table

_LINE = 80  # characters that fit on a terminal
_NARROWEST = 16  # characters in a column


class _WrappedTable(Table):
    """A table that wraps long values over several lines when it is printed in a terminal."""

    def __str__(self) -> str:
        rows = [self.header, *self.rows]
        room = _LINE - max(len(row[0]) for row in rows)
        width = max(room // (len(self.header) - 1) - 2, _NARROWEST)
        lines: list[tuple[str, ...]] = []
        for name, *values in rows:
            wrapped = [textwrap.wrap(value, width) for value in values]
            lines += zip_longest([name], *wrapped, fillvalue="")
        return str(Table(self.title, lines[0], lines[1:], self.footnote))


def what_differs(first: Findings, second: Findings) -> Iterator[Table | str]:
    """The settings that are not the same on the two sides of a comparison."""
    sides = [each.arm.base.settings for each in (first, second)]
    entries = {(fold(e.section), fold(e.key)): e for side in sides for e in side.entries()}
    rows = []
    for (section, key), entry in entries.items():
        texts = [_text_in(side, entry) for side in sides]
        is_a_size_on_screen = section == "chart" or key in ("width", "height")
        if fold(texts[0]) != fold(texts[1]) and not is_a_size_on_screen:
            rows.append([f"{entry.section}.{entry.key}", *texts])
    if not rows:
        yield "The two files have the same settings."
        return
    footnote = ""
    if len(rows) > 1:
        footnote = f"They differ in {len(rows)} settings. Any of them may cause the difference."
    header = ["Setting", first.arm.scenario, second.arm.scenario]
    yield _WrappedTable("Where the two files differ", header, rows, footnote)


def _text_in(settings: Settings, entry: Entry) -> str:
    """The value that these settings give to the entry's key."""
    if settings.has_section(entry.section) and (found := settings.find(entry.section, entry.key)):
        return found.text
    return "not given"
