"""Take the code out of a file that the page's Hand in button has saved.

The file ends with compressed JSON in base 64, which the page's hand_in/format.ts writes.
"""

import base64
import json
import re
import zlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from support.errors import InputError
from support.files import decoding

VERSION = 1
_MEGABYTES = 10
_UNPACKED_MEGABYTES = 30
_BEGIN = re.compile(r"BEGIN\W+CONTAGION\W+WORK\W+VERSION\W+(\d+)")
_END = re.compile(r"END\W+CONTAGION\W+WORK")
_PLAIN_NAME = re.compile(r"[^/\\:\0]+\.(py|ini|csv|txt)", re.IGNORECASE)


@dataclass(frozen=True)
class HandIn:
    """A pupil's name, and the files that they changed or added, for each lesson."""

    name: str
    lessons: list[dict[str, str]]


def is_one(path: Path) -> bool:
    return bool(_BEGIN.search(_text(path)))


def name_in(path: Path) -> str:
    """Return the pupil's name from a hand-in file, or the file's own name if that fails."""
    with suppress(InputError):
        return read(path).name or path.stem
    return path.stem


def read(path: Path) -> HandIn:
    *_, version, rest = _BEGIN.split(_text(path))  # an answer could hold the same words
    if int(version) > VERSION:
        raise InputError(f"{path.name} is from a newer version of Contagion")
    letters = re.sub(r"[^A-Za-z0-9+/]", "", _END.split(rest)[0])
    try:
        unpacker = zlib.decompressobj(wbits=31)
        most = _UNPACKED_MEGABYTES * decoding.MEGABYTE
        found = json.loads(unpacker.decompress(base64.b64decode(letters + "=="), most))
        lessons = [
            {name: str(text) for name, text in each["work"]["files"].items()}
            for each in found["lessons"]
        ]
        return HandIn(str(found["name"]).strip(), lessons)
    except (ValueError, LookupError, TypeError, AttributeError, zlib.error):
        raise InputError(f"{path.name} is a hand-in file, but it is damaged or cut short") from None


def unpack(path: Path) -> None:
    """Write each lesson's files to a folder beside the hand-in file."""
    for number, files in enumerate(read(path).lessons, start=1):
        folder = path.with_name(f"{path.name} lesson {number}")
        folder.mkdir()
        for name in filter(_PLAIN_NAME.fullmatch, files):
            (folder / name).write_text(files[name], encoding="utf-8", errors="replace")


def _text(path: Path) -> str:
    if path.suffix.lower() == ".txt" and path.is_file():
        with suppress(InputError):
            return decoding.decode(decoding.read_bytes(path, _MEGABYTES), path.name)
    return ""
