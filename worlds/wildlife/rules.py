"""The rules of wildlife, with one method for each stage of a week."""

from collections.abc import Iterator

import numpy as np

from support.configuration.settings import Settings
from support.errors import InputError
from worlds.wildlife import campaign, keys
from worlds.wildlife.animals import (
    CONTAGIOUS,
    IMMUNE,
    INFECTED,
    NOBODY,
    NOT_DUE,
    SUSCEPTIBLE,
    Animals,
)
from worlds.wildlife.keys import YEAR
from worlds.wildlife.landscape import Landscape

BATCH = 1 << 15  # animals at a time in the busiest stages, so that the work stays in the cache


class Ecosystem:
    """The animals on their map."""

    def __init__(self, settings: Settings, seed: int) -> None:
        self.settings = settings
        self.land = settings.once(Landscape)
        self.animals = Animals()
        self.rng = np.random.default_rng(seed)
        self.week = 0  # of the run: the one being lived, or about to be
        self.week_of_year = settings[keys.START_WEEK]
        self.caught_at = np.empty(0, np.intp)  # the cell of each of this week's infections
        self.disease_deaths = 0  # this week
        self.doses = 0  # of vaccine, so far
        yearly = np.array(settings[keys.YEARLY_DEATH])
        year_of_life = np.minimum(np.arange(settings[keys.MAX_AGE]) // YEAR, len(yearly) - 1)
        self.weekly_death = 1 - (1 - yearly[year_of_life]) ** (1 / YEAR)

    def live_a_week(self) -> None:
        self.vaccinate()
        self.grow_older()
        self.die_naturally()
        self.lose_orphans()
        self.roam()
        self.spread()
        self.progress()
        self.follow_the_seasons()
        self.week += 1

    def live_a_healthy_week(self) -> None:
        """Simulate a week with no disease, while a new population settles before week 0."""
        self.grow_older()
        self.die_naturally()
        self.lose_orphans()
        self.follow_the_seasons()

    def vaccinate(self) -> None:
        """In a week of the campaign, protect some of those whose home is in its area."""
        settings = self.settings
        animals = self.animals
        if settings[keys.COVERAGE] and self.week in settings[keys.VACCINATION_WEEK]:
            inside = campaign.area(settings, self.land)[animals.home]
            if not inside.any():
                settings.note("note: a vaccination had no effect. No animal lived in its area")
            chosen = self._choose(inside & (animals.state == SUSCEPTIBLE), settings[keys.COVERAGE])
            self.doses += len(chosen)
            animals.state[chosen] = IMMUNE
            animals.due[chosen] = self.week + settings[keys.IMMUNE_WEEKS] - 1

    def grow_older(self) -> None:
        self.animals.age += 1
        self.animals.remove((self.animals.age >= self.settings[keys.MAX_AGE]).nonzero()[0])

    def die_naturally(self) -> None:
        """Each dies with the chance weekly(age) * animals at its home / K, or 1 where K is 0."""
        animals = self.animals
        k = self.land.k
        crowding = np.divide(self.land.count(animals.home), k, out=np.zeros_like(k), where=k > 0)
        dies = np.empty(len(animals), bool)
        for some in self._batches():
            chance = self.weekly_death.take(animals.age[some]) * crowding.take(animals.home[some])
            dies[some] = self.rng.random(len(chance)) < chance
        if not k.all():
            dies |= (k == 0).take(animals.home)
        animals.remove(dies.nonzero()[0])

    def lose_orphans(self) -> None:
        """Remove the young who are not yet weaned and whose mother has died."""
        animals = self.animals
        young = (animals.age <= self.settings[keys.WEANING_AGE]).nonzero()[0]
        if len(young):
            mothers = animals.mother[young]
            animals.remove(young[~np.isin(mothers, animals.id) & (mothers != NOBODY)])

    def roam(self) -> None:
        """Choose where each animal spends the week: at home, or in a cell that adjoins it."""
        animals = self.animals
        for some in self._batches():
            home = animals.home[some]
            goes = self.rng.random(len(home), np.float32) >= self.settings[keys.P_STAY]
            goes &= animals.age[some] >= self.settings[keys.WEANING_AGE]
            animals.position[some] = home + goes * self.land.steps_from(home, self.rng)

    def spread(self) -> None:
        """Infect animals. Beside n contagious ones, the chance of escape is (1-Contact_Rate)**n."""
        animals = self.animals
        danger = self.land.count(animals.position[animals.state == CONTAGIOUS])
        near = (danger > 0).take(animals.position).nonzero()[0]
        near = near[animals.state[near] == SUSCEPTIBLE]
        escape = (1 - self.settings[keys.CONTACT_RATE]) ** danger[animals.position[near]]
        self.infect(near[self.rng.random(len(near)) >= escape], self.week)

    def infect(self, places: np.ndarray, week: int) -> None:
        self.animals.state[places] = INFECTED
        self.animals.due[places] = week + self._draw(keys.INCUBATION, len(places))
        self.caught_at = self.animals.position[places]

    def progress(self) -> None:
        """Infected turn contagious, contagious die or recover, and vaccines wear off."""
        animals = self.animals
        due = (animals.due == self.week).nonzero()[0]
        turning, ending, waning = (
            due[animals.state[due] == s] for s in (INFECTED, CONTAGIOUS, IMMUNE)
        )
        animals.due[due] = NOT_DUE
        animals.state[turning] = CONTAGIOUS
        animals.due[turning] = self.week + self._draw(keys.CONTAGIOUS, len(turning))
        animals.state[waning] = SUSCEPTIBLE
        animals.state[ending] = IMMUNE
        dying = ending[self.rng.random(len(ending)) < self.settings[keys.P_DEATH]]
        self.disease_deaths = len(dying)
        animals.remove(dying)

    def follow_the_seasons(self) -> None:
        if self.week_of_year == self.settings[keys.MATING_WEEK]:
            self.mate()
        if self.week_of_year == self.settings[keys.BIRTH_WEEK]:
            self.give_birth()
        if self.week_of_year == self.settings[keys.DISPERSAL_WEEK]:
            self.disperse()
        self.week_of_year = (self.week_of_year + 1) % YEAR

    def mate(self) -> None:
        """In each home, as many females conceive as there are males, chosen at random."""
        animals = self.animals
        males = self.land.count(animals.home[~animals.female])
        females = animals.female.nonzero()[0]
        females = females[np.argsort(animals.home[females] + self.rng.random(len(females)) / 2)]
        homes = animals.home[females]
        sharing = self.land.count(homes)
        place_in_line = np.arange(len(females)) - (np.cumsum(sharing) - sharing)[homes]
        animals.pregnant[females[place_in_line < males[homes]]] = True

    def give_birth(self) -> None:
        animals = self.animals
        mothers = animals.pregnant.nonzero()[0]
        litters = self._draw(keys.LITTER, len(mothers))
        if len(animals) + litters.sum() > keys.MAX_ANIMALS:
            raise InputError(
                f"the population has grown past the limit of {keys.MAX_ANIMALS:,} animals; "
                "lower K or Litter_Sizes, or raise Yearly_Death"
            )
        animals.pregnant[mothers] = False
        mothers = mothers.repeat(litters)
        female = self.rng.random(len(mothers)) < self.settings[keys.P_FEMALE]
        animals.add(animals.home[mothers], mother=animals.id[mothers], female=female)

    def disperse(self) -> None:
        """Everyone past weaning walks a few random steps to a new home."""
        animals = self.animals
        walkers = (animals.age > self.settings[keys.WEANING_AGE]).nonzero()[0]
        steps = self._draw(keys.DISPERSAL, len(walkers))
        homes = animals.home[walkers]
        for step in range(steps.max(initial=0)):
            homes += (steps > step) * self.land.steps_from(homes, self.rng)
        animals.home[walkers] = animals.position[walkers] = homes

    def start_outbreak(self) -> None:
        """Infect the first cases, as if that had happened in the week before the run."""
        cells = keys.cells(self.settings, keys.OUTBREAK_CELLS) or self.land.central_cells()
        there = np.isin(self.animals.home, cells) & (self.animals.state == SUSCEPTIBLE)
        if self.settings[keys.LEVEL] and not there.any():
            self.settings.note(
                "note: Outbreak.Level has no effect. No susceptible animal lives in the cells "
                "where the outbreak starts; choose others with Outbreak.Cells"
            )
        self.infect(self._choose(there, self.settings[keys.LEVEL]), self.week - 1)

    def _choose(self, eligible: np.ndarray, chance: float) -> np.ndarray:
        places = eligible.nonzero()[0]
        return places[self.rng.random(len(places)) < chance]

    def _draw(self, odds: keys.Odds, count: int) -> np.ndarray:
        values, chances = odds.read(self.settings)
        return self.rng.choice(values, count, p=chances)

    def _batches(self) -> Iterator[slice]:
        return (slice(start, start + BATCH) for start in range(0, len(self.animals), BATCH))
