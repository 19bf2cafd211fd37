"""Which kinds of people there are: the classes in the code, matched to the INI file."""

import inspect
import itertools
import random
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from support import installation
from support.configuration import grid_keys, unused_settings
from support.configuration.ini import Entry, fold
from support.configuration.settings import Key, Settings
from support.errors import InputError, did_you_mean, listed, nearest
from support.students.analysis.syntax_trees import may_make

PREFIX = "proportion_"
MAX_KINDS = 100
_OURS = ("typical", "atrisk", "wanderer")
MODULE_PREFIX = "student_"  # of the name that a --model file runs under
SCRIPT_MODULE = MODULE_PREFIX + "script"  # holds the classes of a script or a notebook


@dataclass(frozen=True)
class Kind:
    """A section of the file, the class that gives it its behavior, and its share of the grid."""

    name: str
    cls: type
    weight: float


class Mix:
    """Draws people of each kind in the proportions that the settings give."""

    def __init__(self, base: type, settings: Settings) -> None:
        kinds = present(classes_under(base), settings)
        self._makers = [_maker(kind) for kind in kinds]
        self._totals = list(itertools.accumulate(kind.weight for kind in kinds))

    def random_person(self, region: Any, row: int, col: int) -> Any:
        """A new person for this cell. One draw picks the kind, so the shares are exact."""
        (make,) = random.choices(self._makers, cum_weights=self._totals)
        return make(region, row, col)


def classes_under(base: type) -> dict[str, type]:
    """Every subclass of `base`, by folded name. A student's replaces ours of the same name."""
    found = {}
    for cls in subclasses_in_use(base):
        if cls.__name__ != base.__name__:
            if fold(cls.__name__) not in found or cls.__module__ != base.__module__:
                found[fold(cls.__name__)] = cls
    return found


def subclasses_in_use(base: type) -> Iterator[type]:
    """The subclasses of `base` at any depth, parents first."""
    waiting: list[type] = base.__subclasses__()
    for cls in waiting:
        waiting += cls.__subclasses__()
    return filter(_is_in_use, dict.fromkeys(waiting))


def _is_in_use(cls: type) -> bool:
    """Is this class current? One from an earlier --model file, or since redefined, is not."""
    if getattr(sys.modules.get(SCRIPT_MODULE), cls.__name__, None) is cls:
        return True
    module = sys.modules.get(cls.__module__)
    if module is None or "." in cls.__qualname__:
        return module is not None
    return any(value is cls for value in vars(module).values())


def proportions(settings: Settings) -> dict[str, Entry]:
    """The Proportion_ lines, by the folded name of their kind."""
    return {
        fold(entry.key).removeprefix(PREFIX): entry
        for section in ("default", "grid")
        for entry in settings.entries()
        if fold(entry.section) == section and fold(entry.key).startswith(PREFIX)
    }


def weight(line: Entry, settings: Settings) -> float:
    """The value of a Proportion_ line."""
    return settings.value("Grid", line.key, grid_keys.as_float(line.key))


def names(classes: dict[str, type], settings: Settings) -> list[str]:
    """Every kind that the code or the file defines."""
    by_behavior = {key: s.name for key, s in settings.sections.items() if "behavior" in s.entries}
    if max(len(by_behavior), len(proportions(settings))) > MAX_KINDS:
        raise InputError(f"{settings.source}: it is over the limit of {MAX_KINDS} kinds")
    return list((by_behavior | {key: cls.__name__ for key, cls in classes.items()}).values())


def present(classes: dict[str, type], settings: Settings) -> list[Kind]:
    """The kinds with a share of the grid, each with its settings checked."""
    defined = {fold(name): name for name in names(classes, settings)}
    lines = proportions(settings)
    kinds = []
    for key, entry in lines.items():
        share = weight(entry, settings)
        if share == 0:
            continue
        if key not in defined:
            raise _unknown_kind(entry, list(defined.values()))
        kinds.append(Kind(defined[key], _behavior(defined[key], classes, settings), share))
        _check_section(kinds[-1], settings)
    if not kinds:
        raise InputError(
            f"{settings.source}: [Grid] needs a proportion above 0, as in Proportion_Typical = 1"
        )
    absent = _absent(classes, settings)
    for key, name in absent.items():
        if key not in lines:
            settings.note(
                f"warning: {settings.source} has no Proportion_{name} in [Grid], "
                "so nobody of that kind will appear"
            )
    unused_settings.note_hidden_defaults(settings, _keys_in_use(kinds, settings))
    unused_settings.note_idle_keys(settings, _idle_keys(kinds, absent.keys() & lines, settings))
    # In a fixed order, so that moving a line in the file does not change the run.
    return sorted(kinds, key=lambda kind: fold(kind.name))


def forgotten(classes: dict[str, type], settings: Settings) -> list[str]:
    """The kinds that a student has added, but has given no Proportion_ line."""
    lines = proportions(settings)
    absent = _absent(classes, settings).items()
    return [name for key, name in absent if key not in lines and _is_added(key, classes)]


def _absent(classes: dict[str, type], settings: Settings) -> dict[str, str]:
    """Return the kinds that are defined or named but will have no people, by folded name."""
    defined = {fold(name): name for name in names(classes, settings)}
    lines = proportions(settings)
    drawn = [name for key, name in defined.items() if key in lines and weight(lines[key], settings)]
    in_use = {fold(ancestor) for name in drawn for ancestor in settings.lineage(name)}
    return {
        key: name
        for key, name in defined.items()
        if key not in in_use
        and (key in lines or _is_added(key, classes) or settings.has_section(name))
        and not _is_made_by_the_model(key, classes)
    }


