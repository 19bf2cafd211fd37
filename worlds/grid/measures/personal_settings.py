"""Make a measure's changes to people's settings, in a way that suits the model at hand.

There are three ways, and the model's source code decides which is used:

- Assign the new value, and put the old one back later. This is for a model that only reads it.
- Skip a share of the calls of social_behavior or maybe_transmit. This is for lockdowns and masks,
  in a model that makes new values from old ones, or that does not always use the chance.
- Apply the change each time the value is read. This is for any other model that sets it.
"""

import itertools
import math
import random
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

from support.errors import InputError
from worlds.grid.measures.definition import Change, Measure
from worlds.grid.measures.live_setting import LiveSetting
from worlds.grid.measures.setting_use import SettingUse

Person = Any
_METHOD_FOR = {"P_Visit": "social_behavior", "P_Transmit": "maybe_transmit"}  # whose calls to skip
_NOT_USED_BY_ALL = ("N_Neighbors", "Visit_Dist", "P_Greet")  # even by the kinds of model.py
_AUDITED = 30  # people a day


class _Plan(NamedTuple):
    """What some measures do to one setting, for people of one class."""

    attribute: str
    changes: Sequence[tuple[Measure, Change]]  # to the value, in order
    live: LiveSetting | None  # if None, the value is assigned
    method: str
    share_kept: float  # of the calls of that method


