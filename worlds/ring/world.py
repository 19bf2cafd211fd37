"""The ring as a world, for the window, pictures and the lab."""

import enum
import math
import random
from collections import deque
from collections.abc import Mapping, Sequence
from typing import Any

from support.configuration import forms
from support.configuration.settings import Key, Settings, keys_in
from support.configuration.unused_settings import EvenAtDefault
from worlds import colors
from worlds.base import World
from worlds.display import Chart, Frame, Inset, Mark, Picture
from worlds.output import Readings
from worlds.ring import annotations, cities, rules
from worlds.ring.outbreak import INFECTED, Outbreak
from worlds.study import Study, Wording
from worlds.what_if import AS_IN_THE_FILE, TENTHS, Gains, SettingSlider, days_label, percent_label

CITY_FILE = Key("Ring", "City_File", forms.FILE)
DAYS_CONTAGIOUS = Key("Ring", "Days_Contagious", forms.whole(1), 2)
INFECTION_PROBABILITY = Key("Ring", "Infection_Probability", forms.CHANCE, 0.2)
EAGERNESS = Key("Ring", "Eagerness", forms.YES_NO_OR_CHANCE, 0.0)
DAYS_SHOWN = Key("Ring", "Days_Shown", forms.whole(2, 500), 40, is_for_looks=True)
KEYS = keys_in(globals())
MOST_COLUMNS = 600  # of a larger city, the picture shows an even sample
_HELD, _FAILED = "vaccine held", "vaccine failed"


class Health(enum.Enum):
    susceptible = "S"
    infected = "I"
    recovered = "R"
    vaccinated = "V"


CODES = {state.value: code for code, state in enumerate(Health)}


