"""The animals, as one NumPy column for each fact about them."""

import enum
from typing import Any

import numpy as np

SUSCEPTIBLE, INFECTED, CONTAGIOUS, IMMUNE = range(4)
NOBODY = -1
NOT_DUE = -1


class Health(enum.Enum):
    susceptible = SUSCEPTIBLE
    infected = INFECTED
    contagious = CONTAGIOUS
    immune = IMMUNE


# Each column's type, and its value for an animal that is added without one.
COLUMNS: dict[str, tuple[type, Any]] = {
    "id": (np.int64, None),
    "age": (np.int32, 0),
    "mother": (np.int64, NOBODY),
    "female": (np.bool_, None),
    "pregnant": (np.bool_, False),
    "home": (np.intp, None),
    "position": (np.intp, None),
    "state": (np.uint8, SUSCEPTIBLE),
    "due": (np.int32, NOT_DUE),
}


class Animals:
    """All the animals. Each has one index in every column, which may change as others die."""

    id: np.ndarray
    age: np.ndarray  # in weeks
    mother: np.ndarray  # her id
    female: np.ndarray
    pregnant: np.ndarray
    home: np.ndarray  # a cell is row * Cols + col
    position: np.ndarray  # where it spends this week
    state: np.ndarray
    due: np.ndarray  # the week of the run at whose end its state changes

    def __init__(self) -> None:
        for name, (kind, _) in COLUMNS.items():
            setattr(self, name, np.empty(0, kind))
        self._next_id = 0

    def __len__(self) -> int:
        return len(self.id)

    def add(self, home: np.ndarray, **facts: Any) -> None:
        """Add one animal for each home given."""
        ids = self._next_id + np.arange(len(home))
        facts = {"id": ids, "home": home, "position": home} | facts
        for name, (kind, default) in COLUMNS.items():
            new: np.ndarray = np.broadcast_to(np.asarray(facts.get(name, default), kind), len(home))
            setattr(self, name, np.concatenate([getattr(self, name), new]))
        # Skip the mothers' ids too, so that no newborn takes the id of a dead mother.
        self._next_id = max(self._next_id, *(1 + c.max(initial=0) for c in (self.id, self.mother)))

    def remove(self, places: np.ndarray) -> None:
        """Take out the animals at these places, which must be in order.

        The last animals fill the holes, so the work depends only on the number removed.
        """
        size = len(self) - len(places)
        holes = places[places < size]
        stays = np.ones(len(places), bool)
        stays[places[len(holes) :] - size] = False
        fillers = size + stays.nonzero()[0]
        for name in COLUMNS:
            column = getattr(self, name)
            column[holes] = column[fillers]
            setattr(self, name, column[:size])
