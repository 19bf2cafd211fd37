"""What a check can find, the ways in which it can stop, and the `rule` decorator."""

import math
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from support.terminal.arguments import program_here, shared_program

HOLDS, REMARK, NOT_TRIED, FAILS = "holds", "remark", "not tried", "fails"
TO_SEE_IT = "To see it:"
_STANDARD_ERRORS = 4.5  # a right model is that far out once in 150,000 tries
_ROUNDING = 0.01  # allowed on top, so that randint(0, 100) can stand for a percentage


@dataclass(frozen=True)
class Problem:
    """Something that a check saw. A remark is worth knowing, but is not a mistake."""

    seen: str
    where: str = ""
    hint: str = ""
    command: str = ""
    is_remark: bool = False

    def __str__(self) -> str:
        command = f"{TO_SEE_IT} {self.command}" if self.command else ""
        return "\n".join(filter(None, [f"{self.seen} {self.where}".strip(), self.hint, command]))


class NotYet(Exception):
    """The check cannot be tried. The message says what has to come first."""


class Crash(Exception):
    """The model raised an error, or did not finish."""

    def __init__(self, problem: Problem, person: Any = None) -> None:
        super().__init__(problem.seen)
        self.problem = problem
        self.person = person  # who was being built, if the error was in an __init__


class TimeLimitReached(BaseException):
    """Raised inside a model to stop it. The message is the limit, such as "8 seconds".

    It is not an Exception, so that a model's `except Exception` does not catch it.
    """


@dataclass(frozen=True)
class Finding:
    """The verdict on one rule."""

    name: str
    group: str
    verdict: str
    text: str = ""

    @property
    def passed(self) -> bool:
        return self.verdict in (HOLDS, REMARK)


@dataclass(frozen=True)
class Part:
    """One part of a student's own work, such as a method, and the points that it has earned."""

    name: str
    earned: float
    out_of: float
    text: str = ""  # why points were lost


Check = Callable[[Any], Iterator[Problem]]


def rule(name: str) -> Callable[[Check], Check]:
    """Mark a function as the check of the rule with this name."""

    def mark(function: Check) -> Check:
        function.rule = name  # type: ignore[attr-defined]
        return function

    return mark


def is_about(hits: int, tries: int, chance: float) -> bool:
    """Is this many hits likely enough, if each try has this chance?"""
    error = math.sqrt(tries * chance * (1 - chance))
    return abs(hits - tries * chance) <= _STANDARD_ERRORS * error + _ROUNDING * tries + 0.5


def for_this_terminal(text: str) -> str:
    """A finding's text with commands for this computer. Findings hold the form that is shared."""
    return text.replace(f"{TO_SEE_IT} {shared_program()} ", f"{TO_SEE_IT} {program_here()} ")


def wrapped(lines: list[str], indent: int) -> Iterator[str]:
    """The lines of a finding, wrapped and indented. A command stays whole, to be copied."""
    for line in lines:
        parts = [line] if line.startswith(TO_SEE_IT) else textwrap.wrap(line, 92)
        for part in parts:
            yield " " * indent + part
