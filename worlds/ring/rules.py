"""The rules of the ring, as functions that never change their arguments.

A person is (state, days in it), where the state is "S" for susceptible, "I" for infected,
"R" for recovered or "V" for vaccinated. A city is a list of people whose ends are neighbors.
"""

import random
from collections.abc import Sequence

from worlds.ring.outbreak import Outbreak

TEST_SEED = 20170217

Person = tuple[str, int]
City = list[Person]
Patient = tuple[str, int, float]  # the third is True or False, or the chance of being willing


def has_an_infected_neighbor(city: City, location: int) -> bool:
    """Does the susceptible or vaccinated person at `location` have an infected neighbor?"""
    assert 0 <= location < len(city), f"there is no location {location} in this city"
    assert city[location][0] in ("S", "V"), "only an S or a V can be infected"
    left, right = city[location - 1], city[(location + 1) % len(city)]
    return left[0] == "I" or right[0] == "I"


def advance_person_at_location(
    city: City, location: int, days_contagious: int, infection_probability: float
) -> Person:
    """Return the (state, days) that the person at `location` will have tomorrow."""
    assert 0 <= location < len(city), f"there is no location {location} in this city"
    state, days = city[location]
    if state == "S" and has_an_infected_neighbor(city, location):
        return ("I", 0)
    if state == "V" and has_an_infected_neighbor(city, location):
        if random.random() < infection_probability:
            return ("I", 0)
    if state == "I" and days + 1 >= days_contagious:
        return ("R", 0)
    return (state, days + 1)


def simulate_one_day(city: City, days_contagious: int, infection_probability: float) -> City:
    """Tomorrow's city. It is a new list, so everyone is advanced from today's."""
    return [
        advance_person_at_location(city, location, days_contagious, infection_probability)
        for location in range(len(city))
    ]


def is_transmission_possible(city: City) -> bool:
    """Does any susceptible or vaccinated person have an infected neighbor?"""
    return any(
        state in ("S", "V") and has_an_infected_neighbor(city, location)
        for location, (state, _) in enumerate(city)
    )


def run_simulation(
    city: City, days_contagious: int, infection_probability: float
) -> tuple[City, int]:
    """The city once nobody else can be infected, and the days that took.

    The result is that of calling simulate_one_day while is_transmission_possible, but it is faster.
    """
    outbreak = Outbreak(city, days_contagious, infection_probability)
    while outbreak.exposed:
        outbreak.step()
    final_city = outbreak.city() if outbreak.day else list(city)
    return final_city, outbreak.day


def vaccinate_person(vax_tuple: Patient) -> Person:
    """Return this person as vaccinated if they are susceptible and willing, or else unchanged."""
    state, days, willing = vax_tuple
    if willing not in (True, False):
        raise ValueError(f"willing is {willing!r}; only vaccinate_and_simulate takes a chance")
    return ("V", 0) if state == "S" and willing else (state, days)


def vaccinate_city(vax_city: Sequence[Patient]) -> City:
    """Return the city with every willing, susceptible person vaccinated."""
    return [vaccinate_person(patient) for patient in vax_city]


def decide_willingness(vax_city: Sequence[Patient], random_seed: int | None) -> list[Patient]:
    """Draw a yes or a no from each person's chance of being willing, with a separate generator."""
    rng = random.Random(None if random_seed is None else f"clinic {random_seed}")
    return [(state, days, rng.random() < eagerness) for state, days, eagerness in vax_city]


def vaccinate_and_simulate(
    vax_city: Sequence[Patient],
    days_contagious: int,
    infection_probability: float,
    random_seed: int | None,
) -> tuple[City, int]:
    """Vaccinate the willing, and run the simulation. Return the final city and the days taken."""
    random.seed(random_seed)
    city = vaccinate_city(decide_willingness(vax_city, random_seed))
    return run_simulation(city, days_contagious, infection_probability)


def run_trials(
    vax_city: Sequence[Patient],
    days_contagious: int,
    infection_probability: float,
    random_seed: int | None,
    num_trials: int,
) -> int:
    """The median days that transmission lasts. Of two middle values, it is the larger."""
    assert num_trials >= 1, "a median needs at least one trial"
    lengths = []
    for trial in range(num_trials):
        seed = None if random_seed is None else random_seed + trial
        _, days = vaccinate_and_simulate(vax_city, days_contagious, infection_probability, seed)
        lengths.append(days)
    return sorted(lengths)[num_trials // 2]
