"""Rules about illness: who catches it from whom, how long it lasts, and how it ends."""

import itertools
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.sample_grid import SampleGrid, kind_of
from classroom.harness.sample_settings import BUILT_IN
from classroom.harness.shared_grids import grid_without_visits, healthy_month, infect, require
from classroom.harness.verdicts import Crash, NotYet, Problem, is_about, rule
from worlds.grid.adapter.model_info import CONTAGIOUS, Person

TRANSMIT = {"Typical": 0.3, "AtRisk": 0.7, "Wanderer": 0.5}
INCUBATE = {"Typical": 3, "AtRisk": 2, "Wanderer": 6}
RECOVER = {"Typical": 6, "AtRisk": 5, "Wanderer": 3}
DEATH = {"Typical": 0.1, "AtRisk": 0.3, "Wanderer": 0.2}
NOBODY_ILL = "First make infect, step and tick take someone through an illness."


class _Meeting(NamedTuple):
    """One meeting that a rule arranged, to see whether the source infects the target."""

    source: Person
    source_state: str
    target: Person
    target_state: str
    source_calls: bool  # was it source.meet(target), and not target.meet(source)?
    was_caught: bool


class _Day(NamedTuple):
    """One day of one person's illness."""

    state: str
    symptomatic_days: int  # so far, including this day
    died: bool  # were they dead the next day?


@rule("seed starts the outbreak")
def seed_infects(model: ModelUnderTest) -> Iterator[Problem]:
    with model.guarded():
        grid = model.sample_grid()
        model.needs("seed", of=grid.world.population)
        grid.world.seed()
        grid.recorder.stay_home = True
        if not grid.world.infected:
            grid.run_days(1)
    if not grid.world.infected:
        hint = "Choose someone, infect them, and let them tick."
        yield model.problem(grid.world.population, "seed", "After seed, nobody was ill.", hint)


@rule("Only the contagious infect")
def only_the_contagious_infect(model: ModelUnderTest) -> Iterator[Problem]:
    for meeting in model.once(_meetings):
        is_new_case = meeting.was_caught and meeting.target_state == "vulnerable"
        if is_new_case and meeting.source_state not in CONTAGIOUS:
            kind = kind_of(meeting.source)
            seen = f"Someone caught it from a {kind} who was {meeting.source_state}."
            hint = "Only the asymptomatic and the symptomatic can pass it on."
            yield model.problem(meeting.source, "maybe_transmit", seen, hint)
    for meeting in model.once(_meetings_of_new_cases):
        if meeting.was_caught and meeting.source_state == "vulnerable":
            seen = f"A {kind_of(meeting.source)} caught it, and passed it on before their tick."
            hint = "Who is contagious depends on state, and not on next_state."
            yield model.problem(meeting.source, "maybe_transmit", seen, hint)


@rule("Only the vulnerable catch it")
def only_the_vulnerable_catch_it(model: ModelUnderTest) -> Iterator[Problem]:
    for meeting in model.once(_meetings):
        if meeting.was_caught and meeting.target_state != "vulnerable":
            seen = f"A {kind_of(meeting.target)} who was {meeting.target_state} caught it again."
            hint = "Look at their state before you infect them."
            yield model.problem(meeting.target, "infect", seen, hint)


@rule("It passes from host to guest, and from guest to host")
def it_passes_both_ways(model: ModelUnderTest) -> Iterator[Problem]:
    by_source: dict[tuple[str, str], list[_Meeting]] = {}
    for meeting in model.once(_meetings):
        if meeting.target_state == "vulnerable" and kind_of(meeting.target) in BUILT_IN:
            by_source.setdefault((kind_of(meeting.source), meeting.source_state), []).append(
                meeting
            )
    for kind, stage, source_calls in itertools.product(BUILT_IN, CONTAGIOUS, (True, False)):
        both_ways = by_source.get((kind, stage), [])
        this_way = [meeting for meeting in both_ways if meeting.source_calls == source_calls]
        if len(this_way) >= 10 and not any(meeting.was_caught for meeting in this_way):
            call = "ill.meet(well)" if source_calls else "well.meet(ill)"
            seen = (
                f"With P_Transmit at 1, a {kind} who was {stage} infected nobody "
                f"in {len(this_way)} calls of {call}."
            )
            hint = "Both stages are contagious. In a meeting, each person may infect the other."
            passes_one_way = any(meeting.was_caught for meeting in both_ways)
            is_meant = _is_protected(model) and not passes_one_way
            yield model.problem(this_way[0].source, "meet", seen, hint, remark=is_meant)


@rule("Each stage lasts as long as its setting")
def stages_last_as_set(model: ModelUnderTest) -> Iterator[Problem]:
    with model.guarded():
        grid = grid_without_visits(model, 10, T_Incubate=INCUBATE, T_Recover=RECOVER, P_Death=0)
    yield from _stages(model, grid)
    if model.model_info.draws_with_a_mix:  # other models do not read Exact_Days
        with model.guarded():
            grid = model.grid_with_longer_stages(
                10, T_Incubate=INCUBATE, T_Recover=RECOVER, P_Death=0
            )
        grid.recorder.stay_home = True
        yield from _stages(model, grid, "Exact_Days = no, ", model.command_with_longer_stages())


