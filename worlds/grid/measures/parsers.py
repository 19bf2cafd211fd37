"""Parsers for the values in a measure's section, in the many ways that people type them."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from support.configuration import forms
from support.configuration.forms import Form, Unclear
from support.configuration.ini import fold
from support.files.decoding import as_typed
from worlds.grid.measures import attribute_tests
from worlds.grid.measures.attribute_tests import AttributeTest
from worlds.grid.measures.definition import Condition

_FACTOR = re.compile(r"[x*\u00d7]\s*(.+)|(.*[\d%])\s*(?:[x*\u00d7]|times)", re.IGNORECASE)
_JOINING_WORDS = {"and", "or", "the", "people"}
_LONGEST_NAME = 8  # the most words that one name may have


class Amount(NamedTuple):
    """A measure's change to a setting. If neither flag is set, `number` is the new value."""

    number: float
    multiplies: bool = False
    adds: bool = False


def is_a_factor(text: str) -> bool:
    """Is the text a multiplier, such as "x 0.5" or "0.5x"?"""
    match = _FACTOR.fullmatch(text.strip())
    return bool(match and re.match(r"[\d.,]", match[1] or match[2]))


def amount(plain: Form[float]) -> Form[Amount]:
    """Return a parser for a change to a personal setting, such as 0.2, x 0.5 or +10%.

    `plain` parses the setting's ordinary value, as it is written in a kind's section.
    """

    def parse(text: str) -> Amount:
        if factor := _FACTOR.fullmatch(text):
            return Amount(forms.number(0).parse(factor[1] or factor[2]), multiplies=True)
        signed = re.fullmatch(r"([+-])\s*([^+-].*)", text)
        if not signed or _is_a_negative_value(text, plain):
            return Amount(plain.parse(text))
        sign = 1 if signed[1] == "+" else -1
        if not text.endswith("%"):
            return Amount(sign * plain.parse(signed[2]), adds=True)
        times = round(1 + sign * forms.to_number(signed[2]), 12)
        if times < 0:
            raise ValueError(text)
        return Amount(times, multiplies=True)

    allowed = (
        f"{plain.allowed}, or x and a number to multiply by, as in x 0.5, "
        "or + or - and an amount to add or take away"
    )
    return Form(allowed, parse)


def _is_a_negative_value(text: str, plain: Form[float]) -> bool:
    """Is the text a negative value that the setting allows, and so not an amount to subtract?"""
    try:
        return plain.parse(text) < 0
    except ValueError:
        return False


def split_names(text: str, known: Mapping[str, str]) -> list[str]:
    """Split a typed list into names. `known` maps each spelling to its name; see `spellings`.

    A name may have several words. A word that belongs to no name is returned as it was typed.
    """
    names = []
    for part in re.split("[,;]", as_typed(text)):
        words = re.findall(r"[^\s()\[\]+&]+", part)
        while words:
            for length in range(min(len(words), _LONGEST_NAME), 0, -1):
                typed = " ".join(words[:length])
                if name := known.get(fold(typed)) or known.get(_letters(typed)):
                    names.append(name)
                    break
            else:
                if fold(typed) not in _JOINING_WORDS:
                    names.append(typed)
            del words[:length]
    return names


def spellings(names: Sequence[str]) -> dict[str, str]:
    """Map each accepted spelling to its name. Case, spaces and a plural ending do not matter."""
    plurals = {_letters(name) + ending: name for name in names for ending in ("s", "es")}
    loose = {_letters(name): name for name in names if _letters(name)}
    return plurals | loose | {fold(name): name for name in names}


def _letters(name: str) -> str:
    return re.sub(r"[\s_+&()-]", "", fold(name))


def names(allowed: Sequence[str]) -> Form[list[str]]:
    """Return a parser for a list of one or more of the `allowed` names."""
    known = spellings(allowed)
    if "everyone" in allowed:
        known = {"all": "everyone", "everybody": "everyone", "contact": "contacts"} | known

    def parse(text: str) -> list[str]:
        found = split_names(text, known)
        if not found or not set(found) <= set(allowed):
            raise ValueError(text)
        return list(dict.fromkeys(found))

    return Form(f"one or more of {', '.join(allowed)}", parse)


def names_and_tests(
    allowed: Sequence[str], attributes: Collection[str] | None
) -> Form[tuple[list[str], list[AttributeTest]]]:
    """Return a parser for a measure's Who or First key, which selects people.

    The value is a list of `allowed` names and of tests such as age >= 65. Tests are refused if
    `attributes` is None.
    """
    only_names = names(allowed)

    def parse(text: str) -> tuple[list[str], list[AttributeTest]]:
        try:
            return only_names.parse(text), []
        except ValueError:
            if attributes is None:
                raise
        tests, rest = attribute_tests.take_out(text, set(attributes) - spellings(allowed).keys())
        return only_names.parse(rest) if rest.strip(", ") or not tests else [], tests

    more = "" if attributes is None else ", or a test of an attribute, such as age >= 65"
    return Form(only_names.allowed + more, parse)


def condition(
    states: Sequence[str], starts: Condition | None = None, has_own_counts: bool = False
) -> Form[Condition]:
    """Return a parser for the condition on which a measure starts, such as "day 20".

    If `starts` is given, it parses the condition on which that measure stops. With `has_own_counts`
    any name is accepted, because the names of a model's own counts are known only once it runs.
    """
    by_folded_name = {fold(name): name for name in states}

    def parse(text: str) -> Condition:
        text = attribute_tests.with_plain_signs(fold(text))
        if starts and text == "never":
            return Condition("never")
        if match := re.fullmatch(r"(?:on |from )?day ?(\S+)", text):
            return Condition("day", forms.whole(0).parse(match[1]))
        if match := re.fullmatch(r"(after )?(\S+?) ?(day|week)s?", text):
            days = forms.whole(1 if starts else 0).parse(match[2])
            if match[3] == "week":
                days *= 7
            return Condition("after" if starts else "day", days)
        if forms.NUMBER.fullmatch(text):
            day = forms.whole(0).parse(text)
            if starts and (starts.sort != "day" or day <= starts.number):
                raise Unclear(f"could mean day {day} or after {day} days; write the one you mean")
            return Condition("day", day)
        match = re.fullmatch(r"([^<>]+?) ?([<>]=?) ?(.+)", text)
        if not match or (match[1] not in by_folded_name and not has_own_counts):
            raise ValueError(text)
        is_share = text.endswith("%")
        if match[1] not in by_folded_name:
            return Condition(match[2], forms.to_number(match[3]), match[1], is_share)
        number = (forms.percentage(0, 1) if is_share else forms.whole(0)).parse(match[3])
        return Condition(match[2], number, by_folded_name[match[1]], is_share)

    examples = "day 20, after 2 weeks, symptomatic > 200, dead <= 1%, 2020-03-23"
    if starts:
        examples += ", never"
    return Form(f"like one of these: {examples}. The states are {', '.join(states)}", parse)


def _day_ranges(text: str) -> list[tuple[int, float]]:
    if fold(text) == "none":
        return []
    ranges = []
    for part in re.split(r"[,;]|\band\b", re.sub(r"days?", "", fold(text))):
        first, *others = (word.strip() for word in re.split(r"to|-", part, maxsplit=1))
        last = others[0] if others else first
        end = math.inf if others and last == "end" else forms.whole(0).parse(last)
        ranges.append((forms.whole(0, end).parse(first), end))
    return ranges


DAY_RANGES = Form("days, as in 10 to 29, 50 to end", _day_ranges)
SHARE = forms.number(0, 1, "a share such as 80%, or a number")
