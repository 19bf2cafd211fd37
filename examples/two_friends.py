"""A question asked from Python. One of two flatmates is infected: will the other catch it?

python -m examples.two_friends
"""

import lab
from worlds.friends import Diary

diary = Diary(days=50)
diary.person("first", P_Starts_Infected=1)
diary.person("second")
diary.meeting("flat", Who=["first", "second"], Day=range(50), P_Infect=0.25)
diary.question(Infected="second")
print(lab.ask(diary.settings(), trials=10_000, seed=1))
