"""What the benchmarks share: timing, peak memory, and the verdict on each target."""

import multiprocessing
import platform
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from commands import dispatch, options
from worlds.base import World
from worlds.recipe import Recipe

missed: list[str] = []


def recipe(*arguments: str) -> Recipe:
    """The recipe that these command-line arguments give."""
    return dispatch.recipe_from(options.parse(arguments))


def sets(*changes: str) -> list[str]:
    return [word for change in changes for word in ("--set", change)]


def square(side: int, section: str = "Grid") -> list[str]:
    return sets(f"{section}.Rows={side}", f"{section}.Cols={side}")


def whole_run(plan: Recipe, seed: int) -> World:
    world = plan.start(seed)
    while not plan.is_over(world):
        world.step()
    return world


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    """Seconds taken, and the result."""
    start = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - start, result


def side_by_side(models: Sequence[Any], steps: int) -> list[float]:
    """Seconds a step for each. They take turns, so that a busy machine slows all alike."""
    seconds = [0.0] * len(models)
    for _ in range(steps // 10):
        for place, model in enumerate(models):
            start = time.perf_counter()
            for _ in range(10):
                model.step()
            seconds[place] += time.perf_counter() - start
    return [total / steps for total in seconds]


def in_new_process(work: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    """The peak megabytes of a new process that does the work, and the result. Linux only."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, work, *arguments).result()


def _with_peak(work: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    result = work(*arguments)
    kilobytes = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
    return int(kilobytes) * 1024 / 1e6, result


def target(what: str, value: float, least: float | None = None, most: float | None = None) -> None:
    """Print a figure beside its target."""
    met = (least is None or value >= least) and (most is None or value <= most)
    bounds = [
        f"{word} {x:,.6g}" for word, x in (("at least", least), ("at most", most)) if x is not None
    ]
    shown = f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    print(f"{'ok    ' if met else 'MISSED'} {what}: {shown} ({' and '.join(bounds)})")
    if not met:
        missed.append(what)


def agrees(what: str, values: Sequence[float], known: float, known_error: float = 0) -> None:
    """Is the mean within 3.5 standard errors, ours and the known answer's together?"""
    error = (statistics.variance(values) / len(values) + known_error**2) ** 0.5
    target(what, statistics.fmean(values), known - 3.5 * error, known + 3.5 * error)


def run(main: Callable[[], None]) -> None:
    """Run a benchmark; the exit code says whether every target was met."""
    print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}")
    main()
    sys.exit(1 if missed else 0)
