"""Make the tutorial's and the README's pictures of the window. Needs a display and [lab].

python -m docs.make_window_picture
"""

from collections.abc import Iterator
from pathlib import Path

import contagion
from docs.make_animation import worked_by
from views.drawing import pictures
from views.drawing.marks import polygon
from views.drawing.shapes import Area, Shape, Text
from views.screen.window import Window
from worlds import colors

TARGET = Path(__file__).parent / "images" / "window.png"
SIZE = (1040, 680)
DAY, CELL = 36, (20, 20)


def label(number: int, x: float, y: float) -> list[Shape]:
    """A number in a circle. The tutorial says what each one points at."""
    return [
        Area(polygon(x, y, 16, 40), "#B0004B", colors.PAPER),
        Text(x, y, str(number), 19, colors.PAPER, "center", bold=True),
    ]


def run_until(window: Window, last_day: int) -> Iterator[None]:
    window.scene.size = SIZE
    window.win.master.geometry("{}x{}".format(*SIZE))
    window.arrange()
    for day in range(1, last_day + 1):
        window.act("forward")
        while window.player.shown != day:
            yield


def save(window: Window, labels: list[Shape], target: Path) -> None:
    snapshot = window.scene.snapshot(with_controls=True)
    picture = pictures.draw(snapshot._replace(shapes=[*snapshot.shapes, *labels]), 1)
    picture.convert("RGB").quantize(128).save(target, optimize=True)
    window.act("quit")


def own_idea(window: Window) -> Iterator[None]:
    """Show a model with ages, colored by age, with the sliders of its own keys."""
    yield from run_until(window, 22)
    window.act("what if")
    window.scene.panel.press_tab("own")
    window.draw()
    yield
    save(window, [], TARGET.with_name("own-idea.png"))


def script(window: Window) -> Iterator[None]:
    """Run to the peak, click on someone, and save what the window shows."""
    yield from run_until(window, DAY)
    window.player.select(CELL)
    window.draw()
    layout, slider = window.scene.layout, window.controls.slider
    places = [
        (layout.picture.left + 24, layout.picture.top + 24),
        (layout.legend.left - 22, layout.legend.top + 28),
        (layout.chart.left - 22, layout.chart.middle[1]),
        (layout.panel.left - 22, layout.panel.middle[1]),
        (slider.middle[0], slider.middle[1]),
    ]
    labels = [shape for n, place in enumerate(places, start=1) for shape in label(n, *place)]
    save(window, labels, TARGET)


if __name__ == "__main__":
    contagion.open_window = worked_by(script)
    contagion.main(["walker.ini", "--model", "walker.py", "--seed", "1", "--paused"])
    contagion.open_window = worked_by(own_idea)
    contagion.main(
        ["ages.ini", "--model", "ages.py", "--color-by", "age", "--seed", "1", "--paused"]
    )
