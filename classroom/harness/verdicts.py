"""The results of checks, the exceptions that stop a check, and the `rule` decorator."""

import enum
import math
import re
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from support.errors import InputError
from support.terminal.arguments import program_here, shared_program

HOLDS, REMARK, NOT_TRIED, FAILS = "holds", "remark", "not tried", "fails"
TO_SEE_IT = "To see it:"
_RULES = "__rules__"  # in a file of rules, the list that @rule adds to
_STANDARD_ERRORS = 4.5  # a correct model is this far from the mean once in 150,000 tries
_ROUNDING = 0.01  # allowed on top, so that randint(0, 100) can stand for a percentage


class Cause(enum.StrEnum):
    """Why a rule does not hold. Marks depend on this, and never on the words of a message."""

    WRONG_RESULT = "wrong result"
    ERROR = "error"
    TOO_SLOW = "too slow"
    OUT_OF_MEMORY = "out of memory"
    DISK_FULL = "disk full"
    OTHER_CODE = "other code"  # the method keeps the rule when it is called by itself
    RULE_STOPPED = "rule stopped"  # a teacher's rule did not get as far as its verdict
    NOT_LOADED = "not loaded"
    NOT_READY = "not ready"  # something else has to be written first
    NOT_IN_SETTINGS = "not in settings"  # a kind is written, but a run would have none of it
    WAITING = "waiting"  # for a run that is made elsewhere


@dataclass(frozen=True)
class Place:
    """A line of a student's code. With no file, `method` is the name of a class."""

    method: str  # such as "AtRisk.hello"
    file: str = ""
    line: int = 0
    link: str = ""  # what `other` has to do with it, such as "called from"
    other: "Place | None" = None

    def methods(self) -> list[str]:
        return [self.method, *(self.other.methods() if self.other else [])]

    def _words(self) -> str:
        words = f"{self.method}, {self.file} line {self.line}"
        return f"{words}, {self.link} {self.other._words()}" if self.other else words

    def __str__(self) -> str:
        return f"See {self._words()}." if self.file else f"See class {self.method}."


@dataclass(frozen=True)
class Problem:
    """Something that a check saw. A remark is worth knowing, but is not a mistake."""

    seen: str
    where: Place | str = ""  # a place in the code, or a sentence that describes one
    hint: str = ""
    command: str = ""
    is_remark: bool = False
    cause: Cause = Cause.WRONG_RESULT
    tested: str = ""  # the method that the rule was trying, if the error is in another place
    refused_key: str = ""  # the setting whose value was not allowed

    @property
    def place(self) -> Place | None:
        return self.where if isinstance(self.where, Place) else None

    @property
    def method(self) -> str:
        """The method that is blamed, or "" if none is."""
        return self.tested or (self.place.method if self.place else "")

    def __str__(self) -> str:
        command = f"{TO_SEE_IT} {self.command}" if self.command else ""
        return "\n".join(filter(None, [f"{self.seen} {self.where}".strip(), self.hint, command]))


class NotYet(Exception):
    """The check cannot be tried. The message says what has to come first."""

    cause = Cause.NOT_READY

    @property
    def problem(self) -> Problem:
        return Problem(str(self), cause=self.cause)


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
    """The verdict on one rule. `text` is only for people to read."""

    name: str
    group: str
    verdict: str
    text: str = ""
    cause: Cause | None = None
    method: str = ""  # the one that is blamed
    place: Place | None = None

    @classmethod
    def of(cls, name: str, group: str, verdict: str, problems: Sequence[Problem]) -> "Finding":
        """Build a Finding with the text of every problem, and the cause and place of the first."""
        if not problems:
            return cls(name, group, verdict)
        first, text = problems[0], "\n".join(map(str, problems))
        return cls(name, group, verdict, text, first.cause, first.method, first.place)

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
    cause: Cause | None = None
    place: Place | None = None


Check = Callable[[Any], Iterator[Problem]]


@dataclass(frozen=True)
class Rule:
    """A built-in rule or a teacher's rule. Only a teacher's rule earns its `points` directly."""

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
    """Return the rules that a module defines, in order, given its global variables."""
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
    """Rewrite the commands in a finding's text to start the program as this computer does."""
    return text.replace(f"{TO_SEE_IT} {shared_program()} ", f"{TO_SEE_IT} {program_here()} ")


def wrapped(lines: list[str], indent: int) -> Iterator[str]:
    """The lines of a finding, wrapped and indented. A command stays whole, to be copied."""
    for line in lines:
        parts = [line] if line.startswith(TO_SEE_IT) else textwrap.wrap(line, 92)
        for part in parts:
            yield " " * indent + part
