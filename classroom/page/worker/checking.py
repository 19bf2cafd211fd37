"""Run the rules of --check for the page's Check button. Other workers do the two replay runs."""

import base64
from collections.abc import Sequence
from typing import Any, NamedTuple

from classroom import checker
from classroom.harness import crash_guard, replay_digest, verdicts
from classroom.harness.sample_settings import OwnGrids
from classroom.harness.verdicts import Cause, Finding, NotYet, RulesError
from classroom.page.worker import problems
from classroom.page.worker.loops import LoopLimiter
from classroom.page.worker.problems import Message
from classroom.page.worker.workspace import Workspace
from support.errors import InputError
from worlds.recipe import Recipe

WAITING = "waiting"  # the verdict on the replay rule until its runs are back
MOST_PRINTED_LINES = 30
_last_findings: list[Finding] = []
_last_grids: dict[str, OwnGrids | None] = {}  # the grids that gave _last_findings


class _Waiting(NotYet):
    """Raised while the replay rule waits for other workers to make its two runs."""

    cause = Cause.WAITING


class Verdict(NamedTuple):
    name: str
    group: str
    verdict: str
    lines: list[Message]


class Checked(NamedTuple):
    verdicts: list[Verdict]
    summary: list[str]
    to_replay: bytes | None  # the page gives this to `digest` twice, and then calls `check` again
    is_done: bool  # every rule holds, and nothing is left to do
    printed: list[str]  # the first lines that the model printed


def check(
    workspace: Workspace, project: dict[str, Any], digests: Sequence[str | None] | None = None
) -> Checked:
    """Try the rules. With `digests`, try only the replay rule, which was waiting for them.

    A digest is None if its run did not finish, and "" if it crashed.
    """
    workspace.write(project)
    settings = workspace.settings()
    if Recipe(settings).name != "grid":
        raise InputError(f"Check does not apply to the {Recipe(settings).name} world")
    assignment = checker.read_assignment(workspace.write_rules(project["rules"]))
    wanted: list[bytes] = []

    def replay(pickled_recipe: bytes, hash_seed: int) -> str:
        if digests is None:
            wanted.append(pickled_recipe)
            raise _Waiting
        if digest := digests[hash_seed - 1]:
            return digest
        raise NotYet(replay_digest.NOT_FINISHED if digest is None else replay_digest.CRASHED)

    printed = crash_guard.FirstLines(MOST_PRINTED_LINES)
    waiting = [finding.name for finding in _last_findings if finding.cause == Cause.WAITING]
    only = None if digests is None else waiting
    try:
        recipe = Recipe(settings, code=workspace.model_code())
        time_limit = LoopLimiter(str(workspace.folder)).time_limit
        own = _last_grids.get("own") if only else None
        with crash_guard.printing_to(printed):
            found = checker.check(recipe, only, time_limit, replay, assignment, own)
        if only is None and (own := checker.own_grids_for(recipe, found, assignment, time_limit)):
            wanted.clear()
            found = checker.check(recipe, None, time_limit, replay, own_grids=own)
        _last_grids["own"] = own
    except RulesError:
        raise
    except InputError as error:  # such as a syntax error
        found = checker.not_loaded(str(error), assignment)
    if only:
        found = [found[0] if each.name in only else each for each in _last_findings]
    _last_findings[:] = found
    summary = [] if wanted else list(map(workspace.without_folders, checker.summary(found)))
    is_done = all(each.passed and each.cause != Cause.NOT_IN_SETTINGS for each in found)
    rows = [_verdict(each, workspace) for each in found]
    return Checked(rows, summary, next(iter(wanted), None), is_done, printed.lines())


def digest(recipe: str) -> str:
    """Make one run for the replay rule, and return its hash. The page uses a fresh worker."""
    return replay_digest.digest_of_run(base64.b64decode(recipe))


def _verdict(finding: Finding, workspace: Workspace) -> Verdict:
    if finding.cause == Cause.WAITING:
        return Verdict(finding.name, finding.group, WAITING, [])
    # A page has no terminal for the command that a finding ends with.
    texts = [t for t in finding.text.splitlines() if not t.startswith(verdicts.TO_SEE_IT)]
    lines = [problems.from_text(text, workspace) for text in texts]
    return Verdict(finding.name, finding.group, finding.verdict, lines)
