"""The ring: a circle of people, each with two neighbors. `from worlds import ring as sir`."""

from worlds.ring.rules import (
    TEST_SEED,
    advance_person_at_location,
    has_an_infected_neighbor,
    is_transmission_possible,
    run_simulation,
    run_trials,
    simulate_one_day,
    vaccinate_and_simulate,
    vaccinate_city,
    vaccinate_person,
)

__all__ = [
    "TEST_SEED",
    "advance_person_at_location",
    "has_an_infected_neighbor",
    "is_transmission_possible",
    "run_simulation",
    "run_trials",
    "simulate_one_day",
    "vaccinate_and_simulate",
    "vaccinate_city",
    "vaccinate_person",
]
