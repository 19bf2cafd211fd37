"""Statistics of the grid: a listener that counts, finds the peaks, and prints."""

import sys
from enum import Enum
from typing import Any

import mvc
from support import old_names

PERIOD = 10  # days between printed lines


class Stats(mvc.Listener):
    """Listens to a Population, and prints a line every ten days."""

    def __init__(self, population: Any) -> None:
        self.population = population
        self.day = 0
        self.deaths = self.deaths_so_far()
        self.deaths_before_period = self.deaths
        self.peak_symptomatic = self.ill_today()
        self.peak_symptomatic_day = 0
        self.peak_deaths = 0
        self.peak_deaths_day = 0

    def notify(self, subject: mvc.Listenable, event: str) -> None:
        if event != "timestep":
            return
        self.day += 1
        died_today = self.deaths_so_far() - self.deaths
        self.deaths += died_today
        if self.ill_today() > self.peak_symptomatic:
            self.peak_symptomatic = self.ill_today()
            self.peak_symptomatic_day = self.day
        if died_today > self.peak_deaths:
            self.peak_deaths = died_today
            self.peak_deaths_day = self.day
        if self.day % PERIOD == 0:
            self.show_period()

    def show_period(self) -> None:
        """Print the line for the ten days that have just ended."""
        print(
            f"Day {self.day:3}\t{self.ill_today():4} {self.ill_states()}"
            f"\t{self.deaths:4} cumulative deaths"
            f" ({self.deaths - self.deaths_before_period:4} this period)"
        )
        self.deaths_before_period = self.deaths

    def show_summary(self) -> None:
        """Print the worst day of illness, and the worst day of deaths."""
        print(self.peak_in_words())
        print(f"Peak {self.peak_deaths} deaths on day {self.peak_deaths_day}")

    def peak_in_words(self) -> str:
        ill = self.ill_states()
        return f"Peak {self.peak_symptomatic} {ill} on day {self.peak_symptomatic_day}"

    def ill_states(self) -> str:
        """The state that counts as ill. Several are written like "mild + severe"."""
        return "symptomatic"

    def ill_today(self) -> int:
        return sum(self.count(name) for name in self.ill_states().split(" + "))

    def deaths_so_far(self) -> int:
        return self.count("dead")

    def count(self, name: str) -> int:
        """How many people are in the state of this name today?"""
        state = next(state for state in self.states() if state.name == name)
        return self.population.count_in_state(state)

    def states(self) -> list[Enum]:
        """The members of Health, asked of the model, which may have a Health of its own."""
        someone = next(person for row in self.population.cells for person in row if person)
        health: type[Enum] = type(someone.state)
        return list(health)


old_names.add_old_names(sys.modules[__name__])  # for programs written for earlier releases
