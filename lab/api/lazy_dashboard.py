"""Record a run's figures at each step, and build its charts only when a picture is asked for."""

from typing import Any

import mvc
from support.observations import has_data
from views.drawing.chart import ChartView
from views.drawing.dashboard import Dashboard
from views.text.csv_rows import Record
from worlds.base import World
from worlds.output import Readings


class LazyDashboard(mvc.Listener):
    """Records a world's figures at each step, so that `get` can build its Dashboard later."""

    def __init__(self, world: World) -> None:
        self.record = Record(world)
        self._world = world
        self._first_revisions = world.revisions
        self._dashboard: Dashboard | None = None
        if has_data(world.settings):  # a comparison with data cannot be rebuilt from the rows
            self._dashboard = Dashboard(world, self.record, Dashboard.charts_for(world))

    def notify(self, subject: World, event: str) -> None:
        if subject.revisions != self._first_revisions:
            self.get()  # a chart's axis depends on the figures that the record is about to replace
        self.record.notify(subject, event)
        if self._dashboard:
            for chart in self._dashboard.charts:
                chart.notify(subject, event)

    def get(self) -> Dashboard:
        """The dashboard. The first call builds it, and from then on it is kept up to date."""
        if self._dashboard is None:
            past: Any = _RecordedWorld(self._world, self.record, self._first_revisions)
            charts = [ChartView(past, chart) for chart in self._world.charts()]
            for step in range(1, len(self.record.rows)):
                past.now = step
                for chart in charts:
                    chart.notify(past, "timestep")
            self._dashboard = Dashboard(self._world, self.record, charts)
        return self._dashboard


class _RecordedWorld:
    """Stands in for a world at the earlier step `now`, by giving the row that was recorded then."""

    def __init__(self, world: World, record: Record, revisions: int) -> None:
        self._world = world
        self._record = record
        self.revisions = revisions
        self.now = 0

    def row(self) -> Readings:
        return self._record.at(self.now)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._world, name)
