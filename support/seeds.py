"""Draw a new random seed, and set the limit on the number of trials in an experiment."""

import random

MAX_TRIALS = 1_000_000


def new_seed() -> int:
    """A random seed that is short enough to type."""
    return random.SystemRandom().randrange(1_000_000)
