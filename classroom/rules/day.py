"""Rules about a day: everyone decides in step, and only then changes in tick."""

from collections import Counter
from collections.abc import Iterator

from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.shared_grids import healthy_month, outbreak, require
from classroom.harness.verdicts import Crash, NotYet, Problem, rule
from worlds.grid.base import STATE_NAMES


@rule("Nobody's state changes in step")
def step_changes_no_state(model: ModelUnderTest) -> Iterator[Problem]:
    try:
        model.once(healthy_month)
    except Crash:  # the next rule reports the error
        raise NotYet("First make a day run to its end.") from None
    grid = model.once(outbreak)
    for turn, _ in require(list(grid.turns("step")), "First make Population.step step everyone."):
        if turn.changed:
            person, old = turn.changed[0]
            method = "infect"
        elif turn.after != turn.before:
            person, old = turn.person, turn.before
            method = "step"
        else:
            continue
        new = turn.after if person is turn.person else "another state"
        seen = f"Someone went from {old} to {new} during a step."
        hint = "In step, and in what it calls, set next_state. Only tick changes state."
        is_own_state = old not in STATE_NAMES or turn.after not in STATE_NAMES
        yield model.problem(person, method, seen, hint, remark=is_own_state)


@rule("Everyone steps and then ticks, once a day")
def everyone_steps_then_ticks(model: ModelUnderTest) -> Iterator[Problem]:
    grid = model.once(healthy_month)
    population = grid.world.population
    hint = "Use one loop for step, and then another for tick."
    model.needs("step", "tick", of=grid.people[0])
    for turns, morning, evening in zip(grid.days, grid.homes, grid.homes[1:]):
        living = {id(p) for p in grid.people if p.state.name != "dead"}
        everyone = living & morning.keys() & evening.keys()
        for phase in ("step", "tick"):
            times = Counter(id(turn.person) for turn in turns if turn.phase == phase)
            if wrong := [times[key] for key in everyone if times[key] != 1]:
                often = "never called" if wrong[0] == 0 else f"called {wrong[0]} times"
                seen = (
                    f"In one day, {phase} was {often} "
                    f"for {len(wrong):,} of {len(everyone):,} people."
                )
                yield model.problem(population, "step", seen, hint)
                return
        phases = [turn.phase for turn in turns if id(turn.person) in morning]  # and not pets
        if phases != sorted(phases):
            seen = "Someone ticked before everyone had stepped."
            yield model.problem(population, "step", seen, hint)
            return


@rule('"newstate" is sent on a change, and only then')
def newstate_is_sent(model: ModelUnderTest) -> Iterator[Problem]:
    grid = model.once(outbreak)
    first = set(map(id, grid.people))  # people born later have no listener of ours
    ticks = [turn for turn, _ in grid.turns("tick") if id(turn.person) in first]
    require([t for t in ticks if t.after != t.before], "First make tick change someone's state.")
    for turn in ticks:
        has_changed = turn.after != turn.before
        expected = (turn.after,) if has_changed else ()
        if turn.events != expected:
            change = f"from {turn.before} to {turn.after}" if has_changed else "nothing"
            seen = f'A tick changed {change}, and sent "newstate" {len(turn.events)} times.'
            hint = "The window redraws a cell when it hears this. Send it once, after the change."
            yield model.problem(turn.person, "tick", seen, hint)


@rule('"timestep" is sent once a day')
def timestep_is_sent(model: ModelUnderTest) -> Iterator[Problem]:
    grid = model.once(healthy_month)
    population = grid.world.population
    hint = "Send it once, when everyone has ticked."
    if not model.model_info.can_send(population):
        raise NotYet("First make Population an mvc.Listenable that calls super().__init__().")
    for turns_left in grid.timesteps:
        if len(turns_left) != 1:
            seen = f'"timestep" was sent {len(turns_left):,} times in one day.'
            yield model.problem(population, "step", seen, hint)
        elif turns_left[0]:
            yield model.problem(population, "step", "It was sent before the day was over.", hint)


@rule("count_in_state says how many people are in a state")
def counts_are_right(model: ModelUnderTest) -> Iterator[Problem]:
    grid = model.once(outbreak)
    population = grid.world.population
    model.needs("count_in_state", of=population)
    in_cells = Counter(person.state.name for person in grid.world.people())
    with model.guarded(), grid.world.running():
        for state in model.model_info.states:
            answer = population.count_in_state(state) if in_cells[state.name] else 0
            if answer != in_cells[state.name]:
                seen = (
                    f"{in_cells[state.name]} people were {state.name}, "
                    f"but count_in_state gave {answer!r:.40}."
                )
                hint = "Look at everyone in self.cells, and count those in that state."
                yield model.problem(population, "count_in_state", seen, hint)
