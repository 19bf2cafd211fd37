"""A hospital with few beds. Nobody dies in one."""

import config
import model


class Typical(model.Typical):
    place = "home"

    def be_ill(self):
        super().be_ill()
        if self.place == "hospital" and self.next_state is model.Health.dead:
            self.next_state = model.Health.recovered


class Population(model.Population):
    def step(self):
        ill = [p for p in model.people_in(self.cells) if p.state is model.Health.symptomatic]
        for person in model.people_in(self.cells):
            person.place = "home"
        for person in ill[: config.get_int("Hospital", "Beds")]:
            person.place = "hospital"
        super().step()

    def extra_counts(self):
        people = model.people_in(self.cells)
        in_beds = sum(person.place == "hospital" for person in people)
        return {"in_beds": in_beds, "share": in_beds / len(people)}
