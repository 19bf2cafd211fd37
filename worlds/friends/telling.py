"""Friends in words and tables: the question, one trial's story, and the report's sections."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator

from support.configuration.settings import Settings
from support.terminal.text_table import Table, percent
from worlds.friends import reading
from worlds.friends.rules import Friend
from worlds.offers import Curves, Study, Trial


def day_column(name: str) -> str:
    return f"{name}_infected_on"


def study(settings: Settings) -> Study:
    story = settings.once(reading.read)
    measures = {"infected": "people infected"}
    if not (question := story.question):
        return Study(measures)
    day = question.no_symptoms_before
    return Study(
        measures,
        subject="infection",
        event=f"reaches {' or '.join(story.people[place].name for place in question.infected)}"
        + f" at {question.at}" * bool(question.at),
        explanation="A trial is kept if nobody reported symptoms before the question's day."
        * (day > 0),
        until_hits=settings[reading.UNTIL_EVENTS],
        max_trials=settings[reading.TRIALS_CAP],
        if_no_hits="try more trials (Max_Trials), and check that a chain of meetings can "
        "lead there from someone who can catch it",
        if_none_kept=f"someone always reported symptoms before day {day}, "
        "so try an earlier No_Symptoms_Before",
    )


def news(person: Friend, today: int) -> Iterator[tuple[float, str]]:
    """What has happened to someone so far, with the day of each."""
    how = {"the start": "infected from the start", "background": "infected in the background"}
    by = f" by {person.source.name}" if person.source else ""
    quiet = "" if person.trustworthy else ", but carries on"
    items = [
        (person.infected_on, how.get(person.cause or "", f"infected{by} at {person.cause}")),
        (person.contagious_from, "contagious"),
        (person.recovered_on, "recovered"),
    ]
    if person.warned_on < person.reports_on:
        items.append((person.warned_on, "warned" + (quiet or ", so stays away")))
    if person.has_symptoms:
        items.append((person.onset, "symptoms" + (quiet or ", so stays away and warns others")))
    return ((day, f"{person.name}: {text}") for day, text in items if day <= today)


def report(story: reading.Story, trials: Iterable[Trial]) -> list[Table | Curves]:
    """Who was infected by when, and by what cause."""
    names = [person.name for person in story.people]
    on_day = {name: [0] * story.days for name in names}
    causes: dict[str, Counter[str]] = {name: Counter() for name in names}
    kept = 0
    for trial in trials:
        kept += 1
        for name, cause in trial.details["causes"].items():
            on_day[name][int(trial.outcome[day_column(name)] or 0)] += 1
            causes[name][cause] += 1
    if not kept:
        return []
    by_day = {n: [100 * so_far / kept for so_far in itertools.accumulate(on_day[n])] for n in names}
    rows = [
        [name, cause, f"{count:,}", percent(count / kept)]
        for name in names
        for cause, count in causes[name].most_common() or [("never infected", 0)]
    ]
    return [
        Curves("Who was infected by when", "% of kept trials", by_day),
        Table("Where each caught it", ["Person", "cause", "trials", "of those kept"], rows),
    ]
