"""Findings as tables to read, on the terminal and in the report."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from lab.results import estimates
from lab.results.estimates import Estimate
from lab.results.findings import Findings, by_point, differences, idle_keys
from support.terminal.text_table import Table, figure, percent

MEASURES_ACROSS = 3
_MIDDLE = (
    "Middle is the median: half of the trials gave more, and half gave less.\n"
    "Nine trials in ten were between low and high."
)


def with_range(estimate: Estimate, show: Callable[[float], str] = figure) -> str:
    if estimate.low != estimate.low:
        return show(estimate.value)
    return f"{show(estimate.value)} ({show(estimate.low)} to {show(estimate.high)})"


def summary(findings: Sequence[Findings]) -> list[Table]:
    """The chance of the study's event, and unless that is the question, its other measures."""
    study = findings[0].study
    chances = [_chances(findings)] if study.event else []
    return chances if study.until_hits else [*chances, *_measures(findings)]


def explanations(findings: Sequence[Findings]) -> Iterator[Table]:
    """What the world itself adds to the answer of each arm."""
    for each in findings:
        world, kept = each.arm.recipe.world_class(), (t for t in each.trials() if t.kept)
        for table in world.explain(each.arm.recipe.settings, kept):
            yield replace(table, title=table.title + f" ({each.arm.label})" * bool(each.arm.label))


def advice(findings: Sequence[Findings], trials_asked: int | None) -> Iterator[str]:
    """What to make of an arm in which the event never happened, or too seldom."""
    if not findings[0].study.until_hits and any(each.hit.any() for each in findings):
        return  # in a sweep, a setting at which it never happens is a finding like any other
    for each in findings:
        start = f"{each.arm.label}: " * bool(each.arm.label)
        if each.study.event and len(each.kept) and not each.kept.any():
            none = f"none of {len(each.kept):,} trials could be counted"
            yield f"{start}{none}; {each.study.if_none_kept}"
        elif each.study.event and each.kept.any() and not each.hit.any():
            yield (
                f"{start}it never happened in {each.kept.sum():,} trials, "
                f"so the chance is below {percent(each.chance.high)}; {each.study.if_no_hits}"
            )
        elif not trials_asked and each.hit.sum() < each.study.until_hits:
            yield (
                f"{start}stopped at the limit of {len(each.hit):,} trials. It happened in "
                f"{each.hit.sum()} of them, and {each.study.until_hits} were wanted"
            )


def cautions(findings: Sequence[Findings]) -> Iterator[str]:
    """What could make the tables mislead."""
    if stopped := sum(each.cut_short for each in findings):
        recipe = findings[0].arm.recipe
        yield (
            f"--days stopped {stopped:,} of the trials before their end, so these figures go "
            f"only as far as {recipe.world_class().unit} {recipe.max_steps:,}."
        )
    for name in idle_keys(findings):
        hint = " Do the sections give their own values?" * name.lower().startswith("default.")
        yield f"{name} made no difference to any trial.{hint}"


def comparisons(findings: Sequence[Findings]) -> Iterator[Table]:
    """At each point of the sweep, the second file less the first."""
    for first, second in by_point(findings):
        rows = []
        for each in differences(first, second):
            show = percent if each.is_chance else figure
            sides = show(each.first), show(each.second)
            rows.append([each.words, f"{each.trials:,}", *sides, with_range(each.gap, show)])
        names = first.arm.scenario, second.arm.scenario
        yield Table(
            f"How {second.arm.label} differs from {names[0]}",
            ["Average", "trials", *names, "difference (95% interval)"],
            rows,
            "Both ran on the same seeds. If an interval includes 0, the difference could be luck.",
        )


def _chances(findings: Sequence[Findings]) -> Table:
    study = findings[0].study
    dropped = bool(study.if_none_kept)
    rows = []
    for each in findings:
        counts = [len(each.kept), *[each.kept.sum()] * dropped, each.hit.sum()]
        chance = with_range(each.chance, percent)
        rows.append([*each.arm.columns.values(), *(f"{n:,}" for n in counts), chance])
    header = [
        *findings[0].arm.columns,
        "trials",
        *["that count"] * dropped,
        "in which it happened",
    ]
    title = f"Chance that {study.subject} {study.event}"
    return Table(title, [*header, "chance (95% interval)"], rows, study.explanation)


def _measures(findings: Sequence[Findings]) -> Iterator[Table]:
    study = findings[0].study
    names = list(study.outcomes)
    among = f"When {study.subject} {study.event}" if study.among_hits else "In all trials"
    if not any(each.counted.any() for each in findings):
        return
    if len(findings) == 1:
        rows = []
        for name, label in study.outcomes.items():
            values = findings[0].counted_values(name)
            if len(values):
                middle, low, high = estimates.spread(values)
                numbers = middle, low, high, values.min(), values.max()
                rows.append(
                    [label, *map(figure, numbers), with_range(estimates.mean_of_an_outcome(values))]
                )
        header = ["", "middle", "low", "high", "lowest", "highest", "average (95% interval)"]
        yield Table(among, header, rows, _MIDDLE)
        return
    for start in range(0, len(names), MEASURES_ACROSS):
        some = names[start : start + MEASURES_ACROSS]
        yield Table(
            f"{among}: middle (low to high)" if start == 0 else "",
            [*findings[0].arm.columns, *(study.outcomes[name] for name in some)],
            [
                [*each.arm.columns.values()]
                + [with_range(estimates.spread(each.counted_values(name))) for name in some]
                for each in findings
            ],
            _MIDDLE * (start + MEASURES_ACROSS >= len(names)),
        )
