"""One trial of "Was it luck?", in a worker that does nothing else."""

import base64
import pickle
from contextlib import redirect_stdout

from classroom.harness.crash_guard import NullOutput
from views.player import luck


def trial(recipes: str, seed: int) -> luck.Trial:
    """Run each of the pickled recipes from this seed."""
    with redirect_stdout(NullOutput()):  # type: ignore[type-var]
        return [luck.outcome(recipe, seed) for recipe in pickle.loads(base64.b64decode(recipes))]
