"""Read a text file in whichever encoding an editor or a spreadsheet saved it."""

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
INVISIBLE = "\u00ad\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\ufeff"
# Not Unicode's own table (NFKC), which would turn ten squared into 102.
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
    """Pasted text as a keyboard gives it: with plain dashes and spaces, and no joined letters."""
    return text if text.isascii() else text.translate(_TYPED)


def refuse_misnamed(path: Path) -> None:
    """Stop if this missing file is there, with an ending that an editor added or other capitals."""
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
