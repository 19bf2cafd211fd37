"""Rules of the assignment: what each of the three kinds does."""

from collections.abc import Iterator
from typing import NamedTuple

from classroom.harness.model_under_test import USUAL, ModelUnderTest
from classroom.harness.sample_grid import Cell, SampleGrid, kind_of
from classroom.harness.shared_grids import healthy_month, require
from classroom.harness.verdicts import Crash, NotYet, Problem, rule
from classroom.rules.visits import ask_hello, visits_at_its_chance
from worlds.grid.adapter.model_info import Person


class _Greeting(NamedTuple):
    """One call of a host's hello that a rule made."""

    host: Person
    visitor: Person
    is_neighbor: bool  # is the visitor in the host's list?
    answer: object


class _Visit(NamedTuple):
    """One visit that somebody set out on."""

    visitor: Person
    host: Person
    address: Cell | None
    was_let_in: bool


@rule("A Typical visits its neighbors, at P_Visit")
def typical_visits(model: ModelUnderTest) -> Iterator[Problem]:
    yield from visits_at_its_chance(model, "Typical")
    yield from _visits_all_and_only_neighbors(model, "Typical")


@rule("A Typical welcomes everyone")
def typical_welcomes(model: ModelUnderTest) -> Iterator[Problem]:
    greetings = _greetings(model, "Typical")
    if refused := [each for each in greetings if not each.answer]:
        seen = (
            f"{len(refused):,} of {len(greetings):,} visitors were refused. "
            f"One was a {kind_of(refused[0].visitor)}."
        )
        hint = "What does hello return for that visitor?"
        yield _hello_problem(model, refused[0].host, seen, hint, wrong_answer=False)


@rule("An AtRisk visits each neighbor twice in a row")
def at_risk_visits_twice(model: ModelUnderTest) -> Iterator[Problem]:
    yield from visits_at_its_chance(model, "AtRisk")
    yield from _visits_all_and_only_neighbors(model, "AtRisk")
    grid = model.once(healthy_month)
    never_moved = set(grid.homes[0])
    for homes in grid.homes:
        never_moved = {key for key in never_moved if homes.get(key) == grid.homes[0][key]}
    for key, visits in _visits_by_visitor(grid, "AtRisk").items():
        if key not in never_moved or any(id(visit.host) not in never_moved for visit in visits):
            continue
        tried = [visit.address for visit in visits]
        let_in = [visit.address for visit in visits if visit.was_let_in]
        if _in_pairs(tried) or _in_pairs(let_in) or _in_pairs_after_a_welcome(visits):
            continue
        seen = f"The AtRisk at {grid.homes[0][key]} went to {', '.join(map(str, tried[:8]))}."
        hint = "What do you remember after a first visit? And after a second?"
        yield _visit_problem(model, visits[0].visitor, seen, hint)


def _visits_by_visitor(grid: SampleGrid, kind: str) -> dict[int, list[_Visit]]:
    """The visits that people of this kind made, in order, by the id() of the visitor."""
    visits: dict[int, list[_Visit]] = {}
    for turn, homes in grid.turns("step", kind):
        host = turn.host()
        if host is not None:
            visit = _Visit(turn.person, host, homes.get(id(host)), bool(turn.meetings))
            visits.setdefault(id(turn.person), []).append(visit)
    return visits


def _in_pairs(addresses: list[Cell | None]) -> bool:
    return all(first == second for first, second in zip(addresses[::2], addresses[1::2]))


def _in_pairs_after_a_welcome(visits: list[_Visit]) -> bool:
    """Are the visits in pairs, if a first visit that was refused does not count?"""
    return_to = None
    for visit in visits:
        if return_to is not None:
            if visit.address != return_to:
                return False
            return_to = None
        elif visit.was_let_in:
            return_to = visit.address
    return True


@rule("An AtRisk lets in its own neighbors")
def at_risk_admits_neighbors(model: ModelUnderTest) -> Iterator[Problem]:
    neighbors = [each for each in _greetings(model, "AtRisk") if each.is_neighbor]
    require(neighbors, "First give each AtRisk a list of neighbors.")
    if refused := [each for each in neighbors if not each.answer]:
        host = refused[0].host
        let_in = len(neighbors) - len(refused)
        few = f"only {let_in:,} were" if let_in else "none was"
        seen = f"{len(neighbors):,} neighbors knocked, and {few} let in."
        hint = "Is every neighbor welcome, on every day?"
        if not let_in and isinstance(next(iter(host.neighbors)), tuple):
            hint = (
                "self.neighbors holds addresses such as (3, 4). What are you comparing them with?"
            )
        yield _hello_problem(model, host, seen, hint, wrong_answer=False)


@rule("An AtRisk lets in nobody else")
def at_risk_refuses_others(model: ModelUnderTest) -> Iterator[Problem]:
    greetings = _greetings(model, "AtRisk")
    require(
        any(each.is_neighbor for each in greetings), "First give each AtRisk a list of neighbors."
    )
    strangers = [each for each in greetings if not each.is_neighbor]
    if let_in := [each for each in strangers if each.answer]:
        seen = (
            f"{len(strangers):,} people who are not its neighbors knocked, "
            f"and {len(let_in):,} were let in."
        )
        hint = "Whose list of neighbors do you look in?"
        yield _hello_problem(model, let_in[0].host, seen, hint, wrong_answer=True)


