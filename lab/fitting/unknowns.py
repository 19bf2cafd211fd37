"""The lines of [Fit]: each setting that is unknown, and the range in which to look for it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from support.configuration import ranges, unused_settings
from support.configuration.ini import Entry, fold
from support.configuration.settings import Override, Settings
from support.errors import InputError, listed
from support.observations.keys import FIRST_DAY, run_keys
from worlds.recipe import Recipe

MOST_UNKNOWNS = 10
_PROBE_STEPS = 20  # a model may read a setting only once its run has begun
_FIRST_DAYS_TRIED = 30  # the least width of First_Day's range, if [Fit] does not give one


@dataclass(frozen=True)
class Unknown:
    """One setting to fit. A position from 0 to 1 stands for a value from `low` to `high`."""

    name: str  # as it is typed, such as DEFAULT.P_Transmit
    low: float
    high: float
    prefix: str = ""
    is_percent: bool = False
    is_whole: bool = False
    can_be_lower: bool = True  # would the model take a value beyond that end of the range?
    can_be_higher: bool = True
    is_implied: bool = False  # it has no line in [Fit]

    @property
    def section(self) -> str:
        return self.name.rpartition(".")[0].strip()

    @property
    def key(self) -> str:
        return self.name.rpartition(".")[2].strip()

    def value_at(self, position: float) -> float:
        """Convert a position from 0 to 1 to a value. Each whole number gets an equal share."""
        if self.is_whole:
            return int(min(self.low + math.floor(position * (self.high - self.low + 1)), self.high))
        return self.rounded(self.low + position * (self.high - self.low), digits=4)

    def rounded(self, value: float, digits: int) -> float:
        """Round a value to the decimal place that gives the range's width `digits` digits."""
        places = digits - 1 - math.floor(math.log10(self.high - self.low) + 0.31)
        return min(max(round(value, places), self.low), self.high)

    def text(self, value: float) -> str:
        """Format a value as it would be written in the INI file."""
        return ranges.as_text(value, self.prefix, self.is_percent)

    def override(self, value: float) -> Override:
        return Override(self.section, self.key, self.text(value), "[Fit]")


def read(recipe: Recipe, whole: Settings) -> list[Unknown]:
    """Read the unknowns of [Fit], and check them by building the model with values from each range.

    `whole` is the settings with [Fit] and all of [Data], which the recipe may lack.
    """
    section = whole.sections.get("fit")
    if not section or not section.entries:
        raise InputError(
            f"{recipe.settings.source}: --fit needs a [Fit] section, with a line for each "
            f"setting to find, {ranges.EXAMPLE}"
        )
    entries = list(section.entries.values())
    if len(entries) > MOST_UNKNOWNS:
        raise InputError(f"{section.where}: [Fit] may have at most {MOST_UNKNOWNS} settings")
    unknowns = [_parse(entry, recipe, whole) for entry in entries]
    lows = [each.override(each.low) for each in unknowns]
    return [_probed(each, entry, recipe, lows) for each, entry in zip(unknowns, entries)]


def implied_first_day(earliest: int, span: int) -> Unknown:
    """Make First_Day an unknown, for runs that must know their first day before they begin."""
    latest = earliest + max(span // 2, _FIRST_DAYS_TRIED)
    name = f"{FIRST_DAY.section}.{FIRST_DAY.name}"
    return Unknown(name, earliest, latest, is_whole=True, can_be_lower=False, is_implied=True)


def _parse(entry: Entry, recipe: Recipe, whole: Settings) -> Unknown:
    start = f"{entry.where}: [Fit] {entry.key}"
    unknown = Unknown(entry.key, *ranges.read(entry, start))
    option = replace(unknown.override(unknown.low), option=f"{entry.where}: [Fit]")
    names = [key.name for key in run_keys(whole)]
    is_allowed = fold(unknown.name) in (fold(f"Data.{name}") for name in names)
    if fold(unknown.section) in ("data", "fit") and not is_allowed:
        raise InputError(f"{start} cannot be fitted; of [Data], only {listed(names)} can")
    unused_settings.check_overrides([option], recipe.settings, recipe.known_keys())
    given = recipe.settings.written([unknown.section], unknown.key)
    if given and given.from_option:
        raise InputError(f"{start} is also given by {given.where}; keep only one of them")
    return unknown


def _probed(unknown: Unknown, entry: Entry, recipe: Recipe, others: Sequence[Override]) -> Unknown:
    """Find out from the model whether the setting must be whole, and where its own limits are."""

    def refusal(value: float, steps: int = 0) -> str:
        try:
            changed = recipe.changed([*others, unknown.override(value)])
            changed.check()
            world = changed.start(seed=1)
            while world.now < steps and not changed.is_over(world):
                world.step()
            world.end_run()
        except InputError as error:
            return str(error).removeprefix("[Fit]: ")
        except Exception:
            if not steps:  # otherwise the fit will meet it too, and say how to replay it
                raise
        return ""

    for end in (unknown.low, unknown.high):
        if problem := refusal(end):
            raise InputError(f"{entry.where}: [Fit] has a value that cannot be run: {problem}")
    ends_are_whole = unknown.low % 1 == unknown.high % 1 == 0 and not unknown.is_percent
    is_whole = ends_are_whole and bool(refusal(unknown.low + 0.5, _PROBE_STEPS))
    step = 1 if is_whole else (unknown.high - unknown.low) / 1000
    return replace(
        unknown,
        is_whole=is_whole,
        can_be_lower=unknown.low != 0 and not refusal(unknown.low - step),
        can_be_higher=not refusal(unknown.high + step),
    )
