"""The optional members of a world that experiments use. Their data classes are in study.py."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

from support.configuration.settings import Settings
from support.terminal.text_table import Table

if TYPE_CHECKING:  # a single run starts sooner without it
    from worlds.study import Curves, Policies, Study, Trial


class StudyMembers:
    """What a world may add to an experiment. Each member has a default."""

    rules_version: ClassVar[int] = 1  # raise it when a correction changes a trial's numbers
    # A trial is stopped 100,000 steps after this step. A world that is sure to end may raise it.
    last_progress = 0

    @classmethod
    def last_correction(cls, settings: Settings) -> int:
        """The latest `rules_version` that may have changed the numbers for these settings."""
        return cls.rules_version

    def details(self) -> Mapping[str, Any]:
        """What to store of a trial beside its outcome: "hit", "kept", "unknown", and any JSON.

        "unknown" lists the figures that could not be worked out. No table or chart shows them.
        """
        return {}

    def replaced_curves(self) -> Mapping[str, Sequence[float]]:
        """For a column of the study's charts, other values to draw at each step of this trial."""
        return {}

    @classmethod
    def revised_studies(cls, studies: Sequence[Study], trials: Iterable[Trial]) -> Sequence[Study]:
        """Return each scenario's Study, with the outcomes that only its trials show added."""
        return studies

    @classmethod
    def asks_a_question(cls, settings: Settings) -> bool:
        """Do these settings call for many trials, even without --trials?"""
        return False

    @classmethod
    def explain(cls, settings: Settings, trials: Iterable[Trial]) -> Sequence[Table]:
        """Tables to print and to report with the answer, made from the trials that count."""
        return []

    @classmethod
    def report(cls, settings: Settings, trials: Iterable[Trial]) -> Sequence[Table | Curves]:
        """The world's own sections of the report, made from the trials that count."""
        return []

    @classmethod
    def policies(cls, settings: Settings, max_steps: int | None) -> Policies:
        """The policies that --plan may choose among."""
        raise NotImplementedError
