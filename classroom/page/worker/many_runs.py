"""Run one trial for the page's "Was it luck?" button, in a worker that does nothing else."""

import base64
import importlib
import pickle
from contextlib import redirect_stdout
from dataclasses import replace

from classroom.harness.crash_guard import NullOutput
from classroom.page.worker.numpy_finder import has_numpy
from support.configuration import grid_keys
from support.errors import InputError
from views.player import luck
from worlds.recipe import Recipe

_FEWEST_FOR_ARRAYS = 500  # people; a smaller grid is done before NumPy has loaded


def prepare() -> None:
    """Load what the trials will need, while the user is still reading."""
    if has_numpy():
        importlib.import_module("worlds.grid.arrays")


def trial(recipes: str, seed: int, has_our_model: bool = False) -> luck.Trial:
    """Run each of the pickled recipes from this seed."""
    with redirect_stdout(NullOutput()):  # type: ignore[type-var]
        unpickled = pickle.loads(base64.b64decode(recipes))
        if has_our_model and has_numpy():
            unpickled = _on_arrays(unpickled)
        return [luck.outcome(recipe, seed) for recipe in unpickled]


def _on_arrays(recipes: list[Recipe]) -> list[Recipe]:
    """Switch the recipes to the faster arrays engine, if the grid is large and it can run them.

    That engine has the rules of Contagion's own model, so it is used only with that model.
    """
    settings = recipes[0].settings
    if settings[grid_keys.ROWS] * settings[grid_keys.COLS] < _FEWEST_FOR_ARRAYS:
        return recipes
    quicker = [replace(recipe, engine="arrays", code=None) for recipe in recipes]
    try:
        for recipe in quicker:
            recipe.check()
    except InputError:
        return recipes
    return quicker
