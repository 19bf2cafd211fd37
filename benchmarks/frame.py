"""What the window costs: a frame, a frame with both grids, and going back. Needs a display.

xvfb-run -s "-screen 0 1920x1080x24" python -m benchmarks.frame
"""

import gc
import statistics
import tracemalloc

import contagion
from benchmarks import harness
from change_listener import ChangeListener
from views.drawing.dashboard import Dashboard
from views.screen.window import Window
from worlds.base import World
from worlds.recipe import Recipe

REPEATS = 5


def connect(recipe: Recipe, window: Window) -> World:
    """Start a run in the window, at full speed."""
    world = recipe.start(1)
    contagion.connect_window(world, window, Dashboard.listening_to(world), ChangeListener())
    window.player.speed = 0
    window.player.play()
    return world


def days(world: World, window: Window | None) -> list[float]:
    """The seconds that each day takes, with or without the window."""

    def day() -> None:
        world.step()
        if window:
            window.wait_for_next_day()
            window.win.winfo_pointerx()  # waits until the X server has done its part too

    seconds = []
    while not world.finished():
        seconds.append(harness.timed(day)[0])
    return seconds


def branch(window: Window, day: int, value: float) -> World:
    """Move a slider on that day, press Play, and wait until that day is on the screen again."""
    window.go_to(day)
    window.move(window.player.what_ifs.levers[0], value)
    window.act("play")
    window.player.poll(now=0)  # at full speed, it asks for the new run at once
    world = connect(window.player.next_recipe(), window)
    while window.wait_for_next_day() and world.now < day:
        world.step()
    return world


def frames(window: Window) -> None:
    """Measure drawing against simulating, and the time to start a what-if."""
    recipe = harness.recipe("contagion.ini")
    drawn, both, back = [], [], []
    for _ in range(REPEATS):
        drawn.append((days(recipe.start(1), None), days(connect(recipe, window), window)))
        back.append(harness.timed(branch, window, 80, 0.1)[0])
        shown = days(window.player.world, window)
        both.append((days(window.player.world.recipe.start(1), None)[80:], shown))
    for what, runs in (("one grid", drawn), ("both grids", both)):
        bare, shown = ([statistics.median(day) for day in zip(*side)] for side in zip(*runs))
        drawing = [with_window - without for with_window, without in zip(shown, bare)]
        simulating = statistics.fmean(bare)
        print(
            f"simulating {simulating * 1e3:.2f} ms; drawing {statistics.fmean(drawing) * 1e3:.2f}"
        )
        harness.target(
            f"drawing {what}, over simulating", statistics.fmean(drawing) / simulating, most=1
        )
    harness.target("seconds to branch at day 80", statistics.median(back), most=2)


def memory(window: Window) -> None:
    """Check that many what-ifs in a row leave no memory or Tk images behind."""
    world = connect(harness.recipe(*harness.square(40), "--set", "Grid.Initial_Infected=5"), window)
    days(world, window)
    tracemalloc.start()
    used = []
    for turn in range(50):
        branch(window, 10, 0.1 + 0.1 * (turn % 2))
        gc.collect()
        used.append((tracemalloc.get_traced_memory()[0], len(window.win.tk.call("image", "names"))))
    harness.target("memory after 50 branches, against after 5", used[-1][0] / used[4][0], most=1.05)
    harness.target("images that Tk holds, the same way", used[-1][1] / used[4][1], most=1)


def main() -> None:
    window = Window()
    frames(window)
    memory(window)


if __name__ == "__main__":
    harness.run(main)
