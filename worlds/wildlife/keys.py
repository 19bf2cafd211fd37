"""The wildlife world's settings, each with its default."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from support.configuration import forms
from support.configuration.forms import CHANCE
from support.configuration.settings import Key, Settings, keys_in
from support.configuration.unused_settings import OnlyFromOption

YEAR = 52
MAX_CELLS, MAX_ROOM, MAX_ANIMALS, MAX_WEEKS = 1_000_000, 5_000_000, 20_000_000, 52_000
WEEKS_LONG = forms.whole(0, MAX_WEEKS)
WEEK_OF_YEAR = forms.whole(0, YEAR - 1)
CHANCES = forms.numbers(CHANCE)
CELLS = forms.wholes(-math.inf, math.inf)


def _shares(text: str) -> tuple[float, ...]:
    """Parse chances that must sum to 1, so that "0,1" can only be two of them."""
    return CHANCES.parse(text.replace(",", ", ") if set(text) <= set("01,()[]") else text)


_SHARES = replace(CHANCES, parse=_shares)

ROWS = Key("Wildlife", "Rows", forms.whole(1), 100)
COLS = Key("Wildlife", "Cols", forms.whole(1), 100)
WEEKS = Key("Wildlife", "Weeks", WEEKS_LONG, 260)
K = Key("Wildlife", "K", forms.number(0, MAX_ROOM), 10.0)
K_FILE = Key("Wildlife", "K_File", forms.FILE, "")
START = Key("Wildlife", "Start", forms.one_of("filled", "couples"), "filled")
START_WEEK = Key("Wildlife", "Start_Week", WEEK_OF_YEAR, 0)
SETTLE_YEARS = Key("Wildlife", "Settle_Years", forms.whole(0, 100), 4)
COUPLES = Key("Wildlife", "Couples", forms.whole(0, 100_000), 5)
COUPLE_AGE = Key("Wildlife", "Couple_Age", WEEKS_LONG, 52)
POPULATION_FILE = Key("Wildlife", "Population_File", forms.FILE, "")

MAX_AGE = Key("Life", "Max_Age", forms.whole(1, MAX_WEEKS), 311)
YEARLY_DEATH = Key("Life", "Yearly_Death", CHANCES, (0.6, 0.4, 0.3, 0.3, 0.3, 0.6))
WEANING_AGE = Key("Life", "Weaning_Age", WEEKS_LONG, 11)
P_STAY = Key("Life", "P_Stay", CHANCE, 0.5)
MATING_WEEK = Key("Life", "Mating_Week", WEEK_OF_YEAR, 15)
BIRTH_WEEK = Key("Life", "Birth_Week", WEEK_OF_YEAR, 22)
DISPERSAL_WEEK = Key("Life", "Dispersal_Week", WEEK_OF_YEAR, 40)
LITTER_SIZES = Key("Life", "Litter_Sizes", forms.wholes(0, 100), (4, 5, 6, 7, 8, 9))
LITTER_CHANCES = Key("Life", "Litter_Chances", _SHARES, (0.1, 0.2, 0.2, 0.2, 0.2, 0.1))
P_FEMALE = Key("Life", "P_Female", CHANCE, 0.5)
DISPERSAL_STEPS = Key("Life", "Dispersal_Steps", forms.wholes(0, 100), (1, 2, 3, 4))
DISPERSAL_CHANCES = Key("Life", "Dispersal_Chances", _SHARES, ())

CONTACT_RATE = Key("Disease", "Contact_Rate", CHANCE, 0.1)
P_DEATH = Key("Disease", "P_Death", CHANCE, 0.8)
INCUBATION_WEEKS = Key("Disease", "Incubation_Weeks", forms.wholes(1, MAX_WEEKS), (1, 2, 3, 4))
INCUBATION_CHANCES = Key("Disease", "Incubation_Chances", _SHARES, ())
CONTAGIOUS_WEEKS = Key("Disease", "Contagious_Weeks", forms.wholes(1, MAX_WEEKS), (1, 2))
CONTAGIOUS_CHANCES = Key("Disease", "Contagious_Chances", _SHARES, ())

OUTBREAK_CELLS = Key("Outbreak", "Cells", CELLS, ())
LEVEL = Key("Outbreak", "Level", CHANCE, 0.25)

VACCINATION_WEEK = Key("Vaccination", "Week", forms.wholes(0, MAX_WEEKS), (0,))
VACCINATION_CELL = Key("Vaccination", "Cell", forms.wholes(-math.inf, math.inf, 2), ())
RADIUS = Key("Vaccination", "Radius", forms.number(0), math.inf)
COVERAGE = Key("Vaccination", "Coverage", CHANCE, 0.0)
IMMUNE_WEEKS = Key("Vaccination", "Immune_Weeks", forms.whole(1, MAX_WEEKS), 156)
KEYS = keys_in(globals())


class Odds(NamedTuple):
    """A pair of keys: one lists whole numbers, and the other gives the chance of each."""

    values: Key[tuple[int, ...]]
    chances: Key[tuple[float, ...]]

    def read(self, settings: Settings) -> tuple[tuple[int, ...], list[float]]:
        """The values and their chances. Values that come without chances are equally likely."""
        values, chances = settings[self.values], settings[self.chances]
        if not settings.has(self.chances) and (settings.has(self.values) or not chances):
            return values, [1 / len(values)] * len(values)
        if len(chances) != len(values):
            raise settings.error(self.chances, f"but {self.values.name} has {len(values)} values")
        if abs(sum(chances) - 1) > 0.0015:  # so that .333 .333 .333 will do
            raise settings.error(self.chances, f"which sums to {sum(chances):g}, but must sum to 1")
        return values, [chance / sum(chances) for chance in chances]


LITTER = Odds(LITTER_SIZES, LITTER_CHANCES)
DISPERSAL = Odds(DISPERSAL_STEPS, DISPERSAL_CHANCES)
INCUBATION = Odds(INCUBATION_WEEKS, INCUBATION_CHANCES)
CONTAGIOUS = Odds(CONTAGIOUS_WEEKS, CONTAGIOUS_CHANCES)


def check(settings: Settings) -> None:
    """Raise InputError if a value is wrong, or does not fit with the others."""
    settings.check(KEYS)
    for odds in (LITTER, DISPERSAL, INCUBATION, CONTAGIOUS):
        odds.read(settings)
    rows, cols = settings[ROWS], settings[COLS]
    if rows * cols > MAX_CELLS:
        problem = f"which makes {rows * cols:,} cells; the limit is {MAX_CELLS:,}"
        raise settings.error(ROWS if rows >= cols else COLS, problem)
    for key in (OUTBREAK_CELLS, VACCINATION_CELL):
        cells(settings, key)
    if settings.has_section("Vaccination"):
        settings.value("Vaccination", COVERAGE.name, CHANCE)  # it has no default there
        if max(settings[VACCINATION_WEEK]) >= settings[WEEKS]:
            settings.note("note: [Vaccination] Week goes past the end of the run")


def idle(settings: Settings) -> Iterator[tuple[list[Key[Any]], str]]:
    """Each group of keys that the other settings leave with no effect, and the reason."""
    if settings.has(K_FILE):
        yield [K], "with a K_File"
    if settings.has(POPULATION_FILE):
        yield [START, SETTLE_YEARS, COUPLES, COUPLE_AGE], "with a Population_File"
    elif settings[START] == "couples":
        yield [SETTLE_YEARS], "when Start is couples"
    else:
        yield [COUPLES, COUPLE_AGE], "unless Start is couples"
    if not settings[LEVEL]:
        reason = "when Outbreak.Level is 0"
        yield [OUTBREAK_CELLS], reason
        if not settings.has(POPULATION_FILE):  # which may hold animals that are ill already
            yield [key for key in KEYS if key.section == "Disease"], reason
    if not settings[COVERAGE]:  # a file may keep a campaign ready, and switch it off in this way
        campaign: list[Key[Any]] = [VACCINATION_WEEK, VACCINATION_CELL, RADIUS, IMMUNE_WEEKS]
        yield campaign, OnlyFromOption("when Coverage is 0")
    elif not settings.has(RADIUS):
        yield [VACCINATION_CELL], "without a Radius, so the whole map is covered"
    if settings[ROWS] * settings[COLS] == 1:
        yield [P_STAY, DISPERSAL_WEEK, *DISPERSAL], "on a map of one cell"
    if len(settings[YEARLY_DEATH]) > (years := math.ceil(settings[MAX_AGE] / YEAR)):
        yield [YEARLY_DEATH], f"after its value number {years}, because of Max_Age"


def cells(settings: Settings, key: Key[tuple[int, ...]]) -> list[int]:
    """The cells that a list of row, col pairs names, each as row * Cols + col."""
    numbers = settings[key]
    rows, cols = settings[ROWS], settings[COLS]
    if len(numbers) % 2:
        raise settings.error(key, "but must be pairs of row and column, as in (49, 49), (49, 50)")
    pairs = list(zip(numbers[::2], numbers[1::2]))
    for row, col in pairs:
        if not (0 <= row < rows and 0 <= col < cols):
            raise settings.error(
                key,
                f"but ({row}, {col}) is off the map: rows run from 0 to {rows - 1} "
                f"and columns from 0 to {cols - 1}",
            )
    return [row * cols + col for row, col in pairs]
