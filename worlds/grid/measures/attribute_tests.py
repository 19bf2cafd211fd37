"""The tests of a person's own attributes that Who and First may have, such as age >= 65."""

import operator
import re
from collections.abc import Collection
from typing import Any, NamedTuple

from support.configuration import forms
from support.configuration.forms import Unclear
from support.configuration.ini import fold
from support.files.decoding import as_typed
from worlds.attributes import NOBODY, EnumMember, Value

COMPARISONS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le}
_SPELLINGS = {"\u2265": ">=", "\u2264": "<=", "=>": ">=", "=<": "<=", "==": "=", "\u2260": "!="}
_NAME = r"(?:self\.)?([^\W\d]\w*)"
_COMPARISON = re.compile(rf"{_NAME}\s*([<>!]?=|[<>])\s*([^<>=]+)")
_BETWEEN = re.compile(rf"([^<>=]+?)\s*(<=?)\s*{_NAME}\s*(<=?)\s*([^<>=]+)")
_ONE_WORD = re.compile(rf"((?i:not)\s+)?{_NAME}")
_EITHER = "has the word or, but people must pass all the tests. For either, write two measures"


class AttributeTest(NamedTuple):
    """A test of one attribute. `sign` is a comparison like ">=", or "not", or "" for "is true"."""

    name: str
    sign: str = ""
    wanted: str = ""
    number: float | None = None  # if `wanted` is a number

    def __str__(self) -> str:
        if self.sign == "not":
            return f"not {self.name}"
        return f"{self.name} {self.sign} {self.wanted}".strip()

    def is_true_of(self, value: Value) -> bool:
        if value is NOBODY:
            return False
        if self.sign in ("", "not"):
            return bool(value) != (self.sign == "not")
        if self.sign in COMPARISONS:
            assert self.number is not None
            return isinstance(value, int | float) and COMPARISONS[self.sign](value, self.number)
        return self._equals(value) == (self.sign == "=")

    def _equals(self, value: Any) -> bool:
        wanted = fold(self.wanted).strip("\"'")
        if isinstance(value, bool):
            return wanted in (forms.YES if value else forms.NO)
        if isinstance(value, int | float):
            return value == self.number
        if isinstance(value, EnumMember):
            return fold(value.name) == wanted.rpartition(".")[2]  # B, or Variant.B
        return fold(str(value)) == wanted


def with_plain_signs(text: str) -> str:
    """Rewrite each comparison sign in one standard way, such as "=>" as ">="."""
    for typed, sign in _SPELLINGS.items():
        text = text.replace(typed, sign)
    return text


def take_out(text: str, attributes: Collection[str]) -> tuple[list[AttributeTest], str]:
    """Split a list into its tests and the remaining text. A name in `attributes` is a test too.

    Raises ValueError for a test that makes no sense.
    """
    text = with_plain_signs(as_typed(text))
    tests, rest = [], []
    for item in re.split(r"(?<!\d),|,(?!\d)|(?i:\s(?:and|or)\s)", text):  # 0,5 is one number
        if found := _tests_in(item.strip(), attributes):
            tests += found
        else:
            rest.append(item)
    if tests and re.search(r"\sor\s", fold(text)):
        raise Unclear(_EITHER)
    return tests, ",".join(rest)


def _tests_in(item: str, attributes: Collection[str]) -> list[AttributeTest]:
    if match := _BETWEEN.fullmatch(item):  # as in 18 <= age < 65
        low, first_sign, name, second_sign, high = match.groups()
        return [_test(name, first_sign.replace("<", ">"), low), _test(name, second_sign, high)]
    if match := _COMPARISON.fullmatch(item):
        return [_test(*match.groups())]
    match = _ONE_WORD.fullmatch(item)
    if match and fold(match[2]) in attributes:
        return [AttributeTest(match[2], "not" if match[1] else "")]
    return []


def _test(name: str, sign: str, wanted: str) -> AttributeTest:
    is_a_number = sign in COMPARISONS or forms.NUMBER.fullmatch(wanted.removesuffix("%").strip())
    return AttributeTest(name, sign, wanted, forms.to_number(wanted) if is_a_number else None)
