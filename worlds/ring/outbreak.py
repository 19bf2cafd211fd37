"""A fast way to run the ring, which does no work for people who cannot change.

Outbreak gives the same cities as simulate_one_day in rules.py, from the same random numbers. That
function looks at everyone each day. Outbreak looks only at those beside an infected person.
"""

import heapq
import random
from collections.abc import Sequence

SUSCEPTIBLE, INFECTED, RECOVERED, VACCINATED, _OTHER = range(5)
_LETTERS = "SIRV"
_CODES = {letter: code for code, letter in enumerate(_LETTERS)}


class Outbreak:
    """One run of the ring. It stores the day of each change, in place of a count of days."""

    def __init__(
        self, city: Sequence[tuple[str, int]], days_contagious: int, infection_probability: float
    ) -> None:
        self.days_contagious = days_contagious
        self.infection_probability = infection_probability
        self.day = 0
        self.codes = bytearray(_CODES.get(state, _OTHER) for state, _ in city)
        self.counts = [self.codes.count(code) for code in range(_OTHER + 1)]
        self.failed: list[tuple[int, int]] = []  # (day, place): a V was infected
        self.held: list[tuple[int, int]] = []  # (day, place): a V outlasted the illness beside them
        self._start = city
        self._first_codes = bytes(self.codes)
        self._caught_on, self._recovered_on = [0] * len(city), [0] * len(city)  # 0 is never
        # A heap of (the day they fell ill, place), so the next to recover is always first.
        self._ill = [(-days, place) for place, (state, days) in enumerate(city) if state == "I"]
        heapq.heapify(self._ill)
        self.exposed: set[int] = set()  # each S or V who has an I beside them
        self._update_exposed([place for _, place in self._ill])

    def step(self) -> int:
        """Simulate one day, and return the number who caught the disease."""
        self.day += 1
        caught = [
            place
            for place in sorted(self.exposed)  # the draws must come in the order of the list
            if self.codes[place] == SUSCEPTIBLE or random.random() < self.infection_probability
        ]
        recovered = self._recover()
        for place in caught:
            self._infect(place)
        self._update_exposed(caught + recovered)
        return len(caught)

    def _recover(self) -> list[int]:
        recovered = []
        while self._ill and self.day - self._ill[0][0] >= self.days_contagious:
            _, place = heapq.heappop(self._ill)
            self._change(place, RECOVERED)
            self._recovered_on[place] = self.day
            recovered.append(place)
        return recovered

    def _infect(self, place: int) -> None:
        if self.codes[place] == VACCINATED:
            self.failed.append((self.day, place))
        self._change(place, INFECTED)
        self._caught_on[place] = self.day
        self.exposed.remove(place)
        heapq.heappush(self._ill, (self.day, place))

    def _change(self, place: int, code: int) -> None:
        self.counts[self.codes[place]] -= 1
        self.counts[code] += 1
        self.codes[place] = code

    def _update_exposed(self, changed: list[int]) -> None:
        """Look again at the neighbors of those who changed. Nobody else's exposure can change."""
        codes = self.codes
        size = len(codes)
        for middle in changed:
            for place in (middle - 1) % size, (middle + 1) % size:
                if codes[place] not in (SUSCEPTIBLE, VACCINATED):
                    continue
                if INFECTED in (codes[place - 1], codes[(place + 1) % size]):
                    self.exposed.add(place)
                elif place in self.exposed:
                    self.exposed.remove(place)
                    self.held.append((self.day, place))

    def code_on(self, day: int, place: int) -> int:
        """This person's state on any day so far."""
        if 0 < self._recovered_on[place] <= day:
            return RECOVERED
        return INFECTED if 0 < self._caught_on[place] <= day else self._first_codes[place]

    def city(self) -> list[tuple[str, int]]:
        """Today's city, as a list of (state, days in it)."""
        changes = map(max, self._caught_on, self._recovered_on)
        return [
            (_LETTERS[code], self.day - changed) if changed else (state, days + self.day)
            for (state, days), code, changed in zip(self._start, self.codes, changes)
        ]
