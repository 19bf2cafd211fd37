"""What a world may offer. Each has a default, so a new world can leave all of them out."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from enum import Enum
from typing import Any, ClassVar

from support.configuration.settings import Key, Override, Settings
from support.files.writing import Row
from support.terminal.text_table import Table
from worlds.offers import (
    Card,
    Chart,
    Curves,
    Frame,
    Gains,
    Inset,
    Lever,
    Mark,
    Move,
    Policies,
    Readings,
    Trial,
)


class Extras:
    """The optional members of a World. They give the plain data of offers.py."""

    unit: ClassVar[str] = "day"  # what one step is called
    options: ClassVar[Sequence[str]] = ()  # those of the command line's WORLD_OPTIONS it takes
    colors: ClassVar[Mapping[str, str]] = {}  # by state or column name
    shades: Sequence[tuple[str, str]] = ()  # (legend name, color) after the states
    state_names: ClassVar[Mapping[str, str]] = {}  # what the legend calls a state, if not its name
    rules_version: ClassVar[int] = 1  # raise it when a correction changes a trial's numbers
    states: Iterable[Enum]

    # For a world that wraps a student's model.

    population: Any = None

    def listenable_people(self) -> Iterable[tuple[int, int, Any]]:
        """The row, column and person of everyone who can send events."""
        return ()

    def running(self) -> AbstractContextManager[None]:
        """A `with` block for calls of the model's own code."""
        return nullcontext()

    def release(self) -> None:
        """The run is over, and a script may now use the model's objects outside `running`."""

    # For notes on what the user asks for in vain.

    @classmethod
    def last_step(cls, settings: Settings) -> tuple[int, Key[int]] | None:
        """The step that no run goes past, and the key that sets it."""
        return None

    @classmethod
    def idle_keys(cls, settings: Settings, is_planned: bool) -> Mapping[Key[Any], str]:
        """The keys that its other settings leave with no effect, each with the reason."""
        return {}

    # For the CSV.

    def readings(self) -> Readings:
        """Its own columns of the CSV, for this step."""
        return {}

    revisions = 0  # it goes up each time that the world corrects the figures of earlier steps

    def revised_figures(self, step: int) -> Readings:
        """The columns that a revision may have changed, with their values for that step."""
        return {}

    # For the window and pictures.

    def charts(self) -> Sequence[Chart]:
        """One or two charts for the window and pictures."""
        return [Chart("Who is in each state", {state.name: state.name for state in self.states})]

    def frame(self) -> Frame:
        """How to present the picture."""
        return Frame()

    def facts(self, row: Readings) -> Sequence[str]:
        """Short lines to show under the legend, for the step that gave this row."""
        return []

    def legend_counts(self, row: Readings) -> Mapping[str, float | None]:
        """The number beside each color of the legend, for the step that gave this row."""
        return row

    def marks(self, step: int) -> Sequence[Mark]:
        """What to draw over the picture of that step."""
        return ()

    def mark_names(self) -> Mapping[str, Mark]:
        """For the legend: what each sort of mark means. Their points do not matter."""
        return {}

    def inset(self, step: int) -> Inset | None:
        """Another view of that step, for a world that has only one chart."""
        return None

    def kinds(self, step: int | None = None) -> list[list[str]] | None:
        """The name to mark each cell with, now or at an earlier step."""
        return None

    def card(self, row: int, col: int, step: int) -> Card | None:
        """Who is in this cell, as they were at that step."""
        return None

    # For what-ifs in the window.

    has_levers: ClassVar[bool] = False

    def levers(self) -> Sequence[Lever]:
        """What the user can change."""
        return ()

    def as_settings(self, moves: Sequence[Move]) -> Sequence[Override]:
        """The settings that make a run like this one, but with these moves."""
        return ()

    def gains(self) -> Gains:
        """What to compare between two runs."""
        return {}

    # For the terminal and files.

    def print_period(self) -> int | None:
        """The steps between two printed lines at this point of the run, if not the usual ten."""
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

    # For the lab.

    last_progress = 0  # the latest step that surely brought the end nearer; its limit starts there

    @classmethod
    def last_correction(cls, settings: Settings) -> int:
        """The latest `rules_version` that may have changed the numbers for these settings."""
        return cls.rules_version

    def details(self) -> Mapping[str, Any]:
        """What the lab keeps of a trial beside its outcome: "hit", "kept", "unknown", any JSON.

        "unknown" lists the figures that could not be worked out. No table or chart shows them.
        """
        return {}

    @classmethod
    def asks_a_question(cls, settings: Settings) -> bool:
        """Do these settings call for many trials, even without --trials?"""
        return False

    @classmethod
    def explain(cls, settings: Settings, trials: Iterable[Trial]) -> Sequence[Table]:
        """Tables that belong with every answer, on the terminal too. From the trials kept."""
        return []

    @classmethod
    def report(cls, settings: Settings, trials: Iterable[Trial]) -> Sequence[Table | Curves]:
        """Its own sections of the report, from the trials that were kept."""
        return []

    @classmethod
    def policies(cls, settings: Settings, max_steps: int | None) -> Policies:
        """What --plan may choose among."""
        raise NotImplementedError
