"""Open an --out folder, for an experiment or a fit, and write to it without losing anything."""

import itertools
import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar

from lab.storage.folder_kinds import EXPERIMENT, FIT, FolderKind
from lab.storage.identity import Identity, Match
from lab.trials.experiment import Experiment
from lab.trials.journal import Journal
from lab.trials.trial_warnings import Notices
from support.errors import InputError
from support.files import writing
from support.seeds import new_seed
from support.version import VERSION

FORMAT = 1
_MOST_DIFFERENCES = 8  # in one message


class OutputFolder:
    """A folder with a journal of trials, and a manifest that says what they were run with.

    If the folder holds the same experiment or fit, its trials are reused. Anything else is replaced
    only with --overwrite, and an input is never written over. A subclass says how to run stored
    trials again.
    """

    kind: ClassVar[FolderKind]

    def __init__(self, path: Path, experiment: Experiment, notices: Notices | None = None) -> None:
        self.path = path
        self._experiment = experiment
        self._notices = notices or Notices()
        self._manifest_file = path / self.kind.manifest  # replaced if another program locks it
        present = self._list_files()
        self.manifest = self._read_manifest(self.kind)
        self._inputs = {file.resolve() for file in self._files_to_keep()}

        identity = Identity.of(experiment)
        stored = self._stored_identity(identity) if self.manifest.get("format") == FORMAT else None
        if stored and (code := experiment.sides[0].code):
            texts = [source.text for source in code.sources()]
            stored.allow_for_python(self.manifest.get("python"), identity, texts)
        match = stored.compare(identity) if stored else None
        if stored and match is Match.OTHER_EXPERIMENT:
            conflict = _describe(stored.differences(identity))
        else:
            conflict = self._other_conflict(present)
        self._refuse(conflict)
        for name in self._replaceable(present):
            writing.check_not_locked("--out", path / name)
        self.journal = Journal(path / self.kind.journal)
        try:
            if stored and match is Match.NEEDS_RECHECK and not conflict:
                if difference := self._recheck(stored):
                    conflict = f"{self.kind.contents} that this run does not repeat: {difference}"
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

    # What a subclass may supply.

    def _recheck(self, stored: Identity) -> str:
        """Run stored trials again. Describe a difference that no correction explains, if any."""
        raise NotImplementedError

    def _stored_identity(self, now: Identity) -> Identity | None:
        """What the stored trials were run with, or None if the manifest does not say."""
        return Identity.from_manifest(self.manifest)

    def _fixed_options(self) -> dict[str, int | None]:
        """Return the options that must match the stored ones, by name. None matches any value."""
        return {"seed": self._experiment.options.seed}

    def _files_to_keep(self) -> list[Path]:
        """The files that must not be written over."""
        return self._experiment.input_files()

    # Writing.

    @property
    def seed(self) -> int:
        return self.manifest["seed"]

    def record(self, **facts: Any) -> None:
        """Add these entries to the manifest."""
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

    def _register(self, name: str) -> Path:
        """List a file in the manifest and give its path. The name changes if an input has it."""
        while self._is_input(name):
            name = Path(name).stem + "-2" + Path(name).suffix
        if name not in self.manifest["files"]:
            self.record(files=[*self.manifest["files"], name])
        return self.path / name

    def _is_input(self, name: str) -> bool:
        return (self.path / name).resolve() in self._inputs

    # Finding out what is there.

    def _read_manifest(self, kind: FolderKind) -> dict[str, Any]:
        """The manifest of this kind, or {} if it is missing or not ours."""
        try:
            found = json.loads((self.path / kind.manifest).read_bytes())
            if found["format"] != FORMAT:
                return {"format": found["format"]}
            types = {"fingerprint": str, "seed": int, "files": list}
            if all(isinstance(found[key], wanted) for key, wanted in types.items()):
                return found | {"files": [str(name) for name in found["files"]]}
        except (OSError, ValueError, KeyError, TypeError):
            pass
        return {}

    def _list_files(self) -> list[str]:
        """List the folder's files that have names we write to. Create the folder if needed."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            names = [file.name for file in self.path.iterdir()]
        except OSError as error:
            problem = f"cannot use that folder: {error.strerror}"
            raise InputError(f"--out {self.path}: {problem}") from None
        return sorted(filter(self.kind.own_names.fullmatch, names))

    def _replaceable(self, names: Iterable[str]) -> list[str]:
        """Return the names, among these, of the files that a run would write over."""
        ours = filter(self.kind.own_names.fullmatch, names)
        return [name for name in ours if name != self.kind.journal and not self._is_input(name)]

    def _other_conflict(self, present: list[str]) -> str:
        """Describe any conflict with the folder's contents other than different settings, or ""."""
        if not self.manifest:
            if self._read_manifest(self._other_kind()):
                return "a fit" if self.kind is EXPERIMENT else "the results of an experiment"
            foreign = self._replaceable(present)
            return f"{foreign[0]}, from something else" if foreign else ""
        if self.manifest["format"] != FORMAT:
            return f"{self.kind.contents} from a later version of this program"
        for name, value in self._fixed_options().items():
            if value not in (None, self.manifest.get(name)):
                return f"{self.kind.contents} from --{name} {self.manifest.get(name)}"
        return ""

    def _other_kind(self) -> FolderKind:
        return FIT if self.kind is EXPERIMENT else EXPERIMENT

    def _refuse(self, conflict: str) -> None:
        if conflict and not self._experiment.options.overwrite:
            raise InputError(
                f"--out {self.path} holds {conflict}. Nothing there was changed. "
                "Choose another folder, or add --overwrite to replace what is there"
            )

    # Deleting or renaming earlier results.

    def _start_afresh(self) -> None:
        """Delete the earlier work, of either kind, and begin a new manifest."""
        self.journal.clear()
        self._notices.forget_trials()
        names = self._replaceable(self.manifest.get("files", []))
        other = self._other_kind()
        if self._experiment.options.overwrite and (manifest := self._read_manifest(other)):
            listed = [*manifest.get("files", []), other.journal, other.manifest]
            names += filter(other.own_names.fullmatch, listed)
        for name in names:
            if not self._is_input(name):
                with suppress(OSError):
                    (self.path / name).unlink()
        self.manifest = {"format": FORMAT, **self._fixed_options(), "files": []}
        if self.manifest["seed"] is None:
            self.manifest["seed"] = new_seed()

    def _set_aside(self, arms: Sequence[str], difference: str) -> None:
        """Keep the results under other names, and take these arms' trials out of the journal."""
        prefix = self._unused_prefix()
        self.journal.copy_to(self.path / (prefix + self.kind.journal))
        self._rename_results(prefix)
        trials = sum(len(self.journal.numbers(arm)) for arm in arms)
        self.journal.delete(arms)
        self._say_corrected(f"{difference}. So {trials:,} stored trials are run again", prefix)

    def keep_old_results(self, difference: str) -> None:
        """Rename the stored results to keep them, since the same trials now give other results."""
        prefix = self._unused_prefix()
        self._rename_results(prefix)
        self._say_corrected(difference, prefix)

    def _unused_prefix(self) -> str:
        prefixes = itertools.chain(["old-"], (f"old{n}-" for n in itertools.count(2)))
        return next(each for each in prefixes if not any(self.path.glob(each + "*")))

    def _rename_results(self, prefix: str) -> None:
        try:
            for name in filter(self.kind.result_names.fullmatch, self._list_files()):
                if not self._is_input(name):
                    (self.path / name).rename(self.path / (prefix + name))
        except OSError as error:
            raise InputError(f"{error.filename}: cannot rename it: {error.strerror}") from None

    def _say_corrected(self, difference: str, prefix: str) -> None:
        note = (
            f"note: {self.path} held figures that this version corrects: {difference}. "
            f"The earlier results are kept there, with {prefix} before their names, as in "
            f"{prefix}{self.kind.main_table}"
        )
        self._notices.show([note])


def _describe(differences: list[str]) -> str:
    """Describe, for an error message, how the stored results' inputs differ from this run's."""
    shown = differences[:_MOST_DIFFERENCES]
    if len(differences) > len(shown):
        shown.append(f"and {len(differences) - len(shown):,} more")
    return f"results from other settings or another model: {'; '.join(shown)}"
