"""A chart that grows with the run: a listener that keeps its numbers, and draws bars or lines."""

import math
from collections.abc import Iterator

import mvc
from views.drawing import marks, palette
from views.drawing.shapes import Area, Box, Line, Shape, Text, shortened, swatch, text_width
from views.text.csv_rows import Record
from worlds import colors
from worlds.base import World
from worlds.display import Chart, Mark
from worlds.output import Readings, value_in

TICKS = 6  # places for labels on each axis; those not needed stay empty
MOST_POINTS = 300
MOST_MEASURES = 8  # rows in the strip above the plot
_STRIP_ROW, _KEY_ROW, _LOWEST_PLOT = 13, 15, 70
FIRST_RUN = "#AEB7C2"
RIGHT_AXIS = " (right axis)"


class ChartView(mvc.Listener):
    """Keeps one chart's values. A long run is thinned out, so it is no slower to draw."""

    def __init__(self, world: World, chart: Chart) -> None:
        self.unit = world.unit
        self._start_series(world, chart)
        # For each name of a measure: the first and last step of each time that it was in force.
        self._spans: dict[str, list[list[int]]] = {name: [] for name in chart.shaded.values()}
        self._revisions = world.revisions
        self.notify(world, "timestep")

    def _start_series(self, world: World, chart: Chart) -> None:
        self.chart = chart
        self.colors = {n: chart.colors.get(n) or palette.color_of(world, n) for n in chart.series}
        self.values: dict[str, list[float | None]] = {name: [] for name in chart.series}
        self._highest: list[float] = []  # the top of the data up to each step
        self._high_so_far = max([chart.top, *chart.limits.values()])
        self._lowest = 0.0  # of all steps
        self._has_fractions = False

    def change_series(self, world: World, chart: Chart, record: Record) -> None:
        """Draw another chart's series from now on, with their past values from the record."""
        steps = len(self._highest)
        self._start_series(world, chart)
        for step in range(steps):
            self._add_values(world, record.at(step), step)

    def notify(self, subject: World, event: str) -> None:
        if event != "timestep":
            return
        if subject.revisions != self._revisions:
            self._revise(subject)
        row = self._row_of(subject)
        self._add_values(subject, row, subject.now)
        for name in {name for column, name in self.chart.shaded.items() if row[column]}:
            spans = self._spans[name]
            if not spans or spans[-1][1] < subject.now - 1:
                spans.append([max(subject.now - 1, 0), subject.now])
            spans[-1][1] = subject.now

    def _add_values(self, world: World, row: Readings, step: int) -> None:
        today = self._high_so_far
        for name, values in self.values.items():
            value = value_in(row, name) if world.is_worth_drawing(name, step) else None
            values.append(value)
            if value and name not in self.chart.on_the_right:
                today, self._lowest = max(today, value), min(self._lowest, value)
                self._has_fractions |= value % 1 != 0
        # A point that is only there until its period ends need not stretch the axis for good.
        if self.chart.bars or step % self.chart.period == 0:
            self._high_so_far = today
        self._highest.append(today)

    def _row_of(self, world: World) -> Readings:
        return world.row()

    def dots(self) -> dict[str, list[tuple[int, float]]]:
        """Return the real data to draw as dots: a list of (step, value) for each series."""
        return {}

    def hollow_after(self) -> int | None:
        """The step after which the dots are hollow, since a fit does not use them."""
        return None

    def first_curve(self) -> list[float]:
        """The first series at each step, with 0 where it has no value."""
        return [value or 0 for value in next(iter(self.values.values()))]

    def shift(self) -> int:
        """Return the step that is drawn at x = 0, so that the run lines up with real data."""
        return 0

    def distance(self) -> float | None:
        """Return how far the run is from the real data (see observed.py), or None if not known."""
        return None

    def facts(self) -> list[str]:
        """Lines to show under the legend."""
        return []

    def _revise(self, world: World) -> None:
        """Take in the world's corrected figures for the steps so far."""
        self._revisions = world.revisions
        top = 0.0
        for step in range(len(self._highest)):
            for name, value in world.revised_figures(step).items():
                if name in self.values and world.is_worth_drawing(name, step):
                    self.values[name][step] = value
                    top = max(top, value or 0)
            self._highest[step] = max(self._highest[step], top)
        self._high_so_far = max(self._high_so_far, top)

    def shapes(self, box: Box, step: int, first: "ChartView | None" = None) -> list[Shape]:
        """Return the chart's shapes up to `step`, with the `first` run's curves behind them."""
        chart = self.chart
        shift = self.shift()
        last_step, highest, lowest = step - shift, self._highest[step], self._lowest
        if first:
            last_step = max(last_step, first._last_step() - first.shift())
            highest = max(highest, first._highest[-1])
            lowest = min(lowest, first._lowest)
        dots = {key: [(at - shift, v) for at, v in each] for key, each in self.dots().items()}
        last_step = max([last_step, *(at for each in dots.values() for at, _ in each)])
        has_key = any(chart.series.values())
        on_the_right = self.on_the_right(first)
        key, key_rows = self._key(box, first is not None, on_the_right) if has_key else ([], 0)
        top = box.top + (32 + _KEY_ROW * key_rows if has_key else 28)
        room = int((box.bottom - 32 - top - _LOWEST_PLOT) / _STRIP_ROW) - bool(chart.events)
        measure_rows = min(len(self._spans), MOST_MEASURES, max(room, 1))
        strip_height = (measure_rows + bool(chart.events)) * _STRIP_ROW
        plot_top = top + max(strip_height, 9 if has_key else 0)
        plot = Box(box.left + 52, plot_top, box.right - 14, box.bottom - 32)
        if on_the_right:
            plot = plot._replace(right=plot.right - 26)
        x_tick, x_end = axis(max(chart.span, last_step, chart.period), TICKS - 1, chart.period)
        y_tick, y_start, y_end = self._y_axis(lowest, highest, 2 if plot.height < 90 else TICKS - 1)
        across, up = plot.width / x_end, plot.height / (y_end - y_start)

        title = shortened(chart.title, 13, box.width)
        shapes: list[Shape] = [Text(box.left, box.top + 8, title, 13, bold=True)]
        if has_key:
            shapes += key
            shapes.append(_label(plot.left - 6, plot.top - 14, chart.y_label, "e"))
        shapes += self._measure_shapes(
            plot, plot.top - strip_height - 3, measure_rows, step, across
        )
        shapes += self._event_shapes(plot, step, across)
        for place in range(TICKS):
            shapes += _ticks(plot, place * x_tick, x_end, y_start + place * y_tick, y_start, y_end)
        shapes.append(_label((plot.left + plot.right) / 2, box.bottom - 6, self.unit, "center"))
        plot = plot._replace(bottom=plot.bottom + y_start * up)  # from here on, the line of 0
        ups = dict.fromkeys(chart.series, up)
        if on_the_right:
            curves = [run.values.get(n, ()) for run in (self, first or self) for n in on_the_right]
            most = max((value for curve in curves for value in curve if value), default=1)
            ticks = max(round(y_end / y_tick), 1)
            tick, _ = axis(most, ticks, 1e-12)
            ups |= dict.fromkeys(on_the_right, up * y_tick / tick)
            for place in range(ticks + 1):
                y = plot.bottom - place * y_tick * up
                shapes.append(_label(plot.right + 6, y, _short(place * tick), "w"))
        shapes += self._series_shapes(plot, step, across, ups, first)
        shapes.append(Line((plot.left, plot.bottom, plot.right, plot.bottom), colors.FAINT_INK))
        for name, figures in dots.items():
            points = [(plot.left + at * across, plot.bottom - value * up) for at, value in figures]
            color = colors.INK if len(dots) == 1 else colors.for_lines(self.colors[name])
            size, last = 8 if len(points) < 60 else 4, self.hollow_after()
            filled = sum(last is None or at + shift <= last for at, _ in figures)
            drawn = [
                Mark("dot", points[:filled], color, size),
                Mark("ring", points[filled:], color, size),
            ]
            shapes += marks.shapes(drawn, lambda x, y: (x, y), 1)
        return shapes

    def on_the_right(self, first: "ChartView | None") -> list[str]:
        """The series that have the right axis, in this run or in the `first` run behind it."""
        names = {*self.chart.on_the_right, *(first.chart.on_the_right if first else ())}
        return [name for name in self.chart.series if name in names]

    def _y_axis(self, lowest: float, highest: float, ticks: int) -> tuple[float, float, float]:
        """A round distance between ticks, and where the axis starts and ends."""
        finest = 1e-12 if self._has_fractions and not self.chart.top else 1
        if not lowest:
            tick, end = axis(highest, ticks, finest)
            return tick, 0, end
        tick, _ = axis(highest - lowest, max(ticks - 1, 2), finest)
        return tick, tick * math.floor(lowest / tick), tick * math.ceil(highest / tick)

    def spans_until(self, step: int) -> dict[str, list[list[int]]]:
        """For each measure: the first and last step of each time in force, up to this step."""
        return {
            name: [[start, min(end, step)] for start, end in spans if start < step]
            for name, spans in self._spans.items()
        }

    def _last_step(self) -> int:
        return len(self._highest) - 1

    def _series_shapes(
        self, plot: Box, step: int, across: float, ups: dict[str, float], first: "ChartView | None"
    ) -> Iterator[Shape]:
        """Yield the bars and curves. `across` is the x scale, and `ups` is each series' y scale."""
        curves = list(self.colors.items())
        if self.chart.bars:
            for place, (name, color) in enumerate(curves):
                outline = self._bars(name, place, step, plot, across, ups[name])
                yield Area(outline, colors.faint(color, 1 if place else 0.5))
            # The bars give every tenth day. A curve of their first series gives the days between.
            curves = curves[:1]
        if first:
            for name, color in curves:
                up = ups[name]
                if self.chart.bars:  # the first run may count other states as ill
                    name = next(iter(first.values))
                elif name not in first.values:
                    continue
                shade = FIRST_RUN if self.chart.bars else colors.faint(colors.for_lines(color))
                yield first._curve(name, first._last_step(), plot, across, up, shade)
        for name, color in curves:
            color, up = colors.for_lines(color), ups[name]
            if name in self.chart.limits:
                y = plot.bottom - self.chart.limits[name] * up
                yield Line((plot.left, y, plot.right, y), color, dashed=True)
            yield self._curve(name, step, plot, across, up, color)

    def _curve(self, name: str, step: int, plot: Box, across: float, up: float, color: str) -> Line:
        points: list[float] = []
        shift = self.shift()
        for day, value in self._samples(name, step, 1 if self.chart.bars else self.chart.period):
            if day >= shift:
                points += plot.left + (day - shift) * across, plot.bottom - value * up
        if len(points) == 2:  # a lone point still needs some length to be seen
            points += points[0] + 2, points[1]
        return Line(points, color, 2)

    def _measure_shapes(
        self, plot: Box, top: float, rows: int, step: int, across: float
    ) -> Iterator[Shape]:
        """A strip above the plot, with a row for each measure, and a shade behind their days."""
        named = rows if rows == len(self._spans) else rows - 1  # the last row counts the rest
        shift = self.shift()
        for row, (name, spans) in enumerate(self.spans_until(step).items()):
            drawn = [(max(start - shift, 0), end - shift) for start, end in spans if end >= shift]
            ends = [(plot.left + start * across, plot.left + end * across) for start, end in drawn]
            y = top + _STRIP_ROW * row
            for left, right in ends:
                yield Area(Box(left, plot.top, right, plot.bottom).corners(), colors.SHADE)
                if row < named:
                    band = Box(left, y, max(right, left + 2), y + _STRIP_ROW - 1)
                    yield Area(band.corners(), colors.faint(colors.BLUE, 0.25))
            if row < named and ends:
                text = shortened(name, 10, plot.width)
                x = min(ends[0][0] + 3, plot.right - text_width(text, 10))
                yield Text(x, y + 6, text, 10)
        if left_out := len(self._spans) - named:
            text = f"{left_out} {'more ' if named else ''}measures are not named here"
            yield Text(plot.left + 3, top + _STRIP_ROW * named + 6, text, 10, colors.FAINT_INK)

    def _event_shapes(self, plot: Box, step: int, across: float) -> Iterator[Shape]:
        """An upright line for each event so far. Each name is written once, above the plot."""
        events = sorted(event for event in self.chart.events.items() if event[0] <= step)
        named: set[str] = set()
        free_from = 0.0  # labels must not run into each other
        for (at, name), (next_at, next_name) in zip(events, [*events[1:], (0, None)]):
            x = plot.left + at * across
            color = self.chart.event_colors.get(name, colors.GREEN)
            yield Line((x, plot.top - _STRIP_ROW, x, plot.bottom), colors.faint(color, 0.6))
            # Of an event that repeats, name one that has room before the next line.
            end = plot.left + next_at * across if next_name == name else plot.right
            if free_from <= x <= end - text_width(name, 10) and name not in named:
                yield Text(x + 3, plot.top - 8, name, 10, color)
                free_from = x + text_width(name, 10) + 6
                named.add(name)

    def _samples(self, name: str, step: int, period: int) -> Iterator[tuple[int, float]]:
        """Yield a series' (step, value) at each period's end and at `step`, thinned if long."""
        stride = period * math.ceil((step + 1) / period / MOST_POINTS)
        for day in [*range(0, step, stride), step]:
            if (value := self.values[name][day]) is not None:
                yield day, value

    def _bars(
        self, name: str, place: int, step: int, plot: Box, across: float, up: float
    ) -> list[float]:
        """All the bars of one series as one outline. Each is centered on its day.

        The bars of a later series are narrower, and stand in front.
        """
        period = self.chart.period
        half_width = period * across * 0.36 * 0.4**place
        points: list[float] = []
        for day, value in self._samples(name, step, period):
            if day > 0 and day % period == 0:
                x, top = plot.left + day * across, plot.bottom - value * up
                left, right = x - half_width, min(x + half_width, plot.right + 12)
                points += left, plot.bottom, left, top, right, top, right, plot.bottom
        return points

    def _key(self, box: Box, has_first: bool, on_the_right: list[str]) -> tuple[list[Shape], int]:
        """The shapes that name each series, and the number of rows that they take."""
        shapes: list[Shape] = []
        x, rows = box.left + 60, 1
        for name, words in self.chart.series.items():
            label = words + RIGHT_AXIS if name in on_the_right else words
            if x + 13 + text_width(label, 11) > box.right and shapes:
                x, rows = box.left + 60, rows + 1
            y, color = box.top + 12 + _KEY_ROW * rows, self.colors[name]
            shapes.append(swatch(x, y, color if self.chart.bars else colors.for_lines(color), 9))
            shapes.append(Text(x + 13, y, label, 11))
            x += text_width(label, 11) + 24
        if has_first:
            text = "first run" if self.chart.bars else "pale: first run"
            width = text_width(text, 11) + 18
            y, beside_the_title = box.top + 8, box.right - 14 - width
            if box.left + text_width(self.chart.title, 14) <= beside_the_title:  # 14, for bold
                x = beside_the_title
            else:  # it goes after the series' names
                if x + width > box.right:
                    x, rows = box.left + 60, rows + 1
                y = box.top + 12 + _KEY_ROW * rows
            shapes.append(Line((x, y, x + 16, y), FIRST_RUN, 2))
            shapes.append(Text(x + 20, y, text, 11, colors.FAINT_INK))
        return shapes, rows