class PersonalSettings:
    """The settings of everyone under a measure. `grid` is the adapter."""

    def __init__(self, grid: Any) -> None:
        self._grid, self._info = grid, grid.info
        self._random = random.Random(f"{grid.random_seed} skipped calls")
        # By id: the person, and for each attribute their own value and the one that we assigned.
        self._assigned: dict[int, tuple[Person, dict[str, tuple[float, float]]]] = {}
        self._live: dict[str, LiveSetting] = {}
        self._shares_kept: dict[str, dict[int, float]] = {}  # by method, and then by id
        self._plans: dict[object, list[_Plan]] = {}
        self._attributes: dict[tuple[type, str], str] = {}
        self._changes_made: dict[str, tuple[Measure, Change]] = {}  # the latest, by attribute
        self._sample: list[tuple[Person, str, float]] = []  # some of this morning's values
        self._skips_calls = cache(self._must_skip_calls)

    # What can be done.

    def attribute(self, person: Person, key: str) -> str:
        """The name under which people of this person's class keep a setting, or ""."""
        if (type(person), key) not in self._attributes:
            self._attributes[type(person), key] = self._info.attribute_for(person, key)
        return self._attributes[type(person), key]

    def can_reduce(self, person: Person, key: str) -> bool:
        """Would a lower value of this setting do anything, for people of this person's class?"""
        return self._skips_calls(key) or self._is_used(person, key)

    def has_effect(self, person: Person, change: Change) -> bool:
        """Does this change do anything, for people of this person's class?"""
        if change.is_a_reduction():
            return self.can_reduce(person, change.key)
        return self._is_used(person, change.key)

    def _is_used(self, person: Person, key: str) -> bool:
        name = self.attribute(person, key)
        return bool(name) and self._info.uses_daily(type(person), name)

    def _must_skip_calls(self, key: str) -> bool:
        """Is this a chance that cannot be lowered by giving people another value?"""
        if key not in _METHOD_FOR:
            return False
        source, people = self._info.source, self._grid.one_of_each_kind()
        names = {self.attribute(person, key) for person in people} - {""} or {key}
        uses = [SettingUse(source, name) for name in sorted(names)]
        if key == "P_Transmit":
            states = self._grid.illness_log.first_states
            is_plain = any(use.governs_all_infections(states) for use in uses)
        else:
            is_called = any(source.uses_daily(type(each), "social_behavior") for each in people)
            if not is_called or any(use.governs_visits_elsewhere() for use in uses):
                return False  # skipping social_behavior would not stop the visits
            is_plain = any(use.governs_all_visits() for use in uses)
        return not is_plain or any(use.may_be_derived() for use in uses)

    def check(self, measure: Measure) -> Iterator[str]:
        """A warning for each change that does nothing for some kinds. Stops if it cannot act."""
        everyone, kind_of = self._grid.one_of_each_kind(), self._info.kind_of
        people = [person for person in everyone if measure.covers_kind(kind_of(person))]
        for change in measure.changes:
            idle = [person for person in people if not self.has_effect(person, change)]
            if idle and not any(self.has_effect(person, change) for person in everyone):
                self._refuse_if_ignored(measure, change, people)
            if idle:
                yield change.warning_for(measure, sorted(set(map(kind_of, idle))))
            names = {self.attribute(person, change.key) for person in people} - {""}
            for name in sorted(names):
                yield from self._check_use(measure, change, SettingUse(self._info.source, name))

    def _check_use(self, measure: Measure, change: Change, use: SettingUse) -> Iterator[str]:
        """Find the parts of the model that this change would not reach."""
        is_skipping = change.is_a_reduction() and self._skips_calls(change.key)
        if not is_skipping and (place := use.bypass(change.key)):
            raise InputError(
                f"{change.name_in(measure)} cannot be carried out, because the model uses a copy "
                f"of it, which a measure cannot change. See {place}. Use self.{use.attribute} "
                "there, times a factor of your own if you need one"
            )
        if change.key == "P_Visit" and (place := use.meeting_elsewhere()):
            yield (
                f"warning: {change.name_in(measure)} does not change the meetings that are made "
                f"outside social_behavior. See {place}. If it should, make them there, or only "
                f"if random.random() < self.{use.attribute}"
            )

    def _refuse_if_ignored(self, measure: Measure, change: Change, people: list[Person]) -> None:
        source, key = self._info.source, change.key
        start = f"{change.name_in(measure)} cannot be"
        readers = [f.name for f in source.functions if key in f.code.co_consts]
        method = _METHOD_FOR.get(key, "be_ill")
        if not any(self.attribute(person, key) for person in people):
            raise InputError(
                f"{start} changed, because these people do not keep it. See "
                f"{source.place_of_last(*readers, method, 'step')}. "
                f"In their __init__, write self.{key} = ..., and then use that"
            )
        nobody_meets = not any(source.uses_daily(type(person), "meet") for person in people)
        is_moot = key in _METHOD_FOR and change.is_a_reduction() and nobody_meets
        if key not in _NOT_USED_BY_ALL and not is_moot:
            raise InputError(
                f"{start} carried out, because the model never uses it during a day. See "
                f"{source.place_of_last(method, 'step', '__init__')}. Use self.{key} there"
            )

    # Making the changes.

    def apply(self, person: Person, measures: Sequence[Measure]) -> None:
        """Put this person under these measures, and no others."""
        key = id(person)
        if key in self._assigned:
            for name, own in self.own_values(person).items():
                setattr(person, name, own)
            del self._assigned[key]
        for live in self._live.values():
            live.changes.pop(key, None)
        for shares in self._shares_kept.values():
            shares.pop(key, None)

        if not measures:
            return
        assigned = {}
        for plan in self._plans_for(person, measures):
            if plan.share_kept < 1:
                self._shares_kept[plan.method][key] = plan.share_kept
            if plan.live:
                plan.live.changes[key] = plan.changes
            elif plan.changes:
                own = value = getattr(person, plan.attribute)
                for _, change in plan.changes:
                    value = change.applied_to(value)
                setattr(person, plan.attribute, value)
                assigned[plan.attribute] = own, value
        if assigned:
            self._assigned[key] = person, assigned

    def _plans_for(self, person: Person, measures: Sequence[Measure]) -> list[_Plan]:
        name = type(person), *map(id, measures)
        if name not in self._plans:
            by_key: dict[str, list[tuple[Measure, Change]]] = {}
            for measure in measures:
                for change in measure.changes:
                    by_key.setdefault(change.key, []).append((measure, change))
            self._plans[name] = [self._plan(person, *each) for each in by_key.items()]
        return self._plans[name]

    def _plan(self, person: Person, key: str, changes: list[tuple[Measure, Change]]) -> _Plan:
        method, factors = _METHOD_FOR.get(key, ""), []
        while changes and changes[-1][1].is_a_reduction() and self._skips_calls(key):
            factors.append(changes.pop()[1].number)
        if factors and method not in self._shares_kept:
            self._shares_kept[method] = {}
            self._grid.skip_calls(method, self._is_skipped)
        attribute, live = self.attribute(person, key), None
        if not attribute or not changes:
            return _Plan(attribute, [], None, method, math.prod(factors))
        self._changes_made[attribute] = changes[-1]
        if SettingUse(self._info.source, attribute).may_change():
            classes = [cls for cls in self._info.classes if cls in self._info.person_classes]
            classes += {type(each) for each in self._grid.one_of_each_kind()}.difference(classes)
            live = self._live.setdefault(attribute, LiveSetting(attribute, classes))
        return _Plan(attribute, changes, live, method, math.prod(factors))

    def _is_skipped(self, method: str, person: Person) -> bool:
        """Draw whether a measure stops this call of this person's method."""
        share = self._shares_kept.get(method, {}).get(id(person))
        return share is not None and self._random.random() >= share

    def own_values(self, person: Person) -> dict[str, float]:
        """What comes back when no measure applies. A value that has been set since then counts."""
        own = {}
        _, assigned = self._assigned.get(id(person), (None, {}))
        for name, (theirs, ours) in assigned.items():
            now = getattr(person, name)
            own[name] = theirs if now is ours else now
        return own

    @contextmanager
    def without_live_changes(self, person: Person) -> Iterator[None]:
        """A `with` block in which no measure is applied as this person's settings are read."""
        key = id(person)
        hidden = {
            live: live.changes.pop(key) for live in self._live.values() if key in live.changes
        }
        try:
            yield
        finally:
            for live, changes in hidden.items():
                live.changes[key] = changes

    # The audit.

    def begin_day(self) -> None:
        """Call this when everyone has been put under the day's measures."""
        for live in self._live.values():
            live.install_if_needed()
        sample = itertools.islice(self._assigned.values(), _AUDITED)
        self._sample = [(p, name, getattr(p, name)) for p, assigned in sample for name in assigned]

    def audit(self) -> None:
        """Stop, if the model has undone one of today's changes."""
        for live in self._live.values():
            if live.error:
                raise live.error
        undone = [live.name for live in self._live.values() if not live.is_intact()]
        for person, name, value in self._sample:
            if id(person) in self._assigned and getattr(person, name) is not value:
                undone.append(name)
        if undone:
            source, name = self._info.source, undone[0]
            measure, change = self._changes_made[name]
            found = next(source.assignments_to(name, source.daily), None)
            place = found[0].place(found[1]) if found else source.place_of_last("step", "tick")
            raise InputError(
                f"{change.name_in(measure)} cannot be carried out, because the model replaces "
                f"{name} while the measure is in force. See {place}. Set it on each person, "
                f"as in self.{name} = ..."
            )
