"""The rules of week two. To try them:  python contagion.py --check --rules week2_rules.py

Most of them run whole days of your model, and compare what happened with a count of their own.
"""

import functools
import itertools
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from classroom.scene import PersonsDay, Scene, rule

BEDS = 200
OFFICE_DAYS = (2, 6, 0)  # the values that are tried
DAYS = 9  # every weekday, and the start of a second week
COMMUTER = {
    "Office_Days": 5,
    "Visit_Dist": 5,
    "N_Neighbors": 2,
    "P_Visit": 0.5,
    "P_Greet": 0.5,
    "P_Death": 0,
    "P_Transmit": 0,
    "T_Incubate": 2,
    "T_Recover": 2,
}


@rule("A Commuter reads Office_Days from the INI file", points=10)
def reads_its_key(scene: Scene) -> None:
    for days in OFFICE_DAYS:
        person = add_commuters(scene, Office_Days=days)[0]
        scene.look_at(person, "__init__")
        assert scene.people("Commuter"), 'No Commuter has the kind "Commuter".'
        found = attribute(person, "Office_Days")
        assert found == days, f"With Office_Days = {days} in the file, a Commuter had {found!r}."


@rule("A Commuter has a workplace within Visit_Dist", points=10)
def has_a_workplace(scene: Scene) -> None:
    for reach, shape in ((5, (26, 19)), (2, (17, 24))):
        journeys = []
        commuters = add_commuters(scene, shape=shape, Visit_Dist=reach)
        near_a_corner = [scene.population.neighbors(1, 0, 0, 1)[0] for _ in range(20)]
        wraps = any(max(address) > 1 for address in near_a_corner)
        for person in commuters:
            scene.look_at(person, "__init__")
            place, home = attribute(person, "workplace"), (person.row, person.col)
            assert is_an_address(place), f"A workplace was {place!r}. It must be one address."
            assert tuple(place) != home, f"The Commuter at {home} has its own home as a workplace."
            seen = f"With Visit_Dist = {reach}, the Commuter at {home} works at {place}."
            assert is_elsewhere_on_the_grid(scene, person, place), seen
            down, across = journey(scene, home, place, wraps)
            assert max(abs(down), abs(across)) <= reach, seen
            journeys.append((down, across))
        check_that_they_are_random(scene, journeys, reach)

    first = [tuple(person.workplace) for person in commuters]
    correct_the_hospitals(scene)
    states = itertools.cycle(["vulnerable", "asymptomatic", "symptomatic", "recovered", "dead"])
    for person, state in zip(scene.people(), states):  # so Commuters and hosts have every state
        scene.set_state(person, state)
    for day in range(1, DAYS + 1):
        with suppress(Exception):  # an error in a visit is for the rules below
            scene.visits_in_a_day(commuters)
        scene.look_at(commuters[0], "__init__")
        now = [tuple(person.workplace) for person in commuters]
        assert now == first, f"On day {day}, a Commuter's workplace changed."


def check_that_they_are_random(scene: Scene, journeys: list[tuple[int, int]], reach: int) -> None:
    seen = f"With Visit_Dist = {reach}, the workplaces do not look random"
    furthest = max(max(abs(down), abs(across)) for down, across in journeys)
    assert furthest == reach, f"{seen}. They are all near home."
    places, used = (2 * reach + 1) ** 2 - 1, len(set(journeys))
    is_varied = used > min(0.7 * places, len(journeys) / 4)
    assert is_varied, f"{seen}. Of the {places} places round a home, only {used} are ever chosen."
    for steps, sides in zip(zip(*journeys), [("above", "below"), ("left of", "right of")]):
        before, after = sum(step < 0 for step in steps), sum(step > 0 for step in steps)
        assert before and after and scene.is_about(before, 0.5, before + after), (
            f"{seen}. {before} are {sides[0]} home, and {after} are {sides[1]} it."
        )


def with_a_second_try(check: Callable[[Scene, bool], None]) -> Callable[[Scene], None]:
    """If a check fails, try it again with the code that other rules judge put right.

    So one mistake, say in a constructor, does not cost the points of every rule.
    """

    def try_twice(scene: Scene) -> None:
        try:
            check(scene, False)
        except Exception:
            check(scene, True)

    return try_twice


