"""The --out folder: whose results it holds, and the files that belong to them."""

import itertools
import json
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from lab.storage import recheck
from lab.storage.identity import Identity, source_digest
from lab.storage.release_1_0 import Copies
from lab.trials.experiment import Experiment
from lab.trials.journal import Journal
from lab.trials.notices import Notices
from support.errors import InputError
from support.files import writing
from support.seeds import new_seed
from support.version import VERSION

FORMAT = 1
MANIFEST, JOURNAL = "experiment.json", "journal.sqlite"
OURS = re.compile(
    r"(trials|summary|comparison)\.csv|report\.html|(settings|other|plan)(-\d+)*\.ini"
    r"|(answer|curves|spread|sweep|chart)(-\d+)?\.png|input-[^/\\]*|journal\.sqlite|experiment\.json"
)
_RESULTS = re.compile(r".*\.(png|html)|(trials|summary|comparison)\.csv|plan(-\d+)*\.ini")
_MOST_DIFFERENCES = 8  # in one message


class ExperimentFolder:
    """Carries on the same experiment, and replaces another only when told to."""

    def __init__(self, path: Path, experiment: Experiment, notices: Notices | None = None) -> None:
        self.path = path
        self._experiment, self._notices = experiment, notices or Notices()
        self._inputs = {file.resolve() for file in experiment.input_files()}
        self._identity, self._source = Identity.of(experiment), source_digest(experiment)
        self._proven = True  # is it certain which settings and model the stored trials had?
        self._rules_version = self._identity.rules_version  # that of the stored trials
        present = self._list_files()
        self.manifest: dict[str, Any] = self._read_manifest()
        reason = self._objection(present)
        self._refuse(reason)
        self._check_not_locked(present)
        self._manifest_file = path / MANIFEST  # another, if this one becomes locked
        self.journal = Journal(path / JOURNAL)
        try:
            if self.manifest and not reason:
                reason = self._check_trials()
                self._refuse(reason)
            if reason or not self.manifest:
                self._start_afresh()
            self._notices.recall(self.manifest)
            self._sign()
        except BaseException:
            self.journal.close()
            raise

    @property
    def seed(self) -> int:
        return self.manifest["seed"]

    def record(self, **facts: Any) -> None:
        """Add to experiment.json."""
        self.manifest.update(facts)
        text = json.dumps(self.manifest, indent=2) + "\n"
        self._manifest_file = writing.write_text(self._manifest_file, text)

    def write(self, name: str, content: str | bytes) -> Path:
        path = self._claim(name)
        with writing.whole_file(path, binary=isinstance(content, bytes)) as file:
            file.write(content)
        return path

    def write_csv(self, name: str, rows: Iterable[writing.Row]) -> None:
        writing.write_csv(self._claim(name), rows)

    def _list_files(self) -> list[str]:
        """The files there that have one of our names. Makes the folder if need be."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            return sorted(file.name for file in self.path.iterdir() if OURS.fullmatch(file.name))
        except OSError as error:
            problem = f"cannot use that folder: {error.strerror}"
            raise InputError(f"--out {self.path}: {problem}") from None

    def _check_not_locked(self, present: list[str]) -> None:
        for name in present:
            if name != JOURNAL and not self._is_input(name):
                writing.check_not_locked("--out", self.path / name)

    def _objection(self, present: list[str]) -> str:
        """What the folder holds, if that is not this experiment."""
        old = self.manifest
        if old.get("format", FORMAT) != FORMAT:
            return "results from a later version of this program"
        if not old:
            strangers = [name for name in present if not self._is_input(name) and name != JOURNAL]
            return f"{strangers[0]}, from something else" if strangers else ""
        stored = self._stored_identity()
        self._rules_version = stored.rules_version
        if found := stored.differences(self._identity):
            if len(found) > _MOST_DIFFERENCES:
                found[_MOST_DIFFERENCES:] = [f"and {len(found) - _MOST_DIFFERENCES:,} more"]
            return f"results from other settings or another model: {'; '.join(found)}"
        is_other_seed = self._experiment.options.seed not in (None, self.seed)
        return f"results from --seed {self.seed}" * is_other_seed

    def _stored_identity(self) -> Identity:
        if stored := Identity.from_json(self.manifest.get("identity")):
            return stored
        copies = Copies(self.path, self.manifest, self._is_input)
        rebuilt = copies.identity(self._identity)
        self._proven = copies.proven
        return rebuilt

    def _check_trials(self) -> str:
        """If the program is not the one that ran the stored trials, does it still agree?"""
        is_same_program = self.manifest.get("source") == self._source
        if self._proven and is_same_program and self._rules_version == self._identity.rules_version:
            return ""
        corrected = recheck.corrected_arms(self._experiment, self.journal, self._rules_version)
        others = [key for key in self.journal.arms() if key not in corrected]
        if found := self._first_difference(others, every_trial=not self._proven):
            return f"results that this run does not repeat: {found}"
        if found := self._first_difference(corrected, every_trial=True):
            self._set_aside(corrected, found)
        return ""

    def _first_difference(self, arms: list[str], every_trial: bool) -> str:
        return recheck.first_difference(
            self._experiment, self.journal, self.seed, self._notices, every_trial, arms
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

    def _refuse(self, reason: str) -> None:
        if reason and not self._experiment.options.overwrite:
            raise InputError(
                f"--out {self.path} holds {reason}. Nothing there was changed. "
                "Choose another folder, or add --overwrite to replace what is there"
            )

    def _start_afresh(self) -> None:
        self.journal.clear()
        self._notices.forget_trials()
        for name in self.manifest.get("files", []):
            if OURS.fullmatch(name) and name != JOURNAL and not self._is_input(name):
                with suppress(OSError):
                    (self.path / name).unlink()
        seed = self._experiment.options.seed
        self.manifest = {
            "format": FORMAT,
            "seed": new_seed() if seed is None else seed,
            "files": [],
        }

    def _sign(self) -> None:
        """Record that the trials here are this experiment's, and agree with this program."""
        self.record(
            version=VERSION,
            fingerprint=self._experiment.fingerprint(),
            source=self._source,
            identity=asdict(self._identity),
            **self._notices.as_json(),
        )

    def _claim(self, name: str) -> Path:
        """Where to write a file of this name. An input of the run is never replaced."""
        while self._is_input(name):
            name = Path(name).stem + "-2" + Path(name).suffix
        if name not in self.manifest["files"]:
            self.record(files=[*self.manifest["files"], name])
        return self.path / name

    def _is_input(self, name: str) -> bool:
        return (self.path / name).resolve() in self._inputs

    def _read_manifest(self) -> dict[str, Any]:
        """Empty if there is none, or if it is not one of ours."""
        try:
            found = json.loads((self.path / MANIFEST).read_bytes())
            if found["format"] != FORMAT:
                return {"format": found["format"]}
            shapes = {"fingerprint": str, "seed": int, "files": list}
            if all(isinstance(found[key], shape) for key, shape in shapes.items()):
                return found | {"files": [str(name) for name in found["files"]]}
        except (OSError, ValueError, KeyError, TypeError):
            pass
        return {}
