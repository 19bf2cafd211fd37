"""What the --out folders of experiments and of fits share: a manifest, and careful writing."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar

from support.errors import InputError
from support.files import writing

_MOST_DIFFERENCES = 8  # in one message


class OutputFolder:
    """A folder whose manifest lists the files that we wrote. An input is never written over."""

    manifest_name: ClassVar[str]
    journal_name: ClassVar[str]
    own_names: ClassVar[re.Pattern[str]]  # of the files that such a folder may get

    def __init__(self, path: Path, inputs: Iterable[Path], overwrite: bool) -> None:
        self.path = path
        self.manifest: dict[str, Any] = {}
        self._overwrite = overwrite
        self._inputs = {file.resolve() for file in inputs}
        self._manifest_file = path / self.manifest_name  # it changes if another program locks it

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

    def _read_manifest(self, version: int, **types: type) -> dict[str, Any]:
        """The manifest, or {} if it is missing or not ours. `types` are its other entries."""
        try:
            found = json.loads((self.path / self.manifest_name).read_bytes())
            if found["format"] != version:
                return {"format": found["format"]}
            types |= {"fingerprint": str, "seed": int, "files": list}
            if all(isinstance(found[key], wanted) for key, wanted in types.items()):
                return found | {"files": [str(name) for name in found["files"]]}
        except (OSError, ValueError, KeyError, TypeError):
            pass
        return {}

    def _list_files(self) -> list[str]:
        """The files there that have one of our names. Makes the folder if need be."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            return sorted(f.name for f in self.path.iterdir() if self.own_names.fullmatch(f.name))
        except OSError as error:
            problem = f"cannot use that folder: {error.strerror}"
            raise InputError(f"--out {self.path}: {problem}") from None

    def _replaceable(self, names: Iterable[str]) -> list[str]:
        """Those of these files that a run would write over."""
        ours = filter(self.own_names.fullmatch, names)
        return [name for name in ours if name != self.journal_name and not self._is_input(name)]

    def _foreign_files(self, present: list[str]) -> str:
        """Describe the files in a folder that has no manifest, or give "" if it has none."""
        foreign = self._replaceable(present)
        return f"{foreign[0]}, from something else" if foreign else ""

    def _check_not_locked(self, present: list[str]) -> None:
        for name in self._replaceable(present):
            writing.check_not_locked("--out", self.path / name)

    def _refuse(self, conflict: str) -> None:
        if conflict and not self._overwrite:
            raise InputError(
                f"--out {self.path} holds {conflict}. Nothing there was changed. "
                "Choose another folder, or add --overwrite to replace what is there"
            )

    def _delete_own_files(self) -> None:
        for name in self._replaceable(self.manifest.get("files", [])):
            with suppress(OSError):
                (self.path / name).unlink()

    def _register(self, name: str) -> Path:
        """List a file in the manifest and give its path. The name changes if an input has it."""
        while self._is_input(name):
            name = Path(name).stem + "-2" + Path(name).suffix
        if name not in self.manifest["files"]:
            self.record(files=[*self.manifest["files"], name])
        return self.path / name

    def _is_input(self, name: str) -> bool:
        return (self.path / name).resolve() in self._inputs


def describe(differences: list[str]) -> str:
    """The words for stored results that these differences set apart from the run at hand."""
    shown = differences[:_MOST_DIFFERENCES]
    if len(differences) > len(shown):
        shown.append(f"and {len(differences) - len(shown):,} more")
    return f"results from other settings or another model: {'; '.join(shown)}"
