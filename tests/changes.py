"""Changes that students make to a model, as pieces of code that can be mixed.

A change adds lines to the start or the end of a method, or replaces it. `Person` stands for the
class of people that is being changed. The same mixture can be written as a --model file, or into
the text of a whole model.
"""

import ast
import re
import textwrap
from pathlib import Path
from typing import NamedTuple

from helpers import COURSE_MODEL, ROOT


class Change(NamedTuple):
    top: str = ""  # lines outside any class
    before: dict[str, str] = {}
    instead: dict[str, str] = {}
    after: dict[str, str] = {}


PARAMETERS = {
    "maybe_transmit": ["other"],
    "meet": ["other"],
    "count_in_state": ["state"],
    "visit": ["address"],
}

TOOLS = """
def residents(region, state=None):
    people = [person for row in region.cells for person in row if person is not None]
    return [person for person in people if state in (None, person.state)]

def some(people, chance):
    return [person for person in people if random.random() < chance]

def replace(person):
    new = type(person)(person.region, person.row, person.col)
    person.region.cells[person.row][person.col] = new
    return new
"""

# Changes to one method are made in this order. A death set by hand comes after the dead are reset,
# or it could be made and undone with no trace left for anyone to count.
CHANGES = {
    "exposed": Change(
        instead={
            "Person.infect": """
                if self.state is Health.vulnerable:
                    self.next_state = MoreHealth.exposed"""
        },
        before={
            "Person.step": """
                if self.state is MoreHealth.exposed and self._time_in_state >= 2:
                    self.next_state = Health.asymptomatic"""
        },
    ),
    "hospital": Change(
        before={
            "Person.step": """
                if self.state is MoreHealth.hospitalized:
                    if random.random() < 0.2:
                        ways_out = [Health.recovered, Health.dead, Health.symptomatic]
                        self.next_state = random.choice(ways_out)
                    return
                if self.state is Health.symptomatic and random.random() < 0.15:
                    self.next_state = MoreHealth.hospitalized"""
        }
    ),
    "waning": Change(
        before={
            "Person.step": """
                if self.state is Health.recovered and self._time_in_state >= 3:
                    self.next_state = Health.vulnerable"""
        }
    ),
    "own maybe_transmit": Change(
        instead={
            "Person.maybe_transmit": """
                dose = 1.0 if self.state is Health.symptomatic else 0.7
                if self._is_contagious() and random.random() < dose * self.P_Transmit:
                    other.infect()"""
        }
    ),
    "own meet": Change(
        instead={
            "Person.meet": """
                for giver, taker in [(other, self), (self, other)]:
                    if giver._is_contagious() and random.random() < 0.9 * giver.P_Transmit:
                        taker.infect()"""
        }
    ),
    "own chance": Change(
        instead={
            "Person.maybe_transmit": """
                chance = self.P_Transmit if self.row % 2 else 0.8
                if self._is_contagious() and random.random() < chance:
                    other.infect()"""
        }
    ),
    "mutation": Change(
        after={
            "Person.maybe_transmit": """
                if self._is_contagious() and other.next_state is not other.state:
                    other.P_Transmit = self.P_Transmit * 0.9"""
        }
    ),
    "second strain": Change(
        before={
            "Person.step": """
                if self.state is MoreHealth.other_flu and self._time_in_state >= 4:
                    self.next_state = Health.recovered""",
            "Person.maybe_transmit": """
                if self.state is MoreHealth.other_flu and other.next_state is Health.vulnerable:
                    if other.state is Health.vulnerable and random.random() < self.P_Transmit:
                        other.next_state = MoreHealth.other_flu""",
        },
        after={
            "Population.seed": """
                for person in residents(self, Health.vulnerable)[3::7]:
                    person.next_state = MoreHealth.other_flu
                    person.tick()"""
        },
    ),
    "cured": Change(
        after={
            "Person.tick": """
                if self.state is Health.symptomatic and random.random() < 0.2:
                    self.next_state = MoreHealth.cured"""
        }
    ),
    "zombies": Change(
        before={
            "Person.step": """
                if self.state is Health.dead and not hasattr(self, "has_risen"):
                    self.has_risen, self.next_state = True, MoreHealth.zombie
                if self.state is MoreHealth.zombie and self._time_in_state >= 2:
                    self.next_state = Health.dead""",
            "Person._is_contagious": "if self.state is MoreHealth.zombie:\n    return True",
        }
    ),
    "fatigue": Change(after={"Person.tick": "self.P_Visit *= 0.97"}),
    "fear": Change(
        before={
            "Person.step": """
                ill = self.region.count_in_state(Health.symptomatic)
                self.P_Visit = 0.9 - ill / 80"""
        }
    ),
    "bad winter": Change(before={"Person.step": "self.P_Death = 0.03 * (1 + self.col % 4)"}),
    "growing up": Change(
        after={"Person.tick": "if random.random() < 0.03:\n    self.kind = 'Wanderer'"}
    ),
    "households": Change(
        before={
            "Population.step": """
                people = residents(self)
                for one, other in zip(people[::2], people[1::2]):
                    one.maybe_transmit(other)"""
        }
    ),
    "numpy": Change(
        top="import numpy",
        before={"Person.meet": "if numpy.random.random() < 0.2:\n    return"},
    ),
    "class flag": Change(
        top="class Rules:\n    careful = False",
        before={
            "Person.meet": """
                if self.region.count_in_state(Health.symptomatic) >= 6:
                    Rules.careful = True
                if Rules.careful and random.random() < 0.5:
                    return"""
        },
    ),
    "module counter": Change(
        top="tests_left = 25",
        before={
            "Person.meet": """
                global tests_left
                if tests_left and self._is_contagious():
                    tests_left -= 1
                    if tests_left % 2:
                        return"""
        },
    ),
    "module list": Change(
        top="diary = []",
        before={
            "Population.step": "diary.append('a day')",
            "Person.meet": "if len(diary) in (3, 4):\n    return",
        },
    ),
    "vaccine by hand": Change(
        before={
            "Population.step": """
                for person in some(residents(self, Health.vulnerable), 0.02):
                    person.state = person.next_state = MoreHealth.vaccinated"""
        }
    ),
    "imported": Change(
        before={
            "Population.step": """
                for person in some(residents(self, Health.vulnerable), 0.005):
                    person.infect()"""
        }
    ),
    "empty cells": Change(
        top="class Nobody:\n    def hello(self, visitor):\n        return False",
        instead={
            "Population.visit": "return self.cells[address[0]][address[1]] or Nobody()",
            "Population.step": """
                self.day = getattr(self, "day", 0) + 1
                for person in residents(self):
                    person.step()
                for person in residents(self):
                    person.tick()
                self.notify_all("timestep")""",
            "Population.count_in_state": "return len(residents(self, state))",
        },
        after={
            "Population.seed": """
                for person in some(residents(self, Health.vulnerable), 0.15):
                    self.cells[person.row][person.col] = None"""
        },
    ),
    "dead reset": Change(
        after={
            "Population.step": """
                for person in some(residents(self, Health.dead), 0.7):
                    person.state = person.next_state = Health.vulnerable"""
        }
    ),
    "cure by hand": Change(
        after={
            "Population.step": """
                for person in some(residents(self, Health.symptomatic), 0.1):
                    person.state = person.next_state = Health.recovered"""
        }
    ),
    "death by hand": Change(
        after={
            "Population.step": """
                for person in some(residents(self), 0.005):
                    person.state = person.next_state = Health.dead"""
        }
    ),
    "ill by hand": Change(
        after={
            "Population.step": """
                for person in some(residents(self, Health.vulnerable), 0.005):
                    person.state = person.next_state = Health.symptomatic"""
        }
    ),
    "births": Change(
        after={
            "Population.step": """
                for person in residents(self, Health.dead):
                    replace(person)"""
        }
    ),
    "newcomers": Change(
        after={
            "Population.step": """
                for person in some(residents(self), 0.01):
                    new = replace(person)
                    if random.random() < 0.2:
                        new.state = new.next_state = Health.asymptomatic"""
        }
    ),
    "moving": Change(
        after={
            "Population.step": """
                for person in some(residents(self), 0.05):
                    row, col = random.randrange(self.nrows), random.randrange(self.ncols)
                    other = self.cells[row][col]
                    self.cells[person.row][person.col], self.cells[row][col] = other, person
                    if other is not None:
                        other.row, other.col = person.row, person.col
                    person.row, person.col = row, col"""
        }
    ),
    "set of people": Change(
        before={
            "Person.step": """
                if self._is_contagious():
                    crowd = set(random.sample(residents(self.region), 4)) - {self}
                    self.meet(random.choice(list(crowd)))"""
        }
    ),
}
# Plain Python orders a set of people by where they are in memory, so no recount can replay it.
REPLAYABLE = [name for name in CHANGES if name != "set of people"]