@rule("A Commuter visits its workplace on office days, and nobody on other days", points=20)
@with_a_second_try
def goes_to_work(scene: Scene, corrected: bool) -> None:
    for office_days in OFFICE_DAYS:
        commuters = add_commuters(scene, corrected, Office_Days=office_days)
        for day in range(1, DAYS + 1):
            when = f"With Office_Days = {office_days} and P_Visit = {COMMUTER['P_Visit']}, "
            when += f"on day {day} a Commuter who was well"
            this_morning = {id(person): getattr(person, "workplace", ()) for person in commuters}
            for each in scene.visits_in_a_day(with_a_host(scene, commuters)):
                if each.state == "vulnerable":
                    check_the_visit(each, when, is_an_office_day(day, office_days))
                    check_the_host(each, this_morning[id(each.person)])


def check_the_host(day: PersonsDay, workplace: Any) -> None:
    """A workplace that is no address, or that changes, is for the rule above."""
    for host in day.went_to if is_an_address(workplace) else ():
        went_to = host.row, host.col
        is_right = went_to in (tuple(workplace), tuple(day.person.workplace))
        assert is_right, f"It works at {workplace}, but went to {went_to}."


def check_the_visit(day: PersonsDay, when: str, should_go: bool) -> None:
    assert should_go or not day.went_to, f"{when} went out."
    assert day.went_to or not should_go, f"{when} stayed at home."
    seen = f"In one day, a Commuter called the host's hello {len(day.went_to)} times."
    assert len(day.went_to) <= 1, f"{seen}\nUse call_on once; it calls hello for you."
    seen = "A Commuter met a host who had not let it in.\nTo visit, use call_on."
    assert day.let_in_by or not day.met, seen
    seen = f"A Commuter was let in, and met the host {len(day.met)} times.\nTo visit, use call_on."
    assert len(day.met) == len(day.let_in_by), seen


@rule("A Commuter with symptoms stays at home", points=10)
@with_a_second_try
def stays_home_when_ill(scene: Scene, corrected: bool) -> None:
    """The other states must do as the well do. Whether that is right is the rule above."""
    states_that_went = set()
    for office_days in (7, 3):
        commuters = add_commuters(scene, corrected, Office_Days=office_days)
        for day in days_with_every_state(scene, commuters):
            everyones = scene.visits_in_a_day(with_a_host(scene, commuters), errors=not corrected)
            the_well_went = {set_out(each) for each in everyones if each.state == "vulnerable"}
            for each in everyones:
                went = set_out(each)
                if each.has_crashed and each.state == "symptomatic":
                    scene.visits(each.person, times=1)  # this shows the error
                did = "went to work" if went else "did not go to work"
                seen = f"With Office_Days = {office_days}, on day {day} a Commuter who was"
                is_right = not went if each.state == "symptomatic" else went in the_well_went
                assert is_right, f"{seen} {each.state} {did}."
                if went:
                    states_that_went.add(each.state)
    for state in ("asymptomatic", "recovered"):
        assert state in states_that_went, f"No Commuter who was {state} went to work."


def set_out(day: PersonsDay) -> bool:
    """A visit that ends in an error is still a decision to go. The error is for the rule above."""
    return bool(day.went_to) or day.has_crashed


@rule("A Commuter lets visitors in only while it is at home", points=15)
@with_a_second_try
def opens_the_door(scene: Scene, corrected: bool) -> None:
    """A hello is also right if it fits where each Commuter really is, even on the wrong days."""
    first_mistake, fits_where_it_is, went = "", True, set()
    for office_days in OFFICE_DAYS:
        commuters = add_commuters(scene, corrected, Office_Days=office_days)
        for day in days_with_every_state(scene, commuters):
            for each in scene.welcomes_in_a_day(with_a_host(scene, commuters)):
                is_out = is_an_office_day(day, office_days) and each.state != "symptomatic"
                if is_out in each.answers and not first_mistake:
                    did = "let a visitor in" if is_out else "did not let a visitor in"
                    first_mistake = (
                        f"With Office_Days = {office_days}, on day {day} a Commuter who was "
                        f"{each.state} {did}. It should be at {'work' if is_out else 'home'} then."
                    )
                    if len(set(each.answers)) > 1:
                        first_mistake += "\nIn one day, every visitor must get the same answer."
                went.add(set_out(each))
                fits_where_it_is &= set_out(each) not in each.answers
            assert fits_where_it_is or not first_mistake, first_mistake
    assert len(went) > 1 or not first_mistake, first_mistake


