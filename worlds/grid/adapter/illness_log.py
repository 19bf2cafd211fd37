"""Record every illness and death. Records belong to people and not cells, since people may move."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from worlds.grid.adapter.contact_watcher import Cause, ContactWatcher
from worlds.grid.adapter.model_info import NOT_ILL, ModelInfo, Person
from worlds.grid.records import DayCount

MOST_UNSOURCED = 0.10  # of the infections after day 0; with more than that, R would mislead
ARRIVED, LEFT = "<arrived>", "<left>"  # in a sighting, in place of a state


class Sighting(NamedTuple):
    """The record that a person was seen in a state, with what was known of who infected them."""

    person: Person
    state: str
    is_contagious: bool = False
    infected_by: Person = None  # these two are the model's own records
    infected_on: object = None
    cause: Cause | None = None  # this one is the contact watcher's


@dataclass(slots=True, eq=False)
class Illness:
    """One illness. It lasts from infection until the person is vulnerable, recovered or dead."""

    person: Person
    day: int
    earlier: "Illness | None"  # the same person's last one
    source: "Illness | None" = None
    caused: int = 0
    told_by: Person = None  # the model's own infected_by
    told_on: object = None  # the model's own infected_on
    state: str = ""
    ended_on: int | None = None  # R counts it on that day, even if it goes on again later
    outside_source: str = ""  # the kind of its source, if that lives on no cell


class IllnessLog:
    """Records one run's illnesses and deaths. People are kept by id, as they may have no hash.

    What a model's added states mean may only become clear later. So for such a model the log
    keeps every sighting, from which it can count everything again.
    """

    def __init__(self, info: ModelInfo, watcher: ContactWatcher | None) -> None:
        self._info, self._watcher = info, watcher
        self.first_states = info.first_states()  # an illness begins in these, as infect() shows
        self.other_first_states: set[str] = set()  # and in these, as the audit has found
        self.last_states: set[str] = set()  # added states in which an illness is over
        self.is_on_grid: Callable[[Person], bool] = lambda person: True
        self.lived = 0  # people
        self.keeps_sightings = info.has_added_states
        self.sightings: list[tuple[int, list[Sighting]]] = []  # each day, and what was seen on it
        self._today: list[Sighting] = []
        self._clear()

    def _clear(self) -> None:
        self.latest: dict[int, Illness] = {}  # of everyone who has been infected
        self.ill: dict[int, Illness] = {}
        self.away: dict[int, Person] = {}  # they have left the grid, and may come back
        self.deaths: list[Person] = []  # has someone twice if they were revived and died again
        self.days = [DayCount()]
        self.later = 0  # infections after day 0
        self.unsourced = 0  # later infections that have no source
        self.from_outside: Counter[str] = Counter()  # later infections from no cell, by kind
        self.late = 0  # later infections whose source was not ill any more
        self.risen: dict[int, Person] = {}  # they died, and were then in another state
        # Those who recovered with no infection, by the added state that they came through, if any.
        self.uncounted_recoveries: Counter[str] = Counter()
        self._dead: set[int] = set()
        self._ill_away: dict[int, Illness] = {}
        self._came_through: dict[int, str] = {}  # the first state that they had, while not ill
        self._clear_day()

    def _clear_day(self) -> None:
        self.begun: list[Illness] = []  # these two are for the latest day
        self.died: list[Person] = []
        self._causes: list[Cause | None] = []  # one for each illness begun
        self._ended: list[Illness] = []
        self._newcomers: set[int] = set()
        self._has_changed = False  # has someone who is ill moved on to another stage?

    def open_day(self) -> None:
        """Clear the latest day's lists. Call this before recording anything for a new day."""
        self._clear_day()
        if self._watcher:
            self.first_states |= self._watcher.first_states

    def arrive(self, people: Iterable[Person]) -> list[Person]:
        """Record that these people have come onto the grid. Return those who were never on it."""
        people = list(people)
        if not self.lived:  # the grid has just been built
            self.lived = len(people)
            return people
        new = [person for person in people if id(person) not in self.away]
        self.lived += len(new)
        for person in people:
            self._enter(Sighting(person, ARRIVED), 0)
        return new

    def forget(self, people: Iterable[Person]) -> None:
        """Stop counting these people, whom the model took out before the first day."""
        self.lived -= len(list(people))

    def leave(self, person: Person) -> None:
        """Record that this person has left the grid."""
        self._enter(Sighting(person, LEFT), 0)

    def see(self, person: Person, state: str, day: int) -> None:
        """Record that this person is in this state. Recording the same state again does nothing."""
        illness = self.ill.get(id(person))
        if not self.keeps_sightings:  # two shortcuts for the usual cases, which need no Sighting
            if state in NOT_ILL:
                self._count_as_not_ill(person, state, day)
                return
            if illness:
                self._count_as_still_ill(illness, state)
                return
        elif state in NOT_ILL:
            self._enter(Sighting(person, state), day)
            return
        is_contagious = state in self.first_states
        if not is_contagious and not illness and id(person) not in self.away:
            is_contagious = self._info.is_contagious(person)
        infected_by = getattr(person, "infected_by", None)
        infected_on = getattr(person, "infected_on", None)
        cause = self._watcher.sources.get(id(person)) if self._watcher else None
        self._enter(Sighting(person, state, is_contagious, infected_by, infected_on, cause), day)

    def _enter(self, sighting: Sighting, day: int) -> None:
        if self.keeps_sightings:
            self._today.append(sighting)
        self._count(sighting, day)

    def _count(self, sighting: Sighting, day: int) -> None:
        person, state = sighting.person, sighting.state
        key = id(person)
        if state in NOT_ILL or state in self.last_states:
            self._count_as_not_ill(person, state, day)
        elif state == LEFT:
            self.away[key] = person
            if illness := self.ill.pop(key, None):
                self._ill_away[key] = illness
                self._ended.append(illness)
        elif state == ARRIVED:
            self.away.pop(key, None)
            self._newcomers.add(key)
        elif illness := self.ill.get(key):
            self._count_as_still_ill(illness, state)
        elif key not in self.away:
            self._count_as_maybe_ill(sighting, day)

    def _count_as_still_ill(self, illness: Illness, state: str) -> None:
        if illness.state != state:
            illness.state = state
            self._has_changed = True

    def _count_as_not_ill(self, person: Person, state: str, day: int) -> None:
        key = id(person)
        if illness := self.ill.pop(key, None):
            self._ended.append(illness)
            illness.state = state
        self._ill_away.pop(key, None)
        if state == "dead":
            if key not in self._dead:
                self._dead.add(key)
                self.died.append(person)
        elif state == "vulnerable":  # if they were dead, this is a new life
            self._dead.discard(key)
            self._came_through.pop(key, None)
        elif key in self._dead:
            self.risen[key] = person
        elif state == "recovered" and key not in self.latest:
            through = self._came_through.get(key, "")
            if through != "recovered" and day and key not in self._newcomers:
                self.uncounted_recoveries[through] += 1
            self._came_through[key] = "recovered"

    def _count_as_maybe_ill(self, sighting: Sighting, day: int) -> None:
        person, state = sighting.person, sighting.state
        key, earlier = id(person), self.latest.get(id(person))
        if key in self._dead:
            self.risen[key] = person
        is_ill = sighting.is_contagious or state in self.other_first_states
        if key in self._ill_away:  # they are back, with the same illness
            self.ill[key] = self._ill_away.pop(key)
        elif not is_ill:
            self._came_through.setdefault(key, state)
        elif earlier and key in self._dead:  # the dead do not catch it again
            self.ill[key], self._has_changed = earlier, True
        else:
            records = sighting.infected_by, sighting.infected_on
            illness = Illness(person, day, earlier, None, 0, *records, state)
            self.ill[key] = self.latest[key] = illness
            self.begun.append(illness)
            self._causes.append(sighting.cause)

    def close_day(self, day: int) -> tuple[int, int]:
        """Finish today's counts. Return how many illnesses ended, and how many those caused."""
        self._add_up(day)
        if self.keeps_sightings:
            self.sightings.append((day, self._today))
            self._today = []
        if self._watcher:
            self._watcher.forget_the_unchanged()
        return self.days[-1].ended, self.days[-1].caused

    def _add_up(self, day: int) -> None:
        for illness, cause in zip(self.begun, self._causes):
            illness.source = source = self._source_of(illness, cause)
            if source:
                source.caused += 1
                self.late += source.ended_on is not None
            elif day and (kind := self._outsider_behind(illness, cause)):
                self.from_outside[kind] += 1
                illness.outside_source = kind
            elif day:
                self.unsourced += 1
        if day:
            self.later += len(self.begun)
        ended = [illness for illness in dict.fromkeys(self._ended) if illness.ended_on is None]
        for illness in ended:
            illness.ended_on = day
        self.deaths += self.died
        not_in_r = self.unsourced + self.late + self.from_outside.total()
        self.days[day:] = [
            DayCount(
                new_infections=len(self.begun),
                ever_infected=len(self.latest),  # someone infected twice is still one person
                ended=len(ended),
                caused=sum(illness.caused for illness in ended),
                has_changed=bool(self._has_changed or self.begun or self._ended),
                knows_r=not_in_r <= MOST_UNSOURCED * self.later,
            )
        ]

    def _source_of(self, illness: Illness, cause: Cause | None) -> Illness | None:
        return self.latest.get(id(self._infector(illness, cause)))

    def _outsider_behind(self, illness: Illness, cause: Cause | None) -> str:
        """Return the kind of an infector that lives on no cell, such as a pet, or else ""."""
        infector = self._infector(illness, cause)
        if infector is None and cause:
            infector = cause.caller
        if not self._info.is_a_creature(infector) or self.is_on_grid(infector):
            return ""
        return "" if id(infector) in self.away else self._info.kind_of(infector)

    def _infector(self, illness: Illness, cause: Cause | None) -> Person:
        source, earlier = illness.told_by, illness.earlier
        if earlier and earlier.told_by is source:
            if self._watcher or earlier.told_on == illness.told_on:
                source = None  # it is left over from their last illness
        if cause and cause.source is not None:
            source = cause.source
        return None if source is illness.person else source

    def count_again(self) -> None:
        """Count every sighting again, after a change to `other_first_states` or `last_states`."""
        self._clear()
        for day, sightings in self.sightings:
            self._clear_day()
            for sighting in sightings:
                self._count(sighting, day)
            self._add_up(day)

    def illnesses(self) -> Iterator[Illness]:
        """Every illness so far."""
        for latest in self.latest.values():
            illness: Illness | None = latest
            while illness:
                yield illness
                illness = illness.earlier

    def with_those_who_left(self, people: Iterable[Person]) -> list[Person]:
        """The people on the grid and those who have left it, each once."""
        return list(({id(person): person for person in people} | self.away).values())

    def figures_by(
        self, group_of: Callable[[Person], str], people: Iterable[Person]
    ) -> dict[str, tuple[int, int, int, int]]:
        """Count the people, the infected, the dead and the infections caused, for each group."""
        lived = Counter(map(group_of, people))
        infected = Counter(group_of(illness.person) for illness in self.latest.values())
        dead = Counter(map(group_of, self.deaths))
        caused = Counter(group_of(each.source.person) for each in self.illnesses() if each.source)
        return {name: (lived[name], infected[name], dead[name], caused[name]) for name in lived}

    def caused_by(self, person: Person, day: int) -> int:
        """How many illnesses had this person caused by that day?"""
        sources = (each.source for each in self.illnesses() if each.day <= day)
        return sum(source is not None and source.person is person for source in sources)

    def chain(self, person: Person, day: int) -> Iterator[Illness]:
        """Yield the person's latest illness by that day, the one that caused it, and so on."""
        illness, seen = self.latest.get(id(person)), set()
        while illness and illness.day > day:
            illness = illness.earlier
        while illness and illness not in seen:
            seen.add(illness)
            yield illness
            illness = illness.source
