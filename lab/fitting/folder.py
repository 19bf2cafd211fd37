"""The --out folder of a fit, which stores its runs and its results."""

from collections.abc import Callable
from pathlib import Path

from lab.storage.folder_kinds import FIT
from lab.storage.identity import Identity
from lab.storage.output_folder import OutputFolder
from lab.trials.experiment import Experiment
from lab.trials.journal import Journal
from lab.trials.trial_warnings import Notices

# Add 1 when a release corrects how data are read or compared. Release 1.2.0 stored no such number.
_METHOD = 2


class FitFolder(OutputFolder):
    """The output folder of a fit. A fit that is run again goes on from the runs stored here.

    `first_difference` is a function that repeats stored runs. It takes the journal, the seed, and
    whether to check many runs or only a few. It describes a run whose distance from the data has
    changed, or returns "" if there is none.
    """

    kind = FIT

    def __init__(
        self,
        path: Path,
        experiment: Experiment,
        notices: Notices,
        budget: int,
        first_difference: Callable[[Journal, int, bool], str],
    ) -> None:
        self._budget, self._first_difference = budget, first_difference
        super().__init__(path, experiment, notices)

    def record(self, **facts: object) -> None:
        super().record(method=_METHOD, **facts)

    def _fixed_options(self) -> dict[str, int | None]:
        return super()._fixed_options() | {"budget": self._budget}

    def _files_to_keep(self) -> list[Path]:
        """Also protect each data*.csv that the fit did not write, as it may be the user's own."""
        ours = self.manifest.get("files", [])
        theirs = [file for file in self.path.glob("data*.csv") if file.name not in ours]
        return [*super()._files_to_keep(), *theirs]

    def _stored_identity(self, now: Identity) -> Identity | None:
        """Return the stored description of the inputs, adjusted if release 1.2.0 wrote it.

        That release stored only the names of a world's input files, such as a City_File.
        """
        stored = super()._stored_identity(now)
        if stored is None or "method" in self.manifest:
            return stored
        stored.source_digest = ""  # an unknown digest causes some stored runs to be checked
        for entry in self._experiment.sides[0].settings.file_entries:
            texts = stored.sides[0].get(entry.section, {})
            if texts.get(entry.key) == entry.text:
                texts[entry.key] = now.sides[0][entry.section][entry.key]
                stored.is_certain = False
        return stored

    def _recheck(self, stored: Identity) -> str:
        found = self._first_difference(self.journal, self.seed, not stored.is_certain)
        if found and stored.is_certain and self.manifest.get("method", 1) < _METHOD:
            self._set_aside(self.journal.arms(), found)
            return ""
        return found
