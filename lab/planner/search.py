"""Search for the best policy, when each can only be scored by noisy runs.

The method is successive halving. In a tournament, the candidates run on the same seeds. After each
round the worse half drops out, and the rest get twice the runs. The first tournament is among
varied policies. Each later one is between the best so far and its neighbors, which differ from it
in one choice. If the world can nudge a policy, which means to change it a little, the last
tournaments are between the best and its nudges.
"""

import itertools
import math
import random
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np

from worlds.study import Policies, Policy

# Gives the scores of these policies in these trials, with a row for each policy.
Scorer = Callable[[Sequence[Policy], range], np.ndarray]
SEARCH_TRIALS = 2_000_000  # the number of the search's first trial; the final report's start at 1
CHECK_TRIALS = 4_000_000  # the number of the first trial that checks the winner
FIRST_ROUND_RUNS = 3  # the fewest runs that a candidate gets
CHECK_SHARE = 0.15  # of the budget
_COARSE_SHARE = 0.35  # of the other runs, for searching `choices` before nudges are tried
_COARSE_RUNS = 600  # with a small budget that share is raised, to at most this many runs
_NUDGE_TOURNAMENTS = 6
_SMALLEST_TOURNAMENT = FIRST_ROUND_RUNS * 4  # in runs


class Search:
    """A search among a world's policies that never asks for more than `budget` different runs."""

    def __init__(self, policies: Policies, score: Scorer, budget: int, seed: int) -> None:
        self.policies = policies
        self.score = score
        self.random = random.Random(seed)
        finalists = len(policies.fixed) + 1
        self.checks = int(budget * CHECK_SHARE) // finalists  # runs for each, in the last check
        self.left = budget - self.checks * finalists  # runs that the search may still use
        self.scores: dict[Policy, np.ndarray] = {}
        self._by_settings: dict[object, Policy] = {}
        self._is_nudging = False

    def best(self) -> Policy:
        """Carry out the search, and give the policy that it finds."""
        fixed = self._distinct(self.policies.fixed.values())
        if self.policies.nudge:
            coarse_runs = max(self.left * _COARSE_SHARE, min(self.left * 0.6, _COARSE_RUNS))
            nudge_runs = self.left - int(coarse_runs)
            self.left -= nudge_runs
            best = self._search_choices(fixed)
            self.left += nudge_runs
            best = self._search_nudges(best, self.policies.nudge)
        else:
            best = self._search_choices(fixed)
        return self._check(best, fixed)

    def _search_choices(self, fixed: list[Policy]) -> Policy:
        """The best combination of the world's `choices`. All are tried if the budget allows."""
        combinations = math.prod(map(len, self.policies.choices))
        if combinations * _SMALLEST_TOURNAMENT <= self.left:
            return self._tournament([*fixed, *itertools.product(*self.policies.choices)], self.left)
        allowance = self.left // 4
        if self.policies.nudge:  # even a small budget must try every fixed policy
            allowance = max(allowance, FIRST_ROUND_RUNS * len(fixed) * 2)
        count = allowance // _SMALLEST_TOURNAMENT
        varied = [self._vary(self.random.choice(fixed)) for _ in range(count)]
        return self._search_neighbors(self._tournament([*fixed, *varied], allowance))

    def _search_neighbors(self, best: Policy) -> Policy:
        """Move to a better neighbor again and again, until the runs are used up."""
        allowance = self.left // 5
        while self.left >= _SMALLEST_TOURNAMENT:
            left_before = self.left
            winner = self._tournament([best, *self._neighbors(best)], allowance, keep=best)
            if winner == best:
                if self.left == left_before and allowance > left_before:
                    break  # no further run can be afforded
                allowance *= 2  # more runs may show a smaller gain
            best = winner
        return best

    def _search_nudges(
        self, best: Policy, nudge: Callable[[Policy, random.Random], Policy]
    ) -> Policy:
        """Move to a clearly better nudge again and again, until the runs are used up."""
        self._is_nudging = True
        allowance = max(self.left // _NUDGE_TOURNAMENTS, 2 * _SMALLEST_TOURNAMENT)
        for _ in range(_NUDGE_TOURNAMENTS * 3):  # a tournament costs less if it can reuse runs
            if self.left < max(allowance // 2, _SMALLEST_TOURNAMENT):
                break
            count = max(min(allowance, self.left) // FIRST_ROUND_RUNS // 6, 3)
            nudges = [nudge(best, self.random) for _ in range(count * 5)]  # many will be alike
            candidates = self._distinct([best, *nudges])[: count + 1]
            winner = self._tournament(candidates, allowance, keep=best)
            if winner != best and self._is_clearly_better(winner, best):
                best = winner
        return best

    def _is_clearly_better(self, policy: Policy, than: Policy) -> bool:
        """Does `policy` beat `than` by over two standard errors? A smaller lead may be chance."""
        gains = self._gains(policy, than)
        return bool(gains.mean() > 2 * _standard_error(gains))

    def _vary(self, policy: Policy) -> Policy:
        """The policy with a few random changes, most often in the choices that have most values."""
        choices = self.policies.choices
        changed = list(policy)
        weights = [len(values) ** 2 for values in choices]
        count = self.random.randint(1, 4)
        for place in self.random.choices(range(len(choices)), weights, k=count):
            changed[place] = self.random.choice(choices[place])
        return tuple(changed)

    def _neighbors(self, policy: Policy) -> list[Policy]:
        """A policy that combines the best changes so far, then every policy one change away."""
        neighbors = []
        combined = list(policy)
        for place, values in enumerate(self.policies.choices):
            changes = [(*policy[:place], value, *policy[place + 1 :]) for value in values]
            neighbors += changes
            tried = [change for change in changes if change in self.scores]
            best = max([policy, *tried], key=lambda each: self._gains(each, policy).mean())
            combined[place] = best[place]
        self.random.shuffle(neighbors)
        return [tuple(combined), *neighbors]

    def _gains(self, policy: Policy, over: Policy) -> np.ndarray:
        """How much more `policy` scored than `over`, in each trial that both have run."""
        ours, theirs = self.scores[policy], self.scores[over]
        shared = min(len(ours), len(theirs))
        return ours[:shared] - theirs[:shared]

    def _tournament(
        self, candidates: Iterable[Policy], allowance: int, keep: Policy | None = None
    ) -> Policy:
        """The winner by successive halving, in about `allowance` runs. `keep` never drops out."""
        allowance = min(allowance, self.left)
        candidates = self._distinct(candidates)[: max(allowance // FIRST_ROUND_RUNS // 2, 2)]
        rounds = math.ceil(math.log2(max(len(candidates), 2)))
        runs = max(allowance * 2 // (len(candidates) * (rounds + 3)), FIRST_ROUND_RUNS)
        winner = candidates[0]
        while self._extend(candidates, runs):
            candidates.sort(key=partial(self._rank, runs))
            winner = candidates[0]
            if len(candidates) <= 2:
                break
            candidates = candidates[: (len(candidates) + 1) // 2]
            if keep is not None and keep not in candidates:
                candidates[-1] = keep
            runs *= 2
        return winner

    def _extend(self, candidates: Sequence[Policy], runs: int) -> bool:
        """Give each policy this many runs, if the budget allows."""
        have = {policy: len(self.scores.get(policy, ())) for policy in candidates}
        cost = sum(max(runs - count, 0) for count in have.values())
        if cost > self.left:
            return False
        self.left -= cost
        for count in sorted({count for count in have.values() if count < runs}):
            group = [policy for policy in candidates if have[policy] == count]
            rows = self.score(group, range(SEARCH_TRIALS + count, SEARCH_TRIALS + runs))
            for policy, row in zip(group, rows):
                self.scores[policy] = np.append(self.scores.get(policy, []), row)
        return True

    def _check(self, best: Policy, fixed: list[Policy]) -> Policy:
        """Keep `best` if it beats every fixed policy on new seeds. It may have won by chance."""
        *others, own = self.score([*fixed, best], range(CHECK_TRIALS, CHECK_TRIALS + self.checks))
        rival = int(np.argmax(np.mean(others, axis=1)))
        gain = own - others[rival]
        return best if gain.mean() > _standard_error(gain) else fixed[rival]

    def _rank(self, runs: int, policy: Policy) -> tuple[float, int]:
        """A sort key: the highest score first, and among equal scores, the fewest actions."""
        score = self.scores[policy][:runs].mean()
        if self._is_nudging:  # the sort is stable, so an equal nudge stays behind the best so far
            return -score, 0
        actions = sum(value != values[0] for value, values in zip(policy, self.policies.choices))
        return -score, actions

    def _distinct(self, policies: Iterable[Policy]) -> list[Policy]:
        """Return the policies without duplicates, which are those that give the same settings."""
        firsts = []
        for policy in policies:
            settings = tuple(self.policies.as_settings(policy))
            firsts.append(self._by_settings.setdefault(settings, policy))
        return list(dict.fromkeys(firsts))


def _standard_error(values: np.ndarray) -> float:
    return values.std(ddof=1) / math.sqrt(len(values))
