"""The --out folder of an experiment."""

from pathlib import Path

from lab.storage import recheck
from lab.storage.folder_kinds import EXPERIMENT
from lab.storage.identity import Identity
from lab.storage.output_folder import FORMAT as FORMAT
from lab.storage.output_folder import OutputFolder
from lab.storage.release_1_0 import Copies
from lab.trials.experiment import Experiment
from lab.trials.progress import Progress
from lab.trials.trial_warnings import Notices

MANIFEST, JOURNAL, OWN_FILE_NAMES = EXPERIMENT.manifest, EXPERIMENT.journal, EXPERIMENT.own_names


class ExperimentFolder(OutputFolder):
    """The output folder of an experiment. Running it again reuses the trials stored here."""

    kind = EXPERIMENT

    def __init__(
        self,
        path: Path,
        experiment: Experiment,
        notices: Notices | None = None,
        progress: Progress | None = None,
    ) -> None:
        self._progress = progress
        super().__init__(path, experiment, notices)

    def _stored_identity(self, now: Identity) -> Identity | None:
        """Return what the stored trials were run with.

        Release 1.0.0 did not store that, so for its folders it is worked out from the copied
        inputs.
        """
        if stored := super()._stored_identity(now):
            return stored
        return Copies(self.path, self.manifest, self._is_input).identity(now)

    def _recheck(self, stored: Identity) -> str:
        corrected = recheck.corrected_arms(self._experiment, self.journal, stored.rules_version)
        others = [key for key in self.journal.arms() if key not in corrected]
        if found := self._first_difference(others, every_trial=not stored.is_certain):
            return found
        if found := self._first_difference(corrected, every_trial=True):
            self._set_aside(corrected, found)
        return ""

    def _first_difference(self, arms: list[str], every_trial: bool) -> str:
        return recheck.first_difference(
            self._experiment,
            self.journal,
            self.seed,
            self._notices,
            every_trial,
            arms,
            self._progress,
        )
