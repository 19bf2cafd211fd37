"""What a run has shown about a student's model: warnings, and the limits of its figures."""

from typing import Any, Protocol

from support.configuration import grid_keys, own_keys
from support.configuration.ini import fold
from support.configuration.settings import Settings
from worlds.grid.adapter import model_warnings
from worlds.grid.adapter.audit import Audit
from worlds.grid.adapter.illness_log import IllnessLog
from worlds.grid.adapter.model_context import ModelContext
from worlds.grid.adapter.model_info import ModelInfo
from worlds.grid.records import DayCount
from worlds.grid.residents import Residents


class Run(Protocol):
    """The parts of an ObjectGrid that the notes come from."""

    now: int
    max_steps: int | None
    settings: Settings
    history: list[DayCount]
    knows_infections: bool
    leaves_out_some_ill: bool
    days_with_unsourced: int
    stuck_warning: str
    problems: dict[str, str]
    info: ModelInfo
    context: ModelContext
    illness_log: IllnessLog
    audit: Audit

    @property
    def residents(self) -> Residents: ...

    def finished(self) -> bool: ...


def warnings(run: Run) -> dict[str, str]:
    """Return the warnings about the model, keyed by the sort of warning."""
    found = run.problems | model_warnings.about_randomness(run.info, run.context)
    found.update(run.audit.warnings())
    if run.knows_infections and not all(count.knows_r for count in run.history):
        found["R"] = model_warnings.why_no_r(run.illness_log)
    if run.context.settings is not run.settings:
        found["configure"] = model_warnings.OWN_SETTINGS
    if run.stuck_warning:
        found = {sort: text for sort, text in found.items() if not sort.startswith("last ")}
        found["stuck"] = run.stuck_warning
    elif run.now < (run.max_steps or 0) and run.finished():
        if run.info.facts.may_change_with_nobody_ill(run.illness_log.first_states):
            found["early"] = model_warnings.ended_early(run.now, run.max_steps or 0)
    return found


def limits(run: Run) -> list[str]:
    """The notes on what the figures of one run leave out."""
    notes = [f"note: {model_warnings.ILL_HAVE_LEFT}"] if run.leaves_out_some_ill else []
    if _may_have_ended_too_soon(run) and not run.max_steps:
        notes.append(f"note: the run ended on day {run.now}. {model_warnings.MAY_RESTART}")
    return notes


def limits_for_a_trial(run: Run) -> dict[str, Any]:
    """Return the limits of a run's figures as flags. revised_study.py turns them into words."""
    flags = {"ill_left": run.leaves_out_some_ill, "may_restart": _may_have_ended_too_soon(run)}
    return {name: True for name, is_so in flags.items() if is_so}


def _may_have_ended_too_soon(run: Run) -> bool:
    """Has the run ended by itself, though its model can start the disease with no meeting?

    If the model has done that on exactly one day, we assume that it was a single planned event.
    """
    if not run.info.is_changed or run.settings.has(grid_keys.MIN_DAYS):
        return False
    if not run.finished() or run.stuck_warning or run.now == run.max_steps:
        return False
    can_start_it = run.info.facts.may_infect_with_nobody_ill(run.illness_log.first_states)
    return can_start_it and run.days_with_unsourced != 1


def replaced_settings(run: Run) -> dict[str, str]:
    """Return a sentence, by lowercase key, for each setting whose value in the file nobody has."""
    found = {}
    read = own_keys.read_so_far(run.settings) if run.info.is_changed else {}
    for key in grid_keys.PERSONAL:
        lines = [entry for entry in read if fold(entry.key) == fold(key)]
        values = [run.settings.value(line.section, key, grid_keys.as_float(key)) for line in lines]
        if values and not run.residents.has_anyone(key, values):
            found[fold(key)] = f"The model gives everyone another {key} than the file's."
    return found
