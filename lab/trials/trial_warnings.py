"""The notes and warnings that a single run would give, gathered so that each is given once."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from lab.trials.experiment import Experiment
from lab.trials.worker import BatchResults
from support.configuration.ini import Entry, fold
from support.terminal import console


class Notices:
    """Collects the notes of trials and the settings that they read, and prints each note once.

    An --out folder stores these, so that they are still known when its trials are reused.
    """

    def __init__(self) -> None:
        self._notes: dict[str, None] = {}  # made while trials ran
        self._read: set[str] = set()  # the settings that some trial has read
        self._shown: dict[str, None] = {}

    def as_json(self) -> dict[str, list[str]]:
        return {"notes": list(self._notes), "read": sorted(self._read)}

    def load(self, manifest: Mapping[str, Any]) -> None:
        """Add what `as_json` gave when the folder was last used."""
        self._notes |= dict.fromkeys(_texts(manifest.get("notes")))
        self._read.update(_texts(manifest.get("read")))

    def forget_trials(self) -> None:
        """Drop the notes and the read settings of trials that are being replaced."""
        self._notes, self._read = {}, set()

    def add_results(self, side: int, results: BatchResults) -> None:
        """Add the notes and the read settings of a batch of trials."""
        self._notes |= dict.fromkeys(results.notes)
        self._read.update(_name(side, entry) for entry in results.used)
        self._shown |= dict.fromkeys(results.shown)

    def show(self, messages: Iterable[str]) -> None:
        """Print the messages that have not been printed yet."""
        fresh = dict.fromkeys(message for message in messages if message not in self._shown)
        console.note(*fresh)
        self._shown |= fresh

    def shown(self) -> list[str]:
        return list(self._shown)

    def was_read(self, entry: Entry, side: int = 0) -> bool:
        """Has any trial read a setting of this name? `side` is 1 for the file of --compare."""
        return _name(side, entry) in self._read

    def on_settings(self, experiment: Experiment) -> Iterator[str]:
        """The notes from checking the settings and from running them."""
        for arm in experiment.arms:
            yield from arm.recipe.take_notes()
        yield from self._notes

    def on_unread_keys(self, experiment: Experiment) -> Iterator[str]:
        """A warning for each of a student's own keys that no trial has read."""
        if not self._read:
            return
        for arm in experiment.arms:
            settings = arm.recipe.settings
            settings.used |= {e for e in settings.entries() if _name(arm.side, e) in self._read}
            yield from arm.recipe.unread_warnings()


def _name(side: int, entry: Entry) -> str:
    name = fold(f"{entry.section}.{entry.key}")
    return f"--compare {name}" if side else name


def _texts(stored: object) -> list[str]:
    return list(map(str, stored)) if isinstance(stored, list) else []
