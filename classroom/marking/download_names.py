"""Find the owner of each file in a download from a site such as Canvas or Moodle."""

import itertools
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from classroom.marking import canvas_names
from classroom.marking.owner import BLACKBOARD, BRIGHTSPACE, MOODLE, Owner
from support.errors import InputError
from support.files import decoding

_MOODLE = re.compile(r"(?P<name>.+?)(?:_(?P<id>\d+))?_assignsubmission_[a-z]+_?(?P<file>.*)")
# The word before the time is "attempt", in the teacher's language.
_BLACKBOARD = re.compile(
    r"(?P<title_and_user>.+?_.+?)_[^_\d]+_(?P<time>\d{4}(?:-\d\d){5})(?:_(?P<file>.+)|\.txt)"
)
_RECEIPT = re.compile(r"[^:\n]+:\s*(?P<name>.+) \((?P<user>.+)\)\s*")  # Name: Jo Doe (jdoe)
_BRIGHTSPACE = re.compile(
    r"(?P<key>(?P<id>\d+)-\d+) - (?:[A-Za-z]{0,3}\d{4,} - )?(?P<name>.+?) ?- "
    r"(?P<time>(?:(?! - ).)*\b20\d\d\b(?:(?! - ).)*)(?: - (?P<file>.+))?"
)
_TIME = re.compile(
    r"(?:(?P<month>[a-z]+)\.? (?P<day>\d\d?)|"
    r"(?P<day_first>\d\d?)\.? (?P<month_second>[a-z]+)\.?),? "
    r"(?P<year>\d{4}),? (?P<hour>\d\d?)[:_.h]?(?P<minute>\d\d)\b ?(?P<half>[ap]\.?m)?"
)
_VERSION = re.compile(r"vers\w+ (\d+)", re.IGNORECASE)  # a folder in a download from Teams
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]


def owners(entries: Sequence[Path]) -> dict[Path, Owner]:
    """Return the owner of each file or folder whose name has the format of a known site.

    A name can fit two sites. Then it goes to the one that fits the most names of the download.
    """
    sites = [_moodle, _blackboard, _brightspace, canvas_names.owners]
    found: dict[Path, Owner] = {}
    for of_site in sorted((site(entries) for site in sites), key=len, reverse=True):
        found = of_site | found
    return found


def has_owner(name: str, is_folder: bool = False) -> bool:
    """Is this a name that one of the sites gives to a student's file or folder?"""
    if any(pattern.fullmatch(name) for pattern in (_MOODLE, _BLACKBOARD, _BRIGHTSPACE)):
        return True
    return not is_folder and canvas_names.fits(name)


def in_last_versions(files: Sequence[Path], folder: Path) -> list[Path]:
    """Return the files, except those in a "Version N" folder that has a later one beside it."""
    versions = {
        parent: int(found[1])
        for file in files
        for parent in file.parents
        if parent.is_relative_to(folder) and (found := _VERSION.fullmatch(parent.name))
    }
    old = {
        one
        for one, number in versions.items()
        if any(other.parent == one.parent and versions[other] > number for other in versions)
    }
    return [file for file in files if old.isdisjoint(file.parents)]


def holds_one_students_versions(folder: Path) -> bool:
    """Is this one student's folder from Teams, laid out as Name/Assignment/Version 1?"""
    inside = [each for each in folder.glob("*") if each.is_dir()]
    return len(inside) == 1 and any(_VERSION.fullmatch(each.name) for each in inside[0].iterdir())


def _matches(pattern: re.Pattern[str], entries: Sequence[Path]) -> dict[Path, re.Match[str]]:
    return {entry: found for entry in entries if (found := pattern.fullmatch(entry.name))}


def _moodle(entries: Sequence[Path]) -> dict[Path, Owner]:
    found = {}
    for entry, parts in _matches(_MOODLE, entries).items():
        name, number = parts["name"], parts["id"] or ""
        found[entry] = Owner(MOODLE, f"{name}_{number}", name, number, parts["file"])
    return found


def _blackboard(entries: Sequence[Path]) -> dict[Path, Owner]:
    """Return the owner of each entry that has a Blackboard name.

    The title and the user can both hold underscores, so the title is what all names start with.
    """
    matches = _matches(_BLACKBOARD, entries)
    keys = [parts["title_and_user"] for parts in matches.values()]
    title_length = keys[0].rfind("_", 0, shared_length(keys)) + 1 if keys else 0
    people = {key: (key[title_length:], key[title_length:]) for key in keys}
    for entry, parts in matches.items():
        if not parts["file"] and (receipt := _RECEIPT.fullmatch(_first_line(entry))):
            if parts["title_and_user"].endswith(f"_{receipt['user']}"):
                people[parts["title_and_user"]] = receipt["name"], receipt["user"]
    found = {}
    for entry, parts in matches.items():
        key, file = parts["title_and_user"], parts["file"] or "Blackboard's receipt.txt"
        found[entry] = Owner(BLACKBOARD, key, *people[key], file, attempt=parts["time"])
    return found


def _first_line(file: Path) -> str:
    with suppress(InputError):
        return decoding.decode(decoding.read_bytes(file, 1), file.name).partition("\n")[0][:500]
    return ""


def _brightspace(entries: Sequence[Path]) -> dict[Path, Owner]:
    matches = _matches(_BRIGHTSPACE, entries)
    times: dict[str, set[str]] = {}
    for parts in matches.values():
        times.setdefault(parts["key"], set()).add(parts["time"])
    found = {}
    for entry, parts in matches.items():
        key, doubt = parts["key"], ""
        attempt = _sortable(parts["time"])
        if len(times[key]) > 1 and not all(map(_sortable, times[key])):
            attempt = ""
            doubt = "The dates of the attempts could not be read. The last may not be the one used."
        file = parts["file"] or ""
        found[entry] = Owner(
            BRIGHTSPACE, key, parts["name"], parts["id"], file, attempt=attempt, doubt=doubt
        )
    return found


def _sortable(time: str) -> str:
    """Convert "Sep 24, 2024 926 PM" to "2024-09-24-21-26". Return "" if it cannot be read."""
    spaced = re.sub(r"(?<=\d)(?=[ap]m)", " ", decoding.as_typed(time).lower())
    if not (parts := _TIME.match(spaced)):
        return ""
    month = (parts["month"] or parts["month_second"])[:3]
    if month not in _MONTHS:
        return ""
    hour = int(parts["hour"])
    if parts["half"]:
        hour = hour % 12 + (12 if parts["half"].startswith("p") else 0)
    day = int(parts["day"] or parts["day_first"])
    return f"{parts['year']}-{_MONTHS.index(month) + 1:02}-{day:02}-{hour:02}-{parts['minute']}"


def shared_length(sequences: Sequence[Sequence[str]]) -> int:
    """Return the length of the prefix that all these sequences share."""
    columns = zip(*sequences)
    return sum(1 for _ in itertools.takewhile(lambda column: len(set(column)) == 1, columns))
