"""The grid's rules, on model.py alone."""

import random
from collections import Counter

import pytest
from helpers import NINE, assert_mean, assert_share, everyone, only, population, square
from hypothesis import given, settings
from hypothesis import strategies as st

import mvc
from change_listener import ChangeListener
from contagion_stats import Stats
from model import Health

ALONE = [*square(1), *only("Typical"), "Typical.P_Death=0"]


def history(people, days):
    people.seed()
    states = []
    for _ in range(days):
        states.append(str(people.cells[0][0].state))
        people.step()
    return states


def test_exact_clock():
    expected = ["asymptomatic"] * 2 + ["symptomatic"] * 5 + ["recovered"] * 3
    assert history(population(*ALONE), 10) == expected


def test_course_clock_adds_two_days_to_each_stage():
    expected = ["asymptomatic"] * 4 + ["symptomatic"] * 7 + ["recovered"]
    assert history(population(*ALONE, "DEFAULT.Exact_Days=no"), 12) == expected


@pytest.mark.parametrize("exact, chances", [("yes", 5), ("no", 7)])
def test_every_symptomatic_day_is_a_chance_of_death(exact, chances):
    deadly = ["Typical.P_Death=0.1", "Typical.P_Visit=0", f"DEFAULT.Exact_Days={exact}"]
    people = population(*only("Typical"), *deadly, "Grid.Initial_Infected=10000")
    history(people, 12)
    assert_share(people.count_in_state(Health.dead), 10_000, 1 - 0.9**chances)


@pytest.mark.parametrize("order", range(4))
def test_the_order_of_stepping_does_not_matter(order):
    """Each person gets the same luck each day, however early or late they step."""

    def run(shuffle):
        people = population(*square(12), "DEFAULT.P_Transmit=1", "Typical.P_Death=0.1", seed=2)
        people.seed()
        days = []
        for day in range(25):
            queue = everyone(people)
            shuffle(queue)
            for person in queue:
                random.seed(f"{day} {person.row} {person.col}")
                person.step()
            for person in queue:
                person.tick()
            days.append([person.state for person in everyone(people)])
        return days

    in_order = run(lambda queue: None)
    assert in_order[-1].count(Health.vulnerable) < 100
    assert run(random.Random(order).shuffle) == in_order


def test_the_disease_moves_one_link_a_day_in_either_direction():
    line = ["Grid.Rows=1", "Grid.Cols=9", "Grid.Patient_Zero=0, 4", "DEFAULT.P_Transmit=1"]
    people = population(*line, *only("Typical"), "Typical.P_Visit=1")
    for person in everyone(people):
        person.neighbors = [(0, max(person.col - 1, 0))]
    people.seed()
    for _ in range(3):
        people.step()
    assert [p.infected_on for p in everyone(people)] == [None, 3, 2, 1, 0, 1, 2, 3, None]
    assert [p.infected_by.col for p in everyone(people) if p.infected_by] == [2, 3, 4, 4, 5, 6]


def test_transmission_uses_the_contagious_persons_chance():
    people = population(*square(2))
    ill, well = everyone(people)[:2]
    ill.state, ill.P_Transmit, well.P_Transmit = Health.symptomatic, 0.3, 1
    caught = 0
    for turn in range(4000):
        well.next_state = Health.vulnerable
        ill.meet(well) if turn % 2 else well.meet(ill)
        caught += well.next_state is Health.asymptomatic
    assert_share(caught, 4000, 0.3)


def visits(kind, days=3000):
    people = population(*square(9), *only(kind), f"{kind}.Visit_Dist=2")
    person, calls = people.cells[4][4], []
    person.call_on = calls.append
    for _ in range(days):
        person.step()
    assert_share(len(calls), days, person.P_Visit)
    return person, calls


def test_typical_visits_each_neighbor_alike_and_welcomes_anyone():
    person, calls = visits("Typical")
    assert set(calls) == set(person.neighbors)
    for count in Counter(calls).values():
        assert_share(count, len(calls), 1 / 3)
    assert all(map(person.hello, everyone(person.region)))


def test_at_risk_visits_in_pairs_and_welcomes_only_neighbors():
    person, calls = visits("AtRisk")
    assert all(first == second for first, second in zip(calls[::2], calls[1::2]))
    pairs = calls[::2]
    assert_share(sum(a == b for a, b in zip(pairs, pairs[1:])), len(pairs) - 1, 1 / 2)
    welcome = {(p.row, p.col) for p in everyone(person.region) if person.hello(p)}
    assert welcome == set(person.neighbors) == set(calls)


