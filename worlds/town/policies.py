"""What --plan may choose in a town: when to vaccinate each age, and when to mask."""

import itertools
import math
import random
from collections.abc import Sequence
from typing import Any

from support.configuration.settings import Override, Settings
from worlds.study import Policies, Policy
from worlds.town import keys
from worlds.town.schedule import NEVER, Schedule, nudged, nudged_in_either_order

MOST_PERIODS = 16  # of masking; in a long run, each is several calls for masks in a row
RUNS_A_MINUTE = 4000  # of 200 steps and 1,000 people, on two cores


def policies(settings: Settings, people: int, steps: int) -> Policies:
    """Return the policies that --plan may search.

    A rough policy is a tuple: the step to vaccinate at or None, the youngest age, and then whether
    to mask in each period. `nudge` changes one at random into a Schedule, which can act at any
    step. With Search = wide there are no rough policies, and the young may be vaccinated first.
    """
    each = settings[keys.MASK_STEPS]
    period = each * math.ceil(steps / each / MOST_PERIODS)
    starts = range(0, steps, period)
    is_wide = settings[keys.SEARCH] == "wide"

    def schedule(policy: Policy) -> Schedule:
        if isinstance(policy, Schedule):
            return policy
        when, youngest, *masked = policy
        doses = (NEVER if when is None or age < youngest else when for age in range(0, 90, 10))
        chosen = itertools.compress(starts, masked)
        calls = (step for at in chosen for step in range(at, min(at + period, steps), each))
        return Schedule(tuple(doses), tuple(calls))

    def nudge(policy: Policy, rng: random.Random) -> Policy:
        change = nudged_in_either_order if is_wide else nudged
        return change(schedule(policy), steps, each, rng)

    never, always = (False,) * len(starts), (True,) * len(starts)
    choices: list[Sequence[Any]] = [[None, *starts], range(0, 90, 10)]
    choices += [(False, True)] * len(starts)
    cost = steps / 200 * (people + 3000) / 4000
    return Policies(
        score="score",
        choices=[] if is_wide else choices,
        fixed={
            "do nothing": (None, 0, *never),
            "masks throughout": (None, 0, *always),
            "vaccinate at step 0": (0, 0, *never),
            "both": (0, 0, *always),
        },
        as_settings=lambda policy: _as_settings(schedule(policy), settings),
        in_words=lambda policy: _in_words(schedule(policy), steps, each),
        budget=min(max(round(RUNS_A_MINUTE / cost), 200), 10_000),
        nudge=nudge,
    )


def _as_settings(schedule: Schedule, settings: Settings) -> list[Override]:
    # One limit is enough for each round, because nobody is offered the vaccine twice.
    if schedule.is_old_first():
        rounds = [each._replace(oldest=keys.ANY_AGE) for each in schedule.age_ranges()]
    else:
        rounds = [each._replace(youngest=0) for each in schedule.age_ranges()]
    texts = {keys.MASK_AT: keys.list_text(schedule.masks)}
    texts |= keys.vaccination_texts(rounds, settings)
    return [Override(key.section, key.name, text, "--plan") for key, text in texts.items()]


def _ages_in_words(youngest: int, oldest: int) -> str:
    if oldest < keys.ANY_AGE:
        return f"ages {youngest} to {oldest}"
    return f"those aged {youngest} and over" if youngest else "all ages"


def _in_words(schedule: Schedule, steps: int, mask_steps: int) -> str:
    rounds = [
        f"{_ages_in_words(youngest, oldest)} at step {step} (day {step // 2})"
        for step, youngest, oldest in schedule.age_ranges()
    ]
    ends = [(s[0], min(s[-1] + mask_steps, steps) - 1) for s in schedule.spells(mask_steps)]
    masks = " and ".join(f"{a} to {b} (days {a // 2} to {b // 2})" for a, b in ends)
    if not rounds:
        return f"masks in steps {masks}; no vaccination" if masks else "do nothing"
    masking = f"masks in steps {masks}" if masks else "no masks"
    return f"vaccinate {', then '.join(rounds)}; {masking}"
