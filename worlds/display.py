"""The optional members that say how a world is drawn, and the plain data that they return."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import ClassVar, NamedTuple

from support.terminal.text_table import Table
from worlds.attributes import Attributes
from worlds.output import Readings

Cell = tuple[int, int]  # row and column
Picture = list[bytes]  # a row of color codes for each row of cells


def as_picture(codes: bytes | bytearray, ncols: int) -> Picture:
    """Cut color codes, given in reading order, into rows."""
    return [bytes(codes[start : start + ncols]) for start in range(0, len(codes), ncols)]


def in_words(name: str) -> str:
    """A name such as StayLocal or Stay_local, as the words "Stay local"."""
    spaced = re.sub(r"(?<=[a-z])([A-Z])(?=[a-z])", lambda match: f" {match[1].lower()}", name)
    return spaced.replace("_", " ")


@dataclass(frozen=True)
class Chart:
    """A chart of some columns of the CSV, against time."""

    title: str
    series: Mapping[str, str]  # column, or a sum such as "a + b" -> its name in the chart's key
    y_label: str = "people"
    period: int = 1  # steps from one bar or point to the next
    bars: bool = False
    limits: Mapping[str, float] = field(default_factory=dict)  # column -> a dashed level
    reference: Mapping[str, Sequence[float]] = field(default_factory=dict)  # dashed, in reports
    dashes: str = ""  # what the dashed lines are, in a sentence
    span: int = 10  # the axes start at `span` steps by `top`, and grow
    top: float = 1  # with 0, the axis also suits values that are all below 1
    events: Mapping[int, str] = field(default_factory=dict)  # step -> what happens then
    shaded: Mapping[str, str] = field(default_factory=dict)  # column -> name; shown while above 0
    event_colors: Mapping[str, str] = field(default_factory=dict)  # by name; green if not given
    colors: Mapping[str, str] = field(default_factory=dict)  # by column, in place of the usual
    on_the_right: Sequence[str] = ()  # the columns that have an axis of their own; none is below 0


@dataclass(frozen=True)
class Frame:
    """The caption, labels and preferred sizes of a picture. A small screen shrinks the sizes."""

    caption: str = ""
    width: int = 600  # this and the next three are in pixels
    height: int = 600
    chart_width: int = 460
    chart_height: int = 280
    tallest_cell: int = 1  # as a multiple of its width
    row_labels: Mapping[int, str] = field(default_factory=dict)
    col_labels: Mapping[int, str] = field(default_factory=dict)
    steps_per_second: int = 20
    label_room: int = 0  # pixels left of the picture, for marks of the sort "label"


class CardSetting(NamedTuple):
    """One of a person's settings, on the day that their card is for."""

    words: str  # such as "Visits on 10% of days, usually 50%"
    key: str  # such as "P_Visit"
    value: float


@dataclass(frozen=True)
class Card:
    """The facts to show about a clicked person, in everyday words except for setting keys."""

    title: str
    lines: Sequence[str]
    neighbors: Sequence[Cell] = ()
    chain: Sequence[Cell] = ()  # who infected whom, from this person back to patient zero
    neighbors_are: str = "neighbors"  # what to call them
    moved_in: int = 0  # the step at which this person came to this cell
    settings: Sequence[CardSetting] = ()
    own: Sequence[str] = ()  # a line such as "age: 67" for each attribute that a student has added


class Mark(NamedTuple):
    """Something drawn over the picture. A point is a row and a column; (0, 0) is a cell's middle.

    A "dot", "ring", "diamond", "triangle", small "square" or "text" is drawn at each point. A
    "line", an "arrow" or a filled "area" goes through them. A "label" is text that ends just left
    of its point. A "sign" is text on a plain background, so it can be read over any color.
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


class DisplayMembers:
    """How a world looks in the window and in pictures. Each member has a default."""

    unit: ClassVar[str] = "day"  # what one step is called
    colors: ClassVar[Mapping[str, str]] = {}  # by the name of a state or a column
    shades: Sequence[tuple[str, str]] = ()  # the name and color of each code after the states
    state_names: ClassVar[Mapping[str, str]] = {}  # what the legend calls a state, if not its name
    states: Iterable[Enum]
    not_written: Sequence[str] = ()  # the methods that a student's model still lacks
    attributes: Attributes | None = None  # if its people have any that can be colored by
    chart_changes = 0  # a world adds 1 to this each time that one of its charts gets other series

    def charts(self) -> Sequence[Chart]:
        """The charts to draw beside the picture. A third shares the place of the first."""
        return [Chart("Who is in each state", {state.name: state.name for state in self.states})]

    def states_chart(self) -> Chart | None:
        """A chart of every state over time, for a world whose first chart is something else."""
        return None

    def introduction(self) -> str:
        """A sentence or two for a newcomer: what the picture is, and how the disease passes."""
        return ""

    def why_so_many(self, infections: float) -> str:
        """A sentence that explains this number of infections, if it is more than the people."""
        return ""

    def is_worth_drawing(self, column: str, step: int) -> bool:
        """Does this column's figure at that step come from enough cases to mean anything?"""
        return True

    def died_out_early(self) -> bool:
        """Has the run ended with so few infections that another seed is worth trying?"""
        return False

    def frame(self) -> Frame:
        """The caption, labels and sizes of the picture."""
        return Frame()

    def facts(self, row: Readings) -> Sequence[str]:
        """Short lines to show under the legend, for the step that gave this row."""
        return []

    def legend_counts(self, row: Readings) -> Mapping[str, float | None]:
        """The number beside each color of the legend, for the step that gave this row."""
        return row

    def marks(self, step: int) -> Sequence[Mark]:
        """What to draw over the picture of that step."""
        return ()

    def mark_names(self) -> Mapping[str, Mark]:
        """What each sort of mark means, for the legend. The marks' points do not matter."""
        return {}

    def inset(self, step: int) -> Inset | None:
        """Another drawing of that step, for a world that has only one chart."""
        return None

    def kinds(self, step: int | None = None) -> list[list[str]] | None:
        """The name to write on each cell, now or at an earlier step."""
        return None

    def kinds_table(self) -> Table | None:
        """The figures so far of each kind in `kinds`."""
        return None

    def card(self, row: int, col: int, step: int) -> Card | None:
        """The card of the person in this cell, as they were at that step."""
        return None

    def follow(self, cell: Cell, since: int, step: int) -> Cell | None:
        """Where the person who was in this cell at step `since` is at `step`, if in any cell."""
        return cell
