"""Statistics of the grid: a listener that counts, finds the peaks, and prints."""

from enum import Enum
from typing import Any

import mvc
from support.text_table import Table, percent

PERIOD = 10  # days between printed lines
R_MEANS = (
    "R is the mean number of people infected by each of those who stopped being\n"
    "contagious in the ten days up to that day. Above 1, the outbreak was growing."
)


class Stats(mvc.Listener):
    """Listens to a Population, or to the world around one, and reports every ten days."""

    def __init__(self, population: Any) -> None:
        self.population = population
        self.day = 0
        self.deaths = self.count("dead")
        self.deaths_before_period = self.deaths
        self.peak_symptomatic = self.count("symptomatic")
        self.peak_symptomatic_day = 0
        self.peak_deaths = 0
        self.peak_deaths_day = 0
        self.spread: list[list[str]] = []  # a row a period: day, share ever infected, R

    def states(self) -> list[Enum]:
        """The members of Health, asked of the model, which may have a Health of its own."""
        if hasattr(self.population, "states"):
            return list(self.population.states)
        health: type[Enum] = type(self.population.cells[0][0].state)
        return list(health)

    def count(self, name: str) -> int:
        """How many people are in the state of this name today?"""
        state = next(state for state in self.states() if state.name == name)
        return self.population.count_in_state(state)

    def notify(self, subject: mvc.Listenable, event: str) -> None:
        if event != "timestep":
            return
        self.day += 1
        symptomatic = self.count("symptomatic")
        died_today = self.count("dead") - self.deaths
        self.deaths += died_today
        if symptomatic > self.peak_symptomatic:
            self.peak_symptomatic, self.peak_symptomatic_day = symptomatic, self.day
        if died_today > self.peak_deaths:
            self.peak_deaths, self.peak_deaths_day = died_today, self.day
        if self.day % PERIOD == 0:
            self.show_period()
            self.record_spread()

    def show_period(self) -> None:
        """Print the line for the ten days that have just ended."""
        print(
            f"Day {self.day:3}\t{self.count('symptomatic'):4} symptomatic"
            f"\t{self.deaths:4} cumulative deaths"
            f" ({self.deaths - self.deaths_before_period:4} this period)"
        )
        self.deaths_before_period = self.deaths

    def record_spread(self) -> None:
        """Keep today's share ever infected and R, if the model can tell who infected whom."""
        readings = self.population.readings() if hasattr(self.population, "readings") else {}
        if readings.get("R") is not None:
            share = percent(self.population.share_infected)
            self.spread.append([str(self.day), share, f"{readings['R']:.2f}"])

    def show_summary(self) -> None:
        """Print the peaks, and then the tables that the world around the Population keeps."""
        print(f"Peak {self.peak_symptomatic} symptomatic on day {self.peak_symptomatic_day}")
        print(f"Peak {self.peak_deaths} deaths on day {self.peak_deaths_day}")
        if not hasattr(self.population, "summary"):
            return
        for table in self.population.summary():
            print(f"\n{table}")
        print(f"\nEver infected: {percent(self.population.share_infected)}")
        if self.spread:
            print(f"\n{Table('', ['By day', 'ever infected', 'R'], self.spread, R_MEANS)}")
