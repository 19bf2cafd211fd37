"""Play the run that the page shows: pass its requests to a Player, and return what to draw."""

import io
import pickle
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from classroom.page.worker import problems, recording
from classroom.page.worker.output import Output
from classroom.page.worker.problems import Message
from classroom.page.worker.workspace import Workspace
from grid_view import STATE_COLORS
from support.configuration import ini_edit
from support.errors import InputError
from support.files import writing
from views.player import luck
from views.player.player import Player
from views.player.session import Session
from views.player.view_data import ViewData, runs_with_rows, view_data
from worlds.attributes import HEALTH
from worlds.grid.adapter.object_grid import ObjectGrid
from worlds.what_if import Lever, Move

_LONGEST_TICK = 0.08  # seconds of work at full speed, before the page gets a new view


class Reply(NamedTuple):
    view: ViewData | None  # None if nothing has changed
    wait: float | None  # seconds until the next tick; None to wait for the user's next request
    notes: list[Message]
    problem: Message | None = None  # the error that has just stopped the run


class Watching:
    """Opens a project, and plays it."""

    def __init__(self, workspace: Workspace, output: Output) -> None:
        self._workspace, self._output = workspace, output
        self._session: Session | None = None
        self._trials: list[luck.Trial] = []
        self._notes_given: set[str] = set()

    @property
    def _player(self) -> Player:
        if self._session is None:
            raise InputError("nothing is running; press Run first")
        return self._session.player

    def open(self, project: dict[str, Any]) -> Reply:
        """Start the project's run, paused at step 0, with its what-ifs ready to play."""
        earlier, self._session = self._session, None
        if earlier:
            with suppress(Exception):  # a mistake in the old code must not stop the new
                earlier.player.end_worlds()
        self._notes_given.clear()
        self._output.start_again()
        self._workspace.write(project)
        STATE_COLORS.undo_changes_of_views()
        recipe = self._workspace.recipe(project["days"])
        self._session = Session(recipe, project["seed"], time.monotonic(), paused=True)
        self._player.color_by(project.get("color_by") or HEALTH)
        if project["moves"]:
            self._player.restore([Move(**move) for move in project["moves"]])
        return Reply(view_data(self._player), None, self._new_notes(is_opening=True))

    def tick(self, requests: Sequence[Sequence[Any]]) -> Reply:
        """Pass on the user's requests, and do what is due. A request is a name and arguments."""
        player, session = self._player, self._session
        assert session
        for name, *arguments in requests:
            session.request(self._methods()[name], *arguments)
        start, world = time.monotonic(), player.world
        try:
            has_changed = session.tick(start)
            while session.wait(now := time.monotonic()) == 0 and now - start < _LONGEST_TICK:
                has_changed |= session.tick(now)
        except BaseException as error:
            return self._stop_at(error)
        if player.world is not world:
            self._output.start_again()
        view = view_data(player) if has_changed else None
        return Reply(view, session.wait(time.monotonic()), self._new_notes())

    def _methods(self) -> dict[str, Callable[..., None]]:
        player = self._player

        def lever(name: str) -> Lever:
            return next(each for each in player.what_ifs.levers if each.name == name)

        def select(row: int, col: int, in_first_run: bool) -> None:
            player.select((row, col), in_first_run, closes_panel=False)

        return {
            "play": player.play,
            "pause": player.pause,
            "act": player.act,
            "seek": player.seek,
            "run to": player.run_to,
            "move": lambda name, value: player.move(lever(name), value),
            "take back": lambda name: player.take_back(lever(name)),
            "select": select,
            "color by": player.color_by,
        }

    def _stop_at(self, error: BaseException) -> Reply:
        """End the run where the model crashed. Its earlier days can still be looked at."""
        player = self._player
        if player.replay_progress() or player.restart_seed is not None or player.first_run:
            self._session = None  # what there is to show is not one whole run
            raise error
        player.abandon_run()
        return Reply(view_data(player), None, [], problems.from_error(error, self._workspace))

    def _new_notes(self, is_opening: bool = False) -> list[Message]:
        """The notes and warnings that have not been given since the project was opened."""
        world = self._player.world
        notes = world.recipe.take_notes()
        if is_opening:
            notes += world.recipe.misspelling_warnings()
        if world.recipe.is_over(world):
            notes += [*world.warnings().values(), *world.recipe.unread_warnings()]
        new = [note for note in dict.fromkeys(notes) if note not in self._notes_given]
        self._notes_given.update(new)
        return [problems.from_text(note, self._workspace) for note in new]

    # What the user can download.

    def csv(self, which: str = "run") -> str:
        """The rows that --csv would write for the run of this name, as far as it has come."""
        if not (dashboard := runs_with_rows(self._player).get(which)):
            raise InputError("The run has changed. Press Play, and then download it again.")
        record, text = dashboard.record, io.StringIO()
        writing.row_writer(text)([record.columns, *record.rows])
        return text.getvalue()

    def what_if_settings(self) -> str:
        """The text of the settings file, with the what-if written into it."""
        name = self._workspace.settings_file
        changes = self._player.what_ifs.changes()
        return ini_edit.with_changes(self._workspace.files[name], name, changes)

    # Stepping through a day.

    def record(self, row: int, col: int, day: int, in_first_run: bool) -> recording.Recording:
        """One person's day, line by line. It is recorded in a new run from the same seed."""
        player = self._player
        world = player.what_ifs.first.world if in_first_run else player.world
        recipe = world.recipe.without_view()
        return recording.record(recipe, world.random_seed, (row, col), day, self._workspace)

    # Many runs. Other workers run the trials, and the page brings each result here.

    def plan_many_runs(self) -> dict[str, Any]:
        """Return the recipes of the first run and any what-if, and the seeds to run them on."""
        what_ifs = self._player.what_ifs
        recipes = [what_ifs.first.world.recipe, *([what_ifs.recipe()] if what_ifs.moves else [])]
        self._trials = []
        world = what_ifs.first.world
        return {
            "recipes": pickle.dumps([recipe.without_view() for recipe in recipes]),
            "has_our_model": isinstance(world, ObjectGrid) and not world.info.is_changed,
            "seeds": luck.seeds(self._player.world.random_seed),
        }

    def add_trial(self, trial: Sequence[dict[str, Any]] | None, is_last: bool) -> luck.Summary:
        """Count one more trial, if one is given, and sum up those so far."""
        if trial:
            self._trials.append([luck.Outcome(**outcome) for outcome in trial])
        player, on_screen = self._player, {}
        if player.first_run and player.is_finished():
            figures = player.what_ifs.figures(player.dashboard, player.shown)
            on_screen = {label: what_if - first for label, (first, what_if) in figures.items()}
        return luck.summary(self._trials, is_last, on_screen)
