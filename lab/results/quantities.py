"""The quantities that a headline can be about: the chance of a study's event, and its outcomes."""

from lab.results import estimates
from lab.results.estimates import Estimate
from lab.results.findings import Findings
from worlds.study import Study

CHANCE = ""  # used in place of an outcome's name, for the chance of the study's event


def quantity_label(study: Study, name: str) -> str:
    """Return the label that a reader sees for an outcome, or for CHANCE."""
    return (
        f"chance that {study.wording.subject} {study.wording.event}"
        if name == CHANCE
        else study.outcomes[name]
    )


def estimate(each: Findings, name: str) -> Estimate:
    """The chance, or the mean of an outcome, in one arm."""
    if name == CHANCE:
        return each.chance
    return estimates.mean_of_an_outcome(each.counted_values(name))
