"""Turn the results of an experiment into the rows of its CSV files."""

import math
from collections.abc import Iterator, Sequence

from lab.results import estimates
from lab.results.findings import Findings, by_point, differences
from support.files.writing import Row

STATISTICS = ["median", "p5", "p95", "min", "max", "mean", "mean_low", "mean_high"]


def trials(findings: Sequence[Findings]) -> Iterator[Row]:
    """trials.csv: a row for each trial of each arm."""
    columns: dict[str, float | None] = {}
    for each in findings:
        for trial in each.trials():  # a model's own count may be in only some trials
            columns.update(trial.outcome)
    yield ["trial", "seed", *findings[0].arm.columns, *columns]
    for each in findings:
        arm = each.arm.columns.values()
        for trial in each.trials():
            yield [trial.number, trial.seed, *arm, *map(trial.outcome.get, columns)]


def steps(findings: Sequence[Findings]) -> Iterator[Row]:
    """The file of --csv: a row for each step of each trial of each arm."""
    columns: dict[str, None] = {}
    for each in findings:
        for _, _, (names, *_) in each.journal.rows(each.arm.key, each.span):
            columns |= dict.fromkeys(names)  # they differ with the measures and the model's counts
    yield ["trial", "seed", *findings[0].arm.columns, *columns]
    for each in findings:
        for number, seed, (names, *rows) in each.journal.rows(each.arm.key, each.span):
            for row in rows:
                values = dict(zip(names, row))
                yield [number, seed, *each.arm.columns.values(), *map(values.get, columns)]


def summary(findings: Sequence[Findings]) -> Iterator[Row]:
    """summary.csv: a row for each arm."""
    study = findings[0].study
    event = ["kept", "hits", "chance", "chance_low", "chance_high"] if study.wording.event else []
    outcomes = [f"{name}_{statistic}" for name in study.outcomes for statistic in STATISTICS]
    yield [*findings[0].arm.columns, "trials", *event, *outcomes]
    for each in findings:
        numbers: list[float] = [len(each.kept)]
        if event:
            numbers += [each.kept.sum(), each.hit.sum(), *each.chance]
        for name in study.outcomes:
            values = each.counted_values(name)
            ends = [values.min(), values.max()] if len(values) else [math.nan] * 2
            numbers += [*estimates.spread(values), *ends, *estimates.mean_of_an_outcome(values)]
        yield [*each.arm.columns.values(), *map(_cell, numbers)]


def comparison(findings: Sequence[Findings]) -> Iterator[Row]:
    """comparison.csv: a row for each quantity at each point of the sweep."""
    keys = [override.name for override in findings[0].arm.point]
    yield [*keys, "quantity", "seeds", "first", "second", "difference", "low", "high"]
    for first, second in by_point(findings):
        point = [override.text for override in first.arm.point]
        for each in differences(first, second):
            numbers = each.trials, each.first, each.second, *each.gap
            yield [*point, each.name, *map(_cell, numbers)]


def _cell(number: float) -> str:
    return "" if math.isnan(number) else f"{number:.10g}"
