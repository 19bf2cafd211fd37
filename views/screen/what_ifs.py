"""What the user has changed in the window, and how that run compares with the first."""

import math
from collections.abc import Sequence

from support.terminal.text_table import figure
from views.drawing.dashboard import Dashboard
from views.drawing.timeline import Timeline
from worlds.recipe import Recipe
from worlds.what_if import Lever, Move


class WhatIfs:
    """The moves of the levers, over the first run. It changes no model: the controller does."""

    def __init__(self, first: Dashboard, timeline: Timeline) -> None:
        self.first, self.timeline = first, timeline
        self.moves: tuple[Move, ...] = ()
        self.shown: tuple[Move, ...] = ()  # those of the run on the screen
        self.replays = True  # False once the model has given another past from the same seed
        self._earlier: list[tuple[Move, ...]] = []
        self._levers: Sequence[Lever] | None = None

    @property
    def levers(self) -> Sequence[Lever]:
        if self._levers is None:
            self._levers = self.first.world.levers()
        return self._levers

    def recipe(self) -> Recipe:
        world = self.first.world
        return world.recipe.changed(world.as_settings(self.moves)) if self.moves else world.recipe

    def value(self, lever: Lever, step: int) -> float:
        """Where the lever stands on that step. A button is down only on its own step."""
        own = [move for move in sorted(self.moves) if move.lever == lever.name]
        past = [m for m in own if (m.step == step if lever.sort == "button" else m.step <= step)]
        return past[-1].value if past else lever.start

    def move(self, lever: Lever, step: int, value: float) -> None:
        """From this step on. Several moves of one lever on one step are undone together."""
        if value == self.value(lever, step):
            return
        before = self.moves
        last = step if lever.sort == "button" else math.inf  # its later moves are dropped
        self.moves = tuple(m for m in before if m.lever != lever.name or not step <= m.step <= last)
        if value != self.value(lever, step):
            self.moves += (Move(step, lever.name, value),)
        if not (self._earlier and before and before[-1][:2] == (step, lever.name)):
            self._earlier.append(before)

    def undo(self) -> None:
        while self._earlier and self._earlier[-1] == self.moves:
            self._earlier.pop()
        self.moves = self._earlier.pop() if self._earlier else ()

    def clear(self) -> None:
        self.moves, self._earlier = (), []

    def parting(self) -> int | None:
        """The last step that the run on the screen shares with the one wished for, if they part."""
        return min((move.step for move in set(self.moves) ^ set(self.shown)), default=None)

    def difference(self, board: Dashboard, step: int) -> str:
        """This run against the first, in a line."""
        world, first = board.world, self.first.world
        has_ended = step == world.now and all(w.recipe.is_over(w) for w in (world, first))
        parts = []
        for label, (column, total) in world.gains().items():
            if label not in first.gains():
                continue
            ours = total(board.record.column(column)[: step + 1])
            theirs = total(self.first.record.column(column)[: None if has_ended else step + 1])
            gap = f"{'+' * (ours > theirs)}{figure(ours - theirs)}".replace("-", "\u2212")
            parts.append(f"{label} {gap if ours != theirs else 'the same'}")
        when = "In the end" if has_ended else f"By {world.unit} {step}"
        return f"{when}, against the first run:  {',  '.join(parts)}.  One run can be luck."
