"""Rules about visits that hold for every kind."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from classroom.harness.model_under_test import SIDE, USUAL, ModelUnderTest
from classroom.harness.recorder import Turn
from classroom.harness.sample_grid import Cell, SampleGrid, kind_of
from classroom.harness.shared_grids import healthy_month, outbreak, require
from classroom.harness.verdicts import Crash, NotYet, Problem, is_about, rule
from worlds.grid.adapter.model_info import Person


def ask_hello(grid: SampleGrid, host: Person) -> list[tuple[Person, Any]]:
    """Each visitor and this host's hello to them: everyone near, and one of each kind."""
    row, col = grid.homes[-1][id(host)]
    near = (grid.at((row + down, col + across)) for down in range(-2, 3) for across in range(-2, 3))
    callers = [*near, *grid.one_of_each]
    return [(c, host.hello(c)) for c in callers if c is not None and c is not host]


@rule("hello answers True or False")
def hello_answers(model: ModelUnderTest) -> Iterator[Problem]:
    grid = model.once(healthy_month)
    kinds = grid.by_kind()
    written = [people for people in kinds.values() if model.has(people[0], "hello")]
    with model.guarded(), grid.world.running():
        for host in (host for people in written for host in people[:40]):
            for visitor, answer in ask_hello(grid, host):
                if type(answer).__name__ not in ("bool", "bool_"):
                    seen = f"A {kind_of(host)} answered {answer!r:.40} to a {kind_of(visitor)}."
                    hint = "Every way through hello must end in return True or return False."
                    yield model.problem(
                        host, "hello", seen, hint, show=model.watch_command(grid, host)
                    )
                    break
    for people in kinds.values():
        model.needs("hello", of=people[0])


@rule("Nobody meets a host who refused")
def refusals_count(model: ModelUnderTest) -> Iterator[Problem]:
    grid = model.once(healthy_month)
    visits = [turn for turn, _ in grid.turns("step") if turn.meetings or turn.knocks]
    require(visits, "First make someone visit.")
    require([p for p in grid.one_of_each if model.has(p, "hello")], "Write a hello method first.")
    hint = "Ask the host's hello first, and meet only if it says True."
    for turn in visits:
        for host in turn.met():
            said = [answer for asked, answer in turn.knocks if asked is host]
            if not said and host is not turn.person and model.has(host, "hello"):
                with grid.world.running():  # they did not ask; what would the answer have been?
                    said = [host.hello(turn.person) or kind_of(host) != "AtRisk"]
            if said and not any(said):
                seen = (
                    f"A {kind_of(turn.person)} met a {kind_of(host)} whose hello says no to them."
                )
                show = model.watch_command(grid, host)
                yield model.problem(turn.person, "social_behavior", seen, hint, show=show)
                return


@rule("A kind with a P_Visit makes visits")
def kinds_make_visits(model: ModelUnderTest) -> Iterator[Problem]:
    grid = model.once(healthy_month)
    waiting = []
    for kind in grid.by_kind():
        try:
            yield from visits_at_its_chance(model, kind)
        except NotYet as reason:
            waiting.append(reason)
    if waiting:
        raise waiting[0]
    with suppress(Crash, NotYet):
        for turn, _ in model.once(outbreak).turns("step"):
            if turn.before == "dead" and turn.host() is not None:
                seen = "The dead still make visits, as in the handout. That does no harm."
                yield model.problem(turn.person, "step", seen, remark=True)
                return


def visits_at_its_chance(model: ModelUnderTest, kind: str) -> Iterator[Problem]:
    """Check that this kind makes visits, meets its hosts, and goes out as P_Visit says."""
    grid = model.once(healthy_month)
    person = model.people(grid, kind)[0]
    model.raise_if_crashed(grid, person, "social_behavior")
    steps = [(t, homes) for t, homes in grid.turns("step", kind) if t.before == "vulnerable"]
    turns = require([turn for turn, _ in steps], "First make Population.step step everyone.")
    was_welcomed = any(answer for turn in turns for _, answer in turn.knocks)
    chance = USUAL["P_Visit"].get(kind)

    def problem(seen: str, hint: str) -> Problem:
        return model.problem(
            person, "social_behavior", seen, hint, show=model.watch_command(grid, person)
        )

    if all(turn.host() is None for turn in turns):
        hint = "On some days it must choose a host, ask hello, and meet. How do you test P_Visit?"
        yield problem(f"In {len(grid.days)} days, no {kind} made a visit.", hint)
    elif not any(turn.meetings for turn in turns) and was_welcomed:
        yield problem(f"A {kind} was welcomed, but never met anyone.", "What follows a welcome?")
    elif chance:
        free = [turn for turn, homes in steps if _can_go_anywhere(grid, turn, homes, kind)]
        visits = sum(turn.host() is not None for turn in free)
        if is_about(visits, len(free), chance):
            return
        changed = sum(_changed_chance(grid, turn, chance) for turn in free) / len(free)
        seen = f"A {kind} went out on {visits / len(free):.0%} of days"
        if is_about(visits, len(free), changed):
            seen += ". That follows their P_Visit, which your model changes during the run."
            yield model.problem(person, "social_behavior", seen, remark=True)
        else:
            seen += f", but P_Visit was {changed:.2g}."
            yield problem(seen, "Draw one random number a day, and compare it with P_Visit.")


def _changed_chance(grid: SampleGrid, turn: Turn, chance: float) -> float:
    """The chance of a visit in this turn, if the model has changed their P_Visit since day 0."""
    first = grid.first_p_visit.get(id(turn.person))
    if not first or turn.p_visit is None:
        return chance
    return min(max(chance * turn.p_visit / first, 0), 1)


def _can_go_anywhere(grid: SampleGrid, turn: Turn, homes: dict[int, Cell], kind: str) -> bool:
    """Can every address that this person might draw be visited?

    A model may stay in when it draws its own home, an empty cell, or one off the grid.
    """
    row, col = homes[id(turn.person)]
    reach = USUAL["Visit_Dist"][kind]
    is_inside = reach <= min(row, col) and max(row, col) < SIDE - reach
    return is_inside and (row, col) not in turn.neighbors and len(homes) == SIDE * SIDE
