"""Keep a run and its caller out of each other's way."""

import logging
import random
import sys
from types import TracebackType
from typing import Any

import config
from support.errors import InputError
from support.students import mistakes


class Shelter:
    """Inside `with shelter:`, the settings and the random generators are the shelter's own.

    They start as copies of the caller's. A usual slip in a model leaves as an InputError.
    """

    def __init__(self) -> None:
        self._other = _read()
        self._other["logging"] = logging.INFO  # course models log a line for every person
        self._depth = 0

    def __enter__(self) -> None:
        self._depth += 1
        if self._depth == 1:
            self._swap()

    def __exit__(self, sort: object, error: BaseException | None, _: TracebackType | None) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._swap()
        if isinstance(error, Exception) and (message := mistakes.explain(error)):
            raise InputError(message) from None

    def _swap(self) -> None:
        new, self._other = self._other, _read()
        random.setstate(new["random"])
        config.use(new["settings"])
        logging.disable(new["logging"])
        if new["numpy"]:
            sys.modules["numpy.random"].set_state(new["numpy"])


def _read() -> dict[str, Any]:
    try:
        settings = config.current()
    except InputError:
        settings = None
    numpy = sys.modules.get("numpy.random")
    return {
        "random": random.getstate(),
        "numpy": numpy and numpy.get_state(),
        "settings": settings,
        "logging": logging.root.manager.disable,
    }
