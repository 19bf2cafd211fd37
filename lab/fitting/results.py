"""What a fit has found: the kept runs, and the ranges that follow from them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import optimize, stats

from lab.fitting.sampler import percentiles
from lab.fitting.unknowns import Unknown
from support.configuration.settings import Override
from support.files.writing import Row
from support.observations.series import Observations
from worlds.observed import Target
from worlds.recipe import Recipe


class KeptRun(NamedTuple):
    values: list[float]  # of the unknowns
    seed: int
    weight: float
    distance: float
    first_day: int
    figures: list[list[float]]  # for each point of each target
    infections: float | None


class Range(NamedTuple):
    """The 5th, 50th and 95th percentiles."""

    low: float
    middle: float
    high: float


@dataclass
class FitResults:
    recipe: Recipe
    data: Observations
    targets: Sequence[Target]
    unknowns: Sequence[Unknown]
    seed: int
    budget: int
    runs: Sequence[KeptRun]  # the closest first
    positions: np.ndarray  # a row for each kept run, from 0 to 1 along each range
    r0: np.ndarray | None = None  # under each kept run's settings

    @cached_property
    def weights(self) -> np.ndarray:
        return np.array([run.weight for run in self.runs])

    @property
    def effective_runs(self) -> float:
        """How many runs of equal weight would say as much as the kept runs do."""
        return float(1 / (self.weights**2).sum())

    def range_of(self, values: Sequence[float] | np.ndarray) -> Range:
        return Range(*percentiles(np.asarray(values), self.weights).tolist())

    def setting_range(self, place: int) -> Range:
        return self.range_of([run.values[place] for run in self.runs])

    def infections_range(self) -> Range | None:
        counts = [run.infections for run in self.runs if run.infections is not None]
        return self.range_of(counts) if len(counts) == len(self.runs) else None

    def band(self, place: int) -> np.ndarray:
        """The low, middle and high figure of the kept runs, at each point of one target."""
        return percentiles(np.array([run.figures[place] for run in self.runs]), self.weights)

    def best_settings(self) -> list[Override]:
        return [each.override(value) for each, value in zip(self.unknowns, self.runs[0].values)]

    def fit_rows(self) -> Iterator[Row]:
        """fit.csv."""
        yield "setting", "low", "middle", "high"
        for place, unknown in enumerate(self.unknowns):
            yield unknown.name, *self.setting_range(place)
        r0 = [None] * 3 if self.r0 is None else [round(x, 2) for x in self.range_of(self.r0)]
        yield "R0", *r0

    def kept_rows(self) -> Iterator[Row]:
        """kept.csv."""
        names = [unknown.name for unknown in self.unknowns]
        yield *names, "seed", "weight", "distance", "first_day", "infections"
        for run in self.runs:
            figures = round(run.weight, 8), round(run.distance, 6), run.first_day, run.infections
            yield *run.values, run.seed, *figures


def smoothed(counts: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Each kept run's R0, from a smooth curve through the counts. `values` has a row for each.

    A count from a few runs is mostly luck, which would make the range of R0 far too wide. R0 is
    nearly a product of settings, such as a chance and a number of days, and so is the curve.
    """
    columns = [np.log(each) if each.min() > 0 else each for each in values.T if np.ptp(each)]
    design = np.column_stack([np.ones(len(counts)), *map(stats.zscore, columns)])
    start = np.zeros(design.shape[1])
    powers = optimize.least_squares(lambda each: np.exp(design @ each) - counts, start).x
    return np.exp(design @ powers)
