"""--check: try every rule on a model, and say what holds."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from classroom import gradescope_json
from classroom.harness.crash_guard import TimeLimit
from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.replay_digest import Replay
from classroom.harness.verdicts import (
    FAILS,
    HOLDS,
    NOT_TRIED,
    REMARK,
    Check,
    Crash,
    Finding,
    NotYet,
    Problem,
    for_this_terminal,
    wrapped,
)
from classroom.rules import day, illness, people, replay, three_kinds, visits
from support import installation
from support.configuration.settings import Override, Settings
from support.errors import InputError
from support.files import writing
from support.students.model_code import ModelCode
from worlds.recipe import Recipe

_LOADS = "The model loads"
_GROUPS = {
    "The day": day,
    "People": people,
    "Visits": visits,
    "Illness": illness,
    "The assignment": three_kinds,
    "Replay": replay,
}
_MOST_REMARKS = 3  # in one check


def _checks() -> Iterator[tuple[str, str, Check]]:
    """The name, the group and the function of each rule, in order."""
    for group, module in _GROUPS.items():
        for function in vars(module).values():
            if hasattr(function, "rule") and function.__module__ == module.__name__:
                yield function.rule, group, function


def names() -> list[str]:
    """The name of every rule, in order."""
    return [_LOADS, *(name for name, _, _ in _checks())]


def check_files(
    file: str, changes: Sequence[Override], model: str | None, json_file: Path | None
) -> int:
    """Check the model, print the findings, and give the exit code."""
    settings = Settings.read(file).changed(changes)
    if Recipe(settings).name != "grid":
        raise InputError(f"--check does not apply to the {Recipe(settings).name} world")
    inputs = [installation.find_file(name) for name in (file, model) if name]
    if json_file:
        writing.check_paths({"--json": json_file}, [*inputs, installation.ROOT / "model.py"])
    try:
        findings = check(Recipe(settings, code=ModelCode.read(model)))
    except InputError as error:  # such as a syntax error
        findings = not_loaded(str(error).replace(f"{Path.cwd()}/", ""))
    if json_file:
        gradescope_json.write(json_file, findings)
    print("\n".join(_lines(findings)))
    return int(any(finding.verdict == FAILS for finding in findings))


def check(
    recipe: Recipe,
    only: Collection[str] | None = None,
    time_limit: TimeLimit | None = None,
    replay: Replay | None = None,
) -> list[Finding]:
    """A finding for each rule, or `only` for those of these names.

    `time_limit` stops a model that runs too long, and `replay` runs one in a fresh interpreter.
    The defaults use a thread and a process, so give others where Python has none.
    """
    model = ModelUnderTest(recipe, time_limit, replay)
    try:
        model.load()
    except (Crash, NotYet) as stop:
        findings = not_loaded(str(stop.problem if isinstance(stop, Crash) else stop))
    else:
        faults = "\n".join(str(crash.problem) for crash in model.broken.values())
        findings = [Finding(_LOADS, "The model", FAILS if faults else HOLDS, faults)]
        for name, group, function in _checks():
            if only is None or name in only:
                findings.append(Finding(name, group, *_try(function, model)))
    return [finding for finding in findings if only is None or finding.name in only]


def not_loaded(text: str) -> list[Finding]:
    """The findings on a model that does not load. `text` says why."""
    rest = (Finding(n, group, NOT_TRIED, "First make the model load.") for n, group, _ in _checks())
    return [Finding(_LOADS, "The model", FAILS, text), *rest]


def _try(function: Check, model: ModelUnderTest) -> tuple[str, str]:
    """The verdict on one rule, and its text. The first mistake ends the check."""
    remarks: dict[str, Problem] = {}
    try:
        with model.guarded(timed=False):
            for problem in function(model):
                if not problem.is_remark:
                    return FAILS, str(problem)
                remarks.setdefault(problem.where, problem)
    except Crash as crash:
        return FAILS, str(crash.problem)
    except NotYet as reason:
        return NOT_TRIED, str(reason)
    texts = list(map(str, remarks.values()))[:_MOST_REMARKS]
    return (REMARK if remarks else HOLDS), "\n".join(texts)


def _lines(findings: Sequence[Finding]) -> Iterator[str]:
    """The printed report. A text that several rules share is printed once."""
    first_with_text: dict[str, str] = {}
    for finding in findings:
        label = {FAILS: "FAILS", NOT_TRIED: "later"}.get(finding.verdict, finding.verdict)
        yield f"{label:7}{finding.name}"
        if finding.text in first_with_text:
            if finding.verdict == FAILS:
                yield f'{"":7}The same as for "{first_with_text[finding.text]}".'
        elif finding.text:
            first_with_text[finding.text] = finding.name
            yield from wrapped(for_this_terminal(finding.text).split("\n"), indent=7)
    yield ""
    yield from summary(findings)


def summary(findings: Sequence[Finding]) -> Iterator[str]:
    """How many rules hold, and what to do next."""
    count = Counter(finding.verdict for finding in findings)
    passed = count[HOLDS] + count[REMARK]
    if passed < len(findings):
        yield (
            f"Rules that hold: {passed}. That fail: {count[FAILS]}. "
            f"To be tried later: {count[NOT_TRIED]}."
        )
        worst = FAILS if count[FAILS] else NOT_TRIED
        first = next(finding for finding in findings if finding.verdict == worst)
        yield "Next: " + first.text.split("\n")[0]
    elif count[REMARK]:
        yield f"All {passed} rules hold. A remark is not a mistake."
    else:
        yield f"All {passed} rules hold."