class Ring(World):
    """The ring world. With the same seed, it ends as rules.vaccinate_and_simulate does."""

    title = "Ring"
    states = Health
    has_levers = True
    stages = ("infected", "recovered")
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
        settings.once(_patients)

    @classmethod
    def idle_keys(cls, settings: Settings, is_planned: bool) -> Mapping[Key[Any], str]:
        return settings.once(_idle_keys)  # once, since it looks at every person

    def __init__(self, settings: Settings, seed: int) -> None:
        super().__init__(settings, seed)
        city = rules.vaccinate_city(rules.decide_willingness(settings.once(_patients), seed))
        self._outbreak = Outbreak(city, settings[DAYS_CONTAGIOUS], settings[INFECTION_PROBABILITY])
        self.infected = self.peak = 0
        self._people = len(city)
        self._has_vaccine = self.count_in_state(Health.vaccinated) > 0
        self._every = math.ceil(self._people / MOST_COLUMNS)
        self._rows: deque[bytes] = deque(maxlen=settings[DAYS_SHOWN])

    @property
    def city(self) -> rules.City:
        """Today's city, as the exercise's functions take it."""
        return self._outbreak.city()

    def seed(self) -> None:
        self.context.activate()
        random.seed(self.random_seed)
        self._record_day(caught=self._outbreak.counts[INFECTED])

    def step(self) -> None:
        self.context.activate()
        self.now += 1
        self._record_day(caught=self._outbreak.step())
        self.notify_all("timestep")

    def _record_day(self, caught: int) -> None:
        self.new_infections = caught
        self.infected += caught
        if caught:  # nobody is infected twice, so this cannot go on for ever
            self.last_progress = self.now
        self.peak = max(self.peak, self._outbreak.counts[INFECTED])
        self._rows.append(bytes(self._outbreak.codes[:: self._every]))

    def finished(self) -> bool:
        return not self._outbreak.exposed

    def count_in_state(self, state: Health) -> int:
        return self._outbreak.counts[CODES[state.value]]

    def print_period(self) -> int | None:
        """Return the days between printed lines, which grows to 1,000 on day 1,000, and so on."""
        return None if self.now < 1000 else 10 ** (len(str(self.now)) - 1)

    def picture(self) -> Picture:
        blank = bytes([len(Health)]) * len(self._rows[0])
        return [*self._rows, *[blank] * (self.settings[DAYS_SHOWN] - len(self._rows))]

    def introduction(self) -> str:
        return (
            "People stand in a ring, and the disease passes to the next person on each side. "
            "Each row of squares is the ring on one day."
        )

    def frame(self) -> Frame:
        who = "a person" if self._every == 1 else f"one person in {self._every:,}"
        return Frame(
            f"Each column is {who}. The left and right sides join.",
            chart_height=340,
            tallest_cell=math.ceil(self._people / self._every / 45),
            steps_per_second=5,
            label_room=46 if self._people < 1000 else 76,
        )

    def marks(self, step: int) -> Sequence[Mark]:
        rows = self.settings[DAYS_SHOWN]
        top = max(step + 1 - rows, 0)  # the picture scrolls when it is full
        tested = annotations.vaccine_marks(self._outbreak, top, step, self._every)
        return [*annotations.day_labels(top, rows), *tested]

    def mark_names(self) -> Mapping[str, Mark]:
        return {_FAILED: annotations.FAILED, _HELD: annotations.HELD} if self._has_vaccine else {}

    def legend_counts(self, row: Readings) -> Readings:
        day = int(row["day"] or 0)
        failed = annotations.count_until(self._outbreak.failed, day)
        held = annotations.count_until(self._outbreak.held, day)
        return {**row, _FAILED: failed, _HELD: held}

    def inset(self, step: int) -> Inset:
        return annotations.circle(
            self._outbreak, step, [self.colors[state.name] for state in Health]
        )

    def facts(self, row: Readings) -> Sequence[str]:
        is_over = row["day"] == self.now and self.finished()
        when = "never reached" if is_over else "not reached yet"
        safe = f"People with no vaccine, {when}: {row['susceptible']:,}"
        if self._has_vaccine:
            return ["Where the vaccine holds, the disease cannot pass.", safe]
        return [safe]

    def setting_sliders(self) -> Sequence[SettingSlider]:
        slider, settings = SettingSlider.for_key, self.settings
        vaccinated = SettingSlider(
            "Vaccinated",
            TENTHS,
            settings[EAGERNESS] if settings.has(EAGERNESS) else AS_IN_THE_FILE,
            percent_label,
            lambda share: [(EAGERNESS.section, EAGERNESS.name, share)],
        )
        return [
            vaccinated,
            slider("Vaccine fails, a day", settings, INFECTION_PROBABILITY, TENTHS, percent_label),
            slider("How long it lasts", settings, DAYS_CONTAGIOUS, range(1, 11), days_label),
        ]

    def gains(self) -> Gains:
        return {"infections": ("new_infections", sum), "peak": ("infected", max)}

    def outcome(self) -> Readings:
        return {"infected": self.infected, "peak": self.peak, "days": self.now}

    def summary(self) -> Sequence[str]:
        return [f"Days simulated: {self.now}\nEver infected: {self.infected:,} of {self._people:,}"]

    @classmethod
    def study(cls, settings: Settings) -> Study:
        return Study(
            outcomes={"infected": "ever infected", "peak": "most at once", "days": "days"},
            charts=[Chart("Who is in each state", {state.name: state.name for state in Health})],
            wording=Wording(
                clauses={
                    "infected": "{} people are infected",
                    "peak": "{} people are infected on the worst day",
                    "days": "the outbreak lasts {} days",
                }
            ),
        )


def _patients(settings: Settings) -> list[rules.Patient]:
    """The people of the city file, with Ring.Eagerness in place of their own if it is given."""
    people = cities.parse(*settings.read_file(CITY_FILE)).people
    if settings.has(EAGERNESS):
        return [(state, days, settings[EAGERNESS]) for state, days, _ in people]
    return people


def _idle_keys(settings: Settings) -> dict[Key[Any], str]:
    reasons = cities.idle(settings.once(_patients))
    return {key: EvenAtDefault(reasons[key.name]) for key in KEYS if key.name in reasons}
