"""What painting costs, against an earlier commit in the same run. Needs a display and Chromium.

xvfb-run -s "-screen 0 1920x1080x24" python -m benchmarks.views COMMIT [PART ...]

The parts are no_picture, window, page, color_by and choosing. The last two need no earlier commit.
"""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks import harness
from benchmarks.against_release import unpack
from commands import dispatch
from commands.options import parse
from support.installation import ROOT
from views.player.player import Player
from views.player.session import Session

ROUNDS = 9
AGES = ["examples/ages.ini", "--model", "examples/ages.py"]
AGES += ["--set", "Grid.Rows=100", "--set", "Grid.Cols=100", "--set", "Grid.Initial_Infected=3"]
# This runs in either checkout. It prints the seconds from each day of a run to the next.
_TIME_THE_DAYS = """
import json, sys, time
import contagion
from worlds.recipe import Recipe

times, is_over, open_window = [], Recipe.is_over, contagion.open_window

def timed_is_over(recipe, world):
    if len(times) == world.now:
        for window in windows:
            window.win.winfo_pointerx()  # waits until the X server has done its part too
        times.append(time.perf_counter())
    return is_over(recipe, world)

def open_at_full_speed(paused):
    windows.append(open_window(paused))
    windows[0].player.speed = 0
    windows[0].wait_for_restart = lambda: None
    return windows[0]

windows, Recipe.is_over, contagion.open_window = [], timed_is_over, open_at_full_speed
contagion.main(sys.argv[1:])
print(json.dumps([after - before for before, after in zip(times[1:], times[2:])]))
"""


def python_in(folder: Path, *words: str) -> str:
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, *words]
    ran = subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
    return ran.stdout.decode()


def seconds_a_day(sides: list[tuple[Path, list[str]]]) -> list[float]:
    """For each folder and its arguments: the mean of each day's least time, over the rounds."""
    runs: list[list[list[float]]] = [[] for _ in sides]
    for turn in range(ROUNDS):
        for place, (folder, arguments) in list(enumerate(sides))[:: 1 if turn % 2 else -1]:
            printed = python_in(folder, "-c", _TIME_THE_DAYS, "--seed", "1", *arguments)
            runs[place].append(json.loads(printed.splitlines()[-1]))
    return [statistics.fmean(map(min, zip(*side))) for side in runs]


def report(what: str, now: float, then: float, most: float) -> None:
    print(f"{what}: {now * 1000:.2f} ms now, and {then * 1000:.2f} ms then")
    harness.target(f"{what}, against then", now / then, most=most)


def no_picture(earlier: Path) -> None:
    """The same work gives ratios from 0.98 to 1.02 here, so that much is allowed."""
    now, then = seconds_a_day([(ROOT, ["--headless"]), (earlier, ["--headless"])])
    report("a day with no picture", now, then, most=1.02)


def window(earlier: Path) -> None:
    report("a day in the window", *seconds_a_day([(ROOT, []), (earlier, [])]), most=1.1)


def page(earlier: Path) -> None:
    from playwright.sync_api import sync_playwright

    from benchmarks import page as pages

    times: dict[Path, list[float]] = {earlier / "now.html": [], earlier / "then.html": []}
    for folder, file in zip([ROOT, earlier], times):
        python_in(folder, "contagion.py", "--seed", "1", "--web", str(file))
    with sync_playwright() as playwright:
        chromium = shutil.which(os.environ.get("CHROMIUM", "chromium"))
        browser = playwright.chromium.launch(executable_path=chromium, args=pages.QUIET)
        for turn in range(ROUNDS):
            for file in list(times)[:: 1 if turn % 2 else -1]:
                tab = pages.visit(browser, file)
                times[file].append(pages.seconds_a_day(tab, "to-the-end"))
                tab.close()
    report("a day in the page", *map(min, times.values()), most=1.1)


def color_by(_: Path) -> None:
    """A day with 10,000 people in the window, with Color by and without it."""
    start = [*AGES, "--days", "80"]
    for name in ("age", "infected_on"):
        colored, plain = seconds_a_day([(ROOT, [*start, "--color-by", name]), (ROOT, start)])
        print(f"a day by {name}: {colored * 1000:.2f} ms, and {plain * 1000:.2f} ms by health")
        harness.target(f"a day by {name}, against one by health", colored / plain, most=1.3)


def choosing(_: Path) -> None:
    """The wait after choosing an attribute on day 80, against that for a what-if from that day."""

    def seconds_until_done(request: Callable[[Player], None]) -> float:
        session = Session(dispatch.recipe_from(parse(AGES)), 1, now=0, paused=True)
        for _ in range(80):
            session.request(session.player.step_forward)
        session.request(session.player.toggle_panel)
        session.request(session.player.seek, 80)
        while session.is_busy():
            session.tick(0)
        start = time.perf_counter()
        session.request(request, session.player)
        while session.is_busy():
            session.tick(0)
        assert session.player.shown >= 80
        return time.perf_counter() - start

    def what_if(player: Player) -> None:
        player.move(player.what_ifs.levers[0], 0.5)
        player.step_forward()

    requests = [lambda player: player.color_by("age"), what_if]
    rounds = [list(map(seconds_until_done, requests)) for _ in range(ROUNDS)]
    chosen, going_back = map(min, zip(*rounds))
    print(
        f"choosing age on day 80: {chosen:.2f} s, and going back for a what-if: {going_back:.2f} s"
    )
    harness.target("choosing an attribute, against going back", chosen / going_back, most=1)


def main() -> None:
    commit, *names = sys.argv[1:]
    parts = {part.__name__: part for part in (no_picture, window, page, color_by, choosing)}
    with tempfile.TemporaryDirectory() as scratch:
        unpack(commit, Path(scratch))
        for name in names or parts:
            parts[name](Path(scratch))


if __name__ == "__main__":
    harness.run(main)
