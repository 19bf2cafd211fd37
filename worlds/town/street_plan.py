"""Where each person goes in the picture: homes side by side, in streets."""

import math

import numpy as np


def street_plan(home: np.ndarray) -> np.ndarray:
    """A table of who is in each cell, with -1 for the gaps between homes and streets."""
    sizes = np.bincount(home)
    sizes = sizes[sizes > 0]
    width = max(math.ceil(math.sqrt(2 * (len(home) + len(sizes)))), 5)
    starts = []
    at = 0
    for size in sizes.tolist():
        if at % width + size > width:  # it would straddle two streets
            at += -at % width
        starts.append(at)
        at += size
        if at % width:  # leave a gap, unless the street ends here
            at += 1
    places = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes) + np.arange(len(home))
    plan = np.full((2 * (places[-1] // width) + 1, width), -1, np.int32)
    plan[2 * (places // width), places % width] = np.argsort(home, kind="stable")
    return plan
