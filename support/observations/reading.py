"""Read [Data] and its table."""

import datetime
import math
import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from support.configuration import forms
from support.configuration.ini import Entry
from support.configuration.settings import Key, Settings
from support.errors import InputError
from support.files.decoding import as_typed
from support.observations import (
    description,
    plausibility,
    points,
    timeline,
    times_across,
    times_down,
    where,
)
from support.observations.keys import (
    FILE,
    FIRST_DAY,
    FIT_UNTIL,
    KEYS,
    REPORTED,
    TIME,
    DataSection,
    entry_error,
    place_of,
    reported_key,
)
from support.observations.layout import find_table
from support.observations.series import Final, Observations
from support.observations.times import read_times

__all__ = ["FILE", "FIRST_DAY", "KEYS", "REPORTED", "read"]

_MOST_CACHED = 2  # each keeps the bytes of its file in memory


class _Cached(NamedTuple):
    path: Path
    data: bytes
    observations: Observations


_cache: dict[tuple[Path, DataSection], _Cached] = {}


def read(settings: Settings) -> Observations:
    """Check [Data] and read its table. The result is cached for changed copies of the settings."""
    data = _read(settings)
    warnings = _reported_warnings(settings, data)
    return replace(data, notes=(*data.notes, *warnings)) if warnings else data


def _reported_warnings(settings: Settings, data: Observations) -> list[str]:
    """Warn if Reported applies to deaths, since a death is seldom missed."""

    def entry_of(key: Key[float]) -> Entry | None:
        fitted = settings.written(["Fit"], f"Data.{key.name}")
        return fitted or settings.written(["Data"], key.name)

    entry = entry_of(REPORTED)
    deaths = [each.key for each in data.series if re.search("dead|death", each.key.lower())]
    if not entry or not deaths or (entry.section.lower() == "data" and settings[REPORTED] == 1):
        return []
    return [
        f"warning: {place_of(entry)} applies to {key} too. If every death was recorded, "
        f"add {reported_key(key).name} = 1 to [Data]"
        for key in deaths
        if not entry_of(reported_key(key))
    ]


def _read(settings: Settings) -> Observations:
    section = DataSection.read(settings)
    for key in KEYS:
        section[key]  # a bad value is refused even if this table does not need it
    if not section.counted():
        start = settings.sections["data"].where if settings.has_section("Data") else settings.source
        raise InputError(
            f"{start}: [Data] must say what was counted, and in which column, "
            "as in symptomatic = in_bed"
        )
    finals = tuple(_final(entry) for entry in section.counted() if _is_number(entry))
    counted = [entry for entry in section.counted() if not _is_number(entry)]
    if not counted:
        if section[FIT_UNTIL]:
            raise section.error(FIT_UNTIL, "but no line of [Data] names a column of a table")
        return Observations(
            (), finals, False, False, None, {}, " ".join(description.of_finals(finals)), ()
        )
    file_entry = settings.written(["Data"], FILE.name)
    if file_entry is None:
        raise entry_error(counted[0], "but [Data] has no File; add it, as in File = cases.csv")

    cached = _cache.pop((settings.folder, section), None)
    if cached and settings.files.get(cached.path) == cached.data:
        settings.file_entries[file_entry] = cached.path  # as read_file does, without decoding
    else:
        text, name = settings.read_file(FILE)
        path = settings.file_entries[file_entry]
        observations = _read_table(text, name, section, counted, finals)
        cached = _Cached(path, settings.files[path], observations)
    _cache[settings.folder, section] = cached
    if len(_cache) > _MOST_CACHED:
        del _cache[next(iter(_cache))]
    return cached.observations


def _is_number(entry: Entry) -> bool:
    text = as_typed(entry.text)
    return bool(forms.NUMBER.fullmatch(text) or re.fullmatch(r"[-\d][\d., ]*%?", text))


def _parse_count(text: str) -> float:
    value = forms.to_number(text, grouping_marks=".,")
    if value < 0 or "%" in as_typed(text):
        raise ValueError(text)
    return value


def _final(entry: Entry) -> Final:
    form = forms.Form("a number of people, such as 1336, or the name of a column", _parse_count)
    return Final(entry.key, entry.where, form.read(entry.text, place_of(entry)))


def _read_table(
    text: str, name: str, section: DataSection, counted: list[Entry], finals: tuple[Final, ...]
) -> Observations:
    where.check_size(text, name)
    headings = [condition.heading for condition in where.read_conditions(section)]
    if section[TIME]:
        headings.append(section[TIME])
    table = find_table(text, name, counted, headings)
    select = times_across.select if table.is_across else times_down.select
    selection = select(table, section, counted)
    times = read_times(selection.time, section, selection.times_of_all_rows)
    notes = [*selection.notes, *times.notes]
    if selection.cases:
        used = timeline.of_cases(selection, times, section)
        series = [points.from_cases(each, selection.cases[each], times, used) for each in counted]
    else:
        used = timeline.of_counts(selection, times, section)
        series = []
        for entry, columns in selection.counted.items():
            one, more = points.from_columns(entry, columns, times, used, section)
            series.append(one)
            notes += more
        notes += plausibility.added_rows_warnings(selection, times, used, section)
    notes += plausibility.time_warnings(selection, times, used, section)

    first = used.numbers[0]
    needs_year = used.numbers[-1] - first >= 365
    is_forecast = math.isfinite(used.fit_until)
    sentences = description.of_table(selection, times, used, series)
    return Observations(
        series=tuple(series),
        finals=finals,
        has_dates=times.has_dates,
        is_in_days=times.has_dates or times.unit != "step",
        first_date=datetime.date.fromordinal(first) if times.has_years else None,
        time_labels={
            (number - first) * times.steps_each: times.label(number, needs_year)
            for number in used.numbers
        },
        description=" ".join(sentences + description.of_finals(finals)),
        notes=tuple(dict.fromkeys(notes)),
        fit_until=int(used.fit_until - first) * times.steps_each if is_forecast else None,
        times=times,
        first_number=first,
    )
