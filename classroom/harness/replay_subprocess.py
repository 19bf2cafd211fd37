"""The usual way to replay a model in a fresh interpreter: a new Python process."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from classroom.harness import crash_guard, replay_digest
from classroom.harness.replay_digest import HASH_SEEDS, Replay
from classroom.harness.verdicts import NotYet
from support.installation import ROOT

_PROGRAM = f"""
import sys
sys.path.insert(0, {str(ROOT)!r})
from classroom.harness.replay_digest import digest_of_run
sys.stdout.write(digest_of_run(sys.stdin.buffer.read()))
"""
_DIGEST_LENGTH = 64


@contextmanager
def started_early(pickled_recipe: bytes) -> Iterator[Replay]:
    """Yield a Replay whose processes start now, so that they run while other rules are tried."""
    waiting = {hash_seed: _start(pickled_recipe, hash_seed) for hash_seed in HASH_SEEDS}
    try:
        yield lambda _, hash_seed: _digest_from(waiting[hash_seed])
    finally:
        for process in waiting.values():
            process.kill()
            process.wait()
            assert process.stdout
            process.stdout.close()


def replay(pickled_recipe: bytes, hash_seed: int) -> str:
    """Return the result of digest_of_run in a new process that has this PYTHONHASHSEED."""
    return _digest_from(_start(pickled_recipe, hash_seed))


def _start(pickled_recipe: bytes, hash_seed: int) -> "subprocess.Popen[bytes]":
    with tempfile.TemporaryFile() as file:  # a pipe would make us wait until it is read
        file.write(pickled_recipe)
        file.seek(0)
        return subprocess.Popen(
            [sys.executable, "-c", _PROGRAM],
            stdin=file,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONHASHSEED": str(hash_seed)},
        )


def _digest_from(process: "subprocess.Popen[bytes]") -> str:
    try:
        printed, _ = process.communicate(timeout=2 * crash_guard.SECONDS)
    except subprocess.TimeoutExpired:
        raise NotYet(replay_digest.NOT_FINISHED) from None
    finally:
        process.kill()
        process.wait()
    if process.returncode:
        raise NotYet(replay_digest.CRASHED)
    return printed[-_DIGEST_LENGTH:].decode(errors="replace")
