"""A new listener. Who is the first to die, and when?

python contagion.py --model examples/first_death.py --headless --seed 1 --days 30
"""

import model
import mvc


class FirstDeath(mvc.Listener):
    """Listens to everyone, and speaks once."""

    def __init__(self) -> None:
        self.heard = False

    def notify(self, subject: model.Individual, event: str) -> None:
        if subject.state is model.Health.dead and not self.heard:
            self.heard = True
            print(f"First death: {subject} on day {subject.region.day}")


class Population(model.Population):
    """A --model file's Population is used in place of the one in model.py."""

    def __init__(self, rows: int, cols: int) -> None:
        super().__init__(rows, cols)
        listener = FirstDeath()
        for row in self.cells:
            for person in row:
                person.add_listener(listener)
