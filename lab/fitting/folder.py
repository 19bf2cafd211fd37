"""The --out folder of a fit: which fit it holds, so that the same one can be carried on."""

import re
from collections.abc import Iterable
from pathlib import Path

from lab.storage.identity import Identity, Match
from lab.storage.output_folder import OutputFolder, describe
from lab.trials.experiment import Experiment
from lab.trials.journal import Journal
from support.seeds import new_seed
from support.version import VERSION

FORMAT = 1


class FitFolder(OutputFolder):
    """Opens a folder to carry on its fit. Anything else there is replaced only with `overwrite`."""

    manifest_name = "fit.json"
    journal_name = "fit.sqlite"
    own_names = re.compile(
        r"(fit|kept)\.csv|report\.html|(settings|fitted)(-\d+)*\.ini|(fit|settings)\.png"
        r"|input-[^/\\]*|fit\.sqlite|fit\.json"
    )

    def __init__(
        self, path: Path, experiment: Experiment, budget: int, inputs: Iterable[Path]
    ) -> None:
        super().__init__(path, inputs, experiment.options.overwrite)
        present = self._list_files()
        self.manifest = self._read_manifest(FORMAT, budget=int)
        identity, seed = Identity.of(experiment), experiment.options.seed
        stored = (
            Identity.from_manifest(self.manifest) if self.manifest.get("format") == FORMAT else None
        )
        conflict = self._conflict(stored, identity, present, seed, budget)
        self._refuse(conflict)
        self._check_not_locked(present)
        self.journal = Journal(path / self.journal_name)
        # Runs that other code has made are used only if some of them come out the same again.
        self.needs_recheck = bool(
            stored and not conflict and stored.compare(identity) is not Match.SAME
        )
        if conflict or not stored:
            self.journal.clear()
            self._delete_own_files()
            seed = new_seed() if seed is None else seed
            self.manifest = {"format": FORMAT, "seed": seed, "budget": budget, "files": []}
        self._identity = identity
        if not self.needs_recheck:
            self.accept()

    def accept(self) -> None:
        """Record that the stored runs are those of this program."""
        self.record(version=VERSION, **self._identity.for_manifest())

    def replace_runs(self, difference: str) -> None:
        """The stored runs do not come out the same. With `overwrite`, forget them."""
        self._refuse(f"a fit that this run does not repeat: {difference}")
        self.journal.clear()

    def _conflict(
        self,
        stored: Identity | None,
        now: Identity,
        present: list[str],
        seed: int | None,
        budget: int,
    ) -> str:
        if self.manifest.get("format", FORMAT) != FORMAT:
            return "a fit from a later version of this program"
        if stored is None:
            return self._foreign_files(present)
        if differences := stored.differences(now):
            return describe(differences)
        if seed not in (None, self.seed):
            return f"a fit from --seed {self.seed}"
        if budget != self.manifest["budget"]:
            return f"a fit with --budget {self.manifest['budget']}"
        return ""
