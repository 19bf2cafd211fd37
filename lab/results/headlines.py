"""The answer to an experiment in a few sentences, and the numbers that show it.

A sweep of numbers compares the two values whose results are furthest apart. A sweep of names
compares each with `none`, or with the first. With several sweeps, only trials that differ in one
thing are compared. A plan is compared with doing nothing, and with the best fixed policy.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lab.results import contrasts
from lab.results.contrasts import Contrast
from lab.results.estimates import Estimate
from lab.results.findings import Findings, by_point, share_of_trials
from lab.results.quantities import CHANCE, estimate, quantity_label
from lab.results.wording import amount, condition, key_name, listed, sentence, statement
from support.configuration.ini import fold
from support.terminal.text_table import percent

_MAIN_OUTCOMES = 3  # a headline uses later outcomes only if these first ones do not clearly differ
_MOST_NAMED = 6  # arms in one sentence; half as many if each needs the name of its key
_SIGNIFICANT = "That difference is too large to be luck."
_NOT_SIGNIFICANT = "That difference could be luck. More trials would tell."


@dataclass(frozen=True)
class Headline:
    """An experiment's answer in words, and the quantity that it is about."""

    text: str
    quantity: str  # CHANCE, or the name of an outcome
    label: str
    values: dict[Findings, Estimate]  # for each arm: the chance or the mean, with its interval
    contrast: Contrast | None = None  # the arms that the text compares


def headline(findings: Sequence[Findings], is_plan: bool = False) -> Headline:
    """Describe the plan, or the only arm, or the clearest difference between the arms."""
    study = findings[0].study
    main, later = _quantities(findings)
    name, chosen = [*main, *later][0], None
    if is_plan:
        name = study.score or name
        sentences = list(_describe_plan(by_point(findings)[0], name))
    elif len(findings) == 1:
        sentences = list(_describe_one_arm(findings[0], main)) or ["No trial could be counted."]
    elif found := _contrasts(findings, [*main, *later]):
        chosen = _choose(found, main)
        name = chosen.quantity
        sentences = [*_describe_contrast(chosen), *_other_causes(chosen, found)]
        sentences += _about_the_outbreak(chosen, found, main)
    else:
        sentences = ["There are too few trials to compare."]
    sentences += study.caveats
    values = {each: estimate(each, name) for each in findings}
    return Headline(" ".join(sentences), name, quantity_label(study, name), values, chosen)


def _quantities(findings: Sequence[Findings]) -> tuple[list[str], list[str]]:
    """The main quantities that the headline may be about, and the others."""
    study = findings[0].study
    chance = [CHANCE] if study.wording.event else []
    if study.until_hits:
        return chance, []
    left_out = {study.score, *study.costs, *study.incomplete}
    left_out.update(*(each.unknown for each in findings))
    outcomes = [name for name in study.outcomes if name not in left_out]
    score = [study.score] if study.score else []
    return [*chance, *outcomes[:_MAIN_OUTCOMES]], [*outcomes[_MAIN_OUTCOMES:], *score]


def _contrasts(findings: Sequence[Findings], names: Sequence[str]) -> list[Contrast]:
    all_series = list(contrasts.all_series(findings))
    # The more tests we make, the stricter each must be, or one would often pass by chance.
    tests = len(names) * sum(series.pairs for series in all_series)
    found = (contrasts.contrast(series, name, tests) for series in all_series for name in names)
    return [each for each in found if each]


def _choose(found: Sequence[Contrast], main: Sequence[str]) -> Contrast:
    """Choose the headline's contrast. Each filter is skipped if it would leave nothing."""
    found = [each for each in found if each.size] or found
    found = [each for each in found if each.significant] or found
    found = [each for each in found if each.quantity in main] or found
    found = [each for each in found if each.series.column == found[0].series.column]
    largest = max(each.size for each in found)
    wanted = {arm.study.leads_with for arm in found[0].series.arms}
    found = [each for each in found if each.quantity in wanted and each.size > largest / 3] or found
    name = max(found, key=lambda each: each.size).quantity
    return max((each for each in found if each.quantity == name), key=lambda each: each.gap)


