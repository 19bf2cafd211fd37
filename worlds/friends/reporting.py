"""Friends in words and tables: the question, one trial's events, and the report's sections."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import PurePath

from support.configuration.settings import Settings
from support.terminal.text_table import Table, percent
from worlds.friends import reading
from worlds.friends.rules import Friend
from worlds.study import Curves, Study, Trial, Wording


def day_column(name: str) -> str:
    """The column of trials.csv that has the day on which this person was infected."""
    return f"{name}_infected_on"


def study(settings: Settings) -> Study:
    scenario = settings.once(reading.read)
    outcomes = {"infected": "people infected"}
    if not (question := scenario.question):
        return Study(outcomes, wording=Wording(clauses={"infected": "{} people are infected"}))
    day = question.no_symptoms_before
    event = f"reaches {asked_about(scenario, question)}"
    if question.at:
        event += f" at {question.at}"
    return Study(
        outcomes,
        until_hits=settings[reading.UNTIL_EVENTS],
        max_trials=settings[reading.TRIALS_CAP],
        wording=Wording(
            subject="infection",
            event=event,
            explanation="\n".join(_explanation(settings, scenario, question)),
            if_no_hits="try more trials (Max_Trials), and check that a chain of meetings can "
            "lead there from someone who can catch it",
            if_none_kept=f"someone always reported symptoms before day {day}, "
            "so try an earlier No_Symptoms_Before",
        ),
    )


def asked_about(scenario: reading.Scenario, question: reading.Question) -> str:
    """The names in the question, joined by the word or."""
    return " or ".join(scenario.people[place].name for place in question.infected)


def _explanation(
    settings: Settings, scenario: reading.Scenario, question: reading.Question
) -> Iterator[str]:
    """Sentences that explain the question. They name no day that a sweep may change."""

    def is_from_option(section: str, key: str) -> bool:
        entry = settings.find(section, key)
        return bool(entry and entry.from_option)

    if question.no_symptoms_before:
        before = settings[reading.NO_SYMPTOMS_BEFORE]
        if is_from_option("Question", reading.NO_SYMPTOMS_BEFORE.name):
            before = "the question's day"
        elif before[0].isdigit():
            before = f"day {question.no_symptoms_before}"
        yield f"A trial counts only if nobody reported symptoms before {before}."
    dates = [
        f"{each.name} is on day {each.days[0]}"
        for each in scenario.occasions
        if each.is_meeting and len(each.days) == 1
        if not is_from_option(f"Meeting {each.name}", reading.DAY.name)
    ]
    if 1 <= len(dates) <= 3:
        yield f"In {PurePath(settings.source).name}, {' and '.join(dates)}."


def events_so_far(person: Friend, today: int) -> Iterator[tuple[float, str]]:
    """What has happened to someone so far, with the day of each."""
    how = {"the start": "infected from the start", "background": "infected in the background"}
    by = f" by {person.source.name}" if person.source else ""
    quiet = "" if person.trustworthy else ", but carries on"
    items = [
        (person.infected_on, how.get(person.cause or "", f"infected{by} at {person.cause}")),
        (person.contagious_from, "contagious"),
        (person.recovered_on, "no longer contagious"),
    ]
    if person.warned_on < person.reports_on:
        items.append((person.warned_on, "warned" + (quiet or ", so stays away")))
    if person.has_symptoms:
        items.append((person.onset, "symptoms" + (quiet or ", so stays away and warns others")))
    return ((day, f"{person.name}: {text}") for day, text in items if day <= today)


def report(scenario: reading.Scenario, trials: Iterable[Trial]) -> list[Table | Curves]:
    """The report's sections on who was infected, when and where. Those asked about come first."""
    question = scenario.question
    asked = [scenario.people[place].name for place in question.infected] if question else []
    names = list(dict.fromkeys([*asked, *(person.name for person in scenario.people)]))
    days: dict[str, Counter[int]] = {name: Counter() for name in names}
    days_there: dict[str, Counter[int]] = {name: Counter() for name in names}
    causes: dict[str, Counter[str]] = {name: Counter() for name in names}
    kept = 0
    for trial in trials:
        kept += 1
        for name, cause in trial.details["causes"].items():
            day = int(trial.outcome[day_column(name)] or 0)
            days[name][day] += 1
            days_there[name][day] += bool(question and cause == question.at)
            causes[name][cause] += 1
    if not kept:
        return []

    def curves(title: str, lines: dict[str, Counter[int]]) -> Curves:
        shares = {
            name: list(itertools.accumulate(100 * on[day] / kept for day in range(scenario.days)))
            for name, on in lines.items()
        }
        return Curves(title, "% of the trials that count", shares)

    rows = [
        [name, cause, f"{count:,}", percent(count / kept)]
        for name in names
        for cause, count in causes[name].most_common() or [("never infected", 0)]
    ]
    everyone: list[Table | Curves] = [
        curves("Who was infected by when", days),
        Table("Where each caught it", ["Person", "where", "trials", "of those that count"], rows),
    ]
    if not question:
        return everyone
    # A chart of their own, since a small chance lies flat beside the others.
    own = {name: days[name] for name in asked}
    if question.at:
        own |= {f"{n}, at {question.at}": days_there[n] for n in asked if days_there[n] != days[n]}
    title = f"Chance that {asked_about(scenario, question)} has been infected, by each day"
    return [curves(title, own), *everyone]
