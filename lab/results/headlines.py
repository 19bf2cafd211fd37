"""The answer to an experiment in a sentence or two, and the numbers that show it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from lab.results import estimates
from lab.results.estimates import Estimate
from lab.results.findings import Findings, chance_gap
from support.configuration.ini import fold
from support.terminal.text_table import Table, figure, percent

CHANCE = ""  # stands beside the names of measures
_CANDIDATES = 3  # of a study's measures; the later ones are details
_MORE = "That difference is too large to be luck."
_LUCK = "That difference could be luck. More trials would tell."


@dataclass(frozen=True)
class Headline:
    text: str
    quantity: str  # CHANCE, or the name of a measure
    label: str
    values: dict[Findings, Estimate]  # for each arm: the chance or the mean, with its interval


def headline(findings: Sequence[Findings], is_plan: bool = False) -> Headline:
    """About the quantity that changes most, of those that change by more than luck."""
    study = findings[0].study
    left_out = set(study.costs).union(*(each.unknown for each in findings))
    names = [name for name in study.outcomes if name not in left_out][:_CANDIDATES]
    names = names[:1] if is_plan else [CHANCE] * bool(study.event) + names * (not study.until_hits)
    if len(findings) == 1:
        return _of_one(findings[0], names)
    # The more we look at, the larger a difference must be, or luck would often give us one.
    looks = len(names) * math.comb(len(findings), 2)
    contrasts = [found for name in names if (found := _contrast(findings, name, looks, is_plan))]
    if not contrasts:
        return _headline("There are too few trials to compare.", findings, names[0])
    _, _, text, name = max(contrasts, key=lambda each: each[:2] if each[0] else (False, 0))
    if is_plan:
        plan = findings[0].arm
        text = f"{plan.label[0].upper()}{plan.label[1:]}: {plan.words}. {text}"
    return _headline(text, findings, name)


def _headline(text: str, findings: Sequence[Findings], name: str) -> Headline:
    return Headline(text, name, _label(findings[0], name), {e: _value(e, name) for e in findings})


def _label(each: Findings, name: str) -> str:
    study = each.study
    return f"chance that {study.subject} {study.event}" if name == CHANCE else study.outcomes[name]


def _value(each: Findings, name: str) -> Estimate:
    return (
        each.chance if name == CHANCE else estimates.mean_of_an_outcome(each.counted_values(name))
    )


def _of_one(each: Findings, names: Sequence[str]) -> Headline:
    sentences = []
    for name in names[: 2 if names[0] == CHANCE else 1]:
        (value, low, high), show = _value(each, name), percent if name == CHANCE else figure
        if math.isnan(value):
            continue
        if name == CHANCE:
            sentences.append(f"The {_label(each, name)} is {show(value)}.")
        else:
            start = "When it does, the" if each.study.among_hits else "The"
            sentences.append(f'{start} average of "{_label(each, name)}" is {show(value)}.')
        if low == low:
            sentences.append(f"Allowing for luck, it is between {show(low)} and {show(high)}.")
    return _headline(" ".join(sentences) or "No trial could be counted.", [each], names[0])


def _contrast(
    findings: Sequence[Findings], name: str, looks: int, is_plan: bool
) -> tuple[bool, float, str, str] | None:
    """Is it more than luck, how large is it, how is it said, and what is it about?"""
    values = {each: v for each in findings if not math.isnan(v := _value(each, name).value)}
    if len(values) < 2:
        return None
    if is_plan:  # the first plan, against the best of its fixed policies
        second, *fixed = (each for each in values if each.arm.point == findings[0].arm.point)
        first, looks = max(fixed, key=values.__getitem__), 1
    else:
        ranked = sorted(values, key=values.__getitem__)
        first, second = sorted([ranked[0], ranked[-1]], key=findings.index)
    a, b, show = values[first], values[second], percent if name == CHANCE else figure
    what = (
        f"The {_label(first, name)}"
        if name == CHANCE
        else f'The average of "{_label(first, name)}"'
    )
    if name != CHANCE and first.study.among_hits and not all(e.hit.all() for e in (first, second)):
        what = f"When {first.study.subject} {first.study.event}, {what[0].lower()}{what[1:]}"
    if a == b:
        same = f"for the plan as for {first.arm.scenario}" if is_plan else "in every case"
        return False, 0, f"{what} is the same {same}: {show(a)}.", name
    is_real = _is_more_than_luck(first, second, name, looks)
    text = f"{what} is {show(a)} with {first.arm.label}, and {show(b)} with {second.arm.label}."
    return is_real, abs(a - b) / (abs(a) + abs(b)), f"{text} {_MORE if is_real else _LUCK}", name


def _is_more_than_luck(first: Findings, second: Findings, name: str, looks: int) -> bool:
    """Does the interval of the difference leave out 0, once it is widened for all the looks?"""
    if name == CHANCE:
        gap, widening = (
            chance_gap(first, second),
            special.ndtri(estimates.TAIL / looks) / special.ndtri(estimates.TAIL),
        )
    else:
        _, ours, theirs = np.intersect1d(first.numbers, second.numbers, return_indices=True)
        both = first.counted[ours] & second.counted[theirs]
        gaps = (second.values[name][theirs] - first.values[name][ours])[both]
        gaps = gaps[~np.isnan(gaps)]
        if (
            len(gaps) >= 10
            and (np.all(gaps > 0) or np.all(gaps < 0))
            and 0.5 ** len(gaps) < estimates.TAIL / looks
        ):
            return True  # as with a coin that always falls on one side
        gap, freedom = estimates.mean(gaps), max(len(gaps) - 1, 1)
        widening = special.stdtrit(freedom, estimates.TAIL / looks) / special.stdtrit(
            freedom, estimates.TAIL
        )
    reach = gap.value - gap.low if gap.value > 0 else gap.high - gap.value
    return bool(abs(gap.value) > reach * widening)


def what_differs(first: Findings, second: Findings) -> Iterator[Table | str]:
    """The settings that are not the same on the two sides of a comparison."""
    sides = [each.arm.base.settings for each in (first, second)]
    entries = (entry for side in sides for entry in side.entries())
    rows = []
    for entry in {(fold(e.section), fold(e.key)): e for e in entries}.values():
        found = [
            side.find(entry.section, entry.key) if side.has_section(entry.section) else None
            for side in sides
        ]
        texts = [each.text if each else "not given" for each in found]
        is_a_size_on_screen = fold(entry.section) == "chart" or fold(entry.key) in (
            "width",
            "height",
        )
        if fold(texts[0]) != fold(texts[1]) and not is_a_size_on_screen:
            rows.append([f"{entry.section}.{entry.key}", *texts])
    if not rows:
        yield "The two files have the same settings."
        return
    caution = f"They differ in {len(rows)} settings. Any of them may cause the difference."
    names = first.arm.scenario, second.arm.scenario
    yield Table("Where the two files differ", ["Setting", *names], rows, caution * (len(rows) > 1))
