"""What an experiment is: its arms, which are the sets of settings to try, and its seeds."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from lab.trials import sweeps
from lab.trials.options import ExperimentOptions
from lab.trials.sweeps import Point
from support.configuration import unused_settings
from support.configuration.ini import fold
from support.configuration.settings import Override
from support.errors import InputError
from worlds.recipe import Recipe
from worlds.study import Study

SEEDS = 2**31 - 1  # a prime, so that stepping round it visits every seed once
STRIDE = 1_327_217_885


def trial_seed(seed: int, number: int) -> int:
    """Return the seed of trial `number`, spaced so that --seed 1 and --seed 2 share no trials."""
    return seed if number == 1 else (seed + (number - 1) * STRIDE) % SEEDS


@dataclass(eq=False)
class Arm:
    """One set of settings to run trials on. Trial n has the same seed in every arm."""

    base: Recipe
    point: Point = ()
    scenario: str = ""  # which file of a comparison, or which policy
    policy: Sequence[Override] = ()
    words: str = ""  # the policy, described in words
    side: int = 0  # 1 for the file of --compare

    @property
    def overrides(self) -> tuple[Override, ...]:
        return (*self.point, *self.policy)

    @property
    def key(self) -> str:
        """The arm's name in the journal. Arms with the same settings share their trials."""
        return json.dumps([self.side, *(f"{fold(o.name)}={o.text}" for o in self.overrides)])

    @property
    def label(self) -> str:
        values = (f"{override.key} {override.text}" for override in self.point)
        return ", ".join(filter(None, [self.scenario, *values]))

    @property
    def short_label(self) -> str:
        """The label for a chart, with the world's own words for a value if it has any."""
        names = self.study.wording.value_names
        values = (names.get(fold(each.name), f"{each.key} {each.text}") for each in self.point)
        return ", ".join(filter(None, [self.scenario, *values]))

    @property
    def columns(self) -> dict[str, str]:
        """The columns that tell this arm's rows from other arms' rows in a table."""
        scenario = {"scenario": self.scenario} if self.scenario else {}
        return scenario | {override.name: override.text for override in self.point}

    @property
    def policy_sentence(self) -> str:
        """A sentence that names this arm and describes its policy."""
        return f"{self.label[0].upper()}{self.label[1:]}: {self.words}."

    def titled(self, title: str) -> str:
        """A title with this arm's label after it, if the arm has one."""
        return f"{title} ({self.label})" if self.label else title

    def trial_name(self, number: int, seed: int) -> str:
        """The name that messages use for one trial of this arm."""
        settings = self.label or ", ".join(f"{each.key} {each.text}" for each in self.policy)
        return f"trial {number} ({', '.join(filter(None, [f'seed {seed}', settings]))})"

    @cached_property
    def recipe(self) -> Recipe:
        return self.base.changed(self.overrides)

    @cached_property
    def study(self) -> Study:
        return self.recipe.world_class().study(self.recipe.settings)


@dataclass
class Experiment:
    """The arms to run: one or two INI files, called sides, at every point of the sweep."""

    options: ExperimentOptions
    sides: list[Recipe]
    points: list[Point]
    arms: list[Arm] = field(default_factory=list)

    @classmethod
    def from_options(cls, recipe: Recipe, options: ExperimentOptions) -> "Experiment":
        """Build the arms and check each, so that a bad value is found before the first trial."""
        sides = [recipe]
        names = [""]
        if options.compare:
            if options.plan:
                raise InputError("--compare does not apply with --plan, which compares policies")
            sides.append(_other_side(recipe, options.compare, options))
            names = _short_names(recipe.settings.source, options.compare)
            if sides[1].name != recipe.name:
                raise InputError(
                    f"--compare {options.compare} is a {sides[1].name} world, "
                    f"but {recipe.settings.source} is a {recipe.name} world"
                )
        for side in sides:
            unused_settings.check_overrides(options.sweep, side.settings, side.known_keys())
        for place, side in enumerate(sides):
            notes = list(side.notes)
            for sweep in options.sweep:
                notes += unused_settings.idle_options([sweep], side.known_keys(), is_drawn=False)
            sides[place] = replace(side, notes=tuple(notes))
        experiment = cls(options, sides, sweeps.points(options.sweep, options.set))
        for point in experiment.points:
            for place, (side, name) in enumerate(zip(sides, names)):
                experiment.arms.append(Arm(side, point, name, side=place))
                experiment.arms[-1].recipe.check()
        _agree_on_a_study(experiment.arms)
        return experiment

    def input_files(self) -> list[Path]:
        return [path for side in self.sides for path in side.input_files()]


def _other_side(recipe: Recipe, file: str, options: ExperimentOptions) -> Recipe:
    """The recipe of the file to compare with, on the same engine and the same model."""
    code = recipe.code
    return Recipe.read(
        file,
        options.set,
        engine="arrays" if recipe.engine == "arrays" else None,
        model=code.extra.path if code and code.extra else None,
        days=recipe.max_steps,
        with_script=bool(code and code.script),
        is_drawn=False,
    )


def _agree_on_a_study(arms: Sequence[Arm]) -> None:
    """If any arm reports costs, make all arms report them, and count their trials alike."""
    costs = {name: label for arm in arms for name, label in arm.study.costs.items()}
    among_hits = all(arm.study.among_hits for arm in arms)
    if not costs:
        return
    for arm in arms:
        first, second, *rest = arm.study.outcomes.items()
        outcomes = dict([first, second, *costs.items(), *rest])  # each cost beside the gain
        arm.study = replace(arm.study, outcomes=outcomes, costs=costs, among_hits=among_hits)


def _short_names(first: str, second: str) -> list[str]:
    names = [Path(first).name, Path(second).name]
    if first == second:
        return [first, f"{second} (again)"]
    if names[0] == names[1]:
        return [first, second]
    return names