def test_wanderer_goes_anywhere_in_reach_and_greets_by_chance():
    person, calls = visits("Wanderer")
    assert set(calls) == {(r, c) for r in range(2, 7) for c in range(2, 7)} - {(4, 4)}
    person.P_Greet = 0.3
    assert_share(sum(person.hello(person) for _ in range(3000)), 3000, 0.3)


def test_the_dead_stay_in():
    person, calls = visits("Typical")
    person.state = Health.dead
    calls.clear()
    for _ in range(50):
        person.step()
    assert calls == []


@given(st.integers(1, 7), st.integers(1, 7), st.integers(0, 60), st.integers(0, 9), st.data())
def test_neighbors_are_distinct_near_and_never_home(rows, cols, num, dist, data):
    people = population(f"Grid.Rows={rows}", f"Grid.Cols={cols}")
    row, col = data.draw(st.integers(0, rows - 1)), data.draw(st.integers(0, cols - 1))
    near = {
        (p.row, p.col)
        for p in everyone(people)
        if 0 < max(abs(p.row - row), abs(p.col - col)) <= dist
    }
    found = people.neighbors(num, row, col, dist)
    assert len(found) == len(set(found)) == min(num, len(near)) and set(found) <= near


@pytest.mark.parametrize(
    "rows, cols, expected",
    [(1, 1, []), (1, 5, [(0, 1)]), (5, 1, [(1, 0)]), (3, 3, [(0, 1), (1, 0), (1, 1)])],
)
def test_neighbors_of_a_corner(rows, cols, expected):
    people = population(f"Grid.Rows={rows}", f"Grid.Cols={cols}")
    assert sorted(people.neighbors(20, 0, 0, 1)) == expected


def test_neighbors_are_drawn_evenly():
    people = population(*square(5))
    drawn = Counter(a for _ in range(3000) for a in people.neighbors(2, 0, 1, 2))
    assert len(drawn) == 11
    for count in drawn.values():
        assert_share(count, 3000, 2 / 11)


def test_proportions_are_weights():
    def kinds(*weights):
        names = ("Typical", "AtRisk", "Wanderer")
        lines = [f"Grid.Proportion_{name}={weight}" for name, weight in zip(names, weights)]
        return Counter(person.kind for person in everyone(population(*lines)))

    assert kinds(0.8, 0.2, 0) == kinds(80, 20, 0)
    assert_share(kinds(80, 20, 0)["AtRisk"], 10_000, 0.2)
    assert_share(kinds(0.79, 0.2, 0.01)["Wanderer"], 10_000, 0.01)


@settings(max_examples=30)
@given(st.integers(1, 8), st.integers(1, 8), st.integers(0, 10**6))
def test_people_are_conserved_and_kept_counts_are_true(rows, cols, seed):
    people = population(f"Grid.Rows={rows}", f"Grid.Cols={cols}", file=NINE, seed=seed)
    people.seed()
    for _ in range(15):
        people.step()
        recount = Counter(person.state for person in everyone(people))
        assert all(people.count_in_state(state) == recount[state] for state in Health)
        assert sum(map(people.count_in_state, Health)) == rows * cols


def test_patient_zero_is_anyone():
    places = []
    for seed in range(300):
        people = population(file=NINE, seed=seed)
        people.seed()
        places += [p.row * 3 + p.col for p in everyone(people) if p.state is Health.asymptomatic]
    assert len(places) == 300 and len(set(places)) == 9
    assert_mean(places, 4)


def test_events_and_reprs(capsys):
    class Log(list, mvc.Listener):
        def notify(self, subject, event):
            self.append((event, repr(subject)))

    people, log, monitor = population(*ALONE), Log(), ChangeListener()
    people.seed()
    stats = Stats(people)
    for listener in (log, stats):
        people.add_listener(listener)
    for listener in (log, monitor):
        people.cells[0][0].add_listener(listener)
    people.step()
    assert not monitor.check()
    people.step()
    assert monitor.check()
    assert log[1:] == [
        ("newstate", "<Typical at (0, 0): symptomatic>"),
        (
            "timestep",
            "<Population 1 x 1 on day 2: 0 vulnerable, 0 asymptomatic, 1 symptomatic, 0 recovered, 0 dead>",
        ),
    ]
    stats.show_summary()
    assert capsys.readouterr().out == "Peak 1 symptomatic on day 2\nPeak 0 deaths on day 0\n"
