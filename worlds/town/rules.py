"""The rules of the town. A person is an index into NumPy columns."""

import enum
from statistics import NormalDist

import numpy as np

from support.configuration.settings import Key, Settings
from worlds.town import keys
from worlds.town.people import NOWHERE, People
from worlds.town.random_streams import IllnessRandom, Stream, stream

WEEK = 14  # steps
WORKING_STEPS = 10
SUSCEPTIBLE, EXPOSED, INFECTIOUS, RECOVERED = range(4)
OUT_AND_ABOUT, ISOLATING, IN_BED, IN_ICU = range(4)  # the values of `course`: where the ill stay
ALMOST_SURE = 1 - 1e-16  # so that a chance of 1 has a logarithm


class Health(enum.Enum):
    susceptible = SUSCEPTIBLE
    exposed = EXPOSED
    infectious = INFECTIOUS
    recovered = RECOVERED


def wearers(settings: Settings, seed: int, size: int, step: int) -> np.ndarray:
    """Return, for each person, whether they wear a mask during a step. It may be a past step."""
    masked = np.zeros(size, bool)
    for call in settings[keys.MASK_AT]:
        if call <= step < call + settings[keys.MASK_STEPS]:
            masked |= _willing_to_mask(settings, seed, size, call)
    return masked


def _willing_to_mask(settings: Settings, seed: int, size: int, call: int) -> np.ndarray:
    return stream(seed, Stream.masks, call).random(size) < settings[keys.P_MASK]


