"""Run a batch of trials. This is all that happens in a worker, here or on another machine."""

import pickle
import time
import traceback
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from support import mistakes, student_code
from support.errors import InputError
from support.ini import Entry
from support.settings import Override
from support.version import VERSION
from worlds.base import World
from worlds.offers import Trial
from worlds.recipe import Recipe

MAX_STEPS = 100_000
BATCH_SECONDS = 0.2  # long enough to hide the cost of sending, short enough not to be missed


@dataclass(frozen=True)
class Batch:
    """Some trials of one arm."""

    recipe: bytes  # pickled once, since it may carry large files
    overrides: tuple[Override, ...]
    seeds: dict[int, int]  # by trial number
    columns: Sequence[str]  # to keep at every step...
    curves_until: int  # ...in trials up to this number
    verbose: bool
    version: str = VERSION


@dataclass(frozen=True)
class Failure:
    number: int
    seed: int
    message: str
    is_bad_input: bool  # otherwise the message is a traceback


@dataclass
class Results:
    """The trials that finished, and what stopped the rest, if anything did."""

    trials: list[Trial] = field(default_factory=list)
    curves: dict[int, bytes] = field(default_factory=dict)  # doubles, a row a step
    used: set[Entry] = field(default_factory=set)  # the settings that were read
    seconds: float = 0
    failure: Failure | None = None


def run_batch(batch: Batch) -> Results:
    """Run trials until one fails or the time is up, so that finished ones are soon safe."""
    results = Results()
    student_code.set_logging(batch.verbose)
    for number, seed in batch.seeds.items():
        try:
            if batch.version != VERSION:
                raise InputError(f"a worker has version {VERSION}, not {batch.version}")
            recipe = _recipe(batch.recipe, batch.overrides)
            start = time.perf_counter()
            columns = batch.columns if number <= batch.curves_until else ()
            world, curves = _run(recipe, seed, columns)
            details = {**world.details(), **({} if world.finished() else {"cut_short": True})}
            results.trials.append(Trial(number, seed, world.outcome(), details))
        except (Exception, SystemExit) as error:
            advice = str(error) if isinstance(error, InputError) else mistakes.explain(error)
            message = advice or traceback.format_exc()
            results.failure = Failure(number, seed, message, is_bad_input=bool(advice))
            break
        if curves:
            results.curves[number] = curves
        results.used = recipe.settings.used
        results.seconds += time.perf_counter() - start
        if results.seconds > BATCH_SECONDS:
            break
    return results


@lru_cache(maxsize=1)
def _base(pickled: bytes) -> Recipe:
    return pickle.loads(pickled)


@lru_cache(maxsize=4)
def _recipe(pickled: bytes, overrides: tuple[Override, ...]) -> Recipe:
    return _base(pickled).changed(overrides)


def _run(recipe: Recipe, seed: int, columns: Sequence[str]) -> tuple[World, bytes]:
    world, curves = recipe.start(seed), array("d")
    while True:
        if columns:
            row = world.row()
            curves.extend(row.get(column) or 0 for column in columns)
        if recipe.is_over(world):
            return world, curves.tobytes()
        if world.now >= MAX_STEPS:
            raise InputError(f"it was still going after {MAX_STEPS:,} steps; add --days N")
        world.step()
