"""The numbers of a run, worked out the slow way, with none of the program's counting code.

It runs the text of a whole model as a plain script would, and watches every meeting and every tick.
"""

import random
import sys
from collections import Counter
from dataclasses import dataclass
from types import ModuleType

CAUGHT = {"exposed", "asymptomatic", "symptomatic"}
OVER = {"vulnerable", "recovered", "dead"}


@dataclass(eq=False)
class Illness:
    person: object
    began: int
    source: "Illness | None"
    cell: tuple[int, int]
    ended: int | None = None
    caused: int = 0


class Recount:
    """Call config.use first, and seed NumPy if the model draws from it."""

    def __init__(self, text, rows, cols, seed):
        self.day = 0
        self.illnesses = []
        self.ill = {}  # person: the illness that they have now
        self.state = {}  # everyone who has lived here: the state that they were last seen in
        self.deaths = []  # a person for each death
        self.givers = {}  # person: the illness that they caught it from today
        self.homes = []  # for each day, person: cell
        self.rows, self.pictures = [], []

        module = sys.modules["recounted"] = ModuleType("recounted")
        try:
            exec(text, vars(module))
            self._spy_on(module)
            random.seed(seed)
            self.population = module.Population(rows, cols)
        finally:
            del sys.modules["recounted"]
        self.names = [state.name for state in module.Health]
        self.population.seed()
        self._end_day()

    def run(self, days):
        for _ in range(days):
            self.day += 1
            self.population.step()
            self._end_day()
        return self

    def _spy_on(self, module):
        def meeting(method):
            def meet(one, other):
                waiting = [person for person in (one, other) if person.next_state.name in OVER]
                method(one, other)
                for person in waiting:
                    if person.state.name == "vulnerable" and person.next_state.name in CAUGHT:
                        self.givers.setdefault(person, self.ill[other if person is one else one])

            return meet

        def tick(person, method=module.Individual.tick):
            method(person)
            self._look_at(person)

        module.Individual.tick = tick
        for cls in (module.Individual, *module.Individual.__subclasses__()):
            if "meet" in vars(cls):
                cls.meet = meeting(cls.meet)

    def _look_at(self, person):
        state = person.state.name
        if state == "dead" and self.state.get(person) != "dead":
            self.deaths.append(person)
        self.state[person] = state
        if state in OVER and person in self.ill:
            self.ill.pop(person).ended = self.day
        elif state in CAUGHT and person not in self.ill:
            source = self.givers.pop(person, None)
            self.ill[person] = Illness(person, self.day, source, (person.row, person.col))
            self.illnesses.append(self.ill[person])
            if source:
                source.caused += 1

    def _end_day(self):
        cells = self.population.cells
        homes = {p: (r, c) for r, row in enumerate(cells) for c, p in enumerate(row) if p}
        gone = [person for person in self.homes[-1] if person not in homes] if self.homes else []
        for person in [*homes, *gone]:
            self._look_at(person)
        for person in gone:
            if person in self.ill:
                self.ill.pop(person).ended = self.day
        if self.day == 0:  # a cell that seed() empties never had anyone living in it
            self.state = {person: self.state[person] for person in homes}
        self.givers.clear()
        self.homes.append(homes)
        self.pictures.append([[p.state.name if p else None for p in row] for row in cells])
        counts = Counter(person.state.name for person in homes)
        self.rows.append(
            {
                "day": self.day,
                **{name: counts[name] for name in self.names},
                "new_infections": sum(illness.began == self.day for illness in self.illnesses),
                "ever_infected": len(self.infected()),
                "R": self._r(),
                "total_deaths": len(self.deaths),
            }
        )

    def _r(self):
        later = sum(illness.began > 0 for illness in self.illnesses)
        ended = [
            i.caused for i in self.illnesses if i.ended is not None and self.day - i.ended < 10
        ]
        if not ended or 10 * self.unsourced() > later:
            return None
        return round(sum(ended) / len(ended), 3)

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
