"""The --out folder: which experiment it holds, and the writing of that experiment's files."""

import itertools
import json
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from lab.storage import recheck
from lab.storage.identity import Identity, Match
from lab.storage.release_1_0 import Copies
from lab.trials.experiment import Experiment
from lab.trials.journal import Journal
from lab.trials.progress import Progress
from lab.trials.trial_warnings import Notices
from support.errors import InputError
from support.files import writing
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
_MOST_DIFFERENCES = 8  # in one message


class ExperimentFolder:
    """Opens a folder to carry on its experiment. Another is replaced only with `overwrite`."""

    def __init__(
        self,
        path: Path,
        experiment: Experiment,
        notices: Notices | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.path = path
        self._experiment = experiment
        self._notices = notices or Notices()
        self._progress = progress
        self._inputs = {file.resolve() for file in experiment.input_files()}
        self._manifest_file = path / MANIFEST  # this changes if another program locks the file
        present = self._list_files()
        self.manifest: dict[str, Any] = self._read_manifest()

        identity = Identity.of(experiment)
        stored = self._stored_identity(identity)
        match = stored.compare(identity) if stored else None
        if stored and match is Match.OTHER_EXPERIMENT:
            conflict = _describe(stored.differences(identity))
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

    @property
    def seed(self) -> int:
        return self.manifest["seed"]

    def record(self, **facts: Any) -> None:
        """Add these entries to experiment.json."""
        self.manifest.update(facts)
        text = json.dumps(self.manifest, indent=2) + "\n"
        self._manifest_file = writing.write_text(self._manifest_file, text)

    def write(self, name: str, content: str | bytes) -> Path:
        path = self._register(name)
        with writing.whole_file(path, binary=isinstance(content, bytes)) as file:
            file.write(content)
        return path

    def write_csv(self, name: str, rows: Iterable[writing.Row]) -> None:
        writing.write_csv(self._register(name), rows)

    def _list_files(self) -> list[str]:
        """The files there that have one of our names. Makes the folder if need be."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            return sorted(
                file.name for file in self.path.iterdir() if OWN_FILE_NAMES.fullmatch(file.name)
            )
        except OSError as error:
            problem = f"cannot use that folder: {error.strerror}"
            raise InputError(f"--out {self.path}: {problem}") from None

    def _check_not_locked(self, present: list[str]) -> None:
        for name in present:
            if name != JOURNAL and not self._is_input(name):
                writing.check_not_locked("--out", self.path / name)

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
            foreign = [name for name in present if not self._is_input(name) and name != JOURNAL]
            return f"{foreign[0]}, from something else" if foreign else ""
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

    def _refuse(self, conflict: str) -> None:
        if conflict and not self._experiment.options.overwrite:
            raise InputError(
                f"--out {self.path} holds {conflict}. Nothing there was changed. "
                "Choose another folder, or add --overwrite to replace what is there"
            )

    def _start_afresh(self) -> None:
        self.journal.clear()
        self._notices.forget_trials()
        for name in self.manifest.get("files", []):
            if OWN_FILE_NAMES.fullmatch(name) and name != JOURNAL and not self._is_input(name):
                with suppress(OSError):
                    (self.path / name).unlink()
        seed = self._experiment.options.seed
        self.manifest = {
            "format": FORMAT,
            "seed": new_seed() if seed is None else seed,
            "files": [],
        }

    def _register(self, name: str) -> Path:
        """List a file in the manifest and give its path. The name changes if an input has it."""
        while self._is_input(name):
            name = Path(name).stem + "-2" + Path(name).suffix
        if name not in self.manifest["files"]:
            self.record(files=[*self.manifest["files"], name])
        return self.path / name

    def _is_input(self, name: str) -> bool:
        return (self.path / name).resolve() in self._inputs

    def _read_manifest(self) -> dict[str, Any]:
        """The content of experiment.json, or {} if it is missing or from another program."""
        try:
            found = json.loads((self.path / MANIFEST).read_bytes())
            if found["format"] != FORMAT:
                return {"format": found["format"]}
            types = {"fingerprint": str, "seed": int, "files": list}
            if all(isinstance(found[key], wanted) for key, wanted in types.items()):
                return found | {"files": [str(name) for name in found["files"]]}
        except (OSError, ValueError, KeyError, TypeError):
            pass
        return {}


def _describe(differences: list[str]) -> str:
    shown = differences[:_MOST_DIFFERENCES]
    if len(differences) > len(shown):
        shown.append(f"and {len(differences) - len(shown):,} more")
    return f"results from other settings or another model: {'; '.join(shown)}"
