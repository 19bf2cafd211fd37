"""Keep the open project's files in a real folder, so that they are read as on the desktop."""

import os
import re
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from classroom.page.worker.numpy_finder import has_numpy
from support import installation
from support.configuration import grid_keys
from support.configuration.settings import Override, Settings
from support.errors import InputError
from support.students import python_text
from support.students.model_code import ModelCode
from worlds.recipe import NEED_LAB, Recipe, refuse_unnamed_world

MOST_PEOPLE = 250_000  # more may take all the memory that a phone gives a page


class Place(NamedTuple):
    """A line of one of the project's files."""

    file: str
    line: int


class Workspace:
    """Writes a project's files to a folder, and reads its recipe from there."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self.files: dict[str, str] = {}
        self.settings_file = ""
        self.model_file: str | None = None
        self.view_file: str | None = None

    def write(self, project: dict[str, Any]) -> None:
        """Replace the folder's files with those of a project, which has a Project's fields."""
        self.folder.mkdir(exist_ok=True)
        os.chdir(self.folder)
        for name in self.files:
            Path(name).unlink(missing_ok=True)
        self.files = {name: text for name, text in project["files"].items() if _is_plain(name)}
        self.settings_file, self.model_file = project["settings"], project["model"]
        self.view_file = project.get("view")  # a copy from an earlier release has no such field
        for name, text in self.files.items():
            Path(name).write_text(text, encoding="utf-8", errors="replace")

    def write_rules(self, texts: dict[str, str]) -> list[Path]:
        """Write a teacher's files where no file of the user's can replace them.

        Return the rule files. The first file of each folder is one, and the rest are its helpers.
        """
        rule_files: dict[str, Path] = {}
        for name, text in texts.items():
            path = self.folder / "teacher" / name
            if all(map(_is_plain, name.split("/"))):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(text, encoding="utf-8")
                rule_files.setdefault(name.partition("/")[0], path)
        return list(rule_files.values())

    def settings(self) -> Settings:
        """The settings. The page has no folders, so data/cases.csv means the open cases.csv."""
        settings = Settings.read(self.settings_file)
        changes = []
        for entry in settings.entries():
            name = re.split(r"[/\\]", entry.text)[-1]
            if name != entry.text and name in self.files:
                changes.append(Override(entry.section, entry.key, name, entry.where))
        return settings.changed(changes) if changes else settings

    def recipe(self, days: int | None) -> Recipe:
        """The recipe of the files. What cannot run in a browser is refused."""
        recipe = Recipe(self.settings(), max_steps=days)
        refuse_unnamed_world(recipe.settings)
        refuse_desktop_only(recipe)
        if recipe.name == "grid":
            recipe = replace(recipe, code=self.model_code())
            recipe = recipe.with_view(self.view_file) if self.view_file else recipe
        recipe.check()
        return recipe

    def model_code(self) -> ModelCode:
        """The model. An edited model.py takes the place of ours, as it does on the desktop."""
        extra = self.model_file
        if not self._has_own_model_py():
            is_built_in = extra == "model.py" and self.files[extra] == _built_in_text()
            return ModelCode.read(None if is_built_in else extra)
        sys.modules.pop("model", None)  # or ours would be used again if only comments differ
        return ModelCode.read(None if extra == "model.py" else extra, model_py="model.py")

    def _has_own_model_py(self) -> bool:
        """Does the project have an edited model.py that replaces Contagion's?

        A model.py that imports `model` does not replace Contagion's, but extends it.
        """
        text = self.files.get("model.py", _built_in_text())
        return text != _built_in_text() and "model" not in python_text.imports(text, "model.py")

    def name_of(self, path: str) -> str | None:
        """Return the editor's name for the Python file at this path, or None if it is not shown."""
        if Path(path).parent == self.folder:
            return Path(path).name
        is_shown = self.files.get("model.py", _built_in_text()) == _built_in_text()
        return "model.py" if is_shown and Path(path) == installation.ROOT / "model.py" else None

    def is_users_line(self, place: Place) -> bool:
        """Did the user write this line, or did it come with the page?"""
        lines = self.files.get(place.file, "").split("\n")
        is_there = 0 < place.line <= len(lines)
        return is_there and lines[place.line - 1] not in _built_in_text().split("\n")

    def without_folders(self, text: str) -> str:
        """Return a message with the folders removed from its file paths."""
        for folder in (self.folder, installation.ROOT):
            text = text.replace(f"{folder}{os.sep}", "")
        return text


def refuse_desktop_only(recipe: Recipe) -> None:
    """Raise InputError if a page cannot run this."""
    if recipe.name in NEED_LAB and not has_numpy():
        raise InputError(
            f"the {recipe.name} world needs NumPy, which this page was built without; "
            "run it on the desktop"
        )
    if recipe.name == "grid" and recipe.settings.has(grid_keys.ROWS):
        rows, cols = recipe.settings[grid_keys.ROWS], recipe.settings[grid_keys.COLS]
        people = rows * cols
        if people > MOST_PEOPLE:
            problem = f"which makes {people:,} people; the page's limit is {MOST_PEOPLE:,}"
            raise recipe.settings.error(grid_keys.ROWS if rows >= cols else grid_keys.COLS, problem)


@cache
def _built_in_text() -> str:
    return (installation.ROOT / "model.py").read_text(encoding="utf-8")


def _is_plain(name: str) -> bool:
    """Is this the name of a file, with no folder?"""
    return Path(name).name == name and name not in ("", "..") and "\0" not in name
