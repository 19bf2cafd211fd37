"""Check one student's model, and write the results as JSON. --mark runs this as a script.

What a student's INI file holds costs no points. It is used if the model can run with it. If not,
the teacher's values are put over it, and if that fails too, the teacher's file is used alone.
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from classroom import checker, gradescope_json, teachers_rules
from classroom.harness.crash_guard import less_garbage_collection
from classroom.harness.verdicts import Cause, Finding, RulesError
from support.configuration.settings import Settings
from support.errors import InputError
from support.students import model_code
from support.students.model_code import ModelCode
from support.terminal import console
from worlds.recipe import Recipe

RULES_ERROR = 87  # an exit code


def _read(name: str) -> Settings:
    """Read a settings file, and drop its [data] and [fit] sections, which no check uses."""
    settings = Settings.read(name)
    if Recipe(settings).name != "grid":
        raise InputError(f"it is for the {Recipe(settings).name} world")
    for section in ("data", "fit"):
        settings.sections.pop(section, None)
    return settings


def _recipes(own: Settings | None, teachers: Settings, code: ModelCode) -> Iterator[Recipe]:
    if own:
        yield Recipe(own, code=code)
        yield Recipe(own.changed(teachers_rules.teachers_values(teachers, own)), code=code)
    yield Recipe(teachers, code=code)


def _choose_recipe(own_ini: str, teachers: Settings, code: ModelCode) -> tuple[Recipe, str]:
    """Return the first recipe that loads the model, and any note on the student's INI file."""
    own, problem = None, ""
    try:
        own = _read(own_ini) if own_ini else None
    except InputError as error:
        problem = f"{own_ini} could not be used, which costs nothing. {error}."
    recipes = list(_recipes(own, teachers, code))
    if len(recipes) == 1:
        return recipes[0], problem
    failures: list[Finding] = []
    for recipe in recipes:
        (loading,) = checker.check(recipe, only=checker.names()[:1])
        if loading.passed and failures:
            reason = failures[0].text.partition("\n")[0]
            problem = f"The model does not start with {own_ini}, which costs nothing. {reason}"
        if loading.passed:
            return recipe, problem
        failures.append(loading)
        if loading.cause == Cause.TOO_SLOW:
            break
    # Every recipe fails, so the fault is in the model. The teacher's file adds no faults.
    is_the_same = failures[0] == failures[-1]
    return recipes[0] if is_the_same else recipes[1], ""


@less_garbage_collection()
def _main() -> None:
    parser = argparse.ArgumentParser()
    for name in ("model", "own_ini", "teachers_ini", "results"):
        parser.add_argument(name)
    parser.add_argument("rules", nargs="*")
    parser.add_argument("--partial", action="store_true")
    asked = parser.parse_args()
    model_code.set_logging(verbose=False)
    teachers = _read(asked.teachers_ini)
    assignment = checker.read_assignment(asked.rules, is_partial=asked.partial)
    assignment = replace(assignment, settings=teachers)
    recipe, problem = None, ""
    try:
        recipe, problem = _choose_recipe(asked.own_ini, teachers, ModelCode.read(asked.model))
        findings = checker.check(recipe, assignment=assignment)
    except RulesError:
        raise
    except InputError as error:  # such as a syntax error
        recipe, findings = None, checker.not_loaded(str(error), assignment)
    parts = checker.parts(recipe, findings, assignment)
    gradescope_json.write(Path(asked.results), findings, [problem], parts)


if __name__ == "__main__":
    with console.plain_errors():
        try:
            _main()
        except RulesError as fault:
            console.note(" ".join(str(fault).splitlines()))
            raise SystemExit(RULES_ERROR) from None
