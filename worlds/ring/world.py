"""The ring as a world, for the window, pictures and the lab."""

import enum
import math
import random
from collections import Counter, deque
from collections.abc import Mapping, Sequence
from typing import Any

from support.configuration import forms
from support.configuration.settings import Key, Settings, keys_in
from worlds import colors
from worlds.base import World
from worlds.offers import Chart, Frame, Picture, Readings, Study
from worlds.ring import cities, rules

CITY_FILE = Key("Ring", "City_File", forms.FILE)
DAYS_CONTAGIOUS = Key("Ring", "Days_Contagious", forms.whole(1), 2)
INFECTION_PROBABILITY = Key("Ring", "Infection_Probability", forms.CHANCE, 0.2)
EAGERNESS = Key("Ring", "Eagerness", forms.YES_NO_OR_CHANCE, 0.0)
DAYS_SHOWN = Key("Ring", "Days_Shown", forms.whole(2, 500), 40, is_for_looks=True)
KEYS = keys_in(globals())
MOST_COLUMNS = 600  # of a larger city, the picture shows an even sample


class Health(enum.Enum):
    susceptible = "S"
    infected = "I"
    recovered = "R"
    vaccinated = "V"


CODES = {state.value: code for code, state in enumerate(Health)}


class Ring(World):
    """On the same seed it ends as vaccinate_and_simulate does."""

    title = "Ring"
    states = Health
    colors = {
        "susceptible": colors.WELL,
        "infected": colors.SICK,
        "recovered": colors.IMMUNE,
        "vaccinated": colors.GREEN,
    }
    shades = [("", "#FFFFFF")]  # the days still to come

    @classmethod
    def keys(cls, settings: Settings) -> Sequence[Key[Any]]:
        return KEYS

    @classmethod
    def check(cls, settings: Settings) -> None:
        settings.check(KEYS)
        cities.note_idle(settings, settings.once(_patients))

    @classmethod
    def idle_keys(cls, settings: Settings, is_planned: bool) -> Mapping[Key[Any], str]:
        if any(state == "V" or eagerness for state, _, eagerness in settings.once(_patients)):
            return {}
        return {INFECTION_PROBABILITY: "while nobody is vaccinated; see Ring.Eagerness"}

    def __init__(self, settings: Settings, seed: int) -> None:
        super().__init__(settings, seed)
        self.city = rules.vaccinate_city(rules.make_up_minds(settings.once(_patients), seed))
        self.infected = self.peak = 0
        self._counts: Counter[str] = Counter()
        self._every = math.ceil(len(self.city) / MOST_COLUMNS)
        self._rows: deque[bytes] = deque(maxlen=settings[DAYS_SHOWN])

    def seed(self) -> None:
        random.seed(self.random_seed)
        self._take_stock(caught=sum(state == "I" for state, _ in self.city))

    def step(self) -> None:
        disease = self.settings[DAYS_CONTAGIOUS], self.settings[INFECTION_PROBABILITY]
        self.city = rules.simulate_one_day(self.city, *disease)
        self.now += 1
        self._take_stock(caught=self.city.count(("I", 0)))
        self.notify_all("timestep")

    def _take_stock(self, caught: int) -> None:
        self._counts = Counter(state for state, _ in self.city)
        self.new_infections = caught
        self.infected += caught
        self.peak = max(self.peak, self._counts["I"])
        self._rows.append(bytes(CODES[state] for state, _ in self.city[:: self._every]))

    def finished(self) -> bool:
        return not rules.is_transmission_possible(self.city)

    def count_in_state(self, state: Health) -> int:
        return self._counts[state.value]

    def picture(self) -> Picture:
        blank = bytes([len(Health)]) * len(self._rows[0])
        return [*self._rows, *[blank] * (self.settings[DAYS_SHOWN] - len(self._rows))]

    def frame(self) -> Frame:
        who = "a person" if self._every == 1 else f"for one person in {self._every}"
        caption = f"A column {who}, a row a day, newest lowest. The two sides join."
        return Frame(caption, steps_per_second=5)

    def outcome(self) -> Readings:
        return {"infected": self.infected, "peak": self.peak, "days": self.now}

    def summary(self) -> Sequence[str]:
        return [
            f"Days simulated: {self.now}\nEver infected: {self.infected:,} of {len(self.city):,}"
        ]

    @classmethod
    def study(cls, settings: Settings) -> Study:
        return Study(
            measures={"infected": "ever infected", "peak": "most at once", "days": "days"},
            charts=[Chart("Who is in each state", {state.name: state.name for state in Health})],
        )


def _patients(settings: Settings) -> list[rules.Patient]:
    people = cities.parse(*settings.read_file(CITY_FILE)).people
    if settings.has(EAGERNESS):
        return [(state, days, settings[EAGERNESS]) for state, days, _ in people]
    return people
