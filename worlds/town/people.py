"""Who lives in the town: drawn from a seed, or read from a file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from support.configuration import forms
from support.configuration.data_table import DataTable
from support.configuration.forms import Form
from support.configuration.settings import Settings
from support.errors import InputError
from support.files.writing import Row
from worlds.town import keys
from worlds.town.keys import AGES
from worlds.town.luck import Stream, stream

COLUMNS = ["age_bracket", "home", "job", "store"]
ALIASES = {"age": "age_bracket", "bracket": "age_bracket", "age_group": "age_bracket"}
IN_YEARS = 1000  # added to an age that was given as a plain number


@dataclass(frozen=True)
class People:
    """A column for each fact. Brackets and places are numbered from 0."""

    age: np.ndarray
    home: np.ndarray
    job: np.ndarray
    store: np.ndarray

    def __len__(self) -> int:
        return len(self.age)

    def rows(self) -> Iterator[Row]:
        yield COLUMNS
        places = (column.tolist() for column in (self.home, self.job, self.store))
        yield from zip((AGES[age] for age in self.age), *places)


def draw(settings: Settings, seed: int) -> People:
    count = settings[keys.PEOPLE]

    def weighted(which: Stream, weights: tuple[float, ...]) -> np.ndarray:
        return stream(seed, which).choice(len(weights), count, p=np.divide(weights, sum(weights)))

    def places(which: Stream, size: int) -> np.ndarray:
        return stream(seed, which).integers(max(round(count / size), 1), size=count)

    ends = np.cumsum(weighted(Stream.homes, settings[keys.HOME_WEIGHTS]) + 1)
    return People(
        weighted(Stream.ages, settings[keys.AGE_WEIGHTS]),
        np.searchsorted(ends, np.arange(count), side="right"),
        places(Stream.jobs, settings[keys.JOB_SIZE]),
        places(Stream.stores, settings[keys.STORE_SIZE]),
    )


def load(settings: Settings) -> People:
    table = DataTable(*settings.read_file(keys.POPULATION_FILE), COLUMNS, ALIASES)
    age_form = Form("a bracket such as 0-9, 30s or 80+, or an age in years", _age)
    wanted = dict(zip(COLUMNS, [age_form, _places(), _places(), _places()]))
    age, *places = (np.array(c, np.intp) for c in table.read(wanted, keys.MAX_PEOPLE).values())
    if not len(age):
        raise InputError(f"{table.name}: there is nobody in it")
    if ((age >= IN_YEARS) & (age <= IN_YEARS + len(AGES))).all():
        raise InputError(
            f"{table.name}: every age is {len(AGES)} or less, which could be years or the "
            f"numbers of brackets; write the brackets as {', '.join(AGES)}"
        )
    if settings.has(keys.PEOPLE) and settings[keys.PEOPLE] != len(age):
        settings.note(f"note: People is not used, since {table.name} has {len(age):,} people")
    return People(np.minimum(age % IN_YEARS // 10, len(AGES) - 1), *places)


def _age(text: str) -> int:
    """Years: the start of a bracket, or IN_YEARS more than a plain age."""
    text = re.sub(r"[\s']", "", text.lower()).replace("\u2013", "-")
    if match := re.fullmatch(r"([1-9]?)0(s|-(?:\1)9)|80\+", text):
        return 80 if match[1] is None else 10 * int(match[1] or 0)
    return IN_YEARS + forms.whole(0, 125).parse(text)


def _places() -> Form[int]:
    """Any names will do for places; each is numbered as it first appears."""
    numbers: dict[str, int] = {}

    def parse(text: str) -> int:
        name = re.sub(r"(?<=\d)[.,]0$", "", forms.NAME.parse(text).casefold())
        return numbers.setdefault(name, len(numbers))

    return Form("a name or a number", parse)