def _stages(
    model: ModelUnderTest, grid: SampleGrid, clock: str = "", show: str = ""
) -> Iterator[Problem]:
    """Infect everyone, and check each stage's length. `clock` names a setting in the message."""
    with model.guarded():
        _fall_ill(grid, grid.people)
        _run_until_all_is_over(grid, 22)
    for person, states in grid.histories():
        stages = [(state, len(list(days))) for state, days in itertools.groupby(states)]
        lengths = [length for state, length in stages if state in CONTAGIOUS]
        if not lengths or "dead" in states:
            continue
        kind = kind_of(person)
        incubate = INCUBATE.get(kind, INCUBATE["Typical"])
        recover = RECOVER.get(kind, RECOVER["Typical"])
        # In the course's handout, each stage lasts two days more than its setting.
        is_on_time = lengths[:2] in ([incubate, recover], [incubate + 2, recover + 2])
        if not is_on_time or "recovered" not in states:
            history = ", then ".join(f"{state} for {length} days" for state, length in stages)
            settings = f"{clock}T_Incubate {incubate} and T_Recover {recover}"
            seen = f"With {settings}, a {kind} was {history}."
            hint = "Each stage must last its setting, or each two days more, as in the handout."
            yield model.problem(person, "step", seen, hint, model.is_extended(grid), show)


@rule("P_Transmit is honored")
def p_transmit_is_honored(model: ModelUnderTest) -> Iterator[Problem]:
    with model.guarded():
        grid = grid_without_visits(model, 45, P_Transmit=TRANSMIT, P_Death=0)
        model.needs("meet", of=grid.people[0])
        _fall_ill(grid, grid.people[::10])
        kinds = grid.by_kind()
        ill = set(map(id, grid.people[::10]))
        well = [p for p in grid.people if id(p) not in ill and kind_of(p) in BUILT_IN]
        well = [p for p in well or grid.people if p.state.name == "vulnerable"]
        for place, (kind, people) in enumerate(kinds.items()):
            sources = [person for person in people if person.state.name in CONTAGIOUS]
            pairs = list(zip(itertools.cycle(sources), well[place :: len(kinds)]))
            caught = sum(meeting.was_caught for meeting in _meet_in_pairs(model, grid, pairs))
            chance = TRANSMIT.get(kind, TRANSMIT["Typical"])
            if pairs and not is_about(caught, len(pairs), chance):
                seen = (
                    f"A {kind} with P_Transmit {chance} infected {caught} of {len(pairs)} people."
                )
                hint = "Draw once in a meeting, with the chance of the person who is ill."
                is_less = caught < chance * len(pairs)
                is_meant = model.is_extended(grid) or (is_less and _is_protected(model))
                yield model.problem(sources[0], "maybe_transmit", seen, hint, remark=is_meant)


@rule("P_Death is honored")
def p_death_is_honored(model: ModelUnderTest) -> Iterator[Problem]:
    with model.guarded():
        grid = grid_without_visits(model, 36, P_Death=DEATH, T_Incubate=2, T_Recover=5)
        _fall_ill(grid, grid.people)
        _run_until_all_is_over(grid, 14)
    histories = grid.histories()
    last_day = require(max(states.count("symptomatic") for _, states in histories), NOBODY_ILL)
    for kind, people in grid.by_kind().items():
        chance = DEATH.get(kind, DEATH["Typical"])
        days: list[_Day] = []
        for person, states in histories:
            if kind_of(person) == kind:
                days += _days_of(states)
        symptomatic = [day for day in days if day.state == "symptomatic"]
        earlier = [day.died for day in symptomatic if day.symptomatic_days < last_day]
        final = [day.died for day in symptomatic if day.symptomatic_days == last_day]
        other_deaths = [
            day for day in days if day.died and day.state not in ("symptomatic", "dead")
        ]
        if other_deaths:
            seen = f"A {kind} died while {other_deaths[0].state}."
        elif not is_about(sum(earlier), len(earlier), chance):
            seen = (
                f"With P_Death {chance}, {sum(earlier):,} of a {kind}'s {len(earlier):,} "
                "days with symptoms ended in death."
            )
        elif is_about(sum(final), len(final), chance):
            continue
        elif any(final):
            seen = (
                f"With P_Death {chance}, {sum(final):,} of {len(final):,} {kind} people "
                "died on their last day with symptoms."
            )
        else:
            seen = "Nobody dies on their last day with symptoms, as in the handout."
            yield model.problem(people[0], "step", seen, remark=True)
            continue
        hint = "Each day with symptoms, and no other, has one chance of death."
        yield model.problem(people[0], "step", seen, hint, remark=model.is_extended(grid))


