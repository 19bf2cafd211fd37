"""What a world can offer to the views and the lab. All of it is plain data."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Any, NamedTuple

from support.configuration.settings import Override

Cell = tuple[int, int]
Picture = list[bytes]  # a row of color codes for each row of cells
Readings = Mapping[str, float | None]


def as_picture(codes: bytes | bytearray, ncols: int) -> Picture:
    """Codes in reading order, cut into rows."""
    return [bytes(codes[start : start + ncols]) for start in range(0, len(codes), ncols)]


@dataclass(frozen=True)
class Chart:
    """Some columns of the CSV, against time."""

    title: str
    series: Mapping[str, str]  # column -> its name in the key
    y_label: str = "people"
    period: int = 1  # steps from one bar or point to the next
    bars: bool = False
    limits: Mapping[str, float] = field(default_factory=dict)  # column -> a dashed level
    reference: Mapping[str, Sequence[float]] = field(default_factory=dict)  # dashed, in reports
    dashes: str = ""  # what the dashed lines are, in a sentence
    span: int = 10  # the axes start at `span` steps by `top`, and grow
    top: float = 1
    events: Mapping[int, str] = field(default_factory=dict)  # step -> what happens then
    shaded: Mapping[str, str] = field(default_factory=dict)  # column -> name; shown while above 0
    event_colors: Mapping[str, str] = field(default_factory=dict)  # by name; green if not given


@dataclass(frozen=True)
class Frame:
    """How to present the picture. Sizes are wishes, in pixels."""

    caption: str = ""
    width: int = 600
    height: int = 600
    chart_width: int = 460
    chart_height: int = 280
    tallest_cell: int = 1  # as a multiple of its width
    row_labels: Mapping[int, str] = field(default_factory=dict)
    col_labels: Mapping[int, str] = field(default_factory=dict)
    steps_per_second: int = 20
    label_room: int = 0  # left of the picture, for marks of the sort "label"


@dataclass(frozen=True)
class Card:
    """What to show about someone who has been clicked."""

    title: str
    lines: Sequence[str]
    neighbors: Sequence[Cell] = ()
    chain: Sequence[Cell] = ()  # from them back to patient zero
    neighbors_are: str = "neighbors"
    moved_in: int = 0  # the step at which they came to this cell


@dataclass(frozen=True)
class Trial:
    """One finished run, as the lab keeps it."""

    number: int
    seed: int
    outcome: Readings
    details: Mapping[str, Any]

    @property
    def kept(self) -> bool:
        """Does it count towards the study's chance?"""
        return bool(self.details.get("kept", True))

    @property
    def hit(self) -> bool:
        """Did the study's event happen in it?"""
        return self.kept and bool(self.details.get("hit", False))


@dataclass(frozen=True)
class Curves:
    """A finished line chart for the report: a list of values, by step, for each name."""

    title: str
    y_label: str
    lines: Mapping[str, Sequence[float]]


@dataclass(frozen=True)
class Study:
    """How to sum up many trials."""

    measures: Mapping[str, str]  # column of outcome() -> what to call it; the first leads
    charts: Sequence[Chart] = ()
    subject: str = ""  # "the outbreak"...
    event: str = ""  # ..."takes off": if given, the chance of details()["hit"] is estimated
    explanation: str = ""  # what the event is, in a sentence
    among_hits: bool = False  # take measures and curves only from trials with the event
    until_hits: int = 0  # without --trials, run until the event has happened this often...
    max_trials: int = 0  # ...or this many have run
    if_no_hits: str = ""  # what to try
    if_none_kept: str = ""
    csv_names: Mapping[str, str] = field(default_factory=dict)  # where comparison.csv has others
    shows_trials: bool = False  # draw the lowest and highest of all trials, and a few single ones
    costs: Mapping[str, str] = field(default_factory=dict)  # more measures; 0 where they are absent
    # The columns of outcome() that add up to the first measure, each with a name and a color.
    parts: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    parts_are: str = ""  # how the first measure is worked out, in a few sentences

    def curve_columns(self) -> list[str]:
        return list(
            dict.fromkeys(name for chart in self.charts for name in [*chart.series, *chart.shaded])
        )


WHAT_IF = "what-if"  # the option that a lever's settings are said to come from
# For each thing that a what-if is judged by: its column, and how to total that, such as by sum.
Gains = Mapping[str, tuple[str, Callable[[Sequence[float]], float]]]


class Lever:
    """Something that the user can do in the window: a "slider", a "switch" or a "button"."""

    def __init__(self, name: str, sort: str, labels: Mapping[float, str], start: float = 0) -> None:
        self.name, self.sort, self.start = name, sort, start
        self.labels = labels  # each value that it can have, in order, and what to call that


class Move(NamedTuple):
    """A lever is set to a value, for the step that leads on from `step`."""

    step: int
    lever: str
    value: float


class Mark(NamedTuple):
    """Something drawn over the picture. A point is a row and a column; (0, 0) is a cell's middle.

    A "dot", "ring", "diamond", "triangle" or "text" is drawn at each point. A "line", an "arrow"
    or a filled "area" goes through them. A "label" is text that ends just left of its point.
    """

    sort: str
    points: Sequence[tuple[float, float]]
    color: str
    size: float = 0.6  # in cells
    text: str = ""


class Inset(NamedTuple):
    """A square drawing that takes the second chart's place. Its points go from 0 to 1."""

    title: str
    marks: Sequence[Mark]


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
    budget: int  # runs that take about a minute
    # A random policy close to this one, which need not be among the `choices`.
    nudge: Callable[[Policy, Random], Policy] | None = None