@rule("There are Wanderers, and they make visits")
def wanderers_visit(model: ModelUnderTest) -> Iterator[Problem]:
    grid = model.once(healthy_month)
    kinds = grid.by_kind()
    population = grid.world.population
    if "Wanderer" in kinds or "Wanderer" in model.broken:
        yield from visits_at_its_chance(model, "Wanderer")
    elif cls := model.model_info.kinds.get("wanderer"):
        seen = "There is a class Wanderer, but no Wanderer is put on the grid."
        try:
            with model.guarded(), grid.world.running():
                for _ in range(20):
                    cls(population, 5, 5).social_behavior()
        except Crash as crash:
            seen += f" That hides an error. {crash.problem.seen} {crash.problem.where}"
        except NotYet:
            pass
        yield model.problem(population, "__init__", seen, "Is Proportion_Wanderer in your draw?")
    elif all(
        kind in kinds and model.has(kinds[kind][0], "hello") for kind in ("Typical", "AtRisk")
    ):
        yield model.problem(population, "__init__", "There is no class Wanderer.", "Write it next.")
    else:
        raise NotYet("Write class Wanderer first.")


@rule("Wanderers reach further than Typicals")
def wanderers_reach_further(model: ModelUnderTest) -> Iterator[Problem]:
    grid = model.once(healthy_month)
    near = USUAL["Visit_Dist"]["Typical"]
    person = model.people(grid, "Wanderer")[0]
    trips = [
        grid.shortest_distance(homes[id(turn.person)], homes[id(turn.host())])
        for turn, homes in grid.turns("step", "Wanderer")
        if id(turn.host()) in homes
    ]
    if max(require(trips, "First make a Wanderer visit.")) <= near:
        seen = (
            f"No Wanderer went further than {max(trips)} cells. Their Visit_Dist was "
            f"{USUAL['Visit_Dist']['Wanderer']}, and a Typical's was {near}."
        )
        hint = "Which section does a Wanderer read? Which distance does it use?"
        yield _visit_problem(model, person, seen, hint)


def _visits_all_and_only_neighbors(model: ModelUnderTest, kind: str) -> Iterator[Problem]:
    grid = model.once(healthy_month)
    nobody_moved = grid.homes[0] == grid.homes[-1]
    visited: dict[int, set[Cell]] = {}  # by the id() of the visitor
    for turn, homes in grid.turns("step", kind):
        cell = homes.get(id(turn.host()))
        if cell is None:
            continue
        person = turn.person
        home = homes[id(person)]
        visited.setdefault(id(person), set()).add(cell)
        if turn.neighbors:
            is_neighbor = cell in turn.neighbors
        else:
            is_neighbor = grid.shortest_distance(home, cell) <= USUAL["Visit_Dist"][kind]
        if nobody_moved and not is_neighbor:
            seen = f"The {kind} at {home} went to {cell}, but its neighbors are {turn.neighbors}."
            yield _visit_problem(model, person, seen, "Choose the host from self.neighbors.")
            return
    if visited and all(len(cells) == 1 for cells in visited.values()):
        seen = f"In {len(grid.days)} days, each {kind} went to the same neighbor every time."
        yield _visit_problem(model, person, seen, "When do you choose a neighbor at random?")


def _greetings(model: ModelUnderTest, kind: str) -> list[_Greeting]:
    """Call the hello of each healthy person of this kind, with many visitors."""
    grid = model.once(healthy_month)
    hosts = model.people(grid, kind)
    model.needs("hello", of=hosts[0])
    greetings = []
    with model.guarded(), grid.world.running():
        for host in hosts:
            if host.state.name == "vulnerable":
                neighbors = model.neighbors(grid, host)
                for visitor, answer in ask_hello(grid, host):
                    greetings.append(_Greeting(host, visitor, id(visitor) in neighbors, answer))
    return require(greetings, f"No {kind} stayed well for long enough to be asked.")


def _visit_problem(model: ModelUnderTest, person: Person, seen: str, hint: str) -> Problem:
    """A problem in social_behavior, whose command watches this person."""
    command = model.watch_command(model.once(healthy_month), person)
    return model.problem(person, "social_behavior", seen, hint, show=command)


def _hello_problem(
    model: ModelUnderTest, host: Person, seen: str, hint: str, wrong_answer: bool
) -> Problem:
    """A problem in hello. If a host gave the wrong answer in a run, its command watches them."""
    grid = model.once(healthy_month)
    kind = kind_of(host)
    for turn, _ in grid.turns("step"):
        for other, answer in turn.knocks:
            if kind_of(other) == kind and bool(answer) == wrong_answer:
                right_answer = kind == "Typical" or id(turn.person) in model.neighbors(grid, other)
                if right_answer != wrong_answer:
                    host = other
    return model.problem(host, "hello", seen, hint, show=model.watch_command(grid, host))
