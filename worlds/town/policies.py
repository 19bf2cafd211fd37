"""What --plan may choose in a town: when to vaccinate each age, and when to mask."""

import itertools
import math
import random

from support.configuration.settings import Override, Settings
from worlds.study import Policies, Policy
from worlds.town import keys
from worlds.town.schedule import NEVER, Schedule, nudged

MOST_PERIODS = 16  # of masking; in a long run, each is several calls for masks in a row
RUNS_A_MINUTE = 4000  # of 200 steps and 1,000 people, on two cores


def policies(settings: Settings, people: int, steps: int) -> Policies:
    """The policies that --plan may search.

    A rough policy is a tuple: the step to vaccinate at or None, the youngest age, and then whether
    to mask in each period. `nudge` turns it into a Schedule, which can act at any step.
    """
    each = settings[keys.MASK_STEPS]
    period = each * math.ceil(steps / each / MOST_PERIODS)
    starts = range(0, steps, period)

    def schedule(policy: Policy) -> Schedule:
        if isinstance(policy, Schedule):
            return policy
        when, youngest, *masked = policy
        doses = (NEVER if when is None or age < youngest else when for age in range(0, 90, 10))
        chosen = itertools.compress(starts, masked)
        calls = (step for at in chosen for step in range(at, min(at + period, steps), each))
        return Schedule(tuple(doses), tuple(calls))

    def nudge(policy: Policy, rng: random.Random) -> Policy:
        return nudged(schedule(policy), steps, each, rng)

    never, always = (False,) * len(starts), (True,) * len(starts)
    cost = steps / 200 * (people + 3000) / 4000
    return Policies(
        score="score",
        choices=[[None, *starts], range(0, 90, 10), *[(False, True)] * len(starts)],
        fixed={
            "do nothing": (None, 0, *never),
            "masks throughout": (None, 0, *always),
            "vaccinate at step 0": (0, 0, *never),
            "both": (0, 0, *always),
        },
        as_settings=lambda policy: _as_settings(schedule(policy)),
        in_words=lambda policy: _in_words(schedule(policy), steps, each),
        budget=min(max(round(RUNS_A_MINUTE / cost), 200), 10_000),
        nudge=nudge,
    )


def _as_settings(schedule: Schedule) -> list[Override]:
    values = {
        keys.MASK_AT: list(schedule.masks),
        keys.VACCINATE_AT: [step for step, _ in schedule.rounds()],
        keys.FROM_AGE: [age for _, age in schedule.rounds()],
    }
    return [
        Override(key.section, key.name, ", ".join(map(str, listed)) or "none", "--plan")
        for key, listed in values.items()
    ]


def _in_words(schedule: Schedule, steps: int, mask_steps: int) -> str:
    rounds = []
    done_from = 0  # the youngest age of the round before
    for step, age in schedule.rounds():
        if done_from:
            who = f"ages {age} to {done_from - 1}"
        elif age:
            who = f"those aged {age} and over"
        else:
            who = "all ages"
        rounds.append(f"{who} at step {step} (day {step // 2})")
        done_from = age
    ends = [(s[0], min(s[-1] + mask_steps, steps) - 1) for s in schedule.spells(mask_steps)]
    masks = " and ".join(f"{a} to {b} (days {a // 2} to {b // 2})" for a, b in ends)
    if not rounds:
        return f"masks in steps {masks}; no vaccination" if masks else "do nothing"
    masking = f"masks in steps {masks}" if masks else "no masks"
    return f"vaccinate {', then '.join(rounds)}; {masking}"
