"""The Run that contagion.start and contagion.simulate return to a script or a notebook."""

import io
from collections.abc import Mapping
from contextlib import ExitStack
from os import PathLike
from pathlib import Path
from typing import Any

from lab.api.lazy_dashboard import LazyDashboard
from lab.api.script_context import isolated
from support import installation
from support.errors import InputError
from support.files import writing
from support.terminal import console
from views.drawing import cell_follower
from views.drawing.dashboard import Dashboard
from views.drawing.painting import Painting
from worlds.base import World
from worlds.recipe import Recipe

_said: set[tuple[str, ...]] = set()  # the messages given so far, each with its file and model


class Run:
    """A world with its own settings and random numbers, and a record of each day so far.

    Pass `may_replay` only if nothing will change the world between its steps. Then the picture of
    each day need not be kept, since a GIF can be made by running the same seed again.
    """

    _painting: Painting | None = None  # only if the picture of each day is kept

    def __init__(self, recipe: Recipe, seed: int, may_replay: bool = False) -> None:
        with isolated():
            recipe.check()
            world = recipe.start(seed)
            world.context.activate()  # in case it draws random numbers, and has not done this
        self._listen_to(world)
        # A user's own code is never run twice: it may print, or give another run the next time.
        has_users_code = bool(recipe.code and recipe.code.digests()) or recipe.view is not None
        if has_users_code or recipe.color_by or not may_replay or not cell_follower.is_plain():
            with isolated(world.context):
                self._painting = Painting.with_usual_views(world)
            self._painting.record.keep_every_step()
        if recipe.color_by:
            self._dashboard.color_as_asked()
        self._warn()

    def _listen_to(self, world: World) -> None:
        self.world = world
        self.recipe: Recipe = world.recipe
        self.seed = world.random_seed
        self._open: list[ExitStack] = []
        self._has_said_that_it_ended = False
        self._lazy_dashboard = LazyDashboard(world)
        self._record = self._lazy_dashboard.record
        world.add_listener(self._lazy_dashboard)

    @property
    def _dashboard(self) -> Dashboard:
        dashboard = self._lazy_dashboard.get()
        dashboard.painting = dashboard.painting or self._painting
        return dashboard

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
        record = self._record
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
        """Run one more day. Nothing happens if the run has ended."""
        if self.finished:
            if not self._has_said_that_it_ended:
                when = f"{self.world.unit} {self.day}"
                console.note(f"note: this run ended on {when}, so it stays there")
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
        """Inside `with run:`, calls of the model use this run's settings and random numbers."""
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
            self._record.save(path)
            return
        installation.require("lab", "a picture")
        from views.drawing import pictures  # needs Pillow, which a plain run does without

        if ending == ".png":
            pictures.save_png(self._dashboard, path)
        else:
            self._save_gif(path)

    def _save_gif(self, path: Path) -> None:
        from views.drawing import pictures

        # The replay's own dashboard is used, since a world may count its legend as it draws.
        run = self if self._painting else self._replay()
        pictures.save_animation(run._dashboard, path)

    def _replay(self) -> "Run":
        """Repeat this run from its seed, and this time keep the picture of each day."""
        again = Run(self.recipe, self.seed)
        while again.day < self.day and not again.finished:
            again.step()
        if again.daily != self.daily or again.world.picture() != self.world.picture():
            raise InputError(
                f"cannot make a .gif: simulate keeps no pictures, and seed {self.seed} gave "
                "another run when it was run again. Has the model been changed since? "
                "Use contagion.start(...).finish(), which keeps the picture of each day"
            )
        return again

    def __repr__(self) -> str:
        world = self.world
        counts = ", ".join(f"{world.count_in_state(s):,} {s.name}" for s in world.states)
        return f"<Run of seed {self.seed}, {world.unit} {self.day}: {counts}>"

    def __copy__(self) -> "Run":
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        """Make pickle and deepcopy give a RunCopy, since a model cannot be copied safely."""
        if not self.finished:
            raise TypeError(
                f"a run that is still going cannot be copied. Call finish() first, or copy its "
                f"daily. For a second run like it, call contagion.start with seed={self.seed}"
            )
        return RunCopy, (self.seed, self.world.unit, self.daily, self.outcome, repr(self))

    def _repr_png_(self) -> bytes | None:
        """The picture that a notebook shows."""
        if not installation.has("lab"):
            return None
        from views.drawing import pictures

        data = io.BytesIO()
        pictures.last_step(self._dashboard, 1100, 560, scale=1).save(data, "PNG")
        return data.getvalue()

    def _warn(self) -> None:
        """Print the new notes, and at the end of the run, its warnings."""
        self._say({note: note for note in self.recipe.take_notes()})
        if self.finished:
            with isolated(self.world.context):
                self._say(self.world.warnings())
                self._say({warning: warning for warning in self.recipe.unread_warnings()})
                self.world.close()
                self.world.release()

    def _say(self, messages: Mapping[str, str]) -> None:
        """Give one message of each sort for a file and a model, however many runs are made."""
        for sort, message in messages.items():
            digests = self.recipe.code.digests() if self.recipe.code else {}
            key = sort, self.recipe.settings.source, *digests.values()
            if key not in _said:
                _said.add(key)
                console.note(message)


class RunCopy:
    """The figures of a finished run. pickle and copy.deepcopy make one in place of a Run."""

    finished = True

    def __init__(
        self, seed: int, unit: str, daily: dict[str, list[Any]], outcome: dict[str, Any], text: str
    ) -> None:
        self.seed = seed
        self.day = daily[unit][-1]
        self.daily = daily
        self.outcome = outcome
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
        """Return this copy unchanged, since the run has already ended."""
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
