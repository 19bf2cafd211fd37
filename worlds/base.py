"""World, the base class of every simulation. This file has all that a new world must write."""

from collections.abc import Iterable, Sequence
from enum import Enum
from typing import TYPE_CHECKING, Any, ClassVar

import mvc
from support.configuration.settings import Key, Settings
from worlds.display import Picture
from worlds.optional_members import OptionalMembers
from worlds.output import Readings
from worlds.run_context import RunContext

if TYPE_CHECKING:
    from worlds.study import Study


class World(mvc.Listenable, OptionalMembers):
    """A simulation built from settings and a seed. It never prints and never draws.

    A subclass gives the two attributes and the nine methods below. With those alone it gets the
    window, pictures, the CSV file and experiments. worlds/__init__.py names an example.
    """

    title: ClassVar[str]  # of its window
    states: Iterable[Enum]  # the first is that of someone who can catch it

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
        """Return rows of color codes, the same size all run. A code indexes `states` + `shades`."""
        raise NotImplementedError

    def outcome(self) -> Readings:
        """This world's columns of trials.csv, for the run so far."""
        raise NotImplementedError

    @classmethod
    def study(cls, settings: Settings) -> "Study":
        """Return the Study that says how an experiment summarizes many runs of this world."""
        raise NotImplementedError

    # Every world gets these two as they are.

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
