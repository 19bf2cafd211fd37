"""Make a set of people come out in the same order whenever a seed is replayed.

Python orders a set of people by their place in memory, which no seed can replay.
"""

import itertools
from typing import Any


def order_sets(individual: type) -> bool:
    """Give people a repeatable hash, unless they have their own. Return True if that was done."""
    numbers = itertools.count()

    def number(person: Any) -> int:
        try:
            return person._set_order
        except AttributeError:
            person._set_order = next(numbers)
            return person._set_order

    if individual.__hash__ is not object.__hash__ or not individual.__dictoffset__:
        return False
    individual.__hash__ = number  # type: ignore[method-assign, assignment]
    return True


def hash_again(value: object) -> None:
    """Refill a set or a dictionary, since the hash of the people in it has changed."""
    if isinstance(value, set):
        people = list(value)
        value.clear()
        value.update(people)
    elif isinstance(value, dict):
        items = list(value.items())
        value.clear()
        for key, item in items:
            value[key] = item
