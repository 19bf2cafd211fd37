"""The controller for a front end that has a timer and cannot wait, such as a web page.

It does the job of the loops in contagion.py, one step at a time.
"""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

from views.drawing.dashboard import Dashboard
from views.player.player import Next, Player
from worlds.recipe import Recipe


class Session:
    """Builds and steps the worlds that a Player asks for. Call `tick` from a timer."""

    def __init__(self, recipe: Recipe, seed: int, now: float, paused: bool = False) -> None:
        self.player = Player(paused)
        self._requests: deque[Callable[[], None]] = deque()
        self._start(recipe, seed, now)

    def request(self, method: Callable[..., None], *arguments: Any) -> None:
        """Queue a call of the player, as in request(player.seek, 10). Calls are made in order."""
        self._requests.append(partial(method, *arguments))

    def is_busy(self) -> bool:
        """Is there work to do at once? If so, call `tick` again without a delay."""
        return bool(self._requests) or self.player.is_busy() or self._first_is_behind()

    def tick(self, now: float) -> bool:
        """Do what is due, which is at most one step of each run. True if it is time to redraw."""
        player = self.player
        if self._first_is_behind():
            return self._finish_step()
        has_requests = bool(self._requests)
        while self._requests and not player.is_busy():
            player.dismiss_notice()
            self._requests.popleft()()

        is_quiet = player.shown > 0 and not player.timeline.has_changes(player.shown)
        wanted = player.poll(now, hurry=is_quiet)
        if wanted is Next.STEP:
            player.world.step()
            return self._finish_step()
        if wanted is Next.NEW_RUN:
            assert player.restart_seed is not None
            self._start(player.next_recipe(), player.restart_seed, now)
        return has_requests or wanted is not Next.WAIT

    def _start(self, recipe: Recipe, seed: int, now: float) -> None:
        world = recipe.start(seed)
        self.player.start_run(Dashboard.listening_to(world), now)
        self._finish_step()

    def _first_is_behind(self) -> bool:
        return self.player.what_ifs.first_is_behind(self.player.world)

    def _finish_step(self) -> bool:
        """Show the new step once the first run has caught up. False if that needs another tick."""
        if self._first_is_behind():
            self.player.what_ifs.step_first()
        if self._first_is_behind():
            return False
        world = self.player.world
        if world.recipe.is_over(world):
            self.player.end_run()
        else:
            self.player.show_new_step()
        return True
