"""Keep each CellView attached to whoever lives in its cell."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress, count
from operator import is_not
from typing import Any

import mvc
from grid_view import CellView, GridView
from support.students import random_state
from support.students.random_state import RandomState
from worlds.base import World
from worlds.display import Cell

Person = Any
# A CellView.notify that uses no other names than these cannot draw a random number.
_PLAIN_NAMES = {"STATE_COLORS", "state", "view", "fill_cell", "row", "col"}
_SILENT = (
    'note: class {} changed state and did not send "newstate" afterwards. Its cell is redrawn, but '
    'a listener of your own would miss the change. Call notify_all("newstate") after setting state'
)
_LATE = (
    'note: the model changes cells after it has sent "timestep", as births may do. A view that '
    "waits for that event sees those changes a day late. To see them at once, send an event of "
    'your own after them, such as self.notify_all("births"), and have the view wait for that'
)


def is_plain(cell_view_class: type[CellView] = CellView) -> bool:
    """Does this class's notify only fill its cell with the color of a state?

    If so, it draws no random numbers, so the time to save and restore them can be spared.
    """
    code = getattr(cell_view_class.notify, "__code__", None)
    return code is not None and _PLAIN_NAMES.issuperset(code.co_names)


class _RandomGuard(mvc.Listener):
    """A subject's last listener. It restores the random state, which views may have changed."""

    def __init__(self) -> None:
        self.saved: list[RandomState] = []  # one for each event that is being sent

    def notify(self, subject: object, event: str) -> None:
        if self.saved:
            self.saved.pop().restore()


