"""Record people's attributes at each step, for Color by and for a person's card on past days."""

import math
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import compress, count
from operator import ne

import mvc
from worlds.attributes import NOBODY, Value
from worlds.base import World

_MOST_KEPT = 200  # different values; a legend has far fewer


def is_a_number(value: Value) -> bool:
    """Can this value be put on a scale? True and False cannot, and nor can infinity."""
    return (type(value) is int or type(value) is float) and -1e300 < value < 1e300


class SeenValues:
    """A summary of all the values that an attribute has had."""

    def __init__(self) -> None:
        self.numbers: set[float] = set()  # this and `others` hold at most _MOST_KEPT values
        self.others: dict[Value, None] = {}  # by when first seen, and then by how common
        self.low, self.high = math.inf, -math.inf
        self.has_fractions = False

    def add(self, values: Iterable[Value]) -> None:
        times = Counter(values)
        numbers: list[float] = list(filter(is_a_number, times))  # type: ignore[arg-type]
        if numbers:
            self.low, self.high = min(self.low, min(numbers)), max(self.high, max(numbers))
            self.has_fractions = self.has_fractions or any(number % 1 for number in numbers)
            self.numbers.update(numbers[: _MOST_KEPT - len(self.numbers)])
        if len(numbers) < len(times):
            for value, _ in times.most_common():
                if len(self.others) < _MOST_KEPT and value is not NOBODY and not is_a_number(value):
                    self.others.setdefault(value if value == value else "nan")


class ValueHistory:
    """Each cell's value of one attribute, from `first_step` on. Only the changes are kept."""

    def __init__(self, values: list[Value], first_step: int) -> None:
        self.first_step = first_step
        self.latest = values
        self.seen = SeenValues()
        self.seen.add(values)
        self._changes: list[tuple[Sequence[int], list[Value], list[Value]]] = []  # old and new
        self._values, self._applied = list(values), 0  # the step that was last asked for

    def add(self, values: list[Value]) -> None:
        """Keep the values of the next step."""
        old = self.latest
        places = array("I", () if old == values else compress(count(), map(ne, old, values)))
        new = [values[place] for place in places]
        self._changes.append((places, [old[place] for place in places], new))
        self.seen.add(new)
        self.latest = values

    def changes_on(self, step: int) -> Iterable[tuple[int, Value]]:
        """Return (cell index, new value) for each cell whose value changed at this step."""
        places, _, new = self._changes[step - self.first_step - 1]
        return zip(places, new)

    def at(self, step: int) -> list[Value]:
        """Return each cell's value at that step. The list is valid only until the next call."""
        wanted = step - self.first_step
        if wanted == len(self._changes):
            return self.latest
        if len(self._changes) - wanted < abs(self._applied - wanted):
            self._values, self._applied = list(self.latest), len(self._changes)
        while self._applied != wanted:
            is_forward = self._applied < wanted
            places, old, new = self._changes[self._applied if is_forward else self._applied - 1]
            for place, value in zip(places, new if is_forward else old):
                self._values[place] = value
            self._applied += 1 if is_forward else -1
        return self._values


class AttributeRecord(mvc.Listener):
    """Listens to a world, and keeps the attributes that it has been asked to keep."""

    def __init__(self, world: World) -> None:
        assert world.attributes
        self.world, self._attributes = world, world.attributes
        self.histories: dict[str, ValueHistory] = {}
        self.ill_places: dict[int, Sequence[int]] = {}  # by step

    def keep(self, names: Iterable[str]) -> None:
        """Keep these attributes too, from the world's present step on."""
        for name in names:
            if name not in self.histories:
                self.histories[name] = ValueHistory(self._attributes.values(name), self.world.now)
        self._keep_the_ill()

    def notify(self, subject: World, event: str) -> None:
        if event == "timestep" and self.histories:
            for name, history in self.histories.items():
                history.add(self._attributes.values(name))
            self._keep_the_ill()

    def _keep_the_ill(self) -> None:
        self.ill_places[self.world.now] = array("I", self._attributes.ill_places())

    def has(self, name: str, step: int) -> bool:
        """Is this attribute known for that step?"""
        return name in self.histories and self.histories[name].first_step <= step
