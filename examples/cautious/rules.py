"""The rules of the second assignment. docs/assignments.md explains what a Scene can do.

Where there are few cases, such as the states of health, a rule tries them all.
"""

import itertools

from classroom.scene import Scene, rule

BUILT_IN_RULES = False  # the students do not touch model.py
WELL = ("vulnerable", "asymptomatic", "recovered")  # those who have no symptoms
ALIVE = (*WELL, "symptomatic")


@rule("A Cautious stays in while ill", points=20)
def stays_in(scene: Scene) -> None:
    person = scene.person("Cautious", state="symptomatic")
    assert not scene.visits(person), "A Cautious with symptoms went to visit someone."
    scene.set_state(person, "recovered")
    assert scene.visits(person), "A Cautious who had recovered still stayed in."

    # Whole days also try the first and the last day of each stage.
    people = [
        scene.person("Cautious", "asymptomatic", T_Incubate=2, T_Recover=3) for _ in range(30)
    ]
    for day in range(1, 7):
        for each in scene.visits_in_a_day(people):
            seen = f"On day {day} of its illness, a Cautious with symptoms went to visit someone."
            assert each.state != "symptomatic" or not each.went_to, seen


@rule("A Cautious with no symptoms visits at P_Visit", points=20)
def goes_out(scene: Scene) -> None:
    for state, chance in itertools.product(WELL, (0.3, 0.8)):
        person = scene.person("Cautious", state, P_Visit=chance)
        hosts = scene.visits(person)
        seen = f"With P_Visit {chance}, a Cautious who was {state} went out on {len(hosts)} of 1000"
        assert scene.is_about(len(hosts), chance), f"{seen} days."
        addresses = {(host.row, host.col) for host in hosts}
        seen = f"Its neighbors are {person.neighbors}, but it went to {sorted(addresses)[:8]}."
        assert addresses == set(person.neighbors), seen

    people = [scene.person("Cautious", "asymptomatic", P_Visit=1, T_Incubate=2) for _ in range(9)]
    for day in (1, 2):
        for each in scene.visits_in_a_day(people):
            seen = f"With P_Visit 1, a Cautious made {len(each.went_to)} visits on day {day}"
            assert len(each.went_to) == 1, f"{seen} of being asymptomatic."
            assert each.met == each.let_in_by, "A Cautious must meet a host who lets it in, once."


@rule("A Cautious opens the door only if neither has symptoms", points=30)
def opens_the_door(scene: Scene) -> None:
    for own, theirs, kind in itertools.product(ALIVE, ALIVE, ("Typical", "Cautious")):
        host, visitor = scene.person("Cautious", own, P_Greet=0.5), scene.person(kind, theirs)
        for person in (host, visitor):  # tomorrow's state must not matter today
            person.next_state = scene.find("Health").dead
        welcomes = scene.welcomes(host, visitor, times=50)
        seen = f"A Cautious who was {own} let in {welcomes} of 50 visitors who were {theirs}."
        assert welcomes == (0 if "symptomatic" in (own, theirs) else 50), seen


@rule("A mask stops the disease at P_Mask", points=30)
def masks_work(scene: Scene) -> None:
    for state, theirs, mask in itertools.product(ALIVE, ("vulnerable", "recovered"), (0.2, 0.7)):
        source = scene.person("Cautious", state, P_Mask=mask, P_Transmit=0.8)
        caught = scene.infections(source, scene.person("Typical", theirs))
        can_pass_it_on = state in ("asymptomatic", "symptomatic") and theirs == "vulnerable"
        seen = (
            f"With P_Mask {mask} and P_Transmit 0.8, a Cautious who was {state} passed it on in "
            f"{caught} of 1000 meetings with someone {theirs}."
        )
        assert scene.is_about(caught, 0.8 * (1 - mask) if can_pass_it_on else 0), seen
