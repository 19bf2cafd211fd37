"""Decode the file names in a zip. Older Windows uses a local encoding, and does not say which."""

import os
import re
import struct
import unicodedata
import zlib
from collections.abc import Sequence
from contextlib import suppress
from zipfile import ZipInfo

_IS_UTF_8 = 0x800  # a flag
_UNICODE_PATH = 0x7075  # an extra field, in which some programs add the name as UTF-8
# Each encoding, with the scripts that its names are written in. Of equally likely ones, the
# first is used.
_ENCODINGS = {
    "cp850": {"LATIN"},
    "cp852": {"LATIN"},
    "cp1252": {"LATIN"},
    "cp866": {"CYRILLIC"},
    "cp737": {"GREEK"},
    "euc_kr": {"HANGUL"},
    "cp932": {"CJK", "HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA", "IDEOGRAPHIC"},
    "gb2312": {"CJK"},
    "cp950": {"CJK"},
}


def decode(entries: Sequence[ZipInfo]) -> tuple[list[str], str]:
    """Return the name of each entry, and the encoding that was guessed, or "" if none was."""
    names = [_stated_name(entry) for entry in entries]
    unknown = [_bytes_of(entry) for entry, name in zip(entries, names) if name is None]
    if not unknown:
        return [name or "" for name in names], ""
    encoding = max(_candidates(), key=lambda each: _likelihood(unknown, each))
    guessed = (raw.decode(encoding, "replace") for raw in unknown)
    return [next(guessed) if name is None else name for name in names], encoding


def _candidates() -> list[str]:
    """Return the encodings to try. On Windows, this computer's own encoding comes first."""
    own = ""
    if os.name == "nt":
        with suppress(LookupError):
            own = bytes(range(0xE0, 0xE8)).decode("oem", "replace")
    return sorted(_ENCODINGS, key=lambda e: bytes(range(0xE0, 0xE8)).decode(e, "replace") != own)


def _bytes_of(entry: ZipInfo) -> bytes:
    return entry.orig_filename.partition("\0")[0].encode("cp437")  # zipfile decoded it as cp437


def _stated_name(entry: ZipInfo) -> str | None:
    """Return the entry's name if its encoding is known, or None if that must be guessed."""
    if entry.flag_bits & _IS_UTF_8:
        return entry.filename
    raw, extra = _bytes_of(entry), entry.extra
    while len(extra) >= 4:
        kind, size = struct.unpack("<HH", extra[:4])
        if kind == _UNICODE_PATH and extra[5:9] == struct.pack("<L", zlib.crc32(raw)):
            return extra[9 : 4 + size].decode(errors="replace")
        extra = extra[4 + size :]
    with suppress(UnicodeError):
        return raw.decode()  # macOS writes UTF-8 and does not say so
    return None


def _likelihood(names: Sequence[bytes], encoding: str) -> float:
    """Return the share of the non-ASCII words that look like real words in this encoding."""
    text = " ".join(name.decode(encoding, "replace") for name in names)
    words = {word for word in re.findall(r"[A-Za-z\x80-\uffff]+", text) if not word.isascii()}
    return sum(_is_a_word(word, _ENCODINGS[encoding]) for word in words) / max(len(words), 1)


def _is_a_word(word: str, scripts: set[str]) -> bool:
    if not word.isalpha() or word not in (word.lower(), word.upper(), word.capitalize()):
        return False
    if "LATIN" in scripts and not re.search("[A-Za-z]", word):
        return False
    return all(unicodedata.name(letter, "?").split()[0] in scripts for letter in word)
