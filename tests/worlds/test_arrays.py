"""The arrays engine gives the odds that model.py gives, and both give the known answers."""

from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from helpers import (
    COURSE,
    NINE,
    STANDARD,
    assert_mean,
    assert_same_mean,
    assert_share,
    finish,
    only,
    recipe,
    sets,
    slow,
    square,
)  # fmt: skip
from hypothesis import given
from hypothesis import strategies as st

from worlds.grid import array_neighbors

ARRAYS = ["--engine", "arrays"]
UNLIKE = {
    "the usual mix": [STANDARD, *sets(*square(10), "Grid.Initial_Infected=2"), "--days", 20],
    "all at risk": [STANDARD, *sets(*square(7), *only("AtRisk"), "AtRisk.N_Neighbors=5", "AtRisk.P_Visit=0.6", "DEFAULT.P_Transmit=1", "AtRisk.P_Death=0.3", "Grid.Initial_Infected=3"), "--days", 12],
    "wary wanderers in a strip": [STANDARD, *sets("Grid.Rows=1", "Grid.Cols=60", "Grid.Proportion_Wanderer=3", "Wanderer.P_Greet=0.4", "Wanderer.Visit_Dist=12", "Grid.Patient_Zero=0,0", "DEFAULT.P_Transmit=0.9"), "--days", 20],
    "the course's clock": [COURSE, *sets(*square(8)), "--days", 20],
    "nine": [NINE],
}  # fmt: skip


@slow
@pytest.mark.parametrize("case", UNLIKE)
def test_the_engines_agree(case):
    def sample(*engine):
        plan, rows = recipe(*UNLIKE[case], *engine), []
        for seed in range(400):
            world = finish(plan, seed)
            by_typicals = world.by_kind().get("Typical", [0] * 4)[3]
            rows.append(
                [*world.outcome().values(), world.now, by_typicals, world.counts["recovered"]]
            )
        return zip(*rows)

    for objects, arrays in zip(sample(), sample(*ARRAYS)):
        assert_same_mean(objects, arrays)


@slow
@pytest.mark.parametrize(
    "engine, runs, wanderers, share, known",
    [
        ("arrays", 30, 0, 0.79, [(7697, 105), (121, 11), (273, 47), (333, 46)]),
        ("arrays", 30, 0.01, 0.77, [(7795, 87), (123, 11), (772, 122), (164, 21)]),
        ("arrays", 30, 0.05, 0.85, [(8004, 68), (126, 11), (1472, 148), (106, 11)]),
        ("objects", 3, 0.05, 0.85, [(8004, 68), (126, 11), (1472, 148), (106, 11)]),
    ],
)
def test_known_answers(engine, runs, wanderers, share, known):
    mix = f"Grid.Proportion_Wanderer={wanderers}", f"Grid.Proportion_Typical={0.8 - wanderers}"
    plan = recipe(STANDARD, "--engine", engine, *sets(*mix))
    ends = [finish(plan, seed).outcome() for seed in range(runs)]
    ends = [end for end in ends if end["infected"] > 1000]
    assert_share(len(ends), runs, share, known_from=500)
    for column, (mean, deviation) in zip(["infected", "dead", "peak", "last_day"], known):
        assert_mean([end[column] for end in ends], mean, deviation, known_from=500 * share)


def test_an_at_risk_who_wakes_is_halfway_through_a_pair_as_often_as_one_who_never_slept():
    world = recipe(STANDARD, *ARRAYS, *sets(*only("AtRisk"), "Grid.Initial_Infected=0")).start(1)
    world.now = 3
    world._wake(np.arange(10_000))
    odd_visits = 3 * 0.25 * 0.75**2 + 0.25**3
    assert_share(np.count_nonzero(world.prior_visit >= 0), 10_000, odd_visits)


@given(st.integers(1, 9), st.integers(1, 9), st.integers(0, 60), st.integers(0, 9))
def test_neighbors_are_distinct_near_and_never_home(rows, cols, wanted, reach):
    kind, rng = np.zeros(rows * cols, np.uint8), np.random.default_rng(0)
    table, degree = array_neighbors.draw_neighbors(
        rng, np.array([wanted]), np.array([reach]), kind, rows
    )
    callers = array_neighbors.Callers(table, degree)
    for me in range(rows * cols):
        near = {
            other for other in range(rows * cols)
            if 0 < max(abs(other // cols - me // cols), abs(other % cols - me % cols)) <= reach
        }  # fmt: skip
        known = set(table[me]) - {-1}
        assert known <= near and len(known) == degree[me] == min(wanted, len(near))
        assert set(callers.of(np.array([me]))[0]) == set(np.nonzero(table == me)[0])


def test_neighbors_are_drawn_evenly():
    places = array_neighbors._sample(
        np.random.default_rng(0), np.full(9000, 5), np.full(9000, 2), 3
    )
    pairs = Counter(frozenset(column) for column in places.T.tolist())
    assert len(pairs) == 10
    for count in pairs.values():
        assert_share(count, 9000, 0.1)


@pytest.mark.parametrize("rows, cols", [(1, 1), (1, 9), (9, 1), (40, 50)])
def test_counts_picture_and_chains_stay_true(rows, cols):
    changes = (
        f"Grid.Rows={rows}",
        f"Grid.Cols={cols}",
        "DEFAULT.P_Transmit=1",
        "Wanderer.Visit_Dist=3",
    )
    world = recipe(STANDARD, *ARRAYS, *sets(*changes)).start(1)
    while not world.finished():
        world.step()
        codes = b"".join(world.picture())
        assert [codes.count(n) for n in range(5)] == list(map(world.count_in_state, world.states))
    assert sum(kind[3] for kind in world.by_kind().values()) == world.infected - 1
    chains = [world.card(r, c, world.now).chain for r in range(rows) for c in range(cols)]
    assert len({chain[-1] for chain in chains if chain}) == 1


def test_it_says_what_it_cannot_see_and_refuses_what_it_lacks(cli, refused, write):
    assert "does not see model.py" in cli(NINE, *ARRAYS).err
    text = Path(NINE).read_text().replace("[Grid]", "[Grid]\nProportion_Nurse = 9") + "\n[Nurse]\n"
    assert "--engine arrays has no behavior for that kind" in refused(write("a.ini", text), *ARRAYS)
    assert "Nurse" in cli(write("b.ini", text + "Behavior = AtRisk"), *ARRAYS).out
    assert "the limit is" in refused(NINE, *ARRAYS, *sets(*square(5001)))
