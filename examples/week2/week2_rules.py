"""The rules of week two. To try them:  python contagion.py --check --rules week2_rules.py"""

from typing import Any

from classroom.scene import Scene, rule

VISIT_DIST = 5


def add_commuters(scene: Scene, office_days: int) -> None:
    """Begin again with Commuters on the grid, whatever the student's own INI file has."""
    scene.find("Commuter")
    settings = {"Office_Days": office_days, "Visit_Dist": VISIT_DIST, "N_Neighbors": 2}
    others = {"P_Visit": 0.5, "P_Greet": 0.5, "P_Death": 0, "P_Transmit": 0.5}
    section = {**settings, **others, "T_Incubate": 2, "T_Recover": 5}
    scene.use_settings(
        {"Grid.Proportion_Commuter": 0.3, **{f"Commuter.{key}": section[key] for key in section}}
    )
    assert scene.people("Commuter"), 'No Commuter has the kind "Commuter". See its __init__.'


def commuter(scene: Scene, office_days: int, state: str = "vulnerable") -> Any:
    """A Commuter with these Office_Days, even if the constructor does not read them rightly."""
    person = scene.person("Commuter", state)
    person.__dict__["Office_Days"] = office_days  # this cannot fail, even on a property
    return person


def attribute(thing: Any, name: str) -> Any:
    assert hasattr(thing, name), f"A {type(thing).__name__} has no self.{name}."
    return getattr(thing, name)


def is_an_address(value: Any) -> bool:
    return isinstance(value, tuple | list) and [type(part) for part in value] == [int, int]


def counts(scene: Scene) -> dict[str, float]:
    assert hasattr(scene.population, "extra_counts"), "The Population has no method extra_counts."
    found = scene.population.extra_counts()
    assert isinstance(found, dict), f"extra_counts gave {found!r}, which is not a dictionary."
    return found


@rule("A Commuter reads Office_Days from the INI file", points=10)
def reads_its_key(scene: Scene) -> None:
    for days in (2, 6):
        add_commuters(scene, days)
        found = attribute(scene.person("Commuter"), "Office_Days")
        assert found == days, f"With Office_Days = {days} in the file, a Commuter had {found!r}."


@rule("A Commuter has a workplace within Visit_Dist", points=10)
def has_a_workplace(scene: Scene) -> None:
    add_commuters(scene, 5)
    journeys = set()
    for person in scene.people("Commuter"):
        place, home = attribute(person, "workplace"), (person.row, person.col)
        assert is_an_address(place), f"A workplace was {place!r}. It must be one address."
        row, col = place
        is_on_the_grid = 0 <= row < scene.population.nrows and 0 <= col < scene.population.ncols
        down, across = abs(row - person.row), abs(col - person.col)
        down = min(down, scene.population.nrows - down)  # a student's grid may wrap round
        across = min(across, scene.population.ncols - across)
        distance = max(down, across)
        seen = f"With Visit_Dist = {VISIT_DIST}, the Commuter at {home} works at {place}."
        assert is_on_the_grid and 0 < distance <= VISIT_DIST, seen
        journeys.add((row - person.row, col - person.col))
    assert len(journeys) > 20, "The workplaces do not look random, or are all near home."


@rule("A Commuter visits its workplace on office days, and nobody on other days", points=20)
def goes_to_work(scene: Scene) -> None:
    for office_days in (2, 5):
        add_commuters(scene, office_days)
        person, all_hosts = commuter(scene, office_days), set()
        for day in range(1, 16):
            scene.set_day(day)
            hosts = scene.visits(person, times=20)
            seen = f"With Office_Days = {office_days}, it went out {len(hosts)} times of 20"
            assert len(hosts) == (20 if day % 7 < office_days else 0), f"{seen} on day {day}."
            all_hosts |= {(host.row, host.col) for host in hosts}
        assert len(all_hosts) == 1, f"It went to {len(all_hosts)} places, but has one workplace."
        place = getattr(person, "workplace", ())
        if is_an_address(place):
            assert tuple(place) in all_hosts, f"It works at {place}, but went to {min(all_hosts)}."
    check_that_it_obeys_hello(scene)
    check_that_it_calls_hello_once(scene)


