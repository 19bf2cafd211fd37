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
from typing import NamedTuple

import config
from support.configuration import own_keys
from support.errors import InputError
from support.students.analysis.facts import SettingFacts
from worlds.grid.adapter.cell_tracker import CellTracker
from worlds.grid.adapter.contacts import Contacts
from worlds.grid.adapter.illness_log import IllnessLog
from worlds.grid.adapter.model_info import ModelInfo, Person
from worlds.grid.measures.definition import Change, Measure
from worlds.grid.measures.live_setting import LiveSetting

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


def _governs_all(use: SettingFacts, key: str) -> bool:
    return use.governs_all_visits if key == "P_Visit" else use.governs_all_infections


class PersonalSettings:
    """Applies measures to people's settings, and restores the settings afterwards."""

    def __init__(
        self, info: ModelInfo, tracker: CellTracker, log: IllnessLog, contacts: Contacts, seed: int
    ) -> None:
        self._info, self._facts, self._tracker = info, info.facts, tracker
        self._illness_log, self._contacts = log, contacts
        self._random = random.Random(f"{seed} skipped calls")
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

    def attributes_changed_by(self, key: str) -> set[str]:
        """Return the attribute names that hold this setting, in the classes looked up so far."""
        return {name for (_, asked), name in self._attributes.items() if asked == key and name}

    def _use_of(self, key: str, attribute: str) -> SettingFacts:
        return self._facts.setting(key, attribute, self._illness_log.first_states)

    def _one_of_each_kind(self) -> list[Person]:
        return self._info.one_of_each_kind(self._tracker.everyone())

    def can_reduce(self, person: Person, key: str) -> bool:
        """Would a lower value of this setting do anything, for people of this person's class?"""
        return self._skips_calls(key) or self._is_used(person, key)

    def has_effect(self, person: Person, change: Change) -> bool:
        """Does this change do anything, for people of this person's class?"""
        if change.is_a_reduction():
            return self.can_reduce(person, change.key)
        return self._is_used(person, change.key)

    def is_kept_by(self, population: object, change: Change) -> bool:
        """Is this a change to a setting that the Population has, and that no person has?"""
        if not self._info.attribute_for(population, change.key):
            return False
        people = self._one_of_each_kind()
        return not any(self.attribute(p, change.key) or self.has_effect(p, change) for p in people)

    def _is_used(self, person: Person, key: str) -> bool:
        name = self.attribute(person, key)
        return bool(name) and self._info.uses_daily(type(person), name)

    def _must_skip_calls(self, key: str) -> bool:
        """Must a measure lower this chance by skipping calls, since a new value would not work?"""
        if key not in _METHOD_FOR:
            return False
        people = self._one_of_each_kind()
        names = {self.attribute(person, key) for person in people} - {""} or {key}
        uses = [self._use_of(key, name) for name in sorted(names)]
        if key == "P_Visit":
            is_called = any(self._facts.uses_daily(type(p), "social_behavior") for p in people)
            if not is_called or any(use.governs_visits_elsewhere for use in uses):
                return False  # skipping social_behavior would not stop the visits
        is_plain = any(_governs_all(use, key) for use in uses)
        return not is_plain or any(use.may_be_derived for use in uses)

    def check(self, measure: Measure) -> Iterator[str]:
        """Warn of each change that some kinds ignore. Raise InputError for one that cannot act."""
        everyone, kind_of = self._one_of_each_kind(), self._info.kind_of
        people = [person for person in everyone if measure.covers_kind(kind_of(person))]
        for change in measure.changes:
            idle = [person for person in people if not self.has_effect(person, change)]
            if idle and not any(self.has_effect(person, change) for person in everyone):
                self._refuse_if_ignored(measure, change, people)
            if idle:
                yield change.warning_for(measure, sorted(set(map(kind_of, idle))))
            names = {self.attribute(person, change.key) for person in people} - {""}
            for name in sorted(names):
                yield from self._check_use(measure, change, self._use_of(change.key, name))
            if len(idle) < len(people) and self._skips_calls(change.key):
                yield from self._say_which_way(measure, change, sorted(names))

    def _say_which_way(self, measure: Measure, change: Change, names: list[str]) -> Iterator[str]:
        """Tell the user whether calls are skipped or the value is changed, if that matters."""
        key, method = change.key, _METHOD_FOR[change.key]
        start, place = change.name_in(measure), self._facts.place_of_last(method, "meet")
        acts = "visits" if key == "P_Visit" else "infections"
        uses = [self._use_of(key, name) for name in names]
        if not change.is_a_reduction():
            if not any(_governs_all(use, key) for use in uses):
                yield (
                    f"note: {start} changes only the value. We cannot tell whether all {acts} are "
                    f"drawn against it, and any that are not go on as before. See {place}. To be "
                    f"sure to cut them all, multiply by less than 1, as in {key} = x 0.5"
                )
            return
        why = f"we cannot tell whether all {acts} are drawn against it"
        advice = f"give a number above 0, as in {key} = 0.01"
        if not uses:
            why = "people do not keep it"
            advice = f"keep self.{key}, and draw all {acts} against it"
        elif any(use.may_be_derived for use in uses):
            why = "the model may make new values from it"
            advice = (
                f"leave self.{uses[0].attribute} as it is, and multiply it by a factor of your own"
            )
        share = f"{1 - change.number:.0%} of" if change.number else "all"
        yield (
            f"note: {start} leaves the value alone, and skips {share} the calls of {method}, "
            f"because {why}. See {place}. So all else that {method} does is cut too. "
            f"To change only the value, {advice}"
        )

    def _check_use(self, measure: Measure, change: Change, use: SettingFacts) -> Iterator[str]:
        """Raise InputError, or yield a warning, if this change would miss a part of the model."""
        is_skipping = change.is_a_reduction() and self._skips_calls(change.key)
        if not is_skipping and (place := use.copy_used_at):
            raise InputError(
                f"{change.name_in(measure)} cannot be carried out, because the model uses a copy "
                f"of it, which a measure cannot change. See {place}. Use self.{use.attribute} "
                "there, times a factor of your own if you need one"
            )
        if change.key == "P_Visit" and (place := use.meeting_elsewhere_at):
            yield (
                f"warning: {change.name_in(measure)} may not change the meetings that are made "
                f"outside social_behavior: we cannot tell whether they depend on it. See {place}. "
                f"If it should, make them there, or only if random.random() < self.{use.attribute}"
            )

    def _refuse_if_ignored(self, measure: Measure, change: Change, people: list[Person]) -> None:
        facts, key = self._facts, change.key
        start = f"{change.name_in(measure)} cannot be"
        readers = facts.functions_that_name(key)
        method = _METHOD_FOR.get(key, "be_ill")
        or_else = own_keys.advice_to_name_by_section(config.current(), measure.name, key)
        if not any(self.attribute(person, key) for person in people):
            raise InputError(
                f"{start} changed, because these people do not keep it. See "
                f"{facts.place_of_last(*readers, method, 'step')}. "
                f"In their __init__, write self.{key} = ..., and then use that{or_else}"
            )
        nobody_meets = not any(facts.uses_daily(type(person), "meet") for person in people)
        is_moot = key in _METHOD_FOR and change.is_a_reduction() and nobody_meets
        if key not in _NOT_USED_BY_ALL and not is_moot:
            raise InputError(
                f"{start} carried out, because the model never uses it during a day. See "
                f"{facts.place_of_last(method, 'step', '__init__')}. Use self.{key} there{or_else}"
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
            self._contacts.skip_calls(method, self._is_skipped)
        attribute, live = self.attribute(person, key), None
        if not attribute or not changes:
            return _Plan(attribute, [], None, method, math.prod(factors))
        self._changes_made[attribute] = changes[-1]
        if self._use_of(key, attribute).may_change:
            classes = [cls for cls in self._info.classes if cls in self._info.person_classes]
            classes += {type(each) for each in self._one_of_each_kind()}.difference(classes)
            live = self._live.setdefault(attribute, LiveSetting(attribute, classes))
        return _Plan(attribute, changes, live, method, math.prod(factors))

    def _is_skipped(self, method: str, person: Person) -> bool:
        """Decide by chance whether a measure stops this call of this person's method."""
        share = self._shares_kept.get(method, {}).get(id(person))
        return share is not None and self._random.random() >= share

    def own_values(self, person: Person) -> dict[str, float]:
        """Return the person's settings as they would be with no measure.

        If the model has itself set one since the measure began, that new value is returned.
        """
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
        """Start the day's checks, once `apply` has put everyone under the day's measures."""
        for live in self._live.values():
            live.install_if_needed()
        sample = itertools.islice(self._assigned.values(), _AUDITED)
        self._sample = [(p, name, getattr(p, name)) for p, assigned in sample for name in assigned]

    def audit(self) -> None:
        """Raise InputError if the model has undone one of today's changes."""
        for live in self._live.values():
            if live.error:
                raise live.error
        undone = [live.name for live in self._live.values() if not live.is_intact()]
        for person, name, value in self._sample:
            if id(person) in self._assigned and getattr(person, name) is not value:
                undone.append(name)
        if undone:
            name = undone[0]
            measure, change = self._changes_made[name]
            set_at = self._use_of(change.key, name).set_at
            place = set_at or self._facts.place_of_last("step", "tick")
            raise InputError(
                f"{change.name_in(measure)} cannot be carried out, because the model replaces "
                f"{name} while the measure is in force. See {place}. Set it on each person, "
                f"as in self.{name} = ..."
            )
