"""A small grid of the student's people, and a record of what they did on it."""

import inspect
from collections.abc import Collection
from functools import lru_cache
from typing import Any

from classroom.harness import stand_ins
from classroom.harness.recorder import Arguments, Recorder, Turn, p_visit_of
from classroom.harness.sample_settings import (
    BUILT_IN,
    NO_NEIGHBORS,
    SAMPLES,
    USUAL_GRID,
    values_for,
)
from classroom.harness.verdicts import NotYet
from support.configuration.ini import fold
from support.students import mistakes
from worlds.grid.adapter.model_info import ModelInfo, Person
from worlds.recipe import Recipe

SEED = 1
_BY_FOLDED_NAME = {fold(name): name for name in BUILT_IN}
Cell = tuple[int, int]


def kind_of(person: Person) -> str:
    """The person's kind: one of BUILT_IN, or the name of a kind of the student's own."""
    return _kind(ModelInfo.kind_of(person), type(person))  # type: ignore[arg-type]


@lru_cache(maxsize=256)
def _kind(kind: str, cls: type) -> str:
    classes = [each.__name__ for each in cls.__mro__]
    if fold(kind) not in _BY_FOLDED_NAME:
        return kind
    return classes[0] if set(classes) & set(BUILT_IN) else _BY_FOLDED_NAME[fold(kind)]


def is_from_the_starter(model_info: ModelInfo) -> bool:
    """Is the model based on our starter or our model.py, and not on the course's handout?"""
    return model_info.draws_with_a_mix and hasattr(model_info.individual, "call_on")


def can_infect_plainly(person: Person) -> bool:
    """Can this person's infect be called with no arguments?"""
    try:
        inspect.signature(getattr(person, "infect", object)).bind()
    except TypeError:
        return False
    return True


