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
_UNLIKELY = 0.05  # a count that luck gives less often than this is not put down to luck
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
    curve = column(next(iter(dashboard.charts[0].values)))
    return Outcome(curve, figures, was_stopped=not recipe.is_over(world))


def summary(trials: Sequence[Trial], is_last: bool) -> Summary:
    """The bands and the answer so far. It says whether it was luck only once all are in."""
    if not trials:
        return Summary("No run has finished.", [], [])
    arms = list(zip(*trials))
    labels = [
        label
        for label in trials[0][0].figures
        if all(label in o.figures for t in trials for o in t)
    ]
    sentences = []
    for label in labels:
        values = [[outcome.figures[label] for outcome in arm] for arm in arms]
        if not any(map(any, values)) and label != labels[0]:
            continue  # such as deaths, of a disease that kills nobody
        if len(arms) == 1:
            sentences.append(_spread(label, values[0]))
        else:
            differences = [what_if - first for first, what_if in zip(*values)]
            sentences.append(_comparison(label, differences, is_last))
    if any(outcome.was_stopped for trial in trials for outcome in trial):
        sentences.append(f"Runs that had not ended were stopped after {LONGEST_RUN:,} days.")
    count = f"{len(trials)}" if is_last else f"{len(trials)} of {TRIALS}"
    heading = f"The same again with other luck: {count} {'run' if count == '1' else 'runs'}"
    return Summary(heading, sentences, [_band([o.curve for o in arm]) for arm in arms])


def _spread(label: str, values: Sequence[float]) -> str:
    noun = _NOUNS.get(label, label)
    low, middle, high = min(values), statistics.median_low(values), max(values)
    if low == high:
        return f"{noun.capitalize()}: {figure(low)} in every run."
    return (
        f"{noun.capitalize()}: from {figure(low)} to {figure(high)}. "
        f"The middle run had {figure(middle)}."
    )


def _comparison(label: str, differences: Sequence[float], is_last: bool) -> str:
    """How often the what-if's figure was lower or higher, and whether luck can explain that."""
    lower, higher = sum(d < 0 for d in differences), sum(d > 0 for d in differences)
    if not lower and not higher:
        return f"{_NOUNS.get(label, label).capitalize()}: no difference in any run."
    sign = -1 if lower >= higher else 1
    usual = statistics.median_low(abs(d) for d in differences if d * sign > 0)
    text = f"In {max(lower, higher)} of {len(differences)} runs the what-if had "
    text += f"{messages.direction(label, sign)}, typically by {figure(usual)}."
    if not is_last:
        return text
    if chance_by_luck(lower, higher) < _UNLIKELY:
        return f"{text} That is too often to be luck."
    return f"{text} That could be luck."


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
