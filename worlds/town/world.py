"""The town as a world: its score, its picture, and what it offers the lab."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from support.configuration.settings import Key, Override, Settings
from support.configuration.unused_settings import EvenAtDefault, one_reason_each
from support.files.writing import Row
from support.terminal.text_table import Table, figure
from worlds import colors
from worlds.base import World
from worlds.display import Card, Chart, Frame, Mark, Picture, as_picture
from worlds.output import Readings
from worlds.study import Policies, Study, Wording
from worlds.town import charts, keys, people, policies
from worlds.town.rules import IN_BED, INFECTIOUS, ISOLATING, SUSCEPTIBLE, Epidemic, Health, wearers
from worlds.town.street_plan import street_plan
from worlds.what_if import WHAT_IF, Gains, Lever, Move, SettingSlider, days_label

PROTECTED, IN_HOSPITAL, GAP = range(len(Health), len(Health) + 3)
_AT_HOME = GAP + 1
_MOST_MARKED = 5000  # people; in a larger town, a square is too small to hold a dot
_PURPLE, _BROWN = "#6A3D9A", "#8C6D31"
_MASK = Mark("dot", (), colors.BLUE, 0.55)
STATES = charts.STATES
LEVERS = ["Call for masks", "Vaccinate"]
_R0_VALUES = [0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8]
PENALTIES = {
    "masks": keys.PER_MASK,
    "vaccines": keys.PER_VACCINE,
    "infectious people": keys.PER_INFECTIOUS,
    "extra beds": keys.PER_BED,
    "extra ICU beds": keys.PER_ICU_BED,
}
_PARTS = {
    "score_masks": ("masks", colors.BLUE),
    "score_vaccines": ("vaccines", colors.GREEN),
    "score_infectious": ("infectious people", colors.SICK),
    "score_beds": ("extra beds", _PURPLE),
    "score_icu_beds": ("extra ICU beds", _BROWN),
}
OUTCOMES = {
    "score": "score",
    "infections": "infections",
    "peak": "peak infectious",
    "peak_beds": "peak beds",
    "peak_icu_beds": "peak ICU beds",
}


class Town(World):
    """The town world. Row n of the CSV describes the step that a policy calls step n - 1."""

    title = "Town"
    unit = "step"
    has_levers = True
    days_per_step = 0.5
    stages = ("exposed", "infectious", "recovered")
    options = ("--plan", "--save-population")
    states = Health
    shades = [
        ("vaccinated, well", colors.GREEN),
        ("in hospital", _PURPLE),
        ("", colors.PAPER),
        ("isolating at home", colors.PINK),
    ]
    # The shades take some people out of these two states, but the chart counts the whole state.
    state_names = {"susceptible": "unvaccinated, well", "infectious": "infectious, goes out"}
    colors = {
        "susceptible": "#C9D1DA",  # darker than on the grid, to stand out from the gaps
        "exposed": colors.INCUBATING,
        "infectious": colors.SICK,
        "recovered": colors.IMMUNE,
        "masked": colors.BLUE,
        "vaccinated": colors.GREEN,
        "beds": _PURPLE,
        "icu_beds": _BROWN,
    }

    @classmethod
    def keys(cls, settings: Settings) -> Sequence[Key[Any]]:
        return keys.KEYS

    @classmethod
    def check(cls, settings: Settings) -> None:
        keys.check(settings)
        if settings[keys.INITIAL_INFECTIOUS] > (size := _size(settings)):
            raise settings.error(keys.INITIAL_INFECTIOUS, f"but there are only {size:,} people")

    @classmethod
    def last_step(cls, settings: Settings) -> tuple[int, Key[int]]:
        return settings[keys.STEPS], keys.STEPS

    @classmethod
    def idle_keys(cls, settings: Settings, is_planned: bool) -> Mapping[Key[Any], str]:
        idle = one_reason_each(keys.idle(settings, is_planned))
        size = _size(settings)
        if size != settings[keys.PEOPLE]:
            file = settings[keys.POPULATION_FILE]
            idle[keys.PEOPLE] = EvenAtDefault(f"since {file} has {size:,} people")
        return idle

    def __init__(self, settings: Settings, seed: int) -> None:
        super().__init__(settings, seed)
        from_file = settings.has(keys.POPULATION_FILE)
        self.people = settings.once(people.load) if from_file else people.draw(settings, seed)
        self.epidemic = Epidemic(settings, self.people, seed)
        self.capacity = settings[keys.BEDS], settings[keys.ICU_BEDS]
        self.prices = [settings[key] for key in PENALTIES.values()]
        self.costs = [0.0] * len(self.prices)  # so far, for each penalty
        self.totals = [0.0]  # the score after each step
        self.infections = 0
        self.peaks = [0, 0, 0]  # infectious, beds, ICU beds
        self._readings: dict[str, float] = {}
        self._shaded: list[tuple[int, int]] = []  # at each step: vaccinated and well, isolating

    def seed(self) -> None:
        self._record_step(self.epidemic.start())

    def step(self) -> None:
        self.now += 1
        self._record_step(self.epidemic.step())
        self.notify_all("timestep")

    def _record_step(self, caught: int) -> None:
        town = self.epidemic
        self.new_infections = caught
        self.infections += caught
        _, isolating, beds, icu = np.bincount(town.course[town.ill], minlength=4).tolist()
        masked = int(np.count_nonzero(town.masked))
        vaccinated = int(np.count_nonzero(town.vaccinated))
        protected = np.count_nonzero(town.vaccinated & (town.state == SUSCEPTIBLE))
        self._shaded.append((int(protected), isolating))
        self.peaks = list(map(max, self.peaks, (len(town.ill), beds, icu)))
        score = 0.0
        if self.now:
            over = max(beds - self.capacity[0], 0), max(icu - self.capacity[1], 0)
            for place, count in enumerate([masked, vaccinated, len(town.ill), *over]):
                self.costs[place] += self.prices[place] * count
                score += self.prices[place] * count
            self.totals.append(self.totals[-1] + score)
        self._readings = {"masked": masked, "vaccinated": vaccinated, "beds": beds}
        self._readings |= {"icu_beds": icu, "score": _tidy(score)}

    def finished(self) -> bool:
        return self.now >= self.settings[keys.STEPS]

    def count_in_state(self, state: Health) -> int:
        return int(np.count_nonzero(self.epidemic.state == state.value))

    def can_catch_it_twice(self) -> bool:
        return True

    def readings(self) -> Readings:
        return self._readings

    def outcome(self) -> Readings:
        values = [_tidy(self.totals[-1]), self.infections, *self.peaks, *map(_tidy, self.costs)]
        return dict(zip([*OUTCOMES, *_PARTS], values))

    def population_rows(self) -> Iterable[Row]:
        return self.people.rows()

    @cached_property
    def _street_plan(self) -> np.ndarray:
        return street_plan(self.people.home)

    def picture(self) -> Picture:
        town = self.epidemic
        codes = town.state.copy()
        codes[town.vaccinated & (town.state == SUSCEPTIBLE)] = PROTECTED
        codes[(town.course >= IN_BED) & (town.state == INFECTIOUS)] = IN_HOSPITAL
        codes[(town.course == ISOLATING) & (town.state == INFECTIOUS)] = _AT_HOME
        cells = np.append(codes, np.uint8(GAP))[self._street_plan]
        return as_picture(cells.tobytes(), cells.shape[1])

    def introduction(self) -> str:
        return (
            "Each square is a person. The disease passes at home, at work and in stores. "
            "A step is half a day."
        )

    def why_so_many(self, infections: float) -> str:
        if infections <= len(self.people.home):
            return ""
        return "Immunity does not last, so many caught it more than once."

    def frame(self) -> Frame:
        return Frame("A square a person, grouped by home.", chart_height=220, steps_per_second=10)

    def charts(self) -> Sequence[Chart]:
        return charts.live(self.settings)

    def marks(self, step: int) -> Sequence[Mark]:
        if not self.mark_names():
            return ()
        masked = wearers(self.settings, self.epidemic.seed, len(self.people), step - 1)
        cells = np.argwhere(np.append(masked, False)[self._street_plan])
        return [_MASK._replace(points=[(r, c) for r, c in cells.tolist()])]

    def mark_names(self) -> Mapping[str, Mark]:
        return {"masked": _MASK} if len(self.people) <= _MOST_MARKED else {}

    def legend_counts(self, row: Readings) -> Mapping[str, float | None]:
        """The legend's numbers. Each person is counted once, under the color of their square."""
        counts = {name: int(row[name] or 0) for name in [*STATES, "masked", "beds", "icu_beds"]}
        protected, isolating = self._shaded[int(row[self.unit] or 0)]
        in_hospital = counts.pop("beds") + counts.pop("icu_beds")
        return counts | {
            self.state_names["susceptible"]: counts["susceptible"] - protected,
            self.state_names["infectious"]: counts["infectious"] - isolating - in_hospital,
            "vaccinated, well": protected,
            "in hospital": in_hospital,
            "isolating at home": isolating,
        }

    def facts(self, row: Readings) -> Sequence[str]:
        step = int(row[self.unit] or 0)
        actions = [f"{row[name]:,} {name}" for name in ("masked", "vaccinated") if row[name]]
        return [
            f"In all: {row['susceptible']:,} susceptible, {row['infectious']:,} infectious",
            f"Actions in force: {', '.join(actions) or 'none'}",
            f"Beds needed: {row['beds']:,} (there are {self.capacity[0]:,})",
            f"ICU beds needed: {row['icu_beds']:,} (there are {self.capacity[1]:,})",
            f"Score so far: {figure(self.totals[step])} (0 is best)",
        ]

    def card(self, row: int, col: int, step: int) -> Card | None:
        if (person := self._street_plan[row, col]) < 0:
            return None
        facts = self.people
        workmates = people.sharing(facts.job, person)
        workmates[person] = False
        cells = np.argwhere(np.append(workmates, False)[self._street_plan])
        home, job, store = (
            people.sharing(at, person).sum() - 1 for at in (facts.home, facts.job, facts.store)
        )
        lines = [
            f"Lives {_with_others(home)}.",
            f"Works {_with_others(job)}." if job >= 0 else "Has no job.",
            f"Shops {_with_others(store)}." if store >= 0 else "Goes to no store.",
        ]
        marks = [(r, c) for r, c in cells.tolist()]
        age, is_oldest = 10 * facts.age[person], facts.age[person] == len(keys.AGES) - 1
        title = f"Person aged {age} or more" if is_oldest else f"Person aged {age} to {age + 9}"
        return Card(title, lines, marks, neighbors_are="workmates")

    def levers(self) -> Sequence[Lever]:
        return [Lever(name, "button", {0: "", 1: "done"}) for name in LEVERS]

    def as_settings(self, moves: Sequence[Move]) -> Sequence[Override]:
        masks, doses = ([move.step for move in moves if move.lever == name] for name in LEVERS)
        texts: dict[Key[Any], str] = {}
        if masks:
            texts[keys.MASK_AT] = keys.list_text(sorted({*self.settings[keys.MASK_AT], *masks}))
        if doses:
            rounds = keys.vaccination_rounds(self.settings) + [keys.Round(step) for step in doses]
            texts |= keys.vaccination_texts(rounds, self.settings)
        return [Override(key.section, key.name, text, WHAT_IF) for key, text in texts.items()]

    def setting_sliders(self) -> Sequence[SettingSlider]:
        slider, settings = SettingSlider.for_key, self.settings
        sliders = [
            slider("How contagious", settings, keys.R0, _R0_VALUES, "R0 = {:g}".format),
            slider("How long it lasts", settings, keys.MILD_MEAN, range(4, 32, 4), _in_days),
        ]
        if not settings[keys.FROM_AGE] and not settings[keys.TO_AGE]:
            sliders.append(
                SettingSlider(
                    "Youngest vaccinated",
                    range(0, 90, 10),
                    0,
                    "age {:g}".format,
                    lambda age: [(keys.FROM_AGE.section, keys.FROM_AGE.name, age)],
                )
            )
        return sliders

    def gains(self) -> Gains:
        infections = "new_infections", sum
        return {"infections": infections, "peak": ("infectious", max), "score": ("score", sum)}

    def summary(self) -> Sequence[Table | str]:
        rows = [[name, figure(cost)] for name, cost in zip(PENALTIES, self.costs)]
        infectious, beds, icu = self.peaks
        return [
            f"{self.infections:,} infections. At most {infectious:,} were infectious at once, "
            f"{beds:,} in beds and {icu:,} in ICU beds.",
            Table("", ["Penalty for", "score"], [*rows, ["Total", figure(self.totals[-1])]]),
        ]

    @classmethod
    def study(cls, settings: Settings) -> Study:
        return Study(
            OUTCOMES,
            charts.of_trials(settings, _size(settings)),
            shows_trials=True,
            parts=_PARTS,
            score="score",
            wording=Wording(
                parts_are=_score_in_words(settings),
                clauses={
                    "score": "the town gets {} penalty points",
                    "infections": "there are {} infections",
                    "peak": "{} people are infectious at the peak",
                    "peak_beds": "the hospital needs {} beds at the peak",
                    "peak_icu_beds": "the hospital needs {} intensive care beds at the peak",
                },
            ),
        )

    @classmethod
    def policies(cls, settings: Settings, max_steps: int | None) -> Policies:
        steps = min(settings[keys.STEPS], max_steps or keys.MAX_STEPS)
        return policies.policies(settings, _size(settings), steps)


def _size(settings: Settings) -> int:
    if settings.has(keys.POPULATION_FILE):
        return len(settings.once(people.load))
    return settings[keys.PEOPLE]


def _with_others(count: int) -> str:
    if count == 0:
        return "alone"
    return "with 1 other person" if count == 1 else f"with {count:,} other people"


def _score_in_words(settings: Settings) -> str:
    mask, dose, ill, bed, icu = (figure(settings[key]) for key in PENALTIES.values())
    return (
        "The score adds up penalties, so 0 is the best. A step is half a day.\n"
        f"Each step adds {mask} for each masked person, {dose} for each vaccinated person, "
        f"and {ill} for each infectious person.\n"
        f"It adds {bed} for each extra bed that the hospital needs, "
        f"and {icu} for each extra ICU (intensive care) bed."
    )


def _in_days(steps: float) -> str:
    return days_label(steps / 2)


def _tidy(score: float) -> float:
    return int(score) if score.is_integer() else round(score, 6)
