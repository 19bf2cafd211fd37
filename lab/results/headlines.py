"""The answer to an experiment in a sentence or two, and the numbers that show it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from lab.results import estimates
from lab.results.estimates import Estimate
from lab.results.findings import Findings, chance_gap
from support.configuration.ini import Entry, fold
from support.configuration.settings import Settings
from support.terminal.text_table import Table, figure, percent
from worlds.study import Study

CHANCE = ""  # used in place of an outcome's name, for the chance of the study's event
_CANDIDATES = 3  # a headline is about one of a study's first few outcomes
_SIGNIFICANT = "That difference is too large to be luck."
_NOT_SIGNIFICANT = "That difference could be luck. More trials would tell."


@dataclass(frozen=True)
class Headline:
    """An experiment's answer in words, and the quantity that it is about."""

    text: str
    quantity: str  # CHANCE, or the name of an outcome
    label: str
    values: dict[Findings, Estimate]  # for each arm: the chance or the mean, with its interval


class _Contrast(NamedTuple):
    """The difference in one quantity between two arms."""

    quantity: str
    text: str
    is_significant: bool
    relative_size: float


def headline(findings: Sequence[Findings], is_plan: bool = False) -> Headline:
    """Describe the largest significant difference between the arms, or else the first quantity."""
    names = _candidates(findings, is_plan)
    if len(findings) == 1:
        return _headline(_describe_one_arm(findings[0], names), findings, names[0])
    # The more tests we make, the stricter each must be, or one would often pass by chance.
    tests = len(names) * math.comb(len(findings), 2)
    contrasts = [found for name in names if (found := _contrast(findings, name, tests, is_plan))]
    if not contrasts:
        return _headline("There are too few trials to compare.", findings, names[0])
    significant = [each for each in contrasts if each.is_significant]
    chosen = max(significant, key=lambda each: each.relative_size, default=contrasts[0])
    text = f"{findings[0].arm.policy_sentence} {chosen.text}" if is_plan else chosen.text
    return _headline(text, findings, chosen.quantity)


def quantity_label(study: Study, name: str) -> str:
    """What a reader is to call an outcome, or CHANCE."""
    return f"chance that {study.subject} {study.event}" if name == CHANCE else study.outcomes[name]


def _candidates(findings: Sequence[Findings], is_plan: bool) -> list[str]:
    """The quantities that the headline may be about."""
    study = findings[0].study
    left_out = set(study.costs).union(*(each.unknown for each in findings))
    outcomes = [name for name in study.outcomes if name not in left_out]
    if is_plan:
        return outcomes[:1]
    names = [CHANCE] if study.event else []
    if not study.until_hits:
        names += outcomes[:_CANDIDATES]
    return names


def _headline(text: str, findings: Sequence[Findings], name: str) -> Headline:
    values = {each: _estimate(each, name) for each in findings}
    return Headline(text, name, quantity_label(findings[0].study, name), values)


def _estimate(each: Findings, name: str) -> Estimate:
    if name == CHANCE:
        return each.chance
    return estimates.mean_of_an_outcome(each.counted_values(name))


def _subject(study: Study, name: str) -> str:
    """The subject of a sentence about a quantity, without its "the"."""
    label = quantity_label(study, name)
    return label if name == CHANCE else f'average of "{label}"'


def _describe_one_arm(each: Findings, names: Sequence[str]) -> str:
    sentences = []
    for name in names[:2] if names[0] == CHANCE else names[:1]:
        value, low, high = _estimate(each, name)
        if math.isnan(value):
            continue
        show = percent if name == CHANCE else figure
        start = "When it does, the" if name != CHANCE and each.study.among_hits else "The"
        sentences.append(f"{start} {_subject(each.study, name)} is {show(value)}.")
        if not math.isnan(low):
            sentences.append(f"Allowing for luck, it is between {show(low)} and {show(high)}.")
    return " ".join(sentences) or "No trial could be counted."


