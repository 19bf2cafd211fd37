"""Tests of model.py. To run them:  python -m pytest

A test is a function whose name begins with test_. It passes if every assert in it is true.
Add yours at the end. Each sets up a few people, does one thing, and says what must be so.
"""

import random

import config
import model
import mvc


def nine_people() -> model.Population:
    """A 3 x 3 grid on which nobody is ill. The seed makes it the same every time."""
    config.configure("contagion.ini")
    random.seed(1)
    return model.Population(3, 3)


def test_a_kind_can_be_put_in_a_cell() -> None:
    population = nine_people()
    population.cells[1][1] = model.AtRisk(population, 1, 1)
    assert population.visit((1, 1)).kind == "AtRisk"


def test_an_infection_shows_only_after_a_tick() -> None:
    person = nine_people().cells[1][1]
    person.infect()
    assert person.state is model.Health.vulnerable
    person.tick()
    assert person.state is model.Health.asymptomatic


class FakeListener(mvc.Listener):
    """Stands in for a real listener. It only writes down what it hears."""

    def __init__(self) -> None:
        self.events: list[str] = []

    def notify(self, subject: model.Individual, event: str) -> None:
        self.events.append(event)


def test_a_listener_hears_of_a_change() -> None:
    person, listener = nine_people().cells[1][1], FakeListener()
    person.add_listener(listener)
    person.infect()
    person.tick()
    assert listener.events == ["newstate"]


def test_the_disease_passes_at_p_transmit() -> None:
    """To test a chance, try it many times. Luck moves this count by about 15, so allow 60."""
    source, other = nine_people().cells[0][:2]
    source.state, source.P_Transmit = model.Health.symptomatic, 0.3
    caught = 0
    for _ in range(1000):
        other.next_state = model.Health.vulnerable
        source.maybe_transmit(other)
        caught += other.next_state is model.Health.asymptomatic
    assert 240 < caught < 360
