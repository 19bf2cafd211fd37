"""What a user asks of an experiment, whether from the command line or from Python."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from support.configuration.settings import Override
from support.errors import InputError


@dataclass
class ExperimentOptions:
    """How many trials to run, on which settings and workers, and where to keep the results."""

    seed: int | None = None
    trials: int | None = None
    set: Sequence[Override] = ()  # these apply to the file to compare with too
    sweep: Sequence[Override] = ()
    compare: str | None = None
    plan: bool = False
    budget: int | None = None
    out: Path | None = None
    overwrite: bool = False
    csv: Path | None = None
    jobs: int | None = None
    scheduler: str | None = None
    verbose: bool = False
    fit: bool = False

    def refuse_clashes(self) -> None:
        """Raise InputError for options that do not go together."""
        if self.budget and not (self.plan or self.fit):
            raise InputError("--budget does not apply without --plan or --fit")
        if self.overwrite and not self.out:
            raise InputError("--overwrite does not apply without --out")
        if self.jobs and self.scheduler:
            raise InputError(
                "--jobs does not apply with --scheduler: the cluster's workers are used"
            )
