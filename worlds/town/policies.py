"""What --plan may choose in a town: when to vaccinate, from what age, and when to mask."""

import itertools
import math

from support.configuration.settings import Override, Settings
from worlds.offers import Policies, Policy
from worlds.town import keys

MOST_PERIODS = 16  # of masking; in a long run, each is several calls for masks in a row
RUNS_A_MINUTE = 4000  # of 200 steps and 1,000 people, on two cores


def policies(settings: Settings, people: int, steps: int) -> Policies:
    """A policy is (step to vaccinate at or None, from what age, mask in period 1?, in 2?, ...)."""
    each = settings[keys.MASK_STEPS]
    period = each * math.ceil(steps / each / MOST_PERIODS)
    starts = range(0, steps, period)

    def mask_calls(policy: Policy) -> list[int]:
        chosen = itertools.compress(starts, policy[2:])
        return [step for start in chosen for step in range(start, min(start + period, steps), each)]

    def as_settings(policy: Policy) -> list[Override]:
        when, age = ([], []) if policy[0] is None else ([policy[0]], [policy[1]])
        values = {keys.MASK_AT: mask_calls(policy), keys.VACCINATE_AT: when, keys.FROM_AGE: age}
        return [
            Override(key.section, key.name, ", ".join(map(str, listed)) or "none", "--plan")
            for key, listed in values.items()
        ]

    def in_words(policy: Policy) -> str:
        spells: list[list[int]] = []
        for step in mask_calls(policy):
            if not spells or spells[-1][1] != step:
                spells.append([step, step])
            spells[-1][1] = min(step + each, steps)
        masks = " and ".join(f"{first} to {end - 1}" for first, end in spells)
        if policy[0] is None:
            return f"masks in steps {masks}; no vaccination" if masks else "do nothing"
        who = f"those aged {policy[1]} and over" if policy[1] else "all ages"
        return f"vaccinate {who} at step {policy[0]}; " + (
            f"masks in steps {masks}" if masks else "no masks"
        )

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
        as_settings=as_settings,
        in_words=in_words,
        budget=min(max(round(RUNS_A_MINUTE / cost), 200), 10_000),
    )
