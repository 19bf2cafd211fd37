"""The optional members with which a world adds to the CSV, the printed lines and other files."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from support.files.writing import Row
from support.terminal.text_table import Table

Readings = Mapping[str, float | None]  # a value for each column; None leaves the cell blank
PLUS = " + "  # between the columns of a sum


def value_in(row: Readings, column: str) -> float | None:
    """A row's value in one column, or in a sum of columns such as "mild + severe"."""
    if column in row:
        return row[column]
    return sum(row[part] or 0 for part in column.split(PLUS))


class OutputMembers:
    """What a world may add to the output of one run. Each member has a default."""

    revisions = 0  # a world adds 1 to this each time that it corrects the rows of earlier steps

    def readings(self) -> Readings:
        """Return the world's own CSV columns for this step. A later step may add more columns."""
        return {}

    def revised_figures(self, step: int) -> Readings:
        """The columns that a revision may have changed, with their values for that step."""
        return {}

    def print_period(self) -> int | None:
        """The steps between two printed lines at this point of the run, if not the usual ten."""
        return None

    def summary(self) -> Sequence[Table | str]:
        """The tables and sentences to print after one run."""
        return []

    def own_curves(self) -> Mapping[str, Sequence[float | None]]:
        """Return the values, by step, of the columns that a student's model adds during a run."""
        return {}

    def later_column(self, name: str) -> str:
        """Return the right spelling of a name that may become a column later, or else ""."""
        return ""

    def advice(self) -> Sequence[str]:
        """The notes and warnings to give after one run."""
        return []

    def warnings(self) -> Mapping[str, str]:
        """Return this run's warnings, keyed by sort. An experiment shows one of each sort."""
        return {}

    def population_rows(self) -> Iterable[Row]:
        """The rows of the file for --save-population."""
        raise NotImplementedError

    def cell_rows(self) -> Iterator[Row]:
        """This step's rows for --cells-csv, after a header at step 0."""
        raise NotImplementedError