def axis(highest: float, most_ticks: int, at_least: float = 1) -> tuple[float, float]:
    """A round distance between ticks, and the end of an axis that reaches `highest`."""
    rough = max(highest / most_ticks, at_least)
    power = 10 ** math.floor(math.log10(rough))
    tick = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return tick, tick * max(math.ceil(highest / tick), 1)


def _ticks(
    plot: Box, x: float, x_end: float, y: float, y_start: float, y_end: float
) -> list[Shape]:
    across = plot.left + plot.width * x / x_end
    up = plot.bottom - plot.height * (y - y_start) / (y_end - y_start)
    has_y = y <= y_end or math.isclose(y, y_end)
    return [
        Line((plot.left, up, plot.right, up) if has_y else (), colors.RULE),
        _label(plot.left - 6, up, _short(y) if has_y else "", "e"),
        _label(across, plot.bottom + 11, _short(x) if x <= x_end else "", "center"),
    ]


def _label(x: float, y: float, text: str, anchor: str) -> Text:
    return Text(x, y, text, 11, colors.FAINT_INK, anchor)


def _short(value: float) -> str:
    if abs(value) >= 1_000_000:
        return f"{value / 1_000_000:g}M"
    return f"{value / 1000:g}k" if abs(value) >= 100_000 else f"{round(value, 12):,g}"
