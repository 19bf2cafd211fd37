"""Where the first animals come from: a file, a few couples, or a filled map left to settle."""

import numpy as np

from worlds.wildlife import keys, population_file
from worlds.wildlife.keys import YEAR
from worlds.wildlife.rules import Ecosystem

FIRST_AGES = [0.62, 0.17, 0.1, 0.07, 0.04]  # by year of life: near to where they settle


def populate(ecosystem: Ecosystem) -> None:
    settings = ecosystem.settings
    if settings.has(keys.POPULATION_FILE):
        saved = settings.once(population_file.load)
        ecosystem.animals.add(**saved.columns)
        ecosystem.week_of_year = saved.week_of_year
    elif settings[keys.START] == "couples":
        homes = np.repeat(ecosystem.land.central_cells(), 2 * settings[keys.COUPLES])
        ecosystem.animals.add(
            homes, female=np.arange(len(homes)) % 2, age=settings[keys.COUPLE_AGE]
        )
    else:
        _fill(ecosystem)


def _fill(ecosystem: Ecosystem) -> None:
    settings = ecosystem.settings
    rng = ecosystem.rng
    homes = np.repeat(np.arange(ecosystem.land.size), rng.poisson(ecosystem.land.k))
    since_births = (-settings[keys.BIRTH_WEEK] - 1) % YEAR
    ages = since_births + YEAR * rng.choice(len(FIRST_AGES), len(homes), p=FIRST_AGES)
    ecosystem.animals.add(homes, female=rng.random(len(homes)) < settings[keys.P_FEMALE], age=ages)
    ecosystem.week_of_year = 0
    for _ in range(YEAR * settings[keys.SETTLE_YEARS] + settings[keys.START_WEEK]):
        ecosystem.live_a_healthy_week()
