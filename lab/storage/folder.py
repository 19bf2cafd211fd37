"""The --out folder: which experiment it holds, and the writing of that experiment's files."""

import itertools
import re
from pathlib import Path

from lab.storage import recheck
from lab.storage.identity import Identity, Match
from lab.storage.output_folder import OutputFolder, describe
from lab.storage.release_1_0 import Copies
from lab.trials.experiment import Experiment
from lab.trials.journal import Journal
from lab.trials.progress import Progress
from lab.trials.trial_warnings import Notices
from support.errors import InputError
from support.seeds import new_seed
from support.version import VERSION

FORMAT = 1
MANIFEST = "experiment.json"
JOURNAL = "journal.sqlite"
OWN_FILE_NAMES = re.compile(
    r"(trials|summary|comparison)\.csv|report\.html|(settings|other|plan)(-\d+)*\.ini"
    r"|(answer|curves|spread|sweep|chart)(-\d+)?\.png|input-[^/\\]*|journal\.sqlite|experiment\.json"
)
_RESULTS = re.compile(r".*\.(png|html)|(trials|summary|comparison)\.csv|plan(-\d+)*\.ini")


class ExperimentFolder(OutputFolder):
    """Opens a folder to carry on its experiment. Another is replaced only with `overwrite`."""

    manifest_name, journal_name, own_names = MANIFEST, JOURNAL, OWN_FILE_NAMES

    def __init__(
        self,
        path: Path,
        experiment: Experiment,
        notices: Notices | None = None,
        progress: Progress | None = None,
    ) -> None:
        super().__init__(path, experiment.input_files(), experiment.options.overwrite)
        self._experiment = experiment
        self._notices = notices or Notices()
        self._progress = progress
        present = self._list_files()
        self.manifest = self._read_manifest(FORMAT)

        identity = Identity.of(experiment)
        stored = self._stored_identity(identity)
        match = stored.compare(identity) if stored else None
        if stored and match is Match.OTHER_EXPERIMENT:
            conflict = describe(stored.differences(identity))
        else:
            conflict = self._other_conflict(present)
        self._refuse(conflict)
        self._check_not_locked(present)
        self.journal = Journal(path / JOURNAL)
        try:
            if stored and match is Match.NEEDS_RECHECK and not conflict:
                conflict = self._recheck_trials(stored)
                self._refuse(conflict)
            if conflict or not stored:
                self._start_afresh()
            self._notices.load(self.manifest)
            # Release 1.1.0 would take its own "source" as proof that it ran every trial here.
            self.manifest.pop("source", None)
            self.record(version=VERSION, **identity.for_manifest(), **self._notices.as_json())
        except BaseException:
            self.journal.close()
            raise

    def _stored_identity(self, now: Identity) -> Identity | None:
        """The identity of the stored trials, or None if there is no manifest that we can read."""
        if self.manifest.get("format") != FORMAT:
            return None
        if stored := Identity.from_manifest(self.manifest):
            return stored
        return Copies(self.path, self.manifest, self._is_input).identity(now)

    def _other_conflict(self, present: list[str]) -> str:
        """Describe another program's files or another seed's results, or give "" for neither."""
        if not self.manifest:
            return self._foreign_files(present)
        if self.manifest["format"] != FORMAT:
            return "results from a later version of this program"
        if self._experiment.options.seed not in (None, self.seed):
            return f"results from --seed {self.seed}"
        return ""

    def _recheck_trials(self, stored: Identity) -> str:
        """Run stored trials again. Describe a difference that no correction explains, if any."""
        corrected = recheck.corrected_arms(self._experiment, self.journal, stored.rules_version)
        others = [key for key in self.journal.arms() if key not in corrected]
        if found := self._first_difference(others, every_trial=not stored.is_certain):
            return f"results that this run does not repeat: {found}"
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

    def _set_aside(self, arms: list[str], difference: str) -> None:
        """Keep the results under other names, and take these arms' trials out of the journal."""
        prefixes = itertools.chain(["old-"], (f"old{n}-" for n in itertools.count(2)))
        prefix = next(each for each in prefixes if not any(self.path.glob(each + "*")))
        results = [name for name in self._list_files() if _RESULTS.fullmatch(name)]
        self.journal.copy_to(self.path / (prefix + JOURNAL))
        try:
            for name in results:
                if not self._is_input(name):
                    (self.path / name).rename(self.path / (prefix + name))
        except OSError as error:
            raise InputError(f"{error.filename}: cannot rename it: {error.strerror}") from None
        trials = sum(len(self.journal.numbers(arm)) for arm in arms)
        self.journal.delete(arms)
        note = (
            f"note: {self.path} held figures that this version corrects: {difference}. So "
            f"{trials:,} stored trials are run again. The earlier results are kept there, with "
            f"{prefix} before their names, as in {prefix}trials.csv"
        )
        self._notices.show([note])

    def _start_afresh(self) -> None:
        self.journal.clear()
        self._notices.forget_trials()
        self._delete_own_files()
        seed = self._experiment.options.seed
        self.manifest = {
            "format": FORMAT,
            "seed": new_seed() if seed is None else seed,
            "files": [],
        }
