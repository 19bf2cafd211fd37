"""Every illness and every death, kept by person and not by cell."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from worlds.grid.adapter.shape import NOT_ILL, Person, Shape
from worlds.grid.adapter.witness import Witness


@dataclass(slots=True, eq=False)
class Illness:
    """From an infection until the person is vulnerable, recovered or dead."""

    person: Person
    day: int
    earlier: "Illness | None"  # the same person's last one
    source: "Illness | None" = None
    caused: int = 0
    told_by: Person = None  # what the model had in infected_by...
    told_on: object = None  # ...and in infected_on


class Ledger:
    """People are kept by id, since a student's class may have its own == and no hash."""

    def __init__(self, shape: Shape, witness: Witness | None) -> None:
        self._shape, self._witness = shape, witness
        self.first_states = shape.first_states()
        self.latest: dict[int, Illness] = {}  # of everyone who has been infected
        self.ill: dict[int, Illness] = {}
        self._dead: dict[int, Person] = {}
        self.away: dict[int, Person] = {}  # they have left the grid, and may come back
        self._ill_away: dict[int, Illness] = {}  # R counts these on the day they leave
        self.lived: Counter[str] = Counter()  # these three are by kind
        self.deaths: Counter[str] = Counter()
        self.caused: Counter[str] = Counter()
        self.later = 0  # infections after day 0
        self.unsourced = 0  # those of them that have no source
        self.late = 0  # those whose source was not ill any more
        self.begun: list[Illness] = []  # on the latest day
        self._ended: list[Illness] = []

    def open_day(self) -> None:
        self.begun, self._ended = [], []
        if self._witness:
            self.first_states |= self._witness.first_states

    def arrive(self, people: Iterable[Person]) -> list[Person]:
        """Gives those of them who are new."""
        new = [person for person in people if self.away.pop(id(person), None) is None]
        self.lived.update(map(self._shape.kind_of, new))
        return new

    def forget(self, people: Iterable[Person]) -> None:
        """They were taken out before the first day, and so never lived here."""
        self.lived -= Counter(map(self._shape.kind_of, people))

    def leave(self, person: Person) -> None:
        self.away[id(person)] = person
        if illness := self.ill.pop(id(person), None):
            self._ended += [illness] * (id(person) not in self._ill_away)
            self._ill_away[id(person)] = illness

    def see(self, person: Person, state: str, day: int) -> None:
        """This person is in this state. Seeing the same thing twice changes nothing."""
        key = id(person)
        if key in self.ill and state not in NOT_ILL:
            return
        if state != "dead":
            self._dead.pop(key, None)
        elif key not in self._dead:
            self._dead[key] = person
            self.deaths[self._shape.kind_of(person)] += 1
        if state in NOT_ILL:
            illness = self.ill.pop(key, None)
            if self._ill_away.pop(key, None) is None and illness:
                self._ended.append(illness)
        elif key in self._ill_away:
            if key not in self.away:  # they are back, with the same illness
                self.ill[key] = self._ill_away[key]
        elif key not in self.away:
            if state in self.first_states or self._shape.is_contagious(person):
                self.ill[key] = self.latest[key] = Illness(person, day, self.latest.get(key))
                self.begun.append(self.ill[key])

    def close_day(self, day: int) -> tuple[int, int]:
        """Credit today's infections. Gives how many illnesses ended, and what those caused."""
        for illness in self.begun:
            illness.source = source = self._source_of(illness)
            if source:
                source.caused += 1
                self.caused[self._shape.kind_of(source.person)] += 1
                self.late += id(source.person) not in self.ill and source not in self._ended
            elif day:
                self.unsourced += 1
        self.later += len(self.begun) if day else 0
        if self._witness:
            self._witness.forget_the_unchanged()
        return len(self._ended), sum(illness.caused for illness in self._ended)

    def _source_of(self, illness: Illness) -> Illness | None:
        person, earlier = illness.person, illness.earlier
        illness.told_by = source = getattr(person, "infected_by", None)
        illness.told_on = getattr(person, "infected_on", None)
        if earlier and earlier.told_by is source:
            if self._witness or earlier.told_on == illness.told_on:
                source = None  # it is left over from their last illness
        if self._witness and (seen := self._witness.sources.get(id(person), (None, None))[1]):
            source = seen
        return None if source is person else self.latest.get(id(source))

    def chain(self, person: Person, day: int) -> Iterator[Illness]:
        """Their latest illness by that day, the one that caused it, and so on."""
        illness, seen = self.latest.get(id(person)), set()
        while illness and illness.day > day:
            illness = illness.earlier
        while illness and illness not in seen:
            seen.add(illness)
            yield illness
            illness = illness.source
