"""An answer to week two of docs/brief.md. A student writes the same classes in model.py.

python contagion.py week2_solution.ini --model week2_solution.py --check --rules week2_rules.py
"""

import config
import model
import mvc


class Commuter(model.Individual):
    """Goes to the same workplace on the first days of each week."""

    def __init__(self, region: model.Population, row: int, col: int) -> None:
        super().__init__("Commuter", region, row, col)
        self.Office_Days = config.get_int("Commuter", "Office_Days")
        self.workplace = region.neighbors(1, row, col, self.Visit_Dist)[0]

    def is_at_work(self) -> bool:
        is_an_office_day = self.region.day % 7 < self.Office_Days
        return is_an_office_day and self.state is not model.Health.symptomatic

    def social_behavior(self) -> None:
        if self.is_at_work():
            self.call_on(self.workplace)

    def hello(self, visitor: model.Individual) -> bool:
        return not self.is_at_work()


class Hospital(mvc.Listener):
    """Counts the days on which more people have symptoms than there are beds."""

    def __init__(self, beds: int) -> None:
        self.beds = beds
        self.full_days = 0

    def notify(self, subject: model.Population, event: str) -> None:
        if subject.count_in_state(model.Health.symptomatic) > self.beds:
            self.full_days += 1


class Population(model.Population):
    def __init__(self, rows: int, cols: int) -> None:
        super().__init__(rows, cols)
        self.hospital = Hospital(beds=200)
        self.add_listener(self.hospital)

    def extra_counts(self) -> dict[str, float]:
        commuters = [person for row in self.cells for person in row if isinstance(person, Commuter)]
        ill = [person for person in commuters if person.state is model.Health.symptomatic]
        return {"sick_leave": len(ill), "full_days": self.hospital.full_days}
