"""Run one whole day of the model for a teacher's rule, and report what some people did in it."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

from classroom.harness.recorder import Turn
from classroom.harness.sample_grid import SampleGrid
from worlds.grid.adapter.model_info import Person


@dataclass
class PersonsDay:
    """What one person did in one day."""

    person: Person
    state: str  # in the morning
    went_to: list[Person] = field(default_factory=list)  # each host, once for each knock
    let_in_by: list[Person] = field(default_factory=list)
    met: list[Person] = field(default_factory=list)
    has_crashed: bool = False  # in their social_behavior
    answers: list[bool] = field(default_factory=list)  # of their hello, early and late in the day


def run(grid: SampleGrid, visitors: Sequence[Person], asks_hello: bool) -> list[PersonsDay]:
    """Step the population once. Gives the day of each of `visitors` who is alive.

    Nobody else makes a visit, and a host's hello is replaced by one that says yes to two knocks of
    three. So no mistake in the code of other people can change what these do.
    """
    recorder = grid.recorder
    days = {id(p): PersonsDay(p, p.state.name) for p in visitors if p.state.name != "dead"}
    answers = itertools.cycle([True, True, False])
    recorder.turns = []
    recorder.only_visitors = set(map(id, visitors))
    recorder.answer = lambda host: next(answers)
    recorder.ignores_errors_in_meetings = True
    if asks_hello:
        recorder.after_step = _HelloAsker(grid, list(days.values()))
    try:
        grid.world.population.step()
    finally:
        recorder.only_visitors = recorder.answer = recorder.after_step = None
        recorder.ignores_errors_in_meetings = False
    for turn in recorder.turns:
        if turn.phase == "step" and id(turn.person) in days:
            _add_visits(turn, days[id(turn.person)])
    return list(days.values())


def _add_visits(turn: Turn, day: PersonsDay) -> None:
    """Add the turn's visits to `day`, including those made outside social_behavior.

    Outside social_behavior, a meeting with no call of hello, as between housemates, is not a visit.
    """
    elsewhere = turn.elsewhere or Turn(turn.phase, turn.person, turn.before)
    knocks = [each for each in (*turn.knocks, *elsewhere.knocks) if each[0] is not turn.person]
    knocked_at = [host for host, _ in knocks]
    met = _met_both_ways(turn) + [host for host in _met_both_ways(elsewhere) if host in knocked_at]
    day.went_to += knocked_at or met or turn.met()
    day.let_in_by += [host for host, answer in knocks if answer]
    day.met += met
    day.has_crashed |= turn.has_crashed


def _met_both_ways(turn: Turn) -> list[Person]:
    """Return whom the person met. With no call of meet, a maybe_transmit each way is a meeting."""
    if turn.has_called_meet:
        return turn.met()
    sources = [id(source) for source, target in turn.meetings if target is turn.person]
    return [target for _, target in turn.meetings if id(target) in sources]


class _HelloAsker:
    """Calls each host's hello after the first step of the day, and again after the last."""

    def __init__(self, grid: SampleGrid, days: list[PersonsDay]) -> None:
        self._errors = grid.recorder.errors
        self._days = days
        self._living = [person for person in grid.world.people() if person.state.name != "dead"]
        self._visitors = itertools.cycle(self._living)

    def __call__(self, stepped: Person) -> None:
        if stepped is self._living[0] or stepped is self._living[-1]:
            for day in self._days:
                self._ask(day)

    def _ask(self, day: PersonsDay) -> None:
        visitor = next(self._visitors)
        if visitor is day.person:
            visitor = next(self._visitors)
        try:
            day.answers.append(bool(day.person.hello(visitor)))
        except Exception as error:  # it is kept, as the recorder keeps one from a real knock
            self._errors.setdefault((type(day.person), "hello"), (day.person, error))
