"""The changes that the user has made with the levers, and the first run to compare them with."""

import math
from collections.abc import Sequence

from support.students import model_code
from views.drawing.dashboard import Dashboard
from views.drawing.timeline import Timeline
from views.player import messages
from worlds.base import World
from worlds.recipe import Recipe
from worlds.what_if import Lever, Move

_MOST_TO_FINISH = 500  # steps; a first run that needs more is compared as far as it has got


class WhatIfs:
    """The user's moves of the levers, their undo history, and the run that had no moves."""

    def __init__(self, first: Dashboard, timeline: Timeline) -> None:
        self.first = first
        self.timeline = timeline  # of the first run
        self.moves: tuple[Move, ...] = ()  # those that the user wants now
        self.applied: tuple[Move, ...] = ()  # those that the run on the screen was started with
        self.replays = True  # False once the model has given another past from the same seed
        self._undo_stack: list[tuple[Move, ...]] = []
        self._levers: Sequence[Lever] | None = None

    # The levers and their moves.

    @property
    def levers(self) -> Sequence[Lever]:
        if self._levers is None:
            self._levers = self.first.world.levers()
        return self._levers

    def recipe(self) -> Recipe:
        """The first run's recipe, with the moves turned into settings."""
        world = self.first.world
        return world.recipe.changed(world.as_settings(self.moves)) if self.moves else world.recipe

    def value(self, lever: Lever, step: int) -> float:
        """The lever's value at that step. A button is down only at the step of its move."""
        value = lever.start
        for move in sorted(self.moves):
            lasts = move.step < step and lever.sort != "button"
            if move.lever == lever.name and (move.step == step or lasts):
                value = move.value
        return value

    def move(self, lever: Lever, step: int, value: float) -> None:
        """Set a lever from this step on. Moves of one lever at one step are undone together."""
        if value == self.value(lever, step):
            return
        before = self.moves
        last = step if lever.sort == "button" else math.inf  # its moves up to here are dropped
        self.moves = tuple(m for m in before if m.lever != lever.name or not step <= m.step <= last)
        if value != self.value(lever, step):
            self.moves += (Move(step, lever.name, value),)
        continues_last_move = before and (before[-1].step, before[-1].lever) == (step, lever.name)
        if not (self._undo_stack and continues_last_move):
            self._undo_stack.append(before)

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

    def apply_moves(self) -> None:
        """Note that a run with the moves has started. The first run's output stops from now on."""
        self.applied = self.moves
        self.first.world._listeners[:] = [self.first.record, *self.first.charts, self.timeline]

    def first_is_behind(self, world: World) -> bool:
        """Does the first run need another step before `world` can be compared with it?"""
        first = self.first.world
        if first is world or first.recipe.is_over(first):
            return False
        if world.recipe.is_over(world):  # then the two ends are compared
            return first.now < world.now + _MOST_TO_FINISH
        return first.now < world.now

    def catch_up(self, world: World) -> None:
        """Step the first run until `world` can be compared with it, however long that takes."""
        while self.first_is_behind(world):
            self.step_first()

    def step_first(self) -> None:
        """Step the first run once, with its logging off. Only a controller calls this."""
        with self.first.world.context:
            model_code.set_logging(verbose=False)
            self.first.world.step()

    # Comparing the two.

    def figures(self, dashboard: Dashboard, step: int) -> dict[str, tuple[float, float]]:
        """Each figure that the runs are compared by, in the first run and in the what-if."""
        first_end = None if self._have_both_ended(dashboard.world, step) else step + 1
        figures = {}
        for label, (column, total) in dashboard.world.gains().items():
            if label in self.first.world.gains():
                in_first = total(self.first.record.column(column)[:first_end])
                in_what_if = total(dashboard.record.column(column)[: step + 1])
                figures[label] = in_first, in_what_if
        return figures

    def difference(self, dashboard: Dashboard, step: int) -> str:
        """The line that compares a what-if with the first run, up to that step."""
        world = dashboard.world
        when = "In the end" if self._have_both_ended(world, step) else f"By {world.unit} {step}"
        figures = self.figures(dashboard, step).items()
        return messages.comparison([(label, new - old) for label, (old, new) in figures], when)

    def _have_both_ended(self, world: World, step: int) -> bool:
        return step == world.now and all(w.recipe.is_over(w) for w in (world, self.first.world))
