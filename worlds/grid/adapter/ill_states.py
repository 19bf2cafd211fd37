"""Decide which states the peak and the chart count as ill, in a model with no `symptomatic`."""

from collections import Counter
from collections.abc import Mapping

from support.students import random_state
from worlds.grid.adapter.illness_log import Illness, IllnessLog
from worlds.grid.adapter.model_info import ModelInfo, Person
from worlds.grid.base import STATE_NAMES, SYMPTOMATIC


class IllStates:
    """Chooses the ill states of one run. Once anyone has been symptomatic, only that state counts.

    Until then, an added state counts if the ill are contagious in it, or enter it after they have
    been contagious. So `mild` and `severe` count, and `exposed` does not.
    """

    def __init__(self, info: ModelInfo, log: IllnessLog) -> None:
        self._info, self._log = info, log
        self.names = [SYMPTOMATIC]
        self._is_decided = False
        self._history: list[Mapping[str, int]] = []  # each day's counts, until it is decided
        self._is_contagious: dict[str, bool] = {}  # for each state that the ill have been in
        self._have_been_contagious: set[Illness] = set()
        self._later_stages: set[str] = set()
        self._also_of_the_well: set[str] = set()  # such as a quarantine

    def update(self, counts: Mapping[str, int], has_run_its_course: bool) -> bool:
        """Use one day's counts to decide which states count as ill. Return True if that changed.

        `has_run_its_course` says that a large outbreak is over. If no state has been chosen by
        then, every state of the illness counts.
        """
        if self._is_decided:
            return False
        self._history.append(counts)
        before = self.names
        if counts[SYMPTOMATIC]:
            self.names, self._is_decided = [SYMPTOMATIC], True
            self._have_been_contagious.clear()
            return self.names != before
        self._look_at_the_ill(counts)
        found = self._later_stages - set(STATE_NAMES) - self._also_of_the_well
        found -= self._log.last_states
        if not found and has_run_its_course:
            found = self._is_contagious.keys() - self._log.last_states
        self.names = [name for name in counts if name in found] or [SYMPTOMATIC]
        return self.names != before

    def _look_at_the_ill(self, counts: Mapping[str, int]) -> None:
        ill: Counter[str] = Counter()
        for illness in self._log.ill.values():
            state = illness.person.state.name
            ill[state] += 1
            if state not in self._is_contagious:
                self._is_contagious[state] = self._ask_if_contagious(illness.person)
            if self._is_contagious[state]:
                self._have_been_contagious.add(illness)
            if illness in self._have_been_contagious:
                self._later_stages.add(state)
        harmless = [state for state in ill if not self._is_contagious[state]]
        self._also_of_the_well.update(state for state in harmless if counts[state] > ill[state])

    def _ask_if_contagious(self, person: Person) -> bool:
        if person.state.name in STATE_NAMES:
            return True
        with random_state.preserved():  # our question must not change the run
            return self._info.is_contagious(person)

    def daily_counts(self) -> list[int]:
        """Return the number in the ill states on each day, until the choice of states was final."""
        return [sum(counts[name] for name in self.names) for counts in self._history]
