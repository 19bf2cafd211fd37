"""World, the base class of every simulation: what each must have, and what each may have."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from enum import Enum
from typing import TYPE_CHECKING, Any, ClassVar

import mvc
from support.configuration.settings import Key, Settings
from worlds.data_members import DataMembers
from worlds.display import DisplayMembers, Picture
from worlds.output import OutputMembers, Readings
from worlds.run_context import RunContext
from worlds.study_members import StudyMembers
from worlds.what_if import WhatIfMembers

if TYPE_CHECKING:
    from worlds.study import Study


class SettingsMembers:
    """What a world may say about the options and settings that it can use."""

    options: ClassVar[Sequence[str]] = ()  # those that only some worlds take, such as "--plan"

    @classmethod
    def last_step(cls, settings: Settings) -> tuple[int, Key[int]] | None:
        """The step that no run goes past, and the key that sets it."""
        return None

    @classmethod
    def idle_keys(cls, settings: Settings, is_planned: bool) -> Mapping[Key[Any], str]:
        """The keys that the other settings leave with no effect, each with the reason.

        A reason finishes the sentence "... has no effect", as in "when P_Mask is 0".
        unused_settings.note_idle_keys makes a note for each of these keys that the user gave.
        """
        return {}


class StudentModelMembers:
    """How a world that wraps a student's model gives access to that model."""

    population: Any = None

    def listenable_people(self) -> Iterable[tuple[int, int, Any]]:
        """The row, column and person of everyone who can send events."""
        return ()

    def bookkeeping(self) -> AbstractContextManager[Any]:
        """A `with` block for one step. It gives the object whose `step` method is to be called.

        That is the student's Population if there is one, so a debugger steps straight into it.
        """
        return nullcontext(self)

    def running(self) -> AbstractContextManager[None]:
        """A `with` block for calls of the model's own code."""
        return nullcontext()

    def end_run(self) -> None:
        """Tell the model's listeners that no more steps will be taken. Only the first call counts.

        A world does this itself at its last step, and after an error in a step. Whoever stops it
        sooner must call this.
        """

    def release(self) -> None:
        """Let a script use the model's objects outside `running`, now that the run is over."""


class OptionalMembers(
    DataMembers,
    DisplayMembers,
    OutputMembers,
    WhatIfMembers,
    StudyMembers,
    SettingsMembers,
    StudentModelMembers,
):
    """Every member that a world may leave out, in groups by what they are for."""


class World(mvc.Listenable, OptionalMembers):
    """A simulation built from settings and a seed. It never prints and never draws."""

    def __init__(self, settings: Settings, seed: int) -> None:
        super().__init__()
        settings.once(self.check)
        self.settings = settings
        self.random_seed = seed
        self.context = RunContext()  # activate it before each use of the `random` module
        self.max_steps: int | None = None  # the step at which --days will stop this run
        self.recipe: Any = None  # the Recipe that started it, if one did
        self.now = 0  # steps taken
        self.new_infections = 0  # in the latest step

    def row(self) -> Readings:
        """This step's whole line of the CSV."""
        counts = {state._name_: self.count_in_state(state) for state in self.states}
        start = {self.unit: self.now, **counts, "new_infections": self.new_infections}
        return {**start, **self.readings()}

    # A world must have each of these.

    title: ClassVar[str]
    states: Iterable[Enum]

    @classmethod
    def keys(cls, settings: Settings) -> Sequence[Key[Any]]:
        """The keys that this world knows, so that misspelt ones are caught."""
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
        """A table of color codes, the same size all run. Codes count `states`, then `shades`."""
        raise NotImplementedError

    def outcome(self) -> Readings:
        """This world's columns of trials.csv, for the run so far."""
        raise NotImplementedError

    @classmethod
    def study(cls, settings: Settings) -> "Study":
        """How to sum up many trials."""
        raise NotImplementedError
