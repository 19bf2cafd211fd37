"""Findings in Gradescope's JSON format, which --json and the autograder write and --mark reads."""

import json
from collections.abc import Sequence
from pathlib import Path

from classroom.harness.verdicts import NOT_TRIED, Finding
from support.files import writing

NOT_TRIED_PREFIX = "This could not be tried. "  # Gradescope knows only "passed" and "failed"


def write(path: Path, findings: Sequence[Finding], notes: Sequence[str] | None = None) -> None:
    """Write one test for each rule, worth one point. Gradescope shows `notes` above them."""
    results: dict[str, object] = {"score": sum(finding.passed for finding in findings)}
    if notes is not None:
        results["output"] = "\n".join(notes)
    results["tests"] = [_as_test(finding) for finding in findings]
    writing.write_text(path, json.dumps(results, indent=2) + "\n")


def read(path: Path) -> dict[str, Finding]:
    """The findings in a file, by name. The text of one that was not tried keeps its prefix."""
    findings = {}
    for test in json.loads(path.read_bytes())["tests"]:
        name, extra = test["name"], test["extra_data"]
        findings[name] = Finding(
            name, str(extra["group"]), str(extra["verdict"]), str(test["output"])
        )
    return findings


def _as_test(finding: Finding) -> dict[str, object]:
    output = finding.text
    if finding.verdict == NOT_TRIED and not output.startswith(NOT_TRIED_PREFIX):
        output = NOT_TRIED_PREFIX + output
    return {
        "name": finding.name,
        "status": "passed" if finding.passed else "failed",
        "score": int(finding.passed),
        "max_score": 1,
        "output": output,
        "extra_data": {"verdict": finding.verdict, "group": finding.group},
    }
