"""Run a batch of trials. This is all that happens in a worker, here or on another machine."""

import json
import math
import pickle
import time
import traceback
import zlib
from array import array
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from support.configuration.ini import Entry
from support.configuration.settings import Override
from support.errors import InputError
from support.students import mistakes, model_code
from support.terminal import console
from support.version import VERSION
from worlds.base import World
from worlds.recipe import Recipe
from worlds.study import Trial

MAX_STEPS = 100_000
BATCH_SECONDS = 0.2  # long enough to hide the cost of sending, and little to lose in a crash
_NOTE_STEPS = 250  # a long trial is checked for new notes this often

_shown: set[str] = set()  # the notes that this process has printed


@dataclass(frozen=True)
class Batch:
    """Some trials of one arm."""

    recipe: bytes  # pickled once, since it may carry large files
    overrides: tuple[Override, ...]
    seeds: dict[int, int]  # by trial number
    columns: Sequence[str]  # the columns to keep at every step, for charts
    curves_until: int  # the last trial in which to keep those columns
    verbose: bool
    version: str = VERSION
    may_print: bool = False  # whether to print a note before its trial has ended
    with_rows: frozenset[int] = frozenset()  # the trials whose every row is wanted
    # Only a fit sets the next two: more settings for each trial, and a function that runs a trial.
    own_overrides: Mapping[int, tuple[Override, ...]] = field(default_factory=dict)
    task: Callable[[Recipe, int, int], Trial] | None = None  # takes the number and the seed


@dataclass(frozen=True)
class Failure:
    """The error that stopped one trial."""

    number: int
    seed: int
    message: str
    is_bad_input: bool  # otherwise the message is a traceback


@dataclass
class BatchResults:
    """The trials that finished, and what stopped the rest, if anything did."""

    trials: list[Trial] = field(default_factory=list)
    curves: dict[int, bytes] = field(default_factory=dict)  # doubles, a row a step
    used: set[Entry] = field(default_factory=set)  # the settings that were read
    seconds: float = 0
    failure: Failure | None = None
    notes: list[str] = field(default_factory=list)  # made on the settings while trials ran
    shown: list[str] = field(default_factory=list)  # those that the worker has printed itself
    rows: dict[int, bytes] = field(default_factory=dict)  # compressed JSON, with a header


class _Job:
    """An arm's checked recipe, which its trials share, and the notes that they have made."""

    def __init__(self, recipe: Recipe) -> None:
        recipe.check()
        recipe.take_notes()  # the main process makes these too
        self.recipe = recipe
        self.notes: list[str] = []

    def take_notes(self) -> list[str]:
        fresh = self.recipe.take_notes()
        self.notes += fresh
        return fresh


def run_batch(batch: Batch) -> BatchResults:
    """Run trials until one fails or BATCH_SECONDS have passed, so that they are stored soon."""
    results = BatchResults()
    model_code.set_logging(batch.verbose)
    for number, seed in batch.seeds.items():
        try:
            if batch.version != VERSION:
                raise InputError(f"a worker has version {VERSION}, not {batch.version}")
            job = _job(batch.recipe, batch.overrides + batch.own_overrides.get(number, ()))
            start = time.perf_counter()
            if batch.task:
                results.trials.append(batch.task(job.recipe, number, seed))
            else:
                _add_trial(results, job, batch, number)
        except (Exception, SystemExit) as error:
            advice = str(error) if isinstance(error, InputError) else mistakes.explain(error)
            message = advice or traceback.format_exc()
            results.failure = Failure(number, seed, message, is_bad_input=bool(advice))
            break
        job.take_notes()
        results.used = job.recipe.settings.used
        results.notes = job.notes
        results.seconds += time.perf_counter() - start
        if results.seconds > BATCH_SECONDS:
            break
    return results


def _add_trial(results: BatchResults, job: _Job, batch: Batch, number: int) -> None:
    seed = batch.seeds[number]
    columns = batch.columns if number <= batch.curves_until else ()
    rows: list[list[object]] | None = [] if number in batch.with_rows else None
    shown = results.shown if batch.may_print else None
    world, curves = _run(job, seed, columns, shown, rows)
    trial = Trial(number, seed, world.outcome(), _details(world, has_curves=bool(columns)))
    if rows:
        results.rows[number] = zlib.compress(json.dumps(rows).encode(), 1)
    if curves:
        results.curves[number] = curves
    results.trials.append(trial)


@lru_cache(maxsize=1)
def _base(pickled: bytes) -> Recipe:
    return pickle.loads(pickled)


@lru_cache(maxsize=4)
def _job(pickled: bytes, overrides: tuple[Override, ...]) -> _Job:
    return _Job(_base(pickled).changed(overrides))


def _details(world: World, has_curves: bool) -> dict[str, object]:
    details = dict(world.details())
    if not world.finished():
        details["cut_short"] = True
    if warnings := world.warnings():
        details["warnings"] = dict(warnings)
    if idle := world.idle_settings():
        details["idle"] = dict(idle)
    if has_curves and (curves := world.own_curves()):
        details["curves"] = dict(curves)
    return details


def _run(
    job: _Job,
    seed: int,
    columns: Sequence[str],
    shown: list[str] | None,
    rows: list[list[object]] | None,
) -> tuple[World, bytes]:
    """Run one trial. Adds its printed notes to `shown` and its rows to `rows`, if given."""
    recipe = job.recipe
    world = recipe.start(seed)
    curves = array("d")
    while True:
        if columns or rows is not None:
            row = world.row()
            if rows is not None:
                rows[:1] = [[*row]]  # the header, which grows if a later step adds a column
                rows.append([*row.values()])
            curves.extend(row.get(column) or 0 for column in columns)
        if recipe.is_over(world):
            if world.revisions:
                _revise(world, columns, curves, rows)
            for name, values in world.replaced_curves().items():
                if name in columns:
                    curves[columns.index(name) :: len(columns)] = array("d", values)
            return world, curves.tobytes()
        if world.now - world.last_progress >= MAX_STEPS:
            world.end_run()
            raise InputError(f"it was still going after {world.now:,} steps; add --days N")
        world.step()
        if world.now % _NOTE_STEPS == 0 and recipe.max_steps is None and shown is not None:
            notes = job.take_notes()
            if world.now > _NOTE_STEPS:  # early notes wait, or every worker would print them
                shown += _show_now(notes)


def _revise(
    world: World, columns: Sequence[str], curves: "array[float]", rows: list[list[object]] | None
) -> None:
    """Put the world's corrected figures into what has been kept of each step."""
    for step in range(world.now + 1):
        for name, value in world.revised_figures(step).items():
            if name in columns:
                place = step * len(columns) + columns.index(name)
                curves[place] = math.nan if value is None else value
            if rows:
                rows[step + 1][rows[0].index(name)] = value


def _show_now(notes: Sequence[str]) -> list[str]:
    """Print notes without waiting for their trial to end. Return those not printed before."""
    fresh = [note for note in notes if note not in _shown]
    _shown.update(fresh)
    console.note(*(f"\n{note}" for note in fresh))  # on a new line, in case progress is shown
    return fresh
