"""The live chart: a listener that keeps its numbers, and lays them out as bars or lines."""

import math
from collections.abc import Iterator

import mvc
from views.drawing import palette
from views.drawing.shapes import Area, Box, Line, Shape, Text, shortened, swatch, text_width
from worlds import colors
from worlds.base import World
from worlds.display import Chart

TICKS = 6  # places for labels on each axis; those not needed stay empty
MOST_POINTS = 300
MOST_LANES = 8
FIRST_RUN = "#AEB7C2"


class ChartView(mvc.Listener):
    """Listens to a world. The number of its shapes does not grow with the length of the run."""

    def __init__(self, world: World, chart: Chart) -> None:
        self.chart = chart
        self.unit = world.unit
        self.colors = {name: palette.color_of(world, name) for name in chart.series}
        self.values: dict[str, list[float | None]] = {name: [] for name in chart.series}
        # For each name of a measure: the first and last step of each time that it was in force.
        self._spells: dict[str, list[list[int]]] = {name: [] for name in chart.shaded.values()}
        self._highest: list[float] = []  # the top of the data up to each step
        self._high_so_far = max([chart.top, *chart.limits.values()])
        self._revisions = world.revisions
        self.notify(world, "timestep")

    def notify(self, subject: World, event: str) -> None:
        if event != "timestep":
            return
        if subject.revisions != self._revisions:
            self._revise(subject)
        row = subject.row()
        for name, values in self.values.items():
            values.append(row[name])
        for name in {name for column, name in self.chart.shaded.items() if row[column]}:
            spells = self._spells[name]
            if not spells or spells[-1][1] < subject.now - 1:
                spells.append([max(subject.now - 1, 0), subject.now])
            spells[-1][1] = subject.now
        today = max(self._high_so_far, *(row[name] or 0 for name in self.values))
        # A point that is only there until its period ends need not stretch the axis for good.
        if self.chart.bars or subject.now % self.chart.period == 0:
            self._high_so_far = today
        self._highest.append(today)

    def _revise(self, world: World) -> None:
        """Take in the world's corrected figures for the steps so far."""
        self._revisions = world.revisions
        top = 0.0
        for step in range(len(self._highest)):
            for name, value in world.revised_figures(step).items():
                if name in self.values:
                    self.values[name][step] = value
                    top = max(top, value or 0)
            self._highest[step] = max(self._highest[step], top)
        self._high_so_far = max(self._high_so_far, top)

    def shapes(self, box: Box, step: int, first: "ChartView | None" = None) -> list[Shape]:
        """The chart as it stood at `step`, over all that is known of a `first` run."""
        chart = self.chart
        last, highest = (len(first._highest) - 1, first._highest[-1]) if first else (0, 0)
        has_key = any(chart.series.values())
        plot = Box(
            box.left + 52, box.top + (56 if has_key else 28), box.right - 14, box.bottom - 32
        )
        x_tick, x_end = axis(max(chart.span, step, last, chart.period), TICKS - 1, chart.period)
        y_tick, y_end = axis(
            max(self._highest[step], highest), 2 if plot.height < 90 else TICKS - 1
        )
        title = shortened(chart.title, 13, box.width)
        shapes: list[Shape] = [Text(box.left, box.top + 8, title, 13, bold=True)]
        if has_key:
            shapes += self._key(box, first is not None)
            shapes.append(_label(plot.left - 6, plot.top - 14, chart.y_label, "e"))
        shapes += self._shades(plot, step, plot.width / x_end)
        for place in range(TICKS):
            shapes += _ticks(plot, place * x_tick, x_end, place * y_tick, y_end)
        shapes.append(_label((plot.left + plot.right) / 2, box.bottom - 6, self.unit, "center"))

        across, up = plot.width / x_end, plot.height / y_end
        for place, (name, color) in enumerate(self.colors.items()) if chart.bars else ():
            shapes.append(
                Area(
                    self._bars(name, place, step, plot, across, up),
                    colors.faint(color, 1 if place else 0.5),
                )
            )
        # The bars give every tenth day. A line of their first series gives the days between.
        lines = list(self.colors.items())[: 1 if chart.bars else None]
        for name, color in lines if first else ():
            shade = FIRST_RUN if chart.bars else colors.faint(colors.for_lines(color))
            shapes.append(first._curve(name, last, plot, across, up, shade))  # type: ignore[union-attr]
        for name, color in lines:
            color = colors.for_lines(color)
            if name in chart.limits:
                y = plot.bottom - chart.limits[name] * up
                shapes.append(Line((plot.left, y, plot.right, y), color, dashed=True))
            shapes.append(self._curve(name, step, plot, across, up, color))
        shapes.append(Line((plot.left, plot.bottom, plot.right, plot.bottom), colors.FAINT_INK))
        return shapes

    def _curve(self, name: str, step: int, plot: Box, across: float, up: float, color: str) -> Line:
        points: list[float] = []
        for day, value in self._samples(name, step, 1 if self.chart.bars else self.chart.period):
            points += plot.left + day * across, plot.bottom - value * up
        if len(points) == 2:  # a lone point still needs some length to be seen
            points += points[0] + 2, points[1]
        return Line(points, color, 2)

    def _shades(self, plot: Box, step: int, across: float) -> list[Shape]:
        """A shade behind the days of the measures, and a named line along the top for each."""
        shades: list[Shape] = []
        lines: list[Shape] = []
        named: set[str] = set()
        for lane, (name, spells) in enumerate(list(self._spells.items())[:MOST_LANES]):
            ends = [
                (plot.left + a * across, plot.left + min(b, step) * across)
                for a, b in spells
                if a < step
            ]
            y = plot.top + 2 + 15 * lane
            shades += [
                Area(Box(a, plot.top, b, plot.bottom).corners(), colors.SHADE) for a, b in ends
            ]
            lines += [Line((a, y, b, y), colors.BLUE, 2) for a, b in ends]
            if ends:
                x = min(ends[0][0] + 2, plot.right - text_width(name, 10))
                lines.append(Text(x, y + 7, name, 10, colors.BLUE))
        free_from = 0.0  # labels must not run into each other
        events = sorted(self.chart.events.items())
        for (at, name), (then, following) in zip(events, [*events[1:], (0, "")]):
            if at <= step:
                x = plot.left + at * across
                color = self.chart.event_colors.get(name, colors.GREEN)
                lines.append(Line((x, plot.top, x, plot.bottom), colors.faint(color, 0.6)))
                # Of an event that repeats, name one that has room before the next line.
                end = (
                    plot.left + then * across if following == name and then <= step else plot.right
                )
                if free_from <= x <= end - text_width(name, 10) and name not in named:
                    lines.append(Text(x + 3, plot.top + 6, name, 10, color))
                    free_from, named = x + text_width(name, 10) + 6, {*named, name}
        return shades + lines

    def _samples(self, name: str, step: int, period: int) -> Iterator[tuple[int, float]]:
        """The value at the end of each period, and today's."""
        stride = period * math.ceil((step + 1) / period / MOST_POINTS)
        for day in [*range(0, step, stride), step]:
            if (value := self.values[name][day]) is not None:
                yield day, value

    def _bars(
        self, name: str, place: int, step: int, plot: Box, across: float, up: float
    ) -> list[float]:
        """All the bars of one series as a single outline. The first series' end on their day."""
        period = self.chart.period
        width = period * across * 0.76 / len(self.colors)
        points: list[float] = []
        for day, value in self._samples(name, step, period):
            if day > 0 and day % period == 0:
                right = plot.left + day * across - place * width
                top, left = plot.bottom - value * up, right - width
                points += left, plot.bottom, left, top, right, top, right, plot.bottom
        return points

    def _key(self, box: Box, has_first: bool) -> Iterator[Shape]:
        x, y = box.left + 60, box.top + 30
        for name, label in self.chart.series.items():
            color = self.colors[name]
            yield swatch(x, y, color if self.chart.bars else colors.for_lines(color), 9)
            yield Text(x + 13, y, label, 11)
            x += text_width(label, 11) + 24
        if has_first:
            x, y = box.right - 14, box.top + 8
            yield Line((x - 72, y, x - 56, y), FIRST_RUN, 2)
            yield Text(x, y, "first run", 11, colors.FAINT_INK, "e")


def axis(highest: float, most_ticks: int, at_least: float = 1) -> tuple[float, float]:
    """A round distance between ticks, and the end of an axis that reaches `highest`."""
    rough = max(highest / most_ticks, at_least)
    power = 10 ** math.floor(math.log10(rough))
    tick = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return tick, tick * max(math.ceil(highest / tick), 1)


def _ticks(plot: Box, x: float, x_end: float, y: float, y_end: float) -> list[Shape]:
    across, up = plot.left + plot.width * x / x_end, plot.bottom - plot.height * y / y_end
    return [
        Line((plot.left, up, plot.right, up) if y <= y_end else (), colors.RULE),
        _label(plot.left - 6, up, _short(y) if y <= y_end else "", "e"),
        _label(across, plot.bottom + 11, _short(x) if x <= x_end else "", "center"),
    ]


def _label(x: float, y: float, text: str, anchor: str) -> Text:
    return Text(x, y, text, 11, colors.FAINT_INK, anchor)


def _short(value: float) -> str:
    if value >= 1_000_000:
        return f"{value / 1_000_000:g}M"
    return f"{value / 1000:g}k" if value >= 100_000 else f"{value:,.0f}"
