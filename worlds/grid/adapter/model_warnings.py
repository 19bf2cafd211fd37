"""What to tell a student whose model runs, but perhaps not as they think."""

import random
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from enum import Enum

from support.configuration import forms
from support.configuration.settings import Settings
from support.errors import listed
from worlds.display import Cell
from worlds.grid.adapter.cell_tracker import CellChanges
from worlds.grid.adapter.illness_log import IllnessLog
from worlds.grid.adapter.model_context import ModelContext
from worlds.grid.adapter.model_info import ModelInfo, Person

TEN_YEARS = 3650  # days
STILL_CHANGING = (
    "note: this model is still changing after ten years, and may never end. "
    "To stop it, press Ctrl-C. To set a last day, add --days N"
)
NO_R = (
    "note: R is left out on days when over 10% of the infections so far did not come from "
    "meeting someone who was ill. To give an infection a source, call infect() in maybe_transmit"
)
LATE_R = (
    "note: R is left out on days when over 10% of the infections so far came from people whose "
    "illness had ended. If they are still ill, keep them in a state of your own until it is over"
)
OWN_SETTINGS = (
    "warning: the model calls config.configure, so it does not see the settings of this run, "
    "or --set and --sweep. Delete that line"
)
ILL_HAVE_LEFT = (
    "people left the grid while they were ill, and the counts of the ill and their peak leave "
    "them out. To count them too, add a count of your own with extra_counts"
)
MAY_RESTART = (
    "A run ends once nobody has been ill for ten days. This model also infects people outside "
    "meet, so it might have started the disease again later. To wait for that, put "
    "Min_Days = 365, say, in [Grid]"
)


def why_no_r(log: IllnessLog) -> str:
    """Return the note that gives the main reason why R is left out."""
    if log.from_outside.total() > max(log.late, log.unsourced):
        return (
            "note: R is left out on days when over 10% of the infections so far did not pass "
            f"from one person on the grid to another. They came from: {listed(log.from_outside)}. "
            "R counts only those that do, so it would be too low. This is no mistake in the model"
        )
    return LATE_R if log.late > log.unsourced else NO_R


def ended_early(day: int, asked: int) -> str:
    """The note for a run that ended before the day that --days gave."""
    return (
        f"note: the run ended on day {day}, before day {asked}, because nobody had been ill for "
        f"ten days. If your model brings the disease back, put Min_Days = {asked} in [Grid]"
    )


def days_until_stuck(settings: Settings) -> float:
    """The days without a change after which an illness counts as stuck."""
    longest = 0.0
    for entry in settings.entries():
        if entry.key.lower().startswith("t_"):
            with suppress(ValueError):
                longest = max(longest, forms.to_number(entry.text))
    return 100 + longest


def stuck(people: Sequence[Person], first_at: Sequence[Cell | None], days: int) -> str:
    """Return a warning that says who is stuck in which state, and the likely cause."""
    states = Counter(person.state.name for person in people)
    counts = " and ".join(f"{count:,} in {name}" for name, count in states.most_common())
    waiting = any(getattr(p, "next_state", p.state) is not p.state for p in people)
    if waiting or all(getattr(person, "_time_in_state", None) == 0 for person in people):
        cause = "Probably tick is never called. Population.step must tick everyone"
    else:
        cause = (
            f"Probably nothing leads out of {' or '.join(states)}. Set next_state in step. "
            "If they are well again, use Health.recovered"
        )
    return (
        f"warning: the run was stopped, because nothing has changed for {days:,} days and people "
        f"are stuck in an illness: {counts}. One is the {ModelInfo.kind_of(people[0])} at "
        f"{first_at[0]}. {cause}"
    )


def undone(heard: Sequence[tuple[Person, Enum]], news: CellChanges) -> dict[str, str]:
    """Warn if a person sent "newstate", but ends the day in the state that they began it in."""
    times = Counter(id(person) for person, _ in heard)
    changed = set(map(id, [*news.changed, *news.arrived, *news.left]))
    return {
        f"undone {type(person).__name__}": (
            f'warning: class {type(person).__name__} sent "newstate", but its state is as it was. '
            "If you set self.state, then tick has undone that; set self.next_state instead"
        )
        for person, state in heard
        if times[id(person)] == 1 and id(person) not in changed and state is person.state
    }


def about_randomness(info: ModelInfo, context: ModelContext) -> dict[str, str]:
    """Warnings for a model whose random numbers do not follow from the run's seed."""
    found = {}
    if True in context.seeded_with:
        found["own seed"] = (
            "warning: the model calls random.seed itself, so --seed may change nothing and its "
            "trials may all be alike. Delete that line, and use --seed"
        )
    if False in context.seeded_with:
        found["no seed"] = (
            "warning: the model calls random.seed() with no number, so --seed cannot replay it. "
            "Delete that line"
        )
    values = context.variables.values()
    has_one = any(isinstance(v, random.Random) or hasattr(v, "bit_generator") for v in values)
    if has_one or info.mentions("Random", "SystemRandom", "default_rng", "RandomState"):
        found["own generator"] = (
            "warning: the model makes a random generator of its own, which --seed does not set. "
            "Its runs may not replay, or its trials may be alike. Use random.random() and the like"
        )
    return found
