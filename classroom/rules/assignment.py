"""The assignment: what each of the three kinds does."""

from collections.abc import Iterator

from classroom.harness.model_under_test import USUAL, ModelUnderTest
from classroom.harness.sample_grid import kind_of
from classroom.harness.shared_grids import healthy_month, some
from classroom.harness.verdicts import Crash, NotYet, Problem, rule
from classroom.rules.visits import answers, visits_at_its_chance
from worlds.grid.adapter.model_info import Person


@rule("A Typical visits its neighbors, at P_Visit")
def typical_visits(bench: ModelUnderTest) -> Iterator[Problem]:
    yield from visits_at_its_chance(bench, "Typical")
    yield from _visits_all_and_only_neighbors(bench, "Typical")


@rule("A Typical welcomes everyone")
def typical_welcomes(bench: ModelUnderTest) -> Iterator[Problem]:
    calls = _knock(bench, "Typical")
    if refused := [(host, visitor) for host, visitor, _, answer in calls if not answer]:
        host, visitor = refused[0]
        seen = (
            f"{len(refused):,} of {len(calls):,} visitors were refused. "
            f"One was a {kind_of(visitor)}."
        )
        yield _at_the_door(bench, host, seen, "What does hello return for that visitor?", False)


@rule("An AtRisk visits each neighbor twice in a row")
def at_risk_visits_twice(bench: ModelUnderTest) -> Iterator[Problem]:
    yield from visits_at_its_chance(bench, "AtRisk")
    yield from _visits_all_and_only_neighbors(bench, "AtRisk")
    grid = bench.once(healthy_month)
    settled = {
        key for key, home in grid.homes[0].items() if all(h.get(key) == home for h in grid.homes)
    }
    visits: dict[int, list] = {}
    for turn, homes in grid.turns("step", "AtRisk"):
        if turn.host() is not None:
            visits.setdefault(id(turn.person), []).append((turn, homes.get(id(turn.host()))))
    for key, days in visits.items():
        if key not in settled or any(id(turn.host()) not in settled for turn, _ in days):
            continue  # someone has moved
        tried = [cell for _, cell in days]
        if not _in_pairs(tried) and not _in_pairs([cell for t, cell in days if t.meetings]):
            if _refusals_start_again([(cell, bool(turn.meetings)) for turn, cell in days]):
                continue
            person = days[0][0].person
            seen = f"The AtRisk at {grid.homes[0][key]} went to {', '.join(map(str, tried[:8]))}."
            hint = "What do you remember after a first visit? And after a second?"
            yield bench.problem(
                person, "social_behavior", seen, hint, show=bench.watching(grid, person)
            )


def _in_pairs(hosts: list) -> bool:
    return all(first == second for first, second in zip(hosts[::2], hosts[1::2]))


def _refusals_start_again(visits: list[tuple[object, bool]]) -> bool:
    """Are they in pairs, if a first visit that was refused does not count?"""
    owed = None
    for host, was_let_in in visits:
        if owed is not None and host != owed:
            return False
        owed = host if owed is None and was_let_in else None
    return True


@rule("An AtRisk lets in its own neighbors")
def at_risk_admits_neighbors(bench: ModelUnderTest) -> Iterator[Problem]:
    calls = [
        (host, answer) for host, _, is_neighbor, answer in _knock(bench, "AtRisk") if is_neighbor
    ]
    some(calls, "First give each AtRisk a list of neighbors.")
    if refused := [host for host, answer in calls if not answer]:
        let_in = len(calls) - len(refused)
        few = f"only {let_in:,} were" if let_in else "none was"
        seen = f"{len(calls):,} neighbors knocked, and {few} let in."
        hint = "Is every neighbor welcome, on every day?"
        if not let_in and isinstance(next(iter(refused[0].neighbors)), tuple):
            hint = (
                "self.neighbors holds addresses such as (3, 4). What are you comparing them with?"
            )
        yield _at_the_door(bench, refused[0], seen, hint, False)


@rule("An AtRisk lets in nobody else")
def at_risk_refuses_others(bench: ModelUnderTest) -> Iterator[Problem]:
    calls = _knock(bench, "AtRisk")
    some([call for call in calls if call[2]], "First give each AtRisk a list of neighbors.")
    strangers = [(host, answer) for host, _, is_neighbor, answer in calls if not is_neighbor]
    if hosts := [host for host, answer in strangers if answer]:
        seen = (
            f"{len(strangers):,} people who are not its neighbors knocked, "
            f"and {len(hosts):,} were let in."
        )
        yield _at_the_door(bench, hosts[0], seen, "Whose list of neighbors do you look in?", True)


