"""The numbers of a run, worked out the slow way, with none of the program's counting code.

It runs the text of a whole model as a plain script would, and watches every meeting and every tick.
It can also carry out a measure that applies to everyone whom it names.
"""

import enum
import random
import sys
from collections import Counter
from dataclasses import dataclass
from types import ModuleType
from typing import NamedTuple

CAUGHT = {"exposed", "asymptomatic", "symptomatic", "other_flu", "zombie"}
OVER = {"vulnerable", "recovered", "dead", "cured"}
FIRST_DAY, LAST_DAY = 3, 12  # of every measure
Vaccinated = enum.Enum("Vaccinated", ["vaccinated"])


class Rule(NamedTuple):
    """A measure. With no key, it is a vaccine."""

    key: str = ""
    factor: float = 1
    who: str = "everyone"

    def section(self):
        change = f"{self.key} = x {self.factor}" if self.key else "Doses = 999"
        days = f"Starts = day {FIRST_DAY}\nStops = day {LAST_DAY + 1}"
        return f"[M]\n{days}\nWho = {self.who}\n{change}\n"


@dataclass(eq=False)
class Illness:
    person: object
    began: int
    source: "Illness | None"
    cell: tuple[int, int]
    ended: int | None = None
    caused: int = 0
    caused_in_time: int = 0  # by the day on which it ended


