"""What many tests share. They read tests/data, never the INI files that students edit."""

import csv
import math
import os
import random
import shlex
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path

import pytest

import config
import model
from commands import dispatch, options
from support.configuration.settings import Override, Settings

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
STANDARD, NINE, COURSE = (str(DATA / f"{name}.ini") for name in ("standard", "nine", "course"))
RING, FRIENDS, TOWN, WILDLIFE = (
    str(DATA / f"{name}.ini") for name in ("ring", "friends", "town", "wildlife")
)
COURSE_MODEL = str(DATA / "course_model.py")
PROGRAM = [sys.executable, str(ROOT / "contagion.py")]
slow = pytest.mark.skipif(
    not os.environ.get("SLOW_TESTS"), reason="slow: set SLOW_TESTS=1 to run it"
)
sampled = pytest.mark.sampled  # without SLOW_TESTS=1, only one case in three is run
NO_DISPLAY = {name: value for name, value in os.environ.items() if name != "DISPLAY"}
Z = 4  # standard errors: a right model fails one such check on about 1 seed in 16,000


def sets(*changes):
    return [word for change in changes for word in ("--set", change)]


def square(side):
    return [f"Grid.Rows={side}", f"Grid.Cols={side}"]


def only(kind):
    return [f"Grid.Proportion_{k}={int(k == kind)}" for k in ("Typical", "AtRisk", "Wanderer")]


def population(*changes, file=STANDARD, seed=0):
    config.use(Settings.read(file).changed(map(Override.parse, changes)))
    random.seed(seed)
    return model.Population(config.get_int("Grid", "Rows"), config.get_int("Grid", "Cols"))


def everyone(people):
    return [person for row in people.cells for person in row]


def recipe(*arguments):
    return dispatch.recipe_from(options.parse(list(map(str, arguments))))


def finish(plan, seed):
    world = plan.start(seed)
    while not plan.is_over(world):
        world.step()
    return world


def read_csv(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def program(*arguments, command=PROGRAM, env=NO_DISPLAY, **more):
    """Run the real program in a process of its own."""
    words = [*command, *map(str, arguments)]
    return subprocess.run(words, capture_output=True, text=True, env=env, timeout=120, **more)


def words_of(command):
    """Split a printed command. In cmd.exe a backslash is part of a path, and escapes nothing."""
    return shlex.split(command.replace("\\", "/") if os.name == "nt" else command)


def wait_until(ready):
    deadline = time.monotonic() + 90
    while not ready():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def copy_project(folder):
    """A checkout whose model.py a test may edit. Gives the command that runs it."""
    for name in ("commands", "classroom", "views", "worlds", "lab", "support"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("node_modules"))
    for file in ROOT.glob("*.py"):
        shutil.copy(file, folder)
    return [sys.executable, str(folder / "contagion.py")]


def assert_share(hits, trials, chance, known_from=math.inf):
    """Is hits/trials what `chance` would give? That may itself come from `known_from` trials."""
    error = math.sqrt(chance * (1 - chance) * (1 / trials + 1 / known_from))
    assert abs(hits / trials - chance) <= Z * error, (hits / trials, chance, error)


def assert_mean(values, mean, deviation=None, known_from=math.inf):
    deviation = statistics.stdev(values) if deviation is None else deviation
    error = deviation * math.sqrt(1 / len(values) + 1 / known_from)
    assert abs(statistics.fmean(values) - mean) <= Z * error, (
        statistics.fmean(values),
        mean,
        error,
    )


def assert_same_mean(first, second):
    error = math.sqrt(sum(statistics.variance(side) / len(side) for side in (first, second)))
    means = statistics.fmean(first), statistics.fmean(second)
    assert abs(means[0] - means[1]) <= Z * error, (means, error)
