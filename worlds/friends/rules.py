"""The rules of friends: one trial, a day at a time."""

from __future__ import annotations

import enum
import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

NEVER = math.inf


class Health(enum.Enum):
    susceptible = enum.auto()
    incubating = enum.auto()
    contagious = enum.auto()
    recovered = enum.auto()


class Range(float):
    """A chance that is not known exactly. Until it is drawn, its value is its middle."""

    ends: tuple[float, float]

    @classmethod
    def between(cls, low: float, high: float) -> Range:
        middle = cls((low + high) / 2)
        middle.ends = low, high
        return middle


@dataclass(frozen=True)
class Disease:
    """The values of the [Disease] section."""

    p_symptoms: float
    onset_mu: float
    onset_sigma: float
    earliest_start: int  # the first contagious day, counted from onset
    latest_start: int
    contagious_days: Sequence[int]
    asymptomatic_factor: float
    warn_days: int


@dataclass(frozen=True)
class Profile:
    """A person's name and chances, from their [Person] section. They hold for every trial."""

    name: str
    p_background: float
    p_starts_infected: float
    p_trustworthy: float


@dataclass(frozen=True)
class Occasion:
    """A meeting, where people can infect each other, or an event, where strangers can."""

    name: str
    is_meeting: bool
    who: Sequence[int]  # places in the list of people
    days: Sequence[int]
    on_one_day: bool  # one of the days, rather than each
    p_happens: float
    p_infect: float
    p_each_day: float = 1.0

    def draw_days(self, rng: random.Random) -> Sequence[int]:
        """Draw the days on which this occasion happens in one trial."""
        if rng.random() >= self.p_happens:
            return ()
        days = [rng.choice(self.days)] if self.on_one_day else self.days
        if self.p_each_day == 1:
            return days
        return [day for day in days if rng.random() < self.p_each_day]


_Facts = TypeVar("_Facts", Disease, Profile, Occasion)


def _with_ranges_drawn(facts: _Facts, rng: random.Random) -> _Facts:
    """A copy in which each Range is replaced by a number drawn from it."""
    for name, value in vars(facts).items():
        if isinstance(value, Range):
            facts = replace(facts, **{name: rng.uniform(*value.ends)})  # type: ignore[arg-type]
    return facts


class Friend:
    """One person in one trial. Their illness is a few dates, drawn when they catch it."""

    def __init__(self, profile: Profile, trustworthy: bool) -> None:
        self.name = profile.name
        self.p_background = profile.p_background
        self.trustworthy = trustworthy
        self.cause: str | None = None  # where they caught it, if they have
        self.source: Friend | None = None
        self.has_symptoms = False
        self.infected_on = self.onset = self.contagious_from = self.recovered_on = NEVER
        self.reports_on = self.warned_on = self.away_from = NEVER

    def __repr__(self) -> str:
        return f"<{self.name}, infected on day {self.infected_on}>"

    def state_on(self, day: int) -> Health:
        if day < self.infected_on:
            return Health.susceptible
        if day < self.contagious_from:
            return Health.incubating
        return Health.contagious if day < self.recovered_on else Health.recovered

    def catch(self, day: int, disease: Disease, rng: random.Random) -> None:
        """Draw the dates of this person's illness. All are after `day`, the day of infection."""
        self.infected_on = day
        self.has_symptoms = rng.random() < disease.p_symptoms
        wait = rng.lognormvariate(disease.onset_mu, disease.onset_sigma)
        self.onset = day + max(round(wait), 1)
        start = self.onset + rng.randint(disease.earliest_start, disease.latest_start)
        self.contagious_from = max(start, day + 1)
        self.recovered_on = self.contagious_from + rng.choice(disease.contagious_days)
        if self.has_symptoms and self.trustworthy:
            self.reports_on = self.onset
            self.away_from = min(self.away_from, self.onset)

    def receive_warning(self, day: int) -> None:
        self.warned_on = min(self.warned_on, day)
        if self.trustworthy:
            self.away_from = min(self.away_from, day)


class FriendGroup:
    """The friends, their calendar, and who has met whom so far."""

    def __init__(
        self,
        profiles: Sequence[Profile],
        occasions: Sequence[Occasion],
        disease: Disease,
        seed: int,
    ) -> None:
        self.rng = rng = random.Random(seed)
        self.disease = _with_ranges_drawn(disease, rng)
        profiles = [_with_ranges_drawn(each, rng) for each in profiles]
        self.people = [Friend(each, rng.random() < each.p_trustworthy) for each in profiles]
        self.cases: list[Friend] = []
        self.gatherings: dict[int, list[list[Friend]]] = {}  # who was together, by day
        self.calendar: dict[int, list[tuple[Occasion, list[Friend]]]] = {}
        for occasion in [_with_ranges_drawn(each, rng) for each in occasions]:
            entry = occasion, [self.people[place] for place in occasion.who]
            for day in occasion.draw_days(rng):
                self.calendar.setdefault(day, []).append(entry)
        for person, profile in zip(self.people, profiles):
            if rng.random() < profile.p_starts_infected:
                self.infect(person, 0, "the start")

    def simulate_day(self, day: int) -> None:
        """Send the morning's warnings, and then expose people to the day's risks."""
        for person in self.cases:
            if person.reports_on == day:
                self.warn_contacts(person, day)
        for person in self.people:
            if person.p_background and self.rng.random() < person.p_background:
                self.infect(person, day, "background")
        for occasion, invited in self.calendar.get(day, ()):
            present = []
            for person in invited:
                if day < person.away_from:
                    present.append(person)
            if not occasion.is_meeting:
                self.go_out(occasion, present, day)
            elif len(present) > 1:
                self.meet(occasion, present, day)

    def go_out(self, event: Occasion, present: list[Friend], day: int) -> None:
        """Give each person at an event one chance to catch the disease from strangers."""
        for person in present:
            if self.rng.random() < event.p_infect:
                self.infect(person, day, event.name)

    def meet(self, meeting: Occasion, present: list[Friend], day: int) -> None:
        """Give each contagious person one chance to infect each of the others."""
        self.gatherings.setdefault(day, []).append(present)
        for source in present:
            if source.contagious_from <= day < source.recovered_on:
                factor = 1 if source.has_symptoms else self.disease.asymptomatic_factor
                for other in present:
                    if other.cause is None and self.rng.random() < meeting.p_infect * factor:
                        self.infect(other, day, meeting.name, source)

    def infect(self, person: Friend, day: int, cause: str, source: Friend | None = None) -> None:
        if person.cause is None:
            person.cause, person.source = cause, source
            person.catch(day, self.disease, self.rng)
            self.cases.append(person)

    def warn_contacts(self, first: Friend, today: int) -> None:
        """Warn the recent contacts of `first`. The trustworthy ones warn their later contacts."""
        senders = {first}
        for day in range(max(today - self.disease.warn_days, 0), today):
            before = 0
            while len(senders) > before:  # again, for those met earlier on the same day
                before = len(senders)
                for present in self.gatherings.get(day, ()):
                    if not senders.isdisjoint(present):
                        for person in present:
                            if person is not first:
                                person.receive_warning(today)
                            if person.trustworthy:
                                senders.add(person)
