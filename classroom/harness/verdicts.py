"""What a check can find, and the list of all checks."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

HOLDS, REMARK, NOT_TRIED, FAILS = "holds", "remark", "not tried", "fails"
_ERRORS = 4.5  # standard errors: a right model is that far out once in 150,000 tries
_DICE = 0.01  # allowed on top, since a die with 101 faces is near enough


@dataclass(frozen=True)
class Problem:
    """Something that a check saw. A remark is worth knowing, but is not a mistake."""

    seen: str
    where: str = ""
    hint: str = ""
    command: str = ""
    is_remark: bool = False

    def __str__(self) -> str:
        command = f"To see it: {self.command}" * bool(self.command)
        return "\n".join(filter(None, [f"{self.seen} {self.where}".strip(), self.hint, command]))


class NotYet(Exception):
    """The check cannot be tried. The message says what has to come first."""


class Crash(Exception):
    """The model raised an error, or did not finish."""

    def __init__(self, problem: Problem, person: Any = None) -> None:
        super().__init__(problem.seen)
        self.problem, self.person = problem, person


@dataclass(frozen=True)
class Finding:
    """The verdict on one rule."""

    name: str
    group: str
    verdict: str
    text: str = ""


Check = Callable[[Any], Iterator[Problem]]


def rule(name: str) -> Callable[[Check], Check]:
    """Mark a function as the check of the rule with this name."""

    def mark(function: Check) -> Check:
        function.rule = name  # type: ignore[attr-defined]
        return function

    return mark


def is_about(hits: int, tries: int, chance: float) -> bool:
    """Could luck give this many hits, if each try has this chance?"""
    error = math.sqrt(tries * chance * (1 - chance))
    return abs(hits - tries * chance) <= _ERRORS * error + _DICE * tries + 0.5
