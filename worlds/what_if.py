"""The optional members with which a world offers what-ifs, and the plain data that they use."""

from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar, NamedTuple

from support.configuration.settings import Override

WHAT_IF = "what-if"  # messages say that a lever's settings come from this, in place of a file
# For each figure that two runs are compared by: its column, and how to total that, such as by sum.
Gains = Mapping[str, tuple[str, Callable[[Sequence[float]], float]]]


class Lever:
    """A control for a what-if. Its `sort` is "slider", "switch" or "button"."""

    def __init__(self, name: str, sort: str, labels: Mapping[float, str], start: float = 0) -> None:
        self.name, self.sort, self.start = name, sort, start
        self.labels = labels  # each value that it can have, in order, and what to call that


class Move(NamedTuple):
    """The user has set a lever to a value. It takes effect in the step after `step`."""

    step: int
    lever: str
    value: float


class WhatIfMembers:
    """What the user may change during a run of a world. By default, nothing."""

    has_levers: ClassVar[bool] = False

    def levers(self) -> Sequence[Lever]:
        """The sliders, switches and buttons of the what-if panel."""
        return ()

    def as_settings(self, moves: Sequence[Move]) -> Sequence[Override]:
        """The settings that make a run like this one, but with these moves."""
        return ()

    def gains(self) -> Gains:
        """The figures by which to compare a what-if with the first run."""
        return {}
