"""Everything needed to build a world but the seed. It can be sent to another process."""

import importlib
import inspect
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from support import forms, installation, spelling
from support.errors import InputError
from support.options import WORLD_OPTIONS, Options
from support.settings import Key, Override, Settings
from support.student_code import ModelCode, Source
from worlds.base import World

# Named as text so that a run imports only the world it needs.
WORLDS = {
    "grid": "worlds.grid.objects.ObjectGrid",
    "ring": "worlds.ring.world.Ring",
    "friends": "worlds.friends.world.Friends",
    "town": "worlds.town.world.Town",
    "wildlife": "worlds.wildlife.world.Wildlife",
}
ARRAY_GRID = "worlds.grid.arrays.ArrayGrid"
NEED_LAB = {"town", "wildlife"}
NAME = Key("World", "Name", forms.one_of(*WORLDS))


@dataclass(frozen=True)
class Recipe:
    """Which world, on which settings, with whose code, for how long."""

    settings: Settings
    engine: str = "objects"
    code: ModelCode | None = None
    max_steps: int | None = None

    @classmethod
    def from_options(cls, options: Options) -> "Recipe":
        """What the command line asks for. Refuses an option that this world does not have."""
        file = Settings.read(options.file)
        recipe = cls(file.changed(options.set), max_steps=options.days)
        if recipe.name in NEED_LAB:
            installation.require("lab", f"the {recipe.name} world")
        for option in options.given():
            if option in WORLD_OPTIONS and option not in recipe.world_class().options:
                raise InputError(f"{option} does not apply to the {recipe.name} world")
        if options.engine == "arrays":
            installation.require("lab", "--engine arrays")
            for option in {"--model", "--watch"}.intersection(options.given()):
                raise InputError(
                    f"{option} does not apply to --engine arrays, which has no objects"
                )
            recipe = replace(recipe, engine="arrays")
        elif "--model" in recipe.world_class().options:
            recipe = replace(recipe, code=ModelCode.read(options.model))
        spelling.check_overrides(options.set, file, recipe.known_keys())
        return recipe

    @property
    def name(self) -> str:
        return self.settings[NAME] if self.settings.has_section("World") else "grid"

    def world_class(self) -> type[World]:
        """The class to build, with the student's model in place if there is one."""
        path = ARRAY_GRID if self.engine == "arrays" else WORLDS[self.name]
        module, _, name = path.rpartition(".")
        cls = getattr(importlib.import_module(module), name)
        if self.code:
            cls.model = self.code.load()
        return cls

    def known_keys(self) -> list[Key[Any]]:
        return [NAME, *self.world_class().keys(self.settings)]

    def changed(self, overrides: Sequence[Override]) -> "Recipe":
        """The same recipe with some settings replaced."""
        return replace(self, settings=self.settings.changed(overrides))

    def check(self) -> None:
        """Raise InputError if this cannot be run."""
        self.settings.once(self.world_class().check)

    def asks_a_question(self) -> bool:
        return self.world_class().asks_a_question(self.settings)

    def source_code(self) -> list[str]:
        """The text of the rules, so that an experiment can tell when they have changed."""
        package = Path(inspect.getfile(self.world_class())).parent
        texts = [file.read_text(encoding="utf-8") for file in sorted(package.glob("*.py"))]
        return texts + [source.text for source in self._student_sources()]

    def _student_sources(self) -> list[Source]:
        return list(filter(None, [self.code.base, self.code.extra])) if self.code else []

    def start(self, seed: int) -> World:
        """A new world at step 0, with its outbreak begun."""
        world = self.world_class()(self.settings, seed)
        world.seed()
        return world

    def is_over(self, world: World) -> bool:
        return world.now == self.max_steps or world.finished()

    def take_notes(self) -> list[str]:
        """The notes on the settings that have not been shown yet."""
        return self.settings.take_notes()

    def unread_warnings(self) -> list[str]:
        return spelling.unread_warnings(self.settings, self.known_keys())

    def input_files(self) -> list[Path]:
        """The files that no output may replace."""
        code = [Path(source.path) for source in self._student_sources()]
        return [installation.find_file(self.settings.source), *self.settings.files, *code]
