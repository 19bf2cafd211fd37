"""Make the README's animation, by working the real window. Needs a display and [lab].

python -m docs.make_animation
"""

from collections.abc import Callable, Iterator
from pathlib import Path

from PIL import Image

import contagion
from views.drawing import pictures
from views.drawing.shapes import Area
from views.screen.window import Window

TARGET = Path(__file__).parent / "images" / "what-if.gif"
SIZE = (1180, 600)
BACK_TO = 45  # the day of the what-if
frames: list[Image.Image] = []
durations: list[int] = []


def add_frame(
    window: Window, milliseconds: int, pointer: tuple[float, float] | None = None
) -> None:
    """Add what the window shows to the animation, with a mouse pointer if one is given."""
    window.draw()
    snapshot = window.scene.snapshot(with_controls=True)
    if pointer:
        outline = [(0, 0), (0, 19), (5, 15), (8, 22), (11, 21), (8, 14), (14, 14)]
        arrow = Area(
            [z for x, y in outline for z in (pointer[0] + x, pointer[1] + y)], "#000", "#FFF"
        )
        snapshot = snapshot._replace(shapes=[*snapshot.shapes, arrow])
    frames.append(pictures.draw(snapshot, 1))
    durations.append(milliseconds)


def play(window: Window, until: int) -> Iterator[None]:
    """Step to that day, and add a frame for every third day. Yields while the window works."""
    player = window.player
    while player.shown < until or player.what_ifs.branch_step() is not None:
        next_day = player.shown + 1
        window.act("forward")
        while player.shown != next_day:
            yield
        if player.shown % 3 == 0:
            player.playing = True  # only for the look of the button
            add_frame(window, 90)
            player.playing = False


def script(window: Window) -> Iterator[None]:
    """Run to the peak, drag back, move two sliders, and see the other future."""
    window.scene.size = SIZE
    window.win.master.geometry("{}x{}".format(*SIZE))
    window.arrange()
    yield from play(window, 96)
    timeline = window.controls.slider
    for day in [*range(96, BACK_TO, -6), BACK_TO]:
        window.go_to(day)
        add_frame(
            window,
            900 if day == 96 else 80,
            (timeline.left + timeline.width * day / 96, timeline.middle[1]),
        )
    window.act("what if")
    assert window.scene.panel
    for lever in window.player.what_ifs.levers[1:3]:
        track = window.scene.panel.places[lever].moved(*window.scene.panel_box[:2])
        for tenths in range(4):
            window.move(lever, tenths / 10)
            add_frame(
                window,
                130 if tenths % 3 else 600,
                (track.left + track.width * tenths / 10, track.middle[1]),
            )
    yield from play(window, 132)
    add_frame(window, 4000)
    window.act("quit")


def worked_by(script: Callable[[Window], Iterator[None]]) -> Callable[[bool], Window]:
    """A function that opens a window which works itself, by following the script."""

    def open_window(paused: bool) -> Window:
        window = Window(paused)
        steps = script(window)

        def go_on() -> None:
            if next(steps, "end") is None:
                window.win.after(1, go_on)

        window.win.after(300, go_on)
        return window

    return open_window


if __name__ == "__main__":
    contagion.open_window = worked_by(script)
    contagion.main(["contagion.ini", "--seed", "1", "--paused"])
    size = max(frame.size for frame in frames)
    padded = [Image.new("RGB", size, "white") for _ in frames]
    for image, frame in zip(padded, frames):
        image.paste(frame)
    shared = padded[-1].quantize(96, Image.Quantize.MAXCOVERAGE)
    first, *rest = (image.quantize(palette=shared, dither=Image.Dither.NONE) for image in padded)
    first.save(TARGET, save_all=True, append_images=rest, duration=durations, loop=0, optimize=True)
