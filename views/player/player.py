"""The player: which step is shown, whether it is playing, the selection, and the what-ifs.

A front end passes on the user's requests, and draws what the player reports. A controller asks
`poll` what to do next, and does it: the player itself never builds or steps a world.
"""

from collections.abc import Callable
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from support.errors import InputError
from support.seeds import new_seed
from support.terminal import console
from views.drawing.dashboard import Dashboard
from views.drawing.snapshot import Snapshot
from views.drawing.timeline import Timeline
from views.player import export, messages
from views.player.what_ifs import WhatIfs
from views.text.replay_command import replay_command
from worlds.base import World
from worlds.display import Cell, Picture
from worlds.recipe import Recipe
from worlds.what_if import Lever

SPEEDS = [1, 2, 5, 10, 20, 50, 0]  # steps a second; 0 is as fast as it goes
_HURRY = 3  # the speed is multiplied by this after a step in which nothing changed


class Next(Enum):
    """What the player asks of its controller."""

    WAIT = auto()  # nothing is due yet
    DRAW = auto()  # the player has moved on to a step that was already recorded
    STEP = auto()  # step the world, and then call show_new_step
    NEW_RUN = auto()  # start next_recipe() from restart_seed, and then call start_run


class _Replay(NamedTuple):
    """The step that a what-if must reach before it is shown, and what it should look like there."""

    step: int
    dashboard: Dashboard
    picture: Picture


