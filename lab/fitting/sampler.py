"""Approximate Bayesian computation, in rounds: where to try next, and how to weight what is kept.

A point has a position from 0 to 1 for each unknown. The first round tries points evenly. Each later
round tries points near the best so far. The kept points are the closest of all the rounds. Each is
weighted by one over the density with which all the rounds together tried its place. Without those
weights the result would be too narrow.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

BUDGET = 3000  # runs, unless --budget is given
ROUNDS = 6
_KEPT_SHARE = 1 / 30  # of the budget
_FEWEST_KEPT, _MOST_KEPT = 20, 1000
_SPREAD = 0.5  # new points are drawn near kept ones, with this share of the kept ones' covariance
_LEAST_VARIANCE = 1e-6


class Kept(NamedTuple):
    """The runs that are closest to the data, with the closest first."""

    places: np.ndarray  # their indexes in the list of all runs
    weights: np.ndarray  # they add up to 1


class _Round(NamedTuple):
    """How one round drew its points: from a normal distribution round each of some centers."""

    size: int
    centers: np.ndarray
    weights: np.ndarray
    covariance: np.ndarray
    share_inside: float  # of the draws; the others fell outside the ranges, and were drawn again

    def density(self, points: np.ndarray) -> np.ndarray:
        gaps = points[:, None, :] - self.centers
        squares = (gaps @ np.linalg.inv(self.covariance) * gaps).sum(axis=2)
        normal = np.exp(-squares / 2) / np.sqrt(np.linalg.det(2 * np.pi * self.covariance))
        return normal @ self.weights / self.share_inside


class Sampler:
    """Chooses the points to try. In each round, call `next_points`, then `add` their distances."""

    def __init__(self, unknowns: int, budget: int, seed: int) -> None:
        self.points = np.empty((0, unknowns))
        self.distances = np.empty(0)
        self.keep = int(min(max(budget * _KEPT_SHARE, _FEWEST_KEPT), _MOST_KEPT))
        self._seed = seed
        self._sizes = [len(part) for part in np.array_split(np.arange(budget), ROUNDS)]
        self._rounds: list[_Round] = []  # those after the first

    def next_points(self, number: int) -> np.ndarray:
        """Return the points to try in a round. They depend only on the seed and past distances."""
        rng = np.random.default_rng([self._seed, number])
        count, unknowns = self._sizes[number], self.points.shape[1]
        if number == 0:
            return _latin_hypercube(rng.spawn(1)[0], count, unknowns)
        places, weights = self.kept()
        centers = self.points[places]
        spread = np.cov(centers.T, aweights=weights, bias=True).reshape(unknowns, unknowns)
        covariance = _SPREAD * spread + _LEAST_VARIANCE * np.eye(unknowns)
        inside, draws = np.empty((0, unknowns)), 0
        while len(inside) < count:
            draws += (many := max(4 * count, 4000))
            drawn = centers[rng.choice(len(centers), many, p=weights)]
            drawn += rng.multivariate_normal(
                np.zeros(unknowns), covariance, many, method="cholesky"
            )
            inside = np.concatenate([inside, drawn[((drawn >= 0) & (drawn < 1)).all(axis=1)]])
        self._rounds.append(_Round(count, centers, weights, covariance, len(inside) / draws))
        return inside[:count]

    def add(self, points: np.ndarray, distances: Sequence[float]) -> None:
        self.points = np.concatenate([self.points, points])
        self.distances = np.concatenate([self.distances, distances])

    def threshold(self) -> float:
        """Return the distance from the data beyond which a run can never be kept."""
        if len(self.distances) < self.keep:
            return np.inf
        return float(np.sort(self.distances)[self.keep - 1])

    def kept(self) -> Kept:
        places = np.argsort(self.distances, kind="stable")[: self.keep]
        places = places[np.isfinite(self.distances[places])]
        points = self.points[places]
        tried = self._sizes[0] + sum(each.size * each.density(points) for each in self._rounds)
        weights = np.ones(len(places)) / tried
        return Kept(places, weights / weights.sum())


def _latin_hypercube(rng: np.random.Generator, count: int, unknowns: int) -> np.ndarray:
    """Draw `count` points, with one in each of `count` equal parts of every unknown's range.

    scipy.stats has this, and the normal density too, but it takes a second to import.
    """
    offsets = rng.uniform(size=(count, unknowns))
    parts = np.column_stack([rng.permutation(count) + 1 for _ in range(unknowns)])
    return (parts - offsets) / count


def percentiles(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The weighted 5th, 50th and 95th percentiles along the first axis."""
    return np.percentile(values, [5, 50, 95], axis=0, weights=weights, method="inverted_cdf")
