"""Wrap only those methods of people that a run needs to see, or to skip."""

from collections.abc import Callable
from typing import Any

from worlds.grid.adapter.contact_watcher import ContactWatcher, Meetings
from worlds.grid.adapter.method_hooks import MethodHooks
from worlds.grid.adapter.model_info import ModelInfo, Person
from worlds.grid.base import STATE_NAMES


class Contacts:
    """Chooses and holds a run's method wrappers, which apply inside `with contacts.hooks:`."""

    def __init__(self, info: ModelInfo) -> None:
        self._info = info
        self.watcher = ContactWatcher(info.individual)
        self.hooks = MethodHooks(cls for cls in info.classes if cls in info.person_classes)
        self.meetings: Meetings | None = None  # today's; see keep_meetings
        self.watches_infections = not info.records_sources()
        if self.watches_infections:
            self._watch_contacts()

    def _watch(self, *methods: str) -> None:
        for name in methods:
            self.hooks.add(name, self.watcher.hooks[name])

    def _watch_contacts(self) -> None:
        self._watch("meet", "infect")
        has_added_states = any(state.name not in STATE_NAMES for state in self._info.states)
        if has_added_states or self._info.facts.has_contacts_outside_meet:
            self._watch("maybe_transmit")

    def skip_calls(self, method: str, is_skipped: Callable[[str, Person], bool]) -> None:
        """From now on, ask `is_skipped` before each call of this method of a person."""
        self.watcher.is_skipped = is_skipped
        self._watch(method)
        if method == "maybe_transmit":  # the disease may also be passed on without it
            self._watch("meet", "infect")

    def keep_meetings(self, population: Any) -> Meetings:
        """Start to record meetings. Return a list that always holds the latest day's meetings."""
        if self.meetings is None:
            self.meetings = Meetings()
            if self._info.records_meetings():
                population.meetings = self.meetings
            else:
                self.watcher.meetings = self.meetings
                self._watch_contacts()
        return self.meetings

    def keep_refusals(self) -> list[tuple[Person, Person]]:
        """Start to record refused visits. Return the latest day's list of (visitor, host)."""
        self._watch("hello")
        return self.watcher.refusals

    def begin_day(self, illness_states: set[str]) -> None:
        """Forget yesterday's contacts. An illness is known to begin in `illness_states`."""
        if self.meetings:
            self.meetings.clear()
        self.watcher.refusals.clear()
        self.watcher.illness_states = illness_states
