"""Statistics of the grid: a listener that counts, finds the peaks, and prints."""

from enum import Enum
from typing import Any

import mvc
from support.terminal.text_table import Table, percent
from views.text.counts import Counts
from worlds.base import World
from worlds.grid.base import Grid

PERIOD = 10  # days between printed lines
R_MEANS = (
    "R is the mean number of people infected by each of those whose illness\n"
    "ended in the ten days up to that day. Above 1, the outbreak was growing."
)


class Stats(mvc.Listener):
    """Listens to a Population, or to the world around one, and reports every ten days."""

    def __init__(self, population: Any) -> None:
        self.population = population
        # The world around a Population knows more: who infected whom, and every death.
        self.world = population if isinstance(population, Grid) else None
        self.day = 0
        self.deaths = self.deaths_so_far()
        self.deaths_before_period = self.deaths
        self.peak_symptomatic = self.ill_today()
        self.peak_symptomatic_day = 0
        self.peak_deaths = 0
        self.peak_deaths_day = 0
        self.spread: list[list[str]] = []  # a row a period: day, share ever infected, R

    @classmethod
    def suited_to(cls, world: World) -> "Stats | Counts":
        """The other worlds have other states, so they get plain counts."""
        return cls(world) if isinstance(world, Grid) else Counts(world)

    def states(self) -> list[Enum]:
        """The members of Health, asked of the model, which may have a Health of its own."""
        if self.world:
            return list(self.world.states)
        someone = next(person for row in self.population.cells for person in row if person)
        health: type[Enum] = type(someone.state)
        return list(health)

    def count(self, name: str) -> int:
        """How many people are in the state of this name today?"""
        state = next(state for state in self.states() if state.name == name)
        return self.population.count_in_state(state)

    def ill_states(self) -> str:
        """What is counted as ill. In a model with no `symptomatic`, it is like "mild + severe"."""
        return self.world.ill_column if self.world else "symptomatic"

    def ill_today(self) -> int:
        return self.world.ill if self.world else self.count("symptomatic")

    def deaths_so_far(self) -> int:
        return self.world.deaths if self.world else self.count("dead")

    def notify(self, subject: mvc.Listenable, event: str) -> None:
        if event != "timestep":
            return
        self.day += 1
        died_today = self.deaths_so_far() - self.deaths
        self.deaths += died_today
        if self.world:
            self.peak_symptomatic, self.peak_symptomatic_day = self.world.peak, self.world.peak_day
        elif self.ill_today() > self.peak_symptomatic:
            self.peak_symptomatic, self.peak_symptomatic_day = self.ill_today(), self.day
        if died_today > self.peak_deaths:
            self.peak_deaths, self.peak_deaths_day = died_today, self.day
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

    def record_spread(self) -> None:
        """Work out the share ever infected, and R, at the end of each period that has an R."""
        self.spread = []
        if not self.world:
            return
        for day in range(PERIOD, self.world.now + 1, PERIOD):
            figures = self.world.revised_figures(day)
            infected, r = figures["ever_infected"], figures["R"]
            if infected is not None and r is not None:
                share = infected / self.world.people_by(day)
                self.spread.append([str(day), percent(share), f"{r:.2f}"])

    def show_summary(self) -> None:
        """Print the peaks, and then the tables that the world around the Population keeps."""
        ill = self.ill_states()
        print(f"Peak {self.peak_symptomatic} {ill} on day {self.peak_symptomatic_day}")
        print(f"Peak {self.peak_deaths} deaths on day {self.peak_deaths_day}")
        if not self.world:
            return
        for table in self.world.summary():
            print(f"\n{table}")
        if self.world.knows_infections:
            print(f"\nEver infected: {percent(self.world.share_infected)}")
        self.record_spread()
        if self.spread:
            print(f"\n{Table('', ['By day', 'ever infected', 'R'], self.spread, R_MEANS)}")