def check_that_it_obeys_hello(scene: Scene) -> None:
    """A contagious Commuter must not infect a host who lets nobody in."""
    scene.set_day(1)
    person = commuter(scene, 5, "asymptomatic")
    for host in scene.visits(person, times=1):
        scene.set_state(host, "vulnerable")
        host.hello = lambda visitor: False
        scene.visits(person, times=50)
        seen = "A Commuter met a host whose hello said False. To visit, use call_on."
        assert host.next_state is host.state, seen


def check_that_it_calls_hello_once(scene: Scene) -> None:
    """A host who answers at random, and is asked twice, would let a Commuter in too seldom."""
    visitors = []

    def hello(visitor: Any) -> bool:
        visitors.append(visitor)
        return True

    scene.set_day(1)
    person = commuter(scene, 5)
    for host in scene.visits(person, times=1):
        host.hello = hello
        scene.visits(person, times=1)
        seen = f"In one visit, a Commuter called the host's hello {len(visitors)} times."
        assert len(visitors) <= 1, f"{seen} Use call_on once; it calls hello for you."


@rule("A Commuter with symptoms stays at home", points=10)
def stays_home_when_ill(scene: Scene) -> None:
    add_commuters(scene, 7)
    scene.set_day(1)
    ill = commuter(scene, 7, "symptomatic")
    assert not scene.visits(ill, times=50), "A Commuter with symptoms went to work."
    for state in ("asymptomatic", "recovered"):
        person = commuter(scene, 7, state)
        assert scene.visits(person, times=50), f"A Commuter who was {state} did not go to work."


@rule("A Commuter lets visitors in only while it is at home", points=15)
def opens_the_door(scene: Scene) -> None:
    add_commuters(scene, 4)
    visitor = scene.person("Commuter")
    for state in ("vulnerable", "symptomatic"):
        host = commuter(scene, 4, state)
        for day in (2, 5, 9, 13):
            scene.set_day(day)
            welcomes = scene.welcomes(host, visitor, times=20)
            wanted = 0 if day in (2, 9) and state == "vulnerable" else 20
            seen = f"With Office_Days = 4, a {state} Commuter let in {welcomes} of 20 visitors"
            assert welcomes == wanted, f"{seen} on day {day}."


@rule("A Hospital counts the days on which it is too full", points=15)
def counts_full_days(scene: Scene) -> None:
    hospital = scene.find("Hospital")(3)
    assert attribute(hospital, "full_days") == 0, "A new Hospital must have 0 full days."
    people = scene.people()[:9]
    for ill, wanted in ((2, 0), (3, 0), (4, 1), (9, 2), (1, 2)):
        for number, person in enumerate(people):
            scene.set_state(person, "symptomatic" if number < ill else "asymptomatic")
        before = hospital.full_days
        hospital.notify(scene.population, "timestep")
        seen = f"With 3 beds and {ill} people with symptoms, full_days went from {before} to"
        assert hospital.full_days == wanted, f"{seen} {hospital.full_days}."


@rule("The Population has a Hospital, and gives its full_days", points=10)
def has_a_hospital(scene: Scene) -> None:
    hospitals = scene.listeners("Hospital")
    beds = [getattr(hospital, "beds", 200) for hospital in hospitals]
    assert 200 in beds, f"The Population's Hospital has {beds[0]} beds, and not 200."
    hospitals[beds.index(200)].full_days = 7
    found = counts(scene).get("full_days")
    assert found == 7, f'The Hospital had 7 full days, but extra_counts gave {found} "full_days".'


@rule("The Population counts the Commuters who have symptoms", points=10)
def counts_sick_leave(scene: Scene) -> None:
    add_commuters(scene, 5)
    for state in ("symptomatic", "symptomatic", "symptomatic", "asymptomatic", "recovered"):
        scene.person("Commuter", state)
    scene.person("Typical", "symptomatic")
    found = counts(scene).get("sick_leave")
    assert found == 3, f'3 Commuters had symptoms, but extra_counts gave {found} "sick_leave".'
