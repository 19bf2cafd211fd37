"""A measure as plain data: when it applies, to whom, and what it changes."""

import math
import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple, Protocol

from support.configuration.ini import Entry, fold
from worlds.display import Cell, in_words
from worlds.grid.measures.attribute_tests import AttributeTest

VACCINATED = "vaccinated"
_DAY_OF_A_WHAT_IF = re.compile(r"_from_day[_\d]+$")


class Vocabulary(NamedTuple):
    """The kinds, states, settings and attributes of a model that a measure may name."""

    kinds: Sequence[str]
    states: Sequence[str]
    settings: Sequence[str]
    has_own_counts: bool = False  # if so, Starts and Stops may name more than the states
    # The folded names that people's own attributes might have. None unless the model is changed.
    attributes: Collection[str] | None = None


class Condition(NamedTuple):
    """When a measure starts or stops. `sort` is "day", "after", "never" or a sign such as ">"."""

    sort: str
    number: float = 0
    state: str = ""  # or the name of one of the model's own counts
    is_share: bool = False  # the number is a fraction of all people


class Change(NamedTuple):
    """A new value for a personal setting, a factor for it, or an amount to add to it."""

    key: str
    number: float
    multiplies: bool
    entry: Entry
    adds: bool = False

    def applied_to(self, value: float) -> float:
        """The value that someone has under this change, if `value` is their own."""
        if self.multiplies:
            new = value * self.number
        elif self.adds:
            new = value + self.number
            if new < 0 <= value:
                new = 0.0
        else:
            new = self.number
        if self.key[:2] in ("P_", "p_"):
            return new if new < 1 else 1.0
        return math.floor(new + 0.5) if isinstance(value, int) else new

    def is_a_reduction(self) -> bool:
        """Does this change keep only a share of the value? If so, `number` is that share."""
        if self.multiplies:
            return self.number < 1
        return self.number == 0 and not self.adds

    def name_in(self, measure: "Measure") -> str:
        """Return this change's file, line, section and key, to begin a message with."""
        return f"{self.entry.where}: [{measure.name}] {self.key}"

    def warning_for(self, measure: "Measure", kinds: Sequence[str]) -> str:
        """The warning that people of these kinds do not use this setting."""
        return (
            f"warning: {self.name_in(measure)} does nothing for "
            f"{' and '.join(kinds)} people, who do not use it once the run has begun"
        )


class SectionChange(NamedTuple):
    """A change to a key that is named with its section, as in School.Contacts = 0."""

    section: str
    change: Change


class Measure(NamedTuple):
    """An intervention, such as a lockdown or a vaccine, read from one section of the INI file."""

    name: str
    starts: Condition
    stops: Condition
    only_on: Sequence[tuple[int, float]]  # first and last days
    kinds: Sequence[str]  # folded; none means any
    states: Sequence[str]
    is_for_contacts: bool
    share: float
    changes: Sequence[Change]
    doses: int | None
    p_protect: float
    first: Sequence[str]
    trace_days: int
    quarantine_days: int
    is_part_of_the_model: bool = False  # nobody chose it, so it has no cost and no switch
    who_tests: Sequence[AttributeTest] = ()
    first_tests: Sequence[AttributeTest] = ()
    section_changes: Sequence[SectionChange] = ()

    @property
    def label(self) -> str:
        """The measure's name with spaces, and without the day that a what-if adds to the name."""
        return in_words(_DAY_OF_A_WHAT_IF.sub("", self.name))

    @property
    def is_from_a_slider(self) -> bool:
        """Did a what-if make this measure, and its name?"""
        return bool(_DAY_OF_A_WHAT_IF.search(self.name))

    @property
    def cost(self) -> str:
        """The unit of the measure's cost: "person_days" or "doses"."""
        return "person_days" if self.doses is None else "doses"

    def is_always_on(self) -> bool:
        """Is the measure in force from the first day to the last?"""
        has_no_end = self.stops.sort == "never" and list(self.only_on) == [(0, math.inf)]
        return self.starts == Condition("day", 0) and has_no_end

    def is_for_everyone(self) -> bool:
        """Does the measure apply to everyone, with no Who or Share that leaves anyone out?"""
        has_a_who = self.kinds or self.states or self.is_for_contacts or self.who_tests
        return self.share == 1 and not has_a_who

    def covers_kind(self, kind: str) -> bool:
        """Does the measure's Who include people of this kind?"""
        return not self.kinds or fold(kind) in self.kinds

    def covers_state(self, state: str) -> bool:
        """Does the measure's Who include people in this state? It never includes the dead."""
        return state != "dead" and (not self.states or state in self.states)


class Enforcer(Protocol):
    """Carries out the measures for one engine. A `person` is an index or an object, by engine."""

    def act(self, in_force: Sequence[Measure], day: int) -> dict[str, int]:
        """Apply the measures before a step. Return how many people each applied to, by name."""

    def applied_on(self, cell: Cell, day: int) -> list[Measure] | None:
        """The measures that changed this resident's settings in the step that led to that day."""

    def takes_part(self, person: Any) -> list[Measure]:
        """The measures that are for this person's kind, and in which they take part."""

    def dose_days(self, person: Any) -> list[int]:
        """The days on whose mornings this person got a dose."""
