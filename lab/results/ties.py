"""Find the arms that differ in a setting and had the same results on every seed, and say why."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from lab.results import contrasts
from lab.results.findings import Findings, idle_keys
from lab.results.wording import condition, listed, sentence
from support.configuration.ini import Entry
from worlds import no_effect

WasRead = Callable[[Entry, int], bool]  # did a trial read this setting? 1 is the --compare file
_MOST_TOLD = 3  # at most this many groups of tied values are reported


class Tie(NamedTuple):
    """Sentences about arms with equal results. If `leads`, the answer begins with them."""

    text: str
    leads: bool


def ties(findings: Sequence[Findings], was_read: WasRead) -> list[Tie]:
    """Describe each varied setting that made no difference, and values with equal results."""
    all_series = [each for each in contrasts.all_series(findings) if len(each.arms[0].numbers)]
    found: list[Tie] = []
    idle = set(idle_keys(findings))
    for column in dict.fromkeys(series.column for series in all_series):
        own = [series for series in all_series if series.column == column]
        groups = [group for series in own for group in _groups_that_tie(series.arms)]
        is_whole = len(groups) == len(own) and len(groups[0]) == len(own[0].arms)
        if column in idle or (column == "scenario" and is_whole):
            found += _no_difference(column, groups[0], was_read)
        elif all(map(_differs_only_in_own_counts, own)):
            text = f"{_subject(column)} made no difference to the outbreak in any trial."
            found.append(Tie(f"{text} Only your own counts differ.", leads=True))
        elif len(own) == 1 and column != "scenario":
            found += [_same_results(column, each, was_read) for each in groups[:_MOST_TOLD]]
    return found


def _subject(column: str) -> str:
    return "What differs between the two files" if column == "scenario" else column


def _differs_only_in_own_counts(series: contrasts.Series) -> bool:
    left_out = series.arms[0].study.own_outcomes
    return bool(left_out) and len({each.fingerprint(left_out) for each in series.arms}) == 1


def _groups_that_tie(arms: Sequence[Findings]) -> list[list[Findings]]:
    groups: dict[bytes, list[Findings]] = {}
    for each in arms:
        groups.setdefault(each.fingerprint(), []).append(each)
    return [group for group in groups.values() if len(group) > 1]


def _no_difference(column: str, arms: Sequence[Findings], was_read: WasRead) -> Iterator[Tie]:
    changes = _changes(arms)
    if not changes:  # two files with the same settings, which has a sentence of its own
        return
    subject = _subject(column)
    has_costs = len({sum(e.values[name].sum() for name in e.study.costs) for e in arms}) > 1
    text = f"{subject} made no difference to any trial{', but for the cost' if has_costs else ''}."
    yield Tie(f"{text} {_cause(arms, was_read) or _guess(arms)}", leads=True)


def _same_results(column: str, arms: Sequence[Findings], was_read: WasRead) -> Tie:
    """Say that some values gave equal results. That may be a real finding, as with spare beds."""
    cases = [condition(each, column) for each in arms]
    if len(cases) > 3:
        cases[1:-1] = [f"for {len(cases) - 2} more values"]
    text, cause = (
        sentence(f"every trial has the same results {listed(cases)}"),
        _cause(arms, was_read),
    )
    return Tie(f"{text} {cause}".strip(), leads=bool(cause))


def _changes(arms: Sequence[Findings]) -> list[Entry]:
    first, *others = (each.arm.recipe.settings for each in arms)
    return [entry for other in others for entry in no_effect.differing(first, other)]


def _cause(arms: Sequence[Findings], was_read: WasRead) -> str:
    idle = {name: why for each in arms for name, why in each.idle.items()}
    sides = {each.arm.side for each in arms}
    return no_effect.likely_cause(
        _changes(arms),
        arms[-1].arm.recipe.settings,
        lambda entry: any(was_read(entry, side) for side in sides),
        idle,
    )


def _guess(arms: Sequence[Findings]) -> str:
    """Guess why a setting made no difference, when the trials have shown no cause."""
    first, wording = arms[0], arms[0].study.wording
    if first.cut_short:
        return "Perhaps --days stopped the trials before it could matter."
    if first.study.caveats and any("may_restart" in trial.details for trial in first.trials()):
        return ""  # the caveat says it
    if wording.non_event and wording.event and not first.hit.any():
        return sentence(f"in all of them, {wording.subject} {wording.non_event}")
    return no_effect.PERHAPS
