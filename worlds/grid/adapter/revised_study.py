"""Add to an experiment's report what only the trials of a changed model can tell us."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from worlds import no_effect
from worlds.display import Chart
from worlds.grid.adapter import model_warnings
from worlds.grid.adapter.model_info import ModelInfo
from worlds.grid.base import SYMPTOMATIC
from worlds.output import PLUS
from worlds.study import Study, Trial

_WORDS = {"peak": "highest {}", "final": "{} at the end"}


def revised(studies: Sequence[Study], trials: Iterable[Trial], info: ModelInfo) -> list[Study]:
    """Add the model's own counts to the studies, and name the states that it counts as ill."""
    labels: dict[str, str] = {}
    with_a_value: Counter[str] = Counter()
    ill_states: dict[bool, dict[str, None]] = {True: {}, False: {}}  # by whether it took off
    curves: dict[str, None] = {}
    total, have_ill_left, may_restart = 0, False, False
    for trial in trials:
        total += 1
        curves |= dict.fromkeys(trial.details.get("curves", ()))
        have_ill_left |= "ill_left" in trial.details
        may_restart |= "may_restart" in trial.details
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
    studies = [
        replace(study, outcomes={**study.outcomes, **labels}, own_outcomes=list(labels))
        for study in studies
    ]
    states = list(ill_states[True] or ill_states[False])
    if set(states) - {SYMPTOMATIC}:
        studies = [_with_ill_states(study, states) for study in studies]
    elif info.has_added_states:
        studies = [_with_symptomatic_only(study) for study in studies]
    if have_ill_left:
        studies = [_on_the_grid_only(study) for study in studies]
    if may_restart:
        caveat = f"These runs may have ended too soon. {model_warnings.MAY_RESTART}."
        studies = [replace(study, caveats=[*study.caveats, caveat]) for study in studies]
    return [_with_charts_of(study, list(curves)) for study in studies]


def _with_charts_of(study: Study, counts: Sequence[str]) -> Study:
    """Return the study with a chart added for each of these counts of the model's own."""
    shaded = study.charts[0].shaded
    charts = [Chart(f"Your count: {name}", {name: name}, name, shaded=shaded) for name in counts]
    return replace(study, charts=[*study.charts, *charts], own_curves=counts)


def _on_the_grid_only(study: Study) -> Study:
    """Return the study with a note that its peak omits people who left the grid while ill."""
    first, *others = study.charts
    caveat = no_effect.as_a_sentence(model_warnings.ILL_HAVE_LEFT)
    return replace(
        study,
        outcomes={**study.outcomes, "peak": f"{study.outcomes['peak']} (on the grid only)"},
        charts=[replace(first, title=f"{first.title} (on the grid only)"), *others],
        incomplete=["peak", "peak_day"],
        caveats=[*study.caveats, caveat],
    )


def _with_symptomatic_only(study: Study) -> Study:
    """Return the study with its peak labeled "symptomatic only", as added states may be ill too."""
    clauses = {**study.wording.clauses, "peak": "{} people are symptomatic on the worst day"}
    return replace(
        study,
        outcomes={**study.outcomes, "peak": f"{study.outcomes['peak']} ({SYMPTOMATIC} only)"},
        wording=replace(study.wording, clauses=clauses),
    )


def _with_ill_states(study: Study, states: Sequence[str]) -> Study:
    """Return the study with its peak and its chart named after these states."""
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
