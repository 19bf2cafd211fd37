"""Keep the user's what-if changes, and the first run to compare them with.

A lever is a slider, switch or button of the what-if panel. A move is one change to a lever.
"""

import math
from collections.abc import Iterable, Sequence

from support.configuration.settings import Override
from support.students import model_code
from views.drawing.dashboard import Dashboard
from views.drawing.timeline import Timeline
from views.player import messages
from worlds import no_effect
from worlds.base import World
from worlds.recipe import Recipe
from worlds.what_if import BEFORE_THE_START, KeySlider, Lever, Move, SettingSlider


class WhatIfs:
    """The user's moves of the levers, their undo history, and the run that had no moves."""

    def __init__(self, first: Dashboard, timeline: Timeline) -> None:
        self.first = first
        self.timeline = timeline  # of the first run
        self.moves: tuple[Move, ...] = ()  # the moves that the user wants now
        self.applied: tuple[Move, ...] = ()  # the moves that the run on the screen started with
        self.replays = True  # False once the same seed has given a different past
        self.tries: dict[frozenset[Move], float] = {}  # each what-if's distance from the data
        self._undo_stack: list[tuple[Move, ...]] = []
        self._levers: Sequence[Lever] | None = None
        self._what_if: World | None = None  # the run that `applied` is about

    # The levers and their moves.

    @property
    def levers(self) -> Sequence[Lever]:
        """The levers that are offered to the user."""
        return [lever for lever in self._all_levers() if lever.is_offered]

    def _all_levers(self) -> Sequence[Lever]:
        if self._levers is None:
            world = self.first.world
            self._levers = [*world.levers(), *world.setting_sliders()]
        return self._levers

    def has_measures(self) -> bool:
        """Is there a lever that acts from the step shown, and not from the start?"""
        return not all(isinstance(lever, SettingSlider) for lever in self.levers)

    def changes(self) -> list[Override]:
        """Return the moves as changes to the settings."""
        changes = list(self.first.world.as_settings(self.moves)) if self.moves else []
        for lever in self.levers if self.moves else ():
            if isinstance(lever, SettingSlider) and self.value(lever, 0) != lever.start:
                changes += lever.as_settings(self.value(lever, 0))
        return changes

    def recipe(self) -> Recipe:
        """The first run's recipe, with the moves turned into settings."""
        recipe = self.first.world.recipe
        return recipe.changed(self.changes()) if self.moves else recipe

    def value(self, lever: Lever, step: int) -> float:
        """The lever's value at that step. A button is down only at the step of its move."""
        value = lever.start
        for move in sorted(self.moves):
            lasts = move.step < step and lever.sort != "button"
            if move.lever == lever.name and (move.step == step or lasts):
                value = move.value
        return value

    def presses(self, lever: Lever, step: int) -> list[int]:
        """Return the steps at which a button was pressed, up to this one. Other levers give []."""
        own = [move.step for move in self.moves if move.lever == lever.name and move.value]
        return sorted(at for at in own if at <= step) if lever.sort == "button" else []

    def move(self, lever: Lever, step: int, value: float) -> None:
        """Set a lever from this step on. Its moves since the last Play are undone together."""
        if isinstance(lever, SettingSlider):
            step = BEFORE_THE_START
        if value == self.value(lever, step):
            return
        before = self.moves
        last = step if lever.sort == "button" else math.inf  # its moves up to here are dropped
        self.moves = tuple(m for m in before if m.lever != lever.name or not step <= m.step <= last)
        if value != self.value(lever, step):
            self.moves += (Move(step, lever.name, value),)
        continues_last_move = before and (before[-1].step, before[-1].lever) == (step, lever.name)
        if not (self._undo_stack and continues_last_move and before != self.applied):
            self._undo_stack.append(before)

    def restore(self, moves: Iterable[Move]) -> None:
        """Make saved moves again. Skip any move whose lever or value no longer exists."""
        for move in moves:
            for lever in self._all_levers():
                if lever.name == move.lever and lever.accept(move.value):
                    lever.is_offered = True
                    self.move(lever, max(move.step, 0), move.value)

    def undo(self) -> None:
        while self._undo_stack and self._undo_stack[-1] == self.moves:
            self._undo_stack.pop()
        self.moves = self._undo_stack.pop() if self._undo_stack else ()

    def clear(self) -> None:
        self.moves = ()
        self._undo_stack = []

    def branch_step(self) -> int | None:
        """The step after which `moves` and `applied` give different runs, or None if they agree."""
        return min((move.step for move in set(self.moves) ^ set(self.applied)), default=None)

    # The first run, which goes on beside a what-if.

    def apply_moves(self, what_if: World) -> None:
        """Note that a run with the moves has started. The first run's output stops from now on."""
        self.applied, self._what_if = self.moves, what_if
        first = self.first.world
        first._listeners[:] = [*self.first.listeners(), self.timeline]
        what_if.waits_to_end = True
        for world, label in ((first, "first run"), (what_if, "what if")):
            if world.own_windows is not None:
                world.own_windows.label(label)

    def first_has_step(self, step: int) -> bool:
        """Advance the first run to this step. Return False if it ends before that."""
        first = self.first.world
        while first.now < step and not first.recipe.is_over(first):
            with first.context:
                model_code.set_logging(verbose=False)
                first.step()
        self._end_the_what_if_last()
        return first.now >= step

    def _end_the_what_if_last(self) -> None:
        """End the what-if only after both runs are over.

        Listeners that save a file in run_ended then save the same run as --csv does.
        """
        if self._what_if and self._what_if.waits_to_end:
            runs = self.first.world, self._what_if
            if all(run.recipe.is_over(run) for run in runs):
                self._what_if.waits_to_end = False
                with self._what_if.context:
                    self._what_if.end_run()

    def catch_up(self, world: World) -> None:
        """Step the first run until it has come as far as `world`, or has ended."""
        self.first_has_step(world.now)

    # Comparing the two.

    def add_try(self, dashboard: Dashboard) -> None:
        """Record a finished what-if's distance from the data, if it changed only the disease."""
        distance = dashboard.distance()
        steps = {move.step for move in self.applied}
        if distance is not None and steps == {BEFORE_THE_START}:
            self.tries[frozenset(self.applied)] = distance

    def figures(self, dashboard: Dashboard, step: int) -> dict[str, tuple[float, float]]:
        """Return (value in the first run, value in the what-if) for each figure to compare."""
        figures = {}
        for label, (column, total) in dashboard.world.gains().items():
            if label in self.first.world.gains():
                first_column, first_total = self.first.world.gains()[label]
                in_first = first_total(self.first.record.column(first_column)[: step + 1])
                in_what_if = total(dashboard.record.column(column)[: step + 1])
                figures[label] = in_first, in_what_if
        return figures

    def difference(self, dashboard: Dashboard, step: int) -> str:
        """The sentence that compares a what-if with the first run, up to that step."""
        runs = dashboard.world, self.first.world
        have_ended = all(run.now <= step and run.recipe.is_over(run) for run in runs)
        if have_ended and self._has_the_same_rows(dashboard):
            return f"{messages.DID_NOTHING} {self._why_nothing(dashboard.world)}".strip()
        when = "In the end" if have_ended else f"By {dashboard.world.unit} {step}"
        figures = self.figures(dashboard, step).items()
        return messages.comparison([(label, new - old) for label, (old, new) in figures], when)

    def _has_the_same_rows(self, dashboard: Dashboard) -> bool:
        costs = {*dashboard.world.cost_columns(), *self.first.world.cost_columns()}

        def figures(run: Dashboard) -> dict[str, list[float]]:
            """Return the columns to compare, without costs and without columns of only zeros.

            A measure can add a column that the other run lacks, and a missing column counts as
            zeros.
            """
            columns = {name: run.record.column(name) for name in run.record.columns}
            return {name: each for name, each in columns.items() if any(each) and name not in costs}

        return figures(dashboard) == figures(self.first)

    def _why_nothing(self, what_if: World) -> str:
        first = self.first.world
        read = {(each.section, each.key) for run in (first, what_if) for each in run.settings.used}
        changes = no_effect.differing(first.settings, what_if.settings)
        with what_if.context:
            idle = {**first.idle_settings(), **what_if.idle_settings()}
        cause = no_effect.likely_cause(
            changes, what_if.settings, lambda entry: (entry.section, entry.key) in read, idle
        )
        if cause:
            return cause
        if what_if.died_out_early() or first.died_out_early():
            return "The outbreak died out early, so try New seed."
        names = {move.lever for move in self.applied}
        moved = [lever for lever in self.levers if lever.name in names]
        return no_effect.PERHAPS if any(isinstance(each, KeySlider) for each in moved) else ""
