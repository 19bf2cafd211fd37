"""Turn the results of an experiment into tables for the terminal and the report."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from lab.results import estimates, wording
from lab.results.contrasts import Contrast
from lab.results.estimates import Estimate
from lab.results.findings import Findings, by_point, differences
from lab.results.quantities import CHANCE, quantity_label
from support.terminal.text_table import Table, figure, percent

OUTCOMES_ACROSS = 3  # columns in one table


def with_range(estimate: Estimate, show: Callable[[float], str] = figure) -> str:
    """An estimate as text, with its interval if it has one: 12 (9 to 15)."""
    if math.isnan(estimate.low):
        return show(estimate.value)
    return f"{show(estimate.value)} ({show(estimate.low)} to {show(estimate.high)})"


def summary(findings: Sequence[Findings]) -> list[Table]:
    """Tables of the chance of the study's event and, unless only that is asked, the outcomes."""
    study = findings[0].study
    chances = [_chances(findings)] if study.wording.event else []
    return chances if study.until_hits else [*chances, *_outcomes(findings)]


def explanations(findings: Sequence[Findings]) -> Iterator[Table]:
    """The tables that the world itself adds for each arm."""
    for each in findings:
        world = each.arm.recipe.world_class()
        kept = (trial for trial in each.trials() if trial.kept)
        for table in world.explain(each.arm.recipe.settings, kept):
            yield replace(table, title=each.arm.titled(table.title))


def ranking(found: Contrast | None) -> Iterator[Table]:
    """The arms that a headline compares with a baseline, from the lowest to the highest."""
    if not found or len(found.others) < 2:
        return
    first, name, column = found.reference, found.quantity, found.series.column
    show = percent if name == CHANCE else figure
    rows = []
    for each in sorted([first, *found.others], key=found.values.__getitem__):
        gap = found.values[each] - found.values[first]
        change = luck = ""
        if each is not first:
            change = f"{show(abs(gap))} {'lower' if gap < 0 else 'higher'}" if gap else "the same"
        if gap:
            luck = "no" if each in found.significant else "yes"
        rows.append([*each.arm.columns.values(), show(found.values[each]), change, luck])
    label = quantity_label(first.study, name)
    yield Table(
        f"Ranked by {label}" if name == CHANCE else f"Ranked by {label}, on average",
        [*first.arm.columns, label, f"against {first.arm.columns[column]}", "could it be luck?"],
        rows,
        "Rows that are close together may change places with more trials.",
    )


def advice(findings: Sequence[Findings], trials_asked: int | None) -> Iterator[str]:
    """Sentences on what to do if the study's event never happened, or too seldom."""
    if not findings[0].study.wording.event:
        return
    if findings[0].study.until_hits or not all(each.kept.any() for each in findings):
        yield from _advice_for_each_arm(findings, trials_asked)
    # In a sweep, a setting at which it never happens is a finding like any other.
    elif not any(each.hit.any() for each in findings):
        # An arm in which nothing was done shows that the measures are not the cause.
        each = min(findings, key=_may_be_contained)
        yield ("With every setting, " if len(findings) > 1 else "") + _never_happened(each)


def _may_be_contained(each: Findings) -> bool:
    """Was something done to stop the event? A measure that cost nothing has not acted."""
    costs = [each.values[name].any() for name in each.study.costs if name in each.values]
    return bool(each.study.wording.if_contained) and (any(costs) or not costs)


def _never_happened(each: Findings) -> str:
    what_to_do = (
        each.study.wording.if_contained
        if _may_be_contained(each)
        else each.study.wording.if_no_hits
    )
    return (
        f"it never happened in {each.kept.sum():,} trials, "
        f"so the chance is below {percent(each.chance.high)}; {what_to_do}"
    )


def _advice_for_each_arm(findings: Sequence[Findings], trials_asked: int | None) -> Iterator[str]:
    for each in findings:
        start = f"{each.arm.label}: " if each.arm.label else ""
        if len(each.kept) and not each.kept.any():
            none = f"none of {len(each.kept):,} trials could be counted"
            yield f"{start}{none}; {each.study.wording.if_none_kept}"
        elif each.kept.any() and not each.hit.any():
            yield start + _never_happened(each)
        elif not trials_asked and each.hit.sum() < each.study.until_hits:
            yield (
                f"{start}stopped at the limit of {len(each.hit):,} trials. It happened in "
                f"{each.hit.sum()} of them, and {each.study.until_hits} were wanted"
            )


