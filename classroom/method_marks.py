"""The points for each of the six methods that the starter leaves out."""

from collections.abc import Sequence

from classroom.harness.crash_guard import TimeLimit
from classroom.harness.verdicts import Finding, Part
from worlds.recipe import Recipe

SHARES = {
    "Typical.social_behavior": 20,
    "Typical.hello": 5,
    "AtRisk.social_behavior": 25,
    "AtRisk.hello": 20,
    "Wanderer.social_behavior": 20,
    "Wanderer.hello": 10,
}


def parts(
    recipe: Recipe, findings: Sequence[Finding], time_limit: TimeLimit | None = None
) -> list[Part]:
    """What each method has earned. `findings` are those of the built-in rules on this model."""
    is_right = all(finding.passed for finding in findings)
    return [Part(name, share * is_right, share) for name, share in SHARES.items()]
