"""What --sweep asks for: each key's values, and every combination of them."""

import csv
import itertools
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from support.configuration import forms
from support.configuration.ini import fold
from support.configuration.settings import Override
from support.errors import InputError, quoted
from support.files.decoding import as_typed

MAX_POINTS = 200
Point = tuple[Override, ...]  # one value for each swept key


def points(sweeps: Sequence[Override], fixed: Sequence[Override]) -> list[Point]:
    """Return every combination of swept values, the last key changing fastest.

    With no sweeps there is one combination, which is empty.
    """
    taken = {fold(override.name) for override in fixed}
    for sweep in sweeps:
        if fold(sweep.name) in taken:
            raise InputError(f"--sweep {sweep.name}: that key is set or swept twice")
        if fold(sweep.name) == "world.name":
            raise InputError("--sweep World.Name: an experiment runs one world")
        taken.add(fold(sweep.name))
    choices = [[replace(sweep, text=text) for text in values(sweep)] for sweep in sweeps]
    if (count := math.prod(map(len, choices))) > MAX_POINTS:
        raise InputError(f"--sweep makes {count:,} combinations; the limit is {MAX_POINTS}")
    return list(itertools.product(*choices))


def values(sweep: Override) -> list[str]:
    """Split a sweep's text, a,b,c, into values. An item may be start:stop:step, or in quotes."""
    where = f"--sweep {sweep.name}"
    line = re.sub("[\u201c\u201d\uff0c]", lambda mark: as_typed(mark[0]), sweep.text)
    _refuse_commas_in_numbers(line, where)
    try:
        (items,) = csv.reader([line or '""'], skipinitialspace=True, strict=True)
    except csv.Error:
        raise InputError(f"{where}: the quotes in {quoted(sweep.text)} are not closed") from None
    found: list[str] = []
    for text in (text for item in items for text in _expand(item.strip(), where)):
        if not text:
            raise InputError(f"{where}: a value is empty; write a,b,c or start:stop:step")
        if text in found:
            raise InputError(f"{where}: {text} is there twice; write decimals with a point")
        if len(found) == MAX_POINTS:
            raise InputError(f"{where}: that is over the limit of {MAX_POINTS} values")
        found.append(text)
    return found


def _refuse_commas_in_numbers(line: str, where: str) -> None:
    """Refuse a comma that may be part of a number, as in 1,000 or 0,05 or "500, 1,500"."""
    bare = re.sub(r'"[^"]*"', '""', line)
    ambiguous = re.findall(r"(?<![\w.])(?:[1-9]\d{0,2},0\d\d|0,0\d+)(?![\w.])", bare)
    if len(parts := re.split(r",\s+", bare)) > 1:
        ambiguous += [part for part in parts if re.fullmatch(r"-?\d+,\d+%?", part)]
    if ambiguous:
        raise InputError(
            f"{where}: {ambiguous[0]} could be one number or two; put commas only between "
            "values, and write numbers like 1000 and 0.05"
        )


def _expand(item: str, where: str) -> Iterator[str]:
    parts = [part.strip() for part in as_typed(item).split(":")]
    if len(parts) == 1 or not forms.NUMBER.fullmatch(parts[0].removesuffix("%")):
        yield item
        return
    if len(parts) != 3:
        raise InputError(f"{where}: {quoted(item)} needs three parts, start:stop:step")
    # Decimals, so that 0:0.3:0.1 reaches 0.3 and not 0.30000000000000004.
    start, stop, step = (Decimal(repr(forms.number().read(part, where))) for part in parts)
    if step == 0 or (stop - start) / step < 0:
        raise InputError(f"{where}: the step of {quoted(item)} cannot get from start to stop")
    for place in range(min(int((stop - start) / step), MAX_POINTS) + 1):
        yield f"{(start + place * step).normalize():f}"
