"""Check each day that a run's counts agree with each other, whatever the model does.

A student may add a state, and we must work out whether it begins or ends an illness. When the audit
learns that, IllnessLog counts the earlier days again. A figure that cannot be put right is left
out. Either way, the user gets one message that says so.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from support.errors import listed
from support.students import random_state
from worlds.grid.adapter.cell_tracker import CellTracker
from worlds.grid.adapter.contact_watcher import Meetings
from worlds.grid.adapter.illness_log import ARRIVED, LEFT, IllnessLog, Sighting
from worlds.grid.adapter.model_info import CONTAGIOUS, NOT_ILL, ModelInfo, Person
from worlds.grid.base import STATE_NAMES
from worlds.grid.measures.definition import VACCINATED

_WELL = (*NOT_ILL, VACCINATED)


@dataclass
class _Evidence:
    """What has been seen of one added state, to decide whether an illness begins in it."""

    is_caught: bool = False  # someone who was not well put them in it
    is_given_by_the_well: bool = False
    is_transmitted: bool = False  # they entered it in maybe_transmit...
    spreads_itself: bool = False  # ...from someone who was in it too
    leads_on: bool = False  # to a contagious state, or to recovered
    leads_back: bool = False  # to vulnerable

    def shows_an_illness(self) -> bool:
        if not self.is_caught or self.is_given_by_the_well:
            return False
        return self.spreads_itself or (self.is_transmitted or self.leads_on) and not self.leads_back


class Audit:
    """Checks after each day that a run's figures add up, and works out what added states mean."""

    def __init__(self, info: ModelInfo, illness_log: IllnessLog, tracker: CellTracker) -> None:
        self._info, self._illness_log, self._tracker = info, illness_log, tracker
        self._evidence: defaultdict[str, _Evidence] = defaultdict(_Evidence)
        self._states: dict[int, str] = {}  # by id, for those who have been sighted
        self._entered: dict[int, tuple[str, str]] = {}  # by id: an added state, and the one before
        self._is_last: dict[str, bool] = {}  # for each added state that someone ill has entered
        self._has_untraced = False  # was anyone infected with no meeting?

    def check_day(self) -> bool:
        """Check the latest day. Return True if the earlier days had to be counted again."""
        return self._illness_log.keeps_sightings and self._check_added_states()

    def knows_infections(self) -> bool:
        """Was everyone who has recovered counted as infected, or surely never ill?"""
        return not self._unclear_states()

    def _unclear_states(self) -> list[str]:
        return [
            name for name in self._illness_log.uncounted_recoveries if name not in ("", VACCINATED)
        ]

    # Which added states are illnesses?

    def _check_added_states(self) -> bool:
        log = self._illness_log
        for sighting in log.sightings[-1][1]:
            key = id(sighting.person)
            before = self._states.get(key, "vulnerable")
            if sighting.state not in (before, ARRIVED, LEFT):
                self._states[key] = sighting.state
                self._look_for_a_start(sighting, before)
                self._look_for_an_end(sighting, before)
        first = {name for name, evidence in self._evidence.items() if evidence.shows_an_illness()}
        last = {name for name, is_last in self._is_last.items() if is_last} - first
        if (first, last) == (log.other_first_states, log.last_states):
            return False
        log.other_first_states, log.last_states = first, last
        log.count_again()
        return True

    def _look_for_a_start(self, sighting: Sighting, before: str) -> None:
        """Note the signs that an illness begins in a state to which infect() does not lead."""
        key, state, cause = id(sighting.person), sighting.state, sighting.cause
        if state in STATE_NAMES:
            if key in self._entered:
                added, origin = self._entered.pop(key)
                evidence = self._evidence[added]
                evidence.leads_back |= state == "vulnerable"
                evidence.leads_on |= state == "recovered" and origin == "vulnerable"
                evidence.leads_on |= state in CONTAGIOUS and cause is None
        elif before in ("vulnerable", "recovered") and not sighting.is_contagious:
            self._entered[key] = state, before
            evidence = self._evidence[state]
            if cause is None or cause.source is None or cause.led_to != state:
                return
            if cause.source_state in _WELL:
                evidence.is_given_by_the_well = True
            elif state != VACCINATED:
                evidence.is_caught = True
                if cause.method == "maybe_transmit":
                    evidence.is_transmitted = True
                    evidence.spreads_itself |= cause.source_state == state

    def _look_for_an_end(self, sighting: Sighting, before: str) -> None:
        """Mark an added state as ending an illness, if it is not contagious and has no way out."""
        person, state = sighting.person, sighting.state
        if before in self._is_last and state != "dead":
            self._is_last[before] = False
        if state in STATE_NAMES or state in self._is_last or before in _WELL:
            return
        if id(person) in self._illness_log.ill and person.state.name == state:
            may_have_an_exit = self._info.facts.looks_at_state(state)
            self._is_last[state] = not may_have_an_exit and self._is_harmless(person)

    def _is_harmless(self, person: Person) -> bool:
        """Is this person in an added state in which they cannot pass it on?"""
        log, state = self._illness_log, person.state.name
        if state in {*STATE_NAMES, *log.first_states, *log.other_first_states}:
            return False
        with random_state.preserved():  # our question must not change the run
            return not self._info.is_contagious(person)

    def end_stuck_illnesses(self) -> bool:
        """End each illness that is stuck in a state in which nobody is contagious.

        Call this when the run has not changed for a long time. It returns True if any illness was
        ended, since the earlier days are then counted again.
        """
        people = {each.person.state.name: each.person for each in self._illness_log.ill.values()}
        harmless = [state for state, person in people.items() if self._is_harmless(person)]
        if harmless:
            self._is_last |= dict.fromkeys(harmless, True)
            self._illness_log.last_states.update(harmless)
            self._illness_log.count_again()
        return bool(harmless)

    # Is every contact known?

    def check_meetings(self, meetings: Meetings) -> None:
        """Check that everyone whom a person infected today is in one of today's meetings."""
        patients = {id(each.person) for each in self._illness_log.begun if each.source}
        if patients and not self._has_untraced:
            self._has_untraced = bool(patients.difference(map(id, meetings.people)))

    # What to tell the user.

    def warnings(self) -> Iterator[tuple[str, str]]:
        """Yield a key and a message for each problem that the audit has found in the counts."""
        log, tracker = self._illness_log, self._tracker
        if unclear := self._unclear_states():
            people = sum(log.uncounted_recoveries[state] for state in unclear)
            yield "unclear state", _UNCLEAR.format(people=people, state=listed(unclear, "or"))
        if people := log.uncounted_recoveries[""]:
            yield "never ill", _NEVER_ILL.format(people=people)
        for state in sorted(log.other_first_states):
            yield f"illness {state}", _ILLNESS.format(state=state)
        for state in sorted(log.last_states):
            if people := tracker.counts[tracker.names.index(state)]:
                yield f"last {state}", _LAST_STATE.format(people=people, state=state)
        if log.risen:
            yield "risen", _RISEN.format(people=len(log.risen))
        cells, people = len(tracker.codes) - tracker.counts[-1], log.lived - len(log.away)
        if cells != people:
            yield "shared cells", _SHARED.format(cells=cells, people=people)
        if self._has_untraced:
            yield "untraced", _UNTRACED


