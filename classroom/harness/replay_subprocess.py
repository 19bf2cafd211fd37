"""The usual way to replay a model in a fresh interpreter: a new Python process."""

import os
import subprocess
import sys

from classroom.harness import crash_guard, replay_digest
from classroom.harness.verdicts import NotYet
from support.installation import ROOT

_PROGRAM = f"""
import sys
sys.path.insert(0, {str(ROOT)!r})
from classroom.harness.replay_digest import digest_of_run
sys.stdout.write(digest_of_run(sys.stdin.buffer.read()))
"""
_DIGEST_LENGTH = 64


def replay(pickled_recipe: bytes, hash_seed: int) -> str:
    """What digest_of_run gives in a new process that has this PYTHONHASHSEED."""
    try:
        process = subprocess.run(
            [sys.executable, "-c", _PROGRAM],
            input=pickled_recipe,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONHASHSEED": str(hash_seed)},
            timeout=2 * crash_guard.SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise NotYet(replay_digest.NOT_FINISHED) from None
    if process.returncode:
        raise NotYet(replay_digest.CRASHED)
    return process.stdout[-_DIGEST_LENGTH:].decode(errors="replace")