def _days_of(states: list[str]) -> Iterator[_Day]:
    """Yield a _Day for each day but the last, given one person's state on each day."""
    for number, (today, tomorrow) in enumerate(itertools.pairwise(states), start=1):
        yield _Day(today, states[:number].count("symptomatic"), tomorrow == "dead")


def _run_until_all_is_over(grid: SampleGrid, most_days: int) -> None:
    """Run until two days have begun with everyone recovered or dead, or for `most_days`.

    A model's bug may show only after the illness has ended.
    """
    quiet_days = 0
    for _ in range(most_days):
        quiet_days += all(person.state.name in ("recovered", "dead") for person in grid.people)
        grid.run_days(1)
        if quiet_days == 2:
            return


def _fall_ill(grid: SampleGrid, patients: list[Person]) -> None:
    """Infect the patients, and run until most of those who are ill are contagious."""
    infect(grid, patients)
    for _ in range(40):
        waiting = [p for p in patients if id(p) in grid.world.illness_log.ill]
        if 2 * sum(p.state.name in CONTAGIOUS for p in waiting) > len(waiting) or not waiting:
            break
        grid.run_days(1)
    require([person for person in patients if person.state.name in CONTAGIOUS], NOBODY_ILL)


def _meetings(model: ModelUnderTest) -> list[_Meeting]:
    """Make people in every state meet, with P_Transmit at 1."""
    grid = grid_without_visits(model, 30, P_Transmit=1, P_Death=0.15, T_Incubate=3, T_Recover=4)
    model.needs("meet", of=grid.people[0])
    for day in range(15):  # a few at a time, so that at the end some are in each state
        infect(grid, grid.people[day::40])
    groups: dict[str, list[Person]] = {}
    for person in grid.world.people():
        groups.setdefault(person.state.name, []).append(person)
    require(groups.keys() & set(CONTAGIOUS) and groups.get("vulnerable"), NOBODY_ILL)
    well = groups["vulnerable"]
    ill = [p for state in CONTAGIOUS for p in groups.get(state, [])]
    sources = [*well[:20], *groups.get("recovered", [])[:20], *groups.get("dead", [])[:20]]
    for state, kind in itertools.product(CONTAGIOUS, grid.by_kind()):
        theirs = [person for person in groups.get(state, []) if kind_of(person) == kind]
        sources += itertools.islice(itertools.cycle(theirs), 40)
    pairs = list(zip(sources, well[20:]))
    for state in ("recovered", "dead", "symptomatic"):
        pairs += zip(itertools.cycle(ill), groups.get(state, [])[:20])
    return _meet_in_pairs(model, grid, pairs)


def _meetings_of_new_cases(model: ModelUnderTest) -> list[_Meeting]:
    """Infect people, and make them meet healthy people before their next tick."""
    grid = grid_without_visits(model, 8, P_Transmit=1)
    sources, targets = grid.people[::2], grid.people[1::2]
    with grid.world.running():
        for person in sources:
            grid.infect(person)
    return _meet_in_pairs(model, grid, list(zip(sources, targets)))


def _meet_in_pairs(
    model: ModelUnderTest, grid: SampleGrid, pairs: list[tuple[Person, Person]]
) -> list[_Meeting]:
    """Make each source meet its target. Sources and targets take turns to call meet."""
    both_call = _visits_meet_twice(model)
    with grid.world.running():
        return [
            _meet(grid, source, target, number % 2 == 0, both_call)
            for number, (source, target) in enumerate(pairs)
        ]


def _meet(
    grid: SampleGrid, source: Person, target: Person, source_calls: bool, both_call: bool
) -> _Meeting:
    """Make two people meet once, and see whether the target falls ill."""
    source_state = source.state.name
    before = target.state
    first, second = (source, target) if source_calls else (target, source)
    first.meet(second)
    if both_call:
        second.meet(first)
    target.tick()
    # Someone who was ill already may become symptomatic in that tick, which is no new illness.
    new_illness = (grid.world.illness_log.first_states - {"symptomatic"}) or set(CONTAGIOUS)
    if before.name == "vulnerable":
        new_illness |= set(CONTAGIOUS)
    was_caught = target.state is not before and target.state.name in new_illness
    return _Meeting(source, source_state, target, before.name, source_calls, was_caught)


def _visits_meet_twice(model: ModelUnderTest) -> bool:
    """Does a visit call a.meet(b) and b.meet(a)? Then each call need only infect one way."""
    with suppress(Crash, NotYet):
        for turn in model.once(healthy_month).days[0]:
            if turn.meetings:
                return len({id(caller) for caller, _ in turn.meetings}) == 2
    return False


def _is_protected(model: ModelUnderTest) -> bool:
    """Does a subclass change transmission, as for a mask? Then fewer cases may be intended."""
    base = model.model_info.individual
    methods = {"meet", "maybe_transmit", "infect", "_is_contagious"}
    subclasses = (cls for cls in model.model_info.classes if base in cls.__mro__[1:])
    return any(methods & vars(cls).keys() for cls in subclasses)
