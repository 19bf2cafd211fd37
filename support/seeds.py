"""Random seeds: how a new one is drawn, and how many trials may follow from one."""

import random

MAX_TRIALS = 1_000_000


def new_seed() -> int:
    """A random seed that is short enough to type."""
    return random.SystemRandom().randrange(1_000_000)