@rule("A Hospital counts the days on which it is too full", points=15)
def counts_full_days(scene: Scene) -> None:
    hospitals = {beds: scene.find("Hospital")(beds) for beds in (3, 2, 4)}
    wanted = dict.fromkeys(hospitals, 0)
    for hospital in hospitals.values():
        scene.look_at(hospital, "__init__")
        assert attribute(hospital, "full_days") == 0, "A new Hospital must have 0 full days."
    for state in ("asymptomatic", "recovered", "dead") * 5:
        scene.person("Typical", state)
    patients: list[Any] = []
    for day, ill in enumerate((0, 1, 2, 3, 4, 5, 9, 9, 3, 0, 4), start=1):
        while len(patients) < ill:
            patients.append(scene.person("Typical", "symptomatic"))
        while len(patients) > ill:
            scene.set_state(patients.pop(), "recovered")
        scene.set_day(day)
        for beds, hospital in hospitals.items():
            scene.look_at(hospital, "notify")
            before = hospital.full_days
            hospital.notify(scene.population, "timestep")
            wanted[beds] += ill > beds
            seen = (
                f"With {beds} beds and {ill} people with symptoms, full_days went from {before} "
                f"to {hospital.full_days}, and not to {wanted[beds]}."
            )
            if before == hospital.full_days == 0:
                seen += "\nCompare self.beds with how many are in Health.symptomatic (no quotes)."
            assert hospital.full_days == wanted[beds], seen


@rule("The Population has a Hospital, and gives its full_days", points=10)
@with_a_second_try
def has_a_hospital(scene: Scene, corrected: bool) -> None:
    slow_illness = {
        f"{kind}.{key}": value
        for kind in ("Typical", "AtRisk", "Wanderer")
        for key, value in (("T_Recover", 20), ("P_Death", 0))
    }
    scene.use_settings({"Grid.Rows": 16, "Grid.Cols": 16, **slow_illness})
    scene.look_at(scene.population, "__init__")
    hospitals = scene.listeners("Hospital")
    if corrected:
        correct_the_hospitals(scene)
        beds = [getattr(hospital, "beds", BEDS) for hospital in hospitals]
        assert BEDS in beds, f"The Population's Hospital has {beds[0]} beds, and not {BEDS}."
    people, wanted = scene.people(), 0
    for ill in (0, BEDS, BEDS + 1, BEDS + 9, BEDS - 9):
        for person in people[:ill]:
            scene.set_state(person, "symptomatic")
        for person in people[ill:]:
            if person.state.name == "symptomatic":
                scene.set_state(person, "recovered")
        wanted += scene.run(1, visits=False)["symptomatic"] > BEDS
        found = counts(scene).get("full_days")
        seen = f'"full_days" should have been {wanted}, but extra_counts gave {found}.'
        if all(getattr(hospital, "full_days", wanted) != wanted for hospital in hospitals):
            scene.look_at(scene.population, "__init__")
            seen += "\nIt must be told once a day. Call add_listener just once, and never notify."
        elif keeps_a_hospital_that_does_not_listen(scene):
            scene.look_at(scene.population, "__init__")
            seen += "\nThe Population keeps one Hospital, but gave another one to add_listener."
        assert found == wanted, seen

    scene.use_settings({})
    found = counts(scene).get("full_days")
    scene.look_at(scene.population, "__init__")
    assert not found, f"A new Population began with {found} full days. Make a Hospital for each."


def keeps_a_hospital_that_does_not_listen(scene: Scene) -> bool:
    kept = [each for each in vars(scene.population).values() if type(each).__name__ == "Hospital"]
    listening = set(map(id, scene.listeners("Hospital")))
    return bool(kept) and listening.isdisjoint(map(id, kept))


@rule("The Population counts the Commuters who have symptoms", points=10)
@with_a_second_try
def counts_sick_leave(scene: Scene, corrected: bool) -> None:
    commuters = add_commuters(scene, corrected, Office_Days=3, P_Death=0.2)
    others = [person for person in scene.people() if not isinstance(person, type(commuters[0]))]
    assert not counts(scene).get("sick_leave"), 'Nobody was ill, but "sick_leave" was not 0.'
    for day in range(1, DAYS + 1):
        for group in (commuters, others):
            for person in group[day :: DAYS + day]:
                if person.state.name == "vulnerable":
                    scene.set_state(person, "asymptomatic")
        scene.run(1, visits=False)
        ill = sum(person.state.name == "symptomatic" for person in commuters)
        found = counts(scene).get("sick_leave")
        seen = f"With Office_Days = 3, after day {day}, {ill} Commuters had symptoms"
        assert found == ill, f'{seen}, but extra_counts gave {found} "sick_leave".'


