"""By which routes the infection reached the person asked about, and how often."""

from collections import Counter
from collections.abc import Iterable

from support.terminal.text_table import Table, percent
from worlds.friends.reading import Question, Scenario
from worlds.friends.rules import Friend, FriendGroup
from worlds.study import Trial

_MOST_ROUTES = 8


def first_reached(question: Question, group: FriendGroup, day: int) -> Friend | None:
    """Return the first person in the question to be infected as it asks, by that day, or None."""
    asked = (group.people[place] for place in question.infected)
    reached = [p for p in asked if p.infected_on <= day and question.at in ("", p.cause)]
    return min(reached, key=lambda person: person.infected_on, default=None)


def route(person: Friend) -> str:
    """The chain of infection that led to a person, as in "nurse (background) > me (dinner)"."""
    before = f"{route(person.source)} > " if person.source else ""
    return f"{before}{person.name} ({person.cause})"


def tables(scenario: Scenario, trials: Iterable[Trial]) -> list[Table]:
    """A table of the commonest routes. There is no table if the infection never arrived."""
    if not (question := scenario.question):
        return []
    counts = Counter(
        trial.details.get("route") or _replayed(scenario, question, trial.seed)
        for trial in trials
        if trial.hit
    )
    if not counts:
        return []
    ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    if len(ranked) > _MOST_ROUTES:
        rest = [count for _, count in ranked[_MOST_ROUTES - 1 :]]
        ranked[_MOST_ROUTES - 1 :] = [(f"{len(rest):,} other routes", sum(rest))]
    rows = [[text, f"{count:,}", percent(count / counts.total())] for text, count in ranked]
    note = "After each name is the place where that person caught it."
    return [Table("How the infection came", ["Route", "trials", "share"], rows, note)]


def _replayed(scenario: Scenario, question: Question, seed: int) -> str:
    """Find the route of a trial that was stored without one, by running its seed again."""
    group = FriendGroup(scenario.people, scenario.occasions, scenario.disease, seed)
    for day in range(scenario.days):
        group.simulate_day(day)
        if reached := first_reached(question, group, day):
            return route(reached)
    return "not known"
