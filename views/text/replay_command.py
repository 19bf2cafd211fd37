"""The command that runs a recipe again. Pictures, failed trials and --check all print it."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from support.terminal import shell
from support.terminal.arguments import as_command, as_shared_command
from worlds.recipe import Recipe


def replay_command(
    recipe: Recipe,
    seed: int,
    step: int | None = None,
    more: Iterable[str] = (),
    is_shared: bool = True,
) -> str:
    """The command that replays one run as far as this step, with `more` arguments at its end.

    A shared command goes in a file, such as a picture. Any other is for this terminal.
    """
    words = [recipe.settings.source, *replay_arguments(recipe, seed, step)]
    if recipe.asks_a_question():
        words += ["--trials", "1"]
    command = as_shared_command([*words, *more]) if is_shared else as_command([*words, *more])
    if needs := _not_in_a_command(recipe):
        command += f"   # with {' and '.join(needs)}"
    return command


def replay_arguments(recipe: Recipe, seed: int, step: int | None = None) -> list[str]:
    """Return the options that follow the INI file's name, without loading the model."""
    if step is not None:
        recipe = replace(recipe, max_steps=step)
    words = ["--seed", str(seed), *recipe_arguments(recipe), *view_arguments(recipe)]
    for entry in recipe.settings.entries():
        if entry.from_option:
            words += ["--set", f"{entry.section}.{entry.key}={entry.text}"]
    return words


def recipe_arguments(recipe: Recipe) -> list[str]:
    """The --engine, --model and --days arguments that stand for a recipe."""
    words = []
    if recipe.engine != "objects":
        words += ["--engine", recipe.engine]
    if recipe.code and recipe.code.extra:
        words += ["--model", str(shell.from_here(Path(recipe.code.extra.path)))]
    if recipe.max_steps is not None:
        words += ["--days", str(recipe.max_steps)]
    return words


def view_arguments(recipe: Recipe) -> list[str]:
    """The --view and --color-by arguments, which are only for a single run."""
    words = ["--view", str(shell.from_here(Path(recipe.view.source.path)))] if recipe.view else []
    return [*words, "--color-by", recipe.color_by] if recipe.color_by else words


def _not_in_a_command(recipe: Recipe) -> list[str]:
    """Describe the changes to the model that no command-line argument can reproduce."""
    changed = recipe.code.digests() if recipe.code else {}
    names = {"model.py": "an edited model.py", "script": "classes from a script"}
    return [name for role, name in names.items() if role in changed]
