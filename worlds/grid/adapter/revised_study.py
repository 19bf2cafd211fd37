"""Add to an experiment's report what only the trials of a changed model can tell us."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from worlds.grid.adapter.model_info import ModelInfo
from worlds.grid.base import SYMPTOMATIC
from worlds.output import PLUS
from worlds.study import Study, Trial

_WORDS = {"peak": "highest {}", "final": "{} at the end"}


def revised(studies: Sequence[Study], trials: Iterable[Trial], info: ModelInfo) -> list[Study]:
    """The studies, with the model's own counts, and with the states that it has as ill."""
    labels: dict[str, str] = {}
    with_a_value: Counter[str] = Counter()
    ill_states: dict[bool, dict[str, None]] = {True: {}, False: {}}  # by whether it took off
    total = 0
    for trial in trials:
        total += 1
        for name in trial.details.get("counts", ()):
            for ending, words in _WORDS.items():
                column = f"{name}_{ending}"
                labels[column] = words.format(name.replace("_", " "))
                with_a_value[column] += trial.outcome[column] is not None
        if trial.outcome["peak"]:
            ill_states[trial.hit] |= dict.fromkeys(trial.details.get("ill", [SYMPTOMATIC]))
    for column, count in with_a_value.items():
        if count < total:
            labels[column] += f" (blank in {total - count:,} of {total:,} trials)"
    studies = [replace(study, outcomes={**study.outcomes, **labels}) for study in studies]
    states = list(ill_states[True] or ill_states[False])
    if set(states) - {SYMPTOMATIC}:
        return [_with_ill_states(study, states) for study in studies]
    if info.has_added_states:
        return [_with_symptomatic_only(study) for study in studies]
    return studies


def _with_symptomatic_only(study: Study) -> Study:
    """The study, saying that its peak leaves out the added states, in which people may be ill."""
    clauses = {**study.wording.clauses, "peak": "{} people are symptomatic on the worst day"}
    return replace(
        study,
        outcomes={**study.outcomes, "peak": f"{study.outcomes['peak']} ({SYMPTOMATIC} only)"},
        wording=replace(study.wording, clauses=clauses),
    )


def _with_ill_states(study: Study, states: Sequence[str]) -> Study:
    """The study, with its peak and its chart named after these states."""
    added = PLUS.join(state for state in states if state != SYMPTOMATIC)
    words = f"{SYMPTOMATIC}, or {added} if nobody is" if SYMPTOMATIC in states else added
    first, *others = study.charts
    csv_names = {**study.wording.csv_names, "peak": f"peak {words}"}
    return replace(
        study,
        outcomes={**study.outcomes, "peak": f"{study.outcomes['peak']} ({words})"},
        wording=replace(study.wording, csv_names=csv_names),
        charts=[
            replace(first, title=f"People who are ill ({words})", series={SYMPTOMATIC: words}),
            *others,
        ],
    )
