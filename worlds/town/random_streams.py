"""A random stream for each kind of chance, so that scenarios on one seed share their draws."""

import enum

import numpy as np


class Stream(enum.IntEnum):
    ages = 0
    homes = 1
    jobs = 2
    stores = 3
    first_cases = 4
    masks = 5
    vaccine = 6
    illness = 7


def stream(seed: int, which: Stream, step: int = 0) -> np.random.Generator:
    return np.random.default_rng([seed, which, step])


class IllnessRandom:
    """The random numbers of each person's first illness, their second, and so on.

    A generator hands out numbers in the order asked for, which differs between scenarios.
    These are worked out with SplitMix64's mixing, from the person and their count of illnesses.
    """

    KINDS = 5

    def __init__(self, seed: int) -> None:
        rng = stream(seed, Stream.illness)
        self._keys = rng.integers(2**64, size=(self.KINDS, 1), dtype=np.uint64)

    def draw(self, people: np.ndarray, bouts: np.ndarray) -> np.ndarray:
        """Return KINDS rows of random numbers between 0 and 1, with a column for each person.

        `bouts` is the number of illnesses that each person has had.
        """
        mixed = (people + (bouts << 32)).view(np.uint64) * 0x9E3779B97F4A7C15 + self._keys
        mixed ^= mixed >> 30
        mixed *= 0xBF58476D1CE4E5B9
        mixed ^= mixed >> 27
        mixed *= 0x94D049BB133111EB
        mixed ^= mixed >> 31
        return ((mixed >> 12) + 0.5) * 2.0**-52
