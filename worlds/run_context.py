"""Give each run its own copy of what Python has only one of: random numbers, settings, logging.

One context is active at a time. Activating another saves these things in the first, and loads
those of the other. So two runs can be stepped in turn, and a script's own state is kept.
"""

import sys
from typing import NamedTuple

import config
from support.configuration.settings import Settings
from support.errors import InputError
from support.students.random_state import RandomState


class _Saved(NamedTuple):
    random_state: RandomState
    settings: Settings | None
    logging_level: int  # messages up to this level are dropped


class RunContext:
    """The global state of one run. It starts as a copy of the state in which it is first used.

    A world calls `activate` before it draws random numbers. `with context:` also brings back the
    context that was active before.
    """

    def __init__(self) -> None:
        self._saved: _Saved | None = None
        self._outer: list[RunContext] = []

    def activate(self) -> None:
        """Put this run's state in place. It stays there until another context is activated."""
        global _active
        if _active is self:
            return
        _active._saved, _active = _save(), self
        if self._saved:
            _load(self._saved)

    def __enter__(self) -> None:
        self._outer.append(_active)
        self.activate()

    def __exit__(self, *_: object) -> None:
        self._outer.pop().activate()


_active = RunContext()  # at first, the context of the program that imported this module


def _save() -> _Saved:
    try:
        settings = config.current()
    except InputError:
        settings = None
    logging = sys.modules.get("logging")
    logging_level = logging.root.manager.disable if logging else 0
    return _Saved(RandomState.now(), settings, logging_level)


def _load(saved: _Saved) -> None:
    saved.random_state.restore()
    config.use(saved.settings)
    logging = sys.modules.get("logging")
    if logging and logging.root.manager.disable != saved.logging_level:
        logging.disable(saved.logging_level)
