"""The chart of a run that has [Data]: the run's counts as lines, and the real ones as dots."""

from support.observations import reading
from views.drawing import palette
from views.drawing.chart import ChartView
from worlds import colors, observed
from worlds.base import World
from worlds.display import Chart
from worlds.observed import Match, Tally, Target
from worlds.output import Readings

MOST_DOTS = 300  # of one series


class DataChartView(ChartView):
    """Listens to a world from step 0, and compares its counts with the real data."""

    def __init__(self, world: World) -> None:
        self.tally = Tally.for_data(world, reading.read(world.settings))
        self._series = {target.key: target for target in self.tally.series()}
        self._periods = {key: target.usual_period() for key, target in self._series.items()}
        self._match: tuple[int, Match | None] | None = None  # with the step that it was made at
        usual = world.charts()[0]
        labels = {key: _label(t, self._periods[key], world.unit) for key, t in self._series.items()}
        points = [p for target in self._series.values() for p in target.all_points()]
        highest = max((point.value for point in points), default=1)
        last_row = max((point.time for point in points), default=0)
        span = round(1.5 * last_row) + max(self.tally.first_day or 0, 0)
        title = "Model and data (dots)"
        if self._has_hollow_dots():
            title = "Model and data (dots; hollow ones are not fitted)"
        super().__init__(world, Chart(title, labels, span=span, top=highest, shaded=usual.shaded))
        self.colors = dict(zip(self._series, colors_of(world, list(self._series.values()))))

    def _row_of(self, world: World) -> Readings:
        if world.now:
            self.tally.notify(world, "timestep")
        return {**world.row(), **{key: self._value(key, world.now) for key in self._series}}

    def _value(self, key: str, step: int) -> float:
        return self.tally.value(self._series[key], step, step - self._periods[key])

    def match(self) -> Match | None:
        """Return how the run compares with the data, or None until the run is over."""
        world = self.tally.world
        if not (world.finished() or world.now == world.max_steps):
            return None
        if self._match is None or self._match[0] != world.now:
            self._match = world.now, self.tally.match(observed.is_cut_short(world))
        return self._match[1]

    def distance(self) -> float | None:
        return match.distance if (match := self.match()) else None

    def dots(self) -> dict[str, list[tuple[int, float]]]:
        """Return the real data as (step, value) pairs for each series.

        A count of new cases over an unusual period is scaled to the usual period, as the line is.
        """
        first_day, shift = self._first_day(), self.shift()
        found: dict[str, list[tuple[int, float]]] = {}
        for key, target in self._series.items():
            found[key] = []
            points = target.all_points()
            for time, value, since in points[:: len(points) // MOST_DOTS + 1]:
                scale = self._periods[key] / (time - since) if target.sort == "new" else 1
                if first_day + time >= shift:
                    found[key].append((first_day + time, value * scale))
        return found

    def _has_hollow_dots(self) -> bool:
        return any(target.held_back for target in self._series.values())

    def hollow_after(self) -> int | None:
        if self._has_hollow_dots():
            return self._first_day() + self.tally.span
        return None

    def shift(self) -> int:
        """Return how many steps to shift the run, to line it up with data that has no first day."""
        return self._first_day() if self.tally.first_day is None else 0

    def _first_day(self) -> int:
        """Return the step of the run at which the data begin.

        If that is not set and the run is not over, it is estimated from when the first curve
        reaches the data's first value.
        """
        if match := self.match():
            return match.first_day
        if self.tally.first_day is not None or not self._series:
            return self.tally.first_day or 0
        key, target = next(iter(self._series.items()))
        first = next((point for point in target.points if point.value), target.points[0])
        reached = (step for step, v in enumerate(self.values[key]) if (v or 0) >= first.value)
        return next(reached, max(self._last_step(), first.time)) - first.time

    def facts(self) -> list[str]:
        """Return lines of text: the distance from the data, any shift, and the data's totals."""
        match = self.match()
        distance = f"{match.distance:.2f} (0 is best)" if match else "not known yet"
        lines = [f"Distance from the data: {distance}"]
        if self._series and self.tally.first_day is None:
            in_run, in_chart = max(self.shift(), 0), max(-self.shift(), 0)
            lines.append(f"The run's {self.unit} {in_run} is drawn at {self.unit} {in_chart}")
        finals = [target for target in self.tally.targets if target.sort == "final"]
        for target in finals + self.tally.held_back_finals:
            name = target.key.replace("_", " ").capitalize()
            lines.append(f"{name} in the data: {target.all_points()[0].value:,.0f}")
        return lines


def colors_of(world: World | type[World], series: list[Target]) -> list[str]:
    """Return a color for each series: its state's color, or a spare one if that is taken."""
    found: list[str] = []
    for target in series:
        own = colors.for_lines(palette.color_of(world, target.source.split()[-1]))
        found.append(next((c for c in [own, *colors.SPARE] if c not in found), own))
    return found


def _label(target: Target, period: int, unit: str) -> str:
    words = target.key.lower().replace("_", " ")
    return f"{words} in {period} {unit}s" if target.sort == "new" and period > 1 else words
