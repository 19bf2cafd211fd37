"""Try one of a teacher's rules on a model, and tell the student's faults from the teacher's."""

import ast
import inspect
import re
import textwrap
import traceback
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

from classroom import rules_file
from classroom.assignment import Assignment
from classroom.harness import stand_ins
from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.sample_settings import BUILT_IN
from classroom.harness.verdicts import Cause, Crash, NotYet, Problem, Rule, RulesError
from classroom.scene import Scene
from support.configuration.ini import fold
from support.configuration.settings import Override, Settings
from support.errors import InputError, did_you_mean
from support.students import kinds, python_text


def problems(rule: Rule, assignment: Assignment, model: ModelUnderTest) -> Iterator[Problem]:
    """Yield the problem that a rule finds, if any. Raise RulesError if the rule is at fault."""
    model = model.once(_model_maker(assignment.settings))
    paths = list(map(str, assignment.files))
    scene = None
    try:
        with model.guarded():
            scene = Scene(model)
            problem = _try_rule(rule, scene, model, paths)
    except Crash as crash:  # no plain run repeats what the rule did, so no command can show it
        problem = replace(crash.problem, command="")
        if problem.cause == Cause.ERROR and (scene is None or scene.has_stopped):
            problem = replace(problem, cause=Cause.RULE_STOPPED)
    if problem and scene and scene.last_asked:
        asked = model.place(*scene.last_asked)
        problem = replace(problem, where=problem.where or asked, tested=asked.method)
    if problem:
        yield problem


def _try_rule(rule: Rule, scene: Scene, model: ModelUnderTest, paths: list[str]) -> Problem | None:
    """Run the rule, and return its Problem or None. An error in the model's code is raised."""
    try:
        with scene.running:
            returned = rule.function(scene)
    except (Crash, NotYet):
        raise
    except (Exception, SystemExit) as error:
        return _what_was_seen(error, model, paths)
    if returned is not None:
        raise _returned_a_value(rule, returned)
    return None


@lru_cache(maxsize=1)
def _model_maker(teachers: Settings | None) -> "partial[ModelUnderTest]":
    """Return a function that builds the model for scenes.

    The function is cached, so that ModelUnderTest.once recognizes it and calls it only once.
    """
    return partial(_for_scenes, teachers)


def _for_scenes(teachers: Settings | None, model: ModelUnderTest) -> ModelUnderTest:
    """Return the model with every kind on its grids, and with any settings from the teacher."""
    recipe = model.as_given
    if teachers:
        # A model that runs with chances up to 100 reads them so, and would misread the teacher's.
        keeps_own = model.reads_chances_out_of_100("P_")
        recipe = recipe.changed(teachers_values(teachers, recipe.settings, keeps_own))
    for_scenes = ModelUnderTest(recipe, model.time_limit, model.replay)
    for_scenes.load(with_absent_kinds=True)
    if model.is_isolated and model.is_from_the_starter():
        # The rest stays as it is, since a rule may well be about meet or maybe_transmit.
        for_scenes.replaced = stand_ins.AROUND_A_VISIT
    return for_scenes


def teachers_values(teachers: Settings, own: Settings, keeps_own: bool = False) -> list[Override]:
    """Return the changes that give a student's settings the teacher's values and kinds."""
    changes = [
        Override(entry.section, entry.key, entry.text, entry.where)
        for entry in teachers.entries()
        if not (keeps_own and own.written([entry.section], entry.key))
    ]
    known = {*map(fold, BUILT_IN), *kinds.proportions(teachers)}
    others = [line for name, line in kinds.proportions(own).items() if name not in known]
    return changes + [Override("Grid", line.key, "0", line.where) for line in others]


def _what_was_seen(error: BaseException, model: ModelUnderTest, paths: list[str]) -> Problem:
    """Turn an error raised during a rule into a Problem. Re-raise it if it is in the model."""
    places = [(f.f_code.co_filename, n) for f, n in traceback.walk_tb(error.__traceback__)]
    in_rules = [place for place in places if place[0] in paths]
    if not in_rules:  # Python could not even call it
        raise RulesError(f"--rules: {error}; a rule takes one argument, the scene") from None
    is_in_the_model = any(path in model.files for path, _ in places)
    is_refused = isinstance(error, NotImplementedError | InputError | MemoryError)
    if not isinstance(error, RulesError) and (is_in_the_model or is_refused):
        raise error
    where = f"{Path(in_rules[-1][0]).name} line {in_rules[-1][1]}"
    if isinstance(error, AssertionError):
        seen, _, hint = str(error).partition("\n")
        return Problem(seen or f"It does not keep the rule at {where}.", hint=hint)
    if _is_about_the_model(error, model):
        seen = f"The rule stopped at {where}: {str(error).rstrip('.?')}."
        return Problem(seen, cause=Cause.RULE_STOPPED)
    advice = ""
    if isinstance(error, AttributeError) and isinstance(error.obj, Scene):
        advice = did_you_mean(str(error.name), (name for name in dir(Scene) if name[0] != "_"))
    raise rules_file.fault(error, paths, advice) from None


def _is_about_the_model(error: BaseException, model: ModelUnderTest) -> bool:
    """Is this error about a missing attribute or wrong arguments in the student's code?"""
    modules = model.model_info.loaded.modules.values()
    if isinstance(error, AttributeError):
        owner = error.obj if isinstance(error.obj, type) else type(error.obj)
        return any(owner.__module__ == module.__name__ for module in modules)
    called = re.match(r"(\w+)[\w.]*\(\)", str(error)) if isinstance(error, TypeError) else None
    return bool(called and any(hasattr(module, called[1]) for module in modules))


def _returned_a_value(rule: Rule, value: object) -> RulesError:
    code = rule.function.__code__
    line = code.co_firstlineno
    with suppress(OSError, SyntaxError):
        tree = python_text.parse(textwrap.dedent(inspect.getsource(code)))
        returns = [n for n in ast.walk(tree) if isinstance(n, ast.Return | ast.Yield) and n.value]
        line += max((node.lineno for node in returns), default=1) - 1
    return RulesError(
        f'{code.co_filename}, line {line}: the rule "{rule.name}" returns {value!r:.30}, but a '
        'rule must use assert, as in: assert visits > 0, "Nobody went out."'
    )
