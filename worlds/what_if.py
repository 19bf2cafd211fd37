"""The optional members with which a world offers what-ifs, and the plain data that they use."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

from support.configuration.settings import Key, Override, Settings

WHAT_IF = "what-if"  # messages say that a lever's settings come from this, in place of a file
BEFORE_THE_START = -1  # the step of a move that changes how the world is built
AS_IN_THE_FILE = -1  # the value of a slider whose setting is not one number, such as a range
TENTHS = [tenths / 10 for tenths in range(11)]
# For each figure that two runs are compared by: its column, and how to total that, such as by sum.
Gains = Mapping[str, tuple[str, Callable[[Sequence[float]], float]]]


class Lever:
    """A control for a what-if. Its `sort` is "slider", "switch" or "button"."""

    is_offered = True  # if not, only saved work can move it

    def __init__(self, name: str, sort: str, labels: Mapping[float, str], start: float = 0) -> None:
        self.name, self.sort, self.start = name, sort, start
        self.labels = labels  # each value that it can have, in order, and what to call that

    def accept(self, value: float) -> bool:
        """Can this lever have this value from saved work? A subclass may add the value first."""
        return value in self.labels


class SettingSlider(Lever):
    """A slider for a setting that holds for the whole run, such as how contagious the disease is.

    `lines(value)` gives the section, key and value of each line of INI that a value stands for.
    """

    def __init__(
        self,
        name: str,
        values: Iterable[float],
        start: float,
        label: Callable[[float], str],
        lines: Callable[[float], Iterable[tuple[str, str, float]]],
    ) -> None:
        labels = {value: label(value) for value in sorted({start, *values})}
        if start == AS_IN_THE_FILE:
            labels[start] = "as it was"
        super().__init__(name, "slider", labels, start)
        self._lines = lines

    @classmethod
    def for_key(
        cls,
        name: str,
        settings: Settings,
        key: Key[Any],
        values: Iterable[float],
        label: Callable[[float], str],
    ) -> "SettingSlider":
        """A slider that sets one key."""
        start = settings[key] if type(settings[key]) in (int, float) else AS_IN_THE_FILE
        return cls(name, values, start, label, lambda value: [(key.section, key.name, value)])

    def as_settings(self, value: float) -> list[Override]:
        """The lines of INI that a value of this slider stands for."""
        return [
            Override(section, key, f"{number:.10f}".rstrip("0").rstrip("."), WHAT_IF)
            for section, key, number in self._lines(value)
        ]


class KeySlider(SettingSlider):
    """A slider or a switch for one key, which is named as in School.Contacts.

    `text(value)` is the value as the INI file would have it.
    """

    def __init__(
        self,
        section: str,
        key: str,
        values: Iterable[float],
        start: float,
        text: Callable[[float], str],
    ) -> None:
        super().__init__(f"{section}.{key}", values, start, text, lambda value: [])
        self.section, self.key, self._text = section, key, text

    def accept(self, value: float) -> bool:
        """Accept any value for a slider, since its steps depend on how the model read the key."""
        if value not in self.labels and self.sort == "slider":
            self.labels = dict(sorted({**self.labels, value: self._text(value)}.items()))
        return value in self.labels

    def as_settings(self, value: float) -> list[Override]:
        return [Override(self.section, self.key, self._text(value), WHAT_IF)]


def percent_label(share: float) -> str:
    return f"{100 * share:.3g}%"


def days_label(days: float) -> str:
    return "1 day" if days == 1 else f"{days:g} days"


class Move(NamedTuple):
    """The user has set a lever to a value. It takes effect in the step after `step`."""

    step: int
    lever: str
    value: float


class WhatIfMembers:
    """What the user may change during a run of a world. By default, nothing."""

    has_levers: ClassVar[bool] = False

    def levers(self) -> Sequence[Lever]:
        """The sliders, switches and buttons that act from the step on the screen."""
        return ()

    def as_settings(self, moves: Sequence[Move]) -> Sequence[Override]:
        """The settings that make a run like this one, but with these moves of the levers."""
        return ()

    def setting_sliders(self) -> Sequence[SettingSlider]:
        """The sliders that start the run again from step 0, with another setting."""
        return ()

    def gains(self) -> Gains:
        """The figures by which to compare a what-if with the first run."""
        return {}

    def cost_columns(self) -> Collection[str]:
        """Return the columns that count the cost of measures, such as doses, and not outcomes."""
        return ()

    def idle_settings(self) -> Mapping[str, str]:
        """Map each key or section that had no effect in this run to a sentence that says why."""
        return {}
