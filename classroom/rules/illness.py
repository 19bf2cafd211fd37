"""Illness: who catches it from whom, how long it lasts, and how it ends."""

import itertools
from collections.abc import Iterator
from contextlib import suppress

from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.sample_grid import BUILT_IN, SampleGrid, kind_of
from classroom.harness.shared_grids import healthy_month, infect, some, ward
from classroom.harness.verdicts import Crash, NotYet, Problem, is_about, rule
from worlds.grid.adapter.model_info import CONTAGIOUS, Person

TRANSMIT = {"Typical": 0.3, "AtRisk": 0.7, "Wanderer": 0.5}
INCUBATE = {"Typical": 3, "AtRisk": 2, "Wanderer": 6}
RECOVER = {"Typical": 6, "AtRisk": 5, "Wanderer": 3}
DEATH = {"Typical": 0.1, "AtRisk": 0.3, "Wanderer": 0.2}
NOBODY_ILL = "First make infect, step and tick take someone through an illness."


@rule("seed starts the outbreak")
def seed_infects(bench: ModelUnderTest) -> Iterator[Problem]:
    with bench.guarded():
        grid = bench.situation()
        bench.needs("seed", of=grid.world.population)
        grid.world.seed()
        grid.recorder.stay_home = True
        grid.live(0 if grid.world.infected else 1)
    if not grid.world.infected:
        hint = "Choose someone, infect them, and let them tick."
        yield bench.problem(grid.world.population, "seed", "After seed, nobody was ill.", hint)


@rule("Only the contagious infect")
def only_the_contagious_infect(bench: ModelUnderTest) -> Iterator[Problem]:
    for source, state, _, was, _, caught in bench.once(_meetings):
        if caught and was == "vulnerable" and state not in CONTAGIOUS:
            seen = f"Someone caught it from a {kind_of(source)} who was {state}."
            hint = "Only the asymptomatic and the symptomatic can pass it on."
            yield bench.problem(source, "maybe_transmit", seen, hint)


@rule("Only the vulnerable catch it")
def only_the_vulnerable_catch_it(bench: ModelUnderTest) -> Iterator[Problem]:
    for _, _, target, was, _, caught in bench.once(_meetings):
        if caught and was != "vulnerable":
            seen = f"A {kind_of(target)} who was {was} caught it again."
            yield bench.problem(
                target, "infect", seen, "Look at their state before you infect them."
            )


@rule("It passes from host to guest, and from guest to host")
def it_passes_both_ways(bench: ModelUnderTest) -> Iterator[Problem]:
    meetings = [
        m for m in bench.once(_meetings) if m[3] == "vulnerable" and kind_of(m[2]) in BUILT_IN
    ]
    for kind, stage, calls in itertools.product(BUILT_IN, CONTAGIOUS, (True, False)):
        these = [m for m in meetings if (kind_of(m[0]), m[1], m[4]) == (kind, stage, calls)]
        if len(these) >= 10 and not any(caught for *_, caught in these):
            call = "ill.meet(well)" if calls else "well.meet(ill)"
            seen = (
                f"With P_Transmit at 1, a {kind} who was {stage} infected nobody "
                f"in {len(these)} calls of {call}."
            )
            hint = "Both stages are contagious. In a meeting, each person may infect the other."
            one_way = any(m[5] for m in meetings if (kind_of(m[0]), m[1]) == (kind, stage))
            is_meant = _is_protected(bench) and not one_way
            yield bench.problem(these[0][0], "meet", seen, hint, is_meant)


