"""--check: try every rule on a model, and say what holds."""

import json
import textwrap
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from classroom.harness.model_under_test import ModelUnderTest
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
)
from classroom.rules import assignment, day, illness, people, replay, visits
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
    "The assignment": assignment,
    "Replay": replay,
}
_MOST_REMARKS = 3  # in one check


def _checks() -> Iterator[tuple[str, str, Check]]:
    for group, module in _GROUPS.items():
        for function in vars(module).values():
            if hasattr(function, "rule") and function.__module__ == module.__name__:
                yield function.rule, group, function


def names() -> list[str]:
    """Every rule, in order."""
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
        findings = _not_loaded(str(error).replace(f"{Path.cwd()}/", ""))
    if json_file:
        writing.write_text(json_file, json.dumps(_for_gradescope(findings), indent=2) + "\n")
    print("\n".join(_lines(findings)))
    return int(any(finding.verdict == FAILS for finding in findings))


def check(recipe: Recipe, only: Collection[str] | None = None) -> list[Finding]:
    """A finding for each rule, or `only` for those of these names."""
    bench = ModelUnderTest(recipe)
    try:
        bench.load()
    except (Crash, NotYet) as stop:
        findings = _not_loaded(str(stop.problem if isinstance(stop, Crash) else stop))
    else:
        faults = "\n".join(str(crash.problem) for crash in bench.broken.values())
        findings = [Finding(_LOADS, "The model", FAILS if faults else HOLDS, faults)]
        for name, group, function in _checks():
            if only is None or name in only:
                findings.append(Finding(name, group, *_try(function, bench)))
    return [finding for finding in findings if only is None or finding.name in only]


def _not_loaded(text: str) -> list[Finding]:
    rest = (Finding(n, group, NOT_TRIED, "First make the model load.") for n, group, _ in _checks())
    return [Finding(_LOADS, "The model", FAILS, text), *rest]


def _try(function: Check, bench: ModelUnderTest) -> tuple[str, str]:
    """The verdict and its words. The first mistake ends a check."""
    remarks: dict[str, Problem] = {}
    try:
        with bench.guarded(timed=False):
            for problem in function(bench):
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
    said: dict[str, str] = {}
    for finding in findings:
        label = {FAILS: "FAILS", NOT_TRIED: "later"}.get(finding.verdict, finding.verdict)
        yield f"{label:7}{finding.name}"
        if finding.text in said and finding.verdict == FAILS:
            yield f'{"":7}The same as for "{said[finding.text]}".'
        elif finding.text and finding.text not in said:
            said[finding.text] = finding.name
            for line in finding.text.split("\n"):
                is_command = line.startswith("To see it:")  # it must stay on one line, to be copied
                yield from (
                    " " * 7 + part for part in ([line] if is_command else textwrap.wrap(line, 92))
                )
    count = Counter(finding.verdict for finding in findings)
    good = count[HOLDS] + count[REMARK]
    yield ""
    if good == len(findings):
        yield f"All {good} rules hold." + " A remark is not a mistake." * bool(count[REMARK])
        return
    yield (
        f"Rules that hold: {good}. That fail: {count[FAILS]}. "
        f"To be tried later: {count[NOT_TRIED]}."
    )
    first = min(findings, key=lambda each: [FAILS, NOT_TRIED, REMARK, HOLDS].index(each.verdict))
    yield "Next: " + first.text.split("\n")[0]


def _for_gradescope(findings: Sequence[Finding]) -> dict[str, object]:
    tests = [
        {
            "name": finding.name,
            "status": "passed" if finding.verdict in (HOLDS, REMARK) else "failed",
            "score": int(finding.verdict in (HOLDS, REMARK)),
            "max_score": 1,
            "output": "This could not be tried. " * (finding.verdict == NOT_TRIED) + finding.text,
            "extra_data": {"verdict": finding.verdict, "group": finding.group},
        }
        for finding in findings
    ]
    return {"score": sum(test["status"] == "passed" for test in tests), "tests": tests}
