"""Check the settings against a model before its run, and list the names that a measure may use."""

import config
from support.configuration import grid_keys
from support.configuration.ini import fold
from support.configuration.settings import Settings
from support.students import kinds, mistakes
from worlds.grid.adapter import extra_counts
from worlds.grid.adapter.model_file_checks import check_files
from worlds.grid.adapter.model_info import ModelInfo
from worlds.grid.adapter.own_attributes import possible_names
from worlds.grid.measures import reading
from worlds.grid.measures.definition import Vocabulary

_OUR_GRID_KEYS = {fold(key.name) for key in [*grid_keys.KEYS, reading.MEASURES]}


def vocabulary(info: ModelInfo, settings: Settings, usual: Vocabulary) -> Vocabulary:
    """The names that a measure may use: the `usual` ones, and those that this model adds."""
    shares = [line.key[len(kinds.PREFIX) :] for line in kinds.proportions(settings).values()]
    names = {fold(name): name for name in [*shares, *usual.kinds]}
    sections = [settings.sections.get(name) for name in ["default", *names]]
    in_file = [entry.key for each in sections if each for entry in each.entries.values()]
    if grid := settings.sections.get("grid"):  # a Population may keep one, such as Beds
        kept = {name.strip("_").casefold() for name in info.facts.attributes_set}
        in_grid = [entry.key for key, entry in grid.entries.items() if key in kept]
        in_file += [key for key in in_grid if fold(key) not in _OUR_GRID_KEYS]
    own = sorted({*in_file, *info.own_settings()}, key=lambda name: (fold(name), name))
    keys = {fold(key): key for key in [*usual.settings, *own, *usual.settings]}
    keys = {k: key for k, key in keys.items() if k not in ("behavior", "exact_days")}
    states = [state.name for state in info.states]
    has_counts = extra_counts.has_extra_counts(info)
    attributes = possible_names(info) if info.is_changed else None
    return Vocabulary(list(names.values()), states, list(keys.values()), has_counts, attributes)


def check(info: ModelInfo, settings: Settings) -> None:
    """Leave a note on each likely mistake. Raises InputError for one that would spoil the run."""
    with info.loaded.changes:
        kinds_to_check = info.kinds.values() if info.is_changed else ()
        likely = [each for kind in kinds_to_check for each in mistakes.likely_mistakes(kind)]
        likely += extra_counts.likely_mistakes(info)
        for warning in [*check_files(info), *info.loaded.code.hidden_helpers(), *likely]:
            settings.note(warning)
        if info.draws_with_a_mix and info.individual:
            kinds.Mix(info.individual, settings)
            config.extra_days()
            return
    for name, entry in kinds.proportions(settings).items():
        if name not in info.kinds and kinds.weight(entry, settings):
            settings.note(f"note: this model has no class for {entry.key}")
    for key in (grid_keys.INITIAL_INFECTED, grid_keys.PATIENT_ZERO):
        if settings.has(key):
            settings.note(f"note: {key.name} has an effect only if this model's seed() reads it")
