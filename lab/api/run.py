"""One run, as a script or a notebook sees it."""

import io
from collections.abc import Mapping
from contextlib import ExitStack
from os import PathLike
from pathlib import Path
from typing import Any

from change_listener import ChangeListener
from grid_view import CellView
from lab.api.isolation import isolated
from support import installation
from support.errors import InputError
from support.files import writing
from support.terminal import console
from views.drawing.dashboard import Dashboard
from views.drawing.timeline import Timeline
from worlds.recipe import Recipe

_said: set[tuple[str, ...]] = set()  # the messages given so far, each with its file and model


class Run:
    """A world with its own settings and random numbers, and a record of each day so far."""

    def __init__(self, recipe: Recipe, seed: int) -> None:
        with isolated():
            recipe.check()
            world = recipe.start(seed)
            world.context.activate()  # in case it draws random numbers, and has not done this
        self._keep(Dashboard.listening_to(world), Timeline(world))
        self._warn()

    @classmethod
    def taking_over(cls, dashboard: Dashboard, timeline: Timeline) -> "Run":
        """Carry on, unseen, a run that the command has just left. Its random numbers come too."""
        run, world = cls.__new__(cls), dashboard.world
        for _, _, person in world.listenable_people():
            person._listeners[:] = [
                x for x in person._listeners if not isinstance(x, CellView | ChangeListener)
            ]
        world._listeners[:] = [dashboard.record, *dashboard.charts]
        run._keep(dashboard, timeline)
        run._is_quiet = True
        return run

    def _keep(self, dashboard: Dashboard, timeline: Timeline) -> None:
        self.world = world = dashboard.world
        self.recipe: Recipe = world.recipe
        self.seed, self._unit = world.random_seed, world.unit
        self._dashboard, self._timeline = dashboard, timeline
        self._open: list[ExitStack] = []
        self._has_said_that_it_ended = False
        self._is_quiet = False
        world.add_listener(timeline)

    @property
    def day(self) -> int:
        """The steps taken so far."""
        return self.world.now

    @property
    def finished(self) -> bool:
        return self.recipe.is_over(self.world)

    @property
    def daily(self) -> dict[str, list[Any]]:
        """The columns of the CSV, each a list with a value for each day from 0."""
        record = self._dashboard.record
        return dict(zip(record.columns, map(list, zip(*record.rows))))

    @property
    def outcome(self) -> dict[str, Any]:
        """This run's row of trials.csv."""
        return dict(self.world.outcome())

    @property
    def population(self) -> Any:
        """The Population of model.py."""
        if self.world.population is None:
            raise AttributeError("this run has no Population of model.py; look at run.world")
        return self.world.population

    def step(self) -> None:
        """One more day. After the end of the run, it does nothing."""
        if self.finished:
            if not self._has_said_that_it_ended:
                console.note(f"note: this run ended on {self._unit} {self.day}, so it stays there")
            self._has_said_that_it_ended = True
            return
        with isolated(self.world.context):
            self.world.step()
        self._warn()

    def finish(self) -> "Run":
        """Step until the end."""
        with isolated(self.world.context):
            while not self.finished:
                self.step()
        return self

    def __enter__(self) -> "Run":
        """Inside `with run:`, your own calls of the model get this run's settings and luck."""
        self._open.append(stack := ExitStack())
        stack.enter_context(isolated(self.world.context))
        stack.enter_context(self.world.running())
        return self

    def __exit__(self, *error: Any) -> None:
        self._open.pop().__exit__(*error)

    def save(self, file: str | PathLike[str]) -> None:
        """Write the days so far as a .csv, or draw them as a .png or a .gif."""
        path = Path(file).expanduser()
        ending = path.suffix.lower()
        if ending not in (".csv", ".png", ".gif"):
            raise InputError(f"{path}: the name must end in .csv, .png or .gif")
        writing.check_paths({"save": path}, self.recipe.input_files())
        if ending == ".csv":
            self._dashboard.record.save(path)
            return
        installation.require("lab", "a picture")
        from views.drawing import pictures  # needs Pillow, which a plain run does without

        if ending == ".png":
            pictures.save_png(self._dashboard, path)
        else:
            pictures.save_gif(self._dashboard, self._timeline, path)

    def __repr__(self) -> str:
        world = self.world
        counts = ", ".join(f"{world.count_in_state(s):,} {s.name}" for s in world.states)
        return f"<Run of seed {self.seed}, {world.unit} {self.day}: {counts}>"

    def __copy__(self) -> "Run":
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        """For pickle and copy.deepcopy. A model's people and classes cannot be copied safely."""
        if not self.finished:
            raise TypeError(
                f"a run that is still going cannot be copied. Call finish() first, or copy its "
                f"daily. For a second run like it, call contagion.start with seed={self.seed}"
            )
        return RunCopy, (self.seed, self._unit, self.daily, self.outcome, repr(self))

    def _repr_png_(self) -> bytes | None:
        """What a notebook shows."""
        if not installation.has("lab"):
            return None
        from views.drawing import pictures

        pictures.last_step(self._dashboard, 1100, 560, scale=1).save(data := io.BytesIO(), "PNG")
        return data.getvalue()

    def _warn(self) -> None:
        if self._is_quiet:
            return
        self._say({note: note for note in self.recipe.take_notes()})
        if self.finished:
            with isolated(self.world.context):
                self._say(self.world.warnings())
                self._say({warning: warning for warning in self.recipe.unread_warnings()})
                self.world.release()

    def _say(self, messages: Mapping[str, str]) -> None:
        """Give one message of each sort for a file and a model, however many runs are made."""
        code = self.recipe.code
        for sort, message in messages.items():
            key = sort, self.recipe.settings.source, *(code.digests().values() if code else ())
            if key not in _said:
                _said.add(key)
                console.note(message)


class RunCopy:
    """The figures of a finished run, which is what pickle and copy.deepcopy make of it."""

    finished = True

    def __init__(
        self, seed: int, unit: str, daily: dict[str, list[Any]], outcome: dict[str, Any], text: str
    ) -> None:
        self.seed, self.day, self.daily, self.outcome = seed, daily[unit][-1], daily, outcome
        self._text = text

    def __repr__(self) -> str:
        return self._text

    def __getattr__(self, name: str) -> Any:
        if name in ("population", "world", "recipe"):
            raise AttributeError(f"a copy of a run has no {name}. {self._advice()}")
        raise AttributeError(f"a copy of a run has no attribute {name!r}")

    def step(self) -> None:
        """The run has ended, so this does nothing."""

    def finish(self) -> "RunCopy":
        """The run has ended already."""
        return self

    def save(self, file: str | PathLike[str]) -> None:
        """Write the days as a .csv."""
        path = Path(file).expanduser()
        if path.suffix.lower() != ".csv":
            raise InputError(f"{path}: a copy of a run can be saved as .csv only. {self._advice()}")
        writing.check_paths({"save": path}, [])
        writing.write_csv(path, [list(self.daily), *zip(*self.daily.values())])

    def _advice(self) -> str:
        return f"To get the whole run again, call contagion.simulate with seed={self.seed}"
