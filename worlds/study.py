"""The plain data that passes between a world and an experiment."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Any

from support.configuration.settings import Override
from worlds.display import Chart
from worlds.output import Readings


@dataclass(frozen=True)
class Trial:
    """One finished run, as an experiment stores it."""

    number: int
    seed: int
    outcome: Readings
    details: Mapping[str, Any]

    @property
    def kept(self) -> bool:
        """Does this trial count towards the chance of the study's event?"""
        return bool(self.details.get("kept", True))

    @property
    def hit(self) -> bool:
        """Did the study's event happen in this trial?"""
        return self.kept and bool(self.details.get("hit", False))


@dataclass(frozen=True)
class Curves:
    """A line chart for the report, which a world has worked out: values by step, for each name."""

    title: str
    y_label: str
    lines: Mapping[str, Sequence[float]]


@dataclass(frozen=True)
class Wording:
    """The words from which an experiment makes its sentences about a world. Each can be left out.

    With subject "the outbreak" and event "takes off", it says "The outbreak takes off in 80% of
    trials". With the clause "{} people die" for the outcome "dead", it says "12 people die".
    """

    subject: str = ""
    event: str = ""  # if it is given, the chance of details()["hit"] is estimated
    non_event: str = ""  # as in "did not take off"
    explanation: str = ""  # what the event is, in a sentence
    clauses: Mapping[str, str] = field(default_factory=dict)  # by outcome
    parts_are: str = ""  # how the study's `parts` make its first outcome, in a few sentences
    csv_names: Mapping[str, str] = field(default_factory=dict)  # of outcomes, in comparison.csv
    # For a key such as "grid.measures", in small letters: its value in words, to follow "with".
    value_names: Mapping[str, str] = field(default_factory=dict)
    if_no_hits: str = ""  # advice, for when the event never happened
    if_contained: str = ""  # replaces if_no_hits, when something is being done to stop the event
    if_none_kept: str = ""  # advice, for when no trial counted


@dataclass(frozen=True)
class Study:
    """How to sum up many trials of a world. Only `outcomes` is needed."""

    outcomes: Mapping[str, str]  # column of outcome() -> what to call it; the first matters most
    charts: Sequence[Chart] = ()
    wording: Wording = Wording()
    among_hits: bool = False  # take outcomes and curves only from the trials with the event
    until_hits: int = 0  # without --trials, run until the event has happened this often
    max_trials: int = 0  # but run no more trials than this
    shows_trials: bool = False  # draw the lowest and highest of all trials, and a few single ones
    costs: Mapping[str, str] = field(default_factory=dict)  # more outcomes; 0 where one is absent
    # The columns of outcome() that add up to the first outcome, each with a name and a color.
    parts: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    score: str = ""  # the outcome, if any, that adds up penalties; its clause gets them as points
    leads_with: str | None = None  # the outcome that a headline prefers, if that clearly differs
    counted_warnings: Collection[str] = ()  # the sorts that may be true of only some trials
    own_curves: Sequence[str] = ()  # the charts' columns that are in each trial's details["curves"]
    own_outcomes: Collection[str] = ()  # the outcomes that come from a model's own counts
    incomplete: Collection[str] = ()  # outcomes that leave people out, so no headline has them
    caveats: Sequence[str] = ()  # sentences that must follow the answer

    def curve_columns(self) -> list[str]:
        """Return the CSV columns that the study's charts need, in the order they are stored."""
        names = (name for chart in self.charts for name in [*chart.series, *chart.shaded])
        return [name for name in dict.fromkeys(names) if name not in self.own_curves]


Policy = tuple[Any, ...]


@dataclass(frozen=True)
class Policies:
    """What the planner may choose among. A policy is one value from each of `choices`.

    The first value of each is the one that does least.
    """

    score: str  # the column of outcome() to make as large as possible
    choices: Sequence[Sequence[Any]]
    fixed: Mapping[str, Policy]  # the policies to beat, doing nothing first
    as_settings: Callable[[Policy], Sequence[Override]]
    in_words: Callable[[Policy], str]
    budget: int  # the number of runs that take about a minute
    # A function that gives a random policy close to one, which need not be among the `choices`.
    nudge: Callable[[Policy, Random], Policy] | None = None