class Player:
    """Plays one run after another. A what-if is a new run from the same seed."""

    # These belong to the current run, and start_run sets them.
    dashboard: Dashboard
    world: World
    timeline: Timeline
    what_ifs: WhatIfs

    def __init__(self, paused: bool = False) -> None:
        self.playing = not paused
        self.speed: int | None = None  # one of SPEEDS; the first world chooses it
        self.shown = 0  # the step on the screen
        self.latest = 0  # the last step that can be shown
        self.selected: Cell | None = None
        self.has_panel = False  # is the what-if panel open?
        self.restart_seed: int | None = None  # set while a new run is wanted
        self.last_saved: Path | None = None
        self._wants_both_grids = True
        self._wants_one_step = False
        self._is_over = False
        self._was_playing = False  # when the run ended
        self._last_advance = 0.0  # in seconds
        self._replay: _Replay | None = None
        self._notice = ""  # the answer to the user's last request

    # What the controller calls. `now` is the time in seconds, on any clock.

    def start_run(self, dashboard: Dashboard, now: float) -> None:
        """Begin to play a world that is at step 0."""
        self.dashboard = dashboard
        self.world = dashboard.world
        self.timeline = Timeline(self.world)
        self.world.add_listener(self.timeline)
        if self._replay and self.what_ifs.moves:
            self.what_ifs.apply_moves()
        else:
            self.what_ifs = WhatIfs(dashboard, self.timeline)
        if self.speed is None:
            self.speed = dashboard.frame.steps_per_second
        self.shown = self.latest = 0
        self.restart_seed = None
        self._is_over = False
        self._last_advance = now

    def show_new_step(self) -> None:
        """Show the world as it is now, unless it is a what-if that is still replaying the past."""
        if self._replay:
            if self.world.now < self._replay.step and not self._is_over:
                return
            self._end_replay(self._replay)
        self.shown = self.latest = self._last_valid_step()

    def end_run(self) -> None:
        """Note that the world will take no more steps. The user can still rewind it."""
        self._is_over = True
        self._was_playing = self.playing
        self.pause()
        self._wants_one_step = False
        self.show_new_step()

    def poll(self, now: float, hurry: bool = False) -> Next:
        """Say what is due at this time. `hurry` means that the latest step changed nothing."""
        if self.restart_seed is not None:
            return Next.NEW_RUN
        if self._replay:
            return Next.STEP
        if not self._is_due(now, hurry):
            return Next.WAIT
        self._last_advance = now
        if self.shown == self.latest and self._has_new_moves():
            self._replay = _Replay(self.shown, self.dashboard, self.picture())
            self.restart_seed = self.world.random_seed
            return Next.NEW_RUN
        self._wants_one_step = False
        if self.shown < self.latest:
            self.go_to(self.shown + 1)
            return Next.DRAW
        return Next.WAIT if self._is_over else Next.STEP

    def next_recipe(self) -> Recipe:
        """The recipe of the new run: the first run's, with the user's moves if it is a what-if."""
        return self.what_ifs.recipe() if self._replay else self.what_ifs.first.world.recipe

    def is_busy(self) -> bool:
        """Is a request still being carried out? The next should wait, so that none is lost."""
        return self._wants_one_step or self.restart_seed is not None or self._replay is not None

    def _is_due(self, now: float, hurry: bool) -> bool:
        if self._wants_one_step:
            return True
        if not self.playing:
            return False
        if not self.speed:
            return True
        speed = self.speed * _HURRY if hurry and self.shown == self.latest else self.speed
        return now - self._last_advance >= 1 / speed

    def _end_replay(self, replay: _Replay) -> None:
        self._replay = None
        if not self.dashboard.has_the_past_of(replay.dashboard, replay.picture, replay.step):
            self.what_ifs.replays = False
            self.pause()
            console.note(f"warning: {messages.NO_REPLAY}")

    def _has_new_moves(self) -> bool:
        return self.what_ifs.branch_step() is not None

    def _last_valid_step(self) -> int:
        """The last step of this run that the user's moves have not made out of date."""
        branch_step = self.what_ifs.branch_step()
        return self.world.now if branch_step is None else min(branch_step, self.world.now)

    # What the user can ask for.

    def act(self, action: str | None) -> None:
        """Do what a button or a key stands for. A name that is not listed here does nothing."""
        actions: dict[str, Callable[[], None]] = {
            "play": self.pause if self.playing else self.play,
            "forward": self.step_forward,
            "back": lambda: self.seek(self.shown - 1),
            "first": lambda: self.seek(0),
            "last": lambda: self.seek(self.latest),
            "slower": lambda: self.change_speed(-1),
            "faster": lambda: self.change_speed(1),
            "restart": lambda: self.restart(self.world.random_seed),
            "reseed": lambda: self.restart(new_seed()),
            "deselect": lambda: self.select(None),
            "what if": self.toggle_panel,
            "pair": self.toggle_both_grids,
            "undo": self.undo,
            "save": self.save_what_if,
        }
        if action in actions:
            actions[action]()

    def play(self) -> None:
        """Play on from the step shown, or from the start if the end is shown."""
        self.playing = True
        if self._is_finished():
            self.go_to(0)

    def pause(self) -> None:
        self.playing = False

    def step_forward(self) -> None:
        self.pause()
        self._wants_one_step = True

    def go_to(self, step: int) -> None:
        """Show a step that has already been taken, or the nearest one that has."""
        self.shown = min(max(step, 0), self.latest)
        if self._is_finished():
            self.pause()

    def seek(self, step: int) -> None:
        """Pause at a step that has already been taken."""
        self.pause()
        self.go_to(step)

    def change_speed(self, places: int) -> None:
        """Move this many places along SPEEDS. A positive number is faster."""
        place = SPEEDS.index(self.speed or 0) + places
        self.speed = SPEEDS[min(max(place, 0), len(SPEEDS) - 1)]

    def restart(self, seed: int) -> None:
        """Ask for a new run from this seed, with no what-ifs."""
        self.what_ifs.clear()
        self.selected = None
        self.restart_seed = seed
        self._replay = None
        if self._is_over:
            self.playing = self._was_playing

    def select(self, cell: Cell | None) -> None:
        """Show the card of the person in this cell. None, or a cell off the grid, closes it."""
        rows, cols = self.dashboard.shape
        if cell and 0 <= cell[0] < rows and 0 <= cell[1] < cols:
            self.selected = cell
            self.has_panel = False  # the card may need its place
        else:
            self.selected = None

    def toggle_panel(self) -> None:
        """Open or close the what-if panel."""
        if self.world.has_levers:
            self.has_panel = not self.has_panel
            self.selected = None

    def toggle_both_grids(self) -> None:
        """Show or hide the first run's grid beside that of a what-if."""
        if self.first_run:
            self._wants_both_grids = not self._wants_both_grids
        elif self.world.has_levers:
            self._notice = messages.ONLY_ONE_RUN

    def move(self, lever: Lever, value: float) -> None:
        """Set a lever to one of its values, from the step shown."""
        self.what_ifs.move(lever, self.shown, value)
        self._hide_outdated_steps()

    def undo(self) -> None:
        """Take back the last move of a lever."""
        if self.world.has_levers:
            self.what_ifs.undo()
            self._hide_outdated_steps()

    def _hide_outdated_steps(self) -> None:
        self.latest = self._last_valid_step()
        self.seek(self.shown)

    def save_what_if(self) -> None:
        """Write the settings of the what-if to a new INI file."""
        if not self.what_ifs.moves:
            self._notice = messages.nothing_to_save(self.world)
            return
        first_recipe, changed = self.what_ifs.first.world.recipe, self.what_ifs.recipe()
        try:
            path = export.save_what_if(first_recipe, changed, self.world.random_seed)
        except InputError as error:
            self._notice = f"Not saved. {error}"
            return
        self.last_saved = path
        self._notice = f"Saved {path}. The terminal shows how to replay it, and how to test it."

    def save_picture(self, snapshot: Snapshot) -> None:
        """Write what a front end has drawn to a new file, with the command that replays it."""
        command = replay_command(self.world.recipe, self.world.random_seed, self.shown)
        try:
            path = export.save_picture(snapshot.with_command(command), self.world, self.shown)
        except InputError as error:
            self._notice = f"Not saved. {error}"
            return
        self.last_saved = path
        self._notice = f"Saved {path}"

    def dismiss_notice(self) -> None:
        """Take away the answer to the last request. Call this when the user does anything."""
        self._notice = ""

    # What there is to draw. view_data.py gathers all of it as plain data.

    @property
    def first_run(self) -> WhatIfs | None:
        """The holder of the first run, if this run is a what-if that can be compared with it."""
        return self.what_ifs if self.what_ifs.applied and self.what_ifs.replays else None

    @property
    def shows_both_grids(self) -> bool:
        return self._wants_both_grids and self.first_run is not None

    def replay_progress(self) -> tuple[int, int] | None:
        """While a what-if replays the past: the steps done, and the steps needed."""
        if self._replay is None:
            return None
        done = self.world.now if self.restart_seed is None else 0
        return done, self._replay.step

    def picture(self) -> Picture:
        """The color codes of the cells, at the step shown."""
        return self.timeline.picture_at(self.shown)

    def status(self) -> str:
        """A word or two on what the player is doing, such as "Paused"."""
        if self._replay:
            return f"Replaying to {self.world.unit} {self._replay.step}"
        if self.shown < self.latest:
            return f"Rewound from {self.world.unit} {self.latest}"
        if self._is_finished():
            return "Finished"
        return "Running" if self.playing else "Paused"

    def message(self) -> str:
        """The line above the timeline: an answer, what to do next, or the comparison."""
        if self._notice:
            return self._notice
        if self._has_new_moves():
            return messages.PRESS_PLAY
        if not self.what_ifs.replays:
            return messages.NO_REPLAY
        if self.first_run:
            return self.what_ifs.difference(self.dashboard, self.shown)
        return ""

    def panel_title(self) -> str:
        return f"What if, from {self.world.unit} {self.shown}?"

    def lever_value(self, lever: Lever) -> float:
        """The value of a lever at the step shown."""
        return self.what_ifs.value(lever, self.shown)

    def _is_finished(self) -> bool:
        return self._is_over and self.shown == self.latest and not self._has_new_moves()
