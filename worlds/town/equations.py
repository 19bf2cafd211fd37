"""The SEIRS equations, for the report to set beside the simulation."""

from collections.abc import Sequence

import numpy as np
from scipy.integrate import solve_ivp


def seirs(
    start: Sequence[float], people: float, beta: float, lengths: Sequence[float], steps: int
) -> np.ndarray:
    """Rows of S, E, I and R at steps 0 to `steps`. `lengths` are those of E, I and R."""

    def change(_: float, counts: np.ndarray) -> np.ndarray:
        leaving = np.array([beta * counts[0] * counts[2] / people, *(counts[1:] / lengths)])
        return np.roll(leaving, 1) - leaving

    times = np.arange(steps + 1)
    return solve_ivp(change, (0, steps), start, "LSODA", times, rtol=1e-8, atol=1e-8).y
