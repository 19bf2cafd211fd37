"""Friends: a few named people and their diaries, run many times to answer one question."""

from worlds.friends.diary import Diary

__all__ = ["Diary"]
