"""Rules about visits that hold for every kind."""

from collections.abc import Iterator
from contextlib import suppress

from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.sample_grid import SampleGrid, kind_of
from classroom.harness.sample_settings import BUILT_IN
from classroom.harness.shared_grids import every_state, healthy_month, months, outbreak, require
from classroom.harness.verdicts import Crash, NotYet, Problem, rule
from classroom.rules import outings
from classroom.rules.greetings import ask_hello
from worlds.grid.adapter.model_info import Person


@rule("hello answers True or False")
def hello_answers(model: ModelUnderTest) -> Iterator[Problem]:
    for grid in months(model):
        for people in grid.by_kind().values():
            if model.has(people[0], "hello"):
                yield from _answers_of(model, grid, people[:40])
    for people in model.once(healthy_month).by_kind().values():
        model.needs("hello", of=people[0])


def _answers_of(model: ModelUnderTest, grid: SampleGrid, hosts: list[Person]) -> Iterator[Problem]:
    with model.guarded(sample=grid.sample), grid.world.running():
        asked = [(host, *each) for host in hosts for each in ask_hello(grid, host)]
    odd = [each for each in asked if type(each[2]).__name__ not in ("bool", "bool_")]
    if not odd:
        return
    host, visitor, answer = next((each for each in odd if each[2] is not None), odd[0])
    seen = f"A {kind_of(host)} answered {answer!r:.40} to a {kind_of(visitor)}."
    if answer is None and any(each[2] for each in asked):
        yield model.problem(host, "hello", f"{seen} That works as False does.", remark=True)
    else:
        hint = "Every way through hello must end in return True or return False."
        yield model.problem(host, "hello", seen, hint, show=model.watch_command(grid, host))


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
    """Check that this kind makes visits. A built-in kind must make them as P_Visit says."""
    if kind in model.kinds_that_visit_rightly:  # two rules ask this
        return
    is_right = True
    for problem in _problems_with_visits(model, kind):
        is_right = False
        yield problem
    if is_right:
        model.kinds_that_visit_rightly.add(kind)


def _problems_with_visits(model: ModelUnderTest, kind: str) -> Iterator[Problem]:
    if kind not in BUILT_IN:
        yield from outings.how_often(model, model.once(healthy_month), kind)
        return
    for grid in months(model):
        yield from outings.how_often(model, grid, kind)
    if mixed := every_state(model):
        yield from outings.in_every_state(model, mixed, kind)
