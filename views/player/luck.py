"""Was it luck? Repeat a run, and its what-if, on more seeds, and sum up what came of them.

The lab does this for large experiments. This needs no NumPy, so it also works in a browser.
"""

import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from support.terminal.text_table import figure
from views.drawing.dashboard import Dashboard
from views.player import messages
from worlds.recipe import Recipe

TRIALS = 30
LONGEST_RUN = 1000  # steps; a disease that never dies out is stopped here
# A count that luck gives less often than this is not put down to luck. Up to three figures are
# tried, so luck alone passes for more in about one answer in twenty.
_UNLIKELY = 0.05 / 3
_MAYBE_LUCK = " That could be luck."
_NOUNS = {"peak": "people ill at the peak"}


class Outcome(NamedTuple):
    """One run: the first curve of its chart, and the figures that runs are compared by."""

    curve: list[float]
    figures: dict[str, float]
    was_stopped: bool  # at LONGEST_RUN


Trial = list[Outcome]  # of one seed: the first run, and the what-if if there is one


class Band(NamedTuple):
    """For each step, the range that leaves out the highest and the lowest tenth of the runs."""

    low: list[float]
    high: list[float]


class Summary(NamedTuple):
    heading: str
    sentences: list[str]
    bands: list[Band]  # the first run's, and then the what-if's


class _Tally(NamedTuple):
    sentence: str
    is_beyond_luck: bool


def seeds(seed: int) -> list[int]:
    """The seeds that follow the one on the screen."""
    return list(range(seed + 1, seed + 1 + TRIALS))


def outcome(recipe: Recipe, seed: int) -> Outcome:
    """Run a recipe to its end."""
    world = recipe.start(seed)
    dashboard = Dashboard.listening_to(world)
    while not recipe.is_over(world) and world.now < LONGEST_RUN:
        world.step()
    column = dashboard.record.column
    figures = {label: total(column(name)) for label, (name, total) in world.gains().items()}
    curve = [value or 0 for value in next(iter(dashboard.charts[0].values.values()))]
    return Outcome(curve, figures, was_stopped=not recipe.is_over(world))


def summary(trials: Sequence[Trial], is_last: bool) -> Summary:
    """The bands and the answer so far. It says whether it was luck only once all are in."""
    if not trials:
        return Summary("No run has finished", [], [])
    arms = list(zip(*trials))
    outcomes = [outcome for trial in trials for outcome in trial]
    figures: dict[str, list[list[float]]] = {}  # for each label, the values of each arm
    for label in trials[0][0].figures:
        values = [outcome.figures.get(label) for outcome in outcomes]
        if None not in values and (any(values) or not figures):  # deaths, only if someone died
            figures[label] = [[outcome.figures[label] for outcome in arm] for arm in arms]

    runs = "1 more run" if len(trials) == 1 else f"{len(trials)} more runs"
    heading = f"{runs}, with other luck" if is_last else f"{runs} so far"
    if len(arms) == 1:
        sentences = [_spread(label, values[0]) for label, values in figures.items()]
    else:
        tallies = [_tally(label, *values) for label, values in figures.items()]
        sentences = [tally.sentence for tally in tallies]
        if is_last and any(tally.is_beyond_luck for tally in tallies):
            heading = "No, it was not only luck"
            sentences = [t.sentence + ("" if t.is_beyond_luck else _MAYBE_LUCK) for t in tallies]
        elif is_last:
            heading = "Yes, it could be luck" if len(trials) == TRIALS else "It is too soon to say"
    if any(outcome.was_stopped for outcome in outcomes):
        sentences.append(f"Runs that had not ended were stopped after {LONGEST_RUN:,} days.")
    return Summary(heading, sentences, [_band([o.curve for o in arm]) for arm in arms])


def _spread(label: str, values: Sequence[float]) -> str:
    noun = _NOUNS.get(label, label)
    low, middle, high = min(values), statistics.median_low(values), max(values)
    if len(values) == 1:
        return f"{noun.capitalize()}: {figure(low)}."
    if low == high:
        return f"{noun.capitalize()}: {figure(low)} in every run."
    return (
        f"{noun.capitalize()}: from {figure(low)} to {figure(high)}. "
        f"The middle run had {figure(middle)}."
    )


def _tally(label: str, first: Sequence[float], what_if: Sequence[float]) -> _Tally:
    """Count the seeds on which the what-if's figure was lower, and those on which it was higher."""
    differences = [new - old for old, new in zip(first, what_if)]
    lower, higher = sum(d < 0 for d in differences), sum(d > 0 for d in differences)
    if not lower and not higher:
        return _Tally(f"{_NOUNS.get(label, label).capitalize()}: the same in every run.", False)
    sign = -1 if lower >= higher else 1
    sentence = f"{messages.direction(label, sign).capitalize()} in {max(lower, higher)} of "
    sentence += f"{len(differences)} runs."
    is_beyond_luck = chance_by_luck(lower, higher) < _UNLIKELY
    return _Tally(sentence, is_beyond_luck)


def chance_by_luck(lower: int, higher: int) -> float:
    """The sign test: the chance that tossing a coin gives counts at least this far apart."""
    tosses = lower + higher
    one_side = sum(math.comb(tosses, count) for count in range(min(lower, higher) + 1))
    return min(2 * one_side / 2**tosses, 1)


def _band(curves: Sequence[Sequence[float]]) -> Band:
    """A run that has ended keeps its last value."""
    left_out = len(curves) // 10
    band = Band([], [])
    for step in range(max(map(len, curves))):
        values = sorted(curve[min(step, len(curve) - 1)] for curve in curves)
        band.low.append(values[left_out])
        band.high.append(values[-1 - left_out])
    return band
