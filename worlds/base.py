"""The World protocol: all that the window, CSV, pictures and lab know about a world."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import Enum
from typing import Any, ClassVar

import mvc
from support.settings import Key, Settings
from support.text_table import Table
from support.writing import Row
from worlds.offers import (
    Card,
    Chart,
    Curves,
    Frame,
    Picture,
    Policies,
    Readings,
    Study,
    Trial,
)


class World(mvc.Listenable):
    """A simulation built from settings and a seed. It never prints and never draws."""

    title: ClassVar[str]
    unit: ClassVar[str] = "day"  # what one step is called
    options: ClassVar[Sequence[str]] = ()  # those of support.options.WORLD_OPTIONS it takes
    colors: ClassVar[Mapping[str, str]] = {}  # by state or column name
    shades: Sequence[tuple[str, str]] = ()  # (legend name, color) after the states
    states: Iterable[Enum]
    rules_version: ClassVar[int] = 1  # raise it when a correction changes a trial's numbers
    max_steps: int | None = None  # the step at which --days will stop this run

    def __init__(self, settings: Settings, seed: int) -> None:
        super().__init__()
        settings.once(self.check)
        self.settings = settings
        self.random_seed = seed
        self.now = 0  # steps taken
        self.new_infections = 0  # in the latest step

    # Every world has these.

    @classmethod
    def keys(cls, settings: Settings) -> Sequence[Key[Any]]:
        """The settings it knows, so that misspelt ones are caught."""
        raise NotImplementedError

    @classmethod
    def check(cls, settings: Settings) -> None:
        """Read the settings and their files, and raise InputError if they cannot be run."""
        raise NotImplementedError

    def seed(self) -> None:
        """Start the outbreak."""
        raise NotImplementedError

    def step(self) -> None:
        """Advance one step, then send "timestep"."""
        raise NotImplementedError

    def finished(self) -> bool:
        """Is the run over?"""
        raise NotImplementedError

    def count_in_state(self, state: Any) -> int:
        """How many are in this state now?"""
        raise NotImplementedError

    def picture(self) -> Picture:
        """Color codes, of one shape all run: a place in `states`, or after them in `shades`."""
        raise NotImplementedError

    def outcome(self) -> Readings:
        """Its columns of trials.csv, for the run so far."""
        raise NotImplementedError

    # The rest are optional.

    def readings(self) -> Readings:
        """Its own columns of the CSV, for this step."""
        return {}

    def row(self) -> Readings:
        """This step's whole line of the CSV."""
        counts = {state._name_: self.count_in_state(state) for state in self.states}
        start = {self.unit: self.now, **counts, "new_infections": self.new_infections}
        return {**start, **self.readings()}

    def charts(self) -> Sequence[Chart]:
        """One or two charts for the window and pictures."""
        return [Chart("Who is in each state", {state.name: state.name for state in self.states})]

    def frame(self) -> Frame:
        """How to present the picture."""
        return Frame()

    def facts(self, row: Readings) -> Sequence[str]:
        """Short lines to show under the legend, for the step that gave this row."""
        return []

    def kinds(self, step: int | None = None) -> list[list[str]] | None:
        """The name to mark each cell with, now or at an earlier step."""
        return None

    def card(self, row: int, col: int, step: int) -> Card | None:
        """Who is in this cell, as they were at that step."""
        return None

    def summary(self) -> Sequence[Table | str]:
        """What to print after one run."""
        return []

    def advice(self) -> Sequence[str]:
        """Notes for the user after one run."""
        return []

    def warnings(self) -> Mapping[str, str]:
        """What may be wrong with this run. An experiment gives one of each sort, or key."""
        return {}

    def population_rows(self) -> Iterable[Row]:
        """The file for --save-population."""
        raise NotImplementedError

    def cell_rows(self) -> Iterator[Row]:
        """This step's lines for --cells-csv, after a header at step 0."""
        raise NotImplementedError

    def details(self) -> Mapping[str, Any]:
        """What the lab keeps of a trial beside its outcome: "hit", "kept", and any JSON."""
        return {}

    @classmethod
    def asks_a_question(cls, settings: Settings) -> bool:
        """Do these settings call for many trials, even without --trials?"""
        return False

    @classmethod
    def study(cls, settings: Settings) -> Study:
        """How to sum up many trials."""
        raise NotImplementedError

    @classmethod
    def report(cls, settings: Settings, trials: Iterable[Trial]) -> Sequence[Table | Curves]:
        """Its own sections of the report, from the trials that were kept."""
        return []

    @classmethod
    def policies(cls, settings: Settings, max_steps: int | None) -> Policies:
        """What --plan may choose among."""
        raise NotImplementedError
