"""The notes and warnings that a single run would give, gathered so that each is given once."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from lab.trials.experiment import Experiment
from lab.trials.worker import BatchResults
from support.configuration.ini import Entry, fold
from support.terminal import console


class Notices:
    """What the trials have said about their settings. A folder keeps it for the next time."""

    def __init__(self) -> None:
        self._notes: dict[str, None] = {}  # made while trials ran
        self._read: set[str] = set()  # the settings that some trial has read
        self._shown: dict[str, None] = {}

    def as_json(self) -> dict[str, list[str]]:
        return {"notes": list(self._notes), "read": sorted(self._read)}

    def recall(self, manifest: Mapping[str, Any]) -> None:
        """Take in what `as_json` gave on an earlier day."""
        self._notes |= dict.fromkeys(_texts(manifest.get("notes")))
        self._read.update(_texts(manifest.get("read")))

    def forget_trials(self) -> None:
        """Drop what was heard from trials that are being replaced."""
        self._notes, self._read = {}, set()

    def hear(self, side: int, results: BatchResults) -> None:
        """Take in what came back with a batch of trials."""
        self._notes |= dict.fromkeys(results.notes)
        self._read.update(_name(side, entry) for entry in results.used)
        self._shown |= dict.fromkeys(results.shown)

    def show(self, messages: Iterable[str]) -> None:
        """Print those that have not been printed yet."""
        fresh = dict.fromkeys(message for message in messages if message not in self._shown)
        console.note(*fresh)
        self._shown |= fresh

    def shown(self) -> list[str]:
        return list(self._shown)

    def on_settings(self, experiment: Experiment) -> Iterator[str]:
        """The notes from checking the settings and from running them."""
        for arm in experiment.arms:
            yield from arm.recipe.take_notes()
        yield from self._notes

    def on_unread_keys(self, experiment: Experiment) -> Iterator[str]:
        """Only the trials know which of a student's own keys are read."""
        for arm in experiment.arms if self._read else ():
            settings = arm.recipe.settings
            settings.used |= {e for e in settings.entries() if _name(arm.side, e) in self._read}
            yield from arm.recipe.unread_warnings()


def _name(side: int, entry: Entry) -> str:
    return "--compare " * side + fold(f"{entry.section}.{entry.key}")


def _texts(stored: object) -> list[str]:
    return list(map(str, stored)) if isinstance(stored, list) else []
