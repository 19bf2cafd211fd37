"""Read the names in a Canvas download: name_[LATE_]userid_fileid_file.

The name of a group, and that of a file, can hold numbers too. So one name can have several
readings, and the other names in the download help to choose between them.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from classroom.marking.owner import ANONYMOUS_CANVAS, CANVAS, Owner

_END = r"(?:(?P<upload>\d+)_(?P<file>.+)|(?P<page>(?:text|link)\.html))"
_AFTER_NAME = re.compile(rf"(?P<late>(?i:LATE)_)?(?P<id>\d+)_{_END}")
_ANONYMOUS = re.compile(rf"(?P<late>LATE_)?anon_(?P<id>[A-Za-z0-9]{{5}})_{_END}")
# A second upload of a name gets -1. After about eight, it gets a UUID.
_UUID = r"-[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}"
_RESUBMITTED = re.compile(rf"(?P<stem>.+?)(?:-(?P<n>\d{{1,2}})|(?P<uuid>{_UUID}))?(?P<end>\.\w+)")
_LAST_VERSION = 100
_CODE = {".py", ".ini", ".zip"}
_LONG = 3  # digits; a shorter number is more likely to be part of a name than an id


def owners(entries: Sequence[Path]) -> dict[Path, Owner]:
    """Return the owner of each file whose name has Canvas's format."""
    readings = {entry: list(_readings(entry.name)) for entry in entries if not entry.is_dir()}
    uses = Counter(n for each in readings.values() for n in {_file_id(one) for one in each})
    certain = [_file_id(each[0]) for each in readings.values() if len(each) == 1]
    certain = [number for number in certain if number]

    def rank(reading: Owner) -> tuple[object, ...]:
        """Return a sort key that is highest for the most likely reading of a file's name.

        The file ids of one assignment all differ, and are close together.
        """
        number = _file_id(reading)
        distance = min((abs(number - other) for other in certain), default=0)
        is_unique = not number or uses[number] == 1
        ends_the_numbers = not re.match(r"\d+_", reading.file)
        return reading.is_late, _has_long_ids(reading), is_unique, -distance, ends_the_numbers

    found = {}
    for entry, each in readings.items():
        if each:
            best = max(each, key=rank)
            rivals = [one for one in each if one.id != best.id and rank(one)[:3] == rank(best)[:3]]
            if rivals:
                doubt = f"{entry.name} has several numbers. {best.id} was taken as the user id."
                best = replace(best, doubt=doubt)
            found[entry] = best
    return found


def fits(name: str) -> bool:
    """Could this be the name of a file in a Canvas download?"""
    return any(_readings(name))


def _readings(text: str) -> Iterator[Owner]:
    if anonymous := _ANONYMOUS.fullmatch(text):
        yield _owner(ANONYMOUS_CANVAS, f"anon_{anonymous['id']}", anonymous)
    for start in [0, *(underscore.end() for underscore in re.finditer("_", text))]:
        name = text[:start].removesuffix("_")
        follows_late = name.upper().split("_")[-1] == "LATE"
        if (found := _AFTER_NAME.fullmatch(text, start)) and (found["late"] or not follows_late):
            yield _owner(CANVAS, name or found["id"], found)


def _owner(site: str, name: str, found: re.Match[str]) -> Owner:
    file, version, other_name = found["file"] or found["page"], 0, ""
    if parts := _RESUBMITTED.fullmatch(file):
        plain = parts["stem"] + parts["end"]
        version = _LAST_VERSION + int(found["upload"]) if parts["uuid"] else int(parts["n"] or 0)
        if parts["n"] and parts["end"].lower() not in _CODE:  # cases-19.csv may be its real name
            other_name = plain if version < 10 else ""
        else:
            file = plain
    order = int(found["upload"] or 0), version
    key, is_late = f"{name}_{found['id']}", bool(found["late"])
    return Owner(site, key, name, found["id"], file, order, is_late, other_name=other_name)


def _file_id(reading: Owner) -> int:
    """Return Canvas's id for the uploaded file, or 0 for a text entry or a link."""
    return reading.order[0]


def _has_long_ids(reading: Owner) -> bool:
    number = _file_id(reading)
    return len(reading.id) >= _LONG and (not number or len(str(number)) >= _LONG)
