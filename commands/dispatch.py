"""Choose between the things that the command line can ask for."""

from dataclasses import replace

from commands import outputs
from commands.options import WORLD_OPTIONS, Options
from lab.trials.options import ExperimentOptions
from support import installation
from support.configuration.settings import Settings
from support.students import model_code
from worlds.recipe import Recipe


def prepare(options: Options) -> Recipe | None:
    """Return the recipe for a single run, or carry out any other command and return None."""
    if options.model or options.verbose or model_code.is_edited():
        model_code.set_logging(options.verbose)
    # Each command is imported only when it is asked for, so that a plain run starts quickly.
    if options.starter:
        from classroom import starter

        starter.write(options.starter, options.model)
        return None
    if options.handout:
        from classroom.handout import archive

        archive.write(options.handout, options.file, options.model, options.rules, options.brief)
        return None
    if options.web:
        write_page(options)
        return None
    if options.check:
        raise SystemExit(check(options))
    if options.mark:
        mark(options)
        return None
    if options.gradebook and options.out:
        from classroom.marking import edited_marks

        edited_marks.fill_gradebook(options.gradebook, options.column, options.out, options.points)
        return None
    recipe = recipe_from(options)
    if options.fit:
        installation.require("lab", "--fit")
        from commands import fit

        fit.run(recipe, options.for_experiment())
        return None
    if options.wants_many_runs(by_default=recipe.asks_a_question()):
        run_experiment(recipe.without_view(), options.for_experiment())
        return None
    recipe.check()
    outputs.check(options, recipe)
    return recipe


def check(options: Options) -> int:
    """Carry out --check, and give the exit code."""
    from classroom import checker

    assignment = checker.read_assignment(options.rules, options.points, options.partial)
    return checker.check_files(options.file, options.set, options.model, options.json, assignment)


def mark(options: Options) -> None:
    """Carry out --mark."""
    from classroom import checker
    from classroom.marking import whole_class

    assert options.mark and options.out
    assignment = checker.read_assignment(options.rules, options.points, options.partial)
    whole_class.mark_class(
        options.mark,
        options.out,
        options.file,
        options.overwrite,
        options.jobs,
        assignment,
        options.gradebook,
        options.column,
    )


def write_page(options: Options) -> None:
    """Carry out --web."""
    from classroom.page import build

    assert options.web
    build.write(
        options.web,
        options.file,
        options.set,
        options.model,
        options.lesson,
        options.seed,
        options.days,
        options.rules,
        options.view,
        options.color_by,
    )


def run_experiment(recipe: Recipe, options: ExperimentOptions) -> None:
    """Carry out --trials, --sweep, --compare or --plan."""
    installation.require("lab", "an experiment")
    from commands import experiment

    experiment.run(recipe, options)


def _without_a_model_that_does_not_apply(options: Options) -> Options:
    """Drop the --model that running a model's file adds, if the world or engine cannot use it."""
    is_a_grid = Recipe(Settings.read(options.file).changed(options.set)).name == "grid"
    return options if is_a_grid and options.engine != "arrays" else replace(options, model=None)


def recipe_from(options: Options, with_script: bool = False) -> Recipe:
    """The recipe that the command line asks for. Refuses an option that its world does not have."""
    if options.is_started_from_the_model():
        options = _without_a_model_that_does_not_apply(options)
    recipe = Recipe.read(
        options.file,
        options.set,
        engine=options.engine,
        model=options.model,
        days=options.days,
        with_script=with_script,
        is_planned=options.plan,
        is_drawn=options.draws(),
        view=options.view,
        color_by=options.color_by,
        may_open_windows=options.may_open_windows(),
    )
    for option in options.given():
        if option in WORLD_OPTIONS:
            recipe.require_option(option)
    for warning in recipe.code.unused_model_py() if recipe.code else ():
        recipe.settings.note(warning)
    if options.sample_grid:
        from classroom import checker

        recipe = checker.on_sample_grid(recipe, options.sample_grid)
    return recipe
