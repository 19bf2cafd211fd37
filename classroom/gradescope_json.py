"""Findings in Gradescope's JSON format, which --json and the autograder write and --mark reads."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from classroom.assignment import total
from classroom.harness.verdicts import NOT_TRIED, Cause, Finding, Part, Place
from support.files import writing

NOT_TRIED_PREFIX = "This could not be tried. "  # Gradescope knows only "passed" and "failed"


def write(
    path: Path,
    findings: Sequence[Finding],
    notes: Sequence[str] | None = None,
    parts: Sequence[Part] = (),
    scores_parts: bool = False,
) -> None:
    """Write one test for each rule, worth one point. Gradescope shows `notes` above them.

    With `scores_parts`, the points are those of the parts, and the rules are only for reading.
    """
    tests = [_as_test(finding, points=0 if scores_parts else 1) for finding in findings]
    score: float = sum(finding.passed for finding in findings)
    if scores_parts:
        named = {part.name for part in parts}  # a teacher's rule is a part too
        tests = [*map(_part_as_test, parts), *(t for t in tests if t["name"] not in named)]
        score = total(parts)
    results: dict[str, object] = {"score": score}
    if notes is not None:
        results["output"] = "\n".join(notes)
    results["tests"] = tests
    results["extra_data"] = {"parts": [asdict(part) for part in parts]}
    writing.write_text(path, json.dumps(results, indent=2) + "\n")


def read_notes(path: Path) -> str:
    return str(json.loads(path.read_bytes())["output"])


def read_parts(path: Path) -> list[Part]:
    parts = []
    for each in json.loads(path.read_bytes())["extra_data"]["parts"]:
        name, earned, out_of = str(each["name"]), float(each["earned"]), float(each["out_of"])
        cause, place = _cause(each["cause"]), _place(each["place"])
        parts.append(Part(name, earned, out_of, str(each["text"]), cause, place))
    return parts


def read(path: Path) -> dict[str, Finding]:
    """Read a file's findings, by rule name. An untried rule's text keeps NOT_TRIED_PREFIX."""
    findings = {}
    for test in json.loads(path.read_bytes())["tests"]:
        name, extra = test["name"], test["extra_data"]
        findings[name] = Finding(
            name,
            str(extra["group"]),
            str(extra["verdict"]),
            str(test["output"]),
            _cause(extra["cause"]),
            str(extra["method"]),
            _place(extra["place"]),
        )
    return findings


def _cause(value: str | None) -> Cause | None:
    return Cause(value) if value else None


def _place(fields: dict[str, Any] | None) -> Place | None:
    if not fields:
        return None
    method, file, link = (str(fields[name]) for name in ("method", "file", "link"))
    return Place(method, file, int(fields["line"]), link, _place(fields["other"]))


def _part_as_test(part: Part) -> dict[str, object]:
    return {
        "name": part.name,
        "status": "passed" if part.earned == part.out_of else "failed",
        "score": round(part.earned, 4),
        "max_score": round(part.out_of, 4),
        "output": part.text,
    }


def _as_test(finding: Finding, points: int) -> dict[str, object]:
    output = finding.text
    if finding.verdict == NOT_TRIED and not output.startswith(NOT_TRIED_PREFIX):
        output = NOT_TRIED_PREFIX + output
    return {
        "name": finding.name,
        "status": "passed" if finding.passed else "failed",
        "score": points if finding.passed else 0,
        "max_score": points,
        "output": output,
        "extra_data": {
            "verdict": finding.verdict,
            "group": finding.group,
            "cause": finding.cause,
            "method": finding.method,
            "place": finding.place and asdict(finding.place),
        },
    }
