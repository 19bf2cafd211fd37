"""Make a measure's changes to settings that the Population keeps, such as a number of beds."""

from collections.abc import Sequence
from typing import Any

from support.errors import InputError
from worlds.grid.adapter.model_info import ModelInfo
from worlds.grid.measures.definition import Change, Measure


class PopulationSettings:
    """Sets the changed values each morning, and restores the originals once no measure applies."""

    def __init__(self, info: ModelInfo, population: Any) -> None:
        self._info, self._population = info, population
        self._changes: list[tuple[Measure, Change, str]] = []  # each with its attribute
        # For each attribute under a measure: the Population's own value, and the one we assigned.
        self._assigned: dict[str, tuple[float, float]] = {}

    def add(self, measure: Measure, change: Change) -> None:
        """Add a change to make. Raise InputError if it would not work correctly in this model."""
        info, key = self._info, change.key
        name = info.attribute_for(self._population, key)
        use = info.facts.setting(key, name, ())
        start = f"{change.name_in(measure)} cannot be carried out, because"
        if not measure.is_for_everyone():
            raise InputError(
                f"{start} the Population has one {name} for everyone, but this measure has a Who "
                f"or a Share. Put {key} in a measure of its own"
            )
        if use.set_at or isinstance(getattr(type(self._population), name, None), property):
            raise InputError(
                f"{start} the model itself works out {name} during the run. See "
                f"{use.set_at or info.facts.place_of_text(name, '')}. Keep {name} as a plain "
                "number, and give what changes another name"
            )
        if place := info.facts.copy_used_at(key, name):
            raise InputError(
                f"{start} the model uses a copy of it, which a measure cannot change. See {place}. "
                f"Use the Population's {name} there"
            )
        if not info.uses_daily(info.population_class, name):
            raise InputError(
                f"{start} the model never uses it during a day. See "
                f"{info.facts.place_of_text('__init__', key)}. Use the Population's {name} in step"
            )
        self._changes.append((measure, change, name))

    def has_changes_of(self, measure: Measure) -> bool:
        return any(each.name == measure.name for each, _, _ in self._changes)

    def changes_of(self, measures: Sequence[Measure]) -> list[tuple[Measure, Change, str]]:
        """The changes of these measures, each with its measure and its attribute."""
        return [each for each in self._changes if each[0] in measures]

    def apply(self, in_force: Sequence[Measure]) -> None:
        """Put the Population under these measures, and no others."""
        population = self._population
        for name, (own, ours) in self._assigned.items():
            if getattr(population, name) is ours:  # or else a script has set it between two days
                setattr(population, name, own)
        self._assigned = {}
        for measure, change, name in self._changes:
            if measure in in_force:
                value = getattr(population, name)
                own, _ = self._assigned.get(name, (value, value))
                setattr(population, name, new := change.applied_to(value))
                self._assigned[name] = own, new

    def audit(self) -> None:
        """Raise InputError if the model has undone one of today's changes."""
        for measure, change, name in self._changes:
            if name in self._assigned:
                if getattr(self._population, name) is not self._assigned[name][1]:
                    raise InputError(
                        f"{change.name_in(measure)} cannot be carried out, because the model "
                        f"replaces {name} while the measure is in force. See "
                        f"{self._info.facts.place_of_text('step', name)}. Leave {name} as it is"
                    )
