"""The page: its size, how soon it starts, and its speed against the desktop's. Needs Chromium.

python -m benchmarks.page [start_up] [speed] [lessons] [luck]
"""

import os
import shutil
import signal
import statistics
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
from playwright.sync_api import Browser, Page, sync_playwright

import contagion
from benchmarks import harness
from support.installation import ROOT
from views.drawing.dashboard import Dashboard

ROUNDS = 7
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
# Each gives the milliseconds, by the page's own clock, so that driving the browser does not count.
WATCH_THE_START = """
window.times = {};
(function look() {
  const canvas = document.querySelector("#this-run canvas");
  if (!times.picture && canvas?.style.width) {
    times.picture = performance.now();
    document.getElementById("play").click();
  }
  const day = document.getElementById("day")?.textContent ?? "";
  if (/[1-9]/.test(day)) times.playing = performance.now();
  else requestAnimationFrame(look);
})();
"""
TIME_A_RUN = """
button => new Promise((resolve) => {
  const status = document.getElementById("status-word");
  const start = performance.now();
  const look = () => status.textContent === "Finished" && resolve(performance.now() - start);
  new MutationObserver(look).observe(status, { childList: true });
  document.getElementById(button).click();
})
"""


def build(folder: Path, name: str, *arguments: str) -> Path:
    contagion.main([*arguments, "--web", str(folder / name)])
    return folder / name


def visit(browser: Browser, file: Path, script: str = "") -> Page:
    """A new visitor, with nothing in their browser's cache."""
    page = browser.new_page(offline=True, viewport={"width": 1366, "height": 768})
    page.add_init_script(script)
    page.goto(file.as_uri())
    return page


def seconds_a_day(page: Page, button: str) -> float:
    """Play the whole run, with all its drawing."""
    page.locator("#status-word", has_text="Paused").wait_for()
    milliseconds = page.evaluate(TIME_A_RUN, button)
    return milliseconds / 1000 / int(page.locator("#timeline").input_value())


def start_up(browser: Browser, file: Path) -> None:
    times: list[Any] = []
    for _ in range(ROUNDS):
        page = visit(browser, file, WATCH_THE_START)
        page.wait_for_function("() => times.playing", polling=200)
        times.append(page.evaluate("times"))
        page.close()
    for what, most in (("picture", 1), ("playing", 6)):
        seconds = statistics.median(each[what] for each in times) / 1000
        harness.target(f"seconds from opening the page to its first {what}", seconds, most=most)


def desktop_seconds_a_day() -> float:
    """The same run with no window, so the desktop draws nothing."""
    recipe = harness.recipe("contagion.ini")
    world = recipe.start(1)
    Dashboard.listening_to(world)

    def run() -> None:
        while not recipe.is_over(world):
            world.step()

    return harness.timed(run)[0] / world.now


def speed(browser: Browser, file: Path) -> None:
    ratios = []
    for _ in range(ROUNDS):
        desktop = desktop_seconds_a_day()
        page = visit(browser, file)
        ours = seconds_a_day(page, "to-the-end")
        page.close()
        ratios.append(ours / desktop)
        print(f"a day of 10,000 people: {ours * 1000:.1f} ms, against {desktop * 1000:.1f} ms")
    harness.target("a day, against the desktop's", statistics.median(ratios), most=2.5)


@contextmanager
def slowed_four_times() -> Iterator[None]:
    """Let our Chromium run for only 5 ms in every 20. Its own throttle leaves out web workers."""
    ours = [each for each in psutil.Process().children(recursive=True) if "chrom" in each.name()]
    done = threading.Event()

    def take_turns() -> None:
        while not done.is_set():
            for number, seconds in ((signal.SIGSTOP, 0.015), (signal.SIGCONT, 0.005)):
                for process in ours:
                    with suppress(ProcessLookupError):
                        os.kill(process.pid, number)
                time.sleep(seconds)

    thread = threading.Thread(target=take_turns)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def lessons(browser: Browser, file: Path) -> None:
    """Play each lesson at full speed in a slowed browser."""
    slowest = 0.0
    for lesson in sorted((ROOT / "examples" / "lessons").glob("*.md")):
        page = visit(browser, file)
        page.get_by_role("button", name="Lessons").click()
        title = lesson.read_text(encoding="utf-8").splitlines()[0].removeprefix("# ")
        page.locator("#menu-list button", has_text=title).click()
        page.locator("#status-word", has_text="Paused").wait_for()
        page.wait_for_timeout(5000)  # a reader takes at least this long to answer the question
        with slowed_four_times():
            seconds = seconds_a_day(page, "to-the-end")
        print(f"{lesson.name}: {1 / seconds:.1f} days a second")
        slowest = max(slowest, seconds)
        page.close()
    harness.target("days a second in the slowest lesson, slowed four times", 1 / slowest, least=20)


def luck(browser: Browser, file: Path) -> None:
    """Ask "Was it luck?" in lesson 3, at once and after a reader's pause."""
    for pause, most in ((0, None), (5, 17 / 3)):
        times = []
        for _ in range(3):
            page = visit(browser, file)
            page.get_by_role("button", name="Lessons").click()
            page.locator("#menu-list button", has_text="flatten").click()
            seconds_a_day(page, "to-the-end")
            page.get_by_role("button", name="What if?").click()
            page.get_by_role("slider", name="Fewer visits").fill("5")
            page.locator("#guide", has_text="What if:").wait_for()
            seconds_a_day(page, "to-the-end")
            page.wait_for_timeout(1000 * pause)
            start = time.perf_counter()
            page.get_by_role("button", name="Was it luck?").click()
            page.locator("#luck-title", has_text="only luck").wait_for()
            times.append(time.perf_counter() - start)
            page.close()
        what = f'seconds for "Was it luck?", asked {pause} s after the what-if ends'
        if most:
            harness.target(what, statistics.median(times), most=most)
        else:
            print(f"{what}: {statistics.median(times):.1f}")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        whole = build(Path(scratch), "all.html", "--lesson", "examples/lessons/1-growth.md")
        harness.target("megabytes", whole.stat().st_size / 1e6, most=14)
        chromium = shutil.which(os.environ.get("CHROMIUM", "chromium"))
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        print(f"Chromium {browser.version}")
        grid = build(Path(scratch), "grid.html", "contagion.ini", "--seed", "1")
        parts = {part.__name__: part for part in (start_up, speed, lessons, luck)}
        for name in sys.argv[1:] or parts:
            parts[name](browser, grid if name == "speed" else whole)


if __name__ == "__main__":
    harness.run(main)