class Epidemic:
    """The state of everyone in the town, and the rules that change it.

    Each person has a hidden resistance, and is infected when their exposure uses it up.
    With resistances drawn from the exponential distribution, that is the same as a fresh
    draw for every contact. But it gives a person the same resistance in every scenario.
    """

    def __init__(self, settings: Settings, people: People, seed: int) -> None:
        self.settings = settings
        self.people = people
        self.seed = seed
        self.illness_random = IllnessRandom(seed)
        size = len(people)
        self.steps = 0
        self.state = np.zeros(size, np.uint8)
        self.until = np.zeros(size, np.int64)  # the step at which the state ends
        self.length = np.ones(size, np.int64)  # of the infectious stage
        self.course = np.zeros(size, np.uint8)
        self.bouts = np.zeros(size, np.int64)
        self.resistance = -np.log(self.illness_random.draw(np.arange(size), self.bouts)[0])
        self.masked_until = np.zeros(size, np.int64)
        self.masked = np.zeros(size, bool)
        self.vaccinated = np.zeros(size, bool)
        self.ill = np.empty(0, np.intp)  # who is infectious

        # By day, homes are numbered after the other places, for those who have none to go to.
        self._home_by_day = people.home + max(people.job.max(), people.store.max()) + 1
        self._job, self._store = (
            np.where(at == NOWHERE, self._home_by_day, at) for at in (people.job, people.store)
        )
        self._some_stay_home = NOWHERE in people.job or NOWHERE in people.store

        self._mask_at = set(settings[keys.MASK_AT])
        self._rounds = keys.vaccination_rounds(settings)
        self._r0 = settings[keys.R0]
        self._mask = settings[keys.MASK_FACTOR]
        vaccine = settings[keys.VACCINE_FACTOR]
        self._shields = np.array([[1], [self._mask], [vaccine], [self._mask * vaccine]])
        self._critical = np.array(settings[keys.P_CRITICAL])[people.age]
        self._hospital = self._critical + np.array(settings[keys.P_SEVERE])[people.age]
        self._isolate = settings[keys.P_ISOLATE if settings.has(keys.P_ISOLATE) else keys.P_MASK]

    def start(self) -> int:
        """Infect the first cases, who are mild and do not isolate. Return their number."""
        count = self.settings[keys.INITIAL_INFECTIOUS]
        first = stream(self.seed, Stream.first_cases).permutation(len(self.people))[:count]
        self.expose(first, mild_and_out=True)
        self.state[first], self.until[first] = INFECTIOUS, self.length[first]
        self.ill = np.sort(first)
        return count

    def step(self) -> int:
        """Simulate half a day, and return the number of new cases."""
        self.apply_policy()
        caught = self.spread()  # this is settled before anyone changes
        self.steps += 1
        self.advance_states()
        self.expose(caught)
        return len(caught)

    def apply_policy(self) -> None:
        """Carry out whatever the policy calls for at this step."""
        settings = self.settings
        size = len(self.people)
        if self.steps in self._mask_at:
            willing = _willing_to_mask(settings, self.seed, size, self.steps)
            self.masked_until[willing] = self.steps + settings[keys.MASK_STEPS]
        if self._mask_at:
            self.masked = self.masked_until > self.steps
        for step, youngest, oldest in self._rounds:
            if step == self.steps:
                # The same draw each time, so that nobody gets a second chance to say yes.
                draws = stream(self.seed, Stream.vaccine).random(size)
                willing = draws < np.array(settings[keys.P_VACCINE])[self.people.age]
                age = 10 * self.people.age
                self.vaccinated |= willing & (youngest <= age) & (age <= oldest)

    def spread(self) -> np.ndarray:
        """Return those who are infected in this step. Risk is summed by place, never by pair."""
        night = self.steps % 2 == 1
        weekday = self.steps % WEEK < WORKING_STEPS
        by_day = self._job if weekday else self._store
        place = self.people.home if night else by_day
        # An isolating person can infect only those who are at home too.
        company = night or self._some_stay_home
        sources = self.ill[self.course[self.ill] <= (ISOLATING if company else OUT_AND_ABOUT)]
        if not len(sources):
            return sources
        targets = (self.state == SUSCEPTIBLE).nonzero()[0]
        source_at, target_at = place[sources], place[targets]
        if company and not night:
            isolating = self.course[sources] == ISOLATING
            source_at[isolating] = self._home_by_day[sources[isolating]]
        crowd = np.bincount(target_at, minlength=source_at.max() + 1)
        chance = np.minimum(self._r0 / (self.length[sources] * np.maximum(crowd[source_at], 1)), 1)
        chance[self.masked[sources]] *= self._mask

        # A row for each way of being shielded: not at all, masked, vaccinated, or both.
        shield = self.masked[targets] + 2 * self.vaccinated[targets].view(np.uint8)
        shields = self._shields[: shield.max(initial=0) + 1]
        escape = np.log1p(-np.minimum(shields * chance, ALMOST_SURE))
        by_place = np.array([np.bincount(source_at, row, len(crowd)) for row in escape])
        left = self.resistance[targets] + by_place.take(shield * np.intp(len(crowd)) + target_at)
        self.resistance[targets] = left
        return targets[left <= 0]

    def advance_states(self) -> None:
        """Move those whose time is up to their next state. Susceptible follows recovered."""
        due = (self.until == self.steps).nonzero()[0]
        self.state[due] = state = (self.state[due] + 1) & 3
        immune = self.settings[keys.IMMUNE_STEPS] * (state == RECOVERED)
        self.until[due] += np.where(state == INFECTIOUS, self.length[due], immune)
        self.ill = (self.state == INFECTIOUS).nonzero()[0]

    def expose(self, people: np.ndarray, mild_and_out: bool = False) -> None:
        """Begin an illness in these people, and draw its severity and its lengths."""
        if not len(people):
            return
        self.bouts[people] = bouts = self.bouts[people] + 1
        draws = self.illness_random.draw(people, bouts)
        resistance, severity, isolation = draws[:3]
        wait, length = _as_normal(draws[3]), _as_normal(draws[4])
        in_hospital = (severity < self._hospital[people]) & (not mild_and_out)
        isolating = (isolation < self._isolate) & (not mild_and_out)
        self.state[people] = EXPOSED
        self.until[people] = self.steps + self._steps(wait, keys.EXPOSED_MEAN, keys.EXPOSED_SD)
        self.course[people] = np.where(
            in_hospital, IN_BED + (severity < self._critical[people]), isolating
        )
        self.length[people] = np.where(
            in_hospital,
            self._steps(length, keys.HOSPITAL_MEAN, keys.HOSPITAL_SD),
            self._steps(length, keys.MILD_MEAN, keys.MILD_SD),
        )
        self.resistance[people] = -np.log(resistance)  # for when they are susceptible again

    def _steps(self, normal: np.ndarray, mean: Key[float], deviation: Key[float]) -> np.ndarray:
        return np.maximum(np.rint(self.settings[mean] + self.settings[deviation] * normal), 1)


def _as_normal(chances: np.ndarray) -> np.ndarray:
    """Turn numbers that are spread evenly between 0 and 1 into standard normal ones."""
    return np.fromiter(map(NormalDist().inv_cdf, chances.tolist()), float, len(chances))
