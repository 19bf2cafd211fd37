"""Save a picture of the screen, or the INI file of a what-if, under a name that is not taken."""

import os
from contextlib import suppress
from pathlib import Path

from support import installation
from support.configuration import ini
from support.configuration.settings import Override, Settings
from support.files import writing
from support.terminal import console
from support.terminal.arguments import as_command, as_shared_command
from views.drawing import svg
from views.drawing.snapshot import Snapshot
from views.text.replay_command import recipe_arguments, view_arguments
from worlds.base import World
from worlds.recipe import Recipe


def save_picture(snapshot: Snapshot, world: World, step: int) -> Path:
    """Write a PNG, or an SVG if Pillow is not installed."""
    stem = f"{Path(world.settings.source).stem}-{world.unit}-{step}"
    if installation.has("lab"):
        from views.drawing import pictures  # needs Pillow

        path = _free_name(stem, ".png")
        pictures.save(snapshot, path)
    else:
        path = _free_name(stem, ".svg")
        writing.write_text(path, svg.text_of(snapshot))
    console.note(f"Saved {path}")
    return path


def save_what_if(first: Recipe, changed: Recipe, seed: int) -> Path:
    """Write the settings, and print the commands that replay and test them."""
    source = first.settings.source
    stem = Path(source).stem.removesuffix("-what-if")
    path = _free_name(f"{stem}-what-if", ".ini")
    words = [str(path), *recipe_arguments(changed), *view_arguments(changed), "--seed", str(seed)]
    replay, shared = as_command(words), as_shared_command(words)
    _write(changed, path, f"A what-if on {Path(source).name}. To replay it: {shared}")
    if any(entry.from_option for entry in first.settings.entries()):  # --set would act on both
        source = str(_free_name(f"{path.stem}-before", ".ini"))
        _write(first, Path(source), f"The first run, to compare with {path}")
    compare = as_command(
        [source, "--compare", str(path), *recipe_arguments(changed), "--trials", "50"]
    )
    console.note(f"Saved {path}. To replay it: {replay}", f"To test it on many seeds: {compare}")
    return path


def _write(recipe: Recipe, path: Path, comment: str) -> None:
    recipe.check()  # which finds its data files
    writing.write_text(path, f"# {comment}\n\n{ini.write(_from_here(recipe.settings).sections)}")


def _from_here(settings: Settings) -> Settings:
    """Return the settings with each data file's path relative to the current folder."""
    renamed = []
    for entry, file in settings.file_entries.items():
        name = str(file.absolute())
        with suppress(ValueError):  # it is on another drive
            name = os.path.relpath(name)
        renamed.append(Override(entry.section, entry.key, name))
    return settings.changed(renamed)


def _free_name(stem: str, ending: str) -> Path:
    path = Path(f"{stem}{ending}")
    number = 2
    while path.exists():
        path = Path(f"{stem}-{number}{ending}")
        number += 1
    return path
