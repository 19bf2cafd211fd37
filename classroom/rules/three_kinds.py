"""Rules of the assignment: what each of the three kinds does."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.sample_grid import SampleGrid, kind_of
from classroom.harness.sample_settings import (
    NO_NEIGHBORS,
    ONE_NEIGHBOR,
    OTHER_GRID,
    USUAL,
    USUAL_GRID,
)
from classroom.harness.shared_grids import healthy_month, months, require
from classroom.harness.verdicts import Check, Crash, NotYet, Problem, is_about, rule, with_articles
from classroom.rules import greetings, outings
from classroom.rules.visits import visits_at_its_chance

_DIRECTIONS = {"up": (0, -1), "down": (0, 1), "left": (1, -1), "right": (1, 1)}  # axis and sign
_ENOUGH_TRIPS = 300  # for about 30 of them to reach each side of the square


@rule("A Typical visits its neighbors, at P_Visit")
def typical_visits(model: ModelUnderTest) -> Iterator[Problem]:
    for check in TYPICAL_VISITS:
        yield from check(model)


@rule("A Typical welcomes everyone")
def typical_welcomes(model: ModelUnderTest) -> Iterator[Problem]:
    for grid, asked in greetings.on_each_grid(model, "Typical"):
        if refused := [each for each in asked if not each.answer]:
            seen = (
                f"{len(refused):,} of {len(asked):,} visitors were refused. "
                f"One was a {kind_of(refused[0].visitor)}."
            )
            hint = "What does hello return for that visitor?"
            if grid.sample == OTHER_GRID:
                hint = f"P_Greet was {grid.setting('Typical', 'P_Greet')}. Should that matter here?"
            yield greetings.problem(model, grid, refused, seen, hint)


@rule("An AtRisk visits each neighbor twice in a row")
def at_risk_visits_twice(model: ModelUnderTest) -> Iterator[Problem]:
    for check in AT_RISK_VISITS:
        yield from check(model)


def _only_neighbors(model: ModelUnderTest, kind: str) -> Iterator[Problem]:
    for grid in months(model):
        yield from outings.only_neighbors(model, grid, kind)


def _any_neighbor(model: ModelUnderTest, kind: str, visits_each: int) -> Iterator[Problem]:
    for grid in months(model):
        yield from outings.any_neighbor(model, grid, kind, visits_each)


def _in_pairs(model: ModelUnderTest) -> Iterator[Problem]:
    for grid in months(model):
        stayed = grid.never_moved()
        for visits in outings.by_visitor(grid, "AtRisk"):
            people = [visits[0].visitor, *(visit.host for visit in visits)]
            if stayed.issuperset(map(id, people)) and not outings.are_in_pairs(visits):
                addresses = ", ".join(str(visit.address) for visit in visits[:8])
                seen = f"The AtRisk at {visits[0].home} went to {addresses}."
                hint = "What do you remember after a first visit? And after a second?"
                yield outings.problem(model, grid, visits[0].visitor, seen, hint)


def _three_days(sample: int, model: ModelUnderTest) -> SampleGrid:
    with model.guarded(sample=sample):
        return model.numbered_grid(sample).run_days(3)


_FEW_NEIGHBORS = {sample: partial(_three_days, sample) for sample in (NO_NEIGHBORS, ONE_NEIGHBOR)}


def _with_few_neighbors(model: ModelUnderTest, kind: str) -> Iterator[Problem]:
    """Check this kind's visits when people have no neighbors, or only one.

    Only the starter asks for this, so a model written from the course's handout is skipped.
    """
    if not model.is_from_the_starter():
        return
    for sample, had, hint in [
        (NO_NEIGHBORS, "no neighbors", "Someone with no neighbors stays in."),
        (ONE_NEIGHBOR, "one neighbor", "Someone with one neighbor always chooses that one."),
    ]:
        try:
            with model.guarded(sample=sample):
                grid = model.once(_FEW_NEIGHBORS[sample])
                person = model.people(grid, kind)[0]
                model.raise_if_crashed(grid, person, "social_behavior")
        except Crash as crash:
            seen = with_articles(f"A {kind} had {had}. ") + crash.problem.seen
            yield replace(crash.problem, seen=seen, hint=hint)
            return
        everyones = outings.by_visitor(grid, kind)
        if sample == ONE_NEIGHBOR and not everyones:
            yield outings.problem(model, grid, person, f"With {had}, no {kind} went out.", hint)
        for first, *_ in everyones:
            if not first.neighbors:
                seen = f"A {kind} with no neighbors went to {first.address}."
                yield outings.problem(model, grid, first.visitor, seen, hint)


# The checks in typical_visits and at_risk_visits_twice. With --partial, each earns its share.
TYPICAL_VISITS: list[Check] = [
    partial(visits_at_its_chance, kind="Typical"),
    partial(_only_neighbors, kind="Typical"),
    partial(_any_neighbor, kind="Typical", visits_each=1),
    partial(_with_few_neighbors, kind="Typical"),
]
AT_RISK_VISITS: list[Check] = [
    partial(visits_at_its_chance, kind="AtRisk"),
    partial(_only_neighbors, kind="AtRisk"),
    _in_pairs,
    partial(_any_neighbor, kind="AtRisk", visits_each=2),
    partial(_with_few_neighbors, kind="AtRisk"),
]


@rule("An AtRisk lets in its own neighbors")
def at_risk_admits_neighbors(model: ModelUnderTest) -> Iterator[Problem]:
    for grid, asked in _at_risk_greetings(model):
        neighbors = [each for each in asked if each.is_neighbor]
        if refused := [each for each in neighbors if not each.answer]:
            let_in = len(neighbors) - len(refused)
            few = f"only {let_in:,} were" if let_in else "none was"
            seen = f"{len(neighbors):,} neighbors knocked, and {few} let in."
            hint = "Is every neighbor welcome, on every day?"
            if not let_in and isinstance(next(iter(refused[0].host.neighbors)), tuple):
                hint = "self.neighbors holds addresses such as (3, 4). "
                hint += "What are you comparing them with?"
            yield greetings.problem(model, grid, refused, seen, hint)


@rule("An AtRisk lets in nobody else")
def at_risk_refuses_others(model: ModelUnderTest) -> Iterator[Problem]:
    for grid, asked in _at_risk_greetings(model):
        strangers = [each for each in asked if not each.is_neighbor]
        if let_in := [each for each in strangers if each.answer]:
            seen = (
                f"{len(strangers):,} people who are not its neighbors knocked, "
                f"and {len(let_in):,} were let in."
            )
            hint = "Whose list of neighbors do you look in?"
            yield greetings.problem(model, grid, let_in, seen, hint)


def _at_risk_greetings(
    model: ModelUnderTest,
) -> Iterator[tuple[SampleGrid, list[greetings.Greeting]]]:
    for grid, asked in greetings.on_each_grid(model, "AtRisk"):
        if grid is model.once(healthy_month):
            has_neighbors = any(each.is_neighbor for each in asked)
            require(has_neighbors, "First give each AtRisk a list of neighbors.")
        yield grid, asked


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
    trips = [visit for visits in _wanderers_visits(model, grid) for visit in visits]
    furthest = max(grid.shortest_distance(trip.home, trip.address) for trip in trips)
    if furthest <= near:
        seen = (
            f"No Wanderer went further than {furthest} cells. Their Visit_Dist was "
            f"{USUAL['Visit_Dist']['Wanderer']}, and a Typical's was {near}."
        )
        hint = "Which section does a Wanderer read? Which distance does it use?"
        yield outings.problem(model, grid, trips[0].visitor, seen, hint)


@rule("A Wanderer visits a new address each time, within Visit_Dist")
def wanderers_go_somewhere_new(model: ModelUnderTest) -> Iterator[Problem]:
    for grid in months(model):
        everyones = _wanderers_visits(model, grid)
        trips = [visit for visits in everyones for visit in visits]
        # The course asks only that a Wanderer travels widely. Our starter asks for more.
        may_keep_a_list = not model.is_from_the_starter()
        if not (may_keep_a_list and all(trip.address in trip.neighbors for trip in trips)):
            yield from _within_reach(model, grid, trips)
        different = [len({visit.address for visit in visits}) for visits in everyones]
        if sum(different) < 0.6 * sum(map(len, everyones)):  # by chance it is about 0.9
            count, visits = min(zip(different, everyones), key=lambda each: each[0] / len(each[1]))
            seen = (
                f"The Wanderer at {visits[0].home} made {len(visits)} visits, "
                f"to only {count} of the addresses in its reach."
            )
            hint = "Draw a new address for every visit. Do not keep a list."
            if may_keep_a_list:
                seen += " The course's handout allows a list of far neighbors."
                yield model.problem(visits[0].visitor, "social_behavior", seen, remark=True)
            else:
                yield outings.problem(model, grid, visits[0].visitor, seen, hint)
    yield from _stays_in_with_nowhere_to_go(model)


def _wanderers_visits(model: ModelUnderTest, grid: SampleGrid) -> list[list[outings.Visit]]:
    model.people(grid, "Wanderer")
    return require(outings.by_visitor(grid, "Wanderer"), "First make a Wanderer visit.")


def _within_reach(
    model: ModelUnderTest, grid: SampleGrid, trips: list[outings.Visit]
) -> Iterator[Problem]:
    """Check that Wanderers go as far as Visit_Dist in each direction, and no further."""
    reach = grid.setting("Wanderer", "Visit_Dist")
    hint = "Draw the address from all round the Wanderer's own row and col, with self.Visit_Dist."
    longest = max(trips, key=lambda trip: grid.shortest_distance(trip.home, trip.address))
    if grid.shortest_distance(longest.home, longest.address) > reach and grid.nobody_moved():
        seen = (
            f"The Wanderer at {longest.home} went to {longest.address}, "
            f"but its Visit_Dist was {reach}."
        )
        yield outings.problem(model, grid, longest.visitor, seen, hint)
    if grid.sample != OTHER_GRID:
        return
    furthest = grid.shortest_distance(longest.home, longest.address)
    if furthest < reach and len(trips) >= _ENOUGH_TRIPS // 4:  # any of the four sides will do
        seen = f"Their Visit_Dist was {reach}, but no Wanderer went further than {furthest} cells."
        yield outings.problem(model, grid, longest.visitor, seen, hint)
    if len(trips) < _ENOUGH_TRIPS:
        return
    for direction, (axis, sign) in _DIRECTIONS.items():
        if all(sign * (trip.address[axis] - trip.home[axis]) != reach for trip in trips):
            seen = (
                f"Their Visit_Dist was {reach}, but in {len(trips):,} visits "
                f"no Wanderer went {reach} cells {direction}."
            )
            yield outings.problem(model, grid, trips[0].visitor, seen, hint)


def _stays_in_with_nowhere_to_go(model: ModelUnderTest) -> Iterator[Problem]:
    """Yield a remark if a Wanderer crashes when there is no address to visit.

    It is not a failure, because the starter does not ask for this case.
    """
    if not model.is_from_the_starter():
        return
    with model.guarded():
        grid = model.sample_grid()
        grid.world.population.neighbors = lambda *_, **__: []  # as it is with Visit_Dist = 0
        wanderers = model.people(grid, "Wanderer")
        with grid.world.running():
            for person in wanderers:
                person.social_behavior()
    if grid.recorder.errors.get((type(wanderers[0]), "social_behavior")):
        seen = "With a Visit_Dist of 0 there is nowhere to go, and a Wanderer would crash."
        yield model.problem(wanderers[0], "social_behavior", seen, remark=True)


@rule("A Wanderer lets anyone in, at P_Greet")
def wanderers_greet(model: ModelUnderTest) -> Iterator[Problem]:
    hint = "Draw one random number for each visitor, and compare it with self.P_Greet."
    for sample in (OTHER_GRID, USUAL_GRID):
        with model.guarded(sample=sample):
            grid = model.numbered_grid(sample)  # on day 0, before a lockdown can change it
        asked = greetings.on_grid(model, grid, "Wanderer")
        require(asked, "No Wanderer was well, so none could be asked.")
        chance = grid.setting("Wanderer", "P_Greet")
        let_in = sum(bool(each.answer) for each in asked)
        answers = {(id(each.host), bool(each.answer)) for each in asked}
        if not is_about(let_in, len(asked), chance):
            seen = f"With P_Greet {chance:g}, Wanderers let in {let_in:,} of {len(asked):,} people."
        elif chance < 1 and len(answers) == len({id(each.host) for each in asked}):
            seen = f"With P_Greet {chance:g}, each Wanderer gave all its visitors the same answer."
        else:
            continue
        host = asked[0].host
        if let_in == len(asked) and not model.is_from_the_starter():
            seen += " The course's handout allows a Wanderer to welcome everyone."
            yield model.problem(host, "hello", seen, remark=True)
        else:
            yield model.problem(host, "hello", seen, hint, show=model.watch_command(grid, host))
