"""Search for the best policy, when each can only be scored by noisy runs.

Candidates race on the same seeds: after each lap the worse half drops out and the rest get
twice the runs. The first race is among varied policies. Each later one is between the leader
and the policies one change away from it. If the world can nudge a policy, the last races are
between the leader and its nudges.
"""

import itertools
import math
import random
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np

from worlds.study import Policies, Policy

# Scores for these policies in these trials: a row a policy.
Scorer = Callable[[Sequence[Policy], range], np.ndarray]
SEARCH_TRIALS, CHECK_TRIALS = 2_000_000, 4_000_000  # first numbers; judging starts from 1
FIRST_LAP = 3
CHECK_SHARE = 0.15  # of the budget
_ROUGH_SHARE = 0.35  # of the rest, when the leader is to be nudged afterwards
_ROUGH_RUNS = 600  # a small budget gives a larger share, up to this many runs
_NUDGE_RACES = 6


class Search:
    """Never asks for more than `budget` different runs."""

    def __init__(self, policies: Policies, score: Scorer, budget: int, seed: int) -> None:
        self.policies, self.score = policies, score
        self.random = random.Random(seed)
        self.checks = int(budget * CHECK_SHARE) // (len(policies.fixed) + 1)
        self.left = budget - self.checks * (len(policies.fixed) + 1)
        self.scores: dict[Policy, np.ndarray] = {}
        self._by_settings: dict[object, Policy] = {}
        self._is_nudging = False

    def best(self) -> Policy:
        fixed = self._distinct(self.policies.fixed.values())
        rough = max(self.left * _ROUGH_SHARE, min(self.left * 0.6, _ROUGH_RUNS))
        kept_back = self.left - int(rough) if self.policies.nudge else 0
        self.left -= kept_back
        leader = self._roughly(fixed)
        self.left += kept_back
        if self.policies.nudge:
            leader = self._finely(leader, self.policies.nudge)
        return self._check(leader, fixed)

    def _roughly(self, fixed: list[Policy]) -> Policy:
        """The best that can be made of the world's `choices`."""
        share = self.left // 4
        if self.policies.nudge:  # even a small budget must try every fixed policy
            share = max(share, FIRST_LAP * len(fixed) * 2)
        if math.prod(map(len, self.policies.choices)) * FIRST_LAP * 4 <= self.left:
            leader = self._race([*fixed, *itertools.product(*self.policies.choices)], self.left)
        else:
            varied = (self._vary(self.random.choice(fixed)) for _ in range(share // FIRST_LAP // 4))
            leader = self._race([*fixed, *varied], share)
            allowance = self.left // 5
            while self.left >= FIRST_LAP * 4:
                before, left = leader, self.left
                leader = self._race([leader, *self._near(leader)], allowance, keep=leader)
                if leader == before:  # look more closely
                    if self.left == left and allowance > left:
                        break
                    allowance *= 2
        return leader

    def _finely(self, leader: Policy, nudge: Callable[[Policy, random.Random], Policy]) -> Policy:
        """Race the leader against its nudges, again and again."""
        self._is_nudging = True
        allowance = max(self.left // _NUDGE_RACES, FIRST_LAP * 8)
        for _ in range(_NUDGE_RACES * 3):  # a race costs less when some runs are already known
            if self.left < max(allowance // 2, FIRST_LAP * 4):
                break
            count = max(min(allowance, self.left) // FIRST_LAP // 6, 3)
            nudges = [nudge(leader, self.random) for _ in range(count * 5)]
            field = self._distinct([leader, *nudges])[: count + 1]
            winner = self._race(field, allowance, keep=leader)
            if winner != leader and self._is_clearly_better(winner, leader):
                leader = winner
        return leader

    def _is_clearly_better(self, policy: Policy, than: Policy) -> bool:
        """By two standard errors. Among many nudges that are as good, one is always lucky."""
        gains = np.array([a - b for a, b in zip(self.scores[policy], self.scores[than])])
        return bool(gains.mean() > 2 * gains.std(ddof=1) / math.sqrt(len(gains)))

    def _vary(self, policy: Policy) -> Policy:
        """A few changes, most often where there is most to choose from."""
        choices, changed = self.policies.choices, list(policy)
        weights = [len(values) ** 2 for values in choices]
        for place in self.random.choices(range(len(choices)), weights, k=self.random.randint(1, 4)):
            changed[place] = self.random.choice(choices[place])
        return tuple(changed)

    def _near(self, policy: Policy) -> list[Policy]:
        """Every policy one change away, and before them the best changes so far together."""
        near, bold = [], list(policy)
        for place, values in enumerate(self.policies.choices):
            changes = [(*policy[:place], value, *policy[place + 1 :]) for value in values]
            near += changes
            tried = [change for change in changes if change in self.scores]
            bold[place] = max([policy, *tried], key=lambda c: self._gain(c, policy))[place]
        self.random.shuffle(near)
        return [tuple(bold), *near]

    def _gain(self, policy: Policy, over: Policy) -> float:
        ours, theirs = self.scores[policy], self.scores[over]
        shared = min(len(ours), len(theirs))
        return float((ours[:shared] - theirs[:shared]).mean())

    def _race(self, field: Iterable[Policy], allowance: int, keep: Policy | None = None) -> Policy:
        """The winner by successive halving. `keep` stays in to the last lap."""
        allowance = min(allowance, self.left)
        field = self._distinct(field)[: max(allowance // FIRST_LAP // 2, 2)]
        laps = math.ceil(math.log2(max(len(field), 2)))
        runs = max(allowance * 2 // (len(field) * (laps + 3)), FIRST_LAP)
        winner = field[0]
        while self._extend(field, runs):
            field.sort(key=partial(self._rank, runs))
            winner = field[0]
            if len(field) <= 2:
                break
            field = field[: (len(field) + 1) // 2]
            if keep is not None and keep not in field:
                field[-1] = keep
            runs *= 2
        return winner

    def _extend(self, field: Sequence[Policy], runs: int) -> bool:
        """Give each policy this many runs, if the budget allows."""
        have = {policy: len(self.scores.get(policy, ())) for policy in field}
        cost = sum(max(runs - count, 0) for count in have.values())
        if cost > self.left:
            return False
        self.left -= cost
        for count in sorted({count for count in have.values() if count < runs}):
            group = [policy for policy in field if have[policy] == count]
            rows = self.score(group, range(SEARCH_TRIALS + count, SEARCH_TRIALS + runs))
            for policy, row in zip(group, rows):
                self.scores[policy] = np.append(self.scores.get(policy, []), row)
        return True

    def _check(self, leader: Policy, fixed: list[Policy]) -> Policy:
        """The leader may just have been lucky, so it must beat every fixed policy on new seeds."""
        *others, own = self.score([*fixed, leader], range(CHECK_TRIALS, CHECK_TRIALS + self.checks))
        rival = int(np.argmax(np.mean(others, axis=1)))
        gain = own - others[rival]
        standard_error = gain.std(ddof=1) / math.sqrt(len(gain))
        return leader if gain.mean() > standard_error else fixed[rival]

    def _rank(self, runs: int, policy: Policy) -> tuple[float, int]:
        """The best comes first, and of equals, the one that does least."""
        effort = sum(value != values[0] for value, values in zip(policy, self.policies.choices))
        # A nudge that is only as good stays behind the leader, who is first in the field.
        return -self.scores[policy][:runs].mean(), 0 if self._is_nudging else effort

    def _distinct(self, policies: Iterable[Policy]) -> list[Policy]:
        """One of each group of policies that come to the same settings."""
        same, settings = self._by_settings, self.policies.as_settings
        return list(dict.fromkeys(same.setdefault(tuple(settings(p)), p) for p in policies))
