"""Wildlife as a world: its counts, its map, and what it offers the lab."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from support.configuration.settings import Key, Settings
from support.configuration.unused_settings import one_reason_each
from support.files.writing import Row
from worlds import colors
from worlds.base import World
from worlds.display import Chart, Frame, Mark, Picture, as_picture
from worlds.output import Readings
from worlds.study import Study, Wording
from worlds.what_if import Gains, SettingSlider, percent_label
from worlds.wildlife import campaign, keys, population_file, starting_population
from worlds.wildlife.animals import CONTAGIOUS, IMMUNE, INFECTED, NOT_DUE, SUSCEPTIBLE, Health
from worlds.wildlife.landscape import Landscape
from worlds.wildlife.rules import Ecosystem

EMPTY, SPARSE, CROWDED, BARREN, _VACCINATED = range(len(Health), len(Health) + 5)
TAKES_OFF = 0.05  # infections, as a share of the animals at the start
DEATH_COST = 10  # in the score, where a dose of vaccine costs 1
_COVERAGES = [0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8, 1]
_CONTACT_RATES = [0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3]
OUTCOMES = {
    "infections": "infections",
    "disease_deaths": "deaths from it",
    "population": "animals left",
    "peak": "peak contagious",
    "last_week": "last week of illness",
}


class Wildlife(World):
    """The wildlife world. A step is a week, and a cell of the picture holds many animals."""

    title = "Wildlife"
    unit = "week"
    has_levers = True
    days_per_step = 7
    stages = ("infected",)
    options = ("--save-population", "--cells-csv")
    states = Health
    shades = [
        ("no animals", "#FFFFFF"),
        ("few animals", "#F1ECE2"),
        ("crowded", "#BDAF98"),
        ("uninhabitable", "#8E9BB3"),
        ("most vaccinated", colors.GREEN),
    ]
    state_names = {"susceptible": "usual numbers", "immune": "most immune"}
    colors = {
        "susceptible": "#DDD4C3",
        "infected": colors.INCUBATING,
        "contagious": colors.SICK,
        "immune": colors.BLUE,
        "population": "#8C6D31",
    }

    @classmethod
    def keys(cls, settings: Settings) -> Sequence[Key[Any]]:
        return keys.KEYS

    @classmethod
    def check(cls, settings: Settings) -> None:
        keys.check(settings)
        settings.once(Landscape)
        if settings.has(keys.POPULATION_FILE):
            settings.once(population_file.load)

    @classmethod
    def last_step(cls, settings: Settings) -> tuple[int, Key[int]]:
        return settings[keys.WEEKS], keys.WEEKS

    @classmethod
    def idle_keys(cls, settings: Settings, is_planned: bool) -> Mapping[Key[Any], str]:
        return one_reason_each(keys.idle(settings))

    def __init__(self, settings: Settings, seed: int) -> None:
        super().__init__(settings, seed)
        self.ecosystem = Ecosystem(settings, seed)
        self.animals = self.ecosystem.animals
        self.land = self.ecosystem.land
        starting_population.populate(self.ecosystem)
        self.first_population = len(self.animals)
        self.first_week = self.ecosystem.week_of_year
        self.infections = self.disease_deaths = self.peak = self.last_week = 0
        self._infections_by: list[int] = []  # each week
        self._doses_by: list[int] = []
        self._cells: dict[int, list[int]] = {}  # how many had each color, in each week drawn
        self._outline = campaign.outline(settings, self.land)
        has_vaccine = bool(self._outline) or self._is_vaccinated().any()
        unused = {BARREN: self.land.k.all(), _VACCINATED: not has_vaccine}
        self.shades = [
            ("" if unused.get(code) else name, color)
            for code, (name, color) in enumerate(self.shades, start=EMPTY)
        ]

    def seed(self) -> None:
        self.ecosystem.start_outbreak()
        self._record_week()

    def step(self) -> None:
        self.ecosystem.live_a_week()
        self.now += 1
        self._record_week()
        self.notify_all("timestep")

    def _record_week(self) -> None:
        self.new_infections = len(self.ecosystem.caught_at)
        self.infections += self.new_infections
        self._infections_by.append(self.infections)
        self._doses_by.append(self.ecosystem.doses)
        self.disease_deaths += self.ecosystem.disease_deaths
        contagious = self.count_in_state(Health.contagious)
        self.peak = max(self.peak, contagious)
        if contagious or self.count_in_state(Health.infected):
            self.last_week = self.now

    def finished(self) -> bool:
        return self.now >= self.settings[keys.WEEKS] or not len(self.animals)

    def count_in_state(self, state: Health) -> int:
        return int(np.count_nonzero(self.animals.state == state.value))

    def count_per_cell(self, state: Health) -> np.ndarray:
        """A table, by row and column, of the animals in this state that are there this week."""
        there = self.animals.position[self.animals.state == state.value]
        return self.land.count(there).reshape(self.land.nrows, self.land.ncols)

    def readings(self) -> Readings:
        return {"population": len(self.animals), "disease_deaths": self.disease_deaths}

    def outcome(self) -> Readings:
        totals = self.infections, self.disease_deaths, len(self.animals), self.peak, self.last_week
        return dict(zip(OUTCOMES, totals))

    def details(self) -> Mapping[str, Any]:
        return {"hit": self.infections > TAKES_OFF * self.first_population}

    def population_rows(self) -> Iterable[Row]:
        return population_file.rows(self.ecosystem)

    def cell_rows(self) -> Iterator[Row]:
        """This week's rows for --cells-csv. Cells with nothing to count are left out."""
        if self.now == 0:
            yield [self.unit, "row", "col", *(state.name for state in Health), "new_infections"]
        by_state = [self.count_per_cell(state).ravel() for state in Health]
        counts = np.array([*by_state, self.land.count(self.ecosystem.caught_at)])
        cells = np.flatnonzero(counts.any(axis=0))
        week = np.full(len(cells), self.now)
        yield from np.vstack(
            [week, *np.divmod(cells, self.land.ncols), counts[:, cells]]
        ).T.tolist()

    def _is_vaccinated(self) -> np.ndarray:
        """For each animal, whether its immunity will end, as only a vaccine's does."""
        return (self.animals.state == IMMUNE) & (self.animals.due != NOT_DUE)

    def picture(self) -> Picture:
        animals = self.animals
        k = self.land.k
        living = self.land.count(animals.home)
        immune = self.land.count(animals.home[animals.state == IMMUNE])
        vaccinated = self.land.count(animals.home[self._is_vaccinated()])
        protected = np.where(2 * vaccinated > living, _VACCINATED, IMMUNE)
        codes = np.select(
            [k == 0, living == 0, 2 * immune > living, living < k / 2, living > 1.5 * k],
            [BARREN, EMPTY, protected, SPARSE, CROWDED],
            SUSCEPTIBLE,
        ).astype(np.uint8)
        for state in (INFECTED, CONTAGIOUS):
            codes[animals.position[animals.state == state]] = state
        self._cells[self.now] = np.bincount(codes, minlength=_VACCINATED + 1).tolist()
        return as_picture(codes.tobytes(), self.land.ncols)

    def legend_counts(self, row: Readings) -> Readings:
        """The number of cells of each color."""
        if row[self.unit] == self.now and self.now not in self._cells:
            self.picture()
        names = [self.state_names.get(state.name, state.name) for state in Health]
        names += [name for name, _ in self.shades]
        return dict(zip(names, self._cells.get(int(row[self.unit] or 0), ())))

    def marks(self, step: int) -> Sequence[Mark]:
        return self._outline

    def mark_names(self) -> Mapping[str, Mark]:
        return {"vaccination area": self._outline[0]} if self._outline else {}

    def can_catch_it_twice(self) -> bool:
        return True  # no animal does, but more are born

    def introduction(self) -> str:
        return "Each square is home to many animals. They pass the disease on as they move about."

    def frame(self) -> Frame:
        caption = "A cell is home to many animals. The legend counts cells."
        return Frame(caption, chart_height=220)

    def charts(self) -> Sequence[Chart]:
        return _charts(self.settings)

    def facts(self, row: Readings) -> Sequence[str]:
        step = int(row[self.unit] or 0)
        sick = (row["infected"] or 0) + (row["contagious"] or 0)
        years, week = divmod(self.first_week + step, keys.YEAR)
        infections = self._infections_by[step]
        when = f"It ended in week {self.last_week + 1}" if infections and not sick else "So far"
        lines = [
            f"Year {years}, week {week}: {row['population']:,} animals, {sick:,} sick",
            f"{when}: {infections:,} infections, {row['disease_deaths']:,} deaths",
        ]
        if self._outline:
            share = f"{100 * self.settings[keys.COVERAGE]:g}%"
            lines.append(f"Each vaccination reaches {share} of the area's animals.")
        if self.settings.has_section("Vaccination"):
            doses = self._doses_by[step]
            score = self._score(step, row["disease_deaths"] or 0)
            lines.append(f"Score: {score:,} (deaths, and {doses:,} doses)")
        return lines

    def _score(self, step: int, deaths: float) -> int:
        return -int(self._doses_by[step] + DEATH_COST * deaths)

    def setting_sliders(self) -> Sequence[SettingSlider]:
        slider, settings = SettingSlider.for_key, self.settings
        return [
            slider("Animals vaccinated", settings, keys.COVERAGE, _COVERAGES, percent_label),
            slider("How contagious", settings, keys.CONTACT_RATE, _CONTACT_RATES, percent_label),
        ]

    def gains(self) -> Gains:
        def score(deaths_by_week: Sequence[float]) -> float:
            return self._score(len(deaths_by_week) - 1, deaths_by_week[-1])

        gains: Gains = {"infections": ("new_infections", sum), "deaths": ("disease_deaths", max)}
        if self.settings.has_section("Vaccination"):
            return {"score": ("disease_deaths", score), **gains}
        return gains

    def summary(self) -> Sequence[str]:
        left = f"{len(self.animals):,} animals are left."
        return [
            f"{self.infections:,} infections, and {self.disease_deaths:,} deaths from them. "
            + (left if len(self.animals) else f"The population died out by week {self.now}.")
        ]

    @classmethod
    def study(cls, settings: Settings) -> Study:
        everyone = _charts(settings)[1]
        contagious = Chart(
            "Contagious", {"contagious": "contagious"}, "animals", events=everyone.events
        )
        contained = "the vaccine may be what stopped it. To find out, compare with Coverage = 0"
        return Study(
            OUTCOMES,
            [contagious, everyone],
            wording=Wording(
                subject="the outbreak",
                event="takes off",
                explanation=f"That is, infections pass {TAKES_OFF:.0%} of the first population.",
                if_no_hits="a higher Level or Contact_Rate, or more Weeks, would raise it",
                if_contained=contained if everyone.events else "",
                clauses={
                    "infections": "there are {} infections",
                    "disease_deaths": "{} animals die of the disease",
                    "population": "{} animals are alive at the end",
                    "peak": "{} animals are contagious in the worst week",
                    "last_week": "the disease is still there after {} weeks",
                },
            ),
        )


def _charts(settings: Settings) -> list[Chart]:
    weeks = settings[keys.WEEKS]
    sick = {"infected": "infected", "contagious": "contagious"}
    events = dict.fromkeys(campaign.weeks(settings), "vaccination")
    return [
        Chart("The sick", sick, "animals", span=weeks, events=events),
        Chart("All animals", {"population": ""}, "animals", span=weeks, events=events),
    ]
