"""What a world may tell about the attributes of its people, for Color by and for their cards."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from support.terminal.text_table import Table


class EnumMember(NamedTuple):
    """A member of a student's enum. Unlike the member itself, it is equal in every run."""

    place: int
    name: str


class Nobody:
    """The value of an empty cell."""


NOBODY = Nobody()
HEALTH = "health"  # the choice that shows what the listeners have painted
Value = int | float | str | EnumMember | Nobody | None  # None also means a missing attribute
Cell = tuple[int, int]


def as_text(value: Value) -> str:
    """Format an attribute's value for a legend or a card."""
    if isinstance(value, EnumMember):
        return value.name
    if isinstance(value, float):
        return f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"
    return " ".join(str(value).split())[:60] or '""'


class Attributes(Protocol):
    """The attributes of a world's people, as they are today. Asking never changes the run."""

    def choices(self) -> list[str]:
        """Each attribute that the picture can be colored by. This looks at everyone."""

    def known_choices(self) -> list[str]:
        """The choices that have been found so far."""

    def spelled(self, name: str) -> str:
        """An attribute's name as the model spells it. Raises InputError if nobody can have it."""

    def own_names_at(self, cell: Cell, day: int) -> list[str]:
        """Return the student-added attributes to show on the card of that day's resident."""

    def is_slow(self, name: str) -> bool:
        """Is this a property that takes long to work out for everyone?"""

    def values(self, name: str) -> list[Value]:
        """Each cell's value, in reading order."""

    def latest_value(self, name: str, cell: Cell, day: int) -> Value:
        """Today's value, for the person who lived in this cell on that day."""

    def last_values(self, name: str) -> list[Value]:
        """Return the latest value of an attribute for everyone who has ever lived on the grid."""

    def ill_places(self) -> list[int]:
        """The cells whose people have an illness, by their place in reading order."""

    def table(self, name: str, group_of: Callable[[Value], str], groups: Sequence[str]) -> Table:
        """Make a table of infections and deaths by group. `group_of` gives each value's group."""
