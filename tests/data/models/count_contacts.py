"""An answer to "Count the contacts"."""

from collections import Counter

import model
import mvc


class Spreaders(mvc.Listener):
    def notify(self, subject, event):
        sources = Counter(p.infected_by for row in subject.cells for p in row if p.infected_by)
        for person, cases in sources.most_common(1):
            print(f"Day {subject.day}: {person} has infected {cases}")


class Population(model.Population):
    def __init__(self, rows, cols):
        super().__init__(rows, cols)
        self.add_listener(Spreaders())
