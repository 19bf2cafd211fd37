"""Recipe: everything needed to build a world but the seed, in a form that can be pickled."""

import importlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import config
from support import installation
from support.configuration import forms, unused_settings
from support.configuration.ini import fold
from support.configuration.settings import Key, Override, Settings
from support.errors import InputError
from support.observations import has_data
from support.students.model_code import ModelCode
from support.students.model_files import Source
from support.students.own_windows import OwnWindows
from support.terminal.arguments import as_command
from worlds.attributes import HEALTH
from worlds.base import World
from worlds.what_if import WHAT_IF

if TYPE_CHECKING:
    from support.students.view_code import ViewCode

# Named as text so that a run imports only the world it needs.
WORLDS = {
    "grid": "worlds.grid.adapter.object_grid.ObjectGrid",
    "ring": "worlds.ring.world.Ring",
    "friends": "worlds.friends.world.Friends",
    "town": "worlds.town.world.Town",
    "wildlife": "worlds.wildlife.world.Wildlife",
}
ARRAY_GRID = "worlds.grid.arrays.ArrayGrid"
NEED_LAB = {"town", "wildlife"}
NAME = Key("World", "Name", forms.one_of(*WORLDS))
_MOST_CHANGES_NAMED = 2  # more are the lines of a measure that a slider has written
_OWN_SECTIONS = {  # by which to know a file that does not name its world
    "ring": {"ring"},
    "friends": {"person", "meeting", "event", "question"},
    "town": {"town", "penalty", "policy"},
    "wildlife": {"wildlife", "life", "outbreak", "vaccination"},
}


