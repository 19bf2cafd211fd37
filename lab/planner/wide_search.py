"""Search from several starting points at once, for a world that offers only nudges.

A nudge is a small random change to a policy, and a leader is the best policy so far. A search with
one leader misses a policy that is good only after two or more changes. So this search keeps a
leader for each kind of policy, such as masks alone or vaccine alone, and improves each before it
compares them. Policies are of one kind if they use the same settings. The weaker leaders drop out
in stages, and the last may change into any kind.
"""

import random
from collections import defaultdict
from collections.abc import Callable
from functools import partial

from lab.planner.search import FIRST_ROUND_RUNS, Scorer, Search
from worlds.study import Policies, Policy

_START_SHARE = 0.25  # of the runs, for finding the first leaders
_LEADERS = (3, 3, 2)  # the most that are improved in each stage before the last
_COMPARE_SHARE = 0.25  # of a stage's runs, for choosing which leaders go on
_RUNS_PER_CANDIDATE = 2 * FIRST_ROUND_RUNS  # the least that a tournament costs, on average
_FEWEST_RUNS = 6 * _RUNS_PER_CANDIDATE  # the fewest worth giving to one leader in a stage
_TOURNAMENTS = 24  # a large budget is divided into about this many
_REMATCHES = 2  # for a nudge that is ahead of its leader, but not clearly
_DRAWS = 10  # nudges drawn for each that is wanted, since many are alike


def search_for(policies: Policies, score: Scorer, budget: int, seed: int) -> Search:
    """Return a Search if the policies have `choices` to start from, or else a WideSearch."""
    method = Search if policies.choices else WideSearch
    return method(policies, score, budget, seed)


class WideSearch(Search):
    """A search that improves the best policy of several kinds, and then chooses among them."""

    def __init__(self, policies: Policies, score: Scorer, budget: int, seed: int) -> None:
        super().__init__(policies, score, budget, seed)
        if policies.nudge is None:
            raise ValueError("the wide search needs policies that can be nudged")
        self._nudge: Callable[[Policy, random.Random], Policy] = policies.nudge
        self._fixed = self._distinct(policies.fixed.values())
        self._idle_settings = set(policies.as_settings(self._fixed[0]))
        self._allowance = max(self.left // _TOURNAMENTS, _FEWEST_RUNS)  # for one tournament

    def best(self) -> Policy:
        leaders = self._first_leaders(int(self.left * _START_SHARE))
        for stage, most in enumerate(_LEADERS):
            runs = self.left // (len(_LEADERS) + 1 - stage)
            to_compare = int(runs * _COMPARE_SHARE)
            leaders = leaders[: min(most, max((runs - to_compare) // _FEWEST_RUNS, 1))]
            if len(leaders) == 1:
                break
            each = (runs - to_compare) // len(leaders)
            leaders = [self._improved(leader, each, keeps_kind=True) for leader in leaders]
            leaders = self._still_in(self._best_first(leaders, to_compare))
        best = self._improved(leaders[0], self.left, keeps_kind=False)
        return self._check(best, self._fixed)

    def _kind(self, policy: Policy) -> frozenset[str]:
        """The names of the settings in which the policy differs from doing nothing."""
        changed = set(self.policies.as_settings(policy)) - self._idle_settings
        return frozenset(each.name for each in changed)

    def _first_leaders(self, runs: int) -> list[Policy]:
        """Return the best policy of each kind, among the fixed ones and nudges of doing nothing."""
        count = max(runs // (FIRST_ROUND_RUNS + 1), len(self._fixed))
        varied = [self._nudge(self._fixed[0], self.random) for _ in range(count * _DRAWS)]
        candidates = self._distinct([*self._fixed, *varied])[:count]
        left_after = self.left - runs
        by_kind = defaultdict(list)
        for policy in self._best_first(candidates, FIRST_ROUND_RUNS * len(candidates)):
            by_kind[self._kind(policy)].append(policy)
        finalists = [policy for group in by_kind.values() for policy in group[:2]]
        leaders: dict[frozenset[str], Policy] = {}
        for policy in self._best_first(finalists, self.left - left_after):
            leaders.setdefault(self._kind(policy), policy)
        return self._still_in(list(leaders.values()))

    def _still_in(self, leaders: list[Policy]) -> list[Policy]:
        """Drop each leader that uses more settings than another leader for no clear gain.

        Doing nothing is left out too, because the last check always includes it.
        """
        acting = [leader for leader in leaders if self._kind(leader)] or leaders
        return [
            leader
            for leader in acting
            if all(
                self._is_clearly_better(leader, other)
                for other in acting
                if self._kind(other) < self._kind(leader)
            )
        ]

    def _improved(self, leader: Policy, runs: int, keeps_kind: bool) -> Policy:
        """Move to a clearly better nudge again and again, for about this many runs."""
        left_after = max(self.left - runs, 0)
        allowance = self._allowance
        while (spare := self.left - left_after) >= _FEWEST_RUNS // 2:
            count = min(self._allowance, spare) // _RUNS_PER_CANDIDATE - 1
            nudges = self._nudges(leader, count, keeps_kind)
            if not nudges:
                break
            left_before = self.left
            winner = self._tournament([leader, *nudges], min(allowance, spare), keep=leader)
            if winner != leader and self._wins_rematch(winner, leader):
                leader = winner
            elif self.left == left_before:  # these runs were all known, so more are needed
                if allowance >= spare:
                    break
                allowance *= 2
        return leader

    def _wins_rematch(self, winner: Policy, leader: Policy) -> bool:
        """Is the winner clearly better? While it is ahead but not clearly, both get more runs."""
        for _ in range(_REMATCHES):
            gains = self._gains(winner, leader)
            if self._is_clearly_better(winner, leader) or gains.mean() <= 0:
                break
            self._extend([winner, leader], len(gains) * 3 // 2)
        return self._is_clearly_better(winner, leader)

    def _nudges(self, policy: Policy, count: int, keeps_kind: bool) -> list[Policy]:
        """Up to `count` different nudges of the policy. Those not yet tried come first."""
        drawn = [self._nudge(policy, self.random) for _ in range(count * _DRAWS)]
        nudges = [each for each in self._distinct(drawn) if each != policy]
        if keeps_kind:
            kind = self._kind(policy)
            nudges = [each for each in nudges if self._kind(each) == kind]
        return sorted(nudges, key=lambda each: each in self.scores)[:count]

    def _best_first(self, candidates: list[Policy], allowance: int) -> list[Policy]:
        """Run the candidates on the same seeds, within `allowance` runs, and sort best first."""
        have = [len(self.scores.get(policy, ())) for policy in candidates]
        runs = min(have)
        while sum(max(runs + 1 - count, 0) for count in have) <= min(allowance, self.left):
            runs += 1
        self._extend(candidates, runs)
        return sorted(candidates, key=partial(self._rank, runs))
