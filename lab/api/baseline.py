"""The controller's part of a what-if: which run comes next, and keeping the first one going."""

from typing import TYPE_CHECKING

import mvc
from lab.api.run import Run
from worlds.base import World
from worlds.recipe import Recipe

if TYPE_CHECKING:
    from views.screen.window import Window

_MOST_TO_FINISH = 500  # steps; a first run that needs more is compared as far as it has got


def next_recipe(window: "Window") -> Recipe:
    """The recipe of the first run, with whatever the user has changed in the window."""
    wishes = window.wishes
    if not wishes.moves:
        window.follower = None
    elif window.follower is None:
        window.follower = _Follower(Run.taking_over(window.dashboard, window.timeline))
    return wishes.recipe()


class _Follower(mvc.Listener):
    """Listens to a what-if, and steps the first run so that it is never behind."""

    def __init__(self, first: Run) -> None:
        self.first = first

    def notify(self, subject: World, event: str) -> None:
        goal = subject.now + _MOST_TO_FINISH * subject.recipe.is_over(subject)
        while self.first.day < goal and not self.first.finished:
            self.first.step()
