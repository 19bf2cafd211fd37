"""The three kinds that the arrays engine has rules for, and what it cannot do."""

from collections.abc import Mapping, Sequence
from typing import Any

from support.configuration import grid_keys
from support.configuration.ini import fold
from support.configuration.settings import Settings
from support.errors import InputError
from support.students import kinds
from worlds.grid.measures.definition import Measure


class Typical:
    """Typical, AtRisk and Wanderer here are only labels for the behaviors in model.py."""


class AtRisk:
    pass


class Wanderer:
    pass


CLASSES: dict[str, type] = {fold(kind.__name__): kind for kind in (Typical, AtRisk, Wanderer)}


def present(settings: Settings) -> list[kinds.Kind]:
    """Return the kinds on the grid. Raise InputError for one that this engine has no rules for."""
    for name, entry in kinds.proportions(settings).items():
        has_behavior = any(fold(ancestor) in CLASSES for ancestor in settings.lineage(name))
        if kinds.weight(entry, settings) and not has_behavior:
            raise InputError(
                f"{entry.where}: [Grid] {entry.key}: --engine arrays has no behavior for that "
                "kind, only Typical, AtRisk and Wanderer; leave out --engine, or give the kind "
                "a section with Behavior = one of those"
            )
    mix = kinds.present(CLASSES, settings)
    grid_keys.extra_days(settings)
    settings.note("note: --engine arrays has its own copy of the rules, and does not see model.py")
    return mix


def check_measures(measures: Sequence[Measure], settings: Settings) -> None:
    """Refuse a measure that this engine cannot carry out, and warn of one that does nothing."""
    for measure in measures:
        if measure.is_for_contacts:
            raise InputError(
                f"[{measure.name}] Who = contacts needs to know who met whom, which "
                "--engine arrays does not work out; leave out --engine"
            )
        theirs = [kind for kind in settings.once(present) if measure.covers_kind(kind.name)]
        for change in measure.changes:
            if idle := [kind.name for kind in theirs if not uses_daily(kind, change.key)]:
                settings.note(change.warning_for(measure, idle))


def uses_daily(kind: kinds.Kind, key: str) -> bool:
    """Do people of this kind use this setting once the run has begun?"""
    if key in ("Visit_Dist", "P_Greet"):
        return kind.cls is Wanderer
    return key != "N_Neighbors"


def settings_of(kind: kinds.Kind, settings: Settings) -> dict[str, float]:
    """The value of each personal setting, for people of this kind."""
    personal: Mapping[str, Any] = grid_keys.PERSONAL
    return {key: settings.value(kind.name, key, form) for key, form in personal.items()}