# What the rules share.


def add_commuters(
    scene: Scene, corrected: bool = False, shape: tuple[int, int] = (14, 14), **own: float
) -> list[Any]:
    """Begin again on a grid with many Commuters, whatever your INI file has. Gives them."""
    commuter_class = scene.find("Commuter")
    section = {f"Commuter.{key}": value for key, value in {**COMMUTER, **own}.items()}
    grid = {"Grid.Rows": shape[0], "Grid.Cols": shape[1], "Grid.Proportion_Commuter": 0.5}
    scene.use_settings({**grid, **section})
    commuters = [person for person in scene.people() if type(person) is commuter_class]
    assert commuters, "With a Proportion_Commuter, no Commuter was put on the grid."
    if corrected:
        correct_the_hospitals(scene)
        for person in commuters:
            vars(person)["Office_Days"] = section["Commuter.Office_Days"]
            place = getattr(person, "workplace", None)
            if not is_an_address(place) or not is_elsewhere_on_the_grid(scene, person, place):
                vars(person)["workplace"] = (person.row, person.col - 1 if person.col else 1)
    return commuters


def with_a_host(scene: Scene, commuters: list[Any]) -> list[Any]:
    """Leave out those who work at an empty cell, since a visit there cannot be seen."""

    def works_at_an_empty_cell(person: Any) -> bool:
        place: Any = getattr(person, "workplace", None)
        if not is_an_address(place) or not is_elsewhere_on_the_grid(scene, person, place):
            return False
        return scene.population.cells[place[0]][place[1]] is None

    return [person for person in commuters if not works_at_an_empty_cell(person)] or commuters


def correct_the_hospitals(scene: Scene) -> None:
    """Give each Hospital that is listening a notify that is right."""

    def notify(hospital: Any, subject: Any, event: str) -> None:
        ill = sum(person.state.name == "symptomatic" for person in scene.people())
        vars(hospital)["full_days"] += ill > getattr(hospital, "beds", BEDS)

    for subject in [scene.population, *scene.people()]:
        for listener in subject._listeners:
            if type(listener).__name__ == "Hospital":
                vars(listener).update(full_days=0, notify=functools.partial(notify, listener))


def days_with_every_state(scene: Scene, commuters: list[Any]) -> Iterator[int]:
    """Give the number of each day, after putting one more Commuter in each state of illness."""
    well = iter(with_a_host(scene, commuters)[5:])  # at least five stay well
    for day in range(1, DAYS + 1):
        for state, person in zip(("asymptomatic", "symptomatic", "recovered"), well):
            scene.set_state(person, state)
        yield day


def is_an_office_day(day: int, office_days: int) -> bool:
    return day % 7 < office_days


def attribute(thing: Any, name: str) -> Any:
    assert hasattr(thing, name), f"A {type(thing).__name__} has no self.{name}."
    return getattr(thing, name)


def is_an_address(value: Any) -> bool:
    return isinstance(value, tuple | list) and [type(part) for part in value] == [int, int]


def is_elsewhere_on_the_grid(scene: Scene, person: Any, place: Any) -> bool:
    row, col = place
    is_on_the_grid = 0 <= row < scene.population.nrows and 0 <= col < scene.population.ncols
    return is_on_the_grid and (row, col) != (person.row, person.col)


def journey(scene: Scene, home: Any, place: Any, wraps: bool) -> tuple[int, int]:
    """The steps down and across. If you have made the grid wrap round, that way may be shorter."""
    down, across = place[0] - home[0], place[1] - home[1]
    if wraps:
        rows, cols = scene.population.nrows, scene.population.ncols
        down = (down + rows // 2) % rows - rows // 2
        across = (across + cols // 2) % cols - cols // 2
    return down, across


def counts(scene: Scene) -> dict[str, float]:
    assert hasattr(scene.population, "extra_counts"), "The Population has no method extra_counts."
    scene.look_at(scene.population, "extra_counts")
    found = scene.population.extra_counts()
    assert isinstance(found, dict), f"extra_counts gave {found!r}, which is not a dictionary."
    return found
