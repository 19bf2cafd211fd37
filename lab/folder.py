"""The --out folder: whose results it holds, and the files that belong to them."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from lab.experiment import Experiment
from lab.journal import Journal
from support import writing
from support.errors import InputError
from support.options import new_seed
from support.version import VERSION

FORMAT = 1
MANIFEST, JOURNAL = "experiment.json", "journal.sqlite"
OURS = re.compile(
    r"(trials|summary|comparison)\.csv|report\.html|(settings|other|plan)(-\d+)*\.ini"
    r"|(curves|spread|sweep|chart)(-\d+)?\.png|input-[^/\\]*|journal\.sqlite|experiment\.json"
)


class Folder:
    """Carries on the same experiment, and replaces another only when told to."""

    def __init__(self, path: Path, experiment: Experiment) -> None:
        self.path = path
        self._inputs = {file.resolve() for file in experiment.input_files()}
        options, fingerprint = experiment.options, experiment.fingerprint()
        try:
            path.mkdir(parents=True, exist_ok=True)
            present = sorted(file.name for file in path.iterdir() if OURS.fullmatch(file.name))
        except OSError as error:
            raise InputError(f"--out {path}: cannot use that folder: {error.strerror}") from None
        old = self._read_manifest()
        if old.get("format", FORMAT) != FORMAT:
            reason = "results from a later version of this program"
        elif not old:
            strangers = [name for name in present if not self._is_input(name) and name != JOURNAL]
            reason = f"{strangers[0]}, from something else" if strangers else ""
        elif old["fingerprint"] != fingerprint:
            reason = "results from other settings or another model"
        else:
            reason = f"results from --seed {old['seed']}" * (
                options.seed not in (None, old["seed"])
            )
        if reason and not options.overwrite:
            raise InputError(f"--out {path} holds {reason}; choose another, or add --overwrite")

        self.journal = Journal(path / JOURNAL)
        self.manifest: dict[str, Any] = old
        if reason or not old:
            self.journal.clear()
            for name in old.get("files", []):
                if OURS.fullmatch(name) and name != JOURNAL and not self._is_input(name):
                    with suppress(OSError):
                        (path / name).unlink()
            seed = new_seed() if options.seed is None else options.seed
            self.manifest = {"format": FORMAT, "version": VERSION, "fingerprint": fingerprint}
            self.record(seed=seed, files=[])

    @property
    def seed(self) -> int:
        return self.manifest["seed"]

    def record(self, **facts: Any) -> None:
        """Add to experiment.json."""
        self.manifest.update(facts)
        writing.write_text(self.path / MANIFEST, json.dumps(self.manifest, indent=2) + "\n")

    def write(self, name: str, content: str | bytes) -> Path:
        path = self._claim(name)
        with writing.whole_file(path, binary=isinstance(content, bytes)) as file:
            file.write(content)
        return path

    def write_csv(self, name: str, rows: Iterable[writing.Row]) -> None:
        writing.write_csv(self._claim(name), rows)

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
