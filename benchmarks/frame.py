"""What a frame of the window costs beside the day it shows. Needs a display.

xvfb-run -s "-screen 0 1920x1080x24" python -m benchmarks.frame
"""

import statistics

import contagion
from benchmarks import measure
from change_listener import ChangeListener
from views.drawing.dashboard import Dashboard
from views.screen.window import Window

REPEATS = 5


def days(window: Window | None) -> list[float]:
    """The seconds that each day of one outbreak takes, with or without the window."""
    world = measure.recipe("contagion.ini").start(1)
    if window:
        dashboard = Dashboard.listening_to(world)
        contagion.connect_window(world, window, dashboard, ChangeListener())
        window.speed = 0
        window.wait_for_next_day()

    def day() -> None:
        world.step()
        if window:
            window.wait_for_next_day()
            window.win.winfo_pointerx()  # waits until the X server has done its part too

    seconds = []
    while not world.finished():
        seconds.append(measure.timed(day)[0])
    return seconds


def main() -> None:
    window = Window()
    runs = [(days(None), days(window)) for _ in range(REPEATS)]
    bare, shown = ([statistics.median(day) for day in zip(*side)] for side in zip(*runs))
    drawing = [with_window - without for with_window, without in zip(shown, bare)]
    first, last = statistics.fmean(drawing[:10]), statistics.fmean(drawing[-10:])
    print(f"simulating a day {statistics.fmean(bare) * 1e3:.2f} ms")
    print(f"drawing it {statistics.fmean(drawing) * 1e3:.2f} ms, at most {max(drawing) * 1e3:.2f}")
    print(f"drawing the first ten days {first * 1e3:.2f} ms each, the last ten {last * 1e3:.2f}")
    measure.target("drawing over simulating", sum(drawing) / sum(bare), most=1)
    measure.target("last days over first days", last / first, most=1)


if __name__ == "__main__":
    measure.run(main)
