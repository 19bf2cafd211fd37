"""The points for each of the six methods that the starter leaves out.

A point is lost only for what the method itself does. So a method that is in doubt is tried again,
with stand-ins for the other methods. It is tried both isolated from the student's other code and
among it, and the better result counts.
"""

import inspect
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.shared_grids import healthy_month
from classroom.harness.verdicts import HOLDS, REMARK, Check, Crash, Finding, NotYet, Part, Problem
from classroom.rules import greetings, outings, three_kinds, visits
from support.configuration.ini import fold
from worlds.recipe import Recipe

SHARES = {
    "Typical.social_behavior": 20,
    "Typical.hello": 5,
    "AtRisk.social_behavior": 25,
    "AtRisk.hello": 20,
    "Wanderer.social_behavior": 20,
    "Wanderer.hello": 10,
}
_VISITS: dict[str, list[Check]] = {
    "Typical.social_behavior": [three_kinds.typical_visits],
    "AtRisk.social_behavior": [three_kinds.at_risk_visits_twice],
    "Wanderer.social_behavior": [
        three_kinds.wanderers_visit,
        three_kinds.wanderers_reach_further,
        three_kinds.wanderers_go_somewhere_new,
    ],
}
_HELLOS: dict[str, list[Check]] = {
    "Typical.hello": [three_kinds.typical_welcomes],
    "AtRisk.hello": [three_kinds.at_risk_admits_neighbors, three_kinds.at_risk_refuses_others],
    "Wanderer.hello": [three_kinds.wanderers_greet],
}
_IN_PARTS = {
    "Typical.social_behavior": three_kinds.TYPICAL_VISITS,
    "AtRisk.social_behavior": three_kinds.AT_RISK_VISITS,
}


class _Result(NamedTuple):
    share: float  # of the method's points, from 0 to 1
    fault: Problem | None = None


def rules_of(method: str) -> list[str]:
    """Return the names of the rules that a mistake in this method can fail, its own rules first."""
    if method in _VISITS:
        checks = [*_VISITS[method], visits.refusals_count, visits.kinds_make_visits]
    else:
        checks = [*_HELLOS[method], visits.hello_answers] if method in _HELLOS else []
    return [check.rule for check in checks]  # type: ignore[union-attr]


def parts(
    recipe: Recipe,
    findings: Sequence[Finding],
    points: Mapping[str, float] = SHARES,
    is_partial: bool = False,
) -> list[Part]:
    """Return the points that each method earns, given the findings of the built-in rules.

    If the marks are partial, a method earns the share of its checks that hold.
    """
    failed = {finding.name: finding for finding in findings if not finding.passed}
    hellos = [method for method in _HELLOS if failed.keys() & rules_of(method)]
    # A wrong hello can hide a mistake in a visit.
    in_doubt = [method for method in _VISITS if hellos or failed.keys() & rules_of(method)[:-1]]
    if len(in_doubt) > 1:  # most will be right, and it is quicker to try them together
        together = _loaded(recipe, _HELLOS, is_isolated=True)
        in_doubt = [method for method in in_doubt if _result(together, method).fault]
    results = {m: _best_result(recipe, m, SHARES.keys() - {m}, is_partial) for m in in_doubt}
    faulty = {method for method, result in results.items() if result.fault}
    for method in hellos:
        replaced = faulty | _HELLOS.keys() - {method}
        results[method] = _best_result(recipe, method, replaced, is_partial)
    for method in _taken_from_our_model(recipe):
        seen = f"Your file does not have {method}. It came from Contagion's model.py."
        results[method] = _Result(0, Problem(seen))

    found = []
    for method, out_of in points.items():
        share, fault = results.get(method, _Result(1))
        part = Part(method, share * out_of, out_of)
        if fault:
            part = replace(part, text=str(fault), cause=fault.cause, place=fault.place)
            # The command in a finding shows the fault on the student's whole model, so prefer that.
            findings_on_it = [failed[name] for name in rules_of(method) if name in failed]
            if own := next((each for each in findings_on_it if each.method == method), None):
                part = replace(part, text=own.text, cause=own.cause, place=own.place)
        found.append(part)
    return found


def _best_result(
    recipe: Recipe, method: str, replaced: Collection[str], is_partial: bool
) -> _Result:
    isolated = _result(_loaded(recipe, replaced, is_isolated=True), method, is_partial)
    if not isolated.fault:
        return isolated
    among_the_rest = _result(_loaded(recipe, replaced), method, is_partial)
    return among_the_rest if among_the_rest.share > isolated.share else isolated


def _loaded(
    recipe: Recipe, replaced: Collection[str], is_isolated: bool = False
) -> ModelUnderTest | Problem:
    """Load the model with stand-ins for these methods. Return it, or the Problem if that fails."""
    model = ModelUnderTest(recipe, replaced=list(replaced), is_isolated=is_isolated)
    try:
        model.load()
    except (Crash, NotYet) as stop:
        return stop.problem
    return model


def _result(model: ModelUnderTest | Problem, method: str, is_partial: bool = False) -> _Result:
    if isinstance(model, Problem):
        return _Result(0, model)
    if method in _VISITS:
        checks = [*_IN_PARTS.get(method, _VISITS[method]), visits.refusals_count]
    else:
        checks = [*_HELLOS[method], visits.hello_answers]
    faults: list[Problem | None] = []
    for check in checks:
        verdict, problems = model.verdict_of(check)
        faults.append(None if verdict in (HOLDS, REMARK) else problems[0])
        if faults[-1] and not (is_partial and _does_something(model, method)):
            return _Result(0, next(filter(None, faults)))
    if method in _HELLOS and not faults[-1]:  # to answer True or False earns nothing by itself
        faults.pop()
    return _Result(faults.count(None) / len(faults), next(filter(None, faults), None))


def _does_something(model: ModelUnderTest, method: str) -> bool:
    """Does this social_behavior ever lead to a meeting, or this hello ever say yes?"""
    kind = method.partition(".")[0]
    try:
        grid = model.once(healthy_month)
        if method in _VISITS:
            return any(each.was_let_in for own in outings.by_visitor(grid, kind) for each in own)
        return any(each.answer for each in greetings.on_grid(model, grid, kind))
    except (Crash, NotYet):
        return False


def _taken_from_our_model(recipe: Recipe) -> Iterator[str]:
    """Yield the marked methods that a --model file inherits from Contagion's model.py."""
    code = recipe.code
    if not code or not code.extra or "model.py" in code.digests():
        return
    model = _loaded(recipe, ())
    if isinstance(model, Problem):
        return
    with model.model_info.loaded.changes:
        for method in SHARES:
            kind, name = method.split(".")
            function = getattr(model.model_info.kinds.get(fold(kind)), name, None)
            if inspect.isfunction(function) and function.__code__.co_filename == code.base.path:
                yield method