@rule("Each stage lasts as long as its setting")
def stages_last_as_set(bench: ModelUnderTest) -> Iterator[Problem]:
    with bench.guarded():
        grid = ward(bench, 10, T_Incubate=INCUBATE, T_Recover=RECOVER, P_Death=0)
        _fall_ill(grid, grid.people)
        grid.live(22)
    for person, states in grid.histories():
        days = [len(list(run)) for state, run in itertools.groupby(states) if state in CONTAGIOUS]
        stages = [state for state, _ in itertools.groupby(states) if state != "vulnerable"]
        kind = kind_of(person)
        wanted = [table.get(kind, table["Typical"]) for table in (INCUBATE, RECOVER)]
        # The course's clock holds each stage for two days more than its setting.
        on_a_clock = days[:2] in (wanted, [length + 2 for length in wanted])
        if days and "dead" not in stages and not (on_a_clock and "recovered" in stages):
            runs = itertools.groupby(states)
            story = ", then ".join(f"{s} for {len(list(run))} days" for s, run in runs)
            seen = f"With T_Incubate {wanted[0]} and T_Recover {wanted[1]}, a {kind} was {story}."
            hint = "Each stage must last its setting, or each two days more, as in the handout."
            yield bench.problem(person, "step", seen, hint, bench.is_extended(grid))


@rule("P_Transmit is honored")
def p_transmit_is_honored(bench: ModelUnderTest) -> Iterator[Problem]:
    with bench.guarded():
        grid = ward(bench, 45, P_Transmit=TRANSMIT, P_Death=0)
        bench.needs("meet", of=grid.people[0])
        _fall_ill(grid, grid.people[::10])
        kinds, ill = grid.by_kind(), set(map(id, grid.people[::10]))
        well = [p for p in grid.people if id(p) not in ill and kind_of(p) in BUILT_IN]
        well = [p for p in well or grid.people if p.state.name == "vulnerable"]
        for place, (kind, people) in enumerate(kinds.items()):
            sources = [person for person in people if person.state.name in CONTAGIOUS]
            pairs = list(zip(itertools.cycle(sources), well[place :: len(kinds)]))
            caught = sum(_meet(bench, grid, a, b, n % 2 == 0) for n, (a, b) in enumerate(pairs))
            chance = TRANSMIT.get(kind, TRANSMIT["Typical"])
            if pairs and not is_about(caught, len(pairs), chance):
                seen = (
                    f"A {kind} with P_Transmit {chance} infected {caught} of {len(pairs)} people."
                )
                hint = "Draw once in a meeting, with the chance of the person who is ill."
                is_less = caught < chance * len(pairs)
                is_meant = bench.is_extended(grid) or is_less and _is_protected(bench)
                yield bench.problem(sources[0], "maybe_transmit", seen, hint, is_meant)


@rule("P_Death is honored")
def p_death_is_honored(bench: ModelUnderTest) -> Iterator[Problem]:
    with bench.guarded():
        grid = ward(bench, 36, P_Death=DEATH, T_Incubate=2, T_Recover=5)
        _fall_ill(grid, grid.people)
        grid.live(14)
    histories, is_extended = grid.histories(), bench.is_extended(grid)
    last = some(max(states.count("symptomatic") for _, states in histories), NOBODY_ILL)
    for kind, people in grid.by_kind().items():
        chance = DEATH.get(kind, DEATH["Typical"])
        days = []  # for each day of life: the state, the symptomatic days so far, and did they die?
        for states in (states for person, states in histories if kind_of(person) == kind):
            for day, (today, tomorrow) in enumerate(itertools.pairwise(states), start=1):
                days.append((today, states[:day].count("symptomatic"), tomorrow == "dead"))
        risky = [died for state, n, died in days if state == "symptomatic" and n < last]
        final = [died for state, n, died in days if state == "symptomatic" and n == last]
        seen, hint = "", "Each day with symptoms, and no other, has one chance of death."
        if others := [s for s, _, died in days if died and s not in ("symptomatic", "dead")]:
            seen = f"A {kind} died while {others[0]}."
        elif risky and not is_about(sum(risky), len(risky), chance):
            seen = (
                f"With P_Death {chance}, {sum(risky):,} of a {kind}'s {len(risky):,} "
                "days with symptoms ended in death."
            )
        elif not any(final) and not is_about(0, len(final), chance):
            seen = "Nobody dies on their last day with symptoms, as in the handout."
            yield bench.problem(people[0], "step", seen, remark=True)
            continue
        elif final and not is_about(sum(final), len(final), chance):
            seen = (
                f"With P_Death {chance}, {sum(final):,} of {len(final):,} {kind} people "
                "died on their last day with symptoms."
            )
        if seen:
            yield bench.problem(people[0], "step", seen, hint, is_extended)