def _on_average(arms: Sequence[Findings], name: str) -> str:
    """The start of a sentence about a quantity, which says which trials it comes from."""
    study = arms[0].study
    if name == CHANCE:
        return ""
    if study.among_hits and not all(each.hit.all() for each in arms):
        return f"when {study.wording.subject} {study.wording.event}, on average "
    return "on average, "


def _describe_one_arm(each: Findings, names: Sequence[str]) -> Iterator[str]:
    study = each.study
    if not each.kept.any():
        return
    if study.wording.event:
        share = share_of_trials(int(each.hit.sum()), int(each.kept.sum()))
        if study.until_hits:
            yield from _describe_chance(each)
        else:
            yield sentence(f"{study.wording.subject} {study.wording.event} in {share}")
    means = {name: estimate(each, name).value for name in names if name != CHANCE}
    known = [name for name, mean in means.items() if not math.isnan(mean)][:2]
    if known:
        clauses = [statement(study, name, means[name]) for name in known]
        yield sentence(_on_average([each], known[0]) + ", and ".join(clauses))


def _describe_chance(each: Findings) -> Iterator[str]:
    value, low, high = each.chance
    text = statement(each.study, CHANCE, value)
    if 0 < value < 0.1:
        text += f", or about 1 in {float(f'{1 / value:.2g}'):,.0f}"
    yield sentence(text)
    yield f"Allowing for luck, it is between {percent(low)} and {percent(high)}."


def _about_the_outbreak(
    chosen: Contrast, found: Sequence[Contrast], main: Sequence[str]
) -> Iterator[str]:
    """After a headline on one of the model's own counts, say how the outbreak itself differs."""
    if chosen.quantity in chosen.reference.study.own_outcomes:
        same_arms = [each for each in found if each.series is chosen.series]
        if differing := [each for each in same_arms if each.quantity in main and each.size]:
            yield from _describe_values(_choose(differing, main))


def _describe_contrast(found: Contrast) -> Iterator[str]:
    first, column = found.reference, found.series.column
    fixed = [condition(first, other) for other in first.arm.columns if other != column]
    if fixed:
        yield sentence(f"these figures are for the case {listed(fixed)}")
    yield from _describe_values(found)


def _describe_values(found: Contrast) -> Iterator[str]:
    first, name, column = found.reference, found.quantity, found.series.column
    start = _on_average(found.series.arms, name) + statement(first.study, name, found.values[first])
    if not found.size:
        everywhere = f"for every value of {key_name(first, column)}"
        if column == "scenario":
            everywhere = "with both files"
        if any(math.isnan(value) for value in found.values.values()):
            everywhere = "wherever there are trials to count"
        yield sentence(f"{start} {everywhere}")
        return
    start += f" {condition(first, column)}"
    if len(found.others) == 1:
        yield sentence(f"{start}, and {_value_in(found, found.others[0])}")
        arms = found.series.arms
        if (first, found.others[0]) != (arms[0], arms[-1]) and len(arms) > 2:
            yield f"Of the {len(arms)} values tried, these two differ most."
        yield _SIGNIFICANT if found.significant else _NOT_SIGNIFICANT
    else:
        yield sentence(start)
        yield from _ranking(found)
        yield _luck_in_ranking(found)
    yield from _best_score(found)


def _value_in(found: Contrast, each: Findings) -> str:
    """One arm's part of a sentence, such as "26 with Vaccine"."""
    value = amount(each.study, found.quantity, found.values[each])
    return f"{value} {condition(each, found.series.column)}"


