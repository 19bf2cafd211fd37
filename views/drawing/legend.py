"""Turn the lines of a legend into shapes: a swatch, a name, perhaps a bar, and a count."""

from collections.abc import Sequence

from views.drawing import marks
from views.drawing.picture_record import LegendLine
from views.drawing.shapes import Area, Box, Shape, Text, shortened, swatch, text_width

_COUNT_ROOM = 62  # to the right of the bars


def shapes(
    lines: Sequence[LegendLine], box: Box, columns: int, rows: int, height: float, size: int
) -> list[Shape]:
    """Return the shapes of a legend with this many columns and rows. `height` is one row's."""
    width = box.width / columns
    names = [text_width(line.name, size) for line in lines if line.bar is not None]
    bars_from = min(max(names, default=0) + 28, width / 2)
    found: list[Shape] = []
    for place, (name, symbol, number, bar) in enumerate(lines):
        column, row = divmod(place, rows)
        x, y = box.left + column * (width + 10), box.top + 7 + row * height
        if not symbol and number is None:  # a heading
            found.append(Text(x, y, shortened(name, size, width - 10), size, bold=True))
            continue
        if isinstance(symbol, str):
            found.append(swatch(x, y, symbol) if symbol else Area((), ""))
        else:
            found += marks.sample(symbol, x, y)
        count = "" if number is None else f"{number:,}"
        room = width - (48 + text_width(count, size) if count else 30)
        if bar is not None:
            room, length = bars_from - 24, (width - 22 - _COUNT_ROOM - bars_from) * bar
            corners = Box(x + bars_from, y - 5, x + bars_from + length, y + 5).corners()
            found.append(Area(corners if bar else (), str(symbol)))
        found.append(Text(x + 20, y, shortened(name, size, room), size))
        found.append(Text(x + width - 22, y, count, size, anchor="e", bold=True))
    return found