def _fall_ill(grid: SampleGrid, patients: list[Person]) -> None:
    """Infect them, and wait out any state that comes before the contagious ones."""
    infect(grid, patients)
    for _ in range(40):
        waiting = [p for p in patients if id(p) in grid.world.ledger.ill]
        if 2 * sum(p.state.name in CONTAGIOUS for p in waiting) > len(waiting) or not waiting:
            break
        grid.live(1)
    some([person for person in patients if person.state.name in CONTAGIOUS], NOBODY_ILL)


def _meetings(bench: ModelUnderTest) -> list[tuple[Person, str, Person, str, bool, bool]]:
    """People in every state meet, with P_Transmit at 1.

    Each is: the source, their state, the target, their state, who called meet, and was it caught?
    """
    grid = ward(bench, 36, P_Transmit=1, P_Death=0.15, T_Incubate=3, T_Recover=4)
    bench.needs("meet", of=grid.people[0])
    for day in range(24):  # a few at a time, so that at the end some are in each state
        infect(grid, grid.people[day::60])
    groups: dict[str, list[Person]] = {}
    for person in grid.world.people():
        groups.setdefault(person.state.name, []).append(person)
    some(groups.keys() & set(CONTAGIOUS) and groups.get("vulnerable"), NOBODY_ILL)
    well, ill = groups["vulnerable"], [p for state in CONTAGIOUS for p in groups.get(state, [])]
    sources = [*well[:20], *groups.get("recovered", [])[:20], *groups.get("dead", [])[:20]]
    for state, kind in itertools.product(CONTAGIOUS, grid.by_kind()):
        theirs = [person for person in groups.get(state, []) if kind_of(person) == kind]
        sources += itertools.islice(itertools.cycle(theirs), 40)
    pairs = list(zip(sources, well[20:]))
    for state in ("recovered", "dead", "symptomatic"):
        pairs += zip(itertools.cycle(ill), groups.get(state, [])[:20])
    found = []
    for place, (a, b) in enumerate(pairs):
        states, calls = (a.state.name, b.state.name), place % 2 == 0
        found.append((a, states[0], b, states[1], calls, _meet(bench, grid, a, b, calls)))
    return found


def _meet(
    bench: ModelUnderTest, grid: SampleGrid, source: Person, target: Person, calls: bool
) -> bool:
    """Does the target fall ill from one meeting? `calls` is True for source.meet(target)."""
    before, both_call = target.state, _visits_meet_twice(bench)
    first, second = (source, target) if calls else (target, source)
    with grid.world.running():
        first.meet(second)
        if both_call:
            second.meet(first)
        target.tick()
    beginnings = grid.world.ledger.first_states - {"symptomatic"} or set(CONTAGIOUS)
    return target.state is not before and target.state.name in {
        *beginnings,
        *CONTAGIOUS * (before.name == "vulnerable"),
    }


def _visits_meet_twice(bench: ModelUnderTest) -> bool:
    """Does a visit call a.meet(b) and then b.meet(a)? Then each need only go one way."""
    with suppress(Crash, NotYet):
        visit = next((t for t in bench.once(healthy_month).days[0] if t.meetings), None)
        return bool(visit) and len({id(a) for a, _ in visit.meetings}) == 2  # type: ignore[union-attr]
    return False


def _is_protected(bench: ModelUnderTest) -> bool:
    """Has a subclass changed how it is passed on, as for a mask? Then less of it may be meant."""
    base, methods = bench.shape.individual, {"meet", "maybe_transmit", "infect", "_is_contagious"}
    subclasses = (cls for cls in bench.shape.classes if base in cls.__mro__[1:])
    return any(methods & vars(cls).keys() for cls in subclasses)
