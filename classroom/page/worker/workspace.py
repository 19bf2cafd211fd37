"""The files of the project on the screen. They are real files, so they read as on the desktop."""

import math
import os
from pathlib import Path
from typing import Any, NamedTuple

from support import installation
from support.configuration import grid_keys
from support.configuration.settings import Settings
from support.errors import InputError
from worlds.recipe import NEED_LAB, Recipe

MOST_PEOPLE = 250_000  # more may take all the memory that a phone gives a page


class Place(NamedTuple):
    """A line of one of the project's files."""

    file: str
    line: int


class Workspace:
    """Writes a project's files to a folder, and reads its recipe from there."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files: dict[str, str] = {}
        self.settings_file = ""
        self.model_file: str | None = None

    def write(self, project: dict[str, Any]) -> None:
        """Replace the folder's files with those of a project, which has a Project's fields."""
        self.folder.mkdir(exist_ok=True)
        os.chdir(self.folder)
        for name in self.files:
            Path(name).unlink(missing_ok=True)
        self.files = {name: text for name, text in project["files"].items() if _is_plain(name)}
        self.settings_file, self.model_file = project["settings"], project["model"]
        for name, text in self.files.items():
            Path(name).write_text(text, encoding="utf-8", errors="replace")

    def recipe(self, days: int | None) -> Recipe:
        """The recipe of the files. What cannot run in a browser is refused."""
        recipe = Recipe(Settings.read(self.settings_file))
        refuse_desktop_only(recipe)
        model = self.model_to_load() if recipe.name == "grid" else None
        recipe = Recipe.read(self.settings_file, model=model, days=days)
        recipe.check()
        return recipe

    def model_to_load(self) -> str | None:
        """The name of the --model file, or None if the editor holds model.py itself."""
        built_in = (installation.ROOT / "model.py").read_text(encoding="utf-8")
        is_built_in = self.model_file == "model.py" and self.files["model.py"] == built_in
        return None if is_built_in else self.model_file

    def name_of(self, path: str) -> str | None:
        """The name under which the editor shows the Python file at this path, if it does."""
        if Path(path).parent == self.folder.resolve():
            return Path(path).name
        if Path(path) == installation.ROOT / "model.py":
            is_replaced = "model.py" in self.files and self.model_to_load()
            return None if is_replaced else "model.py"
        return None

    def without_folders(self, text: str) -> str:
        """A message, with each file called by its name alone."""
        for folder in (self.folder.resolve(), installation.ROOT):
            text = text.replace(f"{folder}{os.sep}", "")
        return text


def refuse_desktop_only(recipe: Recipe) -> None:
    """Raise InputError if a page cannot run this."""
    if recipe.name in NEED_LAB or recipe.engine != "objects":
        what = f"the {recipe.name} world" if recipe.name in NEED_LAB else "--engine arrays"
        raise InputError(f"{what} needs NumPy, which the page does not have; run it on the desktop")
    if recipe.name == "grid" and recipe.settings.has(grid_keys.ROWS):
        people = math.prod(recipe.settings[key] for key in (grid_keys.ROWS, grid_keys.COLS))
        if people > MOST_PEOPLE:
            problem = f"which makes {people:,} people; the page's limit is {MOST_PEOPLE:,}"
            raise recipe.settings.error(grid_keys.ROWS, problem)


def _is_plain(name: str) -> bool:
    """Is this the name of a file, with no folder?"""
    return Path(name).name == name and name not in ("", "..") and "\0" not in name