def caveats(findings: Sequence[Findings]) -> Iterator[str]:
    """A sentence for each thing that could make the tables mislead."""
    if stopped := sum(each.cut_short for each in findings):
        recipe = findings[0].arm.recipe
        yield (
            f"--days stopped {stopped:,} of the trials before their end, so these figures go "
            f"only as far as {recipe.world_class().unit} {recipe.max_steps:,}."
        )


def comparisons(findings: Sequence[Findings]) -> Iterator[Table]:
    """A table for each point of the sweep, of the second file's figures minus the first's."""
    for first, second in by_point(findings):
        rows = []
        for each in differences(first, second):
            show = percent if each.is_chance else figure
            sides = show(each.first), show(each.second)
            rows.append([each.words, f"{each.trials:,}", *sides, with_range(each.gap, show)])
        names = first.arm.scenario, second.arm.scenario
        footnote = (
            "Both ran on the same seeds. If an interval includes 0, the difference could be luck."
        )
        if first.study.among_hits and not (first.hit.all() and second.hit.all()):
            footnote += (
                f'\nA row with "if each {first.study.wording.event}" counts only the seeds on '
                "which that happened with both files."
            )
        yield Table(
            f"How {second.arm.label} differs from {names[0]}",
            ["Average", "trials", *names, "difference (95% interval)"],
            rows,
            footnote,
        )


def _chances(findings: Sequence[Findings]) -> Table:
    study = findings[0].study
    header = [*findings[0].arm.columns, "trials"]
    if study.wording.if_none_kept:  # this world leaves some trials out
        header.append("that count")
    header += ["in which it happened", "chance (95% interval)"]
    rows = []
    for each in findings:
        row = [*each.arm.columns.values(), f"{len(each.kept):,}"]
        if study.wording.if_none_kept:
            row.append(f"{each.kept.sum():,}")
        rows.append([*row, f"{each.hit.sum():,}", with_range(each.chance, percent)])
    return Table(
        f"Chance that {study.wording.subject} {study.wording.event}",
        header,
        rows,
        study.wording.explanation,
    )


def _outcomes(findings: Sequence[Findings]) -> list[Table]:
    if not any(each.counted.any() for each in findings):
        return []
    study = findings[0].study
    title = (
        f"When {study.wording.subject} {study.wording.event}"
        if study.among_hits
        else "In all trials"
    )
    if len(findings) == 1:
        return [_row_for_each_outcome(findings[0], title)]
    return list(_row_for_each_arm(findings, title))


def _row_for_each_outcome(each: Findings, title: str) -> Table:
    rows = []
    for name, label in each.study.outcomes.items():
        values = each.counted_values(name)
        if len(values):
            numbers = *estimates.spread(values), values.min(), values.max()
            mean = with_range(estimates.mean_of_an_outcome(values))
            rows.append([label, mean, *map(figure, numbers)])
    header = ["", "average (95% interval)", "middle", "low", "high", "lowest", "highest"]
    middle = "Middle is the median: half of the trials gave more, and half gave less."
    return Table(title, header, rows, f"{middle}\n{_low_to_high([each])}")


def _low_to_high(findings: Sequence[Findings]) -> str:
    trials = wording.trials_in_range(int(each.counted.sum()) for each in findings)
    return f"The range from low to high holds {trials}."


def _row_for_each_arm(findings: Sequence[Findings], title: str) -> Iterator[Table]:
    """Tables of a few outcomes each. The first has the title, and the last has the footnote."""
    labels = findings[0].study.outcomes
    footnote = _low_to_high(findings)
    cells = {
        (each, name): estimates.mean_and_spread(each.counted_values(name))
        for each in findings
        for name in labels
    }
    if any(low > mean or mean > high for mean, low, high in cells.values()):
        footnote += "\nA few very different trials can pull an average outside that range."
    for start in range(0, len(labels), OUTCOMES_ACROSS):
        end = start + OUTCOMES_ACROSS
        names = list(labels)[start:end]
        rows = []
        for each in findings:
            spreads = [cells[each, name] for name in names]
            rows.append([*each.arm.columns.values(), *map(with_range, spreads)])
        yield Table(
            f"{title}: average (low to high)" if start == 0 else "",
            [*findings[0].arm.columns, *(labels[name] for name in names)],
            rows,
            footnote if end >= len(labels) else "",
        )
