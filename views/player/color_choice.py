"""Keep the user's Color by choice, and look up the earlier attribute values that views need."""

from collections.abc import Sequence

from views.drawing.coloring import Coloring, SharedScale
from views.drawing.dashboard import Dashboard
from views.player.lookup import Lookup
from worlds.attributes import HEALTH


class ColorChoice:
    """The attribute that the user has chosen to color the picture by.

    The choice lasts from one run to the next, so each method is given the runs on the screen.
    """

    def __init__(self) -> None:
        self.name = HEALTH
        self.lookups: list[Lookup] = []  # the unfinished lookups
        self._looked_at: tuple[Dashboard, int] | None = None  # the run and step last scanned

    def choices(self, dashboard: Dashboard, looks_again: bool = True) -> list[str]:
        """Return the names that the picture can be colored by, or [] if there are no attributes."""
        attributes = dashboard.world.attributes
        if attributes is None:
            return []
        now = dashboard, dashboard.world.now
        if self._looked_at != now and (looks_again or self._looked_at is None):
            self._looked_at = now
            attributes.choices()
        return list(dict.fromkeys([HEALTH, *attributes.known_choices(), self.name]))

    def choose(self, name: str, runs: Sequence[Dashboard]) -> None:
        """Color these runs by this attribute, as soon as its earlier values have been looked up."""
        self.name = name
        for run in runs if name != HEALTH else ():
            self.look_up([name], run)
        self._color_if_ready(runs)

    def look_up(self, names: Sequence[str], run: Dashboard) -> None:
        """Start to record these attributes for every step of a run, unless that is done already."""
        record = run.attribute_record
        wanted = [name for name in names if name not in record.histories]
        if wanted and run.world.now:
            self.lookups.append(Lookup(record, wanted))
        elif wanted:
            record.keep(wanted)

    def advance(self, runs: Sequence[Dashboard]) -> None:
        """Do one step of the first lookup."""
        if self.lookups[0].advance():
            del self.lookups[0]
            self._color_if_ready(runs)

    def _is_colored(self, run: Dashboard) -> bool:
        return run.coloring is not None and run.coloring.name == self.name

    def _color_if_ready(self, runs: Sequence[Dashboard]) -> None:
        if self.name == HEALTH:
            for run in runs:
                run.coloring = None
        elif not self.lookups and not all(map(self._is_colored, runs)):
            shared = SharedScale(self.name, [run.attribute_record for run in runs])
            for run in runs:
                run.coloring = Coloring(run.attribute_record, shared)
