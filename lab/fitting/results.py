"""What a fit has found: the kept runs, and the ranges that follow from them."""

import datetime
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lab.fitting.sampler import percentiles
from lab.fitting.unknowns import Unknown
from support.configuration.settings import Override
from support.files.writing import Row
from support.observations.series import Observations, Point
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
    number: int  # among all the runs of the fit


class Range(NamedTuple):
    """A likely range: the 5th, 50th and 95th percentiles of a figure in the kept runs."""

    low: float
    middle: float
    high: float


class Peak(NamedTuple):
    """The highest figure of a series, or the largest rise if it is a running total."""

    height: Range
    time: Range
    seen: Point | None  # the peak in the data; None if they are highest at their last row


class Outlook(NamedTuple):
    """The forecast for one line of [Data], after the fitted rows."""

    target: Target
    points: list[Point]  # the held-back rows, and then later times whose value is NaN
    band: np.ndarray  # the low, middle and high figure at each point
    peak: Peak | None  # None if the line gives only a final figure
    # For new cases, the sum of the held-back rows. A band of 0 to 2 each day says little by itself.
    later_sum: tuple[float, Range] | None = None  # in the data, and in the runs

    def sides(self) -> list[int]:
        """Return 1, -1 or 0 for each held-back row, if it is above, below or inside the band."""
        rows = zip(self.points, self.band[0], self.band[2])
        return [
            int(point.value > high) - int(point.value < low)
            for point, low, high in rows
            if not math.isnan(point.value)
        ]


@dataclass
class Forecast:
    outlooks: list[Outlook]
    infections: Range | None  # by the end of each run
    is_cut_short: bool  # some runs had not ended when they were stopped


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
    forecast: Forecast | None = None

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

    def figures(self, place: int) -> np.ndarray:
        """Return a row for each kept run, with its figure at each point of targets[place]."""
        return np.array([run.figures[place] for run in self.runs], float)

    def band(self, place: int) -> np.ndarray:
        """The low, middle and high figure of the kept runs, at each point of one target."""
        return percentiles(self.figures(place), self.weights)

    def time_label(self, step: int) -> str:
        """The date or the number of this step after the first row."""
        world = self.recipe.world_class()
        if not self.data.is_in_days:
            return f"{world.unit} {self.data.label(step)}"
        days = step * world.days_per_step
        nearest_row = min(self.data.time_labels, key=lambda time: abs(time - days))
        is_a_row = abs(nearest_row - days) <= world.days_per_step / 2
        return self.data.label(nearest_row if is_a_row else round(days))

    def best_settings(self) -> list[Override]:
        return [each.override(value) for each, value in zip(self.unknowns, self.runs[0].values)]

    def fit_rows(self) -> Iterator[Row]:
        """Yield the rows of fit.csv: the likely range of each fitted setting, and of R0."""
        yield "setting", "low", "middle", "high"
        for place, unknown in enumerate(self.unknowns):
            if not unknown.is_implied:
                yield unknown.name, *self.setting_range(place)
        r0 = [None] * 3 if self.r0 is None else [round(x, 2) for x in self.range_of(self.r0)]
        yield "R0", *r0

    def kept_rows(self) -> Iterator[Row]:
        """Yield the rows of kept.csv: each kept run's settings, seed, weight and distance."""
        names = [unknown.name for unknown in self.unknowns]
        yield *names, "seed", "weight", "distance", "first_day", "infections"
        for run in self.runs:
            figures = round(run.weight, 8), round(run.distance, 6), run.first_day, run.infections
            yield *run.values, run.seed, *figures

    def data_rows(self) -> Iterator[Row]:
        """Yield the rows of data.csv: each point of the data, beside the kept runs' range."""
        yield "series", "step", "time", "data", "low", "middle", "high", "held_back"
        parts = [(each, list(each.points), self.band(n), 0) for n, each in enumerate(self.targets)]
        if self.forecast:
            parts += [(each.target, each.points, each.band, 1) for each in self.forecast.outlooks]
        keys = [target.key for target, *_ in parts]
        parts.sort(key=lambda part: keys.index(part[0].key))
        for target, points, band, is_later in parts:
            for (step, value, _), figures in zip(points, band.T):
                when = (None, "end") if target.sort == "final" else (step, self._in_csv(step))
                yield target.key, *when, *map(_plain, [value, *figures]), is_later

    def _in_csv(self, step: int) -> str:
        """Format a step for data.csv, as a date like 2020-03-01 if the table's dates have years."""
        if self.data.first_date is None:
            return self.time_label(step)
        days = round(step * self.recipe.world_class().days_per_step)
        return (self.data.first_date + datetime.timedelta(days)).isoformat()


def _plain(value: float) -> float | None:
    """Prepare a figure for a CSV file: 3.0 becomes 3, and NaN becomes an empty cell."""
    if math.isnan(value):
        return None
    return int(value) if value % 1 == 0 else round(float(value), 3)


def is_a_running_total(target: Target) -> bool:
    """Does this line count all who have reached a state, or all who have not left one?"""
    is_lasting = target.never_falls() or target.source in ("recovered", "dead")
    return target.sort == "total" or (
        target.sort == "now" and (is_lasting or not target.is_of_cases)
    )