@rule("There are Wanderers, and they make visits")
def wanderers_visit(bench: ModelUnderTest) -> Iterator[Problem]:
    grid = bench.once(healthy_month)
    kinds, population = grid.by_kind(), grid.world.population
    if "Wanderer" in kinds or "Wanderer" in bench.broken:
        yield from visits_at_its_chance(bench, "Wanderer")
    elif cls := bench.shape.kinds.get("wanderer"):
        seen = "There is a class Wanderer, but no Wanderer is put on the grid."
        try:
            with bench.guarded(), grid.world.running():
                for _ in range(20):
                    cls(population, 5, 5).social_behavior()
        except Crash as crash:
            seen += f" That hides an error. {crash.problem.seen} {crash.problem.where}"
        except NotYet:
            pass
        yield bench.problem(population, "__init__", seen, "Is Proportion_Wanderer in your draw?")
    elif all(
        kind in kinds and bench.has(kinds[kind][0], "hello") for kind in ("Typical", "AtRisk")
    ):
        yield bench.problem(population, "__init__", "There is no class Wanderer.", "Write it next.")
    else:
        raise NotYet("Write class Wanderer first.")


@rule("Wanderers reach further than Typicals")
def wanderers_reach_further(bench: ModelUnderTest) -> Iterator[Problem]:
    grid, near = bench.once(healthy_month), USUAL["Visit_Dist"]["Typical"]
    person = bench.people(grid, "Wanderer")[0]
    trips = [
        grid.shortest_distance(homes[id(turn.person)], homes[id(turn.host())])
        for turn, homes in grid.turns("step", "Wanderer")
        if id(turn.host()) in homes
    ]
    if max(some(trips, "First make a Wanderer visit.")) <= near:
        seen = (
            f"No Wanderer went further than {max(trips)} cells. Their Visit_Dist was "
            f"{USUAL['Visit_Dist']['Wanderer']}, and a Typical's was {near}."
        )
        hint = "Which section does a Wanderer read? Which distance does it use?"
        yield bench.problem(
            person, "social_behavior", seen, hint, show=bench.watching(grid, person)
        )


def _visits_all_and_only_neighbors(bench: ModelUnderTest, kind: str) -> Iterator[Problem]:
    grid, hosts = bench.once(healthy_month), dict[int, set]()
    for turn, homes in grid.turns("step", kind):
        if (cell := homes.get(id(turn.host()))) is None:
            continue
        person, home = turn.person, homes[id(turn.person)]
        hosts.setdefault(id(person), set()).add(cell)
        is_far = grid.shortest_distance(home, cell) > USUAL["Visit_Dist"][kind]
        if (cell not in turn.neighbors if turn.neighbors else is_far) and grid.homes[
            0
        ] == grid.homes[-1]:
            seen = f"The {kind} at {home} went to {cell}, but its neighbors are {turn.neighbors}."
            hint = "Choose the host from self.neighbors."
            yield bench.problem(
                person, "social_behavior", seen, hint, show=bench.watching(grid, person)
            )
            return
    if hosts and all(len(cells) == 1 for cells in hosts.values()):
        seen = f"In {len(grid.days)} days, each {kind} went to the same neighbor every time."
        hint = "When do you choose a neighbor at random?"
        yield bench.problem(
            person, "social_behavior", seen, hint, show=bench.watching(grid, person)
        )


def _knock(bench: ModelUnderTest, kind: str) -> list[tuple[Person, Person, bool, object]]:
    """Each host of this kind, a visitor, whether that is their neighbor, and the answer."""
    grid, calls = bench.once(healthy_month), []
    hosts = bench.people(grid, kind)
    bench.needs("hello", of=hosts[0])
    with bench.guarded(), grid.world.running():
        for host in (host for host in hosts if host.state.name == "vulnerable"):
            neighbors = bench.neighbors(grid, host)
            for visitor, answer in answers(grid, host):
                calls.append((host, visitor, id(visitor) in neighbors, answer))
    return some(calls, f"No {kind} stayed well for long enough to be asked.")


def _at_the_door(bench: ModelUnderTest, host: Person, seen: str, hint: str, wrong: bool) -> Problem:
    """Its command watches a host who gives this `wrong` answer to a real visitor."""
    grid, kind = bench.once(healthy_month), kind_of(host)
    for turn, _ in grid.turns("step"):
        for other, answer in turn.knocks:
            is_due = kind == "Typical" or id(turn.person) in bench.neighbors(grid, other)
            if kind_of(other) == kind and bool(answer) == wrong != is_due:
                host = other
    return bench.problem(host, "hello", seen, hint, show=bench.watching(grid, host))
