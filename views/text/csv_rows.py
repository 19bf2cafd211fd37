"""A listener that keeps each step's counts, for the CSV and for the legend of an earlier day."""

from pathlib import Path

import mvc
from support.files import writing
from worlds.base import World
from worlds.output import Readings, value_in


class Record(mvc.Listener):
    """Keeps the world's row of figures for each step, from step 0."""

    def __init__(self, world: World) -> None:
        first = world.row()
        self.columns = list(first)
        self.rows = [tuple(first.values())]
        self._revisions = world.revisions

    def notify(self, subject: World, event: str) -> None:
        if event != "timestep":
            return
        if subject.revisions != self._revisions:
            self._revisions = subject.revisions
            for step in range(len(self.rows)):
                self.rows[step] = tuple({**self.at(step), **subject.revised_figures(step)}.values())
        row = subject.row()
        if added := len(row) - len(self.columns):  # the new columns are blank in earlier steps
            self.columns = list(row)
            self.rows = [earlier + (None,) * added for earlier in self.rows]
        self.rows.append(tuple(row.values()))

    def at(self, step: int) -> Readings:
        return dict(zip(self.columns, self.rows[step]))

    def column(self, name: str) -> list[float]:
        """Return the values of a column, or of a sum of columns. A missing value becomes 0."""
        if name not in self.columns:
            return [value_in(self.at(step), name) or 0 for step in range(len(self.rows))]
        place = self.columns.index(name)
        return [row[place] or 0 for row in self.rows]

    def save(self, path: Path) -> None:
        writing.write_csv(path, [self.columns, *self.rows])
