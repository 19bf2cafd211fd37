"""Save and restore the random generators, so that inspecting a model does not change its run."""

import random
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple


class RandomState(NamedTuple):
    """The state of Python's global generator, and of NumPy's if that has been imported."""

    of_python: Any
    of_numpy: Any

    @classmethod
    def now(cls) -> "RandomState":
        numpy = sys.modules.get("numpy.random")
        return cls(random.getstate(), numpy.get_state() if numpy else None)

    def restore(self) -> None:
        random.setstate(self.of_python)
        if self.of_numpy:
            sys.modules["numpy.random"].set_state(self.of_numpy)


@contextmanager
def preserved() -> Iterator[None]:
    """After this block, the generators give the numbers that they would have given without it."""
    state = RandomState.now()
    try:
        yield
    finally:
        state.restore()
