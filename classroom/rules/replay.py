"""Replay: a seed stands for one run."""

import hashlib
import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout

from classroom.harness import guard
from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.sample_grid import SEED, can_infect_plainly
from classroom.harness.shared_grids import outbreak
from classroom.harness.verdicts import Crash, NotYet, Problem, rule
from support.installation import ROOT


@rule("The same seed gives the same run")
def a_seed_replays(bench: ModelUnderTest) -> Iterator[Problem]:
    try:
        world = bench.once(outbreak).world
    except Crash:
        raise NotYet("First make the model run.") from None
    recipe = pickle.dumps(bench.recipe.changed(bench.changes(14)))
    first, second = (_in_a_new_process(recipe, order) for order in ("1", "2"))
    warnings = [text for sort, text in world.warnings().items() if "seed" in sort or "gen" in sort]
    advice = " ".join(f"{text.replace('warning: the', 'The')}." for text in warnings)
    if first != second:
        hint = (
            advice or "Do you choose from a set, or use the time? Choose from a list, with random."
        )
        yield Problem(
            "Two runs with one seed were different.", "", hint, bench.command() + "  (run it twice)"
        )
    elif "own seed" in world.warnings():
        yield Problem(advice, is_remark=True)


def _in_a_new_process(recipe: bytes, order: str) -> bytes:
    """`order` decides how Python orders sets of strings, which differs in each real run."""
    start = f"import sys; sys.path.insert(0, {str(ROOT)!r}); import {__name__} as r; r._play()"
    try:
        ran = subprocess.run(
            [sys.executable, "-c", start],
            input=recipe,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONHASHSEED": order},
            timeout=2 * guard.SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise NotYet("First make the model finish.") from None
    if ran.returncode:
        raise NotYet("First make the model run to its end.")
    return ran.stdout[-64:]


def _play() -> None:
    """Write a digest of a short run. It has many cases, so that every visit can show."""
    digest = hashlib.sha256()
    with open(os.devnull, "w") as nowhere, redirect_stdout(nowhere):
        world = pickle.load(sys.stdin.buffer).start(SEED)
        with world.running():
            for person in filter(can_infect_plainly, list(world.people())[::20]):
                getattr(person, "infect", object)()
        for _ in range(20):
            world.step()
            digest.update(repr([world.picture(), world.kinds()]).encode())
    sys.stdout.write(digest.hexdigest())
