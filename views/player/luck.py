"""Answer "Was it luck?": repeat a run and its what-if with more seeds, and sum up the results.

A what-if is a rerun with changed settings. Large experiments use the lab package instead. This
module needs no NumPy, so it also works in a browser.
"""

import math
import statistics
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from support.terminal.text_table import figure
from views.drawing.dashboard import Dashboard
from views.player import messages
from worlds.base import World
from worlds.recipe import Recipe

TRIALS = 30
LONGEST_RUN = 1000  # steps; a disease that never dies out is stopped here
# A difference counts as real if its p-value is below this. Up to three figures are tested,
# so about one answer in twenty calls a chance difference real.
_UNLIKELY = 0.05 / 3
_RUNS_FOR_A_QUESTION = 200  # for each seed, since the answer is often a small chance
_TOO_SOON = "It is too soon to say"
_MAYBE_LUCK = " That could be luck."
_NOUNS = {"peak": "people ill at the peak"}


class Outcome(NamedTuple):
    """The result of one run: the first curve of its chart, and the figures to compare runs by."""

    curve: list[float]
    figures: dict[str, float]
    was_stopped: bool  # at LONGEST_RUN
    answers: Sequence[int] = ()  # (yeses, runs counted) if the settings file asks a question


Trial = list[Outcome]  # for one seed: the first run, and then the what-if if there is one


class Band(NamedTuple):
    """The range of the middle 80% of the runs' curves, at each step."""

    low: list[float]
    high: list[float]


class Summary(NamedTuple):
    heading: str
    sentences: list[str]
    bands: list[Band]  # the first run's, and then the what-if's


class _Tally(NamedTuple):
    label: str
    sentence: str
    sign: int  # -1 if the what-if's figure was more often lower, 1 if higher, 0 if never either
    is_beyond_luck: bool


def seeds(seed: int) -> list[int]:
    """Return the TRIALS seeds that come after this one."""
    return list(range(seed + 1, seed + 1 + TRIALS))


def outcome(recipe: Recipe, seed: int) -> Outcome:
    """Run a recipe to its end, or for LONGEST_RUN steps, and return the result."""
    world = recipe.start(seed)
    dashboard = Dashboard.listening_to(world)
    while not _has_ended(world) and world.now < LONGEST_RUN:
        world.step()
    world.end_run()
    column = dashboard.record.column
    figures = {label: total(column(name)) for label, (name, total) in world.gains().items()}
    chart = dashboard.charts[0]
    curve, shift = chart.first_curve(), chart.shift()
    curve = curve[shift:] if 0 <= shift < len(curve) else [0] * max(-shift, 0) + curve
    answers = _answers(recipe, seed) if recipe.asks_a_question() else ()
    return Outcome(curve, figures, not _has_ended(world), answers)


def _has_ended(world: World) -> bool:
    """Can the run stop here?

    The days after the last illness change no figure, so they are run only for a comparison with
    real data.
    """
    return world.recipe.is_over(world) or (world.is_settled() and not world.recipe.has_data())


def _answers(recipe: Recipe, seed: int) -> tuple[int, int]:
    """Run a batch for the settings file's question. Return (yes answers, runs counted)."""
    yeses = counted = 0
    for each in range(seed * _RUNS_FOR_A_QUESTION, (seed + 1) * _RUNS_FOR_A_QUESTION):
        world = recipe.start(each)
        while not recipe.is_over(world):
            world.step()
        details = world.details()
        yeses += details["hit"]
        counted += details["kept"]
    return yeses, counted


def _chances(arms: Sequence[Sequence[Outcome]], is_last: bool) -> Summary:
    """Estimate the chance of a yes to the settings file's question, for the run and its what-if."""
    is_complete = len(arms[0]) == TRIALS
    chances, sentences = [], []
    for arm, start in zip(arms, ["Yes", "In the what-if, yes"]):
        yeses, counted = (sum(outcome.answers[place] for outcome in arm) for place in (0, 1))
        chances.append(_chance_in_words(yeses, counted))
        sentences.append(f"{start} in {yeses:,} of the {counted:,} runs that count.")
    if not is_last:
        return Summary("Counting more runs", sentences, [])
    if not is_complete:
        return Summary(_TOO_SOON, [*sentences, "For the chance, let all the runs finish."], [])
    return Summary(f"The chance is {'. In the what-if it is '.join(chances)}", sentences, [])


