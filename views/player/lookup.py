"""Look up people's attributes on earlier days, by repeating the run without showing it."""

import builtins
import io
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any

from support.students import model_code
from views.drawing.attribute_record import AttributeRecord
from worlds.attributes import as_text
from worlds.base import World
from worlds.run_context import RunContext


class Lookup:
    """Adds these attributes to a run's record, for every step so far. Call `advance` until done."""

    def __init__(self, record: AttributeRecord, names: Sequence[str]) -> None:
        self._record, self._names, self._world = record, names, record.world
        self._again: AttributeRecord | None = None  # the record of the second run
        self.step = 0

    def advance(self) -> bool:
        """Do one step of the work, and say whether it is done."""
        if self._world.now:
            try:
                if not self._step_the_second_run():
                    return False
                if self._again and self._is_the_same_run(self._again):
                    self._record.histories |= self._again.histories
                    self._record.ill_places |= self._again.ill_places
            except Exception:  # the first run had no such error, so the two runs differ
                pass
        self._record.keep(self._names)  # if the past is not known, they are kept from today
        return True

    def _step_the_second_run(self) -> bool:
        with self._again.world.context if self._again else RunContext(), _without_output():
            model_code.set_logging(verbose=False)
            if self._again is None:
                recipe = self._world.recipe.without_view().changed([])  # keeps its notes separate
                world = recipe.start(self._world.random_seed)
                self._again = AttributeRecord(world)
                self._again.keep(self._names)
                world.add_listener(self._again)
            else:
                self._again.world.step()
            self.step = self._again.world.now
            if self.step == self._world.now:
                self._again.world.close()
        return self.step == self._world.now

    def _is_the_same_run(self, again: AttributeRecord) -> bool:
        ours: World = self._world
        assert ours.attributes
        if ours.picture() != again.world.picture() or ours.row() != again.world.row():
            return False
        for name in self._names:
            today, in_the_second = ours.attributes.values(name), again.histories[name].latest
            pairs = zip(today, in_the_second)  # nan is not equal to nan, but its text is
            if any(one != other and as_text(one) != as_text(other) for one, other in pairs):
                return False
        return True


@contextmanager
def _without_output() -> Iterator[None]:
    """Keep a model from printing again, and from writing over the files of its first run."""
    real = io.open

    def open_no_file_to_write(file: Any, mode: str = "r", *more: Any, **named: Any) -> Any:
        if not set(mode).isdisjoint("wax+") and not isinstance(file, int):
            file, mode = os.devnull, mode.replace("x", "w")
        return real(file, mode, *more, **named)

    builtins.open = io.open = open_no_file_to_write  # type: ignore[assignment]
    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            yield
    finally:
        builtins.open = io.open = real
