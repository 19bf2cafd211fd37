"""The sliders and switches for a student's own keys, or for the keys that [Sliders] names."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from functools import partial
from typing import Any

from support.configuration import forms, grid_keys, own_keys, ranges, unused_settings
from support.configuration.ini import Entry, fold
from support.configuration.ranges import Range
from support.configuration.settings import Key, Override, Settings
from support.errors import InputError
from worlds.grid.measures import reading
from worlds.what_if import AS_IN_THE_FILE, KeySlider

SECTION = "Sliders"
_MOST_STEPS = 20
_FIXED = ("rows", "cols", "measures", "behavior")  # keys of ours that a slider cannot change
_NO_TO_YES = re.compile(r"(\w+)(?: to | or |, ?)(\w+)")


def sliders(settings: Settings, kinds: Collection[str], texts: Collection[str]) -> list[KeySlider]:
    """Return a run's sliders and switches. `texts` are the model's strings, which may name keys."""
    getters = own_keys.read_so_far(settings)
    chosen = {fold(each.name): each for each in _chosen(settings, getters)}
    measures = {fold(section.name) for section in reading.sections(settings, kinds)}
    named, others = set(map(fold, texts)), []
    for entry in settings.entries():
        is_in_a_measure = fold(entry.section) in measures - named and entry not in getters
        if is_in_a_measure or not own_keys.is_own(entry.section, entry.key, kinds):
            continue
        slider = _around_its_value(entry, getters.get(entry, ""))
        if slider and fold(slider.name) not in chosen:
            may_be_read = entry in getters or fold(entry.key) in named
            slider.is_offered = may_be_read and not settings.has_section(SECTION)
            others.append(slider)
    return [*chosen.values(), *others]


def check(settings: Settings, world_keys: Sequence[Key[Any]]) -> None:
    """Raise InputError for a mistake in [Sliders]."""
    section = settings.sections.get(fold(SECTION))
    lines = list(section.entries.values()) if section else []
    for line, slider in zip(lines, _chosen(settings, {})):
        named = Override(slider.section, slider.key, "", f"{line.where}: [{SECTION}]")
        unused_settings.check_overrides([named], settings.without(lines), world_keys)


def _chosen(settings: Settings, getters: dict[Entry, str]) -> Iterator[KeySlider]:
    """Yield a slider or a switch for each line of [Sliders]."""
    section = settings.sections.get(fold(SECTION))
    if section is None or section.name in reading.names_in_use(settings):
        return
    for line in section.entries.values():
        settings.used.add(line)
        start = f"{line.where}: [{SECTION}] {line.key}"
        home, _, key = (part.strip() for part in line.key.rpartition("."))
        named = Override(home, key, "").located_in(settings.sections)
        if fold(key) in _FIXED and not own_keys.is_own(home, key, ()):
            raise InputError(f"{start} cannot have a slider")
        now = settings.written([*settings.lineage(named.section), "DEFAULT"], named.key)
        text = now.text if now else ""
        ends = _NO_TO_YES.fullmatch(fold(line.text))
        if home and ends and all(end.isalpha() and _is_yes_or_no(end) for end in ends.groups()):
            yield _switch(named.section, named.key, text)
            continue
        limits = ranges.read(line, start)
        if _is_a_chance(key) and not limits.prefix and not 0 <= limits.low < limits.high <= 1:
            if getters.get(now or line) != "get_pcnt" and (_number_in(text) or 0) <= 1:
                raise InputError(f"{start} is a chance, so its range must be within 0 to 1")
        value = _number_in(text, limits.prefix)
        is_whole = limits.low % 1 == limits.high % 1 == 0 and not limits.is_percent
        is_whole &= _is_whole(key, text, getters.get(now or line, "")) and limits.prefix != "x"
        yield _slider(named.section, named.key, limits, value, is_whole)


def _around_its_value(entry: Entry, getter: str) -> KeySlider | None:
    """Make a slider or switch for a key not in [Sliders], or None if its value suits neither."""
    text = entry.text
    if _is_yes_or_no(text) and (getter == "get_bool" or text.isalpha()):
        return _switch(entry.section, entry.key, text)
    value = _number_in(text)
    if value is None:
        return None
    is_percent, is_whole = text.endswith("%"), _is_whole(entry.key, text, getter)
    if getter == "get_pcnt" and not is_percent:
        value, is_percent, is_whole = value / 100, True, False
    if 0 <= value <= 1 and (is_percent or _is_a_chance(entry.key)):
        slider = _slider(entry.section, entry.key, Range(0, 1, "", is_percent), value, False)
        for small in _round_numbers(value / 10, 0.05) if 0 < value < 0.1 else ():
            slider.accept(small)
        return slider
    top = next(_round_numbers(2 * abs(value) or 1, math.inf))
    if is_whole:
        top = max(top, 10)
    elif 0 < value < 1:  # it may be a chance
        top = min(top, 1)
    limits = Range(-top if value < 0 else 0, top, "", is_percent)
    return _slider(entry.section, entry.key, limits, value, is_whole)


def _slider(
    section: str, key: str, limits: Range, start: float | None, is_whole: bool
) -> KeySlider:
    low, high, prefix, is_percent = limits
    smallest = (high - low) / _MOST_STEPS
    step = next(_round_numbers(max(smallest, 1) if is_whole else smallest, math.inf))
    between = range(math.ceil(low / step), math.floor(high / step) + 1)
    values = {low, high, *(float(f"{number * step:.12g}") for number in between)}
    text = partial(ranges.as_text, prefix=prefix, is_percent=is_percent)
    slider = KeySlider(section, key, values, AS_IN_THE_FILE if start is None else start, text)
    if start is not None:  # it may really be -1
        slider.labels = {**slider.labels, start: text(start)}
    return slider


def _switch(section: str, key: str, text: str) -> KeySlider:
    start = int(text.lower() in forms.YES)
    switch = KeySlider(section, key, [0, 1], start, lambda value: "yes" if value else "no")
    switch.sort = "switch"
    return switch


def _round_numbers(low: float, high: float) -> Iterator[float]:
    """Yield the round numbers (0.2, 0.5, 1, 2, 5, 10 and so on) from `low` to `high`."""
    exponent = math.floor(math.log10(low))
    while True:
        for digit in (1, 2, 5):
            number = float(f"{digit}e{exponent}")
            if number > high:
                return
            if number >= low * (1 - 1e-9):
                yield number
        exponent += 1


def _number_in(text: str, prefix: str = "") -> float | None:
    if not fold(text).startswith(fold(prefix)):
        return None
    try:
        return forms.to_number(text[len(prefix) :])
    except ValueError:
        return None


def _is_yes_or_no(text: str) -> bool:
    return text.lower() in forms.YES | forms.NO


def _is_a_chance(key: str) -> bool:
    return grid_keys.as_float(key) is forms.CHANCE


def _is_whole(key: str, text: str, getter: str) -> bool:
    """Is the key a whole number? If the model has not read it yet, judge by how it is written."""
    if getter:
        return getter == "get_int"
    return not _is_a_chance(key) and not re.search(r"[.,%]|\de", text)