class CellFollower(mvc.Listener, mvc.Listenable):
    """Redraws a cell after a move, a birth, or a change of state that sent no event.

    It listens to each person and to the Population, just ahead of the views, so that views paint
    after it. It also listens to the world, for what happens after the Population's "timestep".
    It sends "redrawn". People who come later get its listeners too.
    """

    def __init__(self, world: World, grid: GridView) -> None:
        mvc.Listenable.__init__(self)
        self._world, self._population, self._grid = world, world.population, grid
        self._people: list[list[Person]] = [list(row) for row in self._population.cells]
        self._states = _states_of(self._people)
        self._announced: dict[int, tuple[Person, Any]] = {}  # by id: the state of the last event
        self._wrongly_painted: list[Cell] = []
        self._guard: _RandomGuard | None = None
        self._has_redrawn = False  # today
        self._has_noted_a_silence = False
        self._has_a_daily_view = False  # does the view listen to the Population?
        self._last_event = ""  # of the Population
        self._known = {id(p): p for row in self._people for p in row if hasattr(p, "_listeners")}
        self._views: defaultdict[Cell, list[CellView]] = defaultdict(list)
        self._first_views = list(self._attached_views())
        for view, _ in self._first_views:
            self._views[view.row, view.col].append(view)
        if self._first_views or not self._known:  # if not, the user removed the CellViews
            self._add_views_with_no_sender()
        for person in self._known.values():
            listeners = person._listeners
            place = next((n for n, each in enumerate(listeners) if self._is_ours(each)), None)
            listeners.insert(len(listeners) if place is None else place, self)
        if hasattr(self._population, "_listeners"):
            self._population.add_listener(self)

    def _is_ours(self, listener: object) -> bool:
        return isinstance(listener, CellView) and getattr(listener, "view", None) is self._grid

    def _attached_views(self) -> Iterator[tuple[CellView, Person]]:
        for person in self._known.values():
            for listener in person._listeners:
                if self._is_ours(listener):
                    yield listener, person

    def _add_views_with_no_sender(self) -> None:
        """Make a CellView for each empty cell, and for each person who cannot send events."""
        for row, people in enumerate(self._people):
            for col, person in enumerate(people):
                if id(person) not in self._known:
                    view = CellView(row, col, self._grid)
                    self._views[row, col].append(view)
                    self._first_views.append((view, person))

    def first_views(self) -> Iterator[tuple[CellView, Person]]:
        """Yield each CellView with its person, for the first picture. Paint empty cells at once."""
        for view, person in self._first_views:
            if person is None:
                view.show_empty()
            else:
                yield view, person

    def subjects(self) -> list[Any]:
        """Return the Population and the people, leaving out any that cannot send events."""
        can_send = hasattr(self._population, "_listeners")
        return [*self._known.values(), *([self._population] if can_send else [])]

    def end_wiring(self, has_a_view: bool) -> None:
        """Finish the setup, and protect the random state from views.

        Call after attaching them all.
        """
        classes = {type(view) for view, _ in self._first_views}
        self._first_views = []
        if has_a_view:  # it may have added a subclass of CellView
            self._has_a_daily_view = getattr(self._population, "_listeners", [self])[-1] is not self
            for view, _ in self._attached_views():
                if view not in self._views[view.row, view.col]:
                    self._views[view.row, view.col].append(view)
        if has_a_view or not all(map(is_plain, classes)):
            self._guard = _RandomGuard()
            for subject in self.subjects():
                subject.add_listener(self._guard)

    def notify(self, subject: Any, event: str) -> None:
        if subject is self._world:
            self._end_day()
            return
        if self._guard:
            self._guard.saved.append(RandomState.now())
        if subject is not self._population:
            self._hear(subject, event)
        elif subject._listeners[-1] is not self:  # another listener may be about to paint
            self._last_event = event
            self._redraw(self._stale_cells())

    def _end_day(self) -> None:
        states = self._world.announced_states()
        if states is not None and not self._has_redrawn:  # this saves a look at every cell
            self._states, self._announced = states, {}
        elif stale := self._stale_cells():
            if self._has_a_daily_view and self._last_event == "timestep":
                self._world.settings.note(_LATE)
            with self._world.running(), random_state.preserved():
                self._redraw(stale)
        self._has_redrawn = False

    def _hear(self, person: Person, event: str) -> None:
        """Note a person's event. If they have moved, attach the views of their new cell first."""
        if event == "newstate":
            self._announced[id(person)] = person, person.state
        cells = self._population.cells
        try:
            row, col = person.row, person.col
            if cells[row][col] is person is self._people[row][col]:
                return
            near = [(v.row, v.col) for v in person._listeners if self._is_ours(v)] + [(row, col)]
            moved = [(r, c) for r, c in near if cells[r][c] is not self._people[r][c]]
        except (AttributeError, IndexError, TypeError):
            return  # they have no address, so their move is found at the end of the day
        if id(person) not in self._known:  # a copy of someone, who has that person's views
            self._wrongly_painted += near[:-1]
        self._redraw(list(dict.fromkeys(moved)))

    def _stale_cells(self) -> list[Cell]:
        """Return the cells whose person has changed, or has changed state without an event."""
        cells = self._population.cells
        states, announced, stale = _states_of(cells), self._announced, []
        for row, (known, people) in enumerate(zip(self._people, cells)):
            if any(map(is_not, known, people)):
                stale += [(row, col) for col in _differences(known, people)]
            if states[row] != self._states[row]:
                for col in _differences(self._states[row], states[row]):
                    is_still_there = people[col] is known[col] is not None
                    if is_still_there and id(known[col]) not in announced:
                        self._note_silence(known[col])
                        stale.append((row, col))
        # Someone may also have announced a state, and then have left it with no event.
        misled = {key for key, (person, state) in announced.items() if person.state is not state}
        for row, people in enumerate(self._people if misled else ()):
            for col, person in enumerate(people):
                if id(person) in misled and cells[row][col] is person:
                    self._note_silence(person)
                    stale.append((row, col))
        stale += self._wrongly_painted
        self._states, self._announced, self._wrongly_painted = states, {}, []
        return stale

    def _note_silence(self, person: Person) -> None:
        if not self._has_noted_a_silence:
            self._has_noted_a_silence = True
            self._world.settings.note(_SILENT.format(type(person).__name__))

    def _redraw(self, stale: Sequence[Cell]) -> None:
        """Attach the views of these cells to whoever lives there now, and have them paint."""
        cells, touched = self._population.cells, []
        for row, col in stale:
            touched += [self._people[row][col], cells[row][col]]
            self._people[row][col] = person = cells[row][col]
            self._states[row][col] = getattr(person, "state", None)
        for person in touched:
            if hasattr(person, "_listeners"):
                self._detach_other_cells(person)
        for row, col in stale:
            person = self._people[row][col]
            for view in self._views.get((row, col), ()):
                if person is None:
                    view.show_empty()
                else:
                    self._attach(view, person)
                    view.notify(person, "newstate")
        if stale:
            self._has_redrawn = True
            self.notify_all("redrawn")

    def _detach_other_cells(self, person: Person) -> None:
        """Detach the views of cells where this person does not live. Listen to any new person."""
        kept = [
            each
            for each in person._listeners
            if not self._is_ours(each) or self._people[each.row][each.col] is person
        ]
        if self not in kept:
            kept += [self, *self._listeners, *filter(None, [self._guard])]
        if id(person) in self._known:
            person._listeners[:] = kept  # the same list, since notify_all may be going through it
        else:
            person._listeners = kept  # a new list, since a copied person shares the old one
            self._known[id(person)] = person

    def _attach(self, view: CellView, person: Person) -> None:
        listeners = getattr(person, "_listeners", None)
        if listeners is not None and view not in listeners:
            place = listeners.index(self) + 1
            while place < len(listeners) and self._is_ours(listeners[place]):
                place += 1
            listeners.insert(place, view)


def _states_of(cells: Sequence[Sequence[Person]]) -> list[list[Any]]:
    try:
        return [[person.state for person in people] for people in cells]
    except AttributeError:  # a cell is empty
        return [[getattr(person, "state", None) for person in people] for people in cells]


def _differences(old: Sequence[Any], new: Sequence[Any]) -> Iterator[int]:
    return compress(count(), map(is_not, old, new))
