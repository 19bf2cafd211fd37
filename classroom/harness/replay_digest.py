"""The short run that the replay rule repeats in fresh interpreters, to compare its digests."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import redirect_stdout

from classroom.harness.crash_guard import NullOutput
from classroom.harness.sample_grid import SEED, can_infect_plainly

# Takes a pickled Recipe and a value for PYTHONHASHSEED, which decides the order of sets of strings.
# Returns what digest_of_run gives in a fresh interpreter, or raises NotYet if the run did not end.
Replay = Callable[[bytes, int], str]
HASH_SEEDS = (1, 2)
NOT_FINISHED = "First make the model finish."
CRASHED = "First make the model run to its end."


def digest_of_run(pickled_recipe: bytes) -> str:
    """Return a hash of a 20-day run. Many people start ill, so that any visit can change it."""
    digest = hashlib.sha256()
    with redirect_stdout(NullOutput()):  # type: ignore[type-var]
        world = pickle.loads(pickled_recipe).start(SEED)
        with world.running():
            for person in list(world.people())[::20]:
                if hasattr(person, "infect") and can_infect_plainly(person):
                    person.infect()
        for _ in range(20):
            world.step()
            digest.update(repr([world.picture(), world.kinds()]).encode())
    return digest.hexdigest()