class Recount:
    """Call config.use first, and seed NumPy if the model draws from it.

    With `skips_calls`, a chance of 0 is carried out by not calling the method that draws it.
    With `own_record`, a meeting is one that the model puts in its list, and not any call of meet.
    """

    def __init__(self, text, rows, cols, seed, rule=None, skips_calls=False, own_record=False):
        self.day, self.rule, self.skips_calls = 0, rule, skips_calls
        self.own_record = own_record
        self.illnesses = []
        self.ill = {}  # person: the illness that they have now
        self.latest = {}  # person: their latest illness
        self.state = {}  # everyone who has lived here: the state that they were last seen in
        self.deaths = []  # a person for each death
        self.in_the_grave = set()  # they have died, and have not been vulnerable since
        self.givers = {}  # person: whom they caught it from today
        self.homes = []  # for each day, person: cell
        self.rows, self.pictures, self.is_anyone_ill = [], [], []
        self.last_change = 0
        self.under = set()  # those whom the measure applies to today
        self.pair = ()  # the two people who are in contact now
        self.meetings, self.new_cases, self.traced_until, self.dosed = [[]], set(), {}, set()
        self.visits_made_under_the_measure = self.infections_made_under_the_measure = 0

        module = sys.modules["recounted"] = ModuleType("recounted")
        try:
            exec(text, vars(module))
            self._spy_on(module)
            random.seed(seed)
            self.population = module.Population(rows, cols)
        finally:
            del sys.modules["recounted"]
        self.names = [state.name for state in module.Health]
        self.vaccinated = getattr(module.Health, "vaccinated", Vaccinated.vaccinated)
        if rule and not rule.key and "vaccinated" not in self.names:
            self.names.append("vaccinated")
        self.population.seed()
        self._end_day(0)

    def run(self, days):
        for _ in range(days):
            cost = self._begin_day() if self.rule else 0
            self.day += 1
            self.meetings.append([])
            if self.own_record:
                self.population.meetings = self.meetings[-1]
            self.population.step()
            self._end_day(cost)
        return self

    def _begin_day(self):
        rule, self.under = self.rule, set()
        if not FIRST_DAY <= self.day <= LAST_DAY:
            return 0
        for pair in (pair for day in self.meetings[-3:] for pair in day):
            for case, other in (pair, pair[::-1]):
                if case in self.new_cases and case is not other:
                    self.traced_until[other] = self.day + 7
        for person in self.homes[-1]:
            is_traced = rule.who == "contacts" and self.traced_until.get(person, 0) > self.day
            is_named = rule.who in ("everyone", person.kind, person.state.name)
            if (is_traced or is_named) and person.state.name != "dead":
                self.under.add(person)
        if rule.key == "Visit_Dist":  # only one class uses it from day to day
            return sum(type(person).__name__ == "Wanderer" for person in self.under)
        if rule.key:
            return len(self.under)
        waiting = self.under - self.dosed
        waiting = {p for p in waiting if p.state.name == p.next_state.name == "vulnerable"}
        for person in waiting:
            person.state = person.next_state = self.vaccinated
            person._time_in_state = 0
        self.dosed |= waiting
        return len(waiting)

    def _is_stopped(self, person, key):
        return self.skips_calls and self.rule.key == key and person in self.under

    def _spy_on(self, module):
        def contact(method):
            def meet_or_transmit(one, other):
                outer = self.pair
                if not outer and not self.own_record:
                    self.meetings[-1].append((one, other))
                may_give = one is not other and one.state.name != "vulnerable"
                if method.__name__ == "maybe_transmit" and may_give:
                    if self._is_stopped(one, "P_Transmit"):
                        return
                waiting = [person for person in (one, other) if person.next_state.name in OVER]
                self.pair = one, other
                method(one, other)
                self.pair = outer
                for person in waiting:
                    if person.state.name == "vulnerable" and person.next_state.name in CAUGHT:
                        giver = self.givers.setdefault(person, other if person is one else one)
                        self.infections_made_under_the_measure += giver in self.under

            return meet_or_transmit

        def infection(method):
            def infect(person):
                givers = [each for each in self.pair if each is not person]
                if not (givers and self._is_stopped(givers[0], "P_Transmit")):
                    method(person)

            return infect

        def visit(method):
            def social_behavior(person):
                before = len(self.meetings[-1])
                if not self._is_stopped(person, "P_Visit"):
                    method(person)
                if person in self.under:
                    self.visits_made_under_the_measure += len(self.meetings[-1]) - before

            return social_behavior

        def ticking(method):
            def tick(person):
                method(person)
                self._look_at(person)

            return tick

        def read(person, name):
            value = object.__getattribute__(person, name)
            if name == self.rule.key and person in self.under:
                return round(value * self.rule.factor) if name == "Visit_Dist" else value * self.rule.factor  # fmt: skip
            return value

        spies = {"meet": contact, "maybe_transmit": contact, "infect": infection}
        spies |= {"social_behavior": visit, "tick": ticking}
        for cls in (module.Individual, *module.Individual.__subclasses__()):
            for name in spies.keys() & vars(cls).keys():
                setattr(cls, name, spies[name](vars(cls)[name]))
        if self.rule and not self.skips_calls:
            module.Individual.__getattribute__ = read

    def _look_at(self, person):
        state = person.state.name
        if person in self.ill and state != self.state[person]:
            self.last_change = self.day
        if state == "dead" and person not in self.in_the_grave:
            self.deaths.append(person)
            self.in_the_grave.add(person)
        if state == "vulnerable":
            self.in_the_grave.discard(person)
        self.state[person] = state
        if state in OVER:
            self._end_illness(person)
        elif state in CAUGHT and person not in self.ill:
            self.last_change = self.day
            if person in self.in_the_grave and person in self.latest:
                self.ill[person] = self.latest[person]
                return
            source = self.latest.get(self.givers.pop(person, None))
            illness = Illness(person, self.day, source, (person.row, person.col))
            self.ill[person] = self.latest[person] = illness
            self.illnesses.append(illness)
            if source:
                source.caused += 1
                source.caused_in_time += source.ended in (None, self.day)

    def _end_illness(self, person):
        if illness := self.ill.pop(person, None):
            self.last_change = self.day
            if illness.ended is None:
                illness.ended = self.day

    def _end_day(self, cost):
        cells = self.population.cells
        homes = {p: (r, c) for r, row in enumerate(cells) for c, p in enumerate(row) if p}
        gone = [person for person in self.homes[-1] if person not in homes] if self.homes else []
        for person in [*homes, *gone]:
            self._look_at(person)
        for person in gone:
            self._end_illness(person)
        if self.day == 0:  # a cell that seed() empties never had anyone living in it
            self.state = {person: self.state[person] for person in homes}
        else:
            was = {p: self.pictures[-1][r][c] for p, (r, c) in self.homes[-1].items()}
            ill = (p for p in homes if p.state.name == "symptomatic")
            self.new_cases = {p for p in ill if was.get(p, "symptomatic") != "symptomatic"}
        self.givers = {p: giver for p, giver in self.givers.items() if p.next_state is not p.state}
        self.homes.append(homes)
        self.is_anyone_ill.append(bool(self.ill))
        self.pictures.append([[p.state.name if p else None for p in row] for row in cells])
        counts = Counter(person.state.name for person in homes)
        self.rows.append(
            {
                "day": self.day,
                **{name: counts[name] for name in self.names},
                "new_infections": sum(illness.began == self.day for illness in self.illnesses),
                "ever_infected": len(self.infected()),
                "R": self._r(),
                **({"M": cost} if self.rule else {}),
                "total_deaths": len(self.deaths),
            }
        )

    def _r(self):
        later = sum(illness.began > 0 for illness in self.illnesses)
        ended = [i for i in self.illnesses if i.ended is not None and self.day - i.ended < 10]
        late = sum(illness.caused - illness.caused_in_time for illness in self.illnesses)
        if not ended or 10 * (self.unsourced() + late) > later:
            return None
        return round(sum(illness.caused_in_time for illness in ended) / len(ended), 3)

    def cost(self):
        """Of the measure, to the end of the last illness."""
        return sum(row["M"] for row in self.rows[: None if self.ill else self.last_change + 1])

    def own_values(self, key):
        """Everyone's value of a setting, in reading order."""
        return [object.__getattribute__(person, key) for person in self.homes[-1]]

    def infected(self):
        return {illness.person for illness in self.illnesses}

    def unsourced(self):
        return sum(illness.began > 0 and not illness.source for illness in self.illnesses)

    def by_kind(self):
        """kind: (people who have lived here, people infected, deaths, infections caused)"""
        givers = [illness.source.person for illness in self.illnesses if illness.source]
        groups = (self.state, self.infected(), self.deaths, givers)
        return {
            kind: tuple(sum(person.kind == kind for person in group) for group in groups)
            for kind in {person.kind for person in self.state}
        }

    def chains(self, day):
        """cell: a link for each person that its latest illness came through, as of that day.

        A link is the cells that may stand for that person: their home, or if they have gone,
        their last home and the place where they were infected.
        """
        homes, last_homes = self.homes[day], {}
        for earlier in self.homes[: day + 1]:
            last_homes.update(earlier)
        latest = {illness.person: illness for illness in self.illnesses if illness.began <= day}
        chains = {}
        for person, cell in homes.items():
            chains[cell], illness = [], latest.get(person)
            while illness:
                home = last_homes[illness.person]
                chains[cell].append({home} if illness.person in homes else {home, illness.cell})
                illness = illness.source
        return chains
