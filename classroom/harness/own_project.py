"""Detect that a model is a student's own project, and fit the sample grids to it.

The usual sample grids are small, and have all three of our kinds. A project may need neither.
"""

from classroom.harness.model_under_test import ModelUnderTest, reads_own_keys
from classroom.harness.sample_settings import BUILT_IN, SIDE, SMALLEST_SIDE, OwnGrids
from classroom.harness.verdicts import Crash, NotYet
from support.configuration import grid_keys
from support.configuration.ini import fold
from support.configuration.settings import Override
from support.errors import InputError
from support.students import kinds
from support.students.model_files import is_our_model_py
from worlds.base import World
from worlds.grid.base import STATE_NAMES

_SIDES = (SMALLEST_SIDE, SIDE, 40, 64, 100)


def grids_for(model: ModelUnderTest) -> OwnGrids | None:
    """The grids on which to try this model, or None if the usual ones are right for it."""
    settings = model.recipe.settings
    try:
        shares = kinds.proportions(settings).items()
        present = {name for name, line in shares if kinds.weight(line, settings)}
        own_side = max(settings[grid_keys.ROWS], settings[grid_keys.COLS])
    except InputError:
        return None
    for side in sorted({*(each for each in _SIDES if each < own_side), min(own_side, _SIDES[-1])}):
        if world := _start(model, side):
            break
    else:
        return None  # it does not run with its own settings either
    absent = [kind for kind in BUILT_IN if fold(kind) not in present]
    is_a_project = _has_additions(world) or _only_adds_to_ours(model, absent)
    if not present or not (is_a_project or (side <= SIDE and not _loads_on_our_grids(model))):
        absent = []
    needs_room = side > SMALLEST_SIDE
    return OwnGrids(absent, side if needs_room else 0) if absent or needs_room else None


def _start(model: ModelUnderTest, side: int) -> World | None:
    """Start a run on a grid of `side` rows and columns. Return None if that fails."""
    size = [Override("Grid", key, str(side)) for key in ("Rows", "Cols")]
    recipe = model.recipe.changed([*size, *model.one_first_case()])
    try:
        with model.guarded():
            world = recipe.start(1)
            world.close()
    except (Crash, NotYet):
        return None
    return world


def _loads_on_our_grids(model: ModelUnderTest) -> bool:
    """Does the model load on the usual sample grids? A kind that cannot be built is left out."""
    try:
        ModelUnderTest(model.as_given, model.time_limit).load()
    except (Crash, NotYet):
        return False
    return True


def _has_additions(world: World) -> bool:
    """Does this world's model read settings keys, or have states, that the student added?"""
    return reads_own_keys(world) or len(list(world.states)) > len(STATE_NAMES)


def _only_adds_to_ours(model: ModelUnderTest, absent: list[str]) -> bool:
    """Does the model extend Contagion's model.py, and redefine none of the `absent` kinds?"""
    code, info = model.as_given.code, model.recipe.world_class().model_info()  # type: ignore[attr-defined]
    if not code or not info.extends_ours or not is_our_model_py(code.base.text):
        return False
    return all(info.kinds[fold(kind)].__module__ == "model" for kind in absent)
