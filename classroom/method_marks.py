"""The points for each of the six methods that the starter leaves out.

A mistake in one method must not cost the points of another. So a method loses its points only if
it breaks one of its own rules when it is tried alone, with stand-ins for the other five.
"""

import inspect
from collections.abc import Collection, Iterator, Sequence

from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.verdicts import HOLDS, REMARK, Check, Crash, Finding, NotYet, Part
from classroom.rules import three_kinds, visits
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


def parts(recipe: Recipe, findings: Sequence[Finding]) -> list[Part]:
    """What each method has earned. `findings` are those of the built-in rules on this model."""
    hellos = _in_doubt(_HELLOS, visits.hello_answers, findings)
    faults = _in_doubt(_VISITS, visits.refusals_count, findings)
    if hellos:  # a wrong hello can hide a mistake in a visit, or look like one
        model = _loaded(recipe, list(_HELLOS))
        faults = {m: _fault(model, [*_VISITS[m], visits.refusals_count]) for m in _VISITS}
        faults = {method: fault for method, fault in faults.items() if fault}
    # A method that is the only one in doubt has been tried among right ones already.
    if len(faults) > 1:
        faults = _faults(recipe, faults, _VISITS, visits.refusals_count, replaced=list(_HELLOS))
    if len(hellos) > 1 or faults:
        hellos = _faults(recipe, hellos, _HELLOS, visits.hello_answers, replaced=list(faults))
    faults |= hellos
    for method in _taken_from_our_model(recipe):
        faults[method] = f"Your file does not have {method}. It came from Contagion's model.py."
    return [
        Part(method, 0 if method in faults else share, share, faults.get(method, ""))
        for method, share in SHARES.items()
    ]


def _in_doubt(
    rules: dict[str, list[Check]], rule_for_all: Check, findings: Sequence[Finding]
) -> dict[str, str]:
    """Each method with a rule that did not pass in the whole model, and that rule's text."""
    texts = {finding.name: finding.text for finding in findings if not finding.passed}
    found: dict[str, str] = {}
    for method, checks in rules.items():
        for check in [*checks, rule_for_all]:
            if check.rule in texts:  # type: ignore[attr-defined]
                found.setdefault(method, texts[check.rule])  # type: ignore[attr-defined]
    return found


def _faults(
    recipe: Recipe,
    methods: Collection[str],
    rules: dict[str, list[Check]],
    rule_for_all: Check,
    replaced: Collection[str],
) -> dict[str, str]:
    """What is wrong with each of these methods, if anything is, when it is tried alone."""
    faults = {}
    for method in methods:
        others = set(rules) - {method}
        if fault := _fault(_loaded(recipe, {*replaced, *others}), [*rules[method], rule_for_all]):
            faults[method] = fault
    return faults


def _loaded(recipe: Recipe, replaced: Collection[str]) -> ModelUnderTest | str:
    """The model with stand-ins for these methods, or the reason why it does not load."""
    model = ModelUnderTest(recipe, replaced=replaced)
    try:
        model.load()
    except (Crash, NotYet) as stop:
        return str(stop.problem if isinstance(stop, Crash) else stop)
    return model


def _fault(model: ModelUnderTest | str, checks: Sequence[Check]) -> str:
    """The text of the first of these rules that does not hold, or nothing if all do."""
    if isinstance(model, str):
        return model
    for check in checks:
        verdict, text = model.verdict_of(check)
        if verdict not in (HOLDS, REMARK):
            return text
    return ""


def _taken_from_our_model(recipe: Recipe) -> Iterator[str]:
    """The methods that a --model file leaves as they are in the model.py that we ship."""
    code = recipe.code
    if not code or not code.extra or "model.py" in code.digests():
        return
    model = _loaded(recipe, ())
    if isinstance(model, str):
        return
    with model.model_info.loaded.changes:
        for method in SHARES:
            kind, name = method.split(".")
            function = getattr(model.model_info.kinds.get(fold(kind)), name, None)
            if inspect.isfunction(function) and function.__code__.co_filename == code.base.path:
                yield method
