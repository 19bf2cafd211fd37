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
        return bool(self._requests) or self.player.is_busy()

    def wait(self, now: float) -> float | None:
        """Return the seconds until `tick` has work to do, or None to wait for a user's request."""
        return 0 if self._requests else self.player.seconds_to_wait(now, self._is_quiet())

    def tick(self, now: float) -> bool:
        """Do what is due, at most one step of each run. Return True if it is time to redraw."""
        player = self.player
        has_requests = bool(self._requests)
        while self._requests and not player.is_busy():
            player.dismiss_notice()
            self._requests.popleft()()

        wanted = player.poll(now, hurry=self._is_quiet())
        if wanted is Next.STEP:
            player.world.step()
            self._show_new_step()
        elif wanted is Next.LOOK_UP:
            player.look_up()
        elif wanted is Next.NEW_RUN:
            assert player.restart_seed is not None
            self._start(player.next_recipe(), player.restart_seed, now)
        return has_requests or wanted is not Next.WAIT

    def _is_quiet(self) -> bool:
        """Did nothing change in the step that is shown?"""
        player = self.player
        is_a_new_step = 0 < player.shown == player.own_step
        return is_a_new_step and not player.dashboard.pictures.has_changes(player.shown)

    def _start(self, recipe: Recipe, seed: int, now: float) -> None:
        world = recipe.start(seed)
        self.player.start_run(Dashboard.listening_to(world), now)
        self._show_new_step()

    def _show_new_step(self) -> None:
        world = self.player.world
        if world.recipe.is_over(world):
            self.player.end_run()
        else:
            self.player.show_new_step()
