"""The grid's built-in rules in NumPy. It gives the same odds as model.py, not the same runs.

Only a visit between a contagious person and a vulnerable one matters. So each day the engine steps
only the contagious, the vulnerable who have one of them as a neighbor, and the Wanderers whom the
illness has come near. Those people are called awake, and the others are asleep.
"""

import math
from collections.abc import Mapping
from enum import Enum
from typing import Any

import numpy as np

from support.configuration import grid_keys
from support.configuration.settings import Settings
from worlds.display import Picture, as_picture
from worlds.grid import array_kinds, array_neighbors
from worlds.grid.array_kinds import AtRisk, Wanderer
from worlds.grid.array_kinds import Typical as Typical
from worlds.grid.array_residents import ArrayResidents
from worlds.grid.base import STATE_NAMES, Grid
from worlds.grid.measures.on_arrays import OnArrays

Health = Enum("Health", STATE_NAMES)  # type: ignore[misc]
VULNERABLE, ASYMPTOMATIC, SYMPTOMATIC, RECOVERED, DEAD, VACCINATED = range(6)
NEVER = 2**29  # a day that no run reaches


class ArrayGrid(Grid):
    """A grid that keeps people in NumPy arrays, where a person is the index row * ncols + col.

    When someone is infected, the day of their symptoms, the last day of their illness and whether
    they die are all drawn at once.
    """

    states: Any = Health
    options = ("--engine",)
    stages = ("asymptomatic", "symptomatic")
    residents_class = ArrayResidents
    max_people = 25_000_000
    max_addresses = 150_000_000

    @classmethod
    def kind_classes(cls) -> dict[str, type]:
        return array_kinds.CLASSES

    @classmethod
    def check(cls, settings: Settings) -> None:
        super().check(settings)
        settings.once(array_kinds.present)
        array_kinds.check_measures(settings.once(cls.measures_in), settings)

    def __init__(self, settings: Settings, seed: int) -> None:
        super().__init__(settings, seed)
        self.rng = np.random.default_rng(seed)
        self.mix = mix = settings.once(array_kinds.present)
        size = self.nrows * self.ncols

        def by_kind(key: str) -> np.ndarray:
            return np.array([array_kinds.settings_of(kind, settings)[key] for kind in mix])

        self.extra_days = extra = grid_keys.extra_days(settings)
        self.t_incubate = np.minimum(by_kind("T_Incubate") + extra, NEVER)
        self.t_recover = np.minimum(by_kind("T_Recover") + extra, NEVER)
        self.p_transmit, self.p_visit = by_kind("P_Transmit"), by_kind("P_Visit")
        self.p_death = by_kind("P_Death")
        self.reach = np.minimum(by_kind("Visit_Dist"), max(self.nrows, self.ncols))
        self.is_careful = np.array([kind.cls is AtRisk for kind in mix])
        self.wanders = np.array([kind.cls is Wanderer for kind in mix])
        chances = set(self.p_visit[self.is_careful].tolist())
        self._careful_visit = chances.pop() if len(chances) == 1 else None  # one number is quicker
        self.p_greet = np.where(self.wanders, by_kind("P_Greet"), 1.0)

        weights = np.array([kind.weight for kind in mix])
        self.kind = np.empty(size, np.min_scalar_type(len(mix)))
        for start in range(0, size, array_neighbors.CHUNK):
            some = self.kind[start : start + array_neighbors.CHUNK]
            some[:] = self.rng.choice(len(mix), len(some), p=weights / weights.sum())
        wanted = np.where(self.wanders, 0, by_kind("N_Neighbors"))
        self.neighbors, self.degree = array_neighbors.draw_neighbors(
            self.rng, wanted, self.reach, self.kind, self.nrows
        )
        self._has_neighbors = bool(self.degree.any())
        # In a crowd, everyone is a Wanderer who can reach everyone else.
        reaches_all = self.reach.min() >= max(self.nrows, self.ncols) - 1
        changes_reach = any(c.key == "Visit_Dist" for m in self.measures for c in m.changes)
        self._is_a_crowd = self.wanders.all() and reaches_all and not changes_reach and size > 1
        self.callers = array_neighbors.Callers(self.neighbors, self.degree)

        self._make_everyone_vulnerable(size)
        self._divide_into_tiles()
        self.enforcer: OnArrays | None = OnArrays(self) if self.measures else None

    def _make_everyone_vulnerable(self, size: int) -> None:
        self.states = self.with_vaccinated(Health)
        self.counts = {state.name: 0 for state in self.states} | {"vulnerable": size}
        self.state = np.zeros(size, np.uint8)
        self.infected_on = np.zeros(size, np.int32)
        self.infected_by = np.full(size, -1, np.int32)
        self.caused = np.zeros(size, np.int32)
        self.prior_visit = np.full(size, -1, np.int32)
        self.awake_until = np.zeros(size, np.int32)  # the last day on which they are stepped
        self.awake = np.empty(0, np.intp)
        self.cases = np.empty((4, 0), np.intp)  # rows: person, symptom day, last day, end state
        self._scratch = np.empty(size, np.int32)

    def _divide_into_tiles(self) -> None:
        """Divide the grid into square tiles, to track which areas the disease has reached.

        A tile is at least as wide as the distance that a Wanderer can travel.
        """
        self._tile = int(max(self.reach[self.wanders].max(initial=0), 16))
        tiles = math.ceil(self.nrows / self._tile), math.ceil(self.ncols / self._tile)
        self._tile_reached = np.full(tiles, not self.wanders.any())
        self._tiles_left = int((~self._tile_reached).sum())

    def _today(
        self, key: str, own: np.ndarray, people: np.ndarray, state: int | None = None
    ) -> np.ndarray:
        """Return these people's values of a setting, from `own`, after today's measures."""
        return self.enforcer.changed(key, own, people, state) if self.enforcer else own

    def seed(self) -> None:
        count, address = grid_keys.first_cases(self.settings, self.nrows, self.ncols)
        if address:
            patients = np.array([address[0] * self.ncols + address[1]])
        else:
            patients = self.rng.choice(len(self.state), count, replace=False)
        self._infect(patients)
        self.close_day(count, 0, 0, changed=count > 0)

    def step(self) -> None:
        self.begin_day()
        self.now += 1
        # Once nobody is ill, no visit can matter.
        caught = self._spread(*self._visits()) if self.contagious else self.awake[:0]
        changes, ended, caused = self._progress()
        self.awake = self.awake.compress(self.awake_until.take(self.awake) > self.now)
        self._infect(caught)
        self.close_day(len(caught), ended, caused, changed=bool(changes or len(caught)))
        self.notify_all("timestep")

    def _visits(self) -> tuple[np.ndarray, np.ndarray]:
        """Return today's visitors, and the host of each. The host is -1 if there is none."""
        draws = self.rng.random((2, len(self.awake)))
        kind = self._kinds_of(self.awake)
        out = (draws[0] < self._today("P_Visit", self.p_visit.take(kind), self.awake)).nonzero()[0]
        visitors, kind, draws = self.awake.take(out), kind.take(out), draws[1].take(out)
        if self._is_a_crowd:
            places = (draws * (len(self.state) - 1)).astype(np.intp)
            return visitors, places + (places >= visitors)
        hosts = self._any_neighbor(visitors, draws)

        careful = self.is_careful.take(kind).nonzero()[0]
        if len(careful):
            people, fresh = visitors[careful], hosts[careful]
            prior = self.prior_visit[people]
            again = prior >= 0
            hosts[careful] = np.where(again, prior, fresh)
            self.prior_visit[people] = np.where(again, -1, fresh)
        wanderers = self.wanders.take(kind).nonzero()[0]
        if len(wanderers):
            reach = self._today("Visit_Dist", self.reach.take(kind[wanderers]), visitors[wanderers])
            squares = array_neighbors.Squares(visitors[wanderers], reach, self.nrows, self.ncols)
            anywhere = squares.resident((draws[wanderers] * squares.others).astype(np.intp))
            hosts[wanderers] = np.where(squares.others > 0, anywhere, -1)
        return visitors, hosts

    def _kinds_of(self, people: np.ndarray) -> np.ndarray:
        """Return these people's kinds as np.intp, because NumPy indexes faster with that type."""
        return self.kind.take(people).astype(np.intp)

    def _any_neighbor(self, people: np.ndarray, draws: np.ndarray) -> np.ndarray:
        place = (draws * self.degree.take(people)).astype(np.intp) + people * self.neighbors.shape[
            1
        ]
        return self.neighbors.take(place).astype(np.intp)

    def _spread(self, visitors: np.ndarray, hosts: np.ndarray) -> np.ndarray:
        """Return the people who catch the disease at today's visits, and record who gave it."""
        visiting = self.state.take(visitors)
        risky = (RISKY.take(visiting * 6 + self.state.take(hosts)) & (hosts >= 0)).nonzero()[0]
        if not len(risky):
            return risky
        visitors, hosts = visitors[risky], hosts[risky]
        sources = np.where(visiting[risky], visitors, hosts)
        host_kind = self._kinds_of(hosts)
        greet = self.p_greet.take(host_kind)
        if (changed := self._today("P_Greet", greet, hosts)) is not greet:
            greet = np.where(self.wanders.take(host_kind), changed, 1.0)
        transmit = self._today("P_Transmit", self.p_transmit.take(self.kind[sources]), sources)
        passed = self.rng.random(len(risky)) < transmit * greet
        checked = (self.is_careful.take(host_kind) & passed).nonzero()[0]
        if len(checked):
            known = self.neighbors.take(hosts[checked], axis=0).T
            passed[checked] = np.logical_or.reduce(known == visitors[checked])

        targets, sources = (visitors + hosts - sources)[passed], sources[passed]
        once = self._once_each(targets)
        targets, sources = targets[once], sources[once]
        self.infected_by[targets] = sources
        np.add.at(self.caused, sources, np.int32(1))
        return targets

    def _once_each(self, people: np.ndarray) -> np.ndarray:
        """Return a mask that keeps each person once. It is quicker than np.unique, which sorts."""
        places = np.arange(len(people), dtype=np.int32)
        self._scratch[people] = places
        return self._scratch[people] == places

    def _progress(self) -> tuple[int, int, int]:
        """Advance each illness by a day.

        Return how many changed state, how many ended, and how many infections the ended had caused.
        """
        who, onset, last, after = self.cases
        sickening = who[onset == self.now]
        self.state[sickening] = SYMPTOMATIC
        ending = last == self.now
        ended, end_states = who[ending], after[ending]
        self.state[ended] = end_states
        if self.enforcer:
            self.enforcer.record_stages(sickening, ended)
        self.cases = self.cases.compress(~ending, axis=1)
        deaths = int(np.count_nonzero(end_states == DEAD))
        self.counts["asymptomatic"] -= len(sickening)
        self.counts["symptomatic"] += len(sickening) - len(ended)
        self.counts["recovered"] += len(ended) - deaths
        self.counts["dead"] += deaths
        return len(sickening) + len(ended), len(ended), sum(self.caused[ended].tolist())

    def _infect(self, people: np.ndarray) -> None:
        """Infect these people, and draw when their symptoms start, when they end, and who dies.

        From now on, they and everyone who could visit them are stepped each day.
        """
        self.contagious = self.cases.shape[1] + len(people)
        if not len(people):
            return
        incubation, days, risk = self._illness_of(people)
        onset, fatal_day = incubation + self.now, self.rng.geometric(risk)
        last = onset + np.minimum(days, fatal_day)
        course = [people, onset, last, RECOVERED + (fatal_day <= days)]
        self.cases = np.concatenate([self.cases, course], axis=1)
        self.state[people] = ASYMPTOMATIC
        self.infected_on[people] = self.now
        self.counts["vulnerable"] -= len(people)
        self.counts["asymptomatic"] += len(people)
        self._wake_around(people, last)

    def _illness_of(self, people: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return these people's days in each stage of illness, and their daily chance of death."""
        kind, extra = self._kinds_of(people), self.extra_days or 0
        first, second = self.t_incubate.take(kind), self.t_recover.take(kind)
        risk = self.p_death.take(kind)
        if self.enforcer:
            first = self._today("T_Incubate", first - extra, people, ASYMPTOMATIC) + extra
            second = self._today("T_Recover", second - extra, people, SYMPTOMATIC) + extra
            first, second = np.maximum(first, 1), np.maximum(second, 1)
            risk = self._today("P_Death", risk, people, SYMPTOMATIC)
        return first, second, np.maximum(risk, 1e-300)

    def draw_courses_again(self) -> None:
        """Draw the rest of each illness again, after a measure changes its length or its risk."""
        who, onset, _, _ = self.cases
        if not len(who):
            return
        incubation, days, risk = self._illness_of(who)
        next_day = self.now + 1
        new_onset = np.maximum(self.infected_on[who] + incubation, next_day)
        onset = np.where(onset >= next_day, new_onset, onset)
        lived = np.maximum(self.now - onset, 0)  # the days with symptoms that they have survived
        left, fatal_day = np.maximum(days - lived, 1), self.rng.geometric(risk)
        last = onset + lived + np.minimum(left, fatal_day)
        self.cases = np.array([who, onset, last, RECOVERED + (fatal_day <= left)])
        self._wake_around(who, last)

    def _wake_around(self, people: np.ndarray, last: np.ndarray) -> None:
        """Step these ill people, and those who may visit them, until each illness's `last` day."""
        if self._has_neighbors:
            callers, counts = self.callers.of(people)
            at_risk = self.state[callers] == VULNERABLE
            callers, until = callers[at_risk], last.repeat(counts)[at_risk]
            self._wake(np.concatenate([people, callers]))
            np.maximum.at(self.awake_until, callers, until.astype(np.int32))
        else:
            self._wake(people)
        self.awake_until[people] = last
        if self._tiles_left:
            self._wake_wanderers(people)

    def _wake(self, people: np.ndarray) -> None:
        people = people[self.awake_until[people] <= self.now]
        if not len(people):
            return
        people = people[self._once_each(people)]
        self.awake = np.concatenate([self.awake, people])
        # An AtRisk visits each neighbor twice in a row. Draw how many visits they made while they
        # were not being stepped, to find out whether a second visit is due.
        people = people[self.is_careful.take(self.kind[people])]
        if not len(people):
            return
        asleep = self.now - self.awake_until[people]
        p_visit = self._careful_visit or self.p_visit.take(self.kind[people])
        missed = self.rng.binomial(asleep, p_visit)
        went_out = missed.nonzero()[0]
        people, missed = people[went_out], missed[went_out]
        halfway = (missed + (self.prior_visit[people] >= 0)) & 1
        fresh = self._any_neighbor(people, self.rng.random(len(people)))
        self.prior_visit[people] = np.where(halfway, fresh, -1)

    def _wake_wanderers(self, cases: np.ndarray) -> None:
        """When the disease first enters a tile, start stepping the Wanderers in and around it."""
        side, shape = self._tile, (self.nrows, self.ncols)
        down, across = cases // (self.ncols * side), cases % self.ncols // side
        new = ~self._tile_reached[down, across]
        for row, col in sorted(set(zip(down[new].tolist(), across[new].tolist()))):
            self._tile_reached[row, col] = True
            self._tiles_left -= 1
            top, left = max(row - 1, 0) * side, max(col - 1, 0) * side
            around = np.s_[top : (row + 2) * side, left : (col + 2) * side]
            rows, cols = self.wanders.take(self.kind.reshape(shape)[around]).nonzero()
            people = (rows + top) * self.ncols + cols + left
            self._wake_until_the_end(people[self.state[people] == VULNERABLE])

    def wake_all_wanderers(self) -> None:
        """Start stepping every vulnerable Wanderer, since a measure may let them travel further."""
        if self._tiles_left:
            self._tiles_left = 0
            people = (self.wanders.take(self.kind) & (self.state == VULNERABLE)).nonzero()[0]
            self._wake_until_the_end(people)

    def _wake_until_the_end(self, people: np.ndarray) -> None:
        self.awake = np.concatenate([self.awake, people[self.awake_until[people] <= self.now]])
        self.awake_until[people] = NEVER

    def entries(self, row: Mapping[str, Any], infections: int) -> Mapping[str, int]:
        never_left = {name: row[name] for name in list(self.counts)[RECOVERED:]}
        return {**super().entries(row, infections), **never_left}

    def infections_by_first_cases(self) -> float | None:
        if (self.infected_on[self.cases[0]] == 0).any():
            return None
        sources = self.infected_by[self.infected_by >= 0]
        caused = np.count_nonzero(self.infected_on[sources] == 0)
        return caused / self.first_cases if self.first_cases else math.nan

    def picture(self) -> Picture:
        return as_picture(self.state.tobytes(), self.ncols)

    def kinds(self, step: int | None = None) -> list[list[str]]:
        return [[self.mix[code].name for code in row] for row in self.kind.reshape(self.nrows, -1)]

    def by_kind(self) -> dict[str, tuple[int, int, int, int]]:
        found = {}
        for code, kind in enumerate(self.mix):
            theirs = self.kind == code
            if len(states := self.state[theirs]):
                infected = np.count_nonzero((states != VULNERABLE) & (states != VACCINATED))
                dead = np.count_nonzero(states == DEAD)
                caused = self.caused[theirs].sum()
                found[kind.name] = len(states), int(infected), int(dead), int(caused)
        return found


# Whether a visit can pass the disease on. The index is 6 * the visitor's state + the host's.
RISKY = np.isin(np.arange(36), [ASYMPTOMATIC, SYMPTOMATIC, 6 * ASYMPTOMATIC, 6 * SYMPTOMATIC])