@dataclass(frozen=True)
class Recipe:
    """The settings of a world, its engine, the student's code, and the most steps to run."""

    settings: Settings
    engine: str = "objects"
    code: ModelCode | None = None
    max_steps: int | None = None
    is_planned: bool = False  # --plan will add policies
    notes: tuple[str, ...] = ()  # on the options that it was made from
    view: "ViewCode | None" = None  # only for a run that is shown
    color_by: str = ""  # an attribute of people; likewise
    may_open_windows: bool = False  # may the student's code open a GraphWin?

    @classmethod
    def read(
        cls,
        file: str,
        changes: Sequence[Override] = (),
        *,
        engine: str | None = None,
        model: str | None = None,
        days: int | None = None,
        with_script: bool = False,
        is_planned: bool = False,
        is_drawn: bool = True,
        view: str | None = None,
        color_by: str | None = None,
        may_open_windows: bool = False,
    ) -> "Recipe":
        """Read an INI file and apply `changes`. An option that its world lacks is refused.

        `with_script` takes in the kinds that the calling script or notebook has defined.
        """
        check_file_names(file, model)
        in_file = Settings.read(file)
        recipe = cls(in_file.changed(changes), max_steps=days, is_planned=is_planned)
        recipe = replace(recipe, may_open_windows=may_open_windows)
        refuse_unnamed_world(recipe.settings)
        if recipe.name in NEED_LAB:
            installation.require("lab", f"the {recipe.name} world")
        if engine:
            recipe.require_option("--engine")
        if engine == "arrays":
            installation.require("lab", "--engine arrays")
            recipe = replace(recipe, engine="arrays")
        if is_planned:
            recipe.require_option("--plan")
        if model:
            recipe.require_option("--model")
        if "--model" in recipe.world_class().options:
            recipe = replace(recipe, code=ModelCode.read(model, with_script))
        if view:
            recipe = recipe.with_view(view)
        if color_by and fold(color_by) != HEALTH:
            recipe.require_option("--color-by")
            recipe = replace(recipe, color_by=color_by.strip())
        keys = recipe.known_keys()
        unused_settings.check_overrides(changes, in_file, keys)
        return replace(recipe, notes=tuple(unused_settings.idle_options(changes, keys, is_drawn)))

    def with_view(self, file: str) -> "Recipe":
        """The same recipe, with the view that this file has."""
        from support.students.view_code import ViewCode  # here, so that other runs start sooner

        self.require_option("--view")
        view = ViewCode.read(file)
        if not (self.code and self.code.extra and self.code.extra.folder == view.source.folder):
            for note in view.source.unused_neighbors():
                self.settings.note(note)
        return replace(self, view=view)

    def without_view(self) -> "Recipe":
        """The same recipe, for runs that are not shown."""
        return replace(self, view=None, color_by="", may_open_windows=False)

    def require_option(self, option: str) -> None:
        """Raise InputError unless this world can do what an option such as "--plan" asks."""
        if option in self.world_class().options:
            return
        if self.engine == "arrays" and option in ("--model", "--watch", "--view", "--color-by"):
            raise InputError(
                f"{option} does not apply to --engine arrays, which does not run a Python model"
            )
        raise InputError(f"{option} does not apply to the {self.name} world")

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
        with self._windows():
            loaded = self.code.open(self.settings)
        if config.current() is not self.settings:
            self.settings.note(
                "warning: the model calls config.configure, so the settings that it reads as it "
                "loads are not those of this run. Delete that line"
            )
        return cls.with_model(loaded)

    def _windows(self) -> OwnWindows:
        """A `with` block that says whether the student's code may open windows."""
        return OwnWindows(self.settings.note, self.may_open_windows)

    def known_keys(self) -> list[Key[Any]]:
        keys = [NAME, *self.world_class().keys(self.settings)]
        if self.settings.has_section("Data"):
            from support.observations import keys as data  # here, so that other runs start sooner

            keys += [*data.KEYS, *data.run_keys(self.settings)]
        return keys

    def changed(self, overrides: Sequence[Override]) -> "Recipe":
        """The same recipe with some settings replaced."""
        return replace(self, settings=self.settings.changed(overrides))

    def check(self) -> None:
        """Raise InputError if this cannot be run."""
        self.settings.once(self.world_class().check)
        self._note_options()
        self._note_idle_keys()
        if self.has_data():
            from support.observations import reading

            data = reading.read(self.settings)
            for note in filter(None, [data.description, *data.notes]):
                self.settings.note(note)

    def has_data(self) -> bool:
        return has_data(self.settings)

    def _note_idle_keys(self) -> None:
        idle = self.world_class().idle_keys(self.settings, self.is_planned)
        unused_settings.note_idle_keys(self.settings, idle)

    def _note_options(self) -> None:
        """Pass on the notes about the options, and add one if the run ends before `max_steps`."""
        for note in self.notes:
            self.settings.note(note)
        if not self.max_steps:
            return
        world = self.world_class()
        if end := world.last_step(self.settings):
            step, key = end
            if self.max_steps > step:
                self.settings.note(
                    f"note: you asked for {self.max_steps} {world.unit}s, but the run ends at "
                    f"{world.unit} {step}; raise {key.section}.{key.name} to go further"
                )

    def asks_a_question(self) -> bool:
        return self.world_class().asks_a_question(self.settings)

    def source_code(self) -> list[str]:
        """The text of our own rules, so that an experiment can tell when they may have changed."""
        files = sorted((installation.ROOT / "worlds" / self.name).rglob("*.py"))
        return [file.read_text(encoding="utf-8") for file in files]

    def start(self, seed: int) -> World:
        """A new world at step 0, with its outbreak begun."""
        with self._windows():
            world = self.world_class()(self.settings, seed)
        world.recipe = self
        world.max_steps = self.max_steps
        world.seed()
        if self.view:
            world.load_view(self.view)
        return world

    def is_over(self, world: World) -> bool:
        return world.now == self.max_steps or world.finished()

    def take_notes(self) -> list[str]:
        """The notes on the settings that have not been shown yet."""
        return self.settings.take_notes()

    def unread_warnings(self) -> list[str]:
        self._count_ranges_as_read()
        return unused_settings.unread_warnings(self.settings, self.known_keys(), self._code())

    def misspelling_warnings(self) -> list[str]:
        """Return the warnings about misspelled keys, which can be given before the run ends."""
        self._count_ranges_as_read()
        return unused_settings.misspelling_warnings(self.settings, self.known_keys(), self._code())

    def _code(self) -> str:
        return "\n".join(source.text for source in self._sources())

    def _count_ranges_as_read(self) -> None:
        """Only --fit reads the ranges in [Fit], but a plain run should not warn about them."""
        if self.has_data():
            self.settings.used.update(
                e for e in self.settings.entries() if fold(e.section) == "fit"
            )

    def opening_notes(self, seed: int) -> list[str]:
        """The notes and warnings for the start of one run."""
        self._note_idle_keys()
        edited = [
            f"note: {Path(source.path).name} has been edited. To run the new text, quit and start "
            "the program again"
            for source in self._sources()
            if source.is_out_of_date()
        ]
        if changes := [entry for entry in self.settings.entries() if entry.where == WHAT_IF]:
            named = [f"{entry.section}.{entry.key} = {entry.text}" for entry in changes]
            which = f": {', '.join(named)}" if len(named) <= _MOST_CHANGES_NAMED else ""
            return [*edited, f"What if? Seed {seed} again, with your changes{which}"]
        self._note_options()
        return [*edited, *self.take_notes(), f"Seed {seed} (--seed {seed} replays this run)"]

    def closing_notes(self, world: World) -> list[str]:
        """The notes and warnings for the end of one run."""
        if self.is_over(world):
            return [*world.advice(), *self.unread_warnings()]
        stopped = f"note: stopped early, so these results end at {world.unit} {world.now}"
        return [stopped, *world.advice(), *self.misspelling_warnings()]

    def _sources(self) -> list[Source]:
        """The files of the model and of the view."""
        return [source for part in (self.code, self.view) if part for source in part.sources()]

    def input_files(self) -> list[Path]:
        """The files that no output may replace."""
        code = [Path(source.path) for source in self._sources()]
        return [installation.find_file(self.settings.source), *self.settings.files, *code]


def check_file_names(file: str, model: str | None) -> None:
    """Refuse a Python file in the place of the INI file, and the other way round."""
    if file.lower().endswith(".py"):
        raise InputError(f"{file} is not an INI file; try --model {file}, or --view for a view")
    if model and model.lower().endswith((".ini", ".ini.txt")):
        raise InputError(
            f"--model takes a Python file, but {model} is an INI file of settings; "
            f"give it with no option, as in {as_command([model])}"
        )


def refuse_unnamed_world(settings: Settings) -> None:
    """Refuse another world's file with no [World] section, which would be taken for a grid."""
    if settings.has_section("World") or settings.written(["Grid", "DEFAULT"], "Rows"):
        return
    headers = {name.partition(" ")[0] for name in settings.sections}
    for name, own in _OWN_SECTIONS.items():
        if own & headers and "grid" not in headers:
            raise InputError(
                f"{settings.source}: this looks like a {name} file, but it has no [World] "
                f"section; add one, with Name = {name}"
            )
