"""Keep a failure from naming one of the six methods when its cause is in other code."""

import re

from classroom import method_marks
from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.verdicts import FAILS, HOLDS, REMARK, TO_SEE_IT, Check, Crash, NotYet

IS_ELSEWHERE = "keeps this rule when it is called by itself"
_BLAME = re.compile(rf" See ({'|'.join(method_marks.SHARES)}), .+? line \d+\.(?=\n|$)")


def corrected(model: ModelUnderTest, check: Check, text: str) -> str:
    """The text of a failure. It names one of the six methods only if that fails by itself too."""
    blamed = _BLAME.search(text)
    if not blamed or model.is_isolated:
        return text
    try:
        verdict, when_isolated = model.once(_isolated).verdict_of(check)
    except (Crash, NotYet):
        return text
    # A model written for the course may rightly do part of a visit in step.
    if verdict == FAILS and model.is_from_the_starter() and blamed[1] not in when_isolated:
        return when_isolated
    if verdict not in (HOLDS, REMARK):
        return text
    seen, *rest = _BLAME.sub("", text).split("\n")
    advice = (
        f"{blamed[1]} {IS_ELSEWHERE}. So look at the code around it, such as step, call_on, meet, "
        "neighbors and the constructors."
    )
    return "\n".join([seen, advice, *(line for line in rest if line.startswith(TO_SEE_IT))])


def _isolated(model: ModelUnderTest) -> ModelUnderTest:
    isolated = ModelUnderTest(model.as_given, model.time_limit, model.replay, is_isolated=True)
    isolated.load()
    return isolated
