"""Read a text file in whichever encoding an editor or a spreadsheet saved it."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from support.errors import InputError

MEGABYTE = 1_000_000
MARKS = [  # UTF-32 comes first because its mark starts like UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
]
INVISIBLE = "\u00ad\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\ufeff"
# The plain text for each pasted character. Unicode's NFKC would turn ten squared into 102.
_TYPED = {
    **dict.fromkeys(map(ord, INVISIBLE), ""),
    **dict.fromkeys([*range(0x2010, 0x2016), 0x2212, 0xFE63], "-"),
    **dict.fromkeys([0xA0, *range(0x2000, 0x200B), 0x202F, 0x3000], " "),
    **dict(enumerate(["ff", "fi", "fl", "ffi", "ffl", "st", "st"], start=0xFB00)),
    **{code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)},  # the wide forms of East Asia
    0x2018: "'",
    0x2019: "'",
    0x201C: '"',
    0x201D: '"',
    0x2217: "*",
    0x3001: ",",
}


def as_typed(text: str) -> str:
    """Replace pasted characters, such as curly quotes, dashes and ligatures, with plain ones."""
    return text if text.isascii() else text.translate(_TYPED)


def refuse_misnamed(path: Path) -> None:
    """Raise InputError if a missing file exists with other capitals or an added ending."""
    name = path.name.lower()
    near_names = {name + ending for ending in ("", ".txt", ".rtf", ".csv", path.suffix.lower())}
    for file in sorted(path.parent.glob("*")):
        if file.name.lower() in near_names and file.is_file():
            hidden = ""
            if file.name.lower() != name:
                hidden = " (your computer may hide the last ending)"
            raise InputError(
                f"{path}: no such file, but there is {file.name}{hidden}; "
                "rename it, or use that name"
            )


def read_bytes(path: Path, megabytes: int) -> bytes:
    """The file's contents, unless it is over the limit."""
    try:
        with path.open("rb") as file:
            data = file.read(megabytes * MEGABYTE + 1)
    except OSError as error:
        if isinstance(error, FileNotFoundError):
            refuse_misnamed(path)
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    except ValueError:
        raise InputError(f"{str(path)!r} is not a file name") from None
    if len(data) > megabytes * MEGABYTE:
        raise InputError(f"{path}: the file is over the limit of {megabytes} MB")
    return data


def decode(data: bytes, name: str) -> str:
    """The text of a file, with "\\n" ending its lines."""
    text = re.sub("[\ufeff\u200b]", "", data.decode(encoding_of(data, name))).removesuffix("\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def encoding_of(data: bytes, name: str) -> str:
    """Detect a file's encoding. Decoding with it keeps any byte order mark, so nothing is lost."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf")):
        raise InputError(f"{name}: this is a document or workbook; save it as plain text or CSV")
    for encoding in _likely_encodings(data):
        with suppress(UnicodeError):
            if "\0" not in data.decode(encoding):
                return encoding
    raise InputError(f"{name}: this is not a text file, or it is cut off; save it as UTF-8")


def doubt_about(data: bytes, name: str) -> str:
    """A warning if the file seems to be in an old encoding of another alphabet, such as Russian."""
    is_guessed = encoding_of(data, name) in ("cp1252", "latin-1")
    if is_guessed and re.search(rb"[\x80-\xff]{4}", data):  # Western words have fewer in a row
        return f"{name} is not in UTF-8, so its letters may look wrong. Save it as UTF-8."
    return ""


def _likely_encodings(data: bytes) -> list[str]:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return [encoding]
    start = data[:400]
    if start.count(0) > len(start) / 4:  # UTF-16 with no mark: every other byte is zero
        return ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252", "latin-1"]  # the last lets a comment in any code page pass
