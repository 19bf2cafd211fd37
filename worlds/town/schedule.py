"""A schedule of vaccines and masks, step by step, and the small changes that --plan tries."""

import itertools
import random
from typing import NamedTuple

from worlds.town.keys import AGES, Round

NEVER = 10**9


class Schedule(NamedTuple):
    """When each age is vaccinated, and when masks are called for.

    The planner's schedules go in order of age: either the old first, or the young first.
    """

    doses: tuple[int, ...]  # the step for each age bracket, youngest first
    masks: tuple[int, ...]  # the steps of the calls, in order

    def rounds(self) -> list[tuple[int, int]]:
        """The step of each round of vaccination, and the youngest age that it reaches."""
        return [(step, 10 * self.doses.index(step)) for step in sorted({*self.doses} - {NEVER})]

    def is_old_first(self) -> bool:
        """Is no age vaccinated later than a younger one?"""
        return all(young >= old for young, old in itertools.pairwise(self.doses))

    def age_ranges(self) -> list[Round]:
        """A round for each range of ages that is vaccinated at one step, the earliest first."""
        rounds = []
        for step, group in itertools.groupby(range(len(self.doses)), self.doses.__getitem__):
            brackets = list(group)
            if step != NEVER:
                rounds.append(Round(step, 10 * brackets[0], 10 * brackets[-1] + 9))
        return sorted(rounds)

    def with_ages_reversed(self) -> "Schedule":
        """The schedule in which the youngest have the step of the oldest, and so on."""
        return self._replace(doses=self.doses[::-1])

    def spells(self, mask_steps: int) -> list[list[int]]:
        """Group the steps at which masks are called for into periods of unbroken mask wearing."""
        spells: list[list[int]] = []
        for step in self.masks:
            if not spells or step > spells[-1][-1] + mask_steps:
                spells.append([])
            spells[-1].append(step)
        return spells


DO_NOTHING = Schedule((NEVER,) * len(AGES), ())


def nudged(schedule: Schedule, steps: int, mask_steps: int, rng: random.Random) -> Schedule:
    """Return the schedule with one random change to when people are vaccinated or wear masks.

    The old must be first in the schedule, and they are still first in the result.
    """
    shift = round(max(steps / 4, 2) ** rng.random() ** 0.6) * rng.choice([-1, 1])
    if rng.random() < 0.2:
        return _swap_masks_and_vaccines(schedule, steps, mask_steps, rng)
    if rng.random() < (0.5 if schedule.masks else 0.15):
        calls = _changed_masks(schedule.spells(mask_steps), shift, steps, mask_steps, rng)
        return schedule._replace(masks=tuple(sorted({max(c, 0) for c in calls if c < steps})))
    doses = _changed_doses(schedule.doses, shift, steps, rng)
    return schedule._replace(doses=tuple(max(d, 0) if d < steps else NEVER for d in doses))


def nudged_in_either_order(
    schedule: Schedule, steps: int, mask_steps: int, rng: random.Random
) -> Schedule:
    """The schedule with one random change, after which the old or the young may be first."""
    if schedule == DO_NOTHING:
        return _simple_schedule(steps, mask_steps, rng)
    has_order = len(set(schedule.doses)) > 1
    if has_order and rng.random() < 0.05:
        return schedule.with_ages_reversed()
    keeps_old_first = schedule.is_old_first() if has_order else rng.random() < 0.5
    if keeps_old_first:
        return nudged(schedule, steps, mask_steps, rng)
    return nudged(schedule.with_ages_reversed(), steps, mask_steps, rng).with_ages_reversed()


def _simple_schedule(steps: int, mask_steps: int, rng: random.Random) -> Schedule:
    """A random schedule with one round of vaccination, or one time in masks, or both."""
    doses, masks = DO_NOTHING
    actions = rng.choice([["vaccine"], ["vaccine"], ["vaccine"], ["masks"], ["vaccine", "masks"]])
    if "vaccine" in actions:
        left_out = rng.randrange(len(AGES))
        doses = (NEVER,) * left_out + (_early_step(steps, rng),) * (len(AGES) - left_out)
    if "masks" in actions:
        start = _early_step(steps, rng)
        masks = tuple(range(start, rng.randint(start + 1, steps), mask_steps))
    schedule = Schedule(doses, masks)
    return rng.choice([schedule, schedule.with_ages_reversed()])


def _early_step(steps: int, rng: random.Random) -> int:
    """A random step. Early actions do the most, so early steps are the most likely."""
    return int(steps * rng.random() ** 3)


def _swap_masks_and_vaccines(
    schedule: Schedule, steps: int, mask_steps: int, rng: random.Random
) -> Schedule:
    """Return a random schedule of only vaccines if this one has masks or no vaccines, or of masks.

    Small changes to a schedule cannot get from the one sort to the other.
    """
    start = _early_step(steps, rng)
    if schedule.masks or not schedule.rounds():
        young = rng.randrange(len(AGES))
        return Schedule((NEVER,) * young + (start,) * (len(AGES) - young), ())
    calls = range(start, rng.randint(start + 1, steps), mask_steps)
    return Schedule((NEVER,) * len(AGES), tuple(calls))


def _changed_doses(doses: tuple[int, ...], shift: int, steps: int, rng: random.Random) -> list[int]:
    left_out = doses.count(NEVER)
    changes = {"more ages": 2, "fewer ages": 2, "everyone": 2, "other round": 2, "some ages": 5}
    (change,) = rng.choices(list(changes), list(changes.values()))
    if left_out == len(AGES):
        young = rng.randrange(len(AGES))
        return [NEVER] * young + [rng.randrange(steps)] * (len(AGES) - young)
    if change == "more ages" and left_out:
        young = max(left_out - rng.randint(1, 2), 0)
        late = rng.choice([doses[left_out], rng.randrange(doses[left_out], steps)])
        return [*doses[:young], *[late] * (left_out - young), *doses[left_out:]]
    if change == "fewer ages":
        young = min(left_out + rng.randint(1, 3), len(AGES))
        return [*[NEVER] * young, *doses[young:]]
    if change == "everyone":
        return [step + shift for step in doses]
    edges = [age for age in range(left_out + 1, len(AGES)) if doses[age] != doses[age - 1]]
    if change == "other round" and edges:  # one age moves to the round before or after its own
        age = rng.choice(edges)
        return [*doses[: age - 1], *[rng.choice(doses[age - 1 : age + 1])] * 2, *doses[age + 1 :]]
    # Those below some age wait longer, or the others go sooner, or both.
    cut = rng.randint(left_out, len(AGES) - 1)
    later, sooner = rng.choice([(abs(shift), 0), (0, abs(shift)), (abs(shift), abs(shift) // 2)])
    return [step + later if age <= cut else step - sooner for age, step in enumerate(doses)]


def _changed_masks(
    spells: list[list[int]], shift: int, steps: int, mask_steps: int, rng: random.Random
) -> list[int]:
    if not spells or rng.random() < 0.15:
        return [*itertools.chain(*spells), _early_step(steps, rng)]
    spell = spells.pop(rng.randrange(len(spells)))
    moved = [step + shift for step in spell]
    longer = [spell[0] - mask_steps, *spell], [*spell, spell[-1] + mask_steps]
    # A second call during the first puts more people in masks.
    closer = [*spell[:-1], spell[-1] - abs(shift)], [*spell, spell[0] + 1]
    changed = rng.choice([moved, moved, *longer, *closer, spell[1:], spell[:-1], []])
    return [*itertools.chain(*spells), *changed]
