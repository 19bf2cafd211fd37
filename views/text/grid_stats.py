"""The printed statistics of a run on the grid: the lines of Stats, and then the world's tables."""

from enum import Enum
from typing import Any

import mvc
from contagion_stats import PERIOD, Stats
from support.terminal.text_table import Table, percent
from views.text.counts import Counts
from worlds.base import World

R_MEANS = (
    "R is the mean number of people infected by each of those whose illness\n"
    "ended in the ten days up to that day. Above 1, the outbreak was growing."
)


def stats_for(world: World) -> "GridStats | Counts":
    """Return the listener that prints a world's figures. Stats works only for the grid."""
    return GridStats(world) if is_a_grid(world) else Counts(world)


def is_a_grid(world: object) -> bool:
    """Is this the grid world, with either engine?"""
    return isinstance(world, World) and hasattr(world, "ill_column")


def new_stats(cls: type, population: Any = None, *more: Any, **named: Any) -> Any:
    """Create a Stats, or a GridStats if given a world. old_names.py sets this as Stats.__new__."""
    if is_a_grid(population) and not issubclass(cls, GridStats):
        cls = GridStats if cls is Stats else type(cls.__name__, (cls, GridStats), {})
    return object.__new__(cls)


class GridStats(Stats):
    """A Stats that listens to the World, not the Population, and so knows who infected whom."""

    def __init__(self, world: Any) -> None:
        self.world = world
        self.spread: list[list[str]] = []  # for each period: day, share ever infected, R
        super().__init__(world)

    def notify(self, subject: mvc.Listenable, event: str) -> None:
        super().notify(subject, event)
        if self.world.chart_changes:  # it may have counted the earlier days again, by other states
            self.peak_symptomatic, self.peak_symptomatic_day = self.world.peak, self.world.peak_day

    def states(self) -> list[Enum]:
        return list(self.world.states)

    def ill_states(self) -> str:
        return self.world.ill_column

    def peak_in_words(self) -> str:
        remark = ", not counting those off the grid" if self.world.leaves_out_some_ill else ""
        return super().peak_in_words() + remark

    def deaths_so_far(self) -> int:
        no_longer_in_a_cell = self.world.deaths - self.world.counts["dead"]
        return super().deaths_so_far() + no_longer_in_a_cell

    def record_spread(self) -> None:
        """Work out the share ever infected, and R, at the end of each period that has an R."""
        self.spread = []
        for day in range(PERIOD, self.world.now + 1, PERIOD):
            figures = self.world.revised_figures(day)
            infected, r = figures["ever_infected"], figures["R"]
            if infected is not None and r is not None:
                share = infected / self.world.people_by(day)
                self.spread.append([str(day), percent(share), f"{r:.2f}"])

    def show_summary(self) -> None:
        """Print the peaks, and then the world's tables."""
        super().show_summary()
        for table in self.world.summary():
            print(f"\n{table}")
        if self.world.knows_infections:
            print(f"\nEver infected: {percent(self.world.share_infected)}")
        self.record_spread()
        if self.spread:
            print(f"\n{Table('', ['By day', 'ever infected', 'R'], self.spread, R_MEANS)}")
