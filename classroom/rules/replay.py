"""The rule that a seed always gives the same run."""

import pickle
from collections.abc import Iterator

from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.replay_digest import HASH_SEEDS
from classroom.harness.shared_grids import outbreak
from classroom.harness.verdicts import Crash, NotYet, Problem, rule


def recipe_to_replay(model: ModelUnderTest) -> bytes:
    return pickle.dumps(model.recipe.changed(model.changes(14)))


@rule("The same seed gives the same run")
def a_seed_replays(model: ModelUnderTest) -> Iterator[Problem]:
    try:
        world = model.once(outbreak).world
    except Crash:
        raise NotYet("First make the model run.") from None
    recipe = recipe_to_replay(model)
    is_repeated = len({model.replay(recipe, hash_seed) for hash_seed in HASH_SEEDS}) == 1
    warnings = world.warnings()
    advice = " ".join(
        text.replace("warning: the", "The") + "."
        for topic, text in warnings.items()
        if "seed" in topic or "gen" in topic
    )
    if not is_repeated:
        hint = "Do you choose from a set, or use the time? Choose from a list, with random."
        hint = f"{advice or hint} Run the command below twice."
        yield Problem("Two runs with one seed were different.", "", hint, model.command())
    elif "own seed" in warnings:
        yield Problem(advice, is_remark=True)
