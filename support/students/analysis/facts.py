"""The facts about a model that its source code shows. Each is worked out once, when first needed.

If the code does not show whether the model does something, the answer is that it may. A "draw" is a
test of a chance against a random number. "A day" means the code that runs on each simulated day.
"""

import ast
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property

from support.students.analysis.model_source import ModelSource, states_given
from support.students.analysis.setting_use import SettingUse
from support.students.analysis.syntax_trees import Function


@dataclass(frozen=True)
class SettingFacts:
    """How a model uses one setting. A place is a file and line, in words, or "" for nowhere."""

    attribute: str  # the name under which the model keeps it
    may_change: bool  # the model may set it, work it out or pass it on, once the run has begun
    may_be_derived: bool  # it may make a new value from an old one, or keep a copy of one
    governs_all_visits: bool  # social_behavior leads to a meeting only after a draw against it
    governs_visits_elsewhere: bool  # it is also drawn against outside social_behavior
    governs_all_infections: bool  # one person infects another only after a draw against it
    copy_used_at: str  # where a day uses a copy of it, which no measure would change
    meeting_elsewhere_at: str  # where people meet with no social_behavior and no draw against it
    set_at: str  # where a day first assigns to it


@dataclass(frozen=True)
class ModelFacts:
    """What the source code of one model says. Two are equal if they are about the same code."""

    functions: tuple[Function, ...]
    population_classes: tuple[type, ...]  # the Population, and then its bases
    person_classes: frozenset[type]  # Individual, the kinds, and their bases
    _settings: dict[object, SettingFacts] = field(default_factory=dict, compare=False)

    @cached_property
    def _source(self) -> ModelSource:
        return ModelSource(self.functions, self.person_classes)

    # Names.

    @cached_property
    def names(self) -> frozenset[str]:
        """Every attribute and global variable that a function of the model uses."""
        return frozenset().union(*(function.names for function in self.functions))

    @cached_property
    def attributes_set(self) -> frozenset[str]:
        """The attributes that the model assigns to."""
        return frozenset(name for each in self.functions for name in each.attributes_set())

    @cached_property
    def attributes_set_later(self) -> frozenset[str]:
        """The attributes that the model assigns to outside any __init__."""
        later = [function for function in self.functions if function.name != "__init__"]
        return frozenset(name for each in later for name in each.attributes_set())

    @cached_property
    def texts(self) -> frozenset[str]:
        """The strings that the model's functions hold."""
        constants = [value for each in self.functions for value in each.code.co_consts]
        in_tuples = [item for value in constants if isinstance(value, tuple) for item in value]
        return frozenset(value for value in [*constants, *in_tuples] if isinstance(value, str))

    def place_of_text(self, method: str, text: str) -> str:
        """Return where this string is in the Population's method, or else where that begins."""
        versions = [each for each in self.functions if each.name == method]
        versions.sort(key=lambda each: each.owner is not self.population_classes[0])
        for function in versions:
            for node in function.nodes:
                if isinstance(node, ast.Constant) and node.value == text:
                    return function.place(node)
        return versions[0].place() if versions else f"Population.{method}"

    def functions_that_name(self, text: str) -> list[str]:
        """The names of the functions that hold this text, such as the name of a key."""
        return [function.name for function in self.functions if text in function.code.co_consts]

    def place_of_last(self, *methods: str) -> str:
        """Return the file and line of one of these methods of people, preferring a student's."""
        return self._source.place_of_last(*methods)

    @cached_property
    def may_make_sets(self) -> bool:
        """Might the model put anything in a set?"""
        return bool(self.names & {"set", "frozenset"}) or self._source.may_write_a_set()

    # States.

    @cached_property
    def states_set_by_infect(self) -> frozenset[str]:
        """The names of the states to which a method named infect leads."""
        versions = [function for function in self.functions if function.name == "infect"]
        return frozenset().union(*map(states_given, versions))

    def looks_at_state(self, state: str) -> bool:
        """Does the model do more with this state than put people in it, or change their visits?"""
        return self._source.looks_at_state(state)

    def may_change_with_nobody_ill(self, first_states: Collection[str]) -> bool:
        """Might daily code make someone ill, or vulnerable again, other than by a meeting?"""
        return self._source.may_change_with_nobody_ill(first_states)

    def may_infect_with_nobody_ill(self, first_states: Collection[str]) -> bool:
        """Might daily code make someone ill in some way other than a meeting?"""
        return self._source.may_infect_with_nobody_ill(first_states)

    # Settings.

    def uses_daily(self, kind: type, name: str) -> bool:
        """Can the code of a day use this attribute or method, for a person of class `kind`?"""
        return self._source.uses_daily(kind, name)

    def setting(self, key: str, attribute: str, first_states: Collection[str]) -> SettingFacts:
        """How the model uses this key, which it keeps in this attribute.

        `first_states` are the states in which an illness begins.
        """
        question = key, attribute, frozenset(first_states)
        if question not in self._settings:
            use = SettingUse(self._source, attribute)
            self._settings[question] = SettingFacts(
                attribute,
                may_change=use.may_change(),
                may_be_derived=use.may_be_derived(),
                governs_all_visits=use.governs_all_visits(),
                governs_visits_elsewhere=use.governs_visits_elsewhere(),
                governs_all_infections=use.governs_all_infections(first_states),
                copy_used_at=use.bypass(key),
                meeting_elsewhere_at=use.meeting_elsewhere(),
                set_at=use.first_assignment(),
            )
        return self._settings[question]

    def copy_used_at(self, key: str, attribute: str) -> str:
        """Return the line where a day uses a copy of a Population's setting, or "" if none does."""
        return SettingUse(self._source, attribute, is_personal=False).bypass(key)

    # What the model records for itself.

    @cached_property
    def sets_infected_by(self) -> bool:
        """Does every way of catching the disease set infected_by, as model.py's own does?"""
        for function in self.functions:
            name, uses = function.name, function.names
            sets_state_itself = name in ("meet", "maybe_transmit") and "next_state" in uses
            infects = "seed" in uses or ("infect" in uses and name != "seed")
            if (sets_state_itself or infects) and "infected_by" not in uses:
                return False
        return "infected_by" in self.names

    @cached_property
    def has_contacts_outside_meet(self) -> bool:
        """Is maybe_transmit called from somewhere other than meet?"""
        callers = {each.name for each in self.functions if "maybe_transmit" in each.names}
        return not callers <= {"meet", "maybe_transmit"}

    @cached_property
    def records_meetings(self) -> bool:
        """Does every contact add to population.meetings?"""
        versions = [function.code for function in self.functions if function.name == "meet"]
        if self.has_contacts_outside_meet:
            return False
        return bool(versions) and all("meetings" in code.co_names for code in versions)

    @cached_property
    def forgets_to_keep_counts(self) -> bool:
        """Has the model kept our count_in_state, but replaced the step() that starts its cache?"""
        for cls in self.population_classes:
            if code := getattr(vars(cls).get("step"), "__code__", None):
                if "_counted" in code.co_names:
                    return False
                if not {"super", "Population"} & set(code.co_names):
                    break
        return "_counted" in self.names