def _chance_in_words(yeses: int, counted: int) -> str:
    if not counted:
        return "not known"
    if not yeses:
        return "too small to see"
    to_two_digits = float(f"{100 * yeses / counted:.2g}")
    return f"about {to_two_digits:g}%"


def summary(
    trials: Sequence[Trial], is_last: bool, on_screen: Mapping[str, float] | None = None
) -> Summary:
    """Sum up the trials so far. The heading says whether it was luck only if `is_last`.

    `on_screen` has each figure of the what-if on the screen, minus that of its first run. Give it
    only if both have been played to the end.
    """
    if not trials:
        return Summary("It was stopped before another run had finished", [], [])
    arms = list(zip(*trials))
    if trials[0][0].answers:
        return _chances(arms, is_last)
    outcomes = [outcome for trial in trials for outcome in trial]
    figures: dict[str, list[list[float]]] = {}  # by label: first runs, then what-ifs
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
        if is_last:
            heading = _verdict(tallies, on_screen or {}, is_complete=len(trials) == TRIALS)
        if is_last and any(tally.is_beyond_luck for tally in tallies):
            sentences = [tally.sentence + _remark(tally, on_screen or {}) for tally in tallies]
    if any(outcome.was_stopped for outcome in outcomes):
        sentences.append(f"Runs that had not ended were stopped after {LONGEST_RUN:,} days.")
    return Summary(heading, sentences, [_band([o.curve for o in arm]) for arm in arms])


def _verdict(tallies: Sequence[_Tally], on_screen: Mapping[str, float], is_complete: bool) -> str:
    """Return the answer to "Was it luck?" for the run on the screen."""
    clear = [tally for tally in tallies if tally.is_beyond_luck]
    if not clear:
        if not is_complete:
            return _TOO_SOON
        if any(on_screen.values()):
            return "Yes, it could be luck"
        if any(tally.sign for tally in tallies):
            return "The what-if makes no clear difference"
        return "The what-if changed none of these figures"
    agrees = any(tally.sign * on_screen.get(tally.label, 0) > 0 for tally in clear)
    disagrees = any(tally.sign * on_screen.get(tally.label, 0) < 0 for tally in clear)
    if agrees:
        return "Some of it was luck" if disagrees else "No, it was not only luck"
    return "Yes, your run was unusual" if disagrees else "The what-if makes a real difference"


def _remark(tally: _Tally, on_screen: Mapping[str, float]) -> str:
    """Return a sentence to add after this tally's, or "".

    It is used only if at least one tally shows a difference too large to be luck.
    """
    if not tally.is_beyond_luck:
        return _MAYBE_LUCK if tally.sign else ""
    difference = on_screen.get(tally.label, 0)
    if tally.sign * difference < 0:
        return f" By luck, your run had {messages.amount(tally.label, difference)}."
    return ""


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
        noun = _NOUNS.get(label, label)
        return _Tally(label, f"{noun.capitalize()}: the same in every run.", 0, False)
    sign = -1 if lower >= higher else 1
    usual, opposite = max(lower, higher), min(lower, higher)
    counts = [f"{messages.direction(label, sign).capitalize()} in {usual} of {len(first)} runs"]
    if same := len(first) - lower - higher:
        counts.append(f"the same in {same}")
    if opposite:
        counts.append(f"{messages.direction(label, -sign)} in {opposite}")
    sentence = ", ".join(counts) + "."
    if label == "score":  # two plans can both be better every time, so say by how much
        old, new = (figure(statistics.median_low(scores)) for scores in (first, what_if))
        sentence += f" The middle score went from {old} to {new}."
    is_beyond_luck = chance_by_luck(lower, higher) < _UNLIKELY
    return _Tally(label, sentence, sign, is_beyond_luck)


def chance_by_luck(lower: int, higher: int) -> float:
    """Return the sign test's p-value: the chance that coin tosses split this unevenly or more."""
    tosses = lower + higher
    one_side = sum(math.comb(tosses, count) for count in range(min(lower, higher) + 1))
    return min(2 * one_side / 2**tosses, 1)


def _band(curves: Sequence[Sequence[float]]) -> Band:
    """Return the range of the middle 80% of the curves at each step.

    A run that has ended keeps its last value.
    """
    left_out = len(curves) // 10
    band = Band([], [])
    for step in range(max(map(len, curves))):
        values = sorted(curve[min(step, len(curve) - 1)] for curve in curves)
        band.low.append(values[left_out])
        band.high.append(values[-1 - left_out])
    return band