def _contrast(
    findings: Sequence[Findings], name: str, tests: int, is_plan: bool
) -> _Contrast | None:
    """Compare the lowest arm with the highest, or the first plan with its best fixed policy."""
    values = {each: _estimate(each, name).value for each in findings}
    known = [each for each in findings if not math.isnan(values[each])]
    if len(known) < 2:
        return None
    if is_plan:
        second, *fixed = (each for each in known if each.arm.point == findings[0].arm.point)
        first = max(fixed, key=values.__getitem__)
        tests = 1
    else:
        ranked = sorted(known, key=values.__getitem__)
        first, second = sorted([ranked[0], ranked[-1]], key=findings.index)

    study = first.study
    subject = f"The {_subject(study, name)}"
    if name != CHANCE and study.among_hits and not (first.hit.all() and second.hit.all()):
        subject = f"When {study.subject} {study.event}, the {_subject(study, name)}"
    show = percent if name == CHANCE else figure
    a, b = values[first], values[second]
    if a == b:
        same = f"for the plan as for {first.arm.scenario}" if is_plan else "in every case"
        return _Contrast(name, f"{subject} is the same {same}: {show(a)}.", False, 0)
    if name == CHANCE:
        is_significant = _chances_differ(first, second, tests)
    else:
        is_significant = _means_differ(first, second, name, tests)
    text = f"{subject} is {show(a)} with {first.arm.label}, and {show(b)} with {second.arm.label}. "
    text += _SIGNIFICANT if is_significant else _NOT_SIGNIFICANT
    return _Contrast(name, text, is_significant, abs(a - b) / (abs(a) + abs(b)))


def _chances_differ(first: Findings, second: Findings, tests: int) -> bool:
    widening = special.ndtri(estimates.TAIL / tests) / special.ndtri(estimates.TAIL)
    return _excludes_zero(chance_gap(first, second), widening)


def _means_differ(first: Findings, second: Findings, name: str, tests: int) -> bool:
    """Test the differences seed by seed: by their signs, and then by Student's t."""
    _, ours, theirs = np.intersect1d(first.numbers, second.numbers, return_indices=True)
    both = first.counted[ours] & second.counted[theirs]
    gaps = (second.values[name][theirs] - first.values[name][ours])[both]
    gaps = gaps[~np.isnan(gaps)]
    tail = estimates.TAIL / tests
    have_one_sign = np.all(gaps > 0) or np.all(gaps < 0)
    if len(gaps) >= 10 and have_one_sign and 0.5 ** len(gaps) < tail:
        return True
    freedom = max(len(gaps) - 1, 1)
    widening = special.stdtrit(freedom, tail) / special.stdtrit(freedom, estimates.TAIL)
    return _excludes_zero(estimates.mean(gaps), widening)


def _excludes_zero(gap: Estimate, widening: float) -> bool:
    """Is 0 outside the interval, once that is made `widening` times as wide?"""
    margin = gap.value - gap.low if gap.value > 0 else gap.high - gap.value
    return bool(abs(gap.value) > margin * widening)


def what_differs(first: Findings, second: Findings) -> Iterator[Table | str]:
    """The settings that are not the same on the two sides of a comparison."""
    sides = [each.arm.base.settings for each in (first, second)]
    entries = {(fold(e.section), fold(e.key)): e for side in sides for e in side.entries()}
    rows = []
    for (section, key), entry in entries.items():
        texts = [_text_in(side, entry) for side in sides]
        is_a_size_on_screen = section == "chart" or key in ("width", "height")
        if fold(texts[0]) != fold(texts[1]) and not is_a_size_on_screen:
            rows.append([f"{entry.section}.{entry.key}", *texts])
    if not rows:
        yield "The two files have the same settings."
        return
    footnote = ""
    if len(rows) > 1:
        footnote = f"They differ in {len(rows)} settings. Any of them may cause the difference."
    header = ["Setting", first.arm.scenario, second.arm.scenario]
    yield Table("Where the two files differ", header, rows, footnote)


def _text_in(settings: Settings, entry: Entry) -> str:
    """The value that these settings give to the entry's key."""
    if settings.has_section(entry.section) and (found := settings.find(entry.section, entry.key)):
        return found.text
    return "not given"