_UNCLEAR = (
    "warning: the numbers of infections and R are left out, because {people:,} people went from "
    "{state} to recovered, but were never seen to catch the disease. If {state} is an illness, "
    "make infect() lead to it, or make _is_contagious True for it. If it is not, make it lead to "
    "a new state such as immune, and not to recovered"
)
_NEVER_ILL = (
    "note: {people:,} people went from vulnerable straight to recovered, so they are not counted "
    "as infected. If that is a vaccine, add a state vaccinated for them. If they were ill, "
    "call infect()"
)
_ILLNESS = (
    "note: {state} is counted as an illness, because people catch it from each other. "
    "To make that certain, make _is_contagious True for it, or make infect() lead to it"
)
_LAST_STATE = (
    "warning: there are {people:,} in {state}, and nothing leads out of {state}, so their "
    "illnesses are counted as over. If they are well again, use Health.recovered. If they are "
    "still ill, set their next_state in step"
)
_RISEN = (
    "note: {people:,} people left the state dead. Each is counted dead once, and is not counted "
    "as infected again. For a new life, make them vulnerable, or put a new person in the cell"
)
_SHARED = (
    "warning: {cells:,} cells hold only {people:,} people, so someone is in several cells. The "
    "daily counts are of cells, and the other figures are of people. Make a new person for each "
    "cell, and empty a cell when its person moves"
)
_UNTRACED = (
    "warning: some people were infected with no call of meet or maybe_transmit, and tracing "
    "cannot find such contacts. To make two people contacts, call meet"
)
