"""The player: which step is shown, whether it is playing, the selection, and the what-ifs.

A front end passes on the user's requests, and draws what the player reports. A controller asks
`poll` what to do next, and does it. The only world that the player steps is the first run, which
it keeps beside a what-if.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from support.errors import InputError
from support.seeds import new_seed
from support.terminal import console
from views.drawing.dashboard import Dashboard
from views.drawing.snapshot import Snapshot
from views.drawing.timeline import Timeline
from views.player import export, messages, outbreak_stage
from views.player.color_choice import ColorChoice
from views.player.selection import SelectedPerson, Selection, absent_person, person_at
from views.player.what_ifs import WhatIfs
from views.text.replay_command import replay_command
from worlds.attributes import HEALTH
from worlds.base import World
from worlds.display import Cell, Picture
from worlds.recipe import Recipe
from worlds.what_if import BEFORE_THE_START, Lever, Move, SettingSlider

SPEEDS = [1, 2, 5, 10, 20, 50, 0]  # steps a second; 0 is as fast as it goes
_INTRODUCTION_SECONDS = 6  # a run that plays at once shows its introduction for so long
_HURRY = 3  # the speed is multiplied by this after a step in which nothing changed


class Next(Enum):
    """What the player asks of its controller."""

    WAIT = auto()  # nothing is due yet
    DRAW = auto()  # the player has moved on to a step that needs nothing from the controller
    LOOK_UP = auto()  # call look_up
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
        self._selection: Selection | None = None
        self.selected_in_first_run = False
        self.colors = ColorChoice()
        self.has_panel = False  # is the what-if panel open?
        self.shows_all_states = False  # in the first chart
        self.went_back_to: int | None = None  # the step, if the player chose it for a what-if
        self.is_introducing = True
        self.is_abandoned = False  # has the model crashed?
        self.restart_seed: int | None = None  # set while a new run is wanted
        self.last_saved: Path | None = None
        self._wants_both_grids = True
        self._wanted_step: int | None = None  # the player goes on at once until it is shown
        self._wants_the_end = False
        self._furthest = 0  # the last step played; after a what-if ends, the first run goes on
        self._is_over = False  # will the controller take no more steps?
        self._was_playing = False  # when the run ended
        self._opened_at: float | None = None  # in seconds
        self._last_advance = 0.0  # in seconds
        self._replay: _Replay | None = None
        self._kept_moves: tuple[Move, ...] = ()  # for the run that has been asked for
        self.notice = ""  # the answer to the user's last request

    # What the controller calls. `now` is the time in seconds, on any clock.

    def start_run(self, dashboard: Dashboard, now: float) -> None:
        """Begin to play a world that is at step 0."""
        is_a_what_if = self.is_starting_a_what_if()
        self.dashboard = dashboard
        self.world = dashboard.world
        self.timeline = Timeline(self.world)
        self.world.add_listener(self.timeline)
        dashboard.add_states_chart()
        dashboard.pictures.keep_every_step()
        if is_a_what_if:
            self.what_ifs.apply_moves(self.world)
        else:
            self.what_ifs = WhatIfs(dashboard, self.timeline)
        if self.speed is None:
            self.speed = dashboard.frame.steps_per_second
        if self._opened_at is None:
            self._opened_at = now
            self.colors.name = dashboard.coloring.name if dashboard.coloring else HEALTH
        self.colors.choose(self.colors.name, self._runs())
        self.shown = self.latest = self._furthest = 0
        self.restart_seed = None
        self._is_over = self.is_abandoned = False
        self._last_advance = now
        self.what_ifs.restore(self._kept_moves)
        self._kept_moves = ()

    def is_starting_a_what_if(self) -> bool:
        """Is the run that has been asked for a what-if, and not a first run?"""
        return bool(self._replay and self.what_ifs.moves)

    def restart_after_an_error(self) -> None:
        """Ask for the first run again, paused. The user's changes wait to be played or undone."""
        self.restart(self.world.random_seed, keeps_moves=True)
        self.pause()
        self.notice = messages.WHAT_IF_FAILED

    def end_worlds(self, keeps_first: bool = False) -> None:
        """Close the worlds. `keeps_first` leaves the first run open, because a what-if needs it."""
        if self._opened_at is None:
            return
        first = self.what_ifs.first.world
        for world in dict.fromkeys([first, self.world]):  # --csv saves the run that ends last
            if world is not first or not keeps_first:
                with world.context:  # the other one may be using the random numbers
                    world.close()

    def show_new_step(self) -> None:
        """Show the world as it is now, unless it is a what-if that is still replaying the past."""
        self.what_ifs.catch_up(self.world)
        self._furthest = self.world.now
        if self._replay:
            if self.world.now < self._replay.step and not self._is_over:
                return
            self._end_replay(self._replay)
        self.latest = self._last_valid_step()
        self._show(self.latest)

    def look_up(self) -> None:
        """Look up one more step of the attributes that Color by or a card is waiting for."""
        self.colors.advance(self._runs())

    def end_run(self) -> None:
        """Note that the world will take no more steps. The user can still rewind it."""
        self._is_over = True
        self._was_playing = self.playing
        self.what_ifs.add_try(self.dashboard)
        self.show_new_step()
        if self.is_finished():
            self.pause()

    def abandon_run(self) -> None:
        """Note that the model has crashed. The user can still rewind the steps that it took."""
        self.is_abandoned = self._is_over = True
        self.pause()

    def poll(self, now: float, hurry: bool = False) -> Next:
        """Say what is due at this time. `hurry` means that the latest step changed nothing."""
        if self.colors.lookups:
            return Next.LOOK_UP
        if self.restart_seed is not None:
            return Next.NEW_RUN
        if self._replay:
            return Next.STEP
        if self.seconds_to_wait(now, hurry) != 0:
            return Next.WAIT
        # A timer is always a little late. Counting from when the step was due keeps the speed.
        period = self._period(hurry)
        late = now - self._last_advance - period
        self._last_advance = now - late if 0 < late < period / 2 else now
        self.went_back_to = None
        if not self.playing or now - (self._opened_at or 0) > _INTRODUCTION_SECONDS:
            self.is_introducing = False
        if self.shown == self.latest and self.has_new_moves():
            step = self.own_step
            if self.what_ifs.branch_step() == BEFORE_THE_START:
                step = BEFORE_THE_START
            self._replay = _Replay(step, self.dashboard, self.picture())
            self.restart_seed = self.world.random_seed
            return Next.NEW_RUN
        if self.shown == self.latest:
            if not self._is_over:
                return Next.STEP
            if not (self.first_run and self.what_ifs.first_has_step(self.shown + 1)):
                self.pause()
                return Next.DRAW
            self.latest = self._furthest = self.shown + 1
        self.go_to(self.shown + 1)
        return Next.DRAW

    def next_recipe(self) -> Recipe:
        """End the old run. Return the first run's recipe, with any what-if changes applied."""
        self.end_worlds(keeps_first=self.is_starting_a_what_if())
        recipe = self.what_ifs.recipe() if self._replay else self.what_ifs.first.world.recipe
        return replace(recipe, color_by="")  # start_run applies the user's latest choice

    def is_busy(self) -> bool:
        """Is a request still in progress? A new request should wait, so that none is lost."""
        is_restarting = self.restart_seed is not None or self._replay is not None
        return self._wanted_step is not None or is_restarting or bool(self.colors.lookups)

    def seconds_to_wait(self, now: float, hurry: bool = False) -> float | None:
        """Return the seconds until `poll` has work to do, or None to wait for a user's request."""
        if self.is_busy():
            return 0
        if not self.playing:
            return None
        return max(self._last_advance + self._period(hurry) - now, 0)

    def _period(self, hurry: bool) -> float:
        """The seconds from one step to the next."""
        if not self.speed or self._wants_the_end:
            return 0
        return 1 / (self.speed * _HURRY if hurry and self.shown == self.latest else self.speed)

    def _end_replay(self, replay: _Replay) -> None:
        self._replay = None
        if replay.step == BEFORE_THE_START:
            return  # the two runs have no past in common
        if not self.dashboard.has_the_past_of(replay.dashboard, replay.picture, replay.step):
            self.what_ifs.replays = False
            self.pause()
            console.note(f"warning: {messages.NO_REPLAY}")

    def _last_valid_step(self) -> int:
        """Return the last step of this run that the user's moves have not made out of date."""
        branch_step = self.what_ifs.branch_step()
        if branch_step is None:
            return self._furthest
        return min(max(branch_step, 0), self.world.now)

    # What the user can ask for.

    def act(self, action: str | None) -> None:
        """Do what a button or a key stands for. A name that is not listed here does nothing."""
        actions: dict[str, Callable[[], None]] = {
            "play": self.pause if self.playing else self.play,
            "to the end": self.play_to_the_end,
            "forward": self.step_forward,
            "back": lambda: self.seek(self.shown - 1),
            "first": lambda: self.seek(0),
            "last": lambda: self.seek(self.latest),
            "slower": lambda: self.change_speed(-1),
            "faster": lambda: self.change_speed(1),
            "restart": lambda: self.restart(self.world.random_seed),
            "reseed": lambda: self.restart(new_seed(), keeps_moves=True),
            "deselect": lambda: self.select(None),
            "what if": self.toggle_panel,
            "pair": self.toggle_both_grids,
            "chart": self.toggle_chart,
            "undo": self.undo,
            "save": self.save_what_if,
        }
        if action in actions:
            actions[action]()

    def play(self) -> None:
        """Play on from the step shown, or from the start if the end is shown."""
        self.playing = True
        if self.is_finished():
            self.go_to(0)

    def play_to_the_end(self) -> None:
        """Play at full speed until the run is over. The chosen speed is kept for later."""
        self.go_to(self.latest)
        self.playing = self._wants_the_end = not self.is_finished()

    def pause(self) -> None:
        self.playing = self._wants_the_end = False
        self._wanted_step = None

    def step_forward(self) -> None:
        self.run_to(self.shown + 1)

    def run_to(self, step: int) -> None:
        """Pause at this step, or at the last. Any steps that are needed are taken first."""
        self.seek(step)
        if self.shown < step and not self.is_finished():
            self._wanted_step = step

    def go_to(self, step: int) -> None:
        """Show a step that has already been taken, or the nearest one that has."""
        self._show(min(max(step, 0), self.latest))
        if self.is_finished():
            self.pause()

    def _show(self, step: int) -> None:
        self.shown = step
        self._follow_selection()
        if self._wanted_step is not None and step >= self._wanted_step:
            self._wanted_step = None

    def seek(self, step: int) -> None:
        """Pause at a step that has already been taken."""
        self.pause()
        self.go_to(step)
        self.went_back_to = None

    def change_speed(self, places: int) -> None:
        """Move this many places along SPEEDS. A positive number is faster."""
        place = SPEEDS.index(self.speed or 0) + places
        self.speed = SPEEDS[min(max(place, 0), len(SPEEDS) - 1)]

    def restart(self, seed: int, keeps_moves: bool = False) -> None:
        """Ask for a new run from this seed. With `keeps_moves`, the what-if is tried on it too."""
        self._kept_moves = self.what_ifs.moves if keeps_moves else ()
        if self.what_ifs.moves:
            self.notice = messages.RESEEDED if keeps_moves else messages.RESTARTED
        self.what_ifs.clear()
        self.selected = None
        self.restart_seed = seed
        self._replay = self.went_back_to = self._wanted_step = None
        self._wants_the_end = False
        if self._is_over and self.shown == self.latest:
            self.playing = self._was_playing

    def select(
        self, cell: Cell | None, in_first_run: bool = False, closes_panel: bool = True
    ) -> None:
        """Show the card of the person in this cell. None, or a cell off the grid, closes it."""
        rows, cols = self.dashboard.shape
        if cell and 0 <= cell[0] < rows and 0 <= cell[1] < cols:
            self.selected_in_first_run = in_first_run
            self.selected = cell
            self.has_panel &= not closes_panel  # the card may need its place
        else:
            self.selected = None

    def toggle_panel(self) -> None:
        """Open or close the what-if panel."""
        if self.world.has_levers:
            self.has_panel = not self.has_panel
            self.selected = None
        if self.has_panel:
            self.pause()
            if not self.first_run:  # with two runs on the screen, stay there to compare them
                self._go_back_from_the_end()

    def _go_back_from_the_end(self) -> None:
        """Rewind if the run's end is shown, because a measure that starts there has no effect.

        Any other step is the user's own choice, so it is kept.
        """
        if self.is_finished() and self.what_ifs.has_measures():
            steps_of_moves = [move.step for move in self.what_ifs.moves]
            step = outbreak_stage.step_for_a_what_if(self.dashboard, steps_of_moves)
            if step < self.shown:
                self.seek(step)
                self.went_back_to = step

    def toggle_chart(self) -> None:
        """Switch between the usual chart and that of every state over time."""
        self.shows_all_states = bool(self.dashboard.states_chart) and not self.shows_all_states

    def color_by(self, name: str) -> None:
        """Color the picture by one of `color_choices`. An invalid name sets `notice` instead."""
        if self.world.attributes is None:
            return
        try:
            is_known = name in self.color_choices()
            self.colors.choose(
                name if is_known else self.world.attributes.spelled(name), self._runs()
            )
        except InputError as error:
            self.notice = str(error)

    def toggle_both_grids(self) -> None:
        """Show or hide the first run's grid beside that of a what-if."""
        if self.first_run:
            self._wants_both_grids = not self._wants_both_grids
        elif self.world.has_levers:
            self.notice = messages.ONLY_ONE_RUN

    def move(self, lever: Lever, value: float) -> None:
        """Set a lever's value from the step shown. If the run's end is shown, rewind it first."""
        if value == self.lever_value(lever):
            return
        if isinstance(lever, SettingSlider):
            self.went_back_to = None  # it acts from the start, whichever step is shown
        else:
            self._go_back_from_the_end()
        self.what_ifs.move(lever, self.own_step, value)
        self._hide_outdated_steps()

    def take_back(self, lever: Lever) -> None:
        """Take back the last press of a button, up to the step shown."""
        if presses := self.what_ifs.presses(lever, self.shown):
            self.seek(presses[-1])
            self.what_ifs.move(lever, presses[-1], 0)
            self._hide_outdated_steps()

    def restore(self, moves: Iterable[Move]) -> None:
        """Make moves that were saved, and show them."""
        self.what_ifs.restore(moves)
        self.has_panel = bool(self.what_ifs.moves)
        self._hide_outdated_steps()

    def undo(self) -> None:
        """Take back the last move of a lever."""
        if self.world.has_levers:
            self.what_ifs.undo()
            self._hide_outdated_steps()

    def _hide_outdated_steps(self) -> None:
        self.latest = self._last_valid_step()
        self.pause()
        self.go_to(self.shown)

    def save_what_if(self) -> None:
        """Write the settings of the what-if to a new INI file."""
        if not self.what_ifs.moves:
            nothing = messages.nothing_to_save(self.world)
            self.notice = messages.CHANGE_FIRST if self.has_panel else nothing
            return
        first_recipe, changed = self.what_ifs.first.world.recipe, self.what_ifs.recipe()
        try:
            path = export.save_what_if(first_recipe, changed, self.world.random_seed)
        except InputError as error:
            self.notice = f"Not saved. {error}"
            return
        self.last_saved = path
        self.notice = f"Saved {path}. The terminal shows how to replay it, and how to test it."

    def save_picture(self, snapshot: Snapshot) -> None:
        """Write what a front end has drawn to a new file, with the command that replays it."""
        command = replay_command(
            self.dashboard.recipe_as_shown(), self.world.random_seed, self.shown
        )
        try:
            path = export.save_picture(snapshot.with_command(command), self.world, self.shown)
        except InputError as error:
            self.notice = f"Not saved. {error}"
            return
        self.last_saved = path
        self.notice = f"Saved {path}"

    def dismiss_notice(self) -> None:
        """Take away the answer to the last request. Call this when the user does anything."""
        self.notice = ""

    # What there is to draw. view_data.py gathers all of it as plain data.

    @property
    def first_run(self) -> WhatIfs | None:
        """The WhatIfs that holds the first run, or None if there is no what-if to compare."""
        return self.what_ifs if self.what_ifs.applied and self.what_ifs.replays else None

    @property
    def shows_both_grids(self) -> bool:
        return self._wants_both_grids and self.first_run is not None

    @property
    def own_step(self) -> int:
        """The step shown for this run.

        If it ends before the first run, it stays at its last step.
        """
        return min(self.shown, self.world.now)

    @property
    def first_step(self) -> int:
        """The step shown for the first run, which may have ended before the what-if."""
        return min(self.shown, self.what_ifs.first.world.now)

    def _runs(self) -> list[Dashboard]:
        """The runs that may be on the screen, with the first run first."""
        return list(dict.fromkeys([self.what_ifs.first, self.dashboard]))

    def color_choices(self, looks_again: bool = True) -> list[str]:
        """Return the names to color by. `looks_again` scans everyone again, which takes time."""
        return self.colors.choices(self.dashboard, looks_again)

    @property
    def selected(self) -> Cell | None:
        """The cell of the selected person, at the step shown."""
        selection = self._selection
        return selection.cell if selection and selection.is_on_the_grid else None

    @selected.setter
    def selected(self, cell: Cell | None) -> None:
        self._selection = Selection(cell, self.shown) if cell else None
        self._follow_selection()

    def _run_of_the_selection(self) -> tuple[Dashboard, Timeline]:
        if self.selected_in_first_run and self.shows_both_grids:
            return self.what_ifs.first, self.what_ifs.timeline
        return self.dashboard, self.timeline

    def _follow_selection(self) -> None:
        """Move the selection with its person. At an earlier step, look up their attributes too."""
        if self._selection is None or self._replay:
            return
        run, _ = self._run_of_the_selection()
        self._selection.follow(run.world, self.shown)
        attributes = run.world.attributes
        if attributes and self.selected and self.shown < run.world.now and not self.colors.lookups:
            names = attributes.own_names_at(self.selected, self.shown)
            self.colors.look_up([name for name in names if not attributes.is_slow(name)], run)

    def person(self) -> SelectedPerson | None:
        """The selected person, from whichever run they were clicked in."""
        if self._selection and not self._selection.is_on_the_grid:
            return absent_person(self.world, self.shown)
        return person_at(*self._run_of_the_selection(), self.selected, self.shown)

    def replay_progress(self) -> tuple[int, int] | None:
        """Return (steps done, steps needed) while a what-if replays the past, or else None."""
        if self._replay is None:
            return None
        done = self.world.now if self.restart_seed is None else 0
        return done, max(self._replay.step, 0)

    def picture(self) -> Picture:
        """Return the state code of each cell at the step shown, whatever the views have painted."""
        return self.timeline.picture_at(self.own_step)

    def status(self) -> str:
        """A word or two on what the player is doing, such as "Paused"."""
        if self._replay:
            return f"Replaying to {self.world.unit} {max(self._replay.step, 0)}"
        if self.colors.lookups:
            return f"Looking up {self.world.unit} {self.colors.lookups[0].step}"
        if self.is_abandoned:
            return "Stopped by an error"
        if self.shown < self.latest:
            return f"Rewound from {self.world.unit} {self.latest}"
        if self.is_finished():
            return "Finished"
        return "Running" if self.playing else "Paused"

    @property
    def last_played(self) -> int:
        """The last step that was played. A move hides the steps after it, until it is played."""
        return self._furthest

    def lever_value(self, lever: Lever) -> float:
        """The value of a lever at the step shown."""
        return self.what_ifs.value(lever, self.shown)

    def has_new_moves(self) -> bool:
        """Has the user made changes that have not been played yet?"""
        return self.what_ifs.branch_step() is not None

    def is_finished(self) -> bool:
        """Is the last step on the screen, with both runs over if there are two?"""
        if not self._is_over or self.shown < self.latest or self.has_new_moves():
            return False
        first = self.what_ifs.first.world
        return not self.first_run or (first.now <= self.shown and first.recipe.is_over(first))
