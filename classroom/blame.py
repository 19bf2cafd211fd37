"""Keep a failure from being blamed on a method when its cause is in other code.

A failed rule, built-in or a teacher's, is tried again on an isolated model. In that model, the
code around the method is replaced by simple stand-ins. See ModelUnderTest.
"""

from dataclasses import replace

from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.verdicts import FAILS, HOLDS, REMARK, Cause, Check, Crash, NotYet, Problem


def corrected(model: ModelUnderTest, check: Check, problem: Problem) -> Problem:
    """Return the problem to report, which blames a method only if it also fails when isolated."""
    if model.is_isolated:
        return problem
    try:
        verdict, when_isolated = model.once(_isolated).verdict_of(check)
    except (Crash, NotYet):
        return problem
    # A model written for the course may rightly do part of a visit in step.
    if verdict == FAILS and model.is_from_the_starter():
        if not _involves(when_isolated[0], problem.method):
            return when_isolated[0]
    if verdict not in (HOLDS, REMARK):
        return problem
    hint = (
        f"{problem.method} keeps this rule when it is called by itself. So look at the code "
        "around it, such as step, call_on, meet, neighbors and the constructors."
    )
    # The place of an error in other code is still worth showing.
    is_elsewhere = problem.place and problem.place.method != problem.method
    where = problem.where if is_elsewhere else ""
    return replace(problem, where=where, tested="", hint=hint, cause=Cause.OTHER_CODE)


def _involves(problem: Problem, method: str) -> bool:
    return method == problem.method or bool(problem.place and method in problem.place.methods())


def _isolated(model: ModelUnderTest) -> ModelUnderTest:
    isolated = ModelUnderTest(model.as_given, model.time_limit, model.replay, is_isolated=True)
    isolated.load()
    return isolated