def as_model_file(names, person="Typical"):
    """A --model file that imports model, with subclasses that keep the names of ours."""
    members = "".join(f"    {state} = enum.auto()\n" for state in _states(names))
    text = "import enum\nimport random\nimport model\nfrom model import Health\n"
    text += f"class MoreHealth(enum.Enum):\n{members}" if members else ""
    text += f"class {person}(model.{person}):\n    pass\n"
    text += "class Population(model.Population):\n    pass\n"
    return _changed(text, names, person)


def as_edit(names, person="Individual", file=ROOT / "model.py"):
    """The text of a whole model, with the changes made in it."""
    last = "    dead = enum.auto()\n"
    members = "".join(f"    {state} = enum.auto()\n" for state in _states(names))
    text = Path(file).read_text(encoding="utf-8").replace(last, last + members)
    return _changed(text, names, person).replace("MoreHealth.", "Health.")


def as_course_model(names):
    return as_edit(names, file=COURSE_MODEL)


def _states(names):
    code = repr([CHANGES[name] for name in names])
    return sorted(set(re.findall(r"MoreHealth\.(\w+)", code)))


def _changed(text, names, person):
    tree = ast.parse(text)
    changes = [change for name, change in CHANGES.items() if name in names]
    for change in changes:
        for where, code in change.instead.items():
            _method(tree, where, person).body = _lines(code)
    for change in reversed(changes):
        for where, code in change.before.items():
            _method(tree, where, person).body[:0] = _lines(code)
    for change in changes:
        for where, code in change.after.items():
            _method(tree, where, person).body += _lines(code)
    return "\n".join([ast.unparse(tree), TOOLS, *(change.top for change in changes), ""])


def _lines(code):
    return ast.parse(textwrap.dedent(code)).body


def _method(tree, where, person):
    """The method's definition. A class that lacks it gets one that only calls super()."""
    owner, name = where.replace("Person", person).split(".")
    (cls,) = (node for node in tree.body if getattr(node, "name", "") == owner)
    for node in cls.body:
        if getattr(node, "name", "") == name:
            return node
    given = ", ".join(PARAMETERS.get(name, []))
    result = "return " if name == "_is_contagious" else ""
    cls.body += _lines(f"def {name}(self, {given}):\n    {result}super().{name}({given})")
    return cls.body[-1]
