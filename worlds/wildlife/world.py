"""Wildlife as a world: its counts, its map, and what it offers the lab."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from support.configuration.settings import Key, Settings
from support.files.writing import Row
from worlds import colors
from worlds.base import World
from worlds.offers import Chart, Frame, Picture, Readings, Study, as_picture
from worlds.wildlife import founding, keys, saving
from worlds.wildlife.animals import CONTAGIOUS, IMMUNE, INFECTED, SUSCEPTIBLE, Health
from worlds.wildlife.landscape import Landscape
from worlds.wildlife.rules import Wilds

EMPTY, SPARSE, CROWDED, BARREN = range(len(Health), len(Health) + 4)
TAKES_OFF = 0.05  # infections, as a share of the animals at the start
MEASURES = {
    "infections": "infections",
    "disease_deaths": "deaths from it",
    "population": "animals left",
    "peak": "peak contagious",
    "last_week": "last week of illness",
}


class Wildlife(World):
    title = "Wildlife"
    unit = "week"
    options = ("--save-population", "--cells-csv")
    states = Health
    shades = [
        ("no animals", "#FBFAF5"),
        ("few: under K / 2", "#DDE5D5"),
        ("crowded: over 1.5 K", "#93AB8C"),
        ("uninhabitable", "#39424E"),
    ]
    colors = {
        "susceptible": "#BACBB1",
        "infected": colors.INCUBATING,
        "contagious": colors.SICK,
        "immune": colors.BLUE,
        "population": "#5C7A56",
    }

    @classmethod
    def keys(cls, settings: Settings) -> Sequence[Key[Any]]:
        return keys.KEYS

    @classmethod
    def check(cls, settings: Settings) -> None:
        keys.check(settings)
        settings.once(Landscape)
        if settings.has(keys.POPULATION_FILE):
            settings.once(saving.load)

    @classmethod
    def last_step(cls, settings: Settings) -> tuple[int, Key[int]]:
        return settings[keys.WEEKS], keys.WEEKS

    @classmethod
    def idle_keys(cls, settings: Settings, is_planned: bool) -> Mapping[Key[Any], str]:
        idle: dict[Key[Any], str] = {}
        if settings.has(keys.K_FILE):
            idle[keys.K] = "since Wildlife.K_File gives each cell its K"
        if settings.has(keys.POPULATION_FILE):
            start = keys.START, keys.SETTLE_YEARS, keys.COUPLES, keys.COUPLE_AGE
            idle |= dict.fromkeys(start, "since the animals come from Wildlife.Population_File")
        elif settings[keys.START] == "couples":
            idle[keys.SETTLE_YEARS] = "while Wildlife.Start is couples"
        else:
            idle |= dict.fromkeys([keys.COUPLES, keys.COUPLE_AGE], "while Wildlife.Start is filled")
        return idle

    def __init__(self, settings: Settings, seed: int) -> None:
        super().__init__(settings, seed)
        self.wilds = Wilds(settings, seed)
        self.animals, self.land = self.wilds.animals, self.wilds.land
        founding.populate(self.wilds)
        self.first_population, self.first_week = len(self.animals), self.wilds.week_of_year
        self.infections = self.disease_deaths = self.peak = self.last_week = 0

    def seed(self) -> None:
        self.wilds.start_outbreak()
        self._take_stock()

    def step(self) -> None:
        self.wilds.live_a_week()
        self.now += 1
        self._take_stock()
        self.notify_all("timestep")

    def _take_stock(self) -> None:
        self.new_infections = len(self.wilds.caught_at)
        self.infections += self.new_infections
        self.disease_deaths += self.wilds.disease_deaths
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
        return dict(zip(MEASURES, totals))

    def details(self) -> Mapping[str, Any]:
        return {"hit": self.infections > TAKES_OFF * self.first_population}

    def population_rows(self) -> Iterable[Row]:
        return saving.rows(self.wilds)

    def cell_rows(self) -> Iterator[Row]:
        """Cells with nothing to count are left out."""
        if self.now == 0:
            yield [self.unit, "row", "col", *(state.name for state in Health), "new_infections"]
        by_state = [self.count_per_cell(state).ravel() for state in Health]
        counts = np.array([*by_state, self.land.count(self.wilds.caught_at)])
        cells = np.flatnonzero(counts.any(axis=0))
        week = np.full(len(cells), self.now)
        yield from np.vstack(
            [week, *np.divmod(cells, self.land.ncols), counts[:, cells]]
        ).T.tolist()

    def picture(self) -> Picture:
        animals, k = self.animals, self.land.k
        living = self.land.count(animals.home)
        immune = self.land.count(animals.home[animals.state == IMMUNE])
        codes = np.select(
            [k == 0, living == 0, 2 * immune >= living, living < k / 2, living > 1.5 * k],
            [BARREN, EMPTY, IMMUNE, SPARSE, CROWDED],
            SUSCEPTIBLE,
        ).astype(np.uint8)
        for state in (INFECTED, CONTAGIOUS):
            codes[animals.position[animals.state == state]] = state
        return as_picture(codes.tobytes(), self.land.ncols)

    def frame(self) -> Frame:
        return Frame(
            "Green by density; blue where most are immune; the sick on top.", chart_height=220
        )

    def charts(self) -> Sequence[Chart]:
        return _charts(self.settings)

    def facts(self, row: Readings) -> Sequence[str]:
        years, week = divmod(self.first_week + int(row[self.unit] or 0), keys.YEAR)
        return [
            f"Year {years}, week {week}: {row['population']:,} animals",
            f"Dead of the disease: {row['disease_deaths']:,}",
        ]

    def summary(self) -> Sequence[str]:
        left = f"{len(self.animals):,} animals are left."
        return [
            f"{self.infections:,} infections, and {self.disease_deaths:,} deaths from them. "
            + (left if len(self.animals) else f"The population died out by week {self.now}.")
        ]

    @classmethod
    def study(cls, settings: Settings) -> Study:
        return Study(
            MEASURES,
            [Chart("Contagious", {"contagious": "contagious"}, "animals"), _charts(settings)[1]],
            subject="the outbreak",
            event="takes off",
            explanation=f"That is, infections pass {TAKES_OFF:.0%} of the first population.",
            if_no_hits="a higher Level or Contact_Rate, or more Weeks, would raise it",
        )


def _charts(settings: Settings) -> list[Chart]:
    weeks, sick = settings[keys.WEEKS], {"infected": "infected", "contagious": "contagious"}
    return [
        Chart("The sick", sick, "animals", span=weeks),
        Chart("All animals", {"population": ""}, "animals", span=weeks),
    ]
