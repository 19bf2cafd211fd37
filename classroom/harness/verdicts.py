"""What a check can find, the ways in which it can stop, and the `rule` decorator."""

import math
import re
import textwrap
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from support.errors import InputError
from support.terminal.arguments import program_here, shared_program

HOLDS, REMARK, NOT_TRIED, FAILS = "holds", "remark", "not tried", "fails"
TO_SEE_IT = "To see it:"
_RULES = "__rules__"  # in a file of rules, the list that @rule adds to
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


class RulesError(InputError):
    """A teacher's rules file is at fault, so no verdict and no mark can be given."""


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


@dataclass(frozen=True)
class Rule:
    """One of our rules, or a teacher's. Only a teacher's earns its `points` directly."""

    name: str
    points: float
    function: Callable[[Any], Any]


def rule(name: str, points: float = 1) -> Callable[[Any], Any]:
    """Make a function a rule, and add it to the rules of its file.

    A teacher's function is given a new Scene, and fails by an assert with a message. One of
    ours is given the ModelUnderTest, and yields each Problem that it sees.
    """
    if not isinstance(name, str) or not is_a_number_of_points(points):
        raise TypeError('write @rule("its name", points=5)')

    def add(function: Any) -> Any:
        function.rule = name
        function.__globals__.setdefault(_RULES, []).append(Rule(name, points, function))
        return function

    return add


def rules_in(variables: Mapping[str, Any]) -> list[Rule]:
    """The rules of the file that has these variables, in order."""
    return variables.get(_RULES, [])


def is_a_number_of_points(value: object) -> bool:
    return isinstance(value, int | float) and 0 <= value < 1e9


def is_about(hits: int, tries: int, chance: float) -> bool:
    """Is this many hits likely enough, if each try has this chance?"""
    error = math.sqrt(tries * chance * (1 - chance))
    return abs(hits - tries * chance) <= _STANDARD_ERRORS * error + _ROUNDING * tries + 0.5


def with_articles(text: str) -> str:
    """The text with "an" in place of "a" before a name such as AtRisk."""
    return re.sub(r"\b([Aa]) (?=[AEIO]|U(?!ni|s))", r"\1n ", text)


def for_this_terminal(text: str) -> str:
    """A finding's text with commands for this computer. Findings hold the form that is shared."""
    return text.replace(f"{TO_SEE_IT} {shared_program()} ", f"{TO_SEE_IT} {program_here()} ")


def wrapped(lines: list[str], indent: int) -> Iterator[str]:
    """The lines of a finding, wrapped and indented. A command stays whole, to be copied."""
    for line in lines:
        parts = [line] if line.startswith(TO_SEE_IT) else textwrap.wrap(line, 92)
        for part in parts:
            yield " " * indent + part
