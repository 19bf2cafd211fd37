"""Connect a world to the listeners that paint its picture, and to the record of that picture."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import mvc
from grid_view import CellView, GridView
from support.errors import InputError
from support.students import random_state
from views.drawing import palette
from views.drawing.cell_follower import CellFollower
from views.drawing.picture_record import PictureRecord
from views.drawing.view_notes import ViewNotes
from worlds.base import World
from worlds.display import Picture


class PictureView(mvc.Listener, mvc.Listenable):
    """Paints the whole picture of a world that has no Individuals. Sends "painted" on a change."""

    def __init__(self, view: GridView, palette: list[str]) -> None:
        mvc.Listenable.__init__(self)
        self._picture: Picture = []
        self.view = view
        self.palette = palette

    def notify(self, subject: World, event: str) -> None:
        if event == "timestep":
            before = self._picture
            self._picture = subject.picture()
            self.view.paint(self._picture, self.palette)
            if self._picture != before:
                self.notify_all("painted")


class Painting:
    """The picture of one run: its GridView, the listeners that paint it, and its record."""

    painter: CellFollower | PictureView  # it sends an event for each change that no person reports

    def __init__(self, world: World) -> None:
        self._world = world
        self.record = PictureRecord(world)
        self.grid = self.record.grid
        self._notes: ViewNotes | None = None

    @classmethod
    def with_usual_views(cls, world: World) -> "Painting":
        """Build a Painting with the same listeners as contagion.py, for the page and scripts."""
        painting = cls(world)
        for row, col, person in world.listenable_people():
            person.add_listener(CellView(row, col, painting.grid))
        with painting.first_picture() as cell_views:
            for cell_view, person in cell_views:
                cell_view.notify(person, "newstate")
            if world.attach_view:
                world.attach_view(world.population, painting.grid)
        return painting

    @contextmanager
    def first_picture(self) -> Iterator[Iterator[tuple[CellView, Any]]]:
        """Open a block in which to paint day 0.

        It gives each CellView with its person. The random state is restored after the block. From
        then on, every day is recorded.
        """
        world = self._world
        if world.population is None:
            self.painter = PictureView(self.grid, [color for _, color in palette.legend(world)])
            self.painter.notify(world, "timestep")
            yield iter(())
        else:
            self.painter = follower = CellFollower(world, self.grid)
            with world.context, world.running(), random_state.preserved():
                yield follower.first_views()
                if world.attach_view:
                    _check_listeners(follower.subjects())
                    world.start_run()
            follower.end_wiring(has_a_view=world.attach_view is not None)
            self._notes = ViewNotes(world, self.record) if world.attach_view else None
        for listener in self.listeners():
            world.add_listener(listener)
        self.record.record()

    def listeners(self) -> list[mvc.Listener]:
        """Return this Painting's listeners that are attached to the world."""
        return [self.painter, self.record, *filter(None, [self._notes])]


def _check_listeners(subjects: Sequence[Any]) -> None:
    """Refuse a class that was added as a listener. Its error would come far from the mistake."""
    for listener in (each for subject in subjects for each in subject._listeners):
        if isinstance(listener, type):
            name = listener.__name__
            raise InputError(f"add_listener was given the class {name}. Give it {name}(...)")
