"""From a file's bytes to its lines, however an editor or a spreadsheet saved it."""

import codecs
import re
from pathlib import Path

from support.errors import InputError

MEGABYTE = 1_000_000
MARKS = [  # UTF-32 comes first because its mark starts like UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def read_bytes(path: Path, megabytes: int) -> bytes:
    """The file's contents, unless it is over the limit."""
    try:
        with path.open("rb") as file:
            data = file.read(megabytes * MEGABYTE + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    except ValueError:
        raise InputError(f"{str(path)!r} is not a file name") from None
    if len(data) > megabytes * MEGABYTE:
        raise InputError(f"{path}: the file is over the limit of {megabytes} MB")
    return data


def decode(data: bytes, name: str) -> str:
    """The text of a file, with "\\n" ending its lines."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf")):
        raise InputError(f"{name}: this is a document or workbook; save it as plain text or CSV")
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text:
            text = re.sub("[\ufeff\u200b]", "", text).removesuffix("\x1a")
            return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{name}: this is not a text file, or it is cut off; save it as UTF-8")


def _likely_encodings(data: bytes) -> list[str]:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return [encoding]
    start = data[:400]
    if start.count(0) > len(start) / 4:  # UTF-16 with no mark: every other byte is zero
        return ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252", "latin-1"]  # the last lets a comment in any code page pass
