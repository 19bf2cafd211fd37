"""Everything needed to build a world but the seed. It can be sent to another process."""

import importlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import config
from support import installation
from support.configuration import forms, spelling
from support.configuration.settings import Key, Override, Settings
from support.errors import InputError
from support.students.student_code import ModelCode
from support.terminal.options import WORLD_OPTIONS, Options, as_command
from worlds.base import World
from worlds.offers import WHAT_IF

# Named as text so that a run imports only the world it needs.
WORLDS = {
    "grid": "worlds.grid.adapter.objects.ObjectGrid",
    "ring": "worlds.ring.world.Ring",
    "friends": "worlds.friends.world.Friends",
    "town": "worlds.town.world.Town",
    "wildlife": "worlds.wildlife.world.Wildlife",
}
ARRAY_GRID = "worlds.grid.arrays.ArrayGrid"
NEED_LAB = {"town", "wildlife"}
NAME = Key("World", "Name", forms.one_of(*WORLDS))
_OWN_SECTIONS = {  # by which to know a file that does not name its world
    "ring": {"ring"},
    "friends": {"person", "meeting", "event", "question"},
    "town": {"town", "penalty", "policy"},
    "wildlife": {"wildlife", "life", "outbreak", "vaccination"},
}


@dataclass(frozen=True)
class Recipe:
    """Which world, on which settings, with whose code, for how long."""

    settings: Settings
    engine: str = "objects"
    code: ModelCode | None = None
    max_steps: int | None = None
    is_planned: bool = False  # --plan will add policies
    notes: tuple[str, ...] = ()  # on the options that it was made from

    @classmethod
    def from_options(cls, options: Options, with_script: bool = False) -> "Recipe":
        """What the command line asks for. Refuses an option that this world does not have.

        `with_script` takes in the kinds that the calling script or notebook has defined.
        """
        file = Settings.read(options.file)
        recipe = cls(file.changed(options.set), max_steps=options.days, is_planned=options.plan)
        _refuse_unnamed_world(recipe.settings)
        if recipe.name in NEED_LAB:
            installation.require("lab", f"the {recipe.name} world")
        for option in options.given():
            if option in WORLD_OPTIONS and option not in recipe.world_class().options:
                raise InputError(f"{option} does not apply to the {recipe.name} world")
        if options.engine == "arrays":
            installation.require("lab", "--engine arrays")
            for option in {"--model", "--watch"}.intersection(options.given()):
                raise InputError(
                    f"{option} does not apply to --engine arrays, which does not run a Python model"
                )
            recipe = replace(recipe, engine="arrays")
        elif "--model" in recipe.world_class().options:
            recipe = replace(recipe, code=ModelCode.read(options.model, with_script))
        spelling.check_overrides(options.set, file, keys := recipe.known_keys())
        notes = [*spelling.idle_options(options.set, keys, options.draws())]
        for sweep in options.sweep:
            notes += spelling.idle_options([sweep], keys, is_drawn=False)
        return replace(recipe, notes=tuple(notes))

    @property
    def name(self) -> str:
        return self.settings[NAME] if self.settings.has_section("World") else "grid"

    def world_class(self) -> type[World]:
        """The class to build, with the student's model in place if there is one."""
        path = ARRAY_GRID if self.engine == "arrays" else WORLDS[self.name]
        module, _, name = path.rpartition(".")
        cls = getattr(importlib.import_module(module), name)
        if not self.code:
            return cls
        config.use(self.settings)  # the student's file may read settings as it loads
        loaded = self.code.open(self.settings)
        if config.current() is not self.settings:
            self.settings.note(
                "warning: the model calls config.configure, so the settings that it reads as it "
                "loads are not those of this run. Delete that line"
            )
        return cls.with_model(loaded)

    def known_keys(self) -> list[Key[Any]]:
        return [NAME, *self.world_class().keys(self.settings)]

    def changed(self, overrides: Sequence[Override]) -> "Recipe":
        """The same recipe with some settings replaced."""
        return replace(self, settings=self.settings.changed(overrides))

    def check(self) -> None:
        """Raise InputError if this cannot be run."""
        self.settings.once(self.world_class().check)
        self._note_what_is_idle()

    def _note_what_is_idle(self) -> None:
        """Leave a note for each thing that the user asked for and that changes nothing."""
        settings = self.settings
        for note in self.notes:
            settings.note(note)
        if self.max_steps is None and not settings.asked_for():
            return
        world = self.world_class()
        for key, reason in world.idle_keys(settings, self.is_planned).items():
            entry = settings.written([key.section, "DEFAULT"], key.name)
            if entry and entry in settings.asked_for():
                settings.note_idle(entry, reason)
        if self.max_steps and (end := world.last_step(settings)) and self.max_steps > end[0]:
            settings.note(
                f"note: you asked for {self.max_steps} {world.unit}s, but the run ends at "
                f"{world.unit} {end[0]}; raise {end[1].section}.{end[1].name} to go further"
            )

    def asks_a_question(self) -> bool:
        return self.world_class().asks_a_question(self.settings)

    def source_code(self) -> list[str]:
        """The text of our own rules, so that an experiment can tell when they may have changed."""
        files = sorted((installation.ROOT / "worlds" / self.name).rglob("*.py"))
        return [file.read_text(encoding="utf-8") for file in files]

    def start(self, seed: int) -> World:
        """A new world at step 0, with its outbreak begun."""
        world = self.world_class()(self.settings, seed)
        world.recipe, world.max_steps = self, self.max_steps
        world.seed()
        return world

    def is_over(self, world: World) -> bool:
        return world.now == self.max_steps or world.finished()

    def take_notes(self) -> list[str]:
        """The notes on the settings that have not been shown yet."""
        return self.settings.take_notes()

    def unread_warnings(self) -> list[str]:
        return spelling.unread_warnings(self.settings, self.known_keys())

    def options(self) -> list[str]:
        """The options that stand for this recipe, but for its settings."""
        words = ["--engine", self.engine] * (self.engine != "objects")
        if self.code and self.code.extra:
            path = Path(self.code.extra.path)
            words += [
                "--model",
                str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path),
            ]
        return words + ["--days", str(self.max_steps)] * (self.max_steps is not None)

    def command(self, seed: int, step: int | None = None) -> str:
        """The command that replays a run, as far as this step."""
        until = replace(self, max_steps=self.max_steps if step is None else step)
        words = [self.settings.source, "--seed", str(seed), *until.options()]
        for entry in self.settings.entries():
            words += ["--set", f"{entry.section}.{entry.key}={entry.text}"] * entry.from_option
        own = self.code.digests() if self.code else {}
        needs = [
            *["an edited model.py"] * ("model.py" in own),
            *["a script's classes"] * ("script" in own),
        ]
        single = ["--trials", "1"] * self.asks_a_question()
        return as_command(words + single) + f"   # with {' and '.join(needs)}" * bool(needs)

    def first_words(self, seed: int) -> list[str]:
        """The notes and warnings for the start of one run."""
        if any(entry.where == WHAT_IF for entry in self.settings.entries()):
            return [f"What if? Seed {seed} again, with your changes"]
        self._note_what_is_idle()
        return [*self.take_notes(), f"Seed {seed} (--seed {seed} replays this run)"]

    def last_words(self, world: World) -> list[str]:
        """The notes and warnings for the end of one run."""
        early = f"note: stopped early, so these results end at {world.unit} {world.now}"
        return [*[early] * (not self.is_over(world)), *world.advice(), *self.unread_warnings()]

    def input_files(self) -> list[Path]:
        """The files that no output may replace."""
        code = [Path(source.path) for source in self.code.sources()] if self.code else []
        return [installation.find_file(self.settings.source), *self.settings.files, *code]


def _refuse_unnamed_world(settings: Settings) -> None:
    """Another world's file would be taken for a grid that lacks its [Grid]."""
    if settings.has_section("World") or settings.written(["Grid", "DEFAULT"], "Rows"):
        return
    headers = {name.partition(" ")[0] for name in settings.sections}
    for name, own in _OWN_SECTIONS.items():
        if own & headers and "grid" not in headers:
            raise InputError(
                f"{settings.source}: this looks like a {name} file, but it has no [World] "
                f"section; add one, with Name = {name}"
            )