class SampleGrid:
    """A world of the student's model, with a record of each day. At first nobody is ill."""

    def __init__(
        self,
        recipe: Recipe,
        arguments_for_infect: Arguments | None = None,
        sample: int = USUAL_GRID,
        replaced: Collection[str] = (),
        is_isolated: bool = False,
    ) -> None:
        """`recipe` has the settings of this sample. Methods in `replaced` get stand-ins.

        If it `is_isolated`, a day only calls each social_behavior, and the starter's given code
        has stand-ins too. So nothing that a student has added elsewhere has any effect.
        """
        world_class: Any = recipe.world_class()
        self.sample = sample
        self._arguments_for_infect = arguments_for_infect
        self.recorder = Recorder(world_class.model_info())
        in_their_place = stand_ins.for_methods(self.recorder.model_info, replaced)
        if is_isolated and is_from_the_starter(self.recorder.model_info):
            in_their_place |= stand_ins.for_given_code(self.recorder.model_info)
        self.world = self.recorder.build(world_class, recipe.settings, SEED, in_their_place)
        self.is_isolated = is_isolated
        self.people = list(self.world.people())
        if is_isolated:
            self._give_plain_settings()
        self.one_of_each = [people[-1] for people in self.by_kind().values()]
        self.first_p_visit = {id(person): p_visit_of(person) for person in self.people}
        self.days: list[list[Turn]] = []
        self._turns: dict[str, dict[str, list[tuple[Turn, dict[int, Cell]]]]] = {}  # phase, kind
        self.visits: dict[str, list[Any]] = {}  # by kind; outings.by_visitor keeps its answers here
        self.timesteps: list[list[int]] = []  # each day, the turns still to come at each event
        self._cells: list[list[int]] = []  # the id of the person last seen in each cell
        self.homes: list[dict[int, Cell]] = [self._homes()]  # each morning, by id
        for subject in [self.world.population, *self.people]:
            if ModelInfo.can_send(subject):
                subject.add_listener(self.recorder)

    def _give_plain_settings(self) -> None:
        """Reset each person's P_Visit, P_Greet and Visit_Dist to the values in the settings.

        A student's constructor may have changed them, for example to give old people fewer visits.
        """
        for person in self.people:
            for key in ("P_Visit", "P_Greet", "Visit_Dist"):
                own = getattr(person, "__dict__", {}).get(key)
                is_plain = isinstance(own, int | float) and (key == "Visit_Dist" or own <= 1)
                if is_plain and kind_of(person) in BUILT_IN:  # and not a chance out of 100
                    setattr(person, key, self.setting(kind_of(person), key))

    def setting(self, kind: str, key: str) -> float:
        """A built-in kind's setting on this sample grid."""
        return values_for(kind, SAMPLES[self.sample])[key]

    def run_days(self, days: int) -> "SampleGrid":
        """Step the world for this many days, and record them."""
        recorder = self.recorder
        self._turns.clear()
        self.visits.clear()
        for _ in range(days):
            recorder.turns = []
            recorder.timesteps = []
            if self.is_isolated:
                self._let_everyone_visit()
            else:
                self.world.step()
            self.days.append(recorder.turns)
            self.timesteps.append([len(recorder.turns) - taken for taken in recorder.timesteps])
            self.homes.append(self._homes())
        recorder.turns = []
        return self

    def _let_everyone_visit(self) -> None:
        with self.world.running():
            if isinstance(getattr(self.world.population, "day", None), int):
                self.world.population.day += 1
            visitors = [person for person in self.people if hasattr(person, "social_behavior")]
            self.recorder.turns = list(map(self.recorder.visit_of, visitors))

    def infect(self, person: Person) -> None:
        """Call the person's infect, with any arguments that the model's own seed gives it."""
        if can_infect_plainly(person):
            person.infect()
            return
        if self._arguments_for_infect is None:
            raise NotYet(
                f"{type(person).__name__}.infect needs more than self, so this rule cannot call "
                "it. Give its other parameters default values."
            )
        values, named = self._arguments_for_infect
        person.infect(*values, **named)

    def _homes(self) -> dict[int, Cell]:
        """Return everyone's address, by id(). Reuse the last dictionary if nobody has moved."""
        cells = [list(map(id, row)) for row in self.world.population.cells]
        if cells != self._cells:
            self._cells = cells
            places = {key: (r, c) for r, row in enumerate(cells) for c, key in enumerate(row)}
            places.pop(id(None), None)
            return places
        return self.homes[-1]

    def never_moved(self) -> set[int]:
        """The id() of each person who has lived in the same cell all along."""
        stayed = self.homes[0].items()
        for homes in self.homes:
            if homes is not self.homes[0]:
                stayed = dict(stayed & homes.items()).items()
        return {key for key, _ in stayed}

    def nobody_moved(self) -> bool:
        return self.homes[0] is self.homes[-1] or self.homes[0] == self.homes[-1]

    def turns(self, phase: str, kind: str = "") -> list[tuple[Turn, dict[int, Cell]]]:
        """Return this kind's "step" or "tick" turns, each with everyone's address that morning."""
        if phase not in self._turns:
            everyones = [
                (turn, homes)
                for turns, homes in zip(self.days, self.homes)
                for turn in turns
                if turn.phase == phase and id(turn.person) in homes
            ]
            self._turns[phase] = {"": everyones}
            if phase == "step":
                self._sort_by_kind(self._turns[phase])
        if kind and len(self._turns[phase]) == 1:
            self._sort_by_kind(self._turns[phase])
        return self._turns[phase].get(kind, [])

    def _sort_by_kind(self, found: dict[str, list[tuple[Turn, dict[int, Cell]]]]) -> None:
        """Add a list for each kind to `found`, which has everyone's turns under ""."""
        people = {id(turn.person): turn.person for turn, _ in found[""]}
        lists = {key: found.setdefault(kind_of(person), []) for key, person in people.items()}
        for pair in found[""]:
            lists[id(pair[0].person)].append(pair)
        for kind, pairs in found.items() if self.sample != NO_NEIGHBORS else ():
            if kind and not any(turn.knocks or turn.meetings for turn, _ in pairs):
                if not mistakes.is_a_gap(getattr(pairs[0][0].person, "social_behavior", None)):
                    for turn, _ in pairs:
                        turn.take_elsewhere_as_the_visit()

    def by_kind(self) -> dict[str, list[Person]]:
        """The people who are on the grid now, by kind, with the built-in kinds first."""
        found: dict[str, list[Person]] = {kind: [] for kind in BUILT_IN}
        for person in self.world.people():
            found.setdefault(kind_of(person), []).append(person)
        return {kind: people for kind, people in found.items() if people}

    def at(self, cell: Cell) -> Person:
        """Who lives in this cell, or None if it is empty or off the grid."""
        cells = self.world.population.cells
        on_the_grid = 0 <= cell[0] < len(cells) and 0 <= cell[1] < len(cells[0])
        return cells[cell[0]][cell[1]] if on_the_grid else None

    def shortest_distance(self, one: Cell, other: Cell) -> int:
        """The distance between two cells, if the edges of the grid wrap round."""
        down, across = abs(one[0] - other[0]), abs(one[1] - other[1])
        return max(min(down, self.world.nrows - down), min(across, self.world.ncols - across))

    def histories(self) -> list[tuple[Person, list[str]]]:
        """Each person's state after each of their ticks."""
        found: dict[int, tuple[Person, list[str]]] = {}
        for turn, _ in self.turns("tick"):
            found.setdefault(id(turn.person), (turn.person, []))[1].append(turn.after)
        return list(found.values())


def distance(one: Cell, other: Cell) -> int:
    """The distance between two cells, in rows or in columns, whichever is more."""
    return max(abs(one[0] - other[0]), abs(one[1] - other[1]))
