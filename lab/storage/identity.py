"""What an experiment's trials depend on, in a form that can be stored, read and compared."""

import hashlib
import json
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from enum import Enum, auto
from typing import Any

from lab.trials import sweeps
from lab.trials.experiment import Experiment
from support.configuration.ini import Entry, fold
from support.configuration.settings import Override, Settings
from support.students import python_text
from support.students.model_files import SHIPPED
from support.version import VERSION

_FILE = "sha256:"  # begins a value that stands for what a data file holds
_CODE_NAMES = {"model.py": "model.py", "--model": "the --model file", "script": "the script's code"}
_STORED_FIELDS = [  # those under "identity" in experiment.json
    "world", "engine", "days", "plan", "rules_version", "sweeps", "swept_files", "sides", "code",
]  # fmt: skip

_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"

Side = dict[str, dict[str, str]]  # the text of each setting, by section and key


class Match(Enum):
    """How a stored experiment compares with the one that is about to run."""

    SAME = auto()
    NEEDS_RECHECK = auto()  # its trials count only if running them again gives the same numbers
    OTHER_EXPERIMENT = auto()


@dataclass
class Identity:
    """Everything that an experiment's trials depend on, apart from the seed."""

    world: str
    engine: str
    days: int | None
    plan: bool
    rules_version: int
    sweeps: dict[str, list[str]]
    swept_files: dict[str, str]  # a digest for each swept value that names a file
    sides: list[Side]  # without the swept keys
    code: dict[str, str]  # a digest for each of the student's files
    source_digest: str = ""  # of the program that ran the trials; empty if that is not known
    is_certain: bool = True  # False if a part was not stored, and is taken to be as it is now

    @classmethod
    def of(cls, experiment: Experiment) -> "Identity":
        recipe = experiment.sides[0]
        options = experiment.options
        files = _data_files(experiment)
        swept = swept_values(options.sweep)
        return cls(
            world=recipe.name,
            engine=recipe.engine,
            days=recipe.max_steps,
            plan=options.plan,
            rules_version=recipe.world_class().rules_version,
            sweeps=swept,
            swept_files={
                entry.text: digest
                for found in files
                for entry, digest in found.items()
                if _is_among(entry, swept)
            },
            sides=[side_of(s.settings, swept, found) for s, found in zip(experiment.sides, files)],
            code=recipe.code.digests() if recipe.code else {},
            source_digest=source_digest(experiment),
        )

    @classmethod
    def from_json(cls, stored: Any) -> "Identity | None":
        """Read the "identity" of experiment.json. Gives None if it is missing or damaged."""
        try:
            found = cls(**{name: stored[name] for name in _STORED_FIELDS})
            found.differences(found)  # this uses every part, so a damaged one raises an error
        except (KeyError, TypeError, AttributeError):
            return None
        return found

    @classmethod
    def from_manifest(cls, manifest: Mapping[str, Any]) -> "Identity | None":
        """Read what `for_manifest` wrote. Gives None for a folder from release 1.0."""
        found = cls.from_json(manifest.get("identity"))
        if found is None:
            return None
        return replace(found, source_digest=manifest["fingerprint"])

    def for_manifest(self) -> dict[str, Any]:
        """The entries for experiment.json. Release 1.1.0 needs one named "fingerprint"."""
        fields = asdict(self)
        stored = {name: fields[name] for name in _STORED_FIELDS}
        return {"fingerprint": self.source_digest, "identity": stored, "python": _PYTHON}

    def allow_for_python(self, python: str | None, now: "Identity", texts: Iterable[str]) -> None:
        """Take out the differences in `code` that come only from the version of Python.

        `python` is the version that stored this identity, or None if that was not recorded. `texts`
        has the current text of each of the model's files.
        """
        if python is None:
            portable = {python_text.digest(text, False): python_text.digest(text) for text in texts}
            self.code = {name: portable.get(digest, digest) for name, digest in self.code.items()}
            if self.code.get("model.py") in SHIPPED:
                del self.code["model.py"]
        # The digest of a script's classes is of their bytecode. So run some trials again.
        if python != _PYTHON and "script" in self.code.keys() & now.code.keys():
            self.is_certain &= self.code["script"] == now.code["script"]
            self.code["script"] = now.code["script"]

    def compare(self, now: "Identity") -> Match:
        """Say whether trials stored with this identity may be put together with those of `now`."""
        if self.differences(now):
            return Match.OTHER_EXPERIMENT
        is_same_program = (
            self.source_digest == now.source_digest and self.rules_version == now.rules_version
        )
        return Match.SAME if is_same_program and self.is_certain else Match.NEEDS_RECHECK

    def differences(self, now: "Identity") -> list[str]:
        """A phrase for each change that makes `now` another experiment."""
        if self.world != now.world:
            return [f"the world was {self.world} and is now {now.world}"]
        found = [*_changes(self._options(), now._options())]
        found += _changes(self._sweep_texts(), now._sweep_texts())
        if not found and list(map(fold, self.sweeps)) != list(map(fold, now.sweeps)):
            found.append("the --sweep options are in another order")
        for name, digest in self.swept_files.items():
            if now.swept_files.get(name, digest) != digest:
                found.append(f"the file {name} has changed")
        swept = [*self.sweeps, *now.sweeps]
        for where, old, new in zip(["", "in the --compare file, "], self.sides, now.sides):
            found += [where + change for change in _side_changes(old, new, swept)]
        if self.engine == now.engine:
            found += _code_changes(self.code, now.code)
            if self.rules_version > now.rules_version:
                found.append(
                    f"the {now.world} world's rules were version {self.rules_version} and are "
                    f"now version {now.rules_version}, which is older"
                )
        return found

    def _options(self) -> dict[str, str]:
        options = {"--engine": self.engine}
        if self.days is not None:
            options["--days"] = str(self.days)
        if self.plan:
            options["--plan"] = "given"
        if len(self.sides) > 1:
            options["--compare"] = "given"
        return options

    def _sweep_texts(self) -> dict[str, str]:
        return {f"--sweep {name}": ",".join(values) for name, values in self.sweeps.items()}


