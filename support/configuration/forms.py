"""Parsers for the values of settings, such as numbers, lists and yes or no."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from support.errors import InputError, quoted
from support.files.decoding import as_typed

T = TypeVar("T")
LARGEST = 10**15  # whole numbers up to here are exact as floats
NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?", re.ASCII)
YES = {"yes", "true", "on", "y", "1", "1.0", "1,0"}
NO = {"no", "false", "off", "n", "0", "0.0", "0,0"}


class Unclear(ValueError):
    """Raised for text that could mean two things. The message gives both."""


@dataclass(frozen=True, eq=False)
class Form(Generic[T]):
    """One type of value: a description of what is allowed, and a parser for its text.

    The parser raises ValueError for text that is not allowed.
    """

    allowed: str
    parse: Callable[[str], T]
    is_list: bool = False

    def read(self, text: str, where: str) -> T:
        """Parse `text`, or raise an InputError whose message starts with `where`."""
        try:
            return self._parse_pasted(text.strip())
        except Unclear as doubt:
            raise InputError(f"{where} is {quoted(text)}, which {doubt}") from None
        except ValueError:
            found = quoted(text) if text.strip() else "empty"
            raise InputError(f"{where} is {found}, but must be {self.allowed}") from None

    def _parse_pasted(self, text: str) -> T:
        """Parse the text as it is, or if that fails, with its pasted characters made plain."""
        try:
            return self.parse(text)
        except ValueError:
            if as_typed(text) == text:
                raise
            return self.parse(as_typed(text).strip())


def to_number(text: str, grouping_marks: str = ",") -> float:
    """Parse a number. Each of 0.35, .35, 0,35 and 35% gives 0.35."""
    if text.isdigit() and text.isascii() and len(text) < 16:  # most cells of a large table
        return float(text)
    text = as_typed(text).strip()
    digits = text.removesuffix("%").strip()
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}[{grouping_marks}]\d{{3}}", digits):
        small, large = float(digits.replace(",", ".")), re.sub("[.,]", "", digits)
        raise Unclear(f"could mean {small:g} or {large}; write the one you mean")
    if len(digits) > 100 or not NUMBER.fullmatch(digits):
        raise ValueError(text)
    digits = digits.replace(",", ".")
    if text.endswith("%"):  # move the point, since 0.7 / 100 is not exactly the float 0.007
        mantissa, _, exponent = digits.lower().partition("e")
        digits = f"{mantissa}e{int(exponent or 0) - 2}"
    value = float(digits)
    if not abs(value) <= LARGEST:
        raise ValueError(text)
    return value


def _range_in_words(noun: str, low: float, high: float) -> str:
    if high < math.inf:
        return f"{noun} from {low:,} to {high:,}" if low > -math.inf else f"{noun}, {high} or less"
    return f"{noun}, {low:,} or more" if low > -math.inf else noun


def _within(value: float, low: float, high: float) -> float:
    if not low <= value <= high:
        raise ValueError(value)
    return value


def number(low: float = -math.inf, high: float = math.inf, noun: str = "a number") -> Form[float]:
    """Return a Form for any number from `low` to `high`."""
    return Form(_range_in_words(noun, low, high), lambda text: _within(to_number(text), low, high))


def whole(low: float = -math.inf, high: float = math.inf) -> Form[int]:
    """Return a Form for a whole number from `low` to `high`. It accepts 5.0 as 5."""

    def parse(text: str) -> int:
        value = _within(to_number(text, grouping_marks=".,"), low, high)
        if not value.is_integer() or "%" in as_typed(text):
            raise ValueError(text)
        return int(value)

    return Form(_range_in_words("a whole number", low, high), parse)


def percentage(low: float, high: float) -> Form[float]:
    """Return a Form that reads 35 or 35% as 0.35. `low` and `high` are fractions too."""
    return Form(
        _range_in_words("a percentage", low * 100, high * 100),
        lambda text: _within(to_number(text.removesuffix("%") + "%"), low, high),
    )


def one_of(*words: str) -> Form[str]:
    """Return a Form that accepts one of these words, in any letter case."""
    allowed = " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
    lower = [word.lower() for word in words]
    return Form(allowed, lambda text: words[lower.index(as_typed(text).lower())])


def split_list(text: str) -> list[str]:
    """The items of "1, 2", "1,2", "1 2" or "(1, 2)"."""
    return re.findall(r"[^\s,()\[\]]+", re.sub(r"\s+%", "%", as_typed(text)))


def wholes(low: float, high: float, length: int | None = None) -> Form[tuple[int, ...]]:
    """Return a Form for a list of whole numbers."""

    def split(text: str) -> list[str]:
        if grouped := re.search(r"\d+,0\d\d\b", text):
            plain = grouped[0].replace(",", "")
            raise Unclear(f"has {grouped[0]} in it; write {plain}, or put a space after the comma")
        return split_list(text)

    return _list_of(whole(low, high), split, length)


def numbers(
    item: Form[float], length: int | None = None, are_weights: bool = False
) -> Form[tuple[float, ...]]:
    """Return a Form for a list of numbers, which may have decimal commas.

    "0,25, 0,75" is two numbers. "0,1" may be one or two, depending on what is allowed.
    """

    def fits(words: list[str]) -> bool:
        try:
            return length in (None, len([item.parse(word) for word in words]))
        except ValueError:
            return False

    def split(text: str) -> list[str]:
        plain = split_list(text)  # every comma divides
        text = re.sub(r"\s+%", "%", as_typed(text)).strip("()[], ")
        decimal = re.split(r"\s*,\s+|\s+", text)  # a comma between digits is a point
        if len(decimal) > 1 and "." not in text:
            return decimal
        if re.fullmatch(r"0,\d+(,0,\d+)+", text):
            decimal = re.findall(r"0,\d+", text)
        if decimal == plain or not fits(decimal) or not re.search("[1-9]", text):
            return plain
        if are_weights and len(decimal) == 1 and fits(plain):  # one weight alone means nothing
            return plain
        if fits(plain):
            points = ", ".join(word.replace(",", ".") for word in decimal)
            raise Unclear(f"could mean {points} or the list {', '.join(plain)}; write one of those")
        return decimal

    return _list_of(item, split, length)


def _list_of(
    item: Form[T], split: Callable[[str], Sequence[str]], length: int | None
) -> Form[tuple[T, ...]]:
    def parse(text: str) -> tuple[T, ...]:
        values = tuple(item.parse(word) for word in split(text))
        if not values or length not in (None, len(values)):
            raise ValueError(text)
        return values

    count = f"{length} values" if length else "a list"
    return Form(f"{count} with commas between, each {item.allowed}", parse, is_list=True)


def or_word(form: Form[T], word: str, value: T) -> Form[T]:
    """Extend a Form to accept a word, such as "forever", that stands for `value`."""
    return Form(
        f"{form.allowed}, or {word}",
        lambda text: value if text.lower() == word else form.parse(text),
        form.is_list,
    )


def or_none(form: Form[tuple[T, ...]]) -> Form[tuple[T, ...]]:
    """Extend a list's Form to accept "none" or empty text as an empty list."""
    return Form(
        f"{form.allowed}, or none",
        lambda text: () if text.lower() in ("", "none") else form.parse(text),
        is_list=True,
    )


def _yes_or_no(text: str) -> bool:
    if text.lower() not in YES | NO:
        raise ValueError(text)
    return text.lower() in YES


def _yes_no_or_chance(text: str) -> float:
    return float(_yes_or_no(text)) if text.isalpha() else CHANCE.parse(text)


def _some_text(text: str) -> str:
    if not text:
        raise ValueError(text)
    return text


CHANCE = number(0, 1, "a probability")
YES_OR_NO = Form("yes or no", _yes_or_no)
YES_NO_OR_CHANCE = Form("yes, no or a probability from 0 to 1", _yes_no_or_chance)
NAME = Form("a name", _some_text)
FILE = Form("the name of a file", _some_text)