def _is_added(key: str, classes: dict[str, type]) -> bool:
    """Is this a class that the student has written?"""
    if key not in classes:
        return False
    return key not in _OURS or classes[key].__module__.startswith(MODULE_PREFIX)


def _is_made_by_the_model(key: str, classes: dict[str, type]) -> bool:
    """Might the model's own code make people of this kind, as with Pet(self, row, col)?"""
    if key not in classes:
        return False
    homes = {cls.__module__ for cls in classes.values()} | {"model"}
    homes = {name for name in homes if name.partition(".")[0] not in installation.PACKAGES}
    homes |= {name for name in list(sys.modules) if name.startswith(MODULE_PREFIX)}
    modules = [sys.modules[name] for name in homes if name in sys.modules]
    heirs = [cls.__name__ for cls in classes.values() if issubclass(cls, classes[key])]
    return any(may_make(module, name) for module in modules for name in heirs)


def _unknown_kind(entry: Entry, known: list[str]) -> InputError:
    name = entry.key[len(PREFIX) :]
    advice = f"; write a class {name}, or a [{name}] section with Behavior = Typical"
    if near := nearest(name, known):
        advice = did_you_mean(name, known)
        advice += "" if fold(near) in _OURS else " Or is the name of that class misspelt?"
    return InputError(
        f"{entry.where}: [Grid] {entry.key} is not for a known kind; the kinds are "
        f"{', '.join(known) or 'not written yet'}{advice}"
    )


def _keys_in_use(kinds: list[Kind], settings: Settings) -> list[Key[Any]]:
    """Each personal key that an option sets, in the section of each kind that uses it."""
    of_the_grid = {fold(key.name) for key in grid_keys.KEYS}
    return [
        unused_settings.key_of(entry).within(kind.name)
        for entry in settings.asked_for()
        for kind in kinds
        if fold(entry.key) not in of_the_grid and _uses(kind, entry.key)
    ]


def _idle_keys(kinds: list[Kind], no_share: set[str], settings: Settings) -> dict[Key[Any], str]:
    """The keys from options that nobody on the grid uses, each with the reason."""
    idle: dict[Key[Any], str] = {}
    for entry in settings.asked_for():
        key = unused_settings.key_of(entry)
        section = fold(entry.section)
        readers = [k for k in kinds if section in map(fold, [*settings.lineage(k.name), "DEFAULT"])]
        if section in no_share:
            idle[key] = f"while Proportion_{entry.section} is 0"
        elif readers and not any(_uses(kind, entry.key) for kind in readers):
            idle[key] = f"since {listed(kind.name for kind in readers)} people make no use of it"
    return idle


def _uses(kind: Kind, key: str) -> bool:
    """Does this kind use the key? Our Wanderer ignores N_Neighbors, and the others P_Greet.

    A kind whose code has been edited to name the key does use it.
    """
    if kind.cls.__module__.startswith(MODULE_PREFIX):
        return True
    if fold(key) == "n_neighbors" and kind.cls.__name__ == "Wanderer":
        methods = "choose_neighbors", "social_behavior"
        return any(
            _mentions(kind.cls, each, {"choose_neighbors", "N_Neighbors"}) for each in methods
        )
    if fold(key) == "p_greet" and kind.cls.__name__ in ("Typical", "AtRisk"):
        return _mentions(kind.cls, "hello", {"P_Greet"})
    return True


def _mentions(cls: type, method: str, names: set[str]) -> bool:
    function = inspect.unwrap(getattr(cls, method, object))
    return inspect.isfunction(function) and not names.isdisjoint(function.__code__.co_names)


def _behavior(name: str, classes: dict[str, type], settings: Settings) -> type:
    """Return a kind's class: the class with its name, or the one that its Behavior names."""
    for ancestor in settings.lineage(name):
        if cls := classes.get(fold(ancestor)):
            return cls
    entry = settings.own_entry(name, "Behavior")
    assert entry is not None
    raise InputError(
        f"{entry.where}: [{name}] Behavior is {entry.text!r}, but must name one of the "
        f"classes {', '.join(cls.__name__ for cls in classes.values())}"
    )


def _check_section(kind: Kind, settings: Settings) -> None:
    """Check now what this kind will read, even if a small grid happens to draw none of it."""
    name = kind.name
    settings.inherit(name, kind.cls)
    if not settings.has_section(name):
        parent = next(filter(settings.has_section, settings.lineage(name)), None)
        if parent is None:
            raise InputError(
                f"{settings.source}: class {name} has no [{name}] section; add one with its "
                f"settings{settings.misspelt_section(name)}"
            )
        settings.note(f"note: there is no [{name}] section, so class {name} uses [{parent}]")
    for key, form in grid_keys.PERSONAL.items():
        setting: Key[Any] = Key(name, key, form)
        if settings[setting] == 0 and key.startswith("T_") and settings[grid_keys.EXACT_DAYS]:
            raise settings.error(setting, "but with Exact_Days a stage lasts 1 day or more")


def _maker(kind: Kind) -> Callable[[Any, int, int], Any]:
    """Return a function of (region, row, col) that makes a person, whatever __init__ takes."""
    cls, name = kind.cls, kind.name
    parameters = list(inspect.signature(cls).parameters)
    if parameters[:1] == ["kind"]:
        return lambda region, row, col: cls(name, region, row, col)
    if "kind" in parameters:
        return lambda region, row, col: cls(region, row, col, kind=name)
    if name != cls.__name__:
        raise InputError(
            f"[{name}] has Behavior = {cls.__name__}, so class {cls.__name__} must accept a kind: "
            f'write __init__(self, region, row, col, kind="{cls.__name__}") '
            "and give kind to super().__init__"
        )
    return cls
