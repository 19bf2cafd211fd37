"""What both of the grid's engines record about illnesses, as plain data."""

from dataclasses import dataclass
from typing import NamedTuple

from worlds.display import Cell


@dataclass(frozen=True)
class Case:
    """When someone was infected, and where the person who did it lives."""

    day: int
    source: Cell | None
    outside_source: str = ""  # the kind of a source that lives on no cell, such as a pet


class DayCount(NamedTuple):
    """What happened to illnesses on one day."""

    new_infections: int = 0
    ever_infected: int = 0  # people, so far
    ended: int = 0  # illnesses
    caused: int = 0  # the infections that those illnesses had caused
    has_changed: bool = False  # did an illness begin, change or end?
    knows_r: bool = True  # was the source of nearly every infection known?
