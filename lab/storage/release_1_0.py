"""Work out what a folder's trials were run with, from its copies of their input files.

This is needed when experiment.json has no "identity", as in a folder from release 1.0.
"""

import argparse
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any

from lab.storage import identity
from lab.storage.identity import Identity, Side
from support.configuration.ini import fold
from support.configuration.settings import Override, Settings
from support.errors import InputError
from support.files import decoding
from support.students import model_code
from support.terminal.arguments import Parser
from worlds.recipe import Recipe

_WORD = re.compile(r'"((?:\\"|[^"])*)"|(\S+)')


class Copies:
    """Reads the copies of the settings and the model that an --out folder holds.

    What they do not show is taken to be as it is now, and then `proven` becomes False.
    """

    def __init__(
        self, path: Path, manifest: Mapping[str, Any], is_input: Callable[[str], bool]
    ) -> None:
        self._path = path
        self._manifest = manifest
        self._is_input = is_input
        self.proven = True

    def identity(self, now: Identity) -> Identity:
        """The identity of the stored trials."""
        old = replace(now, rules_version=1, source_digest="")
        try:
            asked = _parse(str(self._manifest["command"]))
            swept = identity.swept_values(asked.sweep)
        except (KeyError, InputError):
            self.proven = False
            return replace(old, is_certain=False)
        engine = asked.engine or "objects"
        old = replace(old, engine=engine, days=asked.days, plan=asked.plan, sweeps=swept, sides=[])
        for place, name in enumerate(filter(None, [asked.file, asked.compare])):
            current = now.sides[place] if place < len(now.sides) else {}
            world, side = self._side(_file_name(name), swept, current) or (old.world, current)
            old.world = world
            old.sides.append(side)
        if old.world == "grid" and old.engine == "objects":
            old.code = self._code(asked.model, now.code)
        # Swept files are not copied. A later release may count a student's model differently.
        if old.swept_files or old.code:
            self.proven = False
        return replace(old, is_certain=self.proven)

    def _side(self, name: str, swept: Mapping[str, Any], now: Side) -> tuple[str, Side] | None:
        """The world and the settings in this copy, if it can be read."""
        try:
            settings = Settings.from_text(self._text(name) or "")
            world = Recipe(settings).name
        except InputError:
            settings = Settings({}, name)
        if not settings.sections:
            self.proven = False
            return None
        files = {}
        current = identity.files_in(now)
        for entry in settings.entries():
            if digest := current.get(fold(f"{entry.section}.{entry.key}")):
                content = self._bytes(entry.text)
                files[entry] = digest if content is None else identity.file_digest(content)
        return world, identity.side_of(settings, swept, files)

    def _code(self, model: str | None, now: Mapping[str, str]) -> dict[str, str]:
        """The digests of the student's files. The modules that they import were not copied."""
        name = _file_name(model or "")
        has_extra = name.startswith("input-extra-")  # otherwise --model named model.py itself
        base = self._text("input-model.py")
        extra = self._text(name) if has_extra else None
        if "input-model-2.py" in self._manifest["files"]:  # either may be the one that ran
            base = None
            self.proven = False
        found = model_code.digests_of(base or "", extra)
        unknown = {"model.py": base is None, "--model": has_extra and extra is None}
        taken = {role: digest for role, digest in now.items() if unknown.get(role, True)}
        return {role: digest for role, digest in found.items() if not unknown[role]} | taken

    def _text(self, name: str) -> str | None:
        content = self._bytes(name)
        try:
            return None if content is None else decoding.decode(content, name)
        except InputError:
            self.proven = False
            return None

    def _bytes(self, name: str) -> bytes | None:
        """Return a copy's content, or None if it is missing or is an input of this run.

        The user may have edited an input, so it does not show what the stored trials were run with.
        """
        try:
            content = (self._path / name).read_bytes() if name in self._manifest["files"] else None
        except OSError:
            content = None
        if content is None or self._is_input(name):
            self.proven = False
        return content


def _parse(command: str) -> argparse.Namespace:
    """The parts of a stored command that say what its trials depend on."""
    parser = Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("file")
    parser.add_argument("--plan", action="store_true")
    parser.add_argument("--days", type=int)
    parser.add_argument("--sweep", action="append", default=[], type=_swept)
    for option in ("--compare", "--engine", "--model", "--trials", "--budget", "--seed"):
        parser.add_argument(option)
    return parser.parse_args(_words(command.removeprefix("python "))[1:])


def _swept(text: str) -> Override:
    return Override.parse(text, "--sweep")


def _words(command: str) -> list[str]:
    """The words of a command that lab.storage.input_copies wrote."""
    return [bare or quoted.replace('\\"', '"') for quoted, bare in _WORD.findall(command)]


def _file_name(path: str) -> str:
    """The last part of a path, with either sort of slash, since the folder may have been moved."""
    return PureWindowsPath(path).name
