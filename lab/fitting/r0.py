"""Estimate R0 for the kept runs' settings, by counting whom the first cases of new runs infect."""

import math
from collections.abc import Callable, Sequence

import numpy as np

FEWEST_REPEATS = 6  # short runs under the settings of each kept run, beyond the budget
_MOST_RUNS = 3000
_PRECISION = 0.02  # the standard error to reach, as a share of R0, or of 1 if R0 is less
_CURVE_ROUNDS = 50


def estimate(count: Callable[[range], np.ndarray], values: np.ndarray) -> np.ndarray | None:
    """Return R0 for each kept run, or None if the model does not say whom first cases infect.

    `values` has a row of settings for each kept run. `count` runs them all for each of some
    repeats, and gives a row of counts for each repeat. How many repeats are made depends on how
    much the counts vary, and not on the budget.
    """
    counts = count(range(FEWEST_REPEATS))
    if np.isnan(counts).mean() > 0.1 or np.isnan(counts).all(axis=0).any():
        return None
    variance = np.nanvar(counts, axis=0).mean() * FEWEST_REPEATS / (FEWEST_REPEATS - 1)
    runs = min(variance / (_PRECISION * max(np.nanmean(counts), 1)) ** 2, _MOST_RUNS)
    if more := range(FEWEST_REPEATS, math.ceil(runs / len(values))):
        counts = np.concatenate([counts, count(more)])
    return smoothed(np.nanmean(counts, axis=0), values)


def smoothed(counts: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Return each kept run's R0, read from a smooth curve that is fitted to the counts.

    A count from a few runs is mostly luck, which would make the range of R0 far too wide. R0 is
    nearly a product of settings, such as a chance and a number of days, and so is the curve. It is
    found by Poisson regression, with Newton's method.
    """
    if not counts.any():
        return counts
    design = _design([np.log(each) if each.min() > 0 else each for each in values.T], len(counts))
    powers = np.zeros(design.shape[1])
    powers[0] = np.log(counts.mean())
    for _ in range(_CURVE_ROUNDS):
        curve = np.exp(design @ powers)
        step = np.linalg.lstsq((design.T * curve) @ design, design.T @ (counts - curve))[0]
        powers += np.clip(step, -0.5, 0.5)
    return np.exp(design @ powers)


def _design(columns: Sequence[np.ndarray], rows: int) -> np.ndarray:
    """Build the regression's matrix: ones, then each column that varies, as standard scores."""
    scaled = [(each - each.mean()) / each.std() for each in columns if np.ptp(each)]
    return np.column_stack([np.ones(rows), *scaled])
