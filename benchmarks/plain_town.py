"""The town's rules, a person and a contact at a time. The tests cross-check against it too."""

import random
from collections import defaultdict
from dataclasses import dataclass

from support.configuration.settings import Settings
from worlds.town import keys


@dataclass(slots=True)
class Person:
    age: int
    home: int
    job: int
    store: int
    state: str = "susceptible"
    left: int = 0
    length: int = 1
    care: str = "none"
    mask_left: int = 0
    vaccinated: bool = False
    offered: bool = False


class PlainTown:
    def __init__(self, settings: Settings, seed: int) -> None:
        self.read = read = {key.name: settings[key] for key in keys.KEYS}
        self.rng = rng = random.Random(seed)
        self.steps = self.score = self.bed_steps = 0
        self.infections = read["Initial_Infectious"]
        count, weights, homes = read["People"], read["Home_Weights"], []
        while len(homes) < count:
            homes += [len(homes)] * rng.choices(range(1, len(weights) + 1), weights)[0]
        jobs, stores = (max(round(count / read[size]), 1) for size in ("Job_Size", "Store_Size"))
        self.people = [
            Person(age, home, rng.randrange(jobs), rng.randrange(stores))
            for age, home in zip(rng.choices(range(9), read["Age_Weights"], k=count), homes)
        ]
        for person in rng.sample(self.people, self.infections):
            person.state = "infectious"
            person.left = person.length = self.length_of("Mild")

    def length_of(self, stage: str) -> int:
        return max(round(self.rng.gauss(self.read[f"{stage}_Mean"], self.read[f"{stage}_SD"])), 1)

    def step(self) -> None:
        self.act()
        caught = self.mingle()
        read, beds, icu = self.read, 0, 0
        for person in self.people:
            if id(person) in caught:
                person.state, person.left = "exposed", self.length_of("Exposed")
            elif person.state != "susceptible":
                person.left -= 1
                if person.left == 0:
                    self.move_on(person)
            if person.state == "infectious":
                self.score += read["Infectious"]
                beds += person.care == "bed"
                icu += person.care == "icu"
            if person.mask_left:
                self.score += read["Mask"]
                person.mask_left -= 1
            if person.vaccinated:
                self.score += read["Vaccine"]
        self.score += read["Bed"] * max(beds - read["Beds"], 0)
        self.score += read["ICU_Bed"] * max(icu - read["ICU_Beds"], 0)
        self.infections += len(caught)
        self.bed_steps += beds + icu
        self.steps += 1

    def act(self) -> None:
        read = self.read
        if self.steps in read["Mask_At"]:
            for person in self.people:
                if self.rng.random() < read["P_Mask"]:
                    person.mask_left = read["Mask_Steps"]
        if self.steps in read["Vaccinate_At"]:
            youngest = min(read["Vaccinate_From_Age"], default=0)
            for person in self.people:
                if 10 * person.age >= youngest and not person.offered:
                    person.offered = True
                    person.vaccinated = self.rng.random() < read["P_Vaccine"][person.age]

    def place_of(self, person: Person) -> tuple[str, int]:
        if self.steps % 2 or person.care == "home":
            return "home", person.home
        return ("job", person.job) if self.steps % 14 < 10 else ("store", person.store)

    def mingle(self) -> set[int]:
        well, sources, caught = defaultdict(list), [], set()
        for person in self.people:
            if person.state == "susceptible":
                well[self.place_of(person)].append(person)
            elif person.state == "infectious" and person.care in ("none", "home"):
                sources.append(person)
        mask, vaccine = self.read["Mask_Factor"], self.read["Vaccine_Factor"]
        for source in sources:
            there = well[self.place_of(source)]
            chance = min(self.read["R0"] / source.length / max(len(there), 1), 1)
            chance *= mask if source.mask_left else 1
            for other in there:
                shield = (mask if other.mask_left else 1) * (vaccine if other.vaccinated else 1)
                if self.rng.random() < chance * shield:
                    caught.add(id(other))
        return caught

    def move_on(self, person: Person) -> None:
        read = self.read
        if person.state == "exposed":
            luck, critical = self.rng.random(), read["P_Critical"][person.age]
            if luck < critical + read["P_Severe"][person.age]:
                person.care = "icu" if luck < critical else "bed"
                person.length = self.length_of("Hospital")
            else:
                person.care = "home" if self.rng.random() < read["P_Isolate"] else "none"
                person.length = self.length_of("Mild")
            person.state, person.left = "infectious", person.length
        elif person.state == "infectious":
            person.state, person.left, person.care = "recovered", read["Immune_Steps"], "none"
        else:
            person.state = "susceptible"
