"""The optional members with which a world is compared with real data, and fitted to it."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from support.configuration.settings import Override, Settings


class DataMembers:
    """The optional World members that a comparison with real data uses. Each has a default."""

    days_per_step: ClassVar[float] = 1
    # The states that everyone who is infected goes through, in order, with no other way out.
    stages: ClassVar[Sequence[str]] = ()
    states: Any

    def can_catch_it_twice(self) -> bool:
        """May there be more infections than people?"""
        return False

    def start_counting_entries(self) -> None:
        """Prepare for calls of `entries`. This is called at step 0, and only if it is needed."""

    def entries(self, row: Mapping[str, Any], infections: int) -> Mapping[str, int]:
        """Count the people who have entered each state so far, for states where that is known.

        `row` is this step's, and `infections` is the number so far.
        """
        found = {}
        for state in self.stages:
            found[state] = infections
            infections -= row[state]
        return found

    def is_settled(self) -> bool:
        """Is it certain that no count will change again, though the run may not be finished?"""
        return False

    # With the next two, a fit can stop a run that has too few people left to come near the data.

    def most_still_to_come(self) -> int | None:
        """The most people who can still enter any one state of the illness, if there is a limit."""
        return None

    def most_steps_still_in(self, state: str) -> float:
        """The most that a state's counts can add up to, over all the steps after this one."""
        return math.inf

    @classmethod
    def without_measures(cls, settings: Settings) -> Sequence[Override] | None:
        """Return the overrides that turn measures off to count R0, or None if R0 is unknown."""
        return None

    def infections_by_first_cases(self) -> float | None:
        """Return how many people each first case infected, on average, once none is still ill.

        The result is None until then, and NaN if the run cannot tell.
        """
        raise NotImplementedError
