"""Check the visits that one kind of person made on a sample grid: how often, and to whom."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.recorder import Turn
from classroom.harness.sample_grid import Cell, SampleGrid
from classroom.harness.sample_settings import BUILT_IN, SIDE
from classroom.harness.shared_grids import require
from classroom.harness.verdicts import Problem, is_about
from worlds.grid.adapter.model_info import Person


class Visit(NamedTuple):
    """One attempt to visit a host, who may or may not have let the visitor in."""

    visitor: Person
    host: Person
    home: Cell
    address: Cell
    neighbors: Sequence[Cell]  # the visitor's
    was_let_in: bool


def by_visitor(grid: SampleGrid, kind: str) -> list[list[Visit]]:
    """Return a list of visits, in order, for each person of this kind who made any."""
    if kind in grid.visits:
        return grid.visits[kind]
    visits: dict[int, list[Visit]] = {}
    for turn, homes in grid.turns("step", kind):
        if (turn.knocks or turn.meetings) and id(host := turn.host()) in homes:
            person = turn.person
            home, address = homes[id(person)], homes[id(host)]
            visit = Visit(person, host, home, address, turn.neighbors, bool(turn.meetings))
            visits.setdefault(id(person), []).append(visit)
    return grid.visits.setdefault(kind, list(visits.values()))


def problem(
    model: ModelUnderTest, grid: SampleGrid, person: Person, seen: str, hint: str
) -> Problem:
    """Return a Problem in social_behavior, with a command that watches this person."""
    command = model.watch_command(grid, person)
    return model.problem(person, "social_behavior", seen, hint, show=command)


def how_often(model: ModelUnderTest, grid: SampleGrid, kind: str) -> Iterator[Problem]:
    """Check that this kind makes visits, meets its hosts, and goes out as P_Visit says."""
    person = model.people(grid, kind)[0]
    model.raise_if_crashed(grid, person, "social_behavior")
    steps = [(t, homes) for t, homes in grid.turns("step", kind) if t.before == "vulnerable"]
    turns = require([turn for turn, _ in steps], "First make Population.step step everyone.")
    was_welcomed = any(answer for turn in turns for _, answer in turn.knocks)
    if not any(turn.decisions or turn.host() is not None for turn in turns):
        seen = f"In {len(grid.days)} days, no {kind}'s step called social_behavior."
        yield model.problem(person, "step", seen, "It must do that once a day.")
    elif all(turn.host() is None for turn in turns):
        hint = "On some days it must choose a host, ask hello, and meet. How do you test P_Visit?"
        yield problem(
            model, grid, person, f"In {len(grid.days)} days, no {kind} made a visit.", hint
        )
    elif not any(turn.meetings for turn in turns) and was_welcomed:
        seen = f"A {kind} was welcomed, but never met anyone."
        yield problem(model, grid, person, seen, "What follows a welcome?")
    elif kind in BUILT_IN:
        yield from _one_visit_a_day(model, grid, kind, turns)
        reach = grid.setting(kind, "Visit_Dist")
        free = [turn for turn, homes in steps if _can_go_anywhere(turn, homes, reach)]
        yield from _at_p_visit(model, grid, kind, free)


def _one_visit_a_day(
    model: ModelUnderTest, grid: SampleGrid, kind: str, turns: list[Turn]
) -> Iterator[Problem]:
    for turn in turns:
        if not turn.knocks and not turn.meetings:
            continue
        hosts = {id(host) for host, _ in turn.knocks}.union(map(id, turn.met()))
        chances = [(id(a), id(b)) for a, b in turn.chances if a is not b]
        if len(hosts) > 1:
            seen = f"A {kind} made {len(hosts)} visits in one day."
            hint = "Choose one host a day. Is your visit inside a loop?"
        elif len(set(chances)) < len(chances):
            seen = f"A {kind} met the same host {max(Counter(chances).values())} times in one day."
            hint = "One meeting is enough, because the disease can pass either way in it."
        elif len(chances) == 1 and not turn.has_called_meet and model.has(turn.person, "meet"):
            seen = f"A {kind} called maybe_transmit itself, so the disease could go one way only."
            hint = "A visit that is welcomed is a meeting. Which method does a meeting?"
        elif any(visitor is not turn.person for visitor in turn.announced):
            seen = f"A {kind} called its host's hello with someone else as the visitor."
            hint = "hello must be told who is knocking."
        else:
            continue
        yield problem(model, grid, turn.person, seen, hint)
        return


def _at_p_visit(
    model: ModelUnderTest, grid: SampleGrid, kind: str, turns: list[Turn]
) -> Iterator[Problem]:
    if not turns:
        return
    went = [turn.host() is not None for turn in turns]
    welcomed = [turn for turn in turns if turn.knocks and turn.knocks[0][1]]
    went_in = [bool(turn.meetings or turn.knocks[1:]) for turn in welcomed]
    if all(went) and welcomed:  # a model may ask hello every day, and then draw P_Visit
        turns, went = welcomed, went_in
    elif not all(went_in):
        seen = f"{went_in.count(False):,} times, a {kind} was welcomed but did not meet the host."
        yield problem(model, grid, turns[0].person, seen, "What follows a welcome?")
    chance = grid.setting(kind, "P_Visit")
    if is_about(sum(went), len(turns), chance):
        return
    # A model may have days of rest, on which step leaves social_behavior out. But a step that
    # calls it with the chance P_Visit has applied P_Visit twice.
    decided = sum(turn.decisions > 0 for turn in turns)
    if decided < len(turns) and not is_about(decided, len(turns), chance):
        seen = f"On {1 - decided / len(turns):.0%} of days, a {kind}'s step left out its visit."
        yield model.problem(turns[0].person, "step", seen, remark=True)
        yield from _at_p_visit(model, grid, kind, [turn for turn in turns if turn.decisions])
        return
    changed = sum(_changed_chance(grid, turn, chance) for turn in turns) / len(turns)
    seen = f"A {kind} went out on {sum(went) / len(turns):.0%} of days"
    if is_about(sum(went), len(turns), changed):
        seen += ". That follows their P_Visit, which your model changes during the run."
        yield model.problem(turns[0].person, "social_behavior", seen, remark=True)
    else:
        seen += f", but its P_Visit was {changed:.2g}."
        hint = "Draw one random number a day, and compare it with self.P_Visit."
        yield problem(model, grid, turns[0].person, seen, hint)


def _changed_chance(grid: SampleGrid, turn: Turn, chance: float) -> float:
    """Return the chance of a visit in this turn, scaled by any change to P_Visit since day 0."""
    first = grid.first_p_visit.get(id(turn.person))
    if not first or turn.p_visit is None:
        return chance
    return min(max(chance * turn.p_visit / first, 0), 1)


def _can_go_anywhere(turn: Turn, homes: dict[int, Cell], reach: float) -> bool:
    """Can every address that this person might draw be visited?

    A model may stay in when it draws its own home, an empty cell, or one off the grid.
    """
    row, col = homes[id(turn.person)]
    is_inside = reach <= min(row, col) and max(row, col) < SIDE - reach
    return is_inside and (row, col) not in turn.neighbors and len(homes) == SIDE * SIDE


def in_every_state(model: ModelUnderTest, grid: SampleGrid, kind: str) -> Iterator[Problem]:
    """Check that people who are ill, or have been, still go out."""
    for state in ("asymptomatic", "recovered", "symptomatic"):
        turns = [turn for turn, _ in grid.turns("step", kind) if turn.before == state]
        chance = grid.setting(kind, "P_Visit")
        expected = sum(_changed_chance(grid, turn, chance) for turn in turns)
        if expected >= 10 and all(turn.host() is None for turn in turns):
            seen = f"No {kind} made a visit while {state}."
            hint = "P_Visit is the chance on every day of their life. Does step go on to the visit?"
            is_meant = state == "symptomatic" or model.is_extended(grid)
            method = "social_behavior" if any(turn.decisions for turn in turns) else "step"
            yield model.problem(turns[0].person, method, seen, hint, remark=is_meant)


def only_neighbors(model: ModelUnderTest, grid: SampleGrid, kind: str) -> Iterator[Problem]:
    """Check that this kind visits nobody but its neighbors."""
    for visit in (visit for visits in by_visitor(grid, kind) for visit in visits):
        if visit.neighbors:
            is_neighbor = visit.address in visit.neighbors
        else:
            how_far = grid.shortest_distance(visit.home, visit.address)
            is_neighbor = how_far <= grid.setting(kind, "Visit_Dist")
        if not is_neighbor and grid.nobody_moved():
            seen = (
                f"The {kind} at {visit.home} went to {visit.address}, "
                f"but its neighbors are {visit.neighbors}."
            )
            yield problem(model, grid, visit.visitor, seen, "Choose the host from self.neighbors.")
            return


def any_neighbor(
    model: ModelUnderTest, grid: SampleGrid, kind: str, visits_each: int
) -> Iterator[Problem]:
    """Check that every neighbor has the same chance, each time that a new one is chosen."""
    everyones = by_visitor(grid, kind)
    if not everyones:
        return
    person = everyones[0][0].visitor
    if all(len({visit.address for visit in visits}) == 1 for visits in everyones):
        seen = f"In {len(grid.days)} days, each {kind} went to the same neighbor every time."
        yield problem(model, grid, person, seen, "When do you choose a neighbor at random?")
    count = int(grid.setting(kind, "N_Neighbors"))
    choices = [_places_in_list(visits[::visits_each], count) for visits in everyones]
    choices = [places for places in choices if places]
    hint = "Every neighbor must have the same chance, each time that you choose."
    every_choice = [place for places in choices for place in places]
    first_choices = [places[0] for places in choices]
    for places, what in ((every_choice, "choices"), (first_choices, "first choices")):
        place = min(range(count), key=places.count)
        if not all(is_about(places.count(each), len(places), 1 / count) for each in range(count)):
            seen = (
                f"Each {kind} had {count} neighbors, but only {places.count(place):,} of "
                f"{len(places):,} {what} were self.neighbors[{place}]."
            )
            yield problem(model, grid, person, seen, hint)
    same = [one == other for places in choices for one, other in pairwise(places)]
    may_avoid_the_last = visits_each > 1 and sum(same) < len(same) / count
    if not is_about(sum(same), len(same), 1 / count) and not may_avoid_the_last:
        seen = (
            f"With {count} neighbors, a {kind} chose the same one again "
            f"{sum(same) / len(same):.0%} of the time. By chance it would be {1 / count:.0%}."
        )
        yield problem(model, grid, person, seen, hint)


def _places_in_list(visits: list[Visit], count: int) -> list[int]:
    """Return each host's index in the visitor's neighbors.

    Return [] unless every host is in one unchanging list of `count` different neighbors.
    """
    neighbors = visits[0].neighbors
    if len(set(neighbors) - {visits[0].home}) != count or len(neighbors) != count:
        return []
    if any(visit.neighbors != neighbors or visit.address not in neighbors for visit in visits):
        return []
    return [neighbors.index(visit.address) for visit in visits]


def are_in_pairs(visits: list[Visit]) -> bool:
    """Is each host visited twice in a row? A model need not count a visit that was refused."""
    tried = [visit.address for visit in visits]
    let_in = [visit.address for visit in visits if visit.was_let_in]
    return _in_pairs(tried) or _in_pairs(let_in) or _in_pairs_after_a_welcome(visits)


def _in_pairs(addresses: list[Cell]) -> bool:
    return all(first == second for first, second in zip(addresses[::2], addresses[1::2]))


def _in_pairs_after_a_welcome(visits: list[Visit]) -> bool:
    return_to = None
    for visit in visits:
        if return_to is not None:
            if visit.address != return_to:
                return False
            return_to = None
        elif visit.was_let_in:
            return_to = visit.address
    return True
