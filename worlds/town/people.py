"""Who lives in the town: drawn from a seed, or read from a file."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from support.configuration import forms
from support.configuration.forms import Form
from support.configuration.settings import Settings
from support.errors import InputError
from support.files.writing import Row
from support.tables.data_table import DataTable
from worlds.town import keys
from worlds.town.keys import AGES
from worlds.town.random_streams import Stream, stream

COLUMNS = ["age_bracket", "home", "job", "store"]
ALIASES = {"age": "age_bracket", "bracket": "age_bracket", "age_group": "age_bracket"}
IN_YEARS = 1000  # added to an age that was given as a plain number
NOWHERE = -1  # the job or store of someone who has none
_NO_PLACE = re.compile(
    r"[-\u2013\u2014?.]*|-1|#?n[./]?a\.?|<na>|nan|\(?(none|null|blank|empty)\)?|nil|no|missing"
    r"|unknown|not applicable|no (home|job|store|work)|homeless|jobless|unemployed|retired"
)


@dataclass(frozen=True)
class People:
    """The townspeople, in columns. Age brackets and places count from 0, or are NOWHERE."""

    age: np.ndarray
    home: np.ndarray
    job: np.ndarray
    store: np.ndarray

    def __len__(self) -> int:
        return len(self.age)

    def rows(self) -> Iterator[Row]:
        yield COLUMNS
        columns = (column.tolist() for column in (self.home, self.job, self.store))
        places = (("none" if at == NOWHERE else at for at in column) for column in columns)
        yield from zip((AGES[age] for age in self.age), *places)


def sharing(places: np.ndarray, person: int) -> np.ndarray:
    """For everyone, whether they have the same place as this person. NOWHERE is not a place."""
    return (places == places[person]) & (places != NOWHERE)


def draw(settings: Settings, seed: int) -> People:
    """Make up the people at random, from the sizes and weights in [Town]."""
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
    """Read the people from Town.Population_File."""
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
    for column, at in zip(COLUMNS[1:], places):
        if count := np.count_nonzero(at == NOWHERE):
            result = "Each lives alone" if column == "home" else "They stay at home instead"
            settings.note(
                f"note: {table.name} gives no {column} for {count:,} of its people. {result}"
            )
    alone = np.flatnonzero(places[0] == NOWHERE)
    places[0][alone] = places[0].max() + 1 + np.arange(len(alone))
    return People(np.minimum(age % IN_YEARS // 10, len(AGES) - 1), *places)


def _age(text: str) -> int:
    """Parse an age. A bracket gives its first year, and a plain age has IN_YEARS added."""
    text = re.sub(r"[\s']", "", text.lower()).replace("\u2013", "-")
    if match := re.fullmatch(r"([1-9]?)0(s|-(?:\1)9)|80\+", text):
        return 80 if match[1] is None else 10 * int(match[1] or 0)
    return IN_YEARS + forms.whole(0, 125).parse(text)


def _places() -> Form[int]:
    """A form that takes any name for a place, and numbers the places as they first appear."""
    numbers: dict[str, int] = {}

    def parse(text: str) -> int:
        words = unicodedata.normalize("NFKC", text).casefold().split()
        name = re.sub(r"(?<=\d)[.,]0$", "", " ".join(words))
        if _NO_PLACE.fullmatch(name):
            return NOWHERE
        if re.fullmatch(r"#[a-z/0]+[!?]|##+", name):  # a spreadsheet's error, such as #REF!
            raise ValueError(text)
        return numbers.setdefault(name, len(numbers))

    return Form("a name, a number or none", parse)
