"""How often each 95% interval holds the truth, summed exactly over every possible result."""

import itertools
from functools import cache

import numpy as np
import pytest
from scipy import stats

from lab.results import estimates

chance = cache(estimates.chance)


def holds(found, truth):
    return found.low - 1e-12 <= truth <= found.high + 1e-12


@pytest.mark.parametrize(
    "trials, p", list(itertools.product([5, 30, 100], [0.001, 0.05, 0.3, 0.5, 0.97]))
)
def test_a_chance(trials, p):
    hits = [k for k in range(trials + 1) if holds(chance(k, trials), p)]
    assert stats.binom.pmf(hits, trials, p).sum() >= 0.95


@pytest.mark.parametrize("p", [0.01, 0.1, 0.5])
def test_a_chance_when_trials_stop_at_the_25th_hit(p):
    misses = [n for n in range(int(80 / p)) if holds(chance(25, 25 + n), p)]
    assert stats.nbinom.pmf(misses, 25, p).sum() >= 0.945


@pytest.mark.parametrize(
    "trials, cells",  # the chances of: both, the first only, the second only
    [
        (100, (0.5, 0, 0.01)),
        (100, (0.5, 0.005, 0.005)),
        (100, (0.78, 0.01, 0.04)),
        (30, (0.25, 0.25, 0.25)),
        (20, (0.02, 0.02, 0.1)),
        (10, (0.4, 0, 0.2)),
    ],
)
def test_a_difference_in_chances_on_the_same_seeds(trials, cells):
    tables = np.array(
        [
            (a, b, c, trials - a - b - c)
            for a in range(trials + 1)
            for b in range(trials + 1 - a)
            for c in range(trials + 1 - a - b)
        ]
    )
    weights = stats.multinomial.pmf(tables, trials, [*cells, 1 - sum(cells)])
    covered = 0
    for (a, b, c, d), weight in zip(tables[weights > 1e-9].tolist(), weights[weights > 1e-9]):
        gap = estimates.chance_difference(
            chance(a + b, trials), chance(a + c, trials), estimates.correlation(a, b, c, d)
        )
        covered += weight * holds(gap, cells[2] - cells[1])
    assert covered >= 0.95


@pytest.mark.parametrize("p, q", [(0.02, 0.05), (0.5, 0.6), (0.9, 0.1)])
def test_a_difference_in_chances_when_trials_are_dropped(p, q):
    weights = np.outer(*(stats.binom.pmf(range(41), 40, each) for each in (p, q)))
    pairs = itertools.product(range(41), repeat=2)
    assert (
        sum(
            weights[a, b]
            for a, b in pairs
            if holds(estimates.chance_difference(chance(a, 40), chance(b, 40), 0), q - p)
        )
        >= 0.95
    )


def test_identical_sides_still_have_an_interval():
    gap = estimates.chance_difference(
        chance(50, 100), chance(50, 100), estimates.correlation(50, 0, 0, 50)
    )
    assert gap.low < -0.01 and gap.high > 0.01


@pytest.mark.parametrize(
    "trials, p", list(itertools.product([20, 100, 400], [0.005, 0.02, 0.1, 0.3, 0.5]))
)
def test_a_mean_of_counts_is_seldom_given_a_wrong_interval(trials, p):
    """Counts of 0 or 1 are the hardest case. Student's interval is not exact for them."""
    found = [estimates.mean_of_an_outcome((np.arange(trials) < k) * 1.0) for k in range(trials + 1)]
    wrong = [k for k, each in enumerate(found) if each.low == each.low and not holds(each, p)]
    assert stats.binom.pmf(wrong, trials, p).sum() <= 0.06
    assert not any(each.low < 0 for each in found) and found[trials // 2].low < 0.5


def test_a_counts_interval_stops_at_zero_and_a_differences_does_not():
    values = np.array([0.0, 1, 9])
    assert estimates.mean(values).low < 0 == estimates.mean_of_an_outcome(values).low
