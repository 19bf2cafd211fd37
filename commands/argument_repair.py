"""Repair command-line arguments that the shell has split or a word processor has changed."""

import os
import re

from support.configuration import forms
from support.files.decoding import as_typed

_LISTS = ("--set", "--sweep", "--watch")  # their values are often typed with spaces


def with_plain_dashes(word: str, flags: list[str]) -> str:
    """Put back the -- of one of `flags`, if a word processor has turned it into a long dash."""
    name, sign, value = word.partition("=")
    flag = re.sub("^-+", "--", as_typed(name))
    return flag + sign + value if not name.isascii() and flag in flags else word


def without_comment(words: list[str]) -> list[str]:
    """Drop the "# with ..." that ends some replay commands. cmd and zsh pass it on as arguments."""
    for place in range(len(words)):
        if words[place : place + 2] == ["#", "with"]:
            return words[:place]
    return words


def join_split_values(words: list[str]) -> list[str]:
    """Join the values that the shell split at a space, and read --set A.b=1 C.d=2 as two."""
    joined: list[str] = []
    option = ""  # the one whose value is the last of `joined`
    for word in words:
        name, sign, value = word.partition("=")
        if name in _LISTS:
            joined += [name, value] if sign else [name]
            option = name
        elif option and joined[-1] == option:
            joined.append(word)
        elif not option or word.startswith("--") or word.lower().endswith((".ini", ".py")):
            joined.append(word)
            option = ""
        elif (gap := _gap(joined[-1], word)) is not None:
            joined[-1] += gap + word
        elif sign and option != "--watch" and not os.path.exists(word):
            joined += [option, word]
        else:
            joined.append(word)
            option = ""
    return joined


def _gap(value: str, word: str) -> str | None:
    """Return the text that joins `word` to `value`, or None if `word` is not part of the value."""
    if word.startswith((",", "=")):
        return ""
    if "=" in word or os.path.exists(word):
        return None
    if value.endswith((",", "=")):
        return " "
    return ", " if forms.NUMBER.fullmatch(as_typed(word).rstrip(",%")) else None
