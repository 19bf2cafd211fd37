"""The printed lines of a world that has no statistics of its own."""

import mvc
from support.terminal.text_table import figure
from worlds.base import World

PERIOD = 10


class Counts(mvc.Listener):
    """Prints how many are in each state, every ten steps and at the end."""

    def __init__(self, world: World) -> None:
        self.world = world
        self._show()

    def notify(self, subject: World, event: str) -> None:
        if event == "timestep" and self._is_due():
            self._show()

    def show_summary(self) -> None:
        """Print the last counts, unless they have just been printed, and the world's tables."""
        if not self._is_due():
            self._show()
        for part in self.world.summary():
            print(f"\n{part}")

    def _is_due(self) -> bool:
        return self.world.now % (self.world.print_period() or PERIOD) == 0

    def _show(self) -> None:
        world = self.world
        counts = (
            f"{figure(world.count_in_state(state)):>7} {state.name}" for state in world.states
        )
        print(f"{world.unit.capitalize()} {world.now:3} ", *counts)