def _ranking(found: Contrast) -> Iterator[str]:
    """Sentences on the arms below the baseline, above it and level with it."""
    level = found.values[found.reference]
    lower = [each for each in found.others if found.values[each] < level]
    higher = [each for each in reversed(found.others) if found.values[each] > level]
    if found.quantity == found.reference.study.score:  # a lower score is more penalty points
        lower, higher = higher, lower
    subject = "The chance" if found.quantity == CHANCE else "The number"
    most = _most_named(found)
    for verb, arms in [("falls", lower), ("rises", higher)]:
        if arms:
            values = [_value_in(found, each) for each in arms[:most]]
            if verb == "rises":
                values.reverse()  # so that both sentences go from the lowest to the highest
            yield f"{subject} {verb} to {listed(values)}."
            subject = "It"
        if len(arms) > most:
            yield f"It {verb} by less for {len(arms) - most} more of the values."
    if same := [each for each in found.others if found.values[each] == level]:
        yield f"It stays the same {_conditions(found, same)}."


def _most_named(found: Contrast) -> int:
    has_names = fold(found.series.column) in found.reference.study.wording.value_names
    return _MOST_NAMED if has_names else _MOST_NAMED // 2


def _luck_in_ranking(found: Contrast) -> str:
    level = found.values[found.reference]
    unsure = [e for e in found.others if e not in found.significant and found.values[e] != level]
    if not found.significant:
        return "These differences could be luck. More trials would tell."
    if unsure:
        return f"The change could be luck {_conditions(found, unsure)}."
    return "Each change is too large to be luck."


def _conditions(found: Contrast, arms: Sequence[Findings]) -> str:
    """Name these arms for a sentence, or say only how many there are if there are many."""
    if len(arms) > _most_named(found):
        return f"in {len(arms)} of the cases"
    return listed([condition(each, found.series.column) for each in arms])


def _best_score(found: Contrast) -> Iterator[str]:
    """Yield a sentence on the arm with the best score, which may not have the least illness."""
    score = found.reference.study.score
    if score and found.quantity != score:
        scores = {each: estimate(each, score).value for each in found.series.arms}
        best, *rest = sorted(scores, key=scores.__getitem__, reverse=True)
        if scores[best] > scores[rest[0]]:
            where = condition(best, found.series.column)
            is_clear = contrasts.is_significant(rest[0], best, score, found.series.pairs)
            doubt = "" if is_clear else ", but that could be luck"
            yield f"When all the costs are added up, the score is best {where}{doubt}."


def _other_causes(chosen: Contrast, found: Sequence[Contrast]) -> Iterator[str]:
    """A sentence on the other things that were varied and that make a clear difference."""
    columns = dict.fromkeys(each.series.column for each in found if each.significant)
    names = [key_name(chosen.reference, each) for each in columns if each != chosen.series.column]
    if names:
        names = ["the file" if name == "scenario" else name for name in names]
        yield f"The results also depend on {listed(names)}."


def _describe_plan(group: Sequence[Findings], score: str) -> Iterator[str]:
    """The plan, and how its score compares with doing nothing and with the best fixed policy."""
    plan, nothing, *_ = group
    yield plan.arm.policy_sentence
    scores = {each: estimate(each, score).value for each in group}
    best = max(group[1:], key=scores.__getitem__)
    if best is not nothing:
        yield f"On average, it costs {_cost_against(scores[plan], scores[nothing])} doing nothing."
    start = "On average, it" if best is nothing else "It"
    cost = _cost_against(scores[plan], scores[best])
    yield f'{start} costs {cost} the best fixed policy, "{best.arm.scenario}".'
    if scores[plan] != scores[best]:
        is_significant = contrasts.is_significant(best, plan, score, 1)
        yield _SIGNIFICANT if is_significant else _NOT_SIGNIFICANT


def _cost_against(score: float, other: float) -> str:
    """How one score compares with another, as a cost: "12.5% less than"."""
    if score == other:
        return "the same as"
    direction = "less than" if score > other else "more than"
    return f"{percent(abs((score - other) / other))} {direction}" if other else direction