def source_digest(experiment: Experiment) -> str:
    """Return a digest of our version, our source code, and the order of the INI file's keys.

    A change in these does not usually change a trial. So it does not make this another experiment,
    but some stored trials are run again to check.
    """
    recipe = experiment.sides[0]
    order = [[fold(entry.key) for entry in side.settings.entries()] for side in experiment.sides]
    return hashlib.sha256(json.dumps([VERSION, recipe.source_code(), order]).encode()).hexdigest()


def swept_values(swept: Sequence[Override]) -> dict[str, list[str]]:
    return {sweep.name: sweeps.values(sweep) for sweep in swept}


def side_of(settings: Settings, swept: Collection[str], files: Mapping[Entry, str]) -> Side:
    """Return the text of each setting that is not swept, with data files' digests for names."""
    return {
        section.name: {
            entry.key: files.get(entry, entry.text)
            for entry in section.entries.values()
            if not _is_among(entry, swept)
        }
        for section in settings.sections.values()
    }


def file_digest(content: bytes) -> str:
    return _FILE + hashlib.sha256(content).hexdigest()


def files_in(side: Side) -> dict[str, str]:
    """The digest of each data file, by the folded name of its setting."""
    return {
        fold(name): text for name, text in _by_full_name(side).items() if text.startswith(_FILE)
    }


def _data_files(experiment: Experiment) -> list[dict[Entry, str]]:
    """For each side, the digest of every file that one of its arms reads."""
    found: list[dict[Entry, str]] = [{} for _ in experiment.sides]
    for arm in experiment.arms:
        settings = arm.recipe.settings
        for entry, path in settings.file_entries.items():
            if entry not in found[arm.side]:
                found[arm.side][entry] = file_digest(settings.files[path])
    return found


def _is_among(entry: Entry, names: Collection[str]) -> bool:
    return fold(f"{entry.section}.{entry.key}") in map(fold, names)


def _by_full_name(side: Side, leave_out: Collection[str] = ()) -> dict[str, str]:
    texts = {f"{name}.{key}": text for name, keys in side.items() for key, text in keys.items()}
    unwanted = set(map(fold, leave_out))
    return {name: text for name, text in texts.items() if fold(name) not in unwanted}


def _side_changes(old: Side, new: Side, swept: Collection[str]) -> Iterator[str]:
    before, after = ({fold(name): name for name in side} for side in (old, new))
    yield from (f"[{name}] is gone" for key, name in before.items() if key not in after)
    yield from (f"[{name}] is new" for key, name in after.items() if key not in before)
    if before.keys() == after.keys() and list(before) != list(after):
        yield "the sections are in another order"
    yield from _changes(_by_full_name(old, swept), _by_full_name(new, swept))


def _changes(old: Mapping[str, str], new: Mapping[str, str]) -> Iterator[str]:
    before, after = ({fold(name): text for name, text in each.items()} for each in (old, new))
    for key, name in {fold(name): name for name in [*old, *new]}.items():
        was, now = before.get(key), after.get(key)
        if was == now:
            continue
        if was and now and was.startswith(_FILE) and now.startswith(_FILE):
            yield f"the file of {name} has changed"
        else:
            yield f"{name} was {_shown(was)} and is now {_shown(now)}"


def _shown(text: str | None) -> str:
    if text is None:
        return "not given"
    if text.startswith(_FILE):
        return "a file"
    return text or "empty"


def _code_changes(old: Mapping[str, str], new: Mapping[str, str]) -> Iterator[str]:
    for role in {**old, **new}:
        name = _CODE_NAMES.get(role, f"the module {role.removeprefix('helper ')}")
        if old.get(role) == new.get(role):
            continue
        if role == "model.py" or (role in old and role in new):
            yield f"{name} has changed"
        else:
            yield f"{name} is new" if role in new else f"{name} is no longer used"
