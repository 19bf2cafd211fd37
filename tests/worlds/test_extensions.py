"""Five extensions that no page suggests, each with a count, against a plain loop and a recount."""

import random
import sys
from collections import Counter
from types import ModuleType

import pytest
from helpers import ROOT, read_csv, recipe
from test_changed_models import COLS, ROWS, SMALL

import config

DAYS = 25
# Each is added to the end of model.py. With it is a recount of its number, written another way.
EXTENSIONS = {
    "wastewater": (
        """
class Population(Population):
    level = 0.0
    def step(self):
        super().step()
        self.level = 0.5 * self.level + self.count_in_state(Health.asymptomatic)
    def extra_counts(self):
        return {"count": self.level}
""",
        lambda days, people: sum(day["asymptomatic"] / 2**age for age, day in enumerate(days[:0:-1])),
    ),
    "savings that go below zero": (
        """
def tick(self, tick=Individual.tick):
    tick(self)
    if self.region.day:
        self.money = getattr(self, "money", 0) - 3 * (self.state is Health.symptomatic)
Individual.tick = tick
Population.extra_counts = lambda self: {
    "count": sum(getattr(person, "money", 0) for row in self.cells for person in row)
}
""",
        lambda days, people: -3 * sum(day["symptomatic"] for day in days),
    ),
    "the recovered move away": (
        """
class Population(Population):
    def step(self):
        super().step()
        for row in self.cells:
            for col, person in enumerate(row):
                if person.state is Health.recovered and random.random() < 0.3:
                    row[col] = Typical(self, person.row, col)
                    row[col].is_new = True
    def extra_counts(self):
        return {"count": len([p for row in self.cells for p in row if hasattr(p, "is_new")])}
""",
        lambda days, people: sum("is_new" in vars(person) for person in people),
    ),
    "germs on door handles": (
        """
def call_on(self, address, call_on=Individual.call_on):
    dirty = self.region.__dict__.setdefault("dirty", {})
    if self._is_contagious():
        dirty[address] = self.region.day + 2
    elif dirty.get(address, 0) > self.region.day and random.random() < 0.3:
        self.infect()
    call_on(self, address)
Individual.call_on = call_on
def extra_counts(self):
    ends = getattr(self, "dirty", {}).values()
    return {"count": sum(end > self.day for end in ends)} if ends else {}
Population.extra_counts = extra_counts
""",
        lambda days, people: (
            len({at for at, end in people[0].region.dirty.items() if end >= len(days)})
            if getattr(people[0].region, "dirty", None)
            else None
        ),
    ),
    "a listener that keeps the obituaries": (
        """
class Obituaries(mvc.Listener):
    def run_started(self, population):
        for row in population.cells:
            for person in row:
                person.add_listener(self)
    def notify(self, subject, event):
        if event == "newstate" and subject.state is Health.dead:
            subject.region.names.append(repr(subject))
class Population(Population):
    def __init__(self, rows, cols):
        super().__init__(rows, cols)
        self.names = []
        self.add_listener(Obituaries())
    def extra_counts(self):
        return {"count": len(self.names)}
""",
        lambda days, people: days[-1]["dead"],
    ),
}  # fmt: skip


def plain_loop(text, recount, monkeypatch):
    """Each day's states and the recount, with none of the program's own counting."""
    config.use(recipe(*SMALL).settings)
    monkeypatch.setitem(sys.modules, "plain", module := ModuleType("plain"))
    exec(text, vars(module))
    random.seed(1)
    population = module.Population(ROWS, COLS)
    population.seed()
    days, counts = [], []
    for _ in range(DAYS + 1):
        people = [person for row in population.cells for person in row]
        days.append(Counter(person.state.name for person in people))
        counts.append(recount(days, people))
        population.step()
    return days, counts


@pytest.mark.parametrize("name", EXTENSIONS)
def test_the_csv_has_what_a_recount_gives(cli, write, monkeypatch, name):
    added, recount = EXTENSIONS[name]
    text = (ROOT / "model.py").read_text().split('if __name__ == "__main__"')[0] + added
    cli(*SMALL, "--model", write("mine.py", text), "--days", DAYS, "--csv", "a.csv")
    rows = read_csv("a.csv")
    days, counts = plain_loop(text, recount, monkeypatch)
    assert len(rows) == DAYS + 1 and any(counts)
    for row, day, count in zip(rows, days, counts):
        assert {state: int(row[state]) for state in day} == day
        assert (float(row["count"]) if row["count"] else None) == pytest.approx(count)
